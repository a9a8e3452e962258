"""Periodic tests, against stepping a small chain with SciPy's matrix exponential."""

import numpy as np
import pytest
from scipy.linalg import expm

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import calculate
from sphinx_safety.solvers.markov.chain import Chain, Transition
from sphinx_safety.solvers.markov.cycle import cycle_matrices, long_run
from tests.support.calculations import close

STATES = ("ok", "soon", "late")
GENERATOR = np.array([[-3e-4, 2e-4, 1e-4], [0, -5e-4, 5e-4], [1e-5, 0, -1e-5]])


def stepped(short, long, end):
    """The mean probabilities from new. The short test finds "soon", and the long one both."""
    block = np.block([[GENERATOR, np.eye(3)], [np.zeros((3, 6))]])
    state, hours, before = np.array([1.0, 0, 0]), np.zeros(3), 0
    for now in sorted({*range(short, end, short), *range(long, end, long), end}):
        step = expm(block * (now - before))
        hours, state, before = hours + state @ step[:3, 3:], state @ step[:3, :3], now
        if now % long == 0:
            state = np.array([1.0, 0, 0])
        elif now % short == 0:
            state = np.array([state[0] + state[1], 0, state[2]])
    return hours / end


def transitions(short, long):
    rates = [(STATES[a], STATES[b], GENERATOR[a, b], False) for a, b in np.argwhere(GENERATOR > 0)]
    return [*rates, ("soon", "ok", short, True), ("late", "ok", long, True)]


@pytest.mark.parametrize("long", [300, 600, 900, 1800, 2100])
def test_the_long_run_of_two_intervals(long):
    made = tuple(Transition(*given) for given in transitions(300, long))
    mean = long_run(Chain(made, "ok", frozenset({"late"})))[1]
    assert list(mean) == close(list(stepped(300, long, long)), 1e-9)


def test_a_last_short_interval_is_cut_off_by_the_long_test():
    given = [*transitions(300, 1000), ("soon", "ok", 1000, True)]
    mean = long_run(Chain(tuple(Transition(*t) for t in given), "ok", frozenset({"late"})))[1]
    assert list(mean) == close(list(stepped(300, 1000, 1000)), 1e-9)


@pytest.mark.parametrize("end", [250, 1000, 2777])
def test_a_mission(end):
    lines = [
        f"{a} -> {b} : " + (f"every {value} h" if periodic else f"{value} /h")
        for a, b, value, periodic in transitions(100, 200)
    ]
    head = [f"mission_time = {end} h", "start = ok", "hazardous = [late]"]
    result, mean = calculate("markov", "\n".join(head + lines)), stepped(100, 200, end)
    assert (result["pfd"], result["pfh"]) == close((mean[2], mean[:2] @ GENERATOR[:2, 2]), 1e-8)


def written(*lines):
    return calculate("markov", "\n".join(["start = ok", "hazardous = [bad]", *lines]))


def test_a_state_moves_once_when_two_tests_fall_together():
    tests = [("a", "b", 100, True), ("b", "ok", 200, True), ("ok", "a", 200, True)]
    rates = [("ok", "b", 1e-3, False), ("b", "a", 0.05, False)]
    chain = Chain(tuple(Transition(*t) for t in tests + rates), "ok", frozenset({"b"}))
    moves = expm(100 * (chain.rates - np.diag(chain.rates.sum(axis=1))))
    short, both = (
        np.eye(3)[[chain.index[s] for s in to]] for to in (["ok", "b", "b"], ["a", "b", "ok"])
    )
    assert cycle_matrices(chain)[0].ravel() == close((moves @ short @ moves @ both).ravel(), 1e-9)


def test_a_test_that_leads_into_the_hazard_counts_each_time():
    lines = ["mission_time = 10.5 h", "ok -> armed : 1e-9 /h", "armed -> bad : every 2 h"]
    assert written(*lines)["pfh"] == close(1e-8 / 10.5, 1e-7)
    with pytest.raises(InputError, match="cannot be reached"):
        written("mission_time = 1 h", "ok -> bad : 1 FIT", *lines[1:2], "armed -> far : every 2 h")


def test_a_rate_is_no_test_although_their_numbers_are_equal():
    lines = ["mission_time = 9 h", "ok -> one : 1e-6 /h", "one -> ok : every 2 h"]
    equal, near = (written(*lines, f"one -> bad : {rate} /h") for rate in (2, 2 + 1e-12))
    assert equal["pfh"] == close(near["pfh"], 1e-9)


def test_two_tests_of_one_transition_keep_a_name_each():
    tests = (f"bad -> ok : every {hours} h" for hours in (2, 3))
    named = written("mission_time = 9 h", "ok -> bad : 1 FIT", *tests).named
    assert [named[f"bad.ok.interval{n}"].quantity.value for n in ("", "_2")] == [2, 3]


def mttf(*intervals):
    tests = (f"one -> ok : every {hours} h" for hours in intervals)
    result = written("mission_time = 1 h", "ok -> one : 1e-3 /h", "one -> bad : 1e-3 /h", *tests)
    return result["mttf"] if "mttf" in result.outputs else None


@pytest.mark.parametrize("intervals", [(100,), (100, 300), (100 / 3, 100)])
def test_the_mttf_of_a_tested_chain(intervals):
    x = intervals[0] * 1e-3
    lived, survives = (2 - (2 + x) * np.exp(-x)) * 1e3, (1 + x) * np.exp(-x)
    assert mttf(*intervals) == close(lived / (1 - survives), 1e-9)


@pytest.mark.parametrize("intervals", [(100, 230), (100, 270), (100, 150, 300)])
def test_tests_that_do_not_repeat_simply_give_no_mttf(intervals):
    assert mttf(*intervals) is None


@pytest.mark.parametrize(
    ("onset", "rate"), [("ok -> armed : every 5000 h", 0.01), ("ok -> armed : 1e6 /h", 1e6)]
)
def test_a_brief_peak_of_the_hazard_is_seen(onset, rate):
    lines = [
        onset,
        f"armed -> bad : {rate} /h",
        f"bad -> done : {rate} /h",
        "done -> armed : 1 FIT",
    ]
    assert "has failed already" in written("mission_time = 9000 h", *lines).objection


def test_a_stiff_cycle_keeps_its_probabilities():
    made = (Transition("ok", "bad", 1e-7), Transition("bad", "ok", 1e5, True), Transition("ok", "idle", 1e6), Transition("idle", "ok", 3e6))  # fmt: skip
    moves, _ = cycle_matrices(Chain(made, "ok", frozenset({"bad"})))
    assert list(moves.sum(axis=1)) == close([1, 1, 1])
