"""Numbers in cells: every spelling gives the value meant, or an error."""

import random

import pytest

from sphinx_safety.diagnostics import InputError
from tests.support.tables import exactly, numbers, parts


def column(folder, header, *cells, **options):
    name = header.split()[0].lower()
    rate = "" if name == "rate" else ";Rate"
    rows = "".join(f"R{number};{cell}\n" for number, cell in enumerate(cells))
    return numbers(parts(folder, f"Part;{header}{rate}\n{rows}", **options), name)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(
            ("Rate (1/h)", cell)
            for cell in (
                *("1.3e-8", "1,3E-08", "0.000000013", "1.3 · 10⁻⁸", "1,3×10^-8", "1.3*10**-8"),
                *("1.3 x 10^(−8)", "1.3x10-8", "13 FIT", "+1.3e-8", "１３e-9", "1.3e–8"),
            )
        ),
        *(("Rate", cell) for cell in ("13 FIT", "13fit", "1.3e-8 /h", "1.3e-8 h⁻¹", "0.013 fpmh")),
        ("Rate", "1.3e-8 per hour"),
        ("Rate [FIT]", "13"),
        ("Rate (10⁻⁹/h)", "13"),
        ("Rate (x1e-6 /h)", "0,013"),
        ("Rate (failures per million hours)", "0.013"),
        ("Rate (per 10^9 h)", "13"),
        ("Rate (%/1000 h)", "0.0013"),
        ("Rate (1/year)", "0.00011388"),
        ("Rate (FIT) (typical)", "13"),
    ],
)
def test_a_rate_of_13_fit(tmp_path, header, cell):
    assert column(tmp_path, header, cell) == exactly([1.3e-8])


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Coverage", ("99 %", "0.5%", "0"), [0.99, 0.005, 0]),
        ("Coverage", ("0.99", "1", "0"), [0.99, 1, 0]),
        ("Coverage (%)", ("99", "1", "0,5"), [0.99, 0.01, 0.005]),
        ("Interval", ("1 year", "30 min", "2 weeks"), [8760, 0.5, 336]),
        ("Rate (FIT)", ("1,000", "2.5"), [1e-6, 2.5e-9]),
        ("Rate (FIT)", ("1,000", "2,5"), [1e-9, 2.5e-9]),
        ("Rate (FIT)", ("1.500", "2,5"), [1.5e-6, 2.5e-9]),
        ("Rate (FIT)", ("1 234,5", "1'234.5", "1.234,5", "1,234.5"), [1.2345e-6] * 4),
    ],
)
def test_a_column_settles_its_own_marks_and_units(tmp_path, header, cells, expected):
    assert column(tmp_path, header, *cells) == exactly(expected)


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("Rate (FIT)", ("1,000",), "could group thousands"),
        ("Rate (FIT)", ("1.000", "2.5", "2,5"), "could group thousands"),
        ("Rate", ("13",), "has no unit"),
        ("Rate", ("13 FIT", "1e-8"), "has no unit"),
        ("Rate (10^6 h)", ("13",), "not a known unit"),
        ("Rate (FIT) (x1000)", ("13",), "not a known unit"),
        ("Rate (1/h)", ("1.3e8",), "sign of the exponent"),
        ("Rate (1/h)", ("1e-999",), "too small"),
        ("Rate (1/h)", ("1e999",), "too large"),
        ("Rate (FIT)", ("-13",), "negative"),
        ("Rate (FIT)", ("",), "is empty"),
        ("Rate (FIT)", ("#REF!",), "spreadsheet error #REF!"),
        *(("Rate (FIT)", (c,), "not a number") for c in ("tbd", "NaN", "inf", "<1", "-", "=A1*2")),
        *(("Rate (FIT)", (c,), "not a number") for c in ("1.2.3", "1,23,4", "about 6", "(13)")),
        *(("Rate (FIT)", (c,), "not a unit") for c in ("10-20", "13?", "1.3x108", "13 h", "1 3")),
        ("Coverage", ("99", "0.5"), "numbers above 1"),
        ("Coverage", ("0.9", "99 %"), "no % sign"),
        ("Coverage (%)", ("0.99", "1"), "percentage or a fraction"),
        ("Coverage", ("101 %",), "above 100 %"),
        ("Quantity", ("1.5",), "whole number"),
        ("Interval", ("8",), "has no unit"),
    ],
)
def test_a_cell_that_needs_a_guess_is_an_error(tmp_path, header, cells, message):
    with pytest.raises(InputError, match=rf"^parts.csv:\d: Cell B\d .*{message}"):
        column(tmp_path, header, *cells)


def test_options_answer_the_doubts(tmp_path):
    assert column(tmp_path, "Rate (FIT)", "1,000", decimal="comma") == exactly([1e-9])
    assert column(tmp_path, "Rate (FIT)", "1,000", decimal="point") == exactly([1e-6])
    assert column(tmp_path, "Rate", "13", units={"rate": "FIT"}) == exactly([1.3e-8])


@pytest.mark.parametrize("marks", [",.", ".,", " ,", "'."])
def test_numbers_that_python_formats_read_back(tmp_path, marks):
    draw = random.Random(marks)
    texts = [
        format(10 ** draw.uniform(-3, 8), draw.choice((",.0f", ",.2f", ",.3f", ".3f", ".4E")))
        for _ in range(300)
    ]
    local = [text.translate(str.maketrans(",.", marks)) for text in texts]
    expected = [float(text.replace(",", "")) * 1e-9 for text in texts]
    assert column(tmp_path, "Rate (FIT)", *local) == exactly(expected)


def comma_column(folder, header, cells, **options):
    name = header.split()[0].lower()
    rate = ",5 FIT" * (name != "rate")
    rows = "".join(f"R{number},{cell}{rate}\n" for number, cell in enumerate(cells.split()))
    return numbers(parts(folder, f"Part,{header}{rate and ',Rate'}\n{rows}", **options), name)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Rate (FIT)", "1.500"),
        ("Rate (FIT)", "1.500 250"),
        ("Interval (h)", "8.760 4.380"),
        ("Quantity", "1.000 4"),
    ],
)
def test_a_comma_table_may_group_thousands_too(tmp_path, header, cells):
    with pytest.raises(InputError, match="could group thousands"):
        comma_column(tmp_path, header, cells)
    assert comma_column(tmp_path, header, cells, decimal="point")[0] < 10


@pytest.mark.parametrize(
    ("header", "cells", "first"),
    [
        ("Rate (FIT)", "1.500 0.250", 1.5e-9),
        ("Rate (FIT)", "1.500 3.217", 1.5e-9),
        ("Rate (FIT)", "15.123 250", 15.123e-9),
        ("Rate (fpmh)", "1.500 2", 1.5e-6),
        ("Quantity", "1.000 4.000", 1),
    ],
)
def test_a_column_padded_to_three_decimals_is_read(tmp_path, header, cells, first):
    assert comma_column(tmp_path, header, cells)[0] == exactly(first)
