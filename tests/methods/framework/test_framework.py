"""What every method can rely on, shown with a small one of our own."""

import math

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import Input, Kind, Method, calculate
from sphinx_safety.methods.framework.registry import find_method

INPUTS = (
    Input("count", Kind.COUNT, "A count"),
    Input("many", Kind.NUMBER, "A list", many=True),
    Input("word", Kind.TEXT, "A word"),
    Input("words", Kind.WORDS, "Some words"),
)


def reading(sheet):
    sheet.number("count")


def recording(*values):
    return lambda sheet: [sheet.record("x", value) for value in values]


@pytest.mark.parametrize(
    ("compute", "body", "named"),
    [
        (reading, "count = uniform(1, 3)", "cannot be uncertain"),
        (reading, "count = many\nmany = 2", "not a single number"),
        (reading, "count = word\nword = 2", "not a single number"),
        (reading, "count = 1\nwords = [a, b, a]", "lists 'a' twice"),
        (reading, "count = 1\nword = [a, b]", "In 'word'"),
        (recording(math.nan), "", "finite number"),
        (recording(2, 1), "", "computes 'x' itself"),
        (recording(1), "x = 2", "computes 'x' itself"),
    ],
)
def test_it_is_refused(compute, body, named):
    with pytest.raises(InputError, match=named):
        calculate(Method("own", "", compute, INPUTS, model=True), body)


def test_an_unknown_name_is_not_taken_for_a_teams_method():
    with pytest.raises(InputError, match="no method 'other'"):
        find_method("other", [Method("own", "", reading)])
