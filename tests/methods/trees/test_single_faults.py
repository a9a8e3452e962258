"""Conditions give no fault tolerance."""

import itertools
import random

import pytest

from tests.support.calculations import table
from tests.support.trees import many, solved

A = "a = tested(rate = 1 FIT, interval = 1 year)"
B = "b = tested(rate = 1 FIT, interval = 1 year)"
WEATHER, EACH_RARE = many(12, "fixed(5 %)", "w")


def singles(result):
    parts = result.reliances["pfh"].parts
    return {p.event: p.single_fault for p in parts if p.single_fault is not None}


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("house(true)", {"a": ()}),
        ("fixed(100 %)", {"a": ()}),
        ("fixed(60 %)", {"a": ()}),
        ("initiator(6 /h)", {"a": ()}),
        ("initiator(1 /year)", {"a": ()}),
        ("exponential(1e-4 /h)", {"a": ()}),
        ("repairable(rate = 1 /h, mttr = 1 min)", {"a": ()}),
        ("m_of_n(failed = 1, count = 90, each = fixed(5 %))", {"a": ()}),
        ("fixed(30 %)", {"a": ("c",)}),
        ("initiator(0.5 /year)", {"a": ("c",)}),
        ("exponential(1e-5 /h)", {"a": ("c",)}),
        ("fixed(5 %)", {}),
        ("initiator(1e-6 /h)", {}),
        ("repairable(rate = 2 /year, mttr = 1 h)", {}),
    ],
)
def test_a_fault_with_a_condition(condition, expected):
    assert singles(solved(f"top = a and c; c = {condition}; {A}")) == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (f"top = a and b and c; c = fixed(1); {B}", {}),
        (f"top = atleast(2, a, b, c); c = fixed(1); {B}", {"a": (), "b": ()}),
        ("top = a and c and d; c = fixed(1); d = fixed(0.2)", {"a": ("d",)}),
        ("top = a and (c or d); c = fixed(1); d = fixed(0.2)", {"a": ()}),
        ("top = a and not c; c = fixed(0.01)", {"a": ()}),
        ('top = a and c; c = fixed(1); why = single_fault(a, justification = "R-1")', {}),
        (f"top = a and b and c; c = fixed(1); g = beta_factor(a, b, beta = 2 %); {B}", {}),
        # Conditions that suffice by themselves hide no other single fault.
        ("top = (a and c) or (d and c); c = initiator(6 /h); d = fixed(0.2)", {"a": (), "d": ()}),
        ("top = (a or d) and c; c = initiator(6 /h); d = fixed(0.8)", {"a": (), "d": ()}),
        (f"top = a and ({' or '.join(WEATHER)}); {EACH_RARE}", {"a": tuple(WEATHER)}),
    ],
)
def test_conditions_in_larger_trees(body, expected):
    found = singles(solved(f"{body}; {A}"))
    assert {name: set(needs) for name, needs in found.items()} == {
        name: set(needs) for name, needs in expected.items()
    }


@pytest.mark.parametrize("seed", range(30))
def test_a_certain_condition_gives_the_single_faults_of_a_house_event(seed):
    rng = random.Random(seed)
    names = ["a", "b", "d", "e", "c0", "c1"]
    sets = [s for s in itertools.combinations(names, rng.choice([2, 3])) if s != ("c0", "c1")]
    top = " or ".join(f"({' and '.join(s)})" for s in rng.sample(sets, 3))
    words = set(top.replace("(", "").replace(")", "").split())

    def found(condition):
        models = {
            n: condition if n[0] == "c" else "exponential(1 FIT)" for n in names if n in words
        }
        return singles(
            solved(";".join([f"top = {top}", *(f"{n} = {m}" for n, m in models.items())]))
        )

    assert found("fixed(100 %)") == found("house(true)")


def test_the_card_and_the_fmea_name_the_conditions():
    events = f"train = fixed(1); fog = fixed(0.2); {A}; {B}"
    top = "(a and train) or (b and fog)"
    card = table(solved(f"top = {top}; {events}"), "Single faults")
    assert sorted((row[0], row[2]) for row in card.rows) == [("a", "train"), ("b", "fog")]
    assert card.note.endswith("faults in their own right: fog.")
    fmea = table(solved(f"x = hazard({top}); {events}", method="failure-propagation"), "FMEA")
    assert {row[0]: row[-1] for row in fmea.rows} == {
        "a": "yes, given train",
        "b": "possibly, given fog",
        "train": "no",
        "fog": "no",
    }
