"""A THR with ``:scope: calculated`` must rest on every one of its children."""

import math
from collections.abc import Iterator, Mapping

from sphinx_safety.case.lineage.causes import Flaw, overlaps
from sphinx_safety.case.lineage.coverage import Coverage, typed_rates
from sphinx_safety.case.lineage.tracing import ACHIEVED, Tracer
from sphinx_safety.diagnostics import Rule

#: A rate that is copied by hand may be rounded by this much.
_ROUNDING = 0.01


def check_children(
    tracer: Tracer, thr: str, children: Mapping[str, float | None]
) -> tuple[Flaw, ...]:
    """``children`` holds each one's achieved rate."""
    roots = tracer.contributors(thr)
    if not roots or not all(map(tracer.value, roots)) or None in children.values():
        return ()
    below = tracer.graph.below(thr, "apportions")[1:]
    coverage = Coverage(tracer, roots, {part for key in below for part in tracer.contributors(key)})
    missing = [child for child in children if not coverage.holds_thr(child)]
    if not missing:
        return ()
    # Where none is used at all, their rates are taken to be typed in, whatever the numbers.
    is_by_hand = len(missing) == len(children) and all(
        coverage.left_out(calculation) is None
        for key in below
        for calculation in tracer.graph.sources(key, "demonstrates")
    )
    typed = [
        rate
        for item, _ in roots
        if (result := tracer.result(item))
        for value in result.values
        if (item, value.name) in coverage.reached or result.method != "formula"
        for rate in typed_rates(value)
    ]
    retyped = [
        child
        for child in missing
        if is_by_hand or _take_copy(typed, tracer.done[child].rate, children[child])
    ]
    return tuple(_flaws(tracer, thr, missing, retyped))


def _take_copy(typed: list[float], *rates: float | None) -> bool:
    for copy in typed:
        if any(rate and math.isclose(copy, rate, rel_tol=_ROUNDING) for rate in rates):
            typed.remove(copy)
            return True
    return False


def _flaws(tracer: Tracer, thr: str, missing: list[str], retyped: list[str]) -> Iterator[Flaw]:
    own = " and ".join(item for item, _ in tracer.contributors(thr))
    for child in missing:
        remedy = f"Write {child}.thr in {own}, or the pfh that demonstrates it."
        if child in retyped:
            reason = f"{own} does not use the rate of the child {child}, and will not follow it"
            yield Flaw(Rule.CHILD_UNUSED, thr, 0, reason, remedy, child)
        else:
            reason = f"{own} leaves out all or part of the child {child}, and must use {child}.thr"
            yield Flaw(Rule.THR_NOT_DEMONSTRATED, thr, 0, reason, "")
    if retyped:
        children = tracer.graph.sources(thr, "apportions")
        yield from overlaps([(key, tracer[key, ACHIEVED].up) for key in children], thr, 0)
