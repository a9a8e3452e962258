"""Everything that hangs below an item, as an indented table."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.views.model import Cell, Link, Table, joined, rate
from sphinx_safety.views.status import level, status_of

#: These links lead sideways: to people, and to a function's level from its THR.
_NOT_FOLLOWED = ("covers", "derived_from", "assumes")
_DEEPEST_INDENT = 6


def thread_of(case: Assessment, start: Item) -> Table:
    rows: list[list[Cell]] = []
    seen = {start.id}
    stack = [(0, *step) for step in reversed(_below(case, start.id))]
    while stack:
        depth, relation, key = stack.pop()
        item, again = case.items[key], key in seen
        if again and relation == "input":
            continue
        indent = "\u2003" * min(depth, _DEEPEST_INDENT) + ("└\u00a0" if depth else "")
        kind = ITEM_TYPES[item.type].label if item.safety else item.type
        title = "see above" if again else item.title
        rows.append([(indent, Link(key)), f"{kind}, {relation}" if relation else kind, title])
        rows[-1].append(joined([_figure(case, item), status_of(case, item)], " "))
        if not again and relation != "alternative":
            seen.add(key)
            stack += [(depth + 1, *step) for step in reversed(_below(case, key))]
    return Table(("Item", "Kind", "Title", "State"), rows, style="thread")


def _below(case: Assessment, key: str) -> list[tuple[str, str]]:
    steps = [
        ("alternative" if link == "compares_with" else "", source)
        for link, sources in case.graph.incoming(key).items()
        if link not in _NOT_FOLLOWED
        for source in sources
    ]
    if outcome := case.evaluated.get(key):
        steps += [("input", used) for used in outcome.uses if used in case.items]
    return steps


def _figure(case: Assessment, item: Item) -> Cell:
    if item.kind == "thr":
        return rate(case.thrs[item.id].thr, case.thrs[item.id].digits)
    if item.kind == "calculation":
        result = case.evaluated[item.id].result
        return rate(result["pfh"]) if result and result.has_rate("pfh") else None
    return level(case.integrity.levels.get(item.id))
