"""Rules on tolerable hazard rates."""

import math
from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.thr_verdicts import Comparison, Verdict, combined, percentile_in
from sphinx_safety.case.lineage.tracing import BUDGET
from sphinx_safety.diagnostics import Problem, Rule
from sphinx_safety.language.formatting import digits_to_tell_apart, format_rate
from sphinx_safety.language.quantities import at_most


def check_verdicts(case: Assessment) -> Iterator[Problem]:
    for key, thr in case.thrs.items():
        if thr.thr is None or thr.achieved is None:
            yield case.items[key].problem(
                Rule.THR_NOT_DEMONSTRATED, f"{key} is not demonstrated: {'; '.join(thr.reasons)}."
            )
        elif thr.verdict is not Verdict.MET:
            largest = max(thr.contributions, key=lambda part: part.rate or 0).item
            yield case.items[key].problem(
                Rule.THR_UNMET,
                f"{key} is not met: achieved {format_rate(thr.achieved, thr.digits)}, tolerable "
                f"{format_rate(thr.thr, thr.digits)}. Most comes from {largest} "
                f"({case.items[largest].location}); 'sphinx-safety explain {key}' shows what "
                "would meet it.",
            )


def check_budgets(case: Assessment) -> Iterator[Problem]:
    for key, thr in case.thrs.items():
        children = case.graph.sources(key, "apportions")
        budgets = [budget for child in children if (budget := case.thrs[child].thr) is not None]
        if thr.thr is None or thr.scope == "calculated" or not budgets:
            continue
        total = combined(budgets, thr.scope)
        if not at_most(total, thr.thr):
            digits = digits_to_tell_apart(total, thr.thr)
            yield case.items[key].problem(
                Rule.THR_OVER_BUDGET,
                f"The budgets under {key} ({', '.join(children)}) "
                f"{'reach' if thr.scope == 'each' else 'add up to'} {format_rate(total, digits)}, "
                f"above its {format_rate(thr.thr, digits)}. Tighten them.",
            )


def check_attachment(case: Assessment) -> Iterator[Problem]:
    for item in case.graph.of_kind("thr"):
        if not item.links.get("limits") and not item.links.get("apportions"):
            yield item.problem(
                Rule.THR_UNATTACHED,
                f"{item.id} belongs to nothing. Add :limits: with its hazard, or :apportions: "
                "with its parent THR.",
            ).as_bare()


def check_second_opinions(case: Assessment) -> Iterator[Problem]:
    for key, thr in case.thrs.items():
        second = case.second_opinions.get(key, {}).get("achieved")
        if thr.achieved is None or second is None:
            continue
        if (other := Comparison(thr.thr, second)).verdict is not thr.verdict:
            yield case.items[key].problem(
                Rule.SECOND_OPINION,
                f"{key} is {thr.verdict} by the formulas ({format_rate(thr.achieved, thr.digits)}) "
                f"but {other.verdict} by the Markov model "
                f"({format_rate(second, other.digits)}). Check whose assumptions fit.",
                doubt="achieved" if thr.verdict is Verdict.MET else "",
            )


def check_percentiles(case: Assessment) -> Iterator[Problem]:
    """Another THR's rate or budget is one number here, whatever the spread behind it."""
    for key, thr in case.thrs.items():
        wanted = f"percentile {thr.percentile:g}" if thr.percentile else "the mean"
        parts = case.lineage.contributors(key) if thr.percentile or case.related else ()
        for item, name in case.lineage.behind(parts):
            if item in case.related:
                inner = name.partition(".")[0]
                data = case.related[item].items.get(inner, {"values": {}})
                is_uncertain, item = "p95" in data["values"], f"{item}.{inner}"
                own = percentile_in(data.get("options", {}))
                # A low percentile of a wide spread lies under its mean.
                values = data["values"]
                is_low = name.endswith(".achieved") and values.get("mean", 0) > (
                    values.get("achieved") or math.inf
                )
            else:
                other, is_low = case.thrs.get(item) if name == BUDGET else None, False
                is_uncertain = bool(other and other.spread)
                own = other.percentile if other else None
            if thr.percentile:
                is_low = is_uncertain and (own or 0) < thr.percentile and not name.endswith(".p95")
            if is_low:
                yield case.items[key].problem(
                    Rule.MODEL_IN_DOUBT,
                    f"{key} asks for {wanted}, but rests on {item}, whose "
                    f"uncertain rate is judged at {f'percentile {own:g}' if own else 'its mean'}. "
                    "Give that THR the same :percentile:.",
                    doubt=item,
                )
