"""Who holds which role."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.views.model import Block, Cell, Link, Paragraph, Table, links
from sphinx_safety.views.reports import Report, Request, or_nothing
from sphinx_safety.views.status import status_of

_COLUMNS = ("ID", "Role", "Person", "Organisation", "Reports to", "Covers", "Independence")


def role_table(case: Assessment, request: Request) -> Table:
    rows: list[list[Cell]] = [
        [
            Link(item.id),
            *map(item.options.get, ("role", "person", "organisation", "reports_to")),
            links(case.graph.targets(item.id, "covers")) or "the whole case",
            status_of(case, item),
        ]
        for item in request.select(case, "vv-role")
    ]
    return Table(_COLUMNS, rows, sortable=True)


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    yield or_nothing(role_table(case, request), "roles")
    profile = case.settings.role_profile.name
    yield Paragraph(f"Independence is judged by the {profile} profile.", small=True)


REPORT = Report(
    "role-table", "Every role with its holder, reporting line and independence.", _build
)
