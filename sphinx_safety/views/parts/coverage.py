"""How much of the case is traced and demonstrated."""

from __future__ import annotations

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evidence.support import Support
from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.views.model import Cell, Status, Table, Tone, joined, links

_MAX_LISTED = 10


def _measures(case: Assessment) -> Iterator[tuple[str, dict[str, object]]]:
    """Each measure, with a value for every item that is true where the item is covered."""
    graph = case.graph

    def holds(key: str) -> bool:
        return case.support[key] is Support.SUPPORTED

    live = [key for key, hazard in case.hazards.items() if hazard.live]
    functions = [item.id for item in graph.of_kind("safety-function")]
    requirements = [item.id for item in graph.of_kind("safety-requirement")]
    yield "Live hazards with a THR", {key: graph.sources(key, "limits") for key in live}
    yield "Live hazards with a mitigation", {key: graph.sources(key, "mitigates") for key in live}
    yield "THRs met", {key: thr.verdict is Verdict.MET for key, thr in case.thrs.items()}
    yield "Functions with a requirement", {key: graph.sources(key, "refines") for key in functions}
    yield "Requirements with evidence", {key: holds(key) for key in requirements}
    yield "Claims supported", {item.id: holds(item.id) for item in graph.of_kind("claim")}


def coverage(case: Assessment) -> Table:
    rows: list[list[Cell]] = []
    for label, covered in _measures(case):
        gaps = [key for key, value in covered.items() if not value]
        count = f"{len(covered) - len(gaps):,} of {len(covered):,}"
        more = f"{len(gaps) - _MAX_LISTED:,} more" if len(gaps) > _MAX_LISTED else None
        if covered:
            listed = joined([links(gaps[:_MAX_LISTED]), more], " and ")
            rows.append([label, Status(count, Tone.OPEN if gaps else Tone.GOOD), listed])
    return Table(("Measure", "Covered", "Not covered"), rows)
