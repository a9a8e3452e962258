"""Whether the case passes, in the same words in every output."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.diagnostics import Severity
from sphinx_safety.views.model import Banner, ListLink, Span, Tone, counted, joined, plain

#: The names of the lists to which the counts lead.
THRS, ANSWERED, CHANGED = "list-thrs", "list-answered-doubts", "list-changed-rules"
FINDINGS = {Severity.ERROR: "list-errors", Severity.WARNING: "list-warnings"}


def tally(case: Assessment) -> str:
    """One sentence of counts, the same in every output."""
    return plain(_tally(case))


def _tally(case: Assessment) -> tuple[Span, ...]:
    met = sum(thr.verdict is Verdict.MET for thr in case.thrs.values())
    thrs, errors, answered = len(case.thrs), len(case.errors), len(case.answered)
    warnings, changed = len(case.findings) - errors, len(case.settings.rule_overrides)
    counts = [
        (thrs, THRS, f"{met:,} of {counted(thrs, 'THR')} met"),
        (errors, FINDINGS[Severity.ERROR], counted(errors, "error")),
        (warnings, FINDINGS[Severity.WARNING], counted(warnings, "warning")),
        *([(answered, ANSWERED, f"{counted(answered, 'doubt')} answered")] if answered else []),
        *([(changed, CHANGED, f"{counted(changed, 'rule')} changed")] if changed else []),
    ]
    said = joined(ListLink(name, text) if number else text for number, name, text in counts)
    return (*said, f"; stage {case.settings.stage}, rule set {case.settings.rule_set}.")


def verdict_banner(case: Assessment) -> Banner:
    if not case.passed:
        return Banner("This safety case fails its checks", _tally(case), Tone.BAD)
    relaxed = case.settings.rule_overrides or case.settings.stage == "draft"
    doubted = any(finding.doubt for finding in case.findings)
    return Banner(
        "This safety case passes its checks",
        (*_tally(case), " A build that passes is not an approval."),
        Tone.OPEN if doubted or (relaxed and case.findings) else Tone.GOOD,
    )
