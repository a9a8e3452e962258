"""Rules on safety integrity levels."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.sil_levels import Allocation, hazards_of, stated_level
from sphinx_safety.case.model.items import Item
from sphinx_safety.diagnostics import Problem, Rule
from sphinx_safety.language.formatting import format_rate
from sphinx_safety.language.quantities import at_most
from sphinx_safety.methods.sil_bands import LOWEST_RATE, RATE_EDGES, sil_name


def check_levels(case: Assessment) -> Iterator[Problem]:
    """A function answers only for what its allocations have not been told already."""
    told: dict[str, set[tuple[Rule, str]]] = {}
    for key, allocation in case.integrity.allocations.items():
        for rule, about, message, doubt in _shortfalls(case, key, allocation):
            told.setdefault(key, set()).add((rule, about))
            yield case.items[key].problem(rule, message, doubt=doubt)
    for key, allocation in case.integrity.functions.items():
        own = [told.get(source, set()) for source in case.graph.sources(key, "allocated_to")]
        for rule, about, message, doubt in _shortfalls(case, key, allocation):
            if not any((rule, about) in said for said in own):
                yield case.items[key].problem(rule, message, doubt=doubt)


def _shortfalls(
    case: Assessment, key: str, allocation: Allocation
) -> Iterator[tuple[Rule, str, str, str]]:
    level, required, by_rate = allocation.level, allocation.required, allocation.by_rate
    if level is None or required is None:
        return
    thrs, has = ", ".join(allocation.strictest), f"{key} has {sil_name(level)}"
    if level < required:
        message = f"{has}, but {thrs} needs {sil_name(required)}. Raise the allocated SIL."
        yield Rule.SIL_TOO_LOW, thrs, message, ""
    if by_rate is not None and by_rate < level:
        worst = max(case.thrs[thr].achieved or 0 for thr in allocation.strictest)
        message = (
            f"{has}, but {format_rate(worst)} on {thrs} reaches only {sil_name(by_rate)}. "
            f"Bring the rate below {format_rate(RATE_EDGES[level])}."
        )
        yield Rule.SIL_RATE, thrs, message, ""
    for element in (e for e in allocation.elements if e.reached < e.needed):
        reached = sil_name(element.reached) if element.reached else "no SIL"
        beside = ", unless what must fail with it does better" if element.in_doubt else ""
        message = (
            f"{key} needs {sil_name(element.needed)} of {element.calculation}, but Route 1H allows "
            f"it {reached}{beside}. Raise its fault tolerance or its safe failure fraction."
        )
        doubt = element.calculation if element.in_doubt else ""
        yield Rule.SIL_ARCHITECTURE, element.calculation, message, doubt
    lowest = min(case.thrs[thr].thr or 0 for thr in allocation.strictest)
    if not at_most(LOWEST_RATE, lowest):
        message = (
            f"{key} rests on a THR of {format_rate(lowest)}, below the SIL 4 band. Split the "
            "function into independent ones, or provide measures beyond SIL 4."
        )
        yield Rule.SIL_BEYOND_BANDS, thrs, message, ""


def check_derivations(case: Assessment) -> Iterator[Problem]:
    for item in case.graph.of_kind("sil-allocation"):
        for fault in _derivation_faults(case, item):
            yield item.problem(Rule.SIL_DERIVATION, f"{item.id} {fault}")


def _derivation_faults(case: Assessment, item: Item) -> Iterator[str]:
    graph = case.graph
    if not item.links.get("allocated_to"):
        yield "belongs to no function. Add :allocated_to:."
    elif case.integrity.allocations[item.id].level is None and not item.links.get("derived_from"):
        yield "has no SIL, and no THR to derive one from. Add :derived_from:."
    for function in graph.targets(item.id, "allocated_to"):
        for thr in graph.targets(item.id, "derived_from"):
            if hazards_of(graph, thr).isdisjoint(graph.targets(function, "mitigates")):
                yield (
                    f"is derived from {thr}, which leads to no hazard that {function} mitigates. "
                    "Correct :derived_from:, or the function's :mitigates:."
                )


def check_requirements(case: Assessment) -> Iterator[Problem]:
    for item in case.graph.of_kind("safety-requirement"):
        stated, inherited = stated_level(item), case.integrity.inherited.get(item.id)
        parents = item.links.get("refines") or item.links.get("mitigates")
        if not parents:
            message = f"{item.id} traces to nothing. Add :refines: or :mitigates:."
            yield item.problem(Rule.REQUIREMENT_UNTRACED, message).as_bare()
        elif stated is not None and inherited is not None and stated < inherited:
            yield item.problem(
                Rule.REQUIREMENT_SIL,
                f"{item.id} has {sil_name(stated)}, below the {sil_name(inherited)} of "
                f"{', '.join(parents)}. Raise its :sil:, or leave it out to inherit.",
            )
