"""The findings, the doubts that have an answer, and the rules whose severity the project has changed."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import Finding
from sphinx_safety.views.model import (
    Block,
    Cell,
    Code,
    FileLink,
    Heading,
    Link,
    Paragraph,
    Table,
    joined,
)
from sphinx_safety.views.reports import Report, Request, or_nothing
from sphinx_safety.views.status import status


def findings_table(case: Assessment, request: Request) -> Table:
    rows: list[list[Cell]] = [
        [status(finding.severity), finding.rule.label, _place(case, finding), finding.message]
        for finding in case.findings
        if request.keeps(finding.item)
    ]
    return Table(("Severity", "Rule", "Where", "Finding"), rows, sortable=True)


def answers_table(case: Assessment, request: Request) -> Table:
    rows: list[list[Cell]] = [
        [
            entry.doubt.rule.label,
            _place(case, entry.doubt),
            entry.doubt.message.removeprefix(f"{entry.doubt.item}: "),
            entry.answer,
        ]
        for entry in case.answered
        if request.keeps(entry.doubt.item)
    ]
    return Table(("Rule", "Where", "Doubt", "Answer"), rows, sortable=True)


def answered_doubts(case: Assessment, request: Request) -> list[Block]:
    table = answers_table(case, request)
    note = Paragraph("The tool cannot settle these, and has not judged the answers.", small=True)
    return [Heading("Answered doubts"), note, table] if table.rows else []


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
        [Code(rule.label), rule.level.value, status(severity), rule.meaning]
        for rule, severity in case.settings.rule_overrides.items()
    ]
    columns = ("Rule", "Normally", "Here", "What it detects")
    return Table(columns, rows, "Rules whose severity this project has changed")


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    yield or_nothing(findings_table(case, request), "findings")
    yield from answered_doubts(case, request)
    if case.settings.rule_overrides:
        yield changed_rules(case)


REPORT = Report(
    "safety-findings",
    "Every finding, errors first, every answered doubt, and every changed rule.",
    _build,
)
