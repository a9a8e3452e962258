"""Cut sets and importance, against every state of a small tree."""

import itertools
import math

import pytest

from sphinx_safety.methods.framework import calculate
from sphinx_safety.solvers.boolean.importance import importance
from sphinx_safety.solvers.boolean.mission import Timeline
from tests.support.calculations import close, table

CHANCES = {"a": 0.1, "b": 0.2, "c": 0.3, "d": 0.05, "e": 0.4, "f": 0.15}
TOP = "top = (a and (b or c)) or d or (b and e and f)"
SETS = ("d", "ac", "ab", "bef")


def exact(chances, sets=SETS):
    states = (set(on) for n in range(7) for on in itertools.combinations(chances, n))
    failing = (on for on in states if any(on >= set(cut) for cut in sets))
    return sum(math.prod(p if n in on else 1 - p for n, p in chances.items()) for on in failing)


@pytest.fixture(scope="module")
def fixed():
    return calculate(
        "fault-tree", "\n".join([TOP, *(f"{n} = fixed({p})" for n, p in CHANCES.items())])
    )


def test_every_measure_by_its_definition(fixed):
    top = exact(CHANCES)
    for name, *measures in table(fixed, "Importance").rows:
        failed, working = (exact(CHANCES | {name: state}) for state in (1, 0))
        union = exact(CHANCES, [cut for cut in SETS if name in cut])
        birnbaum = failed - working
        expected = [
            birnbaum,
            birnbaum * CHANCES[name] / top,
            union / top,
            failed / top,
            top / working,
        ]
        assert measures == close(expected, 1e-10)


def test_the_cut_sets_are_listed_from_the_most_probable(fixed):
    rows = table(fixed, "Leading minimal cut sets").rows
    assert [row[0].replace(", ", "") for row in rows] == list(SETS)
    assert [row[2] for row in rows] == close([math.prod(map(CHANCES.get, cut)) for cut in SETS])


def test_the_frequency_of_a_cut_set_is_that_of_its_own_tree():
    def solved(top, names):
        events = (f"{n} = tested(rate = {CHANCES[n]} * 1e-4 /h, interval = 900 h)" for n in names)
        return calculate("fault-tree", "\n".join(["mission_time = 2000 h", top, *events]))

    rows = table(solved(TOP, CHANCES), "Leading minimal cut sets").rows
    for cut, row in zip(SETS, rows, strict=True):
        alone = solved(f"top = {' and '.join(cut)}", cut)
        assert (row[2], row[3].value) == close((alone["pfd"], alone["pfh"]), 1e-7)


def test_the_diagnosis_and_the_share_of_the_frequency():
    body = "mission_time = 1 h\ntop = (a or b) and c\na = exponential(1 FIT)\nb = exponential(3 FIT)\nc = fixed(0.5)"
    timeline = Timeline(calculate("fault-tree", body).model.tree, "top", 1.0)
    measures = importance(timeline, timeline.mission())["a"]
    assert (measures.diagnosis, measures.pfh_share) == close((0.25, 0.25), 1e-7)
