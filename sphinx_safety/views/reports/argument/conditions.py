"""Application conditions: those that this case exports, and those that it inherits."""

from collections.abc import Iterable, Iterator
from pathlib import PurePosixPath
from urllib.parse import quote

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evidence.related_cases import published_at
from sphinx_safety.case.evidence.support import closing_of
from sphinx_safety.case.model.items import Item
from sphinx_safety.views.model import Block, Cell, Link, Paragraph, Table, WebLink, links, rate
from sphinx_safety.views.reports import Report, Request
from sphinx_safety.views.status import status, status_of


def exported_conditions(case: Assessment, request: Request) -> Table:
    rows: list[list[Cell]] = [
        [
            Link(item.id),
            item.title,
            item.options.get("receiver"),
            links(key for targets in item.links.values() for key in targets if key in case.items),
            status_of(case, item),
        ]
        for item in request.select(case, "srac")
    ]
    columns = ("ID", "Condition", "Addressed to", "Arises from", "State")
    return Table(columns, rows, "Conditions of this case", sortable=True)


def _there(case: Assessment, related: Item, key: str) -> Cell:
    address = published_at(related)
    if not address:
        return f"{related.id}.{key}"
    source = PurePosixPath(case.related[related.id].items[key]["location"].partition(":")[0])
    page = source.with_suffix(".html") if source.suffix in (".rst", ".md") else "index.html"
    return WebLink(f"{address.rstrip('/')}/{quote(str(page))}#{quote(key)}", f"{related.id}.{key}")


def inherited_conditions(case: Assessment, related: Iterable[Item]) -> Table:
    rows: list[list[Cell]] = [
        [
            _there(case, item, key),
            case.related[item.id].items[key]["title"],
            status(closing_of(case.graph, case.support, f"{item.id}.{key}")),
            links(case.graph.sources(f"{item.id}.{key}", "closes")),
        ]
        for item in related
        for key in case.related[item.id].conditions
    ]
    return Table(("ID", "Condition", "State", "By"), rows, "Conditions of related cases")


def related_results(case: Assessment, item: Item) -> Table:
    """The other case's THRs, and whatever else of it this case uses."""
    users: dict[str, list[str]] = {}
    for user in case.users.get(item.id, ()):
        for reference in case.evaluated[user].references:
            if reference.parts[0] == item.id and len(reference.parts) > 1:
                users.setdefault(reference.parts[1], []).append(user)
    rows: list[list[Cell]] = []
    for key, data in case.related[item.id].items.items():
        linked = case.graph.linked_to(f"{item.id}.{key}")
        if data["type"] == "thr" or key in users or (linked and data["type"] != "srac"):
            found = data["values"].get("achieved" if data["type"] == "thr" else "pfh")
            rows.append(
                [
                    _there(case, item, key),
                    data["title"],
                    rate(found) if isinstance(found, float) else None,
                    status(data["verdict"]) if data["verdict"] else None,
                    links(dict.fromkeys([*users.get(key, ()), *linked])),
                ]
            )
    return Table(("Item", "Title", "Rate", "Verdict", "Used by"), rows, "Its results")


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    inherited = inherited_conditions(case, request.select(case, "related-case"))
    tables: list[Block] = [
        table for table in (exported_conditions(case, request), inherited) if table.rows
    ]
    yield from tables or [Paragraph("There are no application conditions to list.")]


REPORT = Report(
    "srac-table", "The application conditions of this case and of related ones.", _build
)
