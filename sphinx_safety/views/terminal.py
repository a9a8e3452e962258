"""Findings as the author reads them, in a terminal or a CI service. Deliverables have no hints."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.answers import head_of, read_answers
from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.case.model.declaration import ANSWERS
from sphinx_safety.diagnostics import Finding
from sphinx_safety.views.model import rate
from sphinx_safety.views.status import margin, status
from sphinx_safety.views.verdict import tally

_MAX_TERMINAL_ROWS = 25
_RULE_SET_2 = (
    "Rule set 2 also stops a release on an open doubt. To use it, set safety_rule_set = 2."
)


def hint(case: Assessment, finding: Finding) -> str:
    """The further lines that say how to answer a doubt, each after a line break."""
    item = case.items.get(finding.item or "")
    if not (finding.doubt and item and item.safety):
        return ""
    option, head = f":{case.settings.names.get(ANSWERS, ANSWERS)}:", head_of(finding)
    given = read_answers(item.options.get(ANSWERS, ""), [head])
    if given:
        is_begun = any(answer.head == head for answer in given)
        step = f"{'finish this in' if is_begun else 'add this to'} the {option} of {item.id}"
    else:
        is_alone = not any(f.doubt and f is not finding for f in case.findings_by_item[item.id])
        step = f"add this to {item.id}{'' if is_alone else ' (one option holds all its answers)'}"
    line = f"{head}: …" if given else f"{option} {head}: …"
    return f"\n  If it is right as it stands, {step}, with the reason for the dots:\n    {line}"


def told(case: Assessment, finding: Finding) -> str:
    return f"{finding.message} [{finding.rule.label}]{hint(case, finding)}"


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
