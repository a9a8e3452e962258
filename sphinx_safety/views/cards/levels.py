"""The SIL of a function, an allocation or a requirement."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.sil_levels import Allocation
from sphinx_safety.case.model.items import Item
from sphinx_safety.views.cards import Field
from sphinx_safety.views.model import Link, Text, joined, links
from sphinx_safety.views.status import flagged, level

KINDS = ("safety-function", "sil-allocation", "safety-requirement")
ORDER = 10


def fields(case: Assessment, item: Item) -> Iterator[Field]:
    integrity = case.integrity
    own = level(integrity.levels.get(item.id))
    if item.kind == "safety-requirement":
        yield "SIL", own and own + ("" if "sil" in item.options else ", inherited")
        if "sil" in item.options:
            yield "Inherited SIL", level(integrity.inherited.get(item.id))
        return
    allocation = integrity.allocations.get(item.id) or integrity.functions[item.id]
    allocated = case.graph.sources(item.id, "allocated_to")
    derived = "sil" not in item.options and not allocated
    yield "SIL", own and own + (", derived from the THR" if derived else "")
    if allocation.required is None:
        return
    strictest = flagged(case, allocation.strictest)
    yield "Required", joined([level(allocation.required), strictest], " by ")
    yield "Reached by rate", level(allocation.by_rate) or "not demonstrated"
    if not allocated:
        yield "Reached by Route 1H", by_architecture(allocation)


def by_architecture(allocation: Allocation) -> Text:
    if not allocation.elements:
        return "architecture not assessed"
    parts: list[Text] = [
        (f"{level(e.reached) if e.reached else 'no SIL'} in ", Link(e.calculation))
        for e in allocation.elements
    ]
    if allocation.unassessed:
        parts.append(("architecture not assessed in ", *links(allocation.unassessed)))
    return joined(parts, "; ")
