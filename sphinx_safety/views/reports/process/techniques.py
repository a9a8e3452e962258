"""The checklist of techniques."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.queries.life_cycle import recommendation_of
from sphinx_safety.views.model import Cell, Link, Table
from sphinx_safety.views.reports import Report, Request, or_nothing
from sphinx_safety.views.status import level, status

_WORDS = {
    "M": "mandatory",
    "HR": "highly recommended",
    "R": "recommended",
    "-": "no recommendation",
    "NR": "not recommended",
}


def technique_table(case: Assessment, request: Request) -> Table:
    rows: list[list[Cell]] = []
    for item in request.select(case, "technique"):
        found, findings = recommendation_of(case, item), case.findings_by_item.get(item.id)
        rows.append(
            [
                (Link(item.id), "\n", item.title),
                f"{_WORDS[found[1]]} at {level(found[0])}" if found else None,
                item.options.get("used"),
                item.options.get("rationale"),
                status(findings[0].severity if findings else "holds"),
            ]
        )
    return Table(("Technique", "Recommendation", "Used", "Rationale", "Check"), rows, sortable=True)


REPORT = Report(
    "technique-table",
    "Each technique with its recommendation at the case's SIL, its use and its rationale.",
    lambda case, request: [or_nothing(technique_table(case, request), "techniques")],
)
