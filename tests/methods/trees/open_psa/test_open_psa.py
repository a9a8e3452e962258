"""What each Open-PSA element means, on models small enough for a closed form."""

import math

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import calculate
from sphinx_safety.methods.trees.open_psa.solving import Wanted, solve_model
from sphinx_safety.readers.open_psa import read_model
from tests.support.calculations import close
from tests.support.open_psa import TIME, A, B, C, events, of


@pytest.fixture
def solve(tmp_path):
    def solved(formula, rest, samples=0):
        tree = of('define-fault-tree name="t"', of('define-gate name="top"', formula), rest)
        (tmp_path / "m.xml").write_text(of("opsa-mef", tree))
        wanted = Wanted(1000.0, None, False, False, samples, Wanted.budget)
        return solve_model(read_model([(tmp_path / "m.xml", "m.xml")]), wanted)

    return solved


@pytest.mark.parametrize(
    ("formula", "probability"),
    [
        (of("nand", A, B), 0.98),
        (of("nor", A, B), 0.72),
        (of("or", A, '<constant value="false"/>'), 0.1),
        (of("iff", A, B), 0.74),
        (of("imply", A, B), 0.92),
        (of("and", A, '<constant value="true"/>'), 0.1),
        (of('cardinality min="1" max="2"', A, B, C), 1 - 0.504 - 0.006),
        (of('cardinality min="2" max="2"', A, B, C), 0.092),
        (of('cardinality min="1" max="3"', A, B, C), 1 - 0.504),
    ],
)
def test_gates(solve, formula, probability):
    assert solve(formula, events(a=0.1, b=0.2, c=0.3))["probability"] == close(probability)


DOWN = -math.expm1(-0.1)


@pytest.mark.parametrize(
    ("expression", "probability", "pfh"),
    [
        (of("exponential", 1e-4, TIME), DOWN, DOWN / 1000),
        (of("exponential", 2e-4, of("div", TIME, 2)), DOWN, DOWN / 1000),
        (of("exponential", 1e-4, 1000), DOWN, None),
        (of("mul", 0.5, of("mul", 0.4, of("exponential", 1e-4, TIME))), 0.2 * DOWN, 0.2 * DOWN / 1000),
        (of("mul", 1e-5, of("mul", 2, TIME)), 0.02, 2e-5),
        (of("GLM", 0.25, 1e-4, 0, TIME), 1 - 0.75 * math.exp(-0.1), None),
        (of("Weibull", 5000, 1, 500, TIME), DOWN, DOWN / 1000),
        (of("sub", of("pow", 0.5, 2), of("mean", 0.1, 0.2), of("neg", 0.01)), 0.11, None),
        (of("uniform-deviate", 0.1, 0.3), 0.2, None),
        (of("lognormal-deviate", -5, 0.5), math.exp(-4.875), None),
        (of("gamma-deviate", 3, 0.01), 0.03, None),
        (of("beta-deviate", 2, 6), 0.25, None),
        (of("histogram", 0.1, of("bin", 0.2, 1), of("bin", 0.4, 3)), 0.2625, None),
    ],
)  # fmt: skip
def test_expressions(solve, expression, probability, pfh):
    found = solve(of("or", A), events(a=expression))
    assert (found["probability"], found["pfh"]) == (close(probability), pfh and close(pfh, 1e-8))


def test_a_lognormal_by_its_error_factor_keeps_its_mean(solve):
    found = solve(of("or", A), events(a=of("lognormal-deviate", 1e-3, 3, 0.95)), samples=1500)
    sigma = math.log(3) / 1.6448536
    assert found["mean"] == close(1e-3, 0.06)
    assert found["sigma"] == close(1e-3 * math.sqrt(math.expm1(sigma**2)), 0.15)


@pytest.mark.parametrize(
    ("rest", "named"),
    [
        (events(a=of("mul", 2e-3, TIME)), "between 0 and 1"),
        (events(a=of("add", 0.1, of("exponential", 1e-4, TIME))), "depends on the mission time"),
        (events(a=of("div", 1, TIME)), "depends on the mission time"),
        (events(a=of("mul", 2, of("exponential", 1e-4, TIME))), "can be 2"),
        (events(a=of("mul", 0.8, of("mul", 2, of("exponential", 1e-4, TIME)))), "can be 1.6"),
        (events(a=of("mul", 2e-3, TIME)), "can be 2"),
        (events(a=1.5), "can be 1.5"),
        (events(a=of("sub", of("exponential", 1e-4, TIME), 2)), "depends on the mission time"),
        (events(a=of("mul", 1e-9, TIME, TIME)), "depends on the mission time"),
        (events(a=of("exponential", -1e-4, TIME)), "negative"),
        (events(a=of("neg", of("exponential", 1e-4, -5))), "negative"),
        (events(a=of("Weibull", 0, 1, 0, TIME)), "out of range"),
        (events(a=of("periodic-test", 1e-4, 0, 100, TIME)), "out of range"),
        (events(a=of("periodic-test", 1e-4, 0.1, 0, 100, TIME)), "out of range"),
        (events(a=of("div", 1, '<float value="1e999"/>')), "1e999"),
        (events(a=of("max", 0.1, of("log", -1))), "no finite value"),
        (events(a=of("neg", of("lognormal-deviate", -1e-3, 3, 0.95))), "lognormal-deviate"),
        (events(a=of("lognormal-deviate", 1e-3, 0.5, 0.95)), "lognormal-deviate"),
        (events(a=of("neg", of("beta-deviate", -1, 6))), "beta-deviate"),
        (events(a=of("histogram", 0.1, of("add", 0.2, 1))), "bin"),
        (events(a=of("histogram", 0.1, of("bin", 0.2, 1, 0.4, 3))), "bin"),
        (events(a=of("exponential", 1e-4)), "2 arguments"),
        (events(a=of("Weibull", 5000, 1, 0, of("mul", 2, TIME))), "multiple of the mission time"),
        (events(a=of("Weibull", 5000, 0, 0, TIME)), "out of range"),
        (events(a=of("periodic-test", 1e-4, 0, 100, 100, TIME)), "out of range"),
        (events(a=of("neg", -0.1, 0.2)), "neg"),
        (events(a='<float value="1e-400"/>'), "1e-400"),
        (events(a=of("gamma-deviate", 3, -0.01)), "gamma-deviate"),
        (events(a=of("histogram", 0.3, of("bin", 0.2, 1), of("bin", 0.4, 3))), "rising edges"),
        (events(a=of("histogram", 0.1, of("bin", 0.2, -1), of("bin", 0.4, 3))), "rising edges"),
        (events(a='<parameter name="p"/>') + of('define-parameter name="p" unit="fit"', 0.1), "fit"),
        (events(a=of("exponential", 1e-4, '<system-mission-time unit="years"/>')), "years"),
        (events(a=0.1) + of('define-gate name="other"', of("or", A)), "2 top gates"),
    ],
)  # fmt: skip
def test_what_would_be_misread_is_refused(solve, rest, named):
    with pytest.raises(InputError, match=named):
        solve(of("or", A), rest)


@pytest.mark.parametrize(
    ("formula", "named"),
    [
        (of("or", A, of("or")), "0 argument"),
        (of("not", A, B), "2 argument"),
        (of('cardinality min="2" max="1"', A, B), "max below its min"),
    ],
)
def test_a_gate_with_the_wrong_arguments_is_refused(solve, formula, named):
    with pytest.raises(InputError, match=named):
        solve(formula, events(a=0.1, b=0.2))


def group(model, *factors):
    listed = of("factors", *(of(f'factor level="{level}"', value) for level, value in factors))
    parts = (of("members", A, B, C), of("distribution", 1e-9), listed)
    return of(f'define-CCF-group name="g" model="{model}"', *parts)


@pytest.mark.parametrize(
    ("defined", "share"),
    [
        (group("beta-factor", (3, 0.1)), 0.1),
        (group("MGL", (3, 0.3), (2, 0.1)), 0.1 * (1.5 * 0.7 + 0.3)),
        (group("alpha-factor", (1, 0.9), (2, 0.07), (3, 0.03)), 0.3 / 1.13),
        (group("phi-factor", (1, 0.9), (2, 0.07), (3, 0.03)), 0.24),
    ],
)
def test_common_cause_groups(solve, defined, share):
    assert solve(of('atleast min="2"', A, B, C), defined)["probability"] == close(
        share * 1e-9, 1e-6
    )


@pytest.mark.parametrize(
    "defined",
    [
        group("MGL", (2, 0.1)),
        group("phi-factor", (1, 0.5), (2, 0.1), (3, 0.1)),
        group("other", (3, 0.1)),
    ],
)
def test_an_incomplete_group_is_refused(solve, defined):
    with pytest.raises(InputError, match="one factor for each|add up to 1|not supported"):
        solve(of("and", A, B, C), defined)


def test_a_parameter_may_rest_on_a_later_one(solve):
    first = of('define-parameter name="p"', of("mul", 2, '<parameter name="q"/>'))
    rest = events(a='<parameter name="p"/>') + first + of('define-parameter name="q"', 0.1)
    assert solve(of("or", A), rest)["probability"] == close(0.2)


def test_a_calculation_needs_the_mission_time_if_any_of_its_files_does(tmp_path):
    tree = of('define-fault-tree name="t"', of('define-gate name="g"', of("or", A)))
    data = of("model-data", events(a=of("mul", 1e-5, TIME)))
    for name, part in (("t.xml", tree), ("d.xml", data)):
        (tmp_path / name).write_text(of("opsa-mef", part))
    body = 'model = ["t.xml", "d.xml"]'
    assert calculate("fault-tree", f"{body}\nmission_time = 100 h", tmp_path)[
        "probability"
    ] == close(1e-3)
    with pytest.raises(InputError, match="mission_time"):
        calculate("fault-tree", body, tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("</factors>", f"</factors>{of('distribution', 0.1)}", "needs <members>"),
        (of('factor level="3"', 0.1), of("distribution", 0.1), "a <factor>"),
    ],
)
def test_a_misplaced_part_of_a_group_is_refused(solve, old, new, named):
    with pytest.raises(InputError, match=named):
        solve(of("and", A, B, C), group("beta-factor", (3, 0.1)).replace(old, new))


def test_a_group_has_a_frequency_only_if_its_members_have(solve):
    fixed = group("beta-factor", (3, 0.1))
    timed = fixed.replace('<float value="1e-09"/>', of("exponential", 1e-12, TIME))
    assert solve(of("and", A, B, C), timed)["pfh"] == close(1e-13, 1e-6)
    assert "every event is fixed" in solve(of("and", A, B, C), fixed)["no_pfh"]


@pytest.fixture
def two_gates(tmp_path):
    gates = (of(f'define-gate name="{name}"', of(name, A, B)) for name in ("and", "or"))
    tree = of('define-fault-tree name="t"', *gates, events(a=0.1, b=of("mul", 0.2, TIME)))
    (tmp_path / "m.xml").write_text(
        of("opsa-mef", tree).replace('name="and"', 'name="both"').replace('name="or"', 'name="any"')
    )
    return lambda body: calculate(
        "fault-tree", f'model = "m.xml"\nmission_time = 1 h\n{body}', tmp_path
    )


@pytest.mark.parametrize(
    ("body", "probability"),
    [
        ("top_gate = any", 0.28),
        ("top_gate = both", 0.02),
        ("top = both or c\nc = fixed(0.5)", 0.51),
    ],
)
def test_the_top_event_of_a_model_from_files(two_gates, body, probability):
    assert two_gates(body)["probability"] == close(probability)


def test_a_calculation_cannot_redefine_an_event_of_its_files(two_gates):
    with pytest.raises(InputError, match="defines 'a' already"):
        two_gates("top = any and a\na = fixed(1e-9)")


def test_a_first_order_event_is_checked_again_in_a_longer_mission(two_gates):
    others = {"X": two_gates("top_gate = both")}
    with pytest.raises(InputError, match="reaches 2 in this mission"):
        calculate("fault-tree", "mission_time = 10 h\ntop = X.top", others=others)
