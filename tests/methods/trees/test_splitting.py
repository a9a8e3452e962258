"""A tree that is split over calculations gives the whole tree's result, an error or a doubt."""

import random
import re

import pytest

from tests.support.calculations import close
from tests.support.cases import item, judge

WORD = re.compile(r"\b[egs]\d+\b")
YEARS = 4


def event(rng):
    rate = f"rate = {rng.uniform(1, 9):.3f}e-7 /h"
    return rng.choice(
        [
            f"exponential({rate})",
            f"tested({rate}, interval = {rng.choice([1, 2])} years)",
            f"repairable({rate}, mttr = 100 h)",
            f"weibull(scale = {rng.randint(50, 90)} years, shape = 2)",
            f"m_of_n(failed = 2, count = 9, each = exponential({rate}))",
        ]
    )


def random_tree(rng):
    """Statements with inputs first, and a common-cause group."""
    statements = {f"e{n}": event(rng) for n in range(5)}
    statements["e0"] = statements["e1"] = "tested(rate = 8e-7 /h, interval = 1 year)"
    statements["e5"] = rng.choice(["fixed(0.05)", "fixed(1)", "initiator(1e-4 /h)"])
    statements["s0"] = rng.choice(["house(true)", "house(false)"])
    events, gates = [f"e{n}" for n in range(5)], []
    for n in range(5):
        a, b, c = rng.sample(events + gates * 2, 3)
        forms = [f"{a} and {b}", f"{a} or {b}", f"({a} and e5) or {b}", f"{a} and ({b} or s0)"]
        forms += [f"atleast(2, {a}, {b}, {c})"] * (len({a, b, c}) == 3)
        statements[f"g{n}"] = rng.choice(forms)
        gates.append(f"g{n}")
    statements["g5"] = f"(g4 {rng.choice(['and', 'or'])} g3) or (e0 and e1 and g2)"
    needed = {"g5"}
    for name in reversed(statements):
        needed.update(WORD.findall(statements[name]) if name in needed else ())
    return {name: text for name, text in statements.items() if name in needed}


def split(rng, statements):
    """Each statement lives in a calculation, and may use those of earlier ones."""
    home = {}
    for name, text in statements.items():
        lowest = max((home[used] for used in WORD.findall(text)), default=0)
        home[name] = min(lowest + rng.choice([0, 0, 1]), 3)
        if name == "e1" and rng.random() < 0.9:
            home[name] = home["e0"]
    bodies, last = {}, home["g5"]
    for number in sorted(set(home.values())):
        own = [name for name in statements if home[name] == number]

        def outside(match, number=number):
            name = match[0]
            if home[name] == number:
                return name
            is_top = bodies[home[name]][1] == f"top = {name}"
            return f"C{home[name]}.{'top' if is_top else name}"

        inner = {used for name in own for used in WORD.findall(statements[name])}
        tops = [name for name in own if name not in inner]
        years = YEARS if number == last else rng.choice([2, YEARS, YEARS, 10])
        bodies[number] = [
            f"mission_time = {years} years",
            f"top = {' or '.join(tops)}",
            *(f"{name} = {WORD.sub(outside, statements[name])}" for name in own),
        ]
        if number == max(home["e0"], home["e1"]):
            bodies[number].append(WORD.sub(outside, "common = beta_factor(e0, e1, beta = 5 %)"))
    return bodies, last, home


def calculation(key, lines):
    return item("calculation", key, "\n".join(lines), method="fault-tree")


def faults(result):
    parts = result.reliances["pfh"].parts
    return {
        (p.event.split(".")[-1], not p.single_fault) for p in parts if p.single_fault is not None
    }


@pytest.mark.parametrize("seed", range(40))
def test_splitting_a_tree_loses_nothing_in_silence(seed):
    rng = random.Random(seed)
    statements = random_tree(rng)
    bodies, last, home = split(rng, statements)
    lines = [f"{name} = {text}" for name, text in statements.items()]
    lines += [
        f"mission_time = {YEARS} years",
        "top = g5",
        "common = beta_factor(e0, e1, beta = 5 %)",
    ]
    case = judge(
        [calculation("WHOLE", lines), *(calculation(f"C{n}", b) for n, b in bodies.items())]
    )
    whole, parts = case.evaluated["WHOLE"].result, case.evaluated[f"C{last}"].result
    if home["e0"] != home["e1"]:
        assert parts is None
        assert any("Define the group in" in finding.message for finding in case.errors)
        return
    assert {n: q.value for n, q in parts.outputs.items()} == close(
        {n: q.value for n, q in whole.outputs.items()}, 1e-9
    )
    assert bool(parts.objection) == bool(whole.objection)
    assert faults(parts) == faults(whole)
    longer = {
        f"C{number}"
        for name, number in home.items()
        if name in ("e0", "e1", "e2", "e3", "e4") and "10 years" in bodies[number][0]
    }
    doubted = {c.doubt for c in parts.cautions if c.rule.label == "times-disagree"}
    assert longer <= doubted
    assert all("10 years" in bodies[int(key[1:])][0] for key in doubted)
