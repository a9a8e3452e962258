"""What makes a tree's result look better than it may be, though the tree is well formed."""

import re
from collections.abc import Sequence

from sphinx_safety.diagnostics import Rule, subject_of
from sphinx_safety.methods.framework import Worksheet
from sphinx_safety.methods.framework.plausibility import is_too_small, too_small
from sphinx_safety.methods.trees.analysis.times import check_times
from sphinx_safety.methods.trees.statements.event_models import listed
from sphinx_safety.solvers.boolean import events
from sphinx_safety.solvers.boolean.tree import Event, Gate, Tree

#: More events than this are zero for one reason, and share one doubt.
_MAX_APART = 3


def check_tree(sheet: Worksheet, tree: Tree, tops: Sequence[str], mission_time: float) -> None:
    """Raise the doubts that need no solution."""
    if sheet.numbers_only:
        return
    check_times(sheet, tree, tops, mission_time)
    _check_spelling(sheet, tree, tops)
    # Rates that are typed into a calculation are judged with all its other numbers.
    filed = ((n, e, getattr(e.model, "rate", 0)) for n, e in tree.events(*tops).items() if e.file)
    if tiny := [(name, rate) for name, e, rate in filed if is_too_small(rate) and not e.origin]:
        names = [name for name, _ in tiny]
        message = f"{listed(names)}: the file gives a rate of {too_small(tiny[0][1])}"
        sheet.doubt(Rule.VALUE_IMPLAUSIBLE, subject_of(names), message, sheet.line("model"))
    perfect = _perfect_barriers(tree, tops)
    for names in [perfect] if len(perfect) > _MAX_APART else [[name] for name in perfect]:
        event = tree.nodes[names[0]]
        message = (
            f"A rate or probability of zero, for {listed(names)}, takes away every failure that "
            "it is combined with. Give it a value, or write house(false) for what cannot happen."
        )
        sheet.doubt(Rule.VALUE_IMPLAUSIBLE, names[0], message, None if event.file else event.line)


def doubt_zero(sheet: Worksheet, tree: Tree, top: str, of: str) -> None:
    """For a top event whose result is zero, unless ``check_tree`` has named the cause."""
    if not _perfect_barriers(tree, [top]):
        message = (
            f"The top event{of} never occurs, so its result is zero. Check the house events, the "
            "negations and the numbers."
        )
        sheet.doubt(Rule.MODEL_IN_DOUBT, top, message, sheet.line(top))


def _check_spelling(sheet: Worksheet, tree: Tree, tops: Sequence[str]) -> None:
    """One event under two names counts as two that fail independently."""
    first: dict[tuple[str, events.EventModel], str] = {}
    for name, event in tree.events(*tops).items():
        plain = re.sub(r"(?<!\d)[-_]|[-_](?!\d)", "", name.casefold())
        other = first.setdefault((plain, event.model), name)
        if other != name:
            message = (
                f"'{other}' and '{name}' are spelt nearly alike and have the same numbers, but "
                "count as independent. If they are one event, give it one name."
            )
            sheet.doubt(Rule.MODEL_IN_DOUBT, name, message, None if event.file else event.line)
            return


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
        elif isinstance(node, Gate) and (name in combined or node.needs_several):
            combined.update(node.inputs)
    return found[::-1]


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
