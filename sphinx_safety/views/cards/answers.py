"""The doubts that an item answers, each with its answer."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.views.cards import Field, nothing
from sphinx_safety.views.model import Block, Cell, Link, Paragraph, Strong, Table, spans
from sphinx_safety.views.status import status
from sphinx_safety.views.wording import for_assessor

ORDER = 70
brief_fields = nothing


def fields(case: Assessment, item: Item) -> Iterator[Field]:
    for entry in case.answered_by_item.get(item.id, ()):
        doubt = for_assessor(entry.doubt).removeprefix(f"{item.id}: ")
        yield "Doubt", (status("answered"), f" {doubt}")
        yield "Answer", entry.answer


def brief_blocks(case: Assessment, item: Item) -> Iterator[Block]:
    for label, cell in fields(case, item):
        yield Paragraph((Strong(f"{label}: "), *spans(cell)), small=True)
    yield from blocks(case, item)


def blocks(case: Assessment, item: Item) -> Iterator[Block]:
    other = case.related.get(item.id)
    if other and not other.fault and other.data["answered_doubts"]:
        rows: list[list[Cell]] = [
            [
                Link(key) if (key := f"{item.id}.{entry['item']}") in case.items else key,
                for_assessor(entry["message"]).removeprefix(f"{entry['item']}: "),
                entry["answer"],
            ]
            for entry in other.data["answered_doubts"]
        ]
        yield Table(("Item", "Doubt", "Answer"), rows, "Doubts answered in that case")
