"""Whether the case passes, in the same words in every output."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.views.model import Banner, Tone, counted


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
