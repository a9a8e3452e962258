"""The reports of each life-cycle phase."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.queries.life_cycle import ORDERED_REPORTS, PHASE_REPORTS, phase_reports
from sphinx_safety.diagnostics import Rule
from sphinx_safety.views.model import Cell, Link, Status, Table, Tone, joined
from sphinx_safety.views.reports import Report, Request, or_nothing

_STATES = {
    Rule.PHASE_ORDER: Status("out of order", Tone.BAD),
    Rule.PHASE_INCOMPLETE: Status("incomplete", Tone.OPEN),
}


def phase_table(case: Assessment, request: Request) -> Table:
    rows: list[list[Cell]] = []
    for phase, reports in phase_reports(case).items():
        keys = [item.id for items in reports.values() for item in items]
        rules = {finding.rule for key in keys for finding in case.findings_by_item.get(key, ())}
        cells = [
            joined(
                ((Link(i.id), "\n", i.options.get("date", "")) for i in reports.get(kind, ())), "\n"
            )
            or (Status("missing", Tone.OPEN) if kind in PHASE_REPORTS else None)
            for kind in ORDERED_REPORTS
        ]
        states = (state for rule, state in _STATES.items() if rule in rules)
        if any(map(request.keeps, keys)):
            rows.append([phase, *cells, next(states, Status("in order", Tone.GOOD))])
    return Table(("Phase", *map(str.capitalize, ORDERED_REPORTS), "Order"), rows)


REPORT = Report(
    "phase-table",
    "The four reports and the assessment of each phase, and whether they are in order.",
    lambda case, request: [or_nothing(phase_table(case, request), "phase reports")],
)
