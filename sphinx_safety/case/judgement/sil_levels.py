"""The safety integrity level that each item needs, and the level that each function reaches."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from sphinx_safety.case.judgement.thr_verdicts import Comparison
from sphinx_safety.case.lineage.causes import TYPED, Cause
from sphinx_safety.case.lineage.tracing import ACHIEVED, Tracer
from sphinx_safety.case.model.items import Graph, Item
from sphinx_safety.language.quantities import at_most
from sphinx_safety.methods.sil_bands import BASIC, sil_for_rate

_ROUNDING = 1.01


@dataclass(frozen=True)
class Element:
    """A calculation that gives a Route 1H level, and the level that it must reach.

    Of channels that must fail together, it is the best, and ``reached`` is what they reach in all.
    It is ``in_doubt`` where something that has no level may make up for a shortfall.
    """

    calculation: str
    reached: int
    needed: int
    in_doubt: bool = False


@dataclass(frozen=True)
class Allocation:
    """The level of a ``sil-allocation`` or of a function, against the THRs in ``basis``.

    ``strictest`` are the THRs that set the ``required`` level. ``unassessed`` are the calculations
    behind them that give no Route 1H level.
    """

    level: int | None
    required: int | None
    basis: tuple[str, ...]
    strictest: tuple[str, ...]
    by_rate: int | None
    elements: tuple[Element, ...]
    unassessed: tuple[str, ...]

    @property
    def by_architecture(self) -> int | None:
        counted = (e for e in self.elements if e.needed == self.level and not e.in_doubt)
        return min((element.reached for element in counted), default=None)

    @property
    def achieved(self) -> int | None:
        if self.by_rate is None or self.by_architecture is None:
            return self.by_rate
        return min(self.by_rate, self.by_architecture)


@dataclass(frozen=True)
class Integrity:
    """``levels`` holds every item that has a SIL; ``inherited`` what requirements take over.

    A THR's level is that of its band. ``rigour`` is the level at which roles, techniques and reviews
    are judged, which for a THR rises with the SIL of a function that rests on it.
    """

    allocations: Mapping[str, Allocation]
    functions: Mapping[str, Allocation]
    inherited: Mapping[str, int]
    levels: Mapping[str, int]
    rigour: Mapping[str, int]


def stated_level(item: Item) -> int | None:
    choice = item.choice("sil")
    return None if choice is None else BASIC if choice == "basic" else int(choice)


def hazards_of(graph: Graph, thr: str) -> set[str]:
    return {h for key in graph.above(thr, "apportions") for h in graph.targets(key, "limits")}


def thrs_of(graph: Graph, hazards: Iterable[str]) -> list[str]:
    tops = (top for hazard in hazards for top in graph.sources(hazard, "limits"))
    return list(dict.fromkeys(key for top in tops for key in graph.below(top, "apportions")))


def _highest(levels: Iterable[int | None]) -> int | None:
    return max((level for level in levels if level is not None), default=None)


class _Allocator:
    def __init__(self, lineage: Tracer, thrs: Mapping[str, Comparison]) -> None:
        self.lineage, self.graph, self.thrs = lineage, lineage.graph, thrs
        self.needed = {key: sil_for_rate(c.thr) for key, c in thrs.items() if c.thr is not None}

    def allocate(self, basis: Iterable[str], stated: int | None) -> Allocation:
        needs = {key: self.needed[key] for key in basis if key in self.needed}
        required = _highest(needs.values())
        level = required if stated is None else stated
        strictest = tuple(key for key, need in needs.items() if need == required)
        rates = [self.thrs[key].achieved for key in strictest]
        known = [sil_for_rate(rate) for rate in rates if rate is not None]
        by_rate = min(known) if known and len(known) == len(rates) else None
        elements: dict[str, Element] = {}
        unassessed: dict[str, None] = {}
        # Channels answer to THRs of their own, also where the allocation names only their parent.
        below = (child for key in needs for child in self.graph.below(key, "apportions"))
        channels = {key: self.needed[key] for key in below if self._is_channel(key)}
        for key, need in sorted((channels | needs).items(), key=lambda pair: pair[1]):
            assessed, others = self._behind(key)
            target = level if need == required and level is not None else need
            elements |= {e.calculation: replace(e, needed=target) for e in assessed}
            unassessed |= dict.fromkeys(others if need == required else ())
        found = tuple(elements.values())
        return Allocation(level, required, (*needs,), strictest, by_rate, found, (*unassessed,))

    def _is_channel(self, thr: str) -> bool:
        parents = self.graph.targets(thr, "apportions")
        return thr in self.needed and any(self.thrs[key].scope == "calculated" for key in parents)

    def _behind(self, thr: str) -> tuple[list[Element], list[str]]:
        """The elements behind a THR, and the calculations there that give no level."""
        causes = list(self.lineage[thr, ACHIEVED].up.causes.values())
        if not causes:
            return [], [part.item for part in self.thrs[thr].contributions]
        # Channels under a calculated THR each answer to a THR of their own.
        apart = {
            cause.item
            for key in self.graph.below(thr, "apportions")
            if self.thrs[key].scope == "calculated"
            for child in self.graph.sources(key, "apportions")
            for cause in self.lineage[child, ACHIEVED].up.causes.values()
        }
        counted = [cause for cause in causes if cause.order == 1 or cause.item not in apart]
        elements = [
            Element(
                cause.item,
                cause.level,
                0,
                bool(cause.conditions) or (cause.item in apart and self._is_damped(cause, thr)),
            )
            for cause in counted
            if cause.level is not None and cause.order == 1
        ]
        elements += _in_parallel([cause for cause in counted if cause.order > 1])
        others = [cause.item for cause in counted if cause.level is None]
        return elements, others or (
            [] if counted else [p.item for p in self.thrs[thr].contributions]
        )

    def _is_damped(self, cause: Cause, thr: str) -> bool:
        """Whether less than its whole rate arrives, so that something else may have to fail."""
        result, achieved = self.lineage.result(cause.item), self.thrs[thr].achieved
        if not (result and achieved and result.has_rate("pfh")):
            return True
        return not at_most(result["pfh"], achieved * _ROUNDING)


def _in_parallel(channels: list[Cause]) -> list[Element]:
    """IEC 61508-2, 7.4.4.2.4 (second-hand): the best channel, and a level for each fault tolerated."""
    levels = {c.item: min(c.level + c.order - 1, 4) for c in channels if c.level is not None}
    if not levels:
        return []
    best = max(levels, key=levels.__getitem__)
    known = sum(c.level is not None and not c.conditions for c in channels)
    units = sum(c.source not in TYPED for c in channels)
    found = [Element(best, levels[best], 0, known < max(units, 2))]
    # With more of them than must fail together, the best one may back up only some.
    if len(levels) > min(c.order for c in channels):
        weakest = min(levels, key=levels.__getitem__)
        found += [Element(weakest, levels[weakest], 0, True)] * (weakest != best)
    return found


def assess_integrity(lineage: Tracer, thrs: Mapping[str, Comparison]) -> Integrity:
    graph, allocator = lineage.graph, _Allocator(lineage, thrs)
    allocations = {}
    for item in graph.of_kind("sil-allocation"):
        served = graph.targets(item.id, "allocated_to")
        hazards = (hazard for key in served for hazard in graph.targets(key, "mitigates"))
        basis = graph.targets(item.id, "derived_from") or thrs_of(graph, hazards)
        allocations[item.id] = allocator.allocate(basis, stated_level(item))
    functions = {}
    for item in graph.of_kind("safety-function"):
        own = [allocations[key] for key in graph.sources(item.id, "allocated_to")]
        basis = [key for allocation in own for key in allocation.basis]
        covered = {hazard for key in basis for hazard in hazards_of(graph, key)}
        others = [key for key in graph.targets(item.id, "mitigates") if key not in covered]
        stated = _highest(allocation.level for allocation in own)
        functions[item.id] = allocator.allocate([*basis, *thrs_of(graph, others)], stated)
    levels = dict(allocator.needed)
    levels |= {key: a.level for key, a in (allocations | functions).items() if a.level is not None}
    for item in graph.of_kind("hazard"):
        _raise(levels, item.id, (levels.get(key) for key in thrs_of(graph, [item.id])))
    inherited = _inherit(graph, levels)
    for key, allocation in functions.items():
        for served_item in (*allocation.strictest, *graph.targets(key, "mitigates", "hazard")):
            _raise(levels, served_item, [allocation.level])
    for item in graph.of_kind("calculation"):
        reached = graph.above(item.id, "demonstrates", "supports", "apportions")
        _raise(levels, item.id, map(levels.get, reached))
    return Integrity(allocations, functions, inherited, levels | allocator.needed, levels)


def _raise(levels: dict[str, int], key: str, candidates: Iterable[int | None]) -> None:
    highest = _highest([levels.get(key), *candidates])
    if highest is not None:
        levels[key] = highest


def _inherit(graph: Graph, levels: dict[str, int]) -> dict[str, int]:
    """Pass levels down the ``refines`` links, also through a project's own needs."""
    order, circular = graph.ordered_by("refines")
    inherited = {}
    for key in [*sorted(circular), *reversed(order)]:
        item = graph.items[key]
        if item.kind not in (None, "safety-requirement"):
            continue
        level = _highest(map(levels.get, graph.targets(key, "refines")))
        if level is None:
            level = _highest(map(levels.get, graph.targets(key, "mitigates")))
        if level is not None:
            inherited[key] = level
        _raise(levels, key, [level, stated_level(item) if item.safety else None])
    return inherited
