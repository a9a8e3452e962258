"""The reports of each life-cycle phase, and the techniques that a SIL asks for."""

import re
from datetime import date

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item, folded, natural

#: In the order in which they are written (Doğrugüven 2018, section 3.2).
PHASE_REPORTS = ("verification", "validation", "safety management", "quality assurance")
ORDERED_REPORTS = (*PHASE_REPORTS, "assessment")
#: From the weakest demand to the strongest.
RECOMMENDATIONS = ("NR", "-", "R", "HR", "M")


def date_of(item: Item) -> date | None:
    try:
        return date.fromisoformat(item.options.get("date", ""))
    except ValueError:
        return None


def phase_reports(case: Assessment) -> dict[str, dict[str, list[Item]]]:
    """By phase and by kind of report. A phase counts once it has one of them."""
    names: dict[str, str] = {}
    phases: dict[str, dict[str, list[Item]]] = {}
    for item in case.graph.of_kind("evidence"):
        kind = folded(item.options.get("kind", "")).removesuffix(" report")
        if kind in ORDERED_REPORTS and (phase := item.options.get("phase")):
            reports = phases.setdefault(names.setdefault(folded(phase), phase), {})
            reports.setdefault(kind, []).append(item)
    return dict(sorted(phases.items(), key=lambda pair: natural(pair[0])))


def is_validation(item: Item) -> bool:
    return "validation" in folded(item.options.get("kind", ""))


def recommendation_of(case: Assessment, technique: Item) -> tuple[int, str] | None:
    """The highest SIL that the technique covers and what that asks for; None if unreadable."""
    marks = re.findall(r"[^\s,;/]+", technique.options.get("recommendation", "").upper())
    marks = ["-" if mark in "–—" else mark for mark in marks]
    if len(marks) != 4 or not set(marks) <= set(RECOMMENDATIONS):
        return None
    levels = case.integrity.rigour
    covered = [levels[key] for key in case.graph.targets(technique.id, "covers") if key in levels]
    level = max(covered or levels.values(), default=0)
    return level, marks[level - 1] if level else "-"
