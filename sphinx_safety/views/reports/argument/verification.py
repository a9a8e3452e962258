"""How each requirement is verified and validated, and by whom."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evidence.support import Support, supporters
from sphinx_safety.case.queries.life_cycle import is_validation
from sphinx_safety.views.model import Cell, Link, Table, Text, joined
from sphinx_safety.views.reports import Report, Request, or_nothing
from sphinx_safety.views.status import level, status, status_of

_HOW = {"calculation": "calculation", "safety-requirement": "refinement"}


def checks_of(case: Assessment, key: str, *, validation: bool) -> Text:
    lines: list[Text] = []
    for item in (case.items[other] for other in supporters(case.graph, key)):
        if is_validation(item) == validation:
            how = item.options.get("kind") or _HOW.get(item.type, item.type)
            who = f" by {item.options['author']}" if "author" in item.options else ""
            state = case.support[item.id]
            flaw = () if state is Support.SUPPORTED else (" ", status(state))
            lines.append((Link(item.id), f" ({how}{who})", *flaw))
    return joined(lines, "\n")


def verification_table(case: Assessment, request: Request) -> Table:
    rows: list[list[Cell]] = [
        [
            (Link(item.id), "\n", item.title),
            level(case.integrity.levels.get(item.id)),
            checks_of(case, item.id, validation=False) or "no evidence",
            checks_of(case, item.id, validation=True) or "no evidence",
            status_of(case, item),
        ]
        for item in request.select(case, "safety-requirement")
    ]
    return Table(("Requirement", "SIL", "Verification", "Validation", "State"), rows, sortable=True)


REPORT = Report(
    "verification-table",
    "Each requirement with its verification and its validation, and who did them.",
    lambda case, request: [or_nothing(verification_table(case, request), "requirements")],
)
