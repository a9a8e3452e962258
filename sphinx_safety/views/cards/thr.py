"""A THR's budget, what is achieved against it, and the alternatives beside it."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.lineage.tracing import ACHIEVED
from sphinx_safety.case.model.items import Item, natural
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.views.cards import Field
from sphinx_safety.views.model import Block, Cell, Link, Number, Table, Text, joined, links, rate
from sphinx_safety.views.parts.brief_working import as_written, is_as_printed
from sphinx_safety.views.status import level, margin, status

KINDS = ("thr",)
ORDER = 10

_SCOPES = {
    "sum": "the sum of its contributions",
    "each": "the largest of its contributions",
    "calculated": "calculated for children that must fail together",
}


def fields(case: Assessment, item: Item) -> Iterator[Field]:
    yield from lead(case, item)
    yield from brief_fields(case, item)


def lead(case: Assessment, item: Item) -> Iterator[Field]:
    thr, written = case.thrs[item.id], item.options.get("value", "")
    parts, budget = thr.contributions, rate(thr.thr, thr.digits)
    origin = (
        None if budget and is_as_printed(written, thr.digits) else tuple(as_written(case, written))
    )
    yield "Tolerable rate", joined([budget, origin], " = ")
    achieved = rate(thr.achieved, thr.digits, parts[0].item if len(parts) == 1 else None)
    explained = len(parts) > 1 or thr.scope != "sum"
    if achieved:
        yield "Achieved", joined([achieved, _SCOPES[thr.scope] if explained else None])
    if number := margin(thr):
        yield "Margin", (number, " (THR ÷ achieved)")


def brief_fields(case: Assessment, item: Item) -> Iterator[Field]:
    yield "Counts failures in", links(_further_behind(case, item.id))
    yield "Needs", level(case.integrity.levels.get(item.id))
    yield "Allocated", _allocated_above(case, item.id)
    yield "Used by", links(case.users.get(item.id, ()))


def _allocated_above(case: Assessment, key: str) -> Text:
    """The functions that rest on this THR, and have a higher SIL than it needs."""
    integrity = case.integrity
    if integrity.rigour.get(key) == integrity.levels.get(key):
        return ()
    higher = (
        (f"{level(allocation.level)} to ", Link(function))
        for function, allocation in integrity.functions.items()
        if key in allocation.strictest and (allocation.level or 0) > integrity.levels[key]
    )
    return joined(higher, "; ")


def _further_behind(case: Assessment, key: str) -> list[str]:
    """The calculations whose failures count, where its contributions do not name them all."""
    causes = case.lineage[key, ACHIEVED].up.causes.values()
    behind = sorted({cause.item for cause in causes if cause.item in case.items}, key=natural)
    below = case.graph.below(key, "apportions")
    named = {
        part.item for thr in below if thr in case.thrs for part in case.thrs[thr].contributions
    }
    return [] if named.issuperset(behind) else behind


def blocks(case: Assessment, item: Item) -> Iterator[Block]:
    thr = case.thrs[item.id]
    if len(thr.contributions) > 1:
        rows: list[list[Cell]] = [
            [
                Link(part.item),
                case.items[part.item].title,
                rate(part.rate, thr.digits, part.item) or part.reason,
                Number(Quantity(part.rate / thr.thr), percent=True)
                if part.rate and thr.thr
                else None,
            ]
            for part in thr.contributions
        ]
        yield Table(("Item", "Title", "Rate", "Of the THR"), rows, "Contributions")
    if alternatives := case.graph.sources(item.id, "compares_with"):
        rows = []
        for key in alternatives:
            other = case.alternative(key, item.id)
            shown = rate(other.achieved, other.digits, key)
            rows.append(
                [Link(key), case.items[key].title, shown, margin(other), status(other.verdict)]
            )
        columns = ("Calculation", "Title", "Rate", "Margin", "Would be")
        yield Table(columns, rows, "Alternatives, which do not count")
