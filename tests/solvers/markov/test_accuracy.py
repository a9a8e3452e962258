"""The solvers against high-precision arithmetic and closed forms, at rates from 1e-12 to 1e3 /h."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest
from scipy.special import gammainc

from sphinx_safety.solvers.markov.chain import Chain, Transition
from sphinx_safety.solvers.markov.solution import mean_time_to_hazard, reliability, solve
from tests.support import markov_reference as reference
from tests.support.calculations import close

ACCURACY = 1e-9
YEAR = 8760


def stiff_chain(seed, size, intervals=()):
    """A ring, so that every state leads to every other, with random short cuts and tests."""
    chance = random.Random(seed)
    states = [f"s{number}" for number in range(size)]
    ends = [*pairwise([*states, states[0]]), *(chance.sample(states, 2) for _ in states)]
    transitions = [Transition(a, b, 10 ** chance.uniform(-12, 3)) for a, b in ends]
    transitions += [Transition(*chance.sample(states, 2), hours, True) for hours in intervals]
    return Chain(tuple(transitions), states[0], frozenset(states[-chance.randint(1, 2) :]))


def line_of_states(size, forward, backward):
    states = [f"s{number}" for number in range(size)]
    transitions = [Transition(a, b, forward) for a, b in pairwise(states)]
    transitions += [Transition(b, a, backward) for a, b in pairwise(states) if backward]
    return Chain(tuple(transitions), states[0], frozenset(states[-1:]))


@pytest.mark.parametrize("seed", range(30))
def test_steady_state_and_mttf(seed):
    chain = stiff_chain(seed, 3 + seed % 8)
    exact, solution = reference.steady_state(chain), solve(chain)
    assert list(solution.probabilities) == close([float(p) for p in exact], ACCURACY)
    assert solution.pfh == close(float(reference.entry_rate(chain, exact)), ACCURACY)
    assert mean_time_to_hazard(chain) == close(reference.mttf(chain), ACCURACY)


@pytest.mark.parametrize("seed", range(24))
def test_mission_with_and_without_tests(seed):
    intervals = [(), (YEAR,), (730, YEAR), (5000, 7000)][seed % 4]
    mission_time = (30 * YEAR, 2.5 * YEAR, 3 * YEAR)[seed % 3] if intervals else 10.0 ** (seed / 4)
    chain = stiff_chain(seed, 3 + seed % 3 + seed // 12, intervals)
    solution = solve(chain, mission_time)
    mean, final, pfh = reference.mission(chain, mission_time)
    assert list(solution.probabilities) == close(mean, ACCURACY)
    assert solution.pfh == close(pfh, ACCURACY)
    # The reference subtracts what a test moves, which leaves its own rounding behind.
    assert list(solution.course.tested) == pytest.approx(final, rel=ACCURACY, abs=1e-55)
    stopped = np.array(reference.mission(chain, mission_time, chain.hazardous)[1])
    survived, failed = reliability(solution, mission_time)
    assert failed == close(stopped @ chain.is_hazardous, ACCURACY)
    assert survived == pytest.approx(stopped @ ~chain.is_hazardous, rel=ACCURACY, abs=1e-55)


def test_the_extreme_rates_side_by_side():
    chain = line_of_states(4, 1e-12, 1e3)
    mean, _, pfh = reference.mission(chain, 100 * YEAR)
    solution = solve(chain, 100 * YEAR)
    assert mean[-1] < 1e-44
    assert list(solution.probabilities) == close(mean, ACCURACY)
    assert solution.pfh == close(pfh, ACCURACY)


def test_a_slow_leak_from_states_that_swap_quickly():
    rates = (("a", "b", 1e3), ("b", "a", 1e3), ("b", "lost", 1e-12))
    chain = Chain(tuple(Transition(*rate) for rate in rates), "a", frozenset({"lost"}))
    assert mean_time_to_hazard(chain) == close(2e12, ACCURACY)
    assert reliability(solve(chain, 1e6), 1e6)[1] == close(-math.expm1(-5e-7), 1e-8)


def test_a_large_steady_state_follows_the_geometric_law():
    solution = solve(line_of_states(350, 0.6, 1.0))
    assert list(solution.probabilities) == close(list(0.4 * 0.6 ** np.arange(350)), ACCURACY)


def test_a_large_steady_state_balances_every_state():
    solution = solve(stiff_chain(1, 150))
    leaving = solution.probabilities * solution.chain.rates.sum(axis=1)
    assert list(solution.state_frequencies) == close(list(leaving), ACCURACY)


@pytest.mark.parametrize(("size", "jumps"), [(30, 0.5), (320, 150)])
def test_the_far_end_of_a_long_line_follows_the_erlang_law(size, jumps):
    solution = solve(line_of_states(size, jumps / YEAR, 0), YEAR)
    failed = gammainc(size - 1, jumps)
    assert failed < 1e-30
    assert solution.pfh == close(failed / YEAR, ACCURACY)


def test_mttf_with_a_periodic_test_is_the_renewal_formula():
    """Two parts in parallel, renewed every T: the integral of R over T, over 1 − R(T)."""
    rate, mp = 1e-9, reference.mp
    transitions = (
        Transition("two", "one", 2 * rate),
        Transition("one", "none", rate),
        Transition("one", "two", YEAR, True),
    )
    lost = lambda t: mp.expm1(-rate * t) ** 2  # noqa: E731
    exact = (YEAR - mp.quad(lost, [0, YEAR])) / lost(mp.mpf(YEAR))
    chain = Chain(transitions, "two", frozenset({"none"}))
    assert mean_time_to_hazard(chain) == close(float(exact), ACCURACY)


def test_the_peak_is_found_within_the_first_step():
    rates = (("new", "bad", 10.0), ("bad", "ok", 10.0), ("ok", "bad", 1e-9))
    chain = Chain(tuple(Transition(*rate) for rate in rates), "new", frozenset({"bad"}))
    assert solve(chain, 30 * YEAR).peak_hazardous == close(1 / math.e, 1e-2)
