"""A decision diagram evaluated at many instants at once, one variable at a time."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sphinx_safety.solvers.boolean.diagrams.diagram import Table
from sphinx_safety.solvers.boolean.events import Values

_Rows = NDArray[np.intp]


class Layers:
    """A diagram's nodes, sorted so that those of one variable are one slice, lowest first."""

    def __init__(self, table: Table, order: list[int]) -> None:
        height = {variable: position for position, variable in enumerate(reversed(order))}
        heights = np.array([-1, -1, *(height[variable] for variable in table.variable[2:])])
        old_rows = np.argsort(heights, kind="stable")
        new_rows = np.argsort(old_rows)
        self.size = len(heights)
        self._root = int(new_rows[table.root])
        self._low: _Rows = new_rows[np.array(table.low)[old_rows]]
        self._high: _Rows = new_rows[np.array(table.high)[old_rows]]
        edges = np.searchsorted(heights[old_rows], np.arange(len(order) + 1)).tolist()
        self._slices = [
            (variable, slice(edges[position], edges[position + 1]))
            for variable, position in height.items()
            if edges[position] < edges[position + 1]
        ]

    @property
    def variables(self) -> list[int]:
        return [variable for variable, _ in self._slices]

    def _node_probabilities(self, probabilities: Mapping[int, Values], width: int) -> Values:
        below = np.empty((self.size, width))
        below[0], below[1] = 0, 1
        for variable, rows in self._slices:
            q = probabilities[variable]
            below[rows] = q * below[self._high[rows]] + (1 - q) * below[self._low[rows]]
        return below

    def probability(self, probabilities: Mapping[int, Values], width: int) -> Values:
        top: Values = self._node_probabilities(probabilities, width)[self._root]
        return top.clip(max=1)

    def gradient(
        self, probabilities: Mapping[int, Values], width: int
    ) -> tuple[Values, dict[int, Values]]:
        """The probability, and its derivative by each variable's: the Birnbaum importance."""
        below = self._node_probabilities(probabilities, width)
        # The chance of passing along each node's low edge, then along each node's high edge.
        along = np.empty((2 * self.size, width))
        derivatives = {}
        for (variable, rows), (edges, starts) in zip(
            reversed(self._slices), reversed(self._incoming), strict=True
        ):
            reached = np.add.reduceat(along[edges], starts) if len(edges) else np.ones((1, width))
            q = probabilities[variable]
            along[rows] = reached * (1 - q)
            along[self.size + rows.start : self.size + rows.stop] = reached * q
            difference = below[self._high[rows]] - below[self._low[rows]]
            derivatives[variable] = np.einsum("ij,ij->j", reached, difference)
        return np.minimum(below[self._root], 1.0), derivatives

    @cached_property
    def _incoming(self) -> list[tuple[_Rows, _Rows]]:
        """For each slice, the edges into it by target, and where each target's edges start."""
        targets = np.concatenate([self._low, self._high])
        edges = np.argsort(targets, kind="stable")
        starts = np.searchsorted(targets[edges], np.arange(self.size + 1))
        return [
            (edges[starts[rows.start] : starts[rows.stop]], starts[rows] - starts[rows.start])
            for _, rows in self._slices
        ]
