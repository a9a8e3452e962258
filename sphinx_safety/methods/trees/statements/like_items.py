"""Like items that back each other up, where a common-cause group names only some of them."""

from collections.abc import Mapping, Sequence
from itertools import permutations

from sphinx_safety.solvers.boolean.tree import CycleError, Event, Gate, Tree, post_order


def left_out(tree: Tree, groups: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """For each group, the events with a member's very model that stand in for a member.

    They may be in another group, unless this one's members never stand in for each other. The
    tree is taken before its groups are expanded.
    """
    events = {name: node.model for name, node in tree.nodes.items() if isinstance(node, Event)}
    grouped = {name for members in groups.values() for name in members}
    models = {events[name] for name in grouped if name in events}
    like = [name for name, model in events.items() if model in models]
    bits = {name: 1 << position for position, name in enumerate(like)}
    gates = _redundant_inputs(tree, bits)
    found = {}
    for group, members in groups.items():
        own = sum(bits.get(name, 0) for name in set(members))
        partners = 0
        for inputs in gates:
            if any(under & own for under in inputs):
                for one, other in permutations(inputs, 2):
                    partners |= other & ~one if one & ~other & own else 0
        alike = {events.get(name) for name in members}
        outsiders = [
            name
            for name in like
            if bits[name] & partners & ~own and events[name] in alike
            if name not in grouped or not partners & own
        ]
        if outsiders:
            found[group] = outsiders
    return found


def _redundant_inputs(tree: Tree, bits: Mapping[str, int]) -> list[set[int]]:
    """For each gate that needs several inputs, the events under each of them."""
    under: dict[str, int] = {}
    gates = []
    try:
        names = post_order(tree.nodes, tree.inputs)
    except CycleError:
        return []  # Failure propagation cuts its loops later, and a fault tree refuses them.
    for name in names:
        node, under[name] = tree.nodes[name], bits.get(name, 0)
        if isinstance(node, Gate):
            for child in node.inputs:
                under[name] |= under[child]
            if node.needs_several:
                gates.append({under[child] for child in node.inputs} - {0})
    return gates
