"""The matrix exponential of a chain, accurate in its smallest entries.

A very short step is summed as a series of non-negative terms (uniformisation), and squared up to
the time wanted. Nothing is ever subtracted from a probability, and each squaring scales the rows
back to a sum of one, which keeps the rounding error from doubling with the step.
"""

import math
from typing import Any

import numpy as np

from sphinx_safety.solvers.markov.chain import Array, ModelError

#: The fastest rate times the time span: 1e6 /h for 100 years is well inside.
MAX_STIFFNESS = 1e15
# With at most half a jump a step, 17 terms leave a remainder under 1e-19.
_TERMS = 17
# Smaller entries are dropped: their products would be subnormal, and many times slower.
_NEGLIGIBLE = 1e-150
_LARGE = 300


class Series:
    """The chain over a step so short that it seldom jumps."""

    def __init__(self, rates: Array) -> None:
        leaving = rates.sum(axis=1)
        self.size = len(rates)
        self.pace = float(leaving.max()) or 1.0
        jumps = rates / self.pace
        jumps.flat[:: self.size + 1] = 1 - leaving / self.pace
        self._jumps: Any = jumps
        if self.size > _LARGE and np.count_nonzero(jumps) < jumps.size / 50:
            from scipy.sparse import csr_array

            self._jumps = csr_array(jumps)

    def halvings(self, span: float) -> int:
        """How often to halve ``span`` for the series to hold, for the farthest state too."""
        if self.pace * span > MAX_STIFFNESS:
            raise ModelError(
                f"a rate of {self.pace:.3g} /h is too fast to follow over so long a time: "
                "check the rate and the times, or merge the states that it joins"
            )
        return math.ceil(math.log2(2 * (self.pace * span + self.size)))

    def weights(self, step: float) -> tuple[list[float], list[float]]:
        """The chance of 0, 1, 2... jumps within the step, and the mean time spent after each."""
        mean = self.pace * step
        chances = [math.exp(-mean)]
        for count in range(1, _TERMS + 1):
            chances.append(chances[-1] * mean / count)
        times = [0.0] * (_TERMS + 1)
        for count in range(_TERMS - 1, -1, -1):
            times[count] = times[count + 1] + chances[count + 1] / self.pace
        return chances[:_TERMS], times[:_TERMS]

    def matrix(self, step: float) -> Array:
        """The transition probabilities over one step."""
        total = np.zeros((self.size, self.size))
        for chance in reversed(self.weights(step)[0]):
            total = self._jumps @ total
            total.flat[:: self.size + 1] += chance
        return _tidy(total)

    def advance(self, start: Array, step: float) -> tuple[Array, Array]:
        """The probabilities after one step, and the time in each state, for each row of start."""
        terms = np.empty((_TERMS, *start.shape))
        terms[0] = start
        for count in range(1, _TERMS):
            terms[count] = terms[count - 1] @ self._jumps
        end, times = np.array(self.weights(step)) @ terms.reshape(_TERMS, -1)
        return end.reshape(start.shape), times.reshape(start.shape)


def span_matrices(series: Series, span: float) -> tuple[Array, Array]:
    """From each state: the probabilities after ``span``, and the time in each state meanwhile."""
    halvings = series.halvings(span)
    moves, times = series.advance(np.eye(series.size), span / 2**halvings)
    for _ in range(halvings):
        times = times + moves @ times
        moves = moves @ moves
        moves /= moves.sum(axis=1, keepdims=True)
    return moves, times


class Ladder:
    """Moves a distribution forward by any time, and adds up the time spent in each state.

    It keeps the transition matrices of ``step`` and of ever shorter steps, so that any time is a
    few vector products. A large chain keeps only every fourth halving, to bound the memory.
    """

    def __init__(self, rates: Array, step: float, resolution: float) -> None:
        self._series = Series(rates)
        self._resolution = resolution
        halvings = self._series.halvings(step)
        stride = 4 if len(rates) > _LARGE else 1
        matrix = self._series.matrix(step / 2**halvings)
        self.rungs = [(step / 2**halvings, matrix)]
        for level in range(halvings - 1, -1, -1):
            matrix = _tidy(matrix @ matrix)
            if level % stride == 0:
                self.rungs.insert(0, (step / 2**level, matrix))
        self._departures = np.zeros((len(self.rungs), len(rates)))
        self._times = np.zeros(len(rates))

    def advance(self, probabilities: Array, span: float) -> Array:
        for rung, (step, matrix) in enumerate(self.rungs):
            while span >= max(step - self._resolution, step / 2, self._resolution):
                self._departures[rung] += probabilities
                probabilities = probabilities @ matrix
                span -= step
            if span < self._resolution:
                return probabilities
        probabilities, times = self._series.advance(probabilities, span)
        self._times += times
        return probabilities

    def times(self) -> Array:
        """The hours spent in each state over all calls of :meth:`advance`."""
        # The time is linear in the distribution that a step starts from, so all the steps of one
        # length are split into shorter ones together.
        departures = self._departures[0]
        for rung in range(1, len(self.rungs)):
            step, matrix = self.rungs[rung]
            moving, departures = departures, departures + self._departures[rung]
            for _ in range(round(self.rungs[rung - 1][0] / step) - 1):
                moving = moving @ matrix
                departures += moving
        return self._times + self._series.advance(departures, self.rungs[-1][0])[1]


def _tidy(matrix: Array) -> Array:
    matrix[matrix < _NEGLIGIBLE] = 0.0
    matrix /= matrix.sum(axis=1, keepdims=True)
    return matrix
