"""Nothing demonstrates itself, and no condition holds on what demonstrates nothing."""

import pytest

from tests.support.cases import errors, item, judge, thread
from tests.support.lineage import WEAK, calc, case_of, pinned, said, strength, tree

SATURATED = tree("D", "top = exponential(rate = 1e-3 /h)", "30 years")
SHARES = calc("X", "total = 2e-7 /h\nours = 50 %", "thr-shares")


@pytest.mark.parametrize(
    ("budget", "body", "method", "other"),
    [
        ("1e-7 /h", "pfh = T.thr", "formula", SHARES),
        ("1e-7 /h", "pfh = min(T.value, 1e-3 /h)", "formula", SHARES),
        ("1e-7 /h", "pfh = X.a", "formula", calc("X", "a = T.thr / 2")),
        ("1e-7 /h", "mission_time = 1 year\ntop = exponential(T.thr)", "fault-tree", SHARES),
        ("X.thr_ours", "pfh = X.thr_ours / 2", "formula", SHARES),
        ("X.limit", "pfh = X.limit", "formula", calc("X", "limit = 1e-7 /h")),
        ("1.2 * C.total", "total = 5e-8 /h\npfh = total", "formula", SHARES),
        ("X.goal / 2", "pfh = X.goal * 0.4", "formula", calc("X", "goal = 1e-7 /h")),
        ("X.allowed / 100", "pfh = X.allowed / 200", "formula", calc("X", "allowed = 1e-5 /h")),
        ("X.pfh", "pfh = X.pfh * 5 %", "formula", calc("X", "pfh = 1e-7 /h")),
        (
            "1e-7 /h",
            "mission_time = 1 year\nlife = 2 / T.thr\ntop = exponential(1 / life)",
            "fault-tree",
            SHARES,
        ),
        (
            "1e-7 /h",
            "failures = 0\ntime = 4 / T.thr\nunits = 1\nconfidence = 95 %",
            "field-data",
            SHARES,
        ),
        ("2 * X.pfh", "pfh = X.pfh", "formula", calc("X", WEAK, "iec61508")),
        ("X.pfh * 2", "pfh = 1 FIT", "formula", tree("X", "top = exponential(C.pfh)")),
    ],
)
def test_a_thr_and_its_rate_from_one_number(budget, body, method, other):
    assert (
        case_of(body, other, method=method, budget=budget).thrs["T"].verdict == "not-demonstrated"
    )


def test_by_way_of_other_thrs():
    top = thread()[:-1]
    children = [item("thr", key, value="T.thr / 2", apportions="T") for key in ("TA", "TB")]

    def verdicts(a, b):
        rates = [
            calc("A", f"pfh = {a}", demonstrates="TA"),
            calc("B", f"pfh = {b}", demonstrates="TB"),
        ]
        return [thr.verdict.value for thr in judge([*top, *children, *rates]).thrs.values()]

    assert verdicts("T.thr / 10", "1 FIT") == ["not-demonstrated", "not-demonstrated", "met"]
    assert verdicts("TB.thr", "TA.thr") == ["not-demonstrated"] * 3
    assert verdicts("TB.thr", "1 FIT") == ["met"] * 3


@pytest.mark.parametrize(
    ("budget", "body", "method"),
    [
        ("4 * X.demand", "pfh = 3 * X.demand", "formula"),
        ("X.demand * 1e-3", "pfh = X.demand * 1e-4", "formula"),
        (
            "1e-7 /h",
            "mission_time = 20 years\ntop = a and b\nb = tested(rate = 1e-6 /h, interval = 1 year)\n"
            "a = tested(rate = 1e-6 /h, interval = T.thr / (1e-5 /h)^2)",
            "fault-tree",
        ),
        ("1e-7 /h", "pfh = 1 FIT\nmargin = T.thr / pfh\nrequire margin > 2", "formula"),
        (
            "1e-7 /h",
            "target = T.thr\nrates = [1e-6 /h, 1e-6 /h]\nsafe_down_times = [8 h, 8 h]",
            "and-combination",
        ),
        (
            "1e-7 /h",
            "failures = 0\ntime = 1e5 h\nunits = 1000\nconfidence = 95 %\ntarget = T.thr",
            "field-data",
        ),
    ],
)
def test_a_thr_may_be_mentioned(budget, body, method):
    case = case_of(body, calc("X", "demand = 1e-4 /h"), method=method, budget=budget)
    assert case.thrs["T"].verdict == "met"


def test_a_budget_that_is_demonstrated_elsewhere_may_stand_on_both_sides(tmp_path):
    product = pinned(case_of("pfh = 1 FIT"), tmp_path)
    assert not errors(case_of("pfh = P.T.thr", product, budget="P.T.thr", root=tmp_path))


def test_a_budget_may_be_shared_out_in_proportion_to_the_rates():
    shares = "total = T.thr\na = A.pfh / (A.pfh + B.pfh)\nb = B.pfh / (A.pfh + B.pfh)"
    items = [*thread()[:-1], calc("X", shares, "thr-shares")]
    for key in "AB":
        items += [
            item("thr", f"T{key}", value=f"X.thr_{key.lower()}", apportions="T"),
            calc(key, "pfh = 10 FIT", demonstrates=f"T{key}"),
        ]
    assert not errors(judge(items))


@pytest.mark.parametrize(
    "lines",
    ["require D.pfh < 1e-5 /h", "require 2 * X.a < 1e-4 /h", "a = D.pfh\nrequire a < 1e-5 /h"],
)
def test_require_cannot_hold_on_a_saturated_rate(lines):
    case = case_of(f"pfh = 1 FIT\n{lines}", SATURATED, calc("X", "a = D.pfh"))
    assert errors(case) == {"require-false"}
    assert "demonstrates nothing" in said(case, "require-false")[0].message


def test_require_holds_on_its_probability_and_on_a_related_cases(tmp_path):
    assert not errors(case_of("pfh = 1 FIT\nrequire D.pfd <= 1", SATURATED))
    other = pinned(case_of("pfh = 1 FIT", SATURATED, calc("X", "a = D.pfh\nb = 2 FIT")), tmp_path)
    assert not errors(case_of("pfh = P.X.b\nrequire P.D.pfd <= 1", other, root=tmp_path))
    assert errors(case_of("pfh = 1 FIT\nrequire P.X.a < 1 /h", other, root=tmp_path))


def test_a_probability_over_the_mission_is_no_frequency():
    body = "p = D.probability\npfh = 1e-3 * p / 30 years"
    assert case_of(body, SATURATED).thrs["T"].verdict == "not-demonstrated"
    for spelt in ("D.probability / 30 / 8760 h", "D.probability * (1 / 30 years)"):
        assert case_of(f"pfh = 1e-3 * {spelt}", SATURATED).thrs["T"].verdict == "not-demonstrated"
    block = calc("D", "mission_time = 30 years\nsystem = exponential(1e-3 /h)", "rbd")
    assert "calculation-error" in errors(case_of("pfh = (1 - D.reliability) / 30 years", block))
    tested = tree("D", "top = tested(rate = 1e-6 /h, interval = 1 year)", "30 years")
    assert strength(case_of(body, tested), "model-in-doubt") == "doubt"
    unrepaired = tree("D", "top = exponential(rate = 1e-8 /h)", "30 years")
    assert not said(case_of(body, unrepaired), "model-in-doubt")
    assert case_of("pfh = D.pfd * 1e-4 / 1 year", SATURATED).thrs["T"].verdict == "met"
