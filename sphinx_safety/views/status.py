"""Verdicts, risks and levels as words with a tone. The word always says it without the colour."""

from collections.abc import Iterable

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.hazard_risks import Risk
from sphinx_safety.case.judgement.sil_levels import thrs_of
from sphinx_safety.case.judgement.thr_verdicts import Comparison, Verdict
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.case.standing import standing_of
from sphinx_safety.diagnostics import Severity
from sphinx_safety.language.formatting import digits_to_tell_apart
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.methods.sil_bands import sil_name
from sphinx_safety.relations import grouped
from sphinx_safety.views.model import (
    Cell,
    Number,
    Status,
    Text,
    Tone,
    joined,
    links,
    rate,
)

TONES = {
    word: tone
    for tone, words in {
        Tone.GOOD: "met independent negligible tolerable controlled closed holds supported passed current",
        Tone.BAD: "unmet not-demonstrated not-independent intolerable error false undermined "
        "failed skipped absent suspect",
        Tone.OPEN: "open undesirable warning unsupported answered",
    }.items()
    for word in words.split()
}


def status(word: str) -> Status:
    return Status(word.replace("-", " "), TONES.get(word, Tone.NEUTRAL))


def status_of(case: Assessment, item: Item) -> Status | None:
    """Where an item stands. It never reads as good while it has an error or misses a THR."""
    outcome = case.evaluated.get(item.id)
    word = standing_of(case, item).status()
    if word is None and outcome and outcome.fault:
        return status("error")
    own = status(word) if word else None
    findings = case.findings_by_item.get(item.id, ())
    if any(finding.severity is Severity.ERROR for finding in findings):
        if own is None:
            return status("error")
        if own.tone is not Tone.BAD:
            return Status(f"{own.text}, with errors", Tone.BAD)
    if own and own.tone is Tone.GOOD and _misses_a_thr(case, item):
        return Status(f"{own.text}, but a THR is not met", Tone.BAD)
    return own


def _misses_a_thr(case: Assessment, item: Item) -> bool:
    return any(case.thrs[key].verdict is not Verdict.MET for key in thrs_of(case.graph, [item.id]))


def flagged(case: Assessment, keys: Iterable[str], *tones: Tone, between: str = "; ") -> Text:
    """Links to items. Those in a bad state, or in one of the further tones, follow that state."""
    states = ((status_of(case, case.items[key]), key) for key in keys)
    groups = grouped((s if s and s.tone in (Tone.BAD, *tones) else None, key) for s, key in states)
    others = links(groups.pop(None, ()))
    return joined(
        [others, *((state, " ", *links(ids)) for state, ids in groups.items() if state)], between
    )


def computed_cells(case: Assessment, item: Item) -> dict[str, Cell]:
    """By their labels, the computed values that the item's type declares one for."""
    shown = [value for value in ITEM_TYPES[item.type].computed if value.label]
    values = standing_of(case, item).values() if shown else {}
    found = ((value.label, values.get(value.name)) for value in shown)
    return {label: Number(v) if isinstance(v, Quantity) else v and status(v) for label, v in found}


def level(sil: int | None) -> str | None:
    return None if sil is None else sil_name(sil)


def margin(comparison: Comparison) -> Number | None:
    """With enough digits that a miss never reads as 1."""
    if comparison.margin is None:
        return None
    return Number(Quantity(comparison.margin), digits_to_tell_apart(comparison.margin, 1.0))


def risk(value: Risk | None, item: str | None = None) -> Text | None:
    if value is None or value.category is None:
        return None
    number = rate(value.rate, item=item)
    return (status(value.category), f" {value.frequency.name}", *((", ", number) if number else ()))
