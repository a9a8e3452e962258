"""The long run of a periodically tested chain, in which each test cycle repeats the last."""

import numpy as np

from sphinx_safety.solvers.markov.chain import SAME_MOMENT, Array, Chain, ModelError
from sphinx_safety.solvers.markov.elimination import stationary
from sphinx_safety.solvers.markov.exponential import Series, span_matrices

#: A cycle is composed of whole matrices, which only a small chain can afford.
MAX_CYCLE_STATES = 500

#: From each state: the probabilities at the end of a span, and the hours in each state during it.
Span = tuple[Array, Array]


def cycle_matrices(chain: Chain) -> Span:
    """One run of the longest test interval, from just after its test to just after the next.

    The shorter test starts counting anew with each cycle. A chain may have two intervals.
    """
    if not 1 <= len(chain.intervals) <= 2 or len(chain.states) > MAX_CYCLE_STATES:
        raise ModelError(
            f"the long run is computed for one or two test intervals and up to {MAX_CYCLE_STATES} "
            "states: give mission_time"
        )
    series = Series(chain.rates)
    short, long = chain.intervals[0], chain.intervals[-1]
    phase = span_matrices(series, short)
    if short == long:
        return _tested(phase, chain, (long,))
    count = int(long / short * (1 + SAME_MOMENT))
    rest = long - count * short
    if rest > SAME_MOMENT * long:
        last = _tested(span_matrices(series, rest), chain, (long,))
    else:
        count -= 1
        last = _tested(phase, chain, (short, long))
    phase = _tested(phase, chain, (short,))
    while count:
        if count % 2:
            last = _then(phase, last)
        phase = _then(phase, phase)
        count //= 2
    return last


def long_run(chain: Chain) -> tuple[Array, Array]:
    """The probabilities at the start of a cycle once they have settled, and their means over it."""
    moves, hours = cycle_matrices(chain)
    start = stationary(moves)
    times = start @ hours
    return start, times / times.sum()


def _tested(span: Span, chain: Chain, due: tuple[float, ...]) -> Span:
    moves, hours = span
    return moves @ np.eye(len(moves))[chain.destinations(due)], hours


def _then(first: Span, second: Span) -> Span:
    moves = first[0] @ second[0]
    return moves / moves.sum(axis=1, keepdims=True), first[1] + first[0] @ second[1]
