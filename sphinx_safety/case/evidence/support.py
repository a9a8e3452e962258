"""Support, which flows up from evidence, calculations and verdicts to the claims."""

from collections.abc import Iterable, Mapping
from enum import StrEnum

from sphinx_safety.case.model.items import Graph
from sphinx_safety.relations import grouped


class Support(StrEnum):
    SUPPORTED = "supported"
    UNSUPPORTED = "unsupported"
    UNDERMINED = "undermined"


def weakest(states: Iterable[Support]) -> Support:
    """All must hold, and there must be one."""
    found = set(states)
    if Support.UNDERMINED in found:
        return Support.UNDERMINED
    return Support.SUPPORTED if found == {Support.SUPPORTED} else Support.UNSUPPORTED


def supporters(graph: Graph, key: str) -> list[str]:
    """A requirement or a function also stands on the requirements that refine it."""
    return list(dict.fromkeys([*graph.sources(key, "supports"), *graph.sources(key, "refines")]))


def spread_support(graph: Graph, grounds: Mapping[str, Support]) -> dict[str, Support]:
    """``grounds`` holds the state of each item that has one of its own. A circle supports nothing."""
    below = {key: supporters(graph, key) for key in graph.items}
    for item in graph.of_kind("assumption"):
        below[item.id] += graph.sources(item.id, "closes")
    needed = {key: {*below[key], *graph.targets(key, "assumes")} for key in graph.items}
    above = grouped((other, key) for key, others in needed.items() for other in others)
    order = [key for key, others in needed.items() if not others]
    states: dict[str, Support] = {}
    for key in order:
        parts = [states[other] for other in below[key]] + ([grounds[key]] if key in grounds else [])
        # An open assumption is a finding of its own. One that fails takes down what assumes it.
        assumed = (states[other] for other in graph.targets(key, "assumes"))
        states[key] = weakest(
            [*parts, *(state for state in assumed if state is Support.UNDERMINED)]
        )
        for other in above.get(key, ()):
            needed[other].discard(key)
            order += [] if needed[other] else [other]
    return {key: states.get(key, Support.UNDERMINED) for key in graph.items}


def closing_of(graph: Graph, support: Mapping[str, Support], condition: str) -> str:
    """Whether an application condition is "closed" with evidence, "passed on" or "open"."""
    closers = graph.sources(condition, "closes")
    shown = [key for key in closers if graph.items[key].kind != "srac"]
    if shown and weakest(support[key] for key in shown) is not Support.SUPPORTED:
        return "open"
    return "passed on" if len(shown) < len(closers) else "closed" if shown else "open"
