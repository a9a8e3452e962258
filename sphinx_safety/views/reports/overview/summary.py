"""The front page: whether the case passes, and why."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.views.figures.margins import margin_figures
from sphinx_safety.views.model import Block, Heading
from sphinx_safety.views.parts.coverage import coverage
from sphinx_safety.views.reports import Request, or_nothing
from sphinx_safety.views.reports.overview.findings import (
    answered_doubts,
    changed_rules,
    findings_table,
)
from sphinx_safety.views.reports.risks.risk_matrix import risk_matrices
from sphinx_safety.views.reports.risks.thr_summary import thr_summary
from sphinx_safety.views.verdict import verdict_banner


def summary(case: Assessment, request: Request | None = None) -> list[Block]:
    request = request or Request()
    blocks: list[Block] = [verdict_banner(case)]
    if case.settings.rule_overrides:
        blocks.append(changed_rules(case))
    findings = [Heading("Open findings"), or_nothing(findings_table(case, request), "findings")]
    findings += answered_doubts(case, request)
    if not case.passed:
        blocks += findings
    if thrs := request.select(case, "thr"):
        blocks.append(Heading("Tolerable hazard rates"))
        blocks += margin_figures({item.id: case.thrs[item.id] for item in thrs})
        blocks.append(thr_summary(case, request))
    if request.select(case, "hazard"):
        blocks += [Heading("Risk"), *risk_matrices(case, Request(keep=request.keep))]
    if (covered := coverage(case)).rows:
        blocks += [Heading("Coverage"), covered]
    return [*blocks, *findings] if case.passed else blocks
