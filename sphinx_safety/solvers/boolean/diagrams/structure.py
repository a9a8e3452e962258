"""A Boolean function as a graph of numbered gates, in which equal gates are one."""

from collections.abc import Container, Iterable, Mapping, Sequence
from functools import reduce
from operator import and_, or_, xor

from sphinx_safety.solvers.boolean.tree import Event, Gate, House, Operator, Tree, post_order

FALSE, TRUE = 0, 1
DUAL = {Operator.AND: Operator.OR, Operator.OR: Operator.AND}


class Structure:
    """Constants are folded away, and a negation stands only directly above an event.

    With negations pushed down, no small probability is ever taken as 1 minus a large one.
    """

    def __init__(self) -> None:
        self.operator: list[Operator | None] = [None, None]
        self.inputs: list[tuple[int, ...]] = [(), ()]
        self.minimum: list[int] = [0, 0]
        self.event_names: dict[int, str] = {}
        self._known: dict[object, int] = {}
        self._negations = {FALSE: TRUE, TRUE: FALSE}

    def event(self, name: str) -> int:
        node = self._intern(name, None, (), 0)
        self.event_names[node] = name
        return node

    def gate(self, operator: Operator, inputs: Iterable[int], minimum: int = 0) -> int:
        if operator in DUAL:
            neutral = TRUE if operator is Operator.AND else FALSE
            kept = dict.fromkeys(inputs)
            kept.pop(neutral, None)
            if 1 - neutral in kept:
                return 1 - neutral
            if len(kept) < 2:
                return next(iter(kept), neutral)
            return self._intern((operator, frozenset(kept)), operator, tuple(kept), 0)
        given = list(inputs)
        if operator is Operator.NOT:
            return self.negation(given[0])
        variable = tuple(node for node in given if node > TRUE)
        if operator is Operator.ATLEAST:
            return self._vote(variable, minimum - given.count(TRUE))
        if len(variable) > 1:
            parity = self._intern((operator, *sorted(variable)), operator, variable, 0)
        else:
            parity = variable[0] if variable else FALSE
        return self.negation(parity) if given.count(TRUE) % 2 else parity

    def _vote(self, inputs: tuple[int, ...], minimum: int) -> int:
        if not 0 < minimum <= len(inputs):
            return TRUE if minimum <= 0 else FALSE
        if minimum in (1, len(inputs)):
            return self.gate(Operator.OR if minimum == 1 else Operator.AND, inputs)
        return self._intern((minimum, *sorted(inputs)), Operator.ATLEAST, inputs, minimum)

    def _intern(
        self, key: object, operator: Operator | None, inputs: tuple[int, ...], minimum: int
    ) -> int:
        node = self._known.setdefault(key, len(self.inputs))
        if node == len(self.inputs):
            self.operator.append(operator)
            self.inputs.append(inputs)
            self.minimum.append(minimum)
        return node

    def negation(self, root: int) -> int:
        known = self._negations
        for node in post_order([root], lambda n: () if n in known else self.inputs[n]):
            if node in known:
                continue
            operator, inputs = self.operator[node], self.inputs[node]
            negated = [known[child] for child in inputs]
            if operator is None:
                result = self._intern((Operator.NOT, node), Operator.NOT, (node,), 0)
            elif operator is Operator.XOR:
                result = self.gate(operator, (negated[0], *inputs[1:]))
            elif operator is Operator.ATLEAST:
                result = self.gate(operator, negated, len(inputs) - self.minimum[node] + 1)
            else:
                result = self.gate(DUAL[operator], negated)
            known[node] = result
            known.setdefault(result, node)
        return known[root]

    def add_tree(self, tree: Tree, names: Sequence[str]) -> int:
        """Add the named nodes, which come inputs first, and return the last one's number."""
        numbers: dict[str, int] = {}
        for name in names:
            match tree.nodes[name]:
                case Gate(operator, inputs, minimum):
                    numbers[name] = self.gate(operator, (numbers[i] for i in inputs), minimum)
                case House(state):
                    numbers[name] = TRUE if state else FALSE
                case Event():
                    numbers[name] = self.event(name)
        return numbers[names[-1]]

    def under(self, root: int, leaves: Container[int] = ()) -> list[int]:
        """The nodes under ``root``, inputs first, without looking inside ``leaves``."""
        return post_order([root], lambda n: () if n != root and n in leaves else self.inputs[n])

    def negated_events(self, root: int) -> list[str]:
        """The events whose occurrence may end the top event: those under NOT or XOR."""
        gates = [n for n in self.under(root) if self.operator[n] in (Operator.NOT, Operator.XOR)]
        below = post_order(gates, self.inputs.__getitem__)
        return [self.event_names[node] for node in below if node in self.event_names]

    def truth(self, root: int, states: Mapping[str, int], cases: int) -> int:
        """The top event in many cases at once: bit i of each number belongs to case i."""
        everywhere = (1 << cases) - 1
        value = {FALSE: 0, TRUE: everywhere}
        for node in self.under(root):
            operator, inputs = self.operator[node], [value[n] for n in self.inputs[node]]
            if node in self.event_names:
                value[node] = states.get(self.event_names[node], 0)
            elif operator is Operator.NOT:
                value[node] = everywhere ^ inputs[0]
            elif operator is Operator.ATLEAST:
                reached = [everywhere] + [0] * self.minimum[node]
                for bits in inputs:
                    for count in range(self.minimum[node], 0, -1):
                        reached[count] |= reached[count - 1] & bits
                value[node] = reached[-1]
            elif operator is not None:
                value[node] = reduce({"and": and_, "or": or_, "xor": xor}[operator], inputs)
        return value[root]
