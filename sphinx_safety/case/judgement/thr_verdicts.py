"""Whether each tolerable hazard rate is met."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from sphinx_safety.case.evaluation.outcomes import Evaluated
from sphinx_safety.case.evaluation.sample_statistics import Spread, Spreads, combine
from sphinx_safety.case.lineage.causes import Flaw
from sphinx_safety.case.lineage.children import check_children
from sphinx_safety.case.lineage.circles import circles_of
from sphinx_safety.case.lineage.tracing import Tracer
from sphinx_safety.case.model.items import Item, Lost
from sphinx_safety.language.formatting import DIGITS, digits_to_tell_apart
from sphinx_safety.language.quantities import RATE, at_most
from sphinx_safety.methods.sil_bands import digits_within_band

#: A percentile needs this many samples above it.
_BEYOND_PERCENTILE = 5


class Verdict(StrEnum):
    MET = "met"
    UNMET = "unmet"
    NOT_DEMONSTRATED = "not-demonstrated"


@dataclass(frozen=True)
class Contribution:
    """The rate that a calculation or a child THR brings, or the ``reason`` why it brings none."""

    item: str
    rate: float | None
    reason: str = ""
    spread: Spread | None = None


@dataclass(frozen=True)
class Comparison:
    """An achieved rate against a THR. ``reasons`` say why it is not demonstrated.

    With a ``spread``, ``achieved`` is its mean or the ``percentile`` that the THR names.
    ``flaws`` are those of the way in which its children are combined.
    """

    thr: float | None
    achieved: float | None
    contributions: tuple[Contribution, ...] = ()
    reasons: tuple[str, ...] = ()
    scope: str = "sum"
    spread: Spread | None = None
    percentile: float | None = None
    flaws: tuple[Flaw, ...] = ()

    @property
    def verdict(self) -> Verdict:
        if self.thr is None or self.achieved is None:
            return Verdict.NOT_DEMONSTRATED
        return Verdict.MET if at_most(self.achieved, self.thr) else Verdict.UNMET

    @property
    def margin(self) -> float | None:
        """The THR over the achieved rate; below 1 it is missed."""
        if self.thr is None or self.achieved is None:
            return None
        return min(self.thr / self.achieved, 1e300)

    @property
    def digits(self) -> int:
        """Enough digits that rounding neither hides a difference nor changes a rate's SIL band."""
        rates = [rate for rate in (self.achieved, self.thr) if rate is not None]
        digits = max(map(digits_within_band, rates), default=DIGITS)
        return digits_to_tell_apart(rates[0], rates[1], digits) if len(rates) == 2 else digits


def contribution_of(key: str, outcome: Evaluated, spreads: Spreads) -> Contribution:
    result = outcome.result
    if result is None:
        return Contribution(key, None, f"{key} has an error")
    pfh = result.outputs.get("pfh")
    if pfh is None:
        why = result.absent.get("pfh")
        reason = f"{key} has no output 'pfh'" + (f" ({why.rstrip('.')})" if why else "")
    elif pfh.dimension != RATE:
        reason = f"the pfh of {key} is {pfh.dimension.describe()}, not a rate such as 1e-8 /h"
    elif pfh.value <= 0:
        reason = f"the pfh of {key} is not above zero, which demonstrates nothing"
    elif result.objection and "pfh" in result.objected:
        reason = f"{key} demonstrates nothing ({result.objection.rstrip('.')})"
    elif spread := spreads.get(key, {}).get("pfh"):
        return Contribution(key, spread.mean, spread=spread)
    else:
        return Contribution(key, pfh.value)
    return Contribution(key, None, reason)


def percentile_in(options: Mapping[str, str]) -> float | None:
    """None where it is left out, or is not from 50 up to 99.9."""
    match = re.fullmatch(r"([5-9][0-9](?:\.[0-9])?) ?(?:%|th)?", options.get("percentile", ""))
    return float(match[1]) if match else None


def _sound_contribution(key: str, lineage: Tracer, spreads: Spreads) -> Contribution:
    part = contribution_of(key, lineage.done[key], spreads)
    flaws = (flaw for flaw in lineage[key, "pfh"].up.flaws if not flaw.doubt)
    if part.rate is not None and (flaw := next(flaws, None)):
        return Contribution(key, None, f"in {flaw.item}, {flaw.reason}")
    return part


def compare_alternative(
    calculation: str, thr: str, lineage: Tracer, spreads: Spreads
) -> Comparison:
    part = _sound_contribution(calculation, lineage, spreads)
    reasons = [part.reason] if part.reason else []
    return _compare(lineage.graph.items[thr], lineage.done[thr].rate, [part], reasons, "sum")


def _compare(
    item: Item, budget: float | None, parts: list[Contribution], reasons: list[str], scope: str
) -> Comparison:
    percentile = percentile_in(item.options)
    spread = None if reasons else combine([part.spread or part.rate or 0 for part in parts], scope)
    if percentile is None and "percentile" in item.options:
        reasons.append("its :percentile: is not a number from 50 to 99.9")
    if (
        spread
        and percentile
        and spread.count * (100 - percentile) < 100 * _BEYOND_PERCENTILE - 1e-6
    ):
        reasons.append("its :percentile: needs more samples than safety_samples gives")
    if reasons:
        return Comparison(budget, None, tuple(parts), tuple(reasons), scope)
    achieved = combined([part.rate or 0 for part in parts], scope)
    if spread:
        achieved = spread.percentile(percentile) if percentile else spread.mean
    return Comparison(budget, achieved, tuple(parts), (), scope, spread, percentile)


def judge_thrs(lineage: Tracer, lost: Sequence[Lost], spreads: Spreads) -> dict[str, Comparison]:
    graph, done = lineage.graph, lineage.done
    order, circular = graph.ordered_by("apportions")
    mentioned = {word: entry for entry in lost for word in re.findall(r"[\w-]+", entry.text)}
    judged = {
        key: Comparison(done[key].rate, None, reasons=("its apportionment leads in a circle",))
        for key in circular
    }
    for key in order:
        if graph.items[key].kind == "thr":
            judged[key] = _judge(graph.items[key], lineage, judged, mentioned.get(key), spreads)
    return {item.id: judged[item.id] for item in graph.of_kind("thr")}


def _judge(
    item: Item,
    lineage: Tracer,
    judged: Mapping[str, Comparison],
    lost: Lost | None,
    spreads: Spreads,
) -> Comparison:
    graph, done = lineage.graph, lineage.done
    scope = item.choice("scope") if "scope" in item.options else "sum"
    calculations = graph.sources(item.id, "demonstrates")
    children = graph.sources(item.id, "apportions")
    parts = [_sound_contribution(key, lineage, spreads) for key in calculations]
    reasons = []
    flaws: tuple[Flaw, ...] = ()
    if scope == "calculated":
        reasons += [f"{key} is not met" for key in children if judged[key].verdict != Verdict.MET]
        if children and not item.options.get("independence"):
            reasons.append("it has no :independence: that says why its children are independent")
        flaws = check_children(lineage, item.id, {key: judged[key].achieved for key in children})
        reasons += [flaw.reason for flaw in flaws if not flaw.doubt]
    else:
        parts += [
            Contribution(
                key, rate, "" if rate else f"{key} is not demonstrated", judged[key].spread
            )
            for key, rate in ((key, judged[key].achieved) for key in children)
        ]
    reasons += [part.reason for part in parts if part.rate is None]
    if not reasons:
        reasons += circles_of(lineage, item.id, sum(part.rate or 0 for part in parts))
    checks = (
        (not parts, f"no calculation has ':demonstrates: {item.id}'"),
        (done[item.id].rate is None, "its own :value: cannot be used"),
        (scope is None, "its :scope: cannot be read"),
        (lost, f"an item that names it was lost at {lost and lost.location}"),
    )
    reasons += [reason for failed, reason in checks if failed]
    return replace(_compare(item, done[item.id].rate, parts, reasons, scope or "sum"), flaws=flaws)


def combined(rates: Sequence[float], scope: str) -> float:
    try:
        return max(rates) if scope == "each" else math.fsum(rates)
    except OverflowError:
        return max(rates)
