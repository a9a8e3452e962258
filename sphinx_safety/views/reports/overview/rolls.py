"""The items that the conclusion tells of, gathered by their state."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.sil_levels import Allocation
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.standing import standing_of
from sphinx_safety.relations import grouped
from sphinx_safety.views.reports import Request
from sphinx_safety.views.status import level

#: So many items are named. More are counted, and stand in the lists.
MOST_NAMED = 6


class Roll(NamedTuple):
    """Items of one sort in one state. ``name`` is that of their list."""

    name: str
    state: str
    items: Sequence[str]


def top_claims(case: Assessment, request: Request) -> list[Item]:
    return [item for item in request.select(case, "claim") if not item.links.get("supports")]


def functions(case: Assessment, request: Request) -> dict[str, Allocation]:
    return {i.id: case.integrity.functions[i.id] for i in request.select(case, "safety-function")}


def rolls(case: Assessment, request: Request) -> dict[str, list[Roll]]:
    """By the label of their row in the conclusion."""
    conditions = (
        i for i in request.select(case, "srac") if standing_of(case, i).verdict() != "closed"
    )
    states: dict[str, Iterable[tuple[str, str]]] = {
        "Claims": ((str(case.support[i.id]), i.id) for i in top_claims(case, request)),
        "Functions": ((_reach(found), key) for key, found in functions(case, request).items()),
        "Hazards": ((case.hazards[i.id].status, i.id) for i in request.select(case, "hazard")),
        "Valid only under": (("application conditions", item.id) for item in conditions),
        "Rests on": (("related cases", i.id) for i in request.select(case, "related-case")),
    }
    return {
        sort: [
            Roll("-".join(f"list {sort} {state}".lower().replace(",", "").split()), state, keys)
            for state, keys in sorted(grouped(pairs).items(), reverse=True)
        ]
        for sort, pairs in states.items()
    }


def _reach(allocation: Allocation) -> str:
    if allocation.level is None:
        return "with no SIL"
    is_reached = allocation.by_rate is not None and allocation.by_rate >= allocation.level
    return f"at {level(allocation.level)}, {'' if is_reached else 'not '}reached by rate"
