"""Findings as the author reads them, in a terminal or a CI service. Deliverables have no hints."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.answers import head_of, read_answers
from sphinx_safety.case.judgement.thr_verdicts import Comparison, Verdict
from sphinx_safety.case.model.declaration import ANSWERS
from sphinx_safety.diagnostics import Finding, Severity, listed
from sphinx_safety.relations import grouped
from sphinx_safety.views.model import counted, rate
from sphinx_safety.views.status import margin, status
from sphinx_safety.views.verdict import tally

#: More warnings of one rule than this are folded into the first.
_UNFOLDED = 5
#: With more THRs than the table has rows, it shows those that fail and fills up with the tightest.
_MOST_ROWS, _FILLED_ROWS = 25, 10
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


def finding_lines(case: Assessment, *, each: bool) -> list[str]:
    """The findings, with the errors last. Unless ``each`` is wanted, a rule's many warnings fold."""
    warnings = grouped((f.rule, f) for f in case.findings if f.severity is not Severity.ERROR)
    lines = []
    for finding in reversed(case.findings):
        line = f"{finding.location}: {finding.severity}: {told(case, finding)}"
        if each or finding.severity is Severity.ERROR or len(warnings[finding.rule]) <= _UNFOLDED:
            lines.append(line)
        elif finding is warnings[finding.rule][0]:
            others = warnings[finding.rule][1:]
            places = listed(dict.fromkeys(other.item or str(other.location) for other in others))
            more = counted(len(others), "more warning")
            lines.append(f"{line}\n  {more} of this rule, on {places}. --all prints each.")
    return lines


def _urgency(thr: Comparison) -> tuple[bool, bool, float]:
    return thr.verdict is not Verdict.MET, thr.verdict is Verdict.UNMET, -(thr.margin or 0)


def _tabled(case: Assessment, each: bool) -> list[str]:
    """The THRs that the table shows, with those that fail last."""
    keys = sorted(case.thrs, key=lambda key: case.thrs[key].verdict is not Verdict.MET)
    if len(keys) <= _MOST_ROWS:
        return keys
    keys.sort(key=lambda key: _urgency(case.thrs[key]))
    failing = sum(thr.verdict is not Verdict.MET for thr in case.thrs.values())
    return keys if each else keys[-min(max(failing, _FILLED_ROWS), _MOST_ROWS) :]


def verdict_lines(case: Assessment, *, each: bool = False, rest_in: str = "--all") -> list[str]:
    """A table of the THRs, and the tally. ``rest_in`` names what lists the THRs that it leaves out."""
    shown = _tabled(case, each)
    rows = [("THR", "Tolerable", "Achieved", "Margin", "Verdict")] if shown else []
    for key in shown:
        thr = case.thrs[key]
        numbers = (rate(thr.thr, thr.digits), rate(thr.achieved, thr.digits), margin(thr))
        tolerable, achieved, ratio = (str(number or "-") for number in numbers)
        rows.append((key, tolerable, achieved, ratio, status(thr.verdict).text))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if rest := case.thrs.keys() - set(shown):
        failing = sum(case.thrs[key].verdict is not Verdict.MET for key in rest)
        state = f"{failing:,} of them not met" if failing else "all met with at least these margins"
        lines.append(f"{counted(len(rest), 'more THR')}, {state}. {rest_in} lists each.")
    for rule, severity in case.settings.rule_overrides.items():
        lines.append(f"Changed rule: {rule.label} is set to {severity}.")
    if case.settings.rule_set == 1:
        lines.append(_RULE_SET_2)
    return [*lines, f"{'PASSED' if case.passed else 'FAILED'}: {tally(case)}"]
