"""The findings, the doubts that have an answer, and the rules whose severity the project has changed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import Finding, Severity
from sphinx_safety.relations import grouped
from sphinx_safety.views.model import (
    Block,
    Cell,
    Code,
    FileLink,
    Heading,
    Link,
    ListLink,
    Paragraph,
    Table,
    counted,
    joined,
)
from sphinx_safety.views.reports import Report, Request
from sphinx_safety.views.reports.overview.open_points import in_full, kinds_of
from sphinx_safety.views.status import status
from sphinx_safety.views.verdict import ANSWERED, CHANGED, FINDINGS
from sphinx_safety.views.wording import for_assessor

CHANGED_TITLE = "Rules whose severity this project has changed"
_MOST_RULES = 3
_SEVERITIES = {
    Severity.ERROR: ("Errors", "Each of these open points makes the case fail its checks."),
    Severity.WARNING: ("Warnings", "These points are open, but do not make the case fail."),
}


class Part(NamedTuple):
    """Lists that belong together. ``name`` is that of its heading."""

    title: str
    name: str
    blocks: Sequence[Block]


def findings_table(case: Assessment, request: Request) -> Table:
    """A row for each finding, for a spreadsheet."""
    rows: list[list[Cell]] = [
        [
            status(kind.severity),
            kind.heading,
            _place(case, finding),
            for_assessor(finding),
            finding.rule.label,
        ]
        for kind in kinds_of(case, request)
        for finding in kind.findings
    ]
    return Table(("Severity", "Open point", "Where", "Finding", "Rule"), rows, sortable=True)


def answers_table(case: Assessment, request: Request) -> Table:
    rows: list[list[Cell]] = [
        [
            _place(case, entry.doubt),
            for_assessor(entry.doubt).removeprefix(f"{entry.doubt.item}: "),
            entry.answer,
        ]
        for entry in case.answered
        if request.keeps(entry.doubt.item)
    ]
    return Table(("Where", "Doubt", "Answer"), rows, sortable=True)


def _place(case: Assessment, finding: Finding) -> Cell:
    path, line = finding.location.path, finding.location.line
    item = Link(finding.item) if finding.item and finding.item in case.items else None
    return joined(
        [
            item,
            FileLink(path, line, sheet=finding.location.sheet)
            if path in case.files
            else str(finding.location),
        ],
        "\n",
    )


def changed_rules(case: Assessment) -> Table:
    rows: list[list[Cell]] = [
        [rule.meaning, rule.level.value, status(severity), Code(rule.label)]
        for rule, severity in case.settings.rule_overrides.items()
    ]
    return Table(("What it detects", "Normally", "Here", "Rule"), rows)


def finding_parts(case: Assessment, request: Request, named: bool) -> Iterator[Part]:
    """Errors, warnings, answered doubts and changed rules. Only ``named`` ones can be linked to."""
    for severity, kinds in grouped((k.severity, k) for k in kinds_of(case, request)).items():
        title, note = _SEVERITIES[severity]
        blocks = (block for kind in kinds for block in in_full(case, kind, named))
        yield Part(title, FINDINGS[severity], [Paragraph(note, small=True), *blocks])
    if (table := answers_table(case, request)).rows:
        note = "The tool cannot settle these, and has not judged the answers."
        yield Part("Answered doubts", ANSWERED, [Paragraph(note, small=True), table])
    if case.settings.rule_overrides:
        yield Part(CHANGED_TITLE, CHANGED, [changed_rules(case)])


def findings(case: Assessment, request: Request) -> Iterator[Block]:
    if not any(request.keeps(finding.item) for finding in case.findings):
        yield Paragraph("There are no findings to list.")
    for part in finding_parts(case, request, named=False):
        yield from (Heading(part.title), *part.blocks)


def rules_in_brief(case: Assessment) -> Iterator[Block]:
    """The changed rules, those that are relaxed first."""
    table = changed_rules(case)
    rows = sorted(table.rows, key=lambda row: row[2] == status(Severity.ERROR))
    if rows:
        yield replace(table, rows=rows[:_MOST_RULES], title=CHANGED_TITLE)
    if rest := rows[_MOST_RULES:]:
        yield Paragraph(("And ", ListLink(CHANGED, counted(len(rest), "more rule")), "."), True)


REPORT = Report(
    "safety-findings",
    "Every finding by its kind, errors first, every answered doubt, and every changed rule.",
    findings,
)
