"""Nothing demonstrates itself: a THR and its achieved rate must not come from one number."""

import math
import re
from collections.abc import Iterator

from sphinx_safety.case.evaluation.objections import is_frequency
from sphinx_safety.case.lineage import models
from sphinx_safety.case.lineage.causes import Key
from sphinx_safety.case.lineage.tracing import ACHIEVED, BUDGET, DERIVATION, Tracer
from sphinx_safety.language.quantities import RATE, at_most
from sphinx_safety.language.syntax import Reference

_GOAL = re.compile("target|goal|budget|limit|toler|allow", re.IGNORECASE)
_INTERVALS = ("interval", "t1")


def circles_of(tracer: Tracer, thr: str, achieved: float) -> Iterator[str]:
    """Each reason why the comparison would hold whatever the design."""
    behind = tracer.behind(tracer.contributors(thr))
    if behind.get((thr, ACHIEVED)):
        # A model may take a test interval that is sized from the budget.
        times = {key for key in behind if _is_test_interval(tracer, key)}
        behind = tracer.behind(tracer.contributors(thr), ends=times)
    if behind.get((thr, ACHIEVED)):
        budgets = sorted(item for (item, name), up in behind.items() if up and name == BUDGET)
        named = thr if thr in budgets else next(filter(tracer.is_thr, budgets), thr)
        yield f"its achieved rate is calculated from the budget of {named}, which shows nothing"
        return
    if not tracer.done[thr].references:
        return
    setting = tracer.behind([(thr, DERIVATION)], derivations=True)
    shared = sorted(key for key, raises in setting.items() if raises and behind.get(key))
    for key in shared:
        if (rate := _rate(tracer, key)) is None:
            continue
        name = ".".join(key)
        # A demand, which is far above what is achieved, may stand on both sides.
        is_part = at_most(rate, 10 * achieved) or key in tracer.contributors(thr)
        if is_frequency(key[1]) or key[1].endswith((f".{ACHIEVED}", ".frequency")):
            source = name.removesuffix(".pfh")
            reason = f"its value is the pfh of {source}, which cannot also demonstrate it"
        else:
            # So may a part's rate, where a reference system sets the THR.
            reason = f"its value and its achieved rate both come from {name}, which shows nothing"
            is_part &= (key[0], "pfh") in tracer.contributors(thr)
            is_part |= models.is_budget(key[1]) or bool(_GOAL.search(key[1]))
        is_part |= math.isclose(rate, tracer.done[thr].rate or 0)
        if is_part and not _is_weight(tracer, thr, key):
            yield reason
            return


def _is_test_interval(tracer: Tracer, key: Key) -> bool:
    result = tracer.result(key[0])
    return bool(result and result.method != "formula" and models.output_of(key[1]) in _INTERVALS)


def _rate(tracer: Tracer, key: Key) -> float | None:
    """None for the budget of another THR too, which has a demonstration of its own."""
    item, _, name = key[1].partition(".")
    theirs = tracer.related[key[0]].items.get(item, {}) if key[0] in tracer.related else {}
    if tracer.is_thr(key[0]) or (theirs.get("type") == "thr" and name == BUDGET):
        return None
    quantity = tracer.evaluator.quantity(Reference((key[0], *key[1].split("."))))
    if models.output_of(key[1]) == "mtbf":
        return 1 / quantity.value
    return quantity.value if quantity.dimension == RATE else None


def _is_weight(tracer: Tracer, thr: str, key: Key) -> bool:
    """Whether the parent's budget is shared out in proportion to this rate."""
    behind = tracer.behind([(thr, DERIVATION)])
    parents = tracer.graph.targets(thr, "apportions")
    lowering = (used for each in behind for used in tracer[each].down.values if behind[each])
    return any(behind.get((parent, BUDGET)) for parent in parents) and bool(
        tracer.behind(lowering).get(key)
    )
