"""Cutting loops: a deviation cannot be its own cause, but may go round a loop from a real one."""

from dataclasses import replace

from sphinx_safety.diagnostics import InputError
from sphinx_safety.solvers.boolean.tree import CycleError, Gate, Operator, Tree, post_order

#: Gates times rounds of unrolling.
MAX_UNROLLED = 200_000


def cut_loops(tree: Tree) -> list[list[str]]:
    """Unroll the tree to its least fixed point, and return each loop that was cut.

    With the back edges of k gates cut, k + 1 rounds reach the fixed point of a monotone system.
    """
    cut: dict[str, set[str]] = {}
    loops: list[list[str]] = []
    while True:
        try:
            order = post_order(
                tree.nodes, lambda n: [i for i in tree.inputs(n) if i not in cut.get(n, ())]
            )
            break
        except CycleError as cycle:
            circle = list(map(str, cycle.circle))
            cut.setdefault(circle[-2], set()).add(circle[-1])
            loops.append([name for name in reversed(circle) if "#" not in name])
            if len(loops) * len(tree.nodes) > MAX_UNROLLED:
                raise InputError("The model has too many loops to unroll. Split it.") from None
    heads = set().union(*cut.values())
    inside = _between(tree, order, cut, heads)
    for name in inside:
        if isinstance(gate := tree.nodes[name], Gate) and gate.operator in (
            Operator.NOT,
            Operator.XOR,
        ):
            raise gate.error(
                f"A loop runs through a not or an xor in '{name.partition('#')[0]}'. Remove it."
            )
    gates = {name: gate for name in inside if isinstance(gate := tree.nodes[name], Gate)}
    before = {head: tree.add_anonymous(head, Gate(Operator.OR, ())) for head in sorted(heads)}
    for round_number in range(len(heads), -1, -1):
        now = {name: f"{name}#round{round_number}" if round_number else name for name in gates}
        for name, gate in gates.items():
            inputs = (before[i] if i in cut.get(name, ()) else now.get(i, i) for i in gate.inputs)
            tree.nodes[now[name]] = replace(gate, inputs=tuple(inputs))
        before = now
    return loops


def _between(tree: Tree, order: list[str], cut: dict[str, set[str]], heads: set[str]) -> list[str]:
    """The gates that depend on a cut edge and on which the head of one depends."""
    tainted: set[str] = set()
    for name in order:
        if name in cut or not tainted.isdisjoint(tree.inputs(name)):
            tainted.add(name)
    needed = set(heads)
    for name in reversed(order):
        if name in needed:
            needed.update(tree.inputs(name))
    return [
        name
        for name in order
        if name in heads or (name in tainted and name in needed) or name in cut
    ]
