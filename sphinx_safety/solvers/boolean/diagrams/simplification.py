"""Rewrites that keep a function and shrink its decision diagrams, and its modules."""

from __future__ import annotations

from collections import Counter, defaultdict

from sphinx_safety.solvers.boolean.diagrams.structure import DUAL, Structure
from sphinx_safety.solvers.boolean.tree import Operator

#: Factoring is quadratic in a gate's inputs and nests, so it leaves extreme gates as they are.
_FACTORED_INPUTS = 400
_FACTORED_DEPTH = 20
#: Wider groups of independent inputs are nested, which keeps every diagram shallow.
_GROUP_SIZE = 64


def simplify(structure: Structure, root: int) -> int:
    return _group(structure, _merge(structure, _merge(structure, root)))


def _merge(structure: Structure, root: int) -> int:
    """Merge each gate into its only parent where both are alike, and factor out shared inputs."""
    nodes = structure.under(root)
    parents = Counter(child for node in nodes for child in structure.inputs[node])
    new: dict[int, int] = {}
    for node in nodes:
        operator, inputs = structure.operator[node], structure.inputs[node]
        if operator is None:
            new[node] = node
        elif operator in DUAL:
            merged: list[int] = []
            for child in inputs:
                inner = structure.inputs[new[child]]
                alike = structure.operator[new[child]] is operator
                if alike and parents[child] == 1 and len(inner) < _FACTORED_INPUTS:
                    merged += inner
                else:
                    merged.append(new[child])
            new[node] = _factor(structure, operator, merged, 0)
        else:
            new[node] = structure.gate(operator, (new[i] for i in inputs), structure.minimum[node])
    return new[root]


def _factor(structure: Structure, operator: Operator, inputs: list[int], depth: int) -> int:
    """``a or (a and b)`` is ``a``, and ``(a and b) or (a and c)`` is ``a and (b or c)``."""
    dual, present = DUAL[operator], dict.fromkeys(inputs)

    def parts(node: int) -> tuple[int, ...]:
        return structure.inputs[node] if structure.operator[node] is dual else ()

    inputs = [node for node in present if present.keys().isdisjoint(parts(node))]
    while len(inputs) <= _FACTORED_INPUTS and depth < _FACTORED_DEPTH:
        counts = Counter(part for node in inputs for part in parts(node))
        shared = max(counts, key=counts.__getitem__, default=None)
        if shared is None or counts[shared] < 2:
            break
        sharing = {node: parts(node) for node in inputs if shared in parts(node)}
        first = next(iter(sharing))
        common = set(sharing[first]).intersection(*sharing.values())
        rests = [
            structure.gate(dual, (part for part in own if part not in common))
            for own in sharing.values()
        ]
        rest = _factor(structure, operator, rests, depth + 1)
        factored = structure.gate(dual, [*(p for p in sharing[first] if p in common), rest])
        inputs = [factored if n == first else n for n in inputs if n == first or n not in sharing]
    return structure.gate(operator, inputs)


def _group(structure: Structure, root: int) -> int:
    """Give inputs that always appear together a gate of their own, which may be a module."""
    nodes = structure.under(root)
    independent = set(modules(structure, root))
    parents = defaultdict(list)
    for node in nodes:
        for child in structure.inputs[node]:
            parents[child].append(node)
    together = defaultdict(list)
    for child, users in parents.items():
        operator = structure.operator[users[0]]
        alike = operator in DUAL and all(structure.operator[user] is operator for user in users)
        if alike and (len(users) > 1 or child in independent or not structure.inputs[child]):
            together[tuple(users)].append(child)
    group_of = {child: group for group in together.values() for child in group}
    new: dict[int, int] = {}
    for node in nodes:
        operator = structure.operator[node]
        if operator is None:
            new[node] = node
            continue
        inputs = []
        for child in structure.inputs[node]:
            group = group_of.get(child, [child])
            if child == group[0]:
                inputs.append(_nest(structure, operator, [new[member] for member in group]))
        new[node] = structure.gate(operator, inputs, structure.minimum[node])
    return new[root]


def _nest(structure: Structure, operator: Operator, inputs: list[int]) -> int:
    while len(inputs) > 1:
        starts = range(0, len(inputs), _GROUP_SIZE)
        inputs = [structure.gate(operator, inputs[i : i + _GROUP_SIZE]) for i in starts]
    return inputs[0]


def modules(structure: Structure, root: int) -> list[int]:
    """The gates whose events appear nowhere else, inner ones first.

    Dutuit and Rauzy's test: in one depth-first walk, everything under a module is visited only
    between entering and leaving it.
    """
    entered: dict[int, int] = {}
    last_met: dict[int, int] = {}
    left: dict[int, int] = {}
    pending, clock = [root], 0
    while pending:
        node = pending.pop()
        clock += 1
        if node < 0:
            left[~node] = last_met[~node] = clock
            continue
        last_met[node] = clock
        if node not in entered:
            entered[node] = clock
            pending += (~node, *structure.inputs[node])
    earliest: dict[int, int] = {}
    latest: dict[int, int] = {}
    found = []
    for node, leaving in left.items():
        inputs = structure.inputs[node]
        first = min((earliest[child] for child in inputs), default=clock)
        last = max((latest[child] for child in inputs), default=0)
        if inputs and first > entered[node] and last < leaving:
            found.append(node)
        earliest[node], latest[node] = min(first, entered[node]), max(last, last_met[node])
    return found
