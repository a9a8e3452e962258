"""A chain followed through a mission, phase by phase between its periodic tests."""

import math
from dataclasses import dataclass

import numpy as np

from sphinx_safety.solvers.markov.chain import SAME_MOMENT, Array, Chain, ModelError
from sphinx_safety.solvers.markov.exponential import Ladder

#: Tests within one mission: one every three hours for 30 years is inside.
MAX_TESTS = 100_000
#: Tests times the square of the number of states: 2,000 states allow 2,500 tests.
MAX_TEST_WORK = 1e10
_STEPS = 256


@dataclass(frozen=True)
class Course:
    """What a chain does over a mission."""

    #: The mean probability of each state, and its probability at the end, before any test then.
    mean: Array
    final: Array
    #: The probabilities at the end, after any test then.
    tested: Array
    #: How often each periodic transition is expected to be taken, by its number.
    test_counts: Array
    #: Moments in order, with a row of the watched sums for each. A test has two: before and after.
    times: Array
    watched: Array
    #: The largest value of each watched sum, also between the first moments.
    peaks: Array


def follow(chain: Chain, mission_time: float, start: Array, watch: Array) -> Course:
    """Follow ``start`` through the mission, recording ``probabilities @ watch`` on the way."""
    phases = _phases(chain, mission_time)
    first_phase = phases[0][0]
    step = first_phase / 2 ** max(0, math.ceil(math.log2(_STEPS * first_phase / mission_time)))
    resolution = SAME_MOMENT * mission_time
    ladder = Ladder(chain.rates, step, resolution)
    destinations = {due: chain.destinations(due) for due in {due for _, due in phases}}
    arrivals = {due: np.zeros(len(start)) for due in destinations}
    now, probabilities, final = 0.0, start, start
    times, watched = [now], [start @ watch]
    for end, due in phases:
        while end - now > resolution:
            span = min(step, end - now)
            probabilities = ladder.advance(probabilities, span)
            now += span
            times.append(now)
            watched.append(probabilities @ watch)
        now, final = end, probabilities
        if due:
            arrivals[due] += probabilities
            probabilities = np.bincount(destinations[due], probabilities, len(start)).astype(float)
            times.append(now)
            watched.append(probabilities @ watch)
    test_counts = np.zeros(len(chain.transitions))
    for due, arrived in arrivals.items():
        for row, number in chain.tests_due(due).items():
            test_counts[number] += arrived[row]
    hours = ladder.times()
    return Course(
        mean=hours / hours.sum(),
        final=final,
        tested=probabilities,
        test_counts=test_counts,
        times=np.array(times),
        watched=np.array(watched),
        peaks=np.max([*watched, *_opening(ladder, start, watch, first_phase)], axis=0),
    )


def _phases(chain: Chain, mission_time: float) -> list[tuple[float, tuple[float, ...]]]:
    """The end of each phase, with the intervals whose tests fall due then."""
    resolution = SAME_MOMENT * mission_time
    counts = {interval: (mission_time + resolution) / interval for interval in chain.intervals}
    allowed = min(MAX_TESTS, int(MAX_TEST_WORK / len(chain.states) ** 2))
    if sum(counts.values()) > allowed + 1:
        raise ModelError(
            f"the mission holds {sum(counts.values()):,.0f} periodic tests, and the limit for a "
            f"model of this size is {allowed:,}: write the most frequent test as a rate, "
            "2 / interval, which gives the same mean wait"
        )
    moments = sorted(
        (number * interval, interval)
        for interval, count in counts.items()
        for number in range(1, int(count) + 1)
    )
    phases: list[tuple[float, tuple[float, ...]]] = []
    for moment, interval in moments:
        if phases and moment - phases[-1][0] <= resolution:
            phases[-1] = (phases[-1][0], (*phases[-1][1], interval))
        else:
            phases.append((moment, (interval,)))
    if not phases or mission_time - phases[-1][0] > resolution:
        phases.append((mission_time, ()))
    return phases


def _opening(ladder: Ladder, start: Array, watch: Array, until: float) -> list[Array]:
    """Samples at every time scale, since a fast chain can peak and fall within its first step."""
    samples = []
    for step, matrix in ladder.rungs[1:]:
        probabilities = start
        for _ in range(min(32, int(until / step))):
            probabilities = probabilities @ matrix
            samples.append(probabilities @ watch)
    return samples
