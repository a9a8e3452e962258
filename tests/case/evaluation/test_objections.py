"""The frequency of a system that has probably failed demonstrates nothing, by any route."""

import pytest

from sphinx_safety.case.assessment import Project
from tests.support.cases import changed, errors, item, judge, thread

TREE = "mission_time = 30 years\ntop = exponential(rate = {} /h)"
CHAIN = "mission_time = 30 years\nstart = ok\nhazardous = bad\nok -> bad : {} /h"
PARTS = "mission_time = 30 years\nu.fault = exponential({} /h)\nlost = hazard(u.fault)"
EVENT = "mission_time = 1 h\ntop = exponential(rate = D.pfh)"
SUBTREE = "mission_time = 1 h\ntop = {}.top"


def calculation(key, body, method="formula"):
    return item("calculation", key, body, method=method)


def verdict(model, method, steps, rate):
    """The last of the steps, which are named X, Y and so on, demonstrates the THR."""
    *before, last = steps
    between = (calculation(key, *step) for key, step in zip("XYZ", before, strict=False))
    items = [*thread("1e-5 /h", *last), calculation("D", model.format(rate), method), *between]
    return judge(items).thrs["T"].verdict


@pytest.mark.parametrize(
    ("model", "method", "steps"),
    [
        (TREE, "fault-tree", [("pfh = D.pfh",)]),
        (TREE, "fault-tree", [("a = D.pfh\nb = 2 * a",), ("c = X.b",), ("pfh = Y.c",)]),
        (TREE, "fault-tree", [("a.b = D.pfh\nc = 1 FIT + a.b",), ("pfh = X.c",)]),
        (TREE, "fault-tree", [(EVENT, "fault-tree"), ("pfh = X.probability / 1 h",)]),
        (
            TREE,
            "fault-tree",
            [(EVENT, "fault-tree"), *((SUBTREE.format(k), "fault-tree") for k in "XY")],
        ),
        (CHAIN, "markov", [("pfh = 1 / D.mtbf",)]),
        (PARTS, "failure-propagation", [("pfh = D.lost.pfh",)]),
    ],
)
def test_no_step_between_makes_it_count(model, method, steps):
    assert verdict(model, method, steps, 1e-7) == "met"
    assert verdict(model, method, steps, 1e-3) == "not-demonstrated"


@pytest.mark.parametrize(
    "steps",
    [
        [("pfh = D.pfd * 1 FIT",)],
        [("a = D.pfh\nb = 1 FIT\npfh = 2 * b",), ("pfh = X.pfh",)],
        [("mission_time = 1 h\ntop = D.top and a\na = exponential(1 FIT)", "fault-tree")],
    ],
)
def test_what_does_not_rest_on_the_frequency_still_counts(steps):
    assert verdict(TREE, "fault-tree", steps, 1e-3) == "met"


def test_it_is_no_frequency_for_a_hazard():
    items = [
        *changed(thread(), "H", frequency="D.pfh"),
        calculation("D", TREE.format(1e-3), "fault-tree"),
    ]
    assert errors(judge(items)) == {"invalid-option"}


def test_a_kept_result_is_not_used_once_the_same_number_demonstrates_nothing(tmp_path):
    def kept(rate):
        source = calculation("D", TREE.format(rate), "fault-tree")
        items = [*thread(body="pfh = X.a"), calculation("X", "a = 1 FIT + 0 * D.pfh"), source]
        return judge(items, project=Project(tmp_path, cache=tmp_path)).thrs["T"].verdict

    assert [kept(rate) for rate in (1e-7, 1e-3, 1e-7)] == ["met", "not-demonstrated", "met"]


def test_a_sample_in_which_the_system_has_failed_is_an_error():
    body = "mission_time = 30 years\ntop = exponential(uniform(1 FIT, {} FIT))"
    assert (
        judge(thread("1e-6 /h", body.format(390), "fault-tree"), samples=1000).thrs["T"].verdict
        == "met"
    )
    assert "calculation-error" in errors(
        judge(thread("1e-6 /h", body.format(600), "fault-tree"), samples=1000)
    )
