"""The measures of a chain: PFH, PFD, availability, reliability, mean times and frequencies."""

import math
from dataclasses import dataclass

import numpy as np

from sphinx_safety.solvers.markov.chain import SAME_MOMENT, Array, Chain, ModelError, check
from sphinx_safety.solvers.markov.cycle import cycle_matrices, long_run
from sphinx_safety.solvers.markov.elimination import stationary, stay_before
from sphinx_safety.solvers.markov.transient import Course, follow

#: The solvers drop probabilities under 1e-150, so a result near that has lost its accuracy.
SMALLEST_RESULT = 1e-100


@dataclass(frozen=True)
class Solution:
    """Means over the mission, over a settled test cycle, or in the steady state."""

    chain: Chain
    #: The mean probability of each of ``chain.states``.
    probabilities: Array
    #: How often each of ``chain.transitions`` is taken, per hour.
    frequencies: Array
    #: The highest chance of being in a hazardous state.
    peak_hazardous: float
    #: The highest chance of being in a state from which no hazard can follow any more.
    peak_retired: float = 0.0
    #: Watches the chance of a hazardous state, the frequency of entering one, and retirement.
    course: Course | None = None

    @property
    def pfh(self) -> float:
        """The frequency of entering a hazardous state from a state that is not."""
        return math.fsum(self.frequencies[number] for number in self.hazard_entries)

    @property
    def hazard_entries(self) -> list[int]:
        """The numbers of the transitions that count in the PFH."""
        hazardous = self.chain.hazardous
        return [
            number
            for number, transition in enumerate(self.chain.transitions)
            if transition.target in hazardous and transition.source not in hazardous
        ]

    @property
    def pfd(self) -> float:
        return min(1.0, float(self.probabilities @ self.chain.is_hazardous))

    @property
    def final_hazardous(self) -> float:
        """The chance of a hazardous state at the end, before any test then."""
        final = self.course.final if self.course else self.probabilities
        return min(1.0, float(final @ self.chain.is_hazardous))

    @property
    def unavailability(self) -> float:
        """The chance of being in a hazardous state or safely down."""
        return min(1.0, self.pfd + float(self.probabilities @ self.chain.mask(self.chain.down)))

    @property
    def availability(self) -> float:
        serving = ~self.chain.mask(self.chain.hazardous | self.chain.down)
        return min(1.0, float(self.probabilities @ serving))

    @property
    def state_frequencies(self) -> Array:
        """How often each state is entered, per hour."""
        targets = [self.chain.index[transition.target] for transition in self.chain.transitions]
        return np.bincount(targets, self.frequencies, len(self.chain.states)).astype(float)


def solve(chain: Chain, mission_time: float | None = None) -> Solution:
    """The mean over ``mission_time`` from the start state or, without one, the long run."""
    check(chain, mission_time)
    if mission_time is not None:
        solution = _over(chain, mission_time, _new(chain))
    elif chain.intervals:
        solution = _over(chain, chain.intervals[-1], long_run(chain)[0])
    else:
        probabilities = stationary(chain.rates)
        hazardous = float(probabilities @ chain.is_hazardous)
        solution = Solution(chain, probabilities, _frequencies(chain, probabilities), hazardous)
    if not solution.pfh > SMALLEST_RESULT:
        raise ModelError(
            f"the PFH is zero or under {SMALLEST_RESULT:g} /h, which no real system reaches: "
            "check the rates on the way to the hazardous states"
        )
    return solution


def reliability(solution: Solution, mission_time: float) -> tuple[float, float]:
    """The chance of no hazardous state during the solution's mission, and of at least one."""
    chain, course = solution.chain, solution.course
    if course is None or any(t.source in chain.hazardous for t in chain.transitions):
        chain = chain.until_first_hazard()
        course = follow(chain, mission_time, _new(chain), np.zeros((len(chain.states), 1)))
    survived, failed = course.tested @ ~chain.is_hazardous, course.tested @ chain.is_hazardous
    return min(1.0, float(survived)), min(1.0, float(failed))


def mean_time_to_hazard(chain: Chain) -> float:
    """The MTTF from the start state. Raises :class:`ModelError`, with why, where there is none."""
    chain = chain.until_first_hazard()
    before = chain.reachable([chain.start]) - chain.hazardous
    if before - chain.reachable(chain.hazardous, backwards=True):
        raise ModelError("the system can come to rest without ever reaching a hazardous state")
    if not chain.intervals:
        return float(stay_before(chain.rates, chain.mask(before), chain.is_hazardous).sum())
    ratio = chain.intervals[-1] / chain.intervals[0]
    try:
        if abs(ratio - round(ratio)) > SAME_MOMENT * ratio:
            raise ModelError("the tests never repeat")
        moves, hours = cycle_matrices(chain)
    except ModelError:
        raise ModelError(
            "with periodic tests it is computed for small models with one interval, "
            "or two of which one is a multiple of the other"
        ) from None
    cycles = stay_before(moves, chain.mask(before), chain.is_hazardous)
    return float(cycles @ hours @ ~chain.is_hazardous)


def _new(chain: Chain) -> Array:
    return chain.mask([chain.start]).astype(float)


def _over(chain: Chain, span: float, start: Array) -> Solution:
    retired = ~chain.mask(chain.reachable(chain.hazardous, within=span, backwards=True))
    watch = np.column_stack([chain.is_hazardous, chain.hazard_rates, retired])
    course = follow(chain, span, start, watch)
    frequencies = _frequencies(chain, course.mean) + course.test_counts / span
    return Solution(
        chain, course.mean, frequencies, float(course.peaks[0]), float(course.peaks[2]), course
    )


def _frequencies(chain: Chain, probabilities: Array) -> Array:
    sources = [chain.index[transition.source] for transition in chain.transitions]
    rates = np.array([0.0 if t.periodic else t.value for t in chain.transitions])
    frequencies: Array = probabilities[sources] * rates
    return frequencies
