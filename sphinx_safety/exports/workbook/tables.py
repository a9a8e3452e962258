"""The sheets that show the case as it was built."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.importing.columns import MARKUP, OVERFLOW, OWN_HEADERS
from sphinx_safety.case.importing.drafts import exported_options, markup_of
from sphinx_safety.case.model.declaration import ANSWERS, ItemType
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.exports.workbook.book import MAX_TEXT
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.views.cards.levels import by_architecture
from sphinx_safety.views.model import Cell, Link, Number, Table, links, without_empty_columns
from sphinx_safety.views.reports import Request
from sphinx_safety.views.reports.argument.claims import claim_table
from sphinx_safety.views.reports.argument.conditions import (
    exported_conditions,
    inherited_conditions,
)
from sphinx_safety.views.reports.argument.verification import checks_of
from sphinx_safety.views.reports.process.phases import phase_table
from sphinx_safety.views.reports.process.reviews import review_table
from sphinx_safety.views.reports.process.techniques import technique_table
from sphinx_safety.views.status import computed_cells, level, status_of


def _level(sil: int | None) -> Cell:
    return Number(Quantity(sil)) if sil else level(sil)


def allocation_table(case: Assessment) -> Table:
    integrity, graph = case.integrity, case.graph
    unallocated = {
        key: a for key, a in integrity.functions.items() if not graph.sources(key, "allocated_to")
    }
    rows: list[list[Cell]] = [
        [
            Link(key),
            case.items[key].title,
            links(graph.targets(key, "allocated_to")) or "the function itself",
            links(allocation.strictest),
            *map(_level, (allocation.level, allocation.required, allocation.by_rate)),
            by_architecture(allocation),
            status_of(case, case.items[key]),
        ]
        for key, allocation in {**integrity.allocations, **unallocated}.items()
    ]
    columns = (
        "ID",
        "Title",
        "Function",
        "THR",
        "SIL",
        "Required",
        "Reached by rate",
        "Reached by Route 1H",
        "State",
    )
    return Table(columns, rows)


def requirement_table(case: Assessment) -> Table:
    rows: list[list[Cell]] = [
        [
            Link(item.id),
            item.title,
            " ".join(item.content.split()),
            _level(case.integrity.levels.get(item.id)),
            links((*item.links.get("refines", ()), *item.links.get("mitigates", ()))),
            checks_of(case, item.id, validation=False),
            checks_of(case, item.id, validation=True),
            status_of(case, item),
        ]
        for item in case.graph.of_kind("safety-requirement")
    ]
    return Table(
        ("ID", "Title", "Text", "SIL", "Traces to", "Verification", "Validation", "State"), rows
    )


def argument_tables(case: Assessment) -> Iterator[tuple[str, Table]]:
    request = Request()
    yield "Argument", claim_table(case, request)
    rows: list[list[Cell]] = [
        [
            Link(item.id),
            ITEM_TYPES[item.type].label,
            item.title,
            "\n".join(f"{name}: {text}" for name, text in item.options.items() if name != ANSWERS),
            "\n".join(case.files[label] for label in checked.files)
            if (checked := case.evidence.get(item.id))
            else None,
            links(item.links.get("supports", ()), "\n"),
            status_of(case, item),
        ]
        for kind in ("evidence", "assumption", "tool", "related-case")
        for item in case.graph.of_kind(kind)
    ]
    yield "Evidence", Table(("ID", "Kind", "Title", "Facts", "SHA-256", "Supports", "State"), rows)
    yield "Conditions", exported_conditions(case, request)
    yield "Inherited conditions", inherited_conditions(case, case.graph.of_kind("related-case"))
    yield "Phases", phase_table(case, request)
    yield "Techniques", technique_table(case, request)
    yield "Reviews", review_table(case, request)


def declared_table(case: Assessment, kind: ItemType) -> Table:
    """The sheet of a type that names none."""
    rows: list[list[Cell]] = [
        [
            *(Link(item.id), item.title, " ".join(item.content.split())),
            *(item.options.get(option.name) for option in kind.columns),
            *(links(item.links.get(name, ())) for name in kind.links),
            *computed_cells(case, item).values(),
            status_of(case, item),
        ]
        for item in case.graph.of_kind(kind.name)
    ]
    labels = [option.label for option in kind.columns]
    labels += (LINK_TYPES[name].outgoing.capitalize() for name in kind.links)
    labels += (value.label for value in kind.computed if value.label)
    return without_empty_columns(Table(("ID", "Title", "Text", *labels, "State"), rows))


def item_table(case: Assessment) -> Table:
    """Every item as it was written, which is what ``import`` reads back."""
    items = [item for item in case.items.values() if item.safety]
    options = list(dict.fromkeys(name for item in items for name in exported_options(item)))
    # What is an option of one kind of item, such as the status, is an extra of another.
    extras = list(dict.fromkeys(n for item in items for n in item.extras if n not in options))
    pieces = [_pieces(item.content) for item in items]
    count = max(map(len, pieces), default=1)
    rows: list[list[Cell]] = [
        [
            *(item.id, item.type, item.title, *parts, *[None] * (count - len(parts))),
            markup_of(item) or None,
            *map({**item.extras, **exported_options(item)}.get, options),
            *(links(item.links.get(name, ())) for name in LINK_TYPES),
            *map(item.extras.get, extras),
        ]
        for item, parts in zip(items, pieces, strict=True)
    ]
    overflow = (f"{OVERFLOW} {number}" for number in range(2, count + 1))
    table = Table((*OWN_HEADERS.values(), *overflow, MARKUP, *options, *LINK_TYPES, *extras), rows)
    return without_empty_columns(table) if rows else table


def _pieces(text: str) -> list[str]:
    """Cut inside words, since a reader strips the spaces at the ends of a cell."""
    pieces = []
    while len(text) > MAX_TEXT:
        cut = next((i for i in range(MAX_TEXT, 1, -1) if text[i - 1 : i + 1].isalnum()), MAX_TEXT)
        pieces.append(text[:cut])
        text = text[cut:]
    return [*pieces, text]
