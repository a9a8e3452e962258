"""What a top event rests on, for the guards that follow its value into other calculations."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations

from sphinx_safety.methods.framework.results import Part
from sphinx_safety.solvers.boolean.events import Initiator
from sphinx_safety.solvers.boolean.mission import Timeline
from sphinx_safety.solvers.boolean.tree import Gate, Operator, Tree, shown

#: The events that make a node likelier, and those that make it less likely.
_Under = tuple[frozenset[str], frozenset[str]]


@dataclass(frozen=True)
class TreeReliance:
    tree: Tree
    top: str
    parts: tuple[Part, ...]

    def together(self, parts: Collection[Part]) -> tuple[Part, Part] | None:
        chosen = {part.event: part for part in parts if part.order > 1}
        for gate, inputs in _walk(self.tree, self.top, chosen) if len(chosen) > 1 else ():
            if gate.operator is not Operator.AND and gate.minimum < 2:
                continue
            for one, other in combinations((rising for rising, _ in inputs if rising), 2):
                # An event under both inputs is known to be common, and is solved as such.
                if one - other and other - one:
                    return chosen[min(one - other)], chosen[min(other - one)]
        return None


def _walk(tree: Tree, top: str, events: Collection[str]) -> Iterator[tuple[Gate, list[_Under]]]:
    """Each gate from the bottom up, with those of the events that lie under each of its inputs."""
    under: dict[str, _Under] = {}
    for name in tree.under(top):
        node = tree.nodes[name]
        if not isinstance(node, Gate):
            under[name] = (frozenset([name] if name in events else ()), frozenset())
            continue
        inputs = [under[child] for child in node.inputs]
        yield node, inputs
        under[name] = _joined(node, inputs)


def _joined(gate: Gate, inputs: list[_Under]) -> _Under:
    rising = frozenset[str]().union(*(events for events, _ in inputs))
    falling = frozenset[str]().union(*(events for _, events in inputs))
    if gate.operator is Operator.XOR:
        return rising | falling, rising | falling
    return (falling, rising) if gate.operator is Operator.NOT else (rising, falling)


def reliance_of(
    tree: Tree,
    top: str,
    timeline: Timeline,
    single_faults: Mapping[str, tuple[str, ...]],
    enough_alone: Collection[str] = (),
) -> TreeReliance:
    """``enough_alone`` are further events that need no other fault, though they are excused."""
    solution = timeline.solution
    left_out = set(solution.negated)
    if left_out:
        *_, (gate, inputs) = _walk(tree, top, left_out)
        left_out -= _joined(gate, inputs)[0]
    alone = {*solution.single_events(), *single_faults, *enough_alone}
    groups = {
        node.inputs[0]: f"{node.origin or ''}.{node.group}"
        for node in tree.nodes.values()
        if isinstance(node, Gate) and node.group
    }
    parts = []
    for name, event in timeline.events.items():
        if name not in left_out:
            order = 1 if name in alone and event.model.is_one_fault else 2
            own = shown(name).removeprefix(f"{event.origin}." if event.origin else "")
            group, fault = groups.get(name, ""), single_faults.get(name)
            recurs = isinstance(event.model, Initiator)
            parts.append(Part(name, own, order, event.origin, event.file, group, fault, recurs))
    return TreeReliance(tree, top, tuple(parts))
