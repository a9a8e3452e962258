"""Numbers that can be read two ways are refused or doubted, and ordinary ones are let be."""

import random
import re

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import parse_quantity
from sphinx_safety.methods.framework import calculate
from tests.support.calculations import close


def doubts(body):
    return [caution.doubt for caution in calculate("formula", body).cautions]


@pytest.mark.parametrize(
    ("text", "large", "small"),
    [
        ("8.760 h", "8760 h", "8.76 h"),
        ("175.200hours", "175200 hours", "175.2 hours"),
        ("8.766 h", "8766 h", "8.7660 h"),
        ("1.095 days", "1095 days", "1.0950 days"),
        ("10.000 years", "10000 years", "10 years"),
    ],
)
def test_thousands_are_refused_with_a_spelling_for_each_reading(text, large, small):
    for read in (parse_quantity, lambda text: parse_expression(f"1 / {text}")):
        with pytest.raises(InputError, match=re.escape(f"Write {large} if") + f".* or {small} if"):
            read(text)
    assert parse_quantity(large).value == close(1000 * parse_quantity(small).value)
    assert not doubts(f"a = {large}\nb = {small}")


@pytest.mark.parametrize(
    "text",
    [
        "5.125 h",
        "1.500 years",
        "1.440 min",
        "86.400 s",
        "1.234 FIT",
        "1.500 FIT",
        "1.500 /year",
        "8.760 * 1 h",
    ],
)
def test_where_both_readings_are_plausible_it_is_a_doubt(text):
    assert doubts(f"x = {text}") == ["x"]


@pytest.mark.parametrize(
    "text",
    [
        *("0.125", "0.500 h", "1.125", "1.250", "1.500 s", "1.250e-6 /h", "1.500 × 10^-6 /h"),
        *("99.900 %", "25.000 °C", "1.500 fpmh", "1.125 years", "8760.000 h", "10e-6"),
        *(
            "15.123 FIT + 23.2 FIT",
            "2.300 FIT + 0.125 FIT",
            "max(0,1 - 0.5)",
            "uniform(0,5 %)",
            "beta(2,8)",
        ),
        *("max(0.1,0.2,0.3)", "max(1e-3,2, 3)", "max(1, 5, 7)", "max(2^-3,4, 1)"),
    ],
)
def test_an_ordinary_number_is_let_be(text):
    assert not doubts(f"x = {text}")


@pytest.mark.parametrize(
    "text",
    [
        *("[0,1]", "[0,1, 0,3]", "[8,760 h]", "[1,5e-6 /h]", "[2,5 %]", "[1,000]", "[x, 2,5]"),
        *("max(0,5, x)", "min(x,2,5)", "atleast(2,5, a, b)", "fixed(0,001)", "f(c = 0,9)"),
        "max(a * (1 - b), min(1,5 * x, y))",
    ],
)
def test_a_decimal_comma_in_brackets_is_refused(text):
    with pytest.raises(InputError, match="one number or two"):
        parse_expression(text)


@pytest.mark.parametrize(
    ("text", "count"),
    [("[5,1]", 2), ("[20,0,1]", 3), ("[S1,2, 3]", 3), ('["1,5 V", A]', 2), ("[1,2A]", 2)],
)
def test_counts_and_words_need_no_space(text, count):
    assert len(parse_expression(text).items) == count


@pytest.mark.parametrize("text", ["8,760 h", "8 760 h", "8'760 h", "1.000.000 h"])
def test_other_separators_are_named(text):
    with pytest.raises(InputError, match="no thousands separator"):
        parse_expression(text)


def test_no_grouped_time_or_rate_is_read_as_a_thousandth_in_silence():
    draw = random.Random(5)
    for _ in range(300):
        number = round(10 ** draw.uniform(3, 5.9), -draw.randrange(4))
        text = f"{number:,.0f} {draw.choice(['h', 'days', 'FIT'])}".replace(",", ".")
        try:
            noticed = doubts(f"x = {text}")
        except InputError as error:
            noticed = "two ways" in error.message
        assert noticed, text
