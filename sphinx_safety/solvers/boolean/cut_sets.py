"""Minimal cut sets: counted without being listed, and searched for the leading ones."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Container, Iterator, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from sphinx_safety.diagnostics import InputError
from sphinx_safety.solvers.boolean.diagrams.diagram import OverBudgetError, Table
from sphinx_safety.solvers.boolean.diagrams.structure import TRUE
from sphinx_safety.solvers.boolean.mission import Mission, Timeline
from sphinx_safety.solvers.boolean.solution import Solution

#: Steps of the search for prime implicants, which is far costlier than that for cut sets.
MAX_IMPLICANT_STEPS = 100_000
#: Nodes of a diagram from which cut sets are derived.
MAX_NODES = 2_000_000
_SEARCH_STEPS = 300_000
#: The search ranks by products of means. This many times more sets are then averaged exactly.
_SPARE_CANDIDATES = 10

#: A probability and a frequency. A product of two is (p·P, p·W + w·P).
_Pair = tuple[float, float]
#: A module, a row of its family, the rest of the stack, and the bound of the whole stack.
_Stack: TypeAlias = "tuple[int, int, _Stack, _Pair] | None"


class CutSet(NamedTuple):
    """Events that have occurred, events that have not, and mission averages of the set alone."""

    events: tuple[str, ...]
    negated: tuple[str, ...]
    pfd: float
    pfh: float


def _times(first: _Pair, second: _Pair) -> _Pair:
    return first[0] * second[0], first[0] * second[1] + first[1] * second[0]


class CutSets:
    """The minimal cut sets of a coherent tree, or the prime implicants of one with negation."""

    def __init__(self, solution: Solution) -> None:
        self.are_implicants = bool(solution.negated)
        self.kind = "prime implicants" if self.are_implicants else "minimal cut sets"
        try:
            if any(diagram.size() > MAX_NODES for diagram in solution.diagrams.values()):
                raise OverBudgetError
            if self.are_implicants:
                # A module under negation may be constant, and then its implicants do not multiply.
                solution = Solution(
                    solution.structure, solution.root, solution.top, solution.budget, modular=False
                )
            self.families: dict[int, Table] = {
                gate: diagram.prime_implicants(MAX_IMPLICANT_STEPS)
                if self.are_implicants
                else diagram.minimal_cut_sets()
                for gate, diagram in solution.diagrams.items()
            }
        except OverBudgetError:
            raise InputError(
                f"The {self.kind} of '{solution.top}' are too intricate to count. "
                "Its probability does not depend on them."
            ) from None
        self._root = solution.root
        self._names = solution.structure.event_names

    def count(self) -> int:
        totals = {0: 0, 1: 1}
        for gate, family in self.families.items():
            below = [0, 1]
            for variable, low, high in _rows(family):
                below.append(below[low] + totals.get(variable, 1) * below[high])
            totals[gate] = below[family.root]
        return totals[self._root]

    def most_of(self, names: Container[str]) -> tuple[str, ...]:
        """Up to two of these events that are in one set, and two if any set has as many."""
        best: dict[int, tuple[str, ...]] = {
            node: (name,) for node, name in self._names.items() if name in names
        }
        for gate, family in self.families.items():
            below: list[tuple[str, ...]] = [(), ()]
            for variable, low, high in _rows(family):
                below.append(max(below[low], best.get(variable, ()) + below[high], key=len)[:2])
            best[gate] = below[family.root]
        return best.get(self._root, ())

    def leading(self, timeline: Timeline, mission: Mission, wanted: int) -> list[CutSet]:
        """The largest by frequency, or by probability where the tree has no frequency."""
        if self._root <= TRUE:
            return []
        by_frequency = mission.pfh is not None
        rows = {name: row for row, name in enumerate(timeline.events)}
        means = sum(np.array([q @ by, w @ by]) for q, w, by in timeline.batches(mission))
        weights: dict[int, _Pair] = {}
        for node, name in self._names.items():
            if name in rows:
                q, w = np.asarray(means)[:, rows[name]].tolist()
                weights[node], weights[~node] = (q, w), (1 - q, 0.0)
        found = self._best_first(weights, by_frequency)
        candidates = list(itertools.islice(found, wanted * _SPARE_CANDIDATES))
        totals = np.zeros((len(candidates), 2))
        for qs, ws, by in timeline.batches(mission):
            for total, literals in zip(totals, candidates, strict=True):
                product, frequency = np.ones_like(by), np.zeros_like(by)
                for literal in literals:
                    row = rows[self._names[max(literal, ~literal)]]
                    q, w = (qs[row], ws[row]) if literal > 0 else (1 - qs[row], 0.0)
                    product, frequency = product * q, frequency * q + product * w
                total += (product @ by, frequency @ by)
        sets = [
            CutSet(
                tuple(sorted(self._names[literal] for literal in literals if literal > 0)),
                tuple(sorted(self._names[~literal] for literal in literals if literal < 0)),
                *total,
            )
            for literals, total in zip(candidates, totals.tolist(), strict=True)
        ]
        sets.sort(key=lambda s: (-_rounded(s.pfh if by_frequency else s.pfd), s.events, s.negated))
        return sets[:wanted]

    def _bounds(self, weights: Mapping[int, _Pair]) -> dict[int, list[_Pair]]:
        """For each row, the largest probability and frequency of any set under it."""
        best, bounds = dict(weights), {}
        for gate, family in self.families.items():
            below = [(0.0, 0.0), (1.0, 0.0)]
            for variable, low, high in _rows(family):
                taken, left = _times(best[variable], below[high]), below[low]
                below.append((max(taken[0], left[0]), max(taken[1], left[1])))
            best[gate], bounds[gate] = below[family.root], below
        return bounds

    def _best_first(
        self, weights: Mapping[int, _Pair], by_frequency: bool
    ) -> Iterator[tuple[int, ...]]:
        bounds = self._bounds(weights)
        heap: list[tuple[float, int, _Pair, tuple[int, ...], _Stack]] = []
        newest_first = itertools.count(0, -1)

        def stacked(gate: int, row: int, rest: _Stack) -> _Stack:
            if row == TRUE:
                return rest
            return gate, row, rest, _times(bounds[gate][row], rest[3] if rest else (1.0, 0.0))

        def offer(value: _Pair, chosen: tuple[int, ...], stack: _Stack) -> None:
            bound = (_times(value, stack[3]) if stack else value)[by_frequency]
            heapq.heappush(heap, (-_rounded(bound), next(newest_first), value, chosen, stack))

        if root_row := self.families[self._root].root:
            offer((1.0, 0.0), (), stacked(self._root, root_row, None))
        for _ in range(_SEARCH_STEPS):
            if not heap:
                return
            _, _, value, chosen, stack = heapq.heappop(heap)
            if stack is None:
                yield chosen
                continue
            gate, row, rest, _ = stack
            family = self.families[gate]
            if family.low[row]:
                offer(value, chosen, stacked(gate, family.low[row], rest))
            variable, rest = family.variable[row], stacked(gate, family.high[row], rest)
            if variable in weights:
                offer(_times(value, weights[variable]), (*chosen, variable), rest)
            else:
                offer(value, chosen, stacked(variable, self.families[variable].root, rest))


def _rows(family: Table) -> Iterator[tuple[int, int, int]]:
    return zip(family.variable[2:], family.low[2:], family.high[2:], strict=True)


def _rounded(value: float) -> float:
    """Equal products in different orders must tie, or the search widens instead of deepening."""
    return float(f"{value:.9e}")
