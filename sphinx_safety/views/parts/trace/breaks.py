"""The broken links: where something is wrong of itself, and not only because of what lies below."""

from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.standing import standing_of
from sphinx_safety.diagnostics import Finding, Rule, Severity
from sphinx_safety.relations import grouped, reached
from sphinx_safety.views.model import Tone
from sphinx_safety.views.parts.trace.ties import Tie
from sphinx_safety.views.status import status

#: These only repeat an item's state. Any other finding makes its item a broken link.
_ECHOES = (
    *(Rule.CLAIM_UNSUPPORTED, Rule.CLAIM_UNDERMINED, Rule.REQUIREMENT_UNVERIFIED),
    *(Rule.ASSUMPTION_OPEN, Rule.TOOL_UNQUALIFIED, Rule.THR_NOT_DEMONSTRATED),
)


class Grade(IntEnum):
    FAILS = 0
    OPEN = 1
    WARNS = 2


class Break(NamedTuple):
    """In the order in which to look at them. One ``above_another``, no milder, may follow from it."""

    grade: Grade
    above_another: bool


def grade_of(findings: Iterable[Finding]) -> Grade:
    is_error = any(finding.severity is Severity.ERROR for finding in findings)
    return Grade.FAILS if is_error else Grade.WARNS


def breaks_of(case: Assessment, ties: Sequence[Tie]) -> dict[str, Break]:
    tones = {key: tone for key, item in case.items.items() if (tone := _trouble(case, item))}
    findings = {key: found for key in case.items if (found := case.findings_by_item.get(key))}
    blames = [(tie.upper, tie.lower) for tie in ties if _passes_on(case, tie, tones)]
    blamed, blaming = grouped(blames), grouped((lower, upper) for upper, lower in blames)
    own = {key for key, found in findings.items() if any(f.rule not in _ECHOES for f in found)}
    own |= {key for key in (*tones, *findings) if key not in blamed}
    # Items that blame each other in a circle would leave nothing to look at.
    own |= blamed.keys() - _spread(own, blaming)
    # No rule judges the project's own links, but one to nowhere is broken all the same.
    own |= {tie.lower for tie in ties if tie.upper not in case.items}
    errors = [finding for finding in case.errors if finding.item]
    failing = [key for key, tone in tones.items() if tone is Tone.BAD]
    failing += [str(finding.item) for finding in errors if finding.rule in _ECHOES]
    grades = {key: Grade.OPEN if key in tones else Grade.WARNS for key in own}
    failed = _spread(failing, blamed) | {finding.item for finding in errors}
    grades |= {key: Grade.FAILS for key in own if key in failed}
    above = grouped((tie.lower, tie.upper) for tie in ties if tie.bears)
    over = {
        grade: _spread((up for k in own if grades[k] <= grade for up in above.get(k, ())), above)
        for grade in Grade
    }
    return {key: Break(grade, key in over[grade]) for key, grade in grades.items()}


def _spread(starts: Iterable[str], steps: Mapping[str, list[str]]) -> set[str]:
    return set(reached(starts, lambda key: steps.get(key, ())))


def _trouble(case: Assessment, item: Item) -> Tone | None:
    """Of its state alone, whatever findings it has."""
    outcome, word = case.evaluated.get(item.id), standing_of(case, item).status()
    tone = Tone.BAD if outcome and outcome.fault else status(word or "").tone
    return tone if tone in (Tone.BAD, Tone.OPEN) else None


def _passes_on(case: Assessment, tie: Tie, tones: Mapping[str, Tone]) -> bool:
    """Whether the state of the lower end accounts for that of the upper."""
    upper, lower = tie.upper, tie.lower
    if not (tie.bears and upper in tones and lower in tones):
        return False
    if tie.sort == "value":
        # Only the lack of a value is passed on: one taken from an unmet THR is still a value.
        fault = case.evaluated[upper].fault if upper in case.evaluated else None
        return bool(fault and fault.cause) and tones[lower] is Tone.BAD
    if tones[upper] is Tone.BAD:
        return tones[lower] is Tone.BAD
    # What an item names, as it does an assumption, can undermine it but was never its support.
    return tie.upwards and case.support[upper] is case.support[lower]
