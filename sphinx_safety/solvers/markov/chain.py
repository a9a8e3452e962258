"""A continuous-time Markov chain with periodic tests, and the checks on its structure."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sphinx_safety.diagnostics import listed
from sphinx_safety.relations import grouped, reached

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

#: The solvers hold several dense matrices of this order.
MAX_STATES = 2500
#: Two moments that differ by less than this part of the mission are one moment.
SAME_MOMENT = 1e-13


class Transition(NamedTuple):
    """``value`` is a rate per hour or, where ``periodic``, the hours between two tests."""

    source: str
    target: str
    value: float
    periodic: bool = False
    label: str = ""


class ModelError(ValueError):
    """The chain cannot give a meaningful answer.

    ``culprit`` is the number of the transition to blame, or the name of the argument.
    """

    def __init__(self, message: str, culprit: int | str | None = None) -> None:
        super().__init__(message)
        self.culprit = culprit


@dataclass(frozen=True)
class Chain:
    """States are named by the transitions. Rates between the same two states add up.

    ``down`` states are safe but deliver no service; they count only against availability.
    """

    transitions: tuple[Transition, ...]
    start: str
    hazardous: frozenset[str]
    down: frozenset[str] = frozenset()

    @cached_property
    def index(self) -> dict[str, int]:
        """Each state's row in the matrices. The start is row 0."""
        index = {self.start: 0}
        for transition in self.transitions:
            index.setdefault(transition.source, len(index))
            index.setdefault(transition.target, len(index))
        return index

    @cached_property
    def states(self) -> tuple[str, ...]:
        return tuple(self.index)

    @cached_property
    def rates(self) -> Array:
        """The rate from each row's state to each column's, with zeros on the diagonal."""
        index = self.index
        rates = np.zeros((len(index), len(index)))
        for source, target, value, periodic, _ in self.transitions:
            if not periodic:
                rates[index[source], index[target]] += value
        return rates

    @cached_property
    def is_hazardous(self) -> Mask:
        return self.mask(self.hazardous)

    @cached_property
    def hazard_rates(self) -> Array:
        """Each state's rate into a hazardous state; zero for one that is hazardous already."""
        rates: Array = (self.rates @ self.is_hazardous) * ~self.is_hazardous
        return rates

    @cached_property
    def intervals(self) -> tuple[float, ...]:
        """The distinct test intervals, shortest first."""
        return tuple(sorted({t.value for t in self.transitions if t.periodic}))

    def mask(self, states: Iterable[str]) -> Mask:
        mask = np.zeros(len(self.index), dtype=bool)
        mask[[self.index[state] for state in states]] = True
        return mask

    def tests_due(self, intervals: tuple[float, ...]) -> dict[int, int]:
        """For each state that moves when these intervals end together, the transition it takes.

        A state moves once. The longer interval, being the more thorough test, comes first.
        """
        due = [
            (transition.value, number)
            for number, transition in enumerate(self.transitions)
            if transition.periodic and transition.value in intervals
        ]
        return {self.index[self.transitions[number].source]: number for _, number in sorted(due)}

    def destinations(self, intervals: tuple[float, ...]) -> Indices:
        """Where each state is just after these intervals end together."""
        destinations = np.arange(len(self.index))
        for row, number in self.tests_due(intervals).items():
            destinations[row] = self.index[self.transitions[number].target]
        return destinations

    def reachable(
        self, origins: Iterable[str], *, within: float = math.inf, backwards: bool = False
    ) -> set[str]:
        """The states that ``origins`` lead to, by positive rates and by tests due ``within``."""
        onward = grouped(
            (target, source) if backwards else (source, target)
            for source, target, value, periodic, _ in self.transitions
            if (value * (1 - SAME_MOMENT) <= within if periodic else value > 0)
        )
        return set(reached(origins, lambda state: onward.get(state, ())))

    def within(self, mission_time: float = math.inf) -> "Chain":
        """The chain less what cannot happen in the mission. Only for generated chains: in a
        typed one, a state that cannot be reached is a slip."""
        possible = self.reachable([self.start], within=mission_time)
        transitions = tuple(
            t
            for t in self.transitions
            if t.source in possible and t.target in possible and t.value > 0
        )
        return Chain(transitions, self.start, self.hazardous & possible, self.down & possible)

    def until_first_hazard(self) -> "Chain":
        """The same states in the same order, with no way out of a hazardous one."""
        transitions = tuple(
            t._replace(value=0.0, periodic=False) if t.source in self.hazardous else t
            for t in self.transitions
        )
        return Chain(transitions, self.start, self.hazardous, self.down)


def check(chain: Chain, mission_time: float | None = None) -> None:
    """Raise :class:`ModelError` unless the chain can be solved, and its answer means something."""
    if mission_time is not None and not 0 < mission_time < math.inf:
        raise ModelError("the mission time must be positive", "mission_time")
    _check_transitions(chain)
    _check_names(chain)
    _check_reach(chain, math.inf if mission_time is None else mission_time)
    if mission_time is None:
        _check_recurrence(chain)


def _check_transitions(chain: Chain) -> None:
    if not chain.transitions:
        raise ModelError("the model has no transition: add lines such as 'ok -> failed : 1e-6 /h'")
    if len(chain.states) > MAX_STATES:
        raise ModelError(
            f"the model has {len(chain.states):,} states and the limit is {MAX_STATES:,}: "
            "merge states that behave alike, or split the model"
        )
    tested = set()
    for number, (source, target, value, periodic, _) in enumerate(chain.transitions):
        arrow = f"{source} -> {target}"
        if source == target:
            raise ModelError(f"{arrow} leads nowhere: correct its target or remove it", number)
        if not math.isfinite(value):
            raise ModelError(f"{arrow} needs a finite value", number)
        if periodic and value <= 0:
            raise ModelError(f"the test interval of {arrow} must be positive", number)
        if value < 0:
            raise ModelError(
                f"the rate of {arrow} is negative ({value:g} /h): a rate cannot be below zero",
                number,
            )
        if periodic and (source, value) in tested:
            raise ModelError(
                f"{source} has two tests with the same interval, and can take only one: for a "
                "test that finds only some faults, split the state by whether the test finds them",
                number,
            )
        if periodic:
            tested.add((source, value))


def _check_names(chain: Chain) -> None:
    named = {state for t in chain.transitions for state in (t.source, t.target)}
    if not chain.hazardous:
        raise ModelError(
            "the model has no hazardous state, so its PFH would be zero: name one", "hazardous"
        )
    for role, states in (
        ("start", {chain.start}),
        ("hazardous", chain.hazardous),
        ("down", chain.down),
    ):
        if unknown := sorted(states - named):
            raise ModelError(
                f"the {role} state {listed(unknown, 8)} is in no transition, so it cannot be reached "
                f"or left: correct its name (the states are {listed(sorted(named), 8)})",
                role,
            )
    if chain.start in chain.hazardous:
        raise ModelError(
            f"the start state {chain.start} is hazardous: start in one that is not", "start"
        )
    if both := sorted(chain.hazardous & chain.down):
        raise ModelError(
            f"{listed(both, 8)} cannot be both hazardous and safely down: choose one", "down"
        )


def _check_reach(chain: Chain, within: float) -> None:
    reached = chain.reachable([chain.start], within=within)
    lost = [state for state in chain.states if state not in reached]
    if hazards := [state for state in lost if state in chain.hazardous]:
        raise ModelError(
            f"the hazardous state {listed(hazards, 8)} cannot be reached from {chain.start}, so it "
            "would add nothing to the PFH: look for a missing or misspelt transition, a rate of "
            "zero, or a test that falls after the mission",
            _first_mention(chain, lost),
        )
    if lost:
        raise ModelError(
            f"the state {listed(lost, 8)} cannot be reached from {chain.start}: look for a missing "
            "or misspelt transition, a rate of zero, or a test that falls after the mission",
            _first_mention(chain, lost),
        )


def _check_recurrence(chain: Chain) -> None:
    returning = chain.reachable([chain.start], backwards=True)
    trapped = [state for state in chain.states if state not in returning]
    if trapped:
        raise ModelError(
            f"the chain is absorbing, so it has no useful steady state: nothing leads from "
            f"{listed(trapped, 8)} back to {chain.start}. Add the repair, or give mission_time",
            _first_mention(chain, trapped),
        )


def _first_mention(chain: Chain, states: list[str]) -> int:
    wanted = set(states)
    return next(
        number
        for number, transition in enumerate(chain.transitions)
        if transition.source in wanted or transition.target in wanted
    )
