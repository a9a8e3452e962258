"""Models as other tools write them, and what ``solve`` says of the measures that it leaves out."""

import math
import re
import subprocess

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import calculate
from tests.support.calculations import close
from tests.support.environment import program
from tests.support.open_psa import TIME, A, B, C, events, of
from tests.support.projects import cli


def model(formula, *rest):
    return of(
        "opsa-mef", of('define-fault-tree name="t"', of('define-gate name="top"', formula), *rest)
    )


@pytest.fixture
def solve(tmp_path):
    def solved(text, *options):
        (tmp_path / "m.xml").write_text(text, encoding="utf-8")
        return cli("solve", tmp_path / "m.xml", "--mission-time", "1000", *options)

    return solved


XFTA = '<?xml version="1.0"?>\n<!DOCTYPE open-psa>\n' + of(
    'open-psa pure="true"',
    of('define-gate name="top"', of("or", of("and", A, "<true/>"), of("and", B, "<false/>"))),
    events(a=of("exponential", 2e-5, "<mission-time/>"), b=0.5),
)


def test_the_dialect_of_xfta(solve):
    assert solve(XFTA, "--json").data["probability"] == close(-math.expm1(-0.02))
    assert "'value' of <false>" in solve(XFTA.replace("<false/>", '<false value="true"/>')).err


@pytest.mark.parametrize("time", ["<mission-time/>", TIME])
def test_a_calculation_must_give_the_mission_time_in_either_spelling(tmp_path, time):
    (tmp_path / "m.xml").write_text(model(A, events(a=of("mul", 1e-3, time))), encoding="utf-8")
    with pytest.raises(InputError, match="mission_time"):
        calculate("fault-tree", 'model = "m.xml"', tmp_path)
    assert calculate("fault-tree", 'model = "m.xml"\nmission_time = 100 h', tmp_path)[
        "pfd"
    ] == close(0.05)


@pytest.mark.parametrize(
    "power", [of("neg", of("mul", 1e-13, TIME)), of("mul", -1e-13, TIME), "<float value='-1e-10'/>"]
)
def test_the_exponential_law_spelt_out(solve, power):
    text = model(A, events(a=of("sub", 1, of("exp", power))))
    assert solve(text, "--json").data["probability"] == close(1e-10 - 5e-21)


@pytest.mark.parametrize(
    "value",
    [
        of("neg", of("mul", 1e-6, TIME)),
        of("sub", 1, of("exp", TIME)),
        of("ite", of("gt", TIME, 1), 0.1, 0.2),
        of("mod", 0.5, 2),
        of("switch", of("case", 1, 0.1)),
    ],
)
def test_what_has_no_meaning_as_a_probability_is_refused(solve, value):
    assert solve(model(A, events(a=value))).status == 2


def test_functions_and_conditions_agree_with_scram(solve, tmp_path):
    values = [
        *(of(name, 0.3) for name in ("sin", "cos", "tan", "asin", "atan", "sinh", "tanh")),
        of("acos", 0.9),
        *(of("div", inner, 9) for inner in (of("cosh", 1), of("ceil", 1.2), of("floor", 1.7), of("mod", 7, 4))),
        *(of("ite", of(test, 1, other), 0.1, 0.2) for test in ("eq", "df", "lt", "gt", "leq", "geq") for other in (1, 2)),
        *(of("ite", test, 0.1, 0.2) for test in (of("and", 1, 0), of("or", 1, 0), of("not", 0))),
        *(of("switch", of("case", 0, 0.1), of("case", test, 0.2), 0.3) for test in (0, 1)),
    ]  # fmt: skip
    # SCRAM wants the whole range of a function to be a probability.
    named = {
        f"e{number}": of("div", of("add", value, 4), 20) for number, value in enumerate(values)
    }
    text = model(of("and", *(f'<basic-event name="{name}"/>' for name in named)), events(**named))
    ours = solve(text, "--importance", "--json").data["importance"]
    command = [program("scram"), "--importance", "true", "-l", "40", tmp_path / "m.xml"]
    report = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    theirs = dict(re.findall(r'name="(e\d+)" occurrence="1" probability="([^"]+)"', report))
    assert {name: m["unavailability"] for name, m in ours.items()} == {
        name: pytest.approx(float(value), rel=1e-5, abs=0) for name, value in theirs.items()
    }


def test_fussell_vesely_needs_no_other_flag(solve):
    text = model(of("or", of("and", A, B), of("and", A, C)), events(a=0.5, b=0.1, c=0.4))
    found = solve(text, "--importance", "--json").data
    shares = {name: m["fussell_vesely"] for name, m in found["importance"].items()}
    assert shares == {"a": close(1), "b": close(0.1 / 0.46), "c": close(0.4 / 0.46)}
    assert not found.keys() & {"left_out", "cut_set_count"}


def test_what_is_left_out_has_a_reason(solve):
    negated = model(of("and", A, of("not", B)), events(a=0.5, b=0.1))
    assert "the tree has negation" in solve(negated, "--importance").out
    assert "impossible" in solve(model(A, events(a=0)), "--importance", "--json").data["left_out"]
    start = '<define-initiating-event name="i" event-tree="e"/>'
    tree = of(
        'define-event-tree name="e"',
        '<define-sequence name="s"/>',
        of("initial-state", '<sequence name="s"/>'),
    )
    assert "--top" in solve(of("opsa-mef", start, tree), "--cut-sets").out
