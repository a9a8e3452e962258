"""The conclusion, which follows from the assessment alone."""

from __future__ import annotations

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evidence.support import Support
from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.case.standing import standing_of
from sphinx_safety.views.model import Block, Cell, Fields, Heading, Link, Text, joined, links
from sphinx_safety.views.reports import Report, Request
from sphinx_safety.views.reports.overview.findings import (
    answered_doubts,
    changed_rules,
    findings_table,
)
from sphinx_safety.views.status import level, status
from sphinx_safety.views.verdict import verdict_banner


def _count(held: dict[str, bool], word: str) -> Text:
    gaps = [key for key, holds in held.items() if not holds]
    said = f"{len(held) - len(gaps):,} of {len(held):,} {word}"
    return joined([said, links(gaps)], f". Not {word}: ") if held else ()


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    def supported(kind: str) -> dict[str, bool]:
        return {i.id: case.support[i.id] is Support.SUPPORTED for i in request.select(case, kind)}

    tops = [item for item in request.select(case, "claim") if not item.links.get("supports")]
    thrs = {i.id: case.thrs[i.id].verdict is Verdict.MET for i in request.select(case, "thr")}
    hazards = {i.id: case.hazards[i.id].status for i in request.select(case, "hazard")}
    functions = (
        (i.id, case.integrity.functions[i.id]) for i in request.select(case, "safety-function")
    )
    rows: list[tuple[str, Cell]] = [
        ("Kind of case", (case.settings.kind or "").replace("-", " ")),
        *(("Claim", (status(case.support[i.id]), " ", Link(i.id), f": {i.title}")) for i in tops),
        ("THRs", _count(thrs, "met")),
        *(
            (
                "Function",
                (Link(key), f": {level(a.level)}; its rate reaches {level(a.by_rate) or 'no SIL'}"),
            )
            for key, a in functions
            if a.level is not None
        ),
        (
            "Hazards",
            _count(
                {
                    key: state in ("closed", "transferred", "cancelled")
                    for key, state in hazards.items()
                },
                "settled",
            ),
        ),
        ("Requirements", _count(supported("safety-requirement"), "verified")),
        (
            "Valid only under",
            links(
                i.id
                for i in request.select(case, "srac")
                if standing_of(case, i).verdict() != "closed"
            ),
        ),
        ("Rests on", links(item.id for item in request.select(case, "related-case"))),
    ]
    yield verdict_banner(case)
    yield Fields([row for row in rows if row[1]])
    if (findings := findings_table(case, request)).rows:
        yield from (Heading("Open points"), findings)
    yield from answered_doubts(case, request)
    if case.settings.rule_overrides:
        yield changed_rules(case)


REPORT = Report(
    "safety-conclusion",
    "What the case shows and what is open. The section marked as the conclusion has it already.",
    _build,
)
