"""The front page: whether the case passes, and why."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.views.figures.margins import margin_figures
from sphinx_safety.views.model import Banner, Block, Heading, Tone, counted, rate
from sphinx_safety.views.parts.coverage import coverage
from sphinx_safety.views.reports import Request, or_nothing
from sphinx_safety.views.reports.overview.findings import (
    answered_doubts,
    changed_rules,
    findings_table,
)
from sphinx_safety.views.reports.risks.risk_matrix import risk_matrices
from sphinx_safety.views.reports.risks.thr_summary import thr_summary
from sphinx_safety.views.status import margin, status

_MAX_TERMINAL_ROWS = 25
_RULE_SET_2 = (
    "Rule set 2 also stops a release on an open doubt. To use it, set safety_rule_set = 2."
)


def tally(case: Assessment) -> str:
    """One sentence of counts, the same in every output."""
    met = sum(thr.verdict is Verdict.MET for thr in case.thrs.values())
    errors, changed = len(case.errors), len(case.settings.rule_overrides)
    parts = [
        f"{met:,} of {counted(len(case.thrs), 'THR')} met",
        counted(errors, "error"),
        counted(len(case.findings) - errors, "warning"),
        *([f"{counted(len(case.answered), 'doubt')} answered"] if case.answered else []),
        *([f"{counted(changed, 'rule')} changed"] if changed else []),
    ]
    return f"{', '.join(parts)}; stage {case.settings.stage}, rule set {case.settings.rule_set}."


def verdict_banner(case: Assessment) -> Banner:
    if not case.passed:
        return Banner("This safety case fails its checks", tally(case), Tone.BAD)
    relaxed = case.settings.rule_overrides or case.settings.stage == "draft"
    doubted = any(finding.doubt for finding in case.findings)
    return Banner(
        "This safety case passes its checks",
        f"{tally(case)} A build that passes is not an approval.",
        Tone.OPEN if doubted or (relaxed and case.findings) else Tone.GOOD,
    )


def verdict_lines(case: Assessment) -> list[str]:
    """The verdict for a terminal: a table of the THRs, with those that fail last, and the tally."""
    ranked = sorted(case.thrs.items(), key=lambda pair: pair[1].verdict is not Verdict.MET)
    rows = [("THR", "Tolerable", "Achieved", "Margin", "Verdict")] if ranked else []
    for key, thr in ranked[-_MAX_TERMINAL_ROWS:]:
        numbers = (rate(thr.thr, thr.digits), rate(thr.achieved, thr.digits), margin(thr))
        tolerable, achieved, ratio = (str(number or "-") for number in numbers)
        rows.append((key, tolerable, achieved, ratio, status(thr.verdict).text))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if len(ranked) > _MAX_TERMINAL_ROWS:
        lines.append(f"and {len(ranked) - _MAX_TERMINAL_ROWS:,} more, which safety.json lists")
    for rule, severity in case.settings.rule_overrides.items():
        lines.append(f"Changed rule: {rule.label} is set to {severity}.")
    if case.settings.rule_set == 1:
        lines.append(_RULE_SET_2)
    return [*lines, f"{'PASSED' if case.passed else 'FAILED'}: {tally(case)}"]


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
