"""States in which a chain lingers with next to no hazard, so that they dilute its mean frequency.

A demand that is modelled as happening once leaves the chain in such a state for good.
"""

from typing import NamedTuple

import numpy as np

from sphinx_safety.solvers.markov.chain import Array, Chain, Mask, ModelError
from sphinx_safety.solvers.markov.elimination import stay_before
from sphinx_safety.solvers.markov.solution import Solution

#: A state idles where, from it, hazards come at less than this part of the chain's PFH.
_QUIET = 0.1
#: A shorter stay, in hours, is part of the service, as a night in the depot is.
_LONG_STAY = 168
_SMALLEST_SHARE = 0.01
_MOST_STATES = 10


class Idle(NamedTuple):
    state: str
    #: Its mean probability.
    share: float
    #: The mean hours from it until the chain starts anew, is hazardous or comes to rest.
    stay: float


def idle_states(solution: Solution) -> list[Idle]:
    """The likeliest first. Those that the chain calls down are judged as such, and left out."""
    chain = solution.chain
    shares = solution.probabilities * ~chain.mask({chain.start, *chain.hazardous, *chain.down})
    rows = [row for row in np.argsort(-shares)[:_MOST_STATES] if shares[row] > _SMALLEST_SHARE]
    if not rows:
        return []
    rates = _with_tests_as_rates(chain)
    retired = ~chain.mask(chain.reachable(chain.hazardous, backwards=True))
    ends = chain.mask([chain.start]) | chain.is_hazardous | retired
    found = []
    for row in rows:
        if retired[row]:
            continue
        try:
            hours = _hours_before(rates, int(row), ends)
        except ModelError:
            continue
        stay = float(hours.sum())
        frequency = float(hours @ rates @ chain.is_hazardous) / stay
        if stay > _LONG_STAY and frequency < _QUIET * solution.pfh:
            found.append(Idle(chain.states[row], float(shares[row]), stay))
    return found


def _with_tests_as_rates(chain: Chain) -> Array:
    rates = chain.rates.copy()
    for source, target, value, periodic, _ in chain.transitions:
        if periodic:
            rates[chain.index[source], chain.index[target]] += 2 / value
    return rates


def _hours_before(rates: Array, row: int, ends: Mask) -> Array:
    """The mean hours in each state, from ``row`` until one of ``ends``."""
    order = np.arange(len(rates))
    order[[0, row]] = row, 0
    return stay_before(rates[np.ix_(order, order)], ~ends[order], ends[order])[order]
