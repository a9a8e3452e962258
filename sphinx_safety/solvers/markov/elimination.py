"""The steady state by Grassmann-Taksar-Heyman (GTH) elimination.

It only adds, multiplies and divides positive numbers, so a probability of 1e-30 is as accurate,
relative to its size, as one of 0.5.
"""

import numpy as np

from sphinx_safety.solvers.markov.chain import Array, Mask, ModelError

_BLOCK = 64
_SMALLEST_PIVOT = 1e-200
_RESCALE_ABOVE = 1e50


def stationary(rates: Array) -> Array:
    """The long-run probability of each state, given that every state leads to state 0.

    The diagonal is ignored, so ``rates`` may also be a matrix of transition probabilities.
    """
    reduced = rates.copy()
    size = len(reduced)
    for end in range(size, 1, -_BLOCK):
        _eliminate(reduced, max(end - _BLOCK, 0), end)
    weights = np.zeros(size)
    weights[0] = 1.0
    for state in range(1, size):
        weights[state] = weight = weights[:state] @ reduced[:state, state]
        if weight > _RESCALE_ABOVE:
            weights /= weight
    probabilities: Array = weights / weights.sum()
    return probabilities


def _eliminate(reduced: Array, first: int, end: int) -> None:
    """Remove the states ``first`` to ``end``, updating the rest in one matrix product."""
    for state in range(end - 1, max(first, 1) - 1, -1):
        row, column = reduced[state, :state], reduced[:state, state]
        leaving = row.sum()
        if not leaving > _SMALLEST_PIVOT:
            raise ModelError(
                "the way back to the start is too unlikely to compute with: "
                "check the repair rates, or give mission_time"
            )
        column /= leaving
        reduced[first:state, :state] += column[first:, None] * row
        if first:
            reduced[:first, first:state] += column[:first, None] * row[first:]
    if first:
        reduced[:first, :first] += reduced[:first, first:end] @ reduced[first:end, :first]


def stay_before(rates: Array, transient: Mask, target: Mask) -> Array:
    """The mean time in each ``transient`` state, from state 0 until ``target`` is first entered.

    Every transient state must lead to the target, and to no state outside the two sets. With
    transition probabilities for ``rates``, the result counts visits.
    """
    rows = np.flatnonzero(transient)
    # One extra state stands for the target and restarts the chain after a mean time of 1.
    renewal = np.zeros((len(rows) + 1, len(rows) + 1))
    renewal[:-1, :-1] = rates[np.ix_(rows, rows)]
    renewal[:-1, -1] = (rates @ target)[rows]
    renewal[-1, 0] = 1.0
    probabilities = stationary(renewal)
    if not probabilities[-1] > _SMALLEST_PIVOT:
        raise ModelError("the mean time to a hazardous state is too long to compute with")
    stay = np.zeros(len(rates))
    stay[rows] = probabilities[:-1] / probabilities[-1]
    return stay
