"""What would meet an unmet THR, and the chain of calculations behind an item."""

from collections.abc import Iterator
from functools import lru_cache

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.queries.what_if import REMEDY_DIGITS, remedies
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.methods.framework import Kind
from sphinx_safety.views.model import Block, Cell, Code, Link, Number, Paragraph, Table, rate

_MAX_CONTRIBUTORS = 8


def contributors(case: Assessment, key: str) -> Table:
    thr = case.thrs[key]
    parts: list[tuple[float, str, str]] = []
    queue = [key]
    for current in queue:
        for part in case.thrs[current].contributions:
            result = case.evaluated[part.item].result
            if part.item in case.thrs:
                queue.append(part.item)
            elif result and result.shares and result.shares_of == "pfh":
                parts += [(share.value, part.item, share.label) for share in result.shares]
            else:
                parts.append((part.rate or 0, part.item, case.items[part.item].title))
    rows: list[list[Cell]] = [
        [Link(item), label, rate(value), Number(Quantity(value / (thr.thr or 1)), percent=True)]
        for value, item, label in sorted(parts, reverse=True)[:_MAX_CONTRIBUTORS]
    ]
    return Table(("Calculation", "Part", "Rate", "Of the THR"), rows, "Largest contributors")


@lru_cache(maxsize=16)
def remedy_blocks(case: Assessment, key: str) -> list[Block]:
    return list(_blocks(case, key))


def _blocks(case: Assessment, key: str) -> Iterator[Block]:
    yield contributors(case, key)
    found, left_out = remedies(case, key)
    rows: list[list[Cell]] = []
    for remedy in found:
        now, percent = remedy.input.quantity, remedy.input.kind is Kind.FRACTION
        assert now is not None
        needed: Cell = "no value would"
        if remedy.needed is not None:
            number = Number(now._replace(value=remedy.needed), REMEDY_DIGITS, percent, trim=True)
            needed = ("at most " if remedy.needed < now.value else "at least ", number)
        rows.append(
            [
                Link(remedy.calculation),
                Code(remedy.input.name),
                Number(now, REMEDY_DIGITS, percent, True),
                needed,
            ]
        )
    if rows:
        yield Table(
            ("Calculation", "Input", "Now", "Meets the THR"),
            rows,
            "What would meet it, changing one input",
        )
    notes = [f"{left_out:,} lesser inputs were not tried."] if left_out else []
    if case.thrs[key].spread:
        notes.append("These are estimates, which take the spread to keep its proportion.")
    if notes:
        yield Paragraph(" ".join(notes), small=True)
