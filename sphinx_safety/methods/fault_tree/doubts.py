"""What makes a tree's result look better than it may be, though the tree is well formed."""

from __future__ import annotations

from collections.abc import Sequence

from sphinx_safety.diagnostics import Rule
from sphinx_safety.methods.boolean import events
from sphinx_safety.methods.boolean.tree import Event, Gate, Operator, Tree
from sphinx_safety.methods.fault_tree.event_models import listed
from sphinx_safety.methods.fault_tree.times import check_times
from sphinx_safety.methods.framework import Worksheet

#: More events than this are zero for one reason, and share one doubt.
_MAX_APART = 3


def check_tree(sheet: Worksheet, tree: Tree, tops: Sequence[str], mission_time: float) -> None:
    """Raise the doubts that need no solution."""
    if sheet.numbers_only:
        return
    check_times(sheet, tree, tops, mission_time)
    perfect = _perfect_barriers(tree, tops)
    for names in [perfect] if len(perfect) > _MAX_APART else [[name] for name in perfect]:
        event = tree.nodes[names[0]]
        message = (
            f"A rate or probability of zero, for {listed(names)}, takes away every failure that "
            "it is combined with. Give it a value, or write house(false) for what cannot happen."
        )
        sheet.doubt(Rule.VALUE_IMPLAUSIBLE, names[0], message, None if event.file else event.line)


def _perfect_barriers(tree: Tree, tops: Sequence[str]) -> list[str]:
    """Events that never happen, under a gate that needs several inputs."""
    combined: set[str] = set()
    found = []
    for name in reversed(tree.under(*tops)):
        node = tree.nodes[name]
        if isinstance(node, Event):
            if _never_happens(node.model) and (name in combined or not node.model.is_one_fault):
                found.append(name)
        elif isinstance(node, Gate) and node.group:
            # A group may leave some of a member's causes empty, but not all.
            causes = (tree.nodes[cause] for cause in node.inputs)
            if name in combined and all(
                isinstance(cause, Event) and _never_happens(cause.model) for cause in causes
            ):
                found.append(name)
        elif isinstance(node, Gate) and (name in combined or _needs_several(node)):
            combined.update(node.inputs)
    return found[::-1]


def _needs_several(gate: Gate) -> bool:
    return len(gate.inputs) > 1 and (gate.operator is Operator.AND or gate.minimum > 1)


def _never_happens(model: events.EventModel) -> bool:
    match model:
        case events.Fixed(probability):
            return not probability
        case events.Repairable(rate, _, initial):
            return not (rate or initial)
        case events.MOfN(item=inner):
            return _never_happens(inner)
        case events.Scaled(factor, inner):
            return not factor or _never_happens(inner)
    return getattr(model, "rate", None) == 0
