"""How much of the case is traced and demonstrated."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evidence.support import Support
from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.diagnostics import Rule
from sphinx_safety.views.model import Cell, Status, Table, Tone, joined, links

_MAX_LISTED = 10


@dataclass(frozen=True)
class Measure:
    """``rule`` is the one that reports its gaps."""

    label: str
    rule: Rule
    covered: list[str]
    gaps: list[str]

    @property
    def share(self) -> str:
        return f"{len(self.covered):,} of {len(self.covered) + len(self.gaps):,}"


def measures(case: Assessment, keeps: Callable[[str], bool] = bool) -> dict[str, Measure]:
    """By a short name, each measure that applies to some item which is kept."""
    graph = case.graph

    def of_kind(kind: str) -> list[str]:
        return [item.id for item in graph.of_kind(kind)]

    def has(link: str) -> Callable[[str], object]:
        return lambda key: graph.sources(key, link)

    def is_supported(key: str) -> bool:
        return case.support[key] is Support.SUPPORTED

    def is_met(key: str) -> bool:
        return case.thrs[key].verdict is Verdict.MET

    live = [key for key, hazard in case.hazards.items() if hazard.live]
    functions, requirements = of_kind("safety-function"), of_kind("safety-requirement")
    found = {}
    for name, label, rule, keys, holds in (
        ("limited", "Live hazards with a THR", Rule.HAZARD_WITHOUT_THR, live, has("limits")),
        (
            "mitigated",
            "Live hazards with a mitigation",
            Rule.HAZARD_UNMITIGATED,
            live,
            has("mitigates"),
        ),
        ("met", "THRs met", Rule.THR_UNMET, list(case.thrs), is_met),
        (
            "refined",
            "Functions with a requirement",
            Rule.FUNCTION_WITHOUT_REQUIREMENT,
            functions,
            has("refines"),
        ),
        (
            "verified",
            "Requirements with evidence",
            Rule.REQUIREMENT_UNVERIFIED,
            requirements,
            is_supported,
        ),
        ("supported", "Claims supported", Rule.CLAIM_UNSUPPORTED, of_kind("claim"), is_supported),
    ):
        if kept := list(filter(keeps, keys)):
            gaps = [key for key in kept if not holds(key)]
            found[name] = Measure(label, rule, list(filter(holds, kept)), gaps)
    return found


def coverage(case: Assessment) -> Table:
    rows: list[list[Cell]] = []
    for measure in measures(case).values():
        gaps = measure.gaps
        more = f"{len(gaps) - _MAX_LISTED:,} more" if len(gaps) > _MAX_LISTED else None
        listed = joined([links(gaps[:_MAX_LISTED]), more], " and ")
        rows.append(
            [measure.label, Status(measure.share, Tone.OPEN if gaps else Tone.GOOD), listed]
        )
    return Table(("Measure", "Covered", "Not covered"), rows)
