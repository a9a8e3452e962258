"""Decision diagrams under a node budget. This is the only module that knows relibmss.

It uses that library's extension classes directly: their Python wrappers would double the cost of
every node visited. The dependency is pinned to one minor version for that reason.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from relibmss import PyBDD, PyZDD

from sphinx_safety.solvers.boolean.diagrams.ordering import Graph
from sphinx_safety.solvers.boolean.diagrams.structure import Structure
from sphinx_safety.solvers.boolean.tree import Operator

#: The library cannot interrupt an operation. Past this size, operations are fed to it in pieces,
#: smallest first, so that one which explodes is stopped near the budget.
_GUARDED_NODES = 10_000
_GUARD_STEPS = 60
_SHARED_NODES = 500

_Node = Any


class OverBudgetError(Exception):
    pass


class Table(NamedTuple):
    """A diagram as lists, children first. Rows 0 and 1 are the terminals false and true.

    In a family of sets, a negated variable ``v`` is written ``~v``.
    """

    variable: list[int]
    low: list[int]
    high: list[int]
    root: int


class Diagram:
    """The binary decision diagram of one module, whose variables are events and inner modules."""

    def __init__(
        self, structure: Structure, graph: Graph, order: Sequence[int], beside: Diagram | None
    ) -> None:
        """A node store takes a quarter of a megabyte, so small diagrams live ``beside`` others."""
        self.order = order
        self._structure, self._graph = structure, graph
        self._budget = 0
        has_room = beside is not None and beside.stored < _SHARED_NODES
        self._manager: Any = beside._manager if beside and has_room else PyBDD()
        self._false, self._true = self._manager._value(False), self._manager._value(True)
        self._variables = {node: self._manager._defvar(str(node)) for node in reversed(order)}
        self._built = dict(self._variables)
        self._waiting = [node for node in reversed(list(graph)) if graph[node]]
        self._uses = Counter(child for inputs in graph.values() for child in inputs)
        self._top = next(reversed(list(graph)))

    def build(self, budget: int) -> bool:
        """Go on until the diagram is whole, or False once it holds more nodes than ``budget``."""
        self._budget = budget
        while self._waiting:
            node = self._waiting[-1]
            try:
                self._built[node] = self._gate(node, [self._built[i] for i in self._graph[node]])
            except OverBudgetError:
                return False
            for child in self._graph[self._waiting.pop()]:
                self._uses[child] -= 1
                if not self._uses[child]:
                    del self._built[child]  # lets the library collect its nodes
        return True

    def allow(self, budget: int) -> None:
        """Set the budget for what is derived from the finished diagram."""
        self._budget = budget

    @property
    def progress(self) -> float:
        return 1 - len(self._waiting) / len(self._graph)

    @property
    def stored(self) -> int:
        """The nodes in memory, with those that only served to build the diagram."""
        return int(self._manager._size()[1])

    @property
    def _root(self) -> _Node:
        return self._built[self._top]

    def _gate(self, node: int, inputs: list[_Node]) -> _Node:
        operator = self._structure.operator[node]
        if operator is Operator.NOT:
            return inputs[0]._not()
        # From the bottom variable up, each step mostly adds nodes above those that exist.
        inputs.sort(key=_level)
        if operator is not Operator.ATLEAST:
            result = inputs[0]
            for other in inputs[1:]:
                result = self._apply(f"_{operator}", result, other)
            return result
        minimum = self._structure.minimum[node]
        reached = [self._true] + [self._false] * minimum
        for position, other in enumerate(inputs, 1):
            fewest_useful = max(1, minimum - (len(inputs) - position))
            for count in range(min(position, minimum), fewest_useful - 1, -1):
                with_this = self._apply("_and", other, reached[count - 1])
                reached[count] = self._apply("_or", reached[count], with_this)
        return reached[minimum]

    def _apply(self, operation: str, first: _Node, second: _Node) -> _Node:
        if self.stored < _GUARDED_NODES:
            return self._checked(getattr(first, operation)(second))
        return self._in_steps(operation, first, second, {}, iter(range(_GUARD_STEPS)))

    def _in_steps(
        self,
        operation: str,
        left: _Node,
        right: _Node,
        done: dict[tuple[int, int], _Node],
        steps: Iterator[int],
    ) -> _Node:
        """Split an operation into smaller ones, with a check of the budget after each."""
        key = (left._get_id(), right._get_id())
        if key in done:
            return done[key]
        levels = _level(left), _level(right)
        if min(levels) < 0 or next(steps, None) is None:
            done[key] = self._checked(getattr(left, operation)(right))
            return done[key]
        lefts = left._get_children() if levels[0] >= levels[1] else (left, left)
        rights = right._get_children() if levels[1] >= levels[0] else (right, right)
        header = (left if levels[0] >= levels[1] else right)._get_header()
        low = self._in_steps(operation, lefts[0], rights[0], done, steps)
        high = self._in_steps(operation, lefts[1], rights[1], done, steps)
        done[key] = self._manager._create_node(header, low, high)
        return done[key]

    def _checked(self, node: _Node) -> _Node:
        if self.stored > self._budget:
            raise OverBudgetError
        return node

    def probability(self, probabilities: Mapping[int, float]) -> float:
        return float(self._root._prob({str(v): probabilities[v] for v in self.order}, [True]))

    def size(self) -> int:
        return int(self._root._size()[0])

    def table(self) -> Table:
        return _table(self._root, self._true._get_id())

    def minimal_cut_sets(self) -> Table:
        """The zero-suppressed diagram of a monotone function's minimal solutions."""
        one = self._manager._minpath(self._true)
        return _table(self._manager._minpath(self._root), one._get_id())

    def prime_implicants(self, limit: int) -> Table:
        """Coudert and Madre's recursion, which may take ``limit`` steps.

        The implicants without the top variable are those of both cofactors' conjunction; each
        cofactor's other implicants gain the variable or its negation.
        """
        sets = PyZDD()
        literals = {
            v: (sets._singleton(str(~v)), sets._singleton(str(v))) for v in reversed(self.order)
        }
        found = {self._false._get_id(): sets._empty(), self._true._get_id(): sets._base()}
        parts: dict[int, tuple[_Node, ...]] = {}  # also keeps every node's number from reuse
        pending = [self._root]
        while pending:
            node = pending[-1]
            number = node._get_id()
            if number in found:
                pending.pop()
            elif number not in parts:
                low, high = node._get_children()
                parts[number] = (self._checked(low._and(high)), low, high)
                pending += parts[number]
                if len(parts) > limit:
                    raise OverBudgetError
            else:
                result, *cofactors = (found[part._get_id()] for part in parts[number])
                both = result
                for literal, own in zip(literals[int(node._get_label())], cofactors, strict=True):
                    result = result._union(literal._product(own._setdiff(both)))
                found[number] = result
        return _table(found[self._root._get_id()], sets._base()._get_id())

    def unions(self, family: Table) -> Iterator[tuple[int, Table]]:
        """For each variable, the diagram of the union of the family's sets that hold it."""
        rows = list(zip(family.variable, family.low, family.high, strict=True))[2:]

        def node(variable: int, low: _Node, high: _Node) -> _Node:
            return self._checked(self._variables[variable]._and(high)._or(low))

        whole = [self._false, self._true]
        for variable, low, high in rows:
            whole.append(node(variable, whole[low], whole[high]))
        for wanted in set(family.variable[2:]):
            holding = [self._false, self._false]
            for variable, low, high in rows:
                rest = (whole if variable == wanted else holding)[high]
                holding.append(node(variable, holding[low], rest))
            yield wanted, _table(holding[family.root], self._true._get_id())


def _level(node: _Node) -> int:
    level = node._get_level()
    return -1 if level is None else int(level)


def _table(root: _Node, true: int) -> Table:
    rows = {true: 1}
    variable, low, high = [0, 0], [0, 1], [0, 1]
    pending: list[tuple[_Node, int, Iterable[int] | None]] = [(root, root._get_id(), None)]
    while pending:
        node, number, below = pending.pop()
        if below is not None:
            first, second = below
            rows[number] = len(variable)
            variable.append(int(node._get_label()))
            low.append(rows[first])
            high.append(rows[second])
        elif number not in rows:
            children = node._get_children()
            if children is None:
                rows[number] = 0
                continue
            first, second = children[0]._get_id(), children[1]._get_id()
            pending.append((node, number, (first, second)))
            if first not in rows:
                pending.append((children[0], first, None))
            if second not in rows:
                pending.append((children[1], second, None))
    return Table(variable, low, high, rows[root._get_id()])
