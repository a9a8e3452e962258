"""Findings as the author reads them, in a terminal or a CI service. Deliverables have no hints."""

from __future__ import annotations

from sphinx_safety.case.answers import how_to_answer
from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.vocabulary import ANSWERS
from sphinx_safety.diagnostics import Finding


def hint(case: Assessment, finding: Finding) -> str:
    """The further lines that say how to answer a doubt, each after a line break."""
    item = case.items.get(finding.item or "")
    if not (finding.doubt and item and item.safety):
        return ""
    option = case.settings.names.get(ANSWERS, ANSWERS)
    return "".join(f"\n{line}" for line in how_to_answer(item, finding, option))


def told(case: Assessment, finding: Finding) -> str:
    return f"{finding.message} [{finding.rule.label}]{hint(case, finding)}"
