"""A top event solved exactly: one decision diagram for each of its modules."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from functools import cached_property

import numpy as np

from sphinx_safety.diagnostics import InputError
from sphinx_safety.solvers.boolean.diagrams.diagram import Diagram
from sphinx_safety.solvers.boolean.diagrams.layers import Layers
from sphinx_safety.solvers.boolean.diagrams.ordering import variable_orders
from sphinx_safety.solvers.boolean.diagrams.simplification import modules, simplify
from sphinx_safety.solvers.boolean.diagrams.structure import TRUE, Structure
from sphinx_safety.solvers.boolean.events import Values
from sphinx_safety.solvers.boolean.tree import Gate, House, Node, Tree, shown

#: Nodes that the diagram of one module may hold at a time.
NODE_BUDGET = 8_000_000
#: Variables of one module. The library recurses once for each, on a stack of fixed size.
MAX_VARIABLES = 5_000
_ANY_ORDER_WILL_DO = 12
_TRIAL_SHARE = 8
_NEARLY_DONE = 0.9
#: Numbers held at once while many instants are evaluated.
_BATCH = 4_000_000
_REMEMBERED = 32
_REMEMBERED_NODES = 20_000
_remembered: dict[object, Solution] = {}


class Solution:
    """A Boolean function alone: it knows its events by name, and nothing of their numbers.

    Arrays have one row for each of ``events`` and one column for each instant.
    """

    def __init__(
        self, structure: Structure, root: int, top: str, budget: int, *, modular: bool = True
    ) -> None:
        self.structure, self.root, self.top, self.budget = structure, root, top, budget
        names = structure.event_names
        #: The events that are left once house events and absorbed branches are gone.
        self.event_nodes = [node for node in structure.under(self.root) if node in names]
        self.events = [names[node] for node in self.event_nodes]
        gates = modules(structure, self.root) if modular else []
        if self.root > TRUE and self.root not in gates:
            gates.append(self.root)
        inner = set(gates)
        #: Inner modules first.
        self.diagrams: dict[int, Diagram] = {}
        self._last_small: Diagram | None = None
        for gate in gates:
            self.diagrams[gate] = self._diagram(gate, inner)

    def _diagram(self, gate: int, inner: set[int]) -> Diagram:
        structure = self.structure
        graph = {
            node: () if node in inner and node != gate else structure.inputs[node]
            for node in structure.under(gate, inner)
        }
        count = sum(not inputs for inputs in graph.values())
        tangle = f"{count:,} of its events depend on each other through shared gates"
        if count > MAX_VARIABLES:
            raise InputError(
                f"'{self.top}' is too large: {tangle}, and the limit is {MAX_VARIABLES:,}. "
                "Combine events that are always in series, or split the tree."
            )
        if count <= _ANY_ORDER_WILL_DO or len(graph) == count + 1:
            order = next(variable_orders(graph))
            self._last_small = Diagram(structure, graph, order, self._last_small)
            diagram = self._last_small if self._last_small.build(self.budget) else None
        else:
            candidates = (Diagram(structure, graph, o, None) for o in variable_orders(graph))
            diagram = _race(candidates, self.budget)
        if diagram is None:
            raise InputError(
                f"'{self.top}' is past the budget of {self.budget:,} decision-diagram nodes: "
                f"{tangle}. Nothing is approximated. Split the tree, or raise the node budget."
            )
        diagram.allow(self.budget)
        return diagram

    @cached_property
    def negated(self) -> list[str]:
        """The events under NOT or XOR. A tree without any is coherent."""
        return self.structure.negated_events(self.root)

    @cached_property
    def relevant(self) -> set[str]:
        """The events that the top event depends on: those in some minimal cut set."""
        found = {self.root}
        for gate in reversed(self.layers):
            if gate in found:
                found.update(self.layers[gate].variables)
        return {self.structure.event_names[node] for node in self.event_nodes if node in found}

    def occurs_with(self, cases: Iterable[Iterable[str]]) -> list[bool]:
        """For each set of events, whether the top event holds when just those have occurred."""
        states: dict[str, int] = {}
        count = 0
        for count, case in enumerate(cases, 1):
            for name in case:
                states[name] = states.get(name, 0) | 1 << (count - 1)
        bits = self.structure.truth(self.root, states, count)
        return [bool(bits >> case & 1) for case in range(count)]

    def single_events(self) -> list[str]:
        """The events that bring the top event about on their own."""
        without_any, *alone = self.occurs_with([[], *([name] for name in self.events)])
        if without_any:
            return []
        return [name for name, enough in zip(self.events, alone, strict=True) if enough]

    def probability(self, probabilities: Mapping[str, float]) -> float:
        """At one instant, without copying the diagrams out of the library."""
        known = {0: 0.0, 1: 1.0}
        known.update(zip(self.event_nodes, (probabilities[e] for e in self.events), strict=True))
        for gate, diagram in self.diagrams.items():
            known[gate] = min(diagram.probability(known), 1.0)
        return known[self.root]

    @cached_property
    def layers(self) -> dict[int, Layers]:
        return {gate: Layers(d.table(), list(d.order)) for gate, d in self.diagrams.items()}

    @property
    def size(self) -> int:
        return sum(layers.size for layers in self.layers.values()) + len(self.events) + 1

    @property
    def batch(self) -> int:
        """How many instants to evaluate in one call."""
        return max(1, _BATCH // self.size)

    def variables(self, unavailability: Values) -> dict[int, Values]:
        """The probability of every event and module, by its number in the structure."""
        known = self._leaves(unavailability)
        for gate, layers in self.layers.items():
            known[gate] = layers.probability(known, unavailability.shape[1])
        return known

    def probabilities(self, unavailability: Values) -> Values:
        starts = range(0, unavailability.shape[1], self.batch)
        parts = (unavailability[:, start : start + self.batch] for start in starts)
        return np.concatenate([self.variables(part)[self.root] for part in parts])

    def birnbaum(self, unavailability: Values) -> tuple[Values, Values]:
        """The top event's probability, and its derivative by each event's."""
        width = unavailability.shape[1]
        known, _, overall = self.derivatives(unavailability)
        nothing = np.zeros(width)
        rows = [overall.get(node, nothing) for node in self.event_nodes]
        return known[self.root], np.array(rows).reshape(len(rows), width)

    def derivatives(
        self, unavailability: Values, absent: Container[int] = ()
    ) -> tuple[dict[int, Values], dict[int, dict[int, Values]], dict[int, Values]]:
        """Every probability, each module's derivatives by its variables, and the top event's.

        The events and modules that are ``absent`` are taken not to hold, whatever is in them.
        """
        width = unavailability.shape[1]
        known = self._leaves(unavailability)
        known |= {node: known[0] for node in self.event_nodes if node in absent}
        local: dict[int, dict[int, Values]] = {}
        for gate, layers in self.layers.items():
            if gate in absent:
                known[gate] = known[0]
            else:
                known[gate], local[gate] = layers.gradient(known, width)
        overall = {self.root: np.ones(width)}
        for gate in reversed(local):
            if (outer := overall.get(gate)) is not None:
                overall |= {variable: outer * inner for variable, inner in local[gate].items()}
        return known, local, overall

    def _leaves(self, unavailability: Values) -> dict[int, Values]:
        width = unavailability.shape[1]
        constants = {0: np.zeros(width), 1: np.ones(width)}
        return constants | dict(zip(self.event_nodes, unavailability, strict=True))


def solve(tree: Tree, top: str, budget: int = NODE_BUDGET) -> Solution:
    """Small solutions are remembered, since sweeps and samples change the numbers alone."""
    names = tree.under(top)
    key = (budget, *((name, _logic(tree.nodes[name])) for name in names))
    if (solution := _remembered.pop(key, None)) is None:
        structure = Structure()
        root = simplify(structure, structure.add_tree(tree, names))
        solution = Solution(structure, root, shown(top), budget)
    if all(diagram.stored < _REMEMBERED_NODES for diagram in solution.diagrams.values()):
        _remembered[key] = solution
        if len(_remembered) > _REMEMBERED:
            del _remembered[next(iter(_remembered))]
    return solution


def _logic(node: Node) -> object:
    if isinstance(node, Gate):
        return node.operator, node.inputs, node.minimum
    return node.state if isinstance(node, House) else None


def _race(candidates: Iterable[Diagram], budget: int) -> Diagram | None:
    """Try each order on a part of the budget; the one that gets furthest may then use it all."""
    best, extended = None, False
    for diagram in candidates:
        if diagram.build(budget // _TRIAL_SHARE):
            return diagram
        if diagram.progress >= _NEARLY_DONE and not extended:
            extended = True
            if diagram.build(budget):
                return diagram
        elif best is None or diagram.progress > best.progress:
            best = diagram
    return best if best is not None and best.build(budget) else None
