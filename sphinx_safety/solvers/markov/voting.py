"""Generates the chain of a redundant system from its logic and its channels' failure rates.

Channels with equal rates are interchangeable, which keeps the chain small. The states and
transitions depend only on which rates are not zero, so they are worked out once and remembered.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_uppercase
from typing import NamedTuple

from sphinx_safety.solvers.markov.chain import Chain, ModelError, Transition
from sphinx_safety.solvers.markov.cycle import MAX_CYCLE_STATES
from sphinx_safety.solvers.markov.logic import HIDDEN, Condition, Group, Logic, Status, SwitchOver

#: A repair time of zero has no rate, so one second stands in for it.
SHORTEST_REPAIR = 1 / 3600


class Channel(NamedTuple):
    """Failure rates per hour. ``lambda_s`` counts the safe failures that take the channel out."""

    lambda_du: float
    lambda_dd: float
    lambda_s: float = 0.0


@dataclass(frozen=True, kw_only=True)
class System:
    """One group's channels, and how they are tested and repaired. Times are in hours."""

    logic: Logic
    channels: Sequence[Channel]
    t1: float
    mttr: float
    mrt: float
    beta: float
    beta_d: float
    #: The chance that the switch-over of 1oo2D works.
    k: float = 1.0
    #: The share of undetected faults that the proof test finds. The rest wait for ``t2``.
    proof_test_coverage: float = 1.0
    t2: float | None = None


class _Cause(NamedTuple):
    """A failure that puts one channel of a ``kind``, or with None all, into ``condition``."""

    condition: Condition
    kind: int | None
    label: str


class _State(NamedTuple):
    groups: tuple[Group, ...]
    status: Status

    @property
    def name(self) -> str:
        name = " + ".join("/".join(group) for group in self.groups)
        return f"{name} off" if self.status is Status.SHUT_DOWN else name


class _Structure(NamedTuple):
    #: Source, target, the label of the rate or interval, and how many times that rate applies.
    edges: tuple[tuple[str, str, str, int], ...]
    start: str
    hazardous: frozenset[str]
    down: frozenset[str]


_REPAIR, _RESTORE, _TEST, _FULL_TEST = "1/MRT", "1/MTTR", "T1", "T2"
_TESTS = (_TEST, _FULL_TEST)


def generate(system: System) -> Chain:
    """The system's chain. No channel fails while the system is hazardous or shut down."""
    if len(system.channels) != system.logic.n:
        raise ModelError(f"the architecture has {system.logic.n} channels: give rates for each")
    values = {
        _REPAIR: 1 / max(system.mrt, SHORTEST_REPAIR),
        _RESTORE: 1 / max(system.mttr, SHORTEST_REPAIR),
        _TEST: system.t1,
    }
    if system.proof_test_coverage < 1:
        if system.t2 is None or system.t2 < system.t1:
            raise ModelError("an imperfect proof test needs t2, no shorter than t1")
        if system.t2 > system.t1:
            values[_FULL_TEST] = system.t2
    kinds = tuple(system.channels.index(channel) for channel in system.channels)
    coverage = system.proof_test_coverage if _FULL_TEST in values else 1.0
    causes = {cause: rate for cause, rate in _causes(system, kinds, coverage) if rate > 0}
    values |= {cause.label: rate for cause, rate in causes.items()}
    structure = _explore(system.logic, kinds, tuple(causes))
    if structure is None:
        raise ModelError(
            f"the model would have more than {MAX_CYCLE_STATES} states: use fewer channels, or "
            "give them all the rates of the worst"
        )
    transitions = tuple(
        Transition(
            source,
            target,
            count * values[label],
            label in _TESTS,
            label if count == 1 else f"{count} × {label}",
        )
        for source, target, label, count in structure.edges
    )
    return Chain(transitions, structure.start, structure.hazardous, structure.down)


def _causes(
    system: System, kinds: tuple[int, ...], coverage: float
) -> Iterator[tuple[_Cause, float]]:
    """Each way to fail, with its rate. Common causes strike at β times the channels' mean rate."""
    alike = len(set(kinds)) == 1
    beta, beta_d = (system.beta, system.beta_d) if len(kinds) > 1 else (0.0, 0.0)
    tested = [(Condition.UNDETECTED, coverage, "PTC·" if coverage < 1 else "")]
    tested.append((Condition.UNTESTED, 1 - coverage, "(1−PTC)·"))
    for kind in sorted(set(kinds)):
        channel = system.channels[kind]
        of = "" if alike else f" {ascii_uppercase[kind]}"
        for condition, share, factor in tested:
            label = f"{factor}{'(1−β)·' if beta else ''}λDU{of}"
            yield _Cause(condition, kind, label), share * (1 - beta) * channel.lambda_du
        label = f"{'(1−βD)·' if beta_d else ''}λDD{of}"
        detected = (1 - beta_d) * channel.lambda_dd
        if isinstance(system.logic, SwitchOver):
            yield _Cause(Condition.DETECTED, kind, f"K·{label}"), system.k * detected
            yield _Cause(Condition.NOT_SWITCHED, kind, f"(1−K)·{label}"), (1 - system.k) * detected
        else:
            yield _Cause(Condition.DETECTED, kind, label), detected
        yield _Cause(Condition.SAFE, kind, f"λS{of}"), channel.lambda_s
    of = "" if alike else " mean"
    mean = Channel(*(sum(rates) / len(kinds) for rates in zip(*system.channels, strict=True)))
    for condition, share, factor in tested:
        yield _Cause(condition, None, f"{factor}β·λDU{of}"), share * beta * mean.lambda_du
    yield _Cause(Condition.DETECTED, None, f"βD·λDD{of}"), beta_d * mean.lambda_dd


@lru_cache(maxsize=256)
def _explore(logic: Logic, kinds: tuple[int, ...], causes: tuple[_Cause, ...]) -> _Structure | None:
    start = _State(((Condition.OK,) * logic.n,) * logic.groups, Status.WORKING)
    imperfect = any(cause.condition is Condition.UNTESTED for cause in causes)
    states = [start]
    names = {start: start.name}
    edges: Counter[tuple[str, str, str]] = Counter()
    for state in states:
        changes = [*_failures(logic, kinds, causes, state), *_repairs(state.groups, imperfect)]
        for groups, label, detected in changes:
            merged = tuple(sorted(_in_order(group, kinds) for group in groups))
            after = _State(merged, logic.status(merged, state.status, detected))
            if after not in names:
                names[after] = after.name
                states.append(after)
            edges[names[state], names[after], label] += 1
        if len(states) > MAX_CYCLE_STATES:
            return None
    return _Structure(
        tuple((*edge, count) for edge, count in edges.items()),
        start.name,
        frozenset(names[state] for state in states if state.status is Status.HAZARDOUS),
        frozenset(names[state] for state in states if state.status is Status.SHUT_DOWN),
    )


_Change = tuple[tuple[Group, ...], str, bool]


def _failures(
    logic: Logic, kinds: tuple[int, ...], causes: tuple[_Cause, ...], state: _State
) -> Iterator[_Change]:
    if state.status is not Status.WORKING:
        return
    for number, group in enumerate(state.groups):
        working = [place for place, condition in enumerate(group) if condition is Condition.OK]
        if not working or not logic.in_service(group):
            continue
        for condition, kind, label in causes:
            struck = [working] if kind is None else [[p] for p in working if kinds[p] == kind]
            for places in struck:
                changed = _with(state.groups, number, places, condition)
                yield changed, label, condition is Condition.DETECTED


def _repairs(groups: tuple[Group, ...], imperfect: bool) -> Iterator[_Change]:
    for number, group in enumerate(groups):
        for place, condition in enumerate(group):
            if condition is not Condition.OK and condition not in HIDDEN:
                label = _REPAIR if condition is Condition.IN_REPAIR else _RESTORE
                yield _with(groups, number, [place], Condition.OK), label, False
    tests = {_TEST: (Condition.UNDETECTED,), _FULL_TEST: HIDDEN if imperfect else ()}
    for label, finds in tests.items():
        found = tuple(tuple(Condition.IN_REPAIR if c in finds else c for c in g) for g in groups)
        if found != groups:
            yield found, label, False


def _with(
    groups: tuple[Group, ...], number: int, places: list[int], condition: Condition
) -> tuple[Group, ...]:
    group = tuple(condition if p in places else old for p, old in enumerate(groups[number]))
    return (*groups[:number], group, *groups[number + 1 :])


def _in_order(group: Group, kinds: tuple[int, ...]) -> Group:
    """The one spelling of a group whose interchangeable channels may come in any order."""
    pools = {
        kind: iter(sorted(c for c, other in zip(group, kinds, strict=True) if other == kind))
        for kind in set(kinds)
    }
    return tuple(next(pools[kind]) for kind in kinds)
