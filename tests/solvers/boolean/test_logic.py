"""The Boolean function that a tree stands for, however it is written and simplified."""

import itertools
import math

import pytest

from sphinx_safety.methods.framework import calculate
from tests.support.calculations import close
from tests.support.trees import single_faults

CHANCES = {"a": 0.1, "b": 0.2, "c": 0.3, "d": 0.4}


def tree(top, model="fixed({})"):
    events = (f"{name} = {model.format(p)}" for name, p in CHANCES.items() if f"{name}_" in top)
    lines = ["mission_time = 1 h", f"top = {top.replace('_', '')}", *events]
    return calculate("fault-tree", "\n".join(lines))


#: A ``_`` marks each event's name.
FUNCTIONS = {
    "(a_ and b_ and c_) or atleast(2, a_, b_, d_)": lambda a, b, c, d: a + b + d >= 2,
    "atleast(2, a_, b_, d_) or (a_ and b_ and c_)": lambda a, b, c, d: a + b + d >= 2,
    "(a_ or b_ or c_) and (a_ xor b_ xor d_)": lambda a, b, c, d: (a or b or c) and a ^ b ^ d,
    "(a_ xor false) or b_": lambda a, b, c, d: a or b,
    "(false xor (a_ and false)) or b_": lambda a, b, c, d: b,
    "atleast(3, a_, b_, false) or c_": lambda a, b, c, d: c,
    "atleast(2, true, (a_ or true), b_) and c_": lambda a, b, c, d: c,
    "atleast(2, a_, (a_ or b_), c_, d_)": lambda a, b, c, d: a + (a or b) + c + d >= 2,
    "a_ or atleast(2, b_, c_, d_)": lambda a, b, c, d: a or b + c + d >= 2,
    "(a_ or b_) and not c_": lambda a, b, c, d: (a or b) and not c,
}


@pytest.mark.parametrize(("top", "truth"), FUNCTIONS.items(), ids=list(FUNCTIONS))
def test_the_probability_and_the_single_faults_by_enumeration(top, truth):
    states = [bits for bits in itertools.product([0, 1], repeat=4) if truth(*bits)]
    chances = (zip(CHANCES.values(), bits, strict=True) for bits in states)
    exact = sum(math.prod(p if bit else 1 - p for p, bit in state) for state in chances)
    result = tree(top)
    assert result["probability"] == close(exact)
    alone = {"abcd"[bits.index(1)] for bits in states if sum(bits) == 1}
    assert set(single_faults(result)) == alone


def test_a_small_probability_survives_a_double_negation():
    assert tree("not (not a_ or not b_)", "fixed({}e-10)")["probability"] == close(2e-22)


def test_a_house_event_is_part_of_the_function():
    body = "top = a and on\na = fixed(0.1)\non = house({})"
    found = [
        calculate("fault-tree", body.format(state))["probability"] for state in ("false", "true")
    ]
    assert found == [0, 0.1]


@pytest.mark.parametrize("top", ["a or true", "a or b"])
def test_what_does_not_happen_at_a_rate_has_no_frequency(top):
    events = "a = exponential(1 FIT)" + "\nb = fixed(0)" * top.endswith("b")
    assert "pfh" in calculate("fault-tree", f"mission_time = 1 h\ntop = {top}\n{events}").absent


def test_a_system_that_is_often_down_has_no_mtbf():
    assert "mtbf" in calculate("rbd", "mission_time = 1 h\nsystem = exponential(0.2 /h)").absent


def test_a_c_factor_leaves_each_member_its_whole_rate():
    body = "top = a or (b and false)\na = fixed(1e-9)\nb = fixed(1e-9)\ng = c_factor(a, b, c = 0.1)"
    assert calculate("fault-tree", body)["probability"] == close(1.1e-9, 1e-9)
