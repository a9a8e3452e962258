import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.arrays import evaluate_arrays
from sphinx_safety.language.formatting import dimension_of, format_percent, format_quantity, unit_of
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import (
    PLAIN,
    RATE,
    TIME,
    Dimension,
    Quantity,
    parse_number,
    parse_quantity,
)
from sphinx_safety.methods.framework import calculate
from tests.support.calculations import close
from tests.support.cases import errors, judge, thread


def value(text):
    return calculate("formula", f"x = {text}").outputs["x"]


@pytest.mark.parametrize(
    ("text", "number", "dimension"),
    [
        ("1 / 175 years", 1 / 1533000, RATE),
        ("320 * 16 h", 5120, TIME),
        ("9 h − 1 h − −2 h", 10, TIME),
        ("1 month + 1 week + 2 days + 30 min + 36 s + 3600 ms", 946.511, TIME),
        ("0.67×10^-9 /h", 6.7e-10, RATE),
        ("3 1/h", 3, RATE),
        ("3 h^-1", 3, RATE),
        ("8760 /year", 1, RATE),
        ("2 fpmh + 1 FIT", 2.001e-6, RATE),
        ("2 %", 0.02, PLAIN),
        ("2 /min + 1 /s + 48 /day", 3722, RATE),
        ("2 * 20 °C", 40, Dimension(0, 1)),
        ("beta(1, 3)", 0.25, PLAIN),
        ("normal(3 h, 1 h)", 3, TIME),
        ("-2^2", -4, PLAIN),
        ("2^3^2", 512, PLAIN),
        ("8 / 4 / 2", 1, PLAIN),
        ("8 - 4 - 2", 2, PLAIN),
        ("sqrt(4 FIT * 9 FIT)", 6e-9, RATE),
        ("-expm1(-1e-20)", 1e-20, PLAIN),
    ],
)
def test_values(text, number, dimension):
    assert value(text) == (close(number), dimension)


@pytest.mark.parametrize(
    "text",
    ["1 h + 1", "exp(1 h)", "2^(1 h)", "1e999", "1e-999", "nan", "inf", "1,5", "1 000", "1 / 0", "ln(0)", "(-1)^0.5", "1e-200 * 1e-200", "h", "2 x", "x", '"a"', "[1]", "1 < 2", "(1", "1 +", "", "-1 /h", "__import__(1)",
     "1e-200^2", "1e308 years", "min(1)", "exp(1, 2)", "max(1, 2, at = 3)", "min(1 h, 2)", "uniform(1, 2, 3)", "beta(1 h, 1)", "beta(-1, 3)", "beta(3, -1)", "lognormal(median = -1, error_factor = 3)"],
)  # fmt: skip
def test_what_has_no_sound_value_is_refused_with_its_line(text):
    with pytest.raises(InputError) as caught:
        value(text)
    assert caught.value.line == 1


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("0.1 + 0.2 <= 0.3", True), ("0.1 + 0.2 == 0.3", True), ("0.1 + 0.2 > 0.3", False), ("1 < 1", False),
        ("1 < 2", True), ("2 <= 1", False), ("1 >= 2", False), ("2 > 1", True), ("1 != 1", False), ("1 == 2", False),
        ("2 == 1", False), ("1 < 2 and 2 < 1", False), ("1 < 2 or 2 < 1", True), ("2 < 1 or 3 < 1", False),
        ("1 != 2", True), ("2 != 1", True), ("not 1 < 2", False), ("1 < 2 xor 1 < 3", False),
    ],
)  # fmt: skip
def test_conditions(condition, holds):
    assert errors(judge(thread(body=f"pfh = 1 FIT\nrequire {condition}"))) == (
        set() if holds else {"require-false"}
    )


def test_numbers_read_as_an_engineer_writes_them():
    assert format_quantity(Quantity(6.6449e-8, RATE)) == "6.64 × 10⁻⁸ /h"
    assert format_quantity(Quantity(5120, TIME)) == "5120 h"
    assert format_percent(0.999996) == "99.9996 %"


@given(st.floats(1e-30, 1e30), st.sampled_from([PLAIN, RATE, TIME]))
def test_a_printed_number_reads_back(number, dimension):
    assert value(format_quantity(Quantity(number, dimension), 12)) == (
        close(number, 1e-11),
        dimension,
    )


@pytest.mark.parametrize(
    "dimension", [PLAIN, RATE, TIME, Dimension(-2), Dimension(0.5), Dimension(1, -1)]
)
def test_a_unit_reads_back(dimension):
    assert dimension_of(unit_of(dimension)) == dimension


@pytest.mark.parametrize("seed", range(20))
def test_arithmetic_agrees_with_python(seed):
    chance = random.Random(seed)
    terms = [f"{chance.uniform(1, 3):.3f}" for _ in range(8)]
    text = terms[0] + "".join(
        chance.choice([" + ", " - ", " * ", " / ", " * -", "**2 + "]) + term for term in terms[1:]
    )
    assert math.isclose(value(text).value, eval(text), rel_tol=1e-10)  # noqa: S307


def test_a_range_is_not_read_as_a_subtraction():
    with pytest.raises(InputError, match="Cannot read"):
        value("200 FIT + 10 FIT–90 FIT")


def test_no_condition_holds_by_an_overflow():
    case = judge(thread(body="pfh = 1 FIT\nrequire 1e308 * 10 > 1"))
    assert "calculation-error" in errors(case)


@pytest.mark.parametrize(
    ("parse", "text"),
    [(parse_number, "1_0"), (parse_number, "1e999"), (parse_quantity, "1e308 years")],
)
def test_what_python_would_take_for_a_number(parse, text):
    with pytest.raises(InputError):
        parse(text)


@pytest.mark.parametrize("text", ["normal_cdf({0}) - exp({0})", "max({0}, 1) / {0}^2"])
def test_many_values_at_once_equal_each_alone(text):
    found = evaluate_arrays(parse_expression(text.format("a")), lambda _: np.array([0.5, 2]))
    assert list(found) == close([value(text.format(a)).value for a in (0.5, 2)])
