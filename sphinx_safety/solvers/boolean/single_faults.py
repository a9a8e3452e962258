"""The events that bring a top event about with no second fault.

A condition gives no fault tolerance. It is an event that holds for much of the time, or one that
comes so often that it is part of normal operation.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sphinx_safety.solvers.boolean.events import EventModel, Initiator
from sphinx_safety.solvers.boolean.mission import Mission, Timeline
from sphinx_safety.solvers.boolean.solution import Solution

#: The share of the time from which an event may be a condition, and from which it is one.
_SUSPECTED, _MOSTLY, _NEARLY_ALWAYS = 0.1, 0.5, 0.9
#: A demand recurs from once a year, the boundary of high demand. No fault comes once a day.
_YEARLY, _DAILY = 1 / 8760, 1 / 24
_MAX_WEAKLY_GUARDED = 50


class SingleFault(NamedTuple):
    """The conditions that it needs, and those of them which may be faults after all."""

    conditions: tuple[str, ...] = ()
    in_doubt: tuple[str, ...] = ()


def single_faults(timeline: Timeline, mission: Mission) -> dict[str, SingleFault]:
    """With common causes, justified events and events that stand for several faults."""
    solution = timeline.solution
    found = dict.fromkeys(solution.single_events(), SingleFault())
    if not timeline.events or solution.occurs_with([[]])[0]:
        return found
    means = sum(np.array([q @ by, w @ by]) for q, w, by in timeline.batches(mission))
    chance: dict[str, float] = {}
    certain: set[str] = set()
    for (name, event), (q, w) in zip(
        timeline.events.items(), np.asarray(means).T.tolist(), strict=True
    ):
        chance[name] = min(w / _YEARLY, 1.0) if isinstance(event.model, Initiator) else q
        if _is_condition(event.model, q, w):
            certain.add(name)
            chance[name] += 1
    ranked = sorted((name for name in chance if name not in found), key=chance.__getitem__)
    likely = [name for name in ranked if chance[name] > _SUSPECTED]
    needs: dict[str, tuple[str, ...]] = {}
    for conditions in ([name for name in likely if name in certain], likely):
        needs = _with_conditions(solution, ranked, conditions) | needs
    if sum(min(chance[name], 1) for name in ranked) > _SUSPECTED:
        needs = _weakly_guarded(timeline, mission, ranked[::-1], likely, needs) | needs
    for name, needed in needs.items():
        if name not in certain or certain.issuperset(needed):
            found[name] = SingleFault(needed, tuple(n for n in needed if n not in certain))
    return found


def _is_condition(model: EventModel, q: float, w: float) -> bool:
    if isinstance(model, Initiator):
        return w >= _YEARLY * (1 - 1e-9)
    return q > (_NEARLY_ALWAYS if model.has_frequency else _MOSTLY) or w >= _DAILY


def _with_conditions(
    solution: Solution, events: Sequence[str], conditions: Sequence[str]
) -> dict[str, tuple[str, ...]]:
    """For each event that needs only conditions, some that suffice. The least likely come first."""
    found: dict[str, tuple[str, ...]] = {}
    conditions = list(conditions)
    # Where conditions suffice by themselves, the least likely of them is the fault.
    while conditions and solution.occurs_with([conditions])[0]:
        fault, *needed = _fewest(solution, [None], conditions)[0]
        found[fault] = tuple(needed)
        conditions.remove(fault)
    if not conditions:
        return found
    others = sorted(set(events) - set(conditions) - found.keys())
    states = dict.fromkeys(conditions, (1 << len(others)) - 1)
    states |= {name: 1 << case for case, name in enumerate(others)}
    bits = solution.structure.truth(solution.root, states, len(others))
    faults = [name for case, name in enumerate(others) if bits >> case & 1]
    return found | dict(zip(faults, _fewest(solution, faults, conditions), strict=True))


def _fewest(
    solution: Solution, faults: Sequence[str | None], conditions: Sequence[str]
) -> list[tuple[str, ...]]:
    """Leave out each condition in turn where the top event holds without it. A bit is a fault."""
    everywhere = (1 << len(faults)) - 1
    states = {name: 1 << case for case, name in enumerate(faults) if name}
    states |= dict.fromkeys(conditions, everywhere)
    for name in conditions if faults else ():
        states[name] = 0
        states[name] = everywhere ^ solution.structure.truth(solution.root, states, len(faults))
    return [tuple(n for n in conditions if states[n] >> case & 1) for case in range(len(faults))]


def _weakly_guarded(
    timeline: Timeline,
    mission: Mission,
    events: Sequence[str],
    likely: Sequence[str],
    known: dict[str, tuple[str, ...]],
) -> dict[str, tuple[str, ...]]:
    """Events that often suffice, since any of many conditions will do that are each unlikely."""
    solution = timeline.solution
    slopes = sum(solution.birnbaum(q)[1] @ by for q, _, by in timeline.batches(mission))
    suffices = dict(zip(solution.events, np.asarray(slopes).tolist(), strict=True))
    faults = [name for name in events if suffices[name] > _SUSPECTED and name not in known]
    given = [name for name in likely if name not in known]
    found = {}
    for fault in faults[:_MAX_WEAKLY_GUARDED]:
        others = [name for name in events if name != fault and name not in known]
        together = solution.occurs_with([fault, name, *given] for name in others)
        if needed := tuple(name for name, yes in zip(others, together, strict=True) if yes):
            found[fault] = needed
    return found
