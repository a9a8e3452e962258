"""What a result would be with other inputs, and which value of an input would meet a THR."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

import numpy as np

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evaluation.variation import Array, Chain, Key, Varied
from sphinx_safety.case.judgement.thr_verdicts import contribution_of
from sphinx_safety.language import syntax
from sphinx_safety.language.quantities import TOLERANCE
from sphinx_safety.methods.framework import Kind, Origin, Result, Value
from sphinx_safety.solvers.boolean.tree import post_order

#: A remedy is rounded to this many digits, away from the present value, so that it does meet.
REMEDY_DIGITS = 5
MAX_INPUTS = 30
MAX_ITERATIVE_INPUTS = 12
_STEPS = np.array([0.9, 0.5, 0.1, 1e-2, 1e-4, 1e-8])


@dataclass(frozen=True)
class Remedy:
    """``needed`` is None where no value of this input alone would meet the THR."""

    calculation: str
    input: Value
    needed: float | None


class Study:
    """One result against some inputs. A target without an output's name is a THR's achieved rate."""

    def __init__(self, case: Assessment, inputs: Sequence[Key], target: Key) -> None:
        self._case, self._target = case, target
        self.chain = Chain(case.evaluator, inputs, _leaves(case, target))

    def at(self, values: Array) -> Varied:
        varied = self.chain.at(dict.fromkeys(self.chain.inputs, values))
        case, totals = self._case, dict(varied.values)
        for key in _below(case, self._target[0]) if not self._target[1] else ():
            if thr := case.thrs.get(key):
                parts = [
                    totals[p.item, "" if p.item in case.thrs else "pfh"] for p in thr.contributions
                ]
                totals[key, ""] = (
                    np.max(parts, axis=0) if thr.scope == "each" else np.sum(parts, axis=0)
                )
        return Varied({self._target: totals[self._target]}, varied.complaint)

    def values(self, values: Array) -> Array:
        return self.at(values).values[self._target]


def _below(case: Assessment, thr: str) -> list[str]:
    return post_order(
        [thr],
        lambda key: [p.item for p in case.thrs[key].contributions] if key in case.thrs else [],
    )


def _leaves(case: Assessment, target: Key) -> list[Key]:
    return (
        [target]
        if target[1]
        else [(key, "pfh") for key in _below(case, target[0]) if key not in case.thrs]
    )


def calculations_behind(case: Assessment, keys: Sequence[str]) -> list[str]:
    """These and all that they use, each before what it uses."""
    found = post_order(
        keys, lambda key: [used for used in case.evaluated[key].uses if used in case.evaluated]
    )
    return [key for key in reversed(found) if case.evaluated[key].result]


def free_inputs(case: Assessment, target: Key) -> list[tuple[str, Value]]:
    """The numbers that a designer could change: typed ones, and those taken from an algorithm."""
    leaves = [key for key, _ in _leaves(case, target)]
    leaves.sort(key=lambda key: contribution_of(key, case.evaluated[key], {}).rate or 0)
    of_budget = calculations_behind(case, [target[0]]) if not target[1] else []
    found = []
    for key in (key for key in calculations_behind(case, leaves) if key not in of_budget):
        result = case.evaluated[key].result
        assert result is not None
        found += [(key, value) for value in _by_weight(result) if _is_free(case, value)]
    return found


def _by_weight(result: Result) -> list[Value]:
    """The inputs proper, then the arguments of events by each event's share of the result."""
    weights: dict[str, float] = {}
    for share in result.shares:
        owner = share.label.partition(" (")[0]
        weights[owner] = weights.get(owner, 0) + share.value

    def weight(value: Value) -> float:
        owner = value.name.rpartition(".")[0]
        return weights.get(owner, 0) if owner else np.inf

    return sorted(result.values, key=weight, reverse=True)


def _is_free(case: Assessment, value: Value) -> bool:
    given = value.origin in (Origin.INPUT, Origin.ARGUMENT) and value.used
    if not given or value.quantity is None or value.expression is None or value.kind is Kind.COUNT:
        return False
    if isinstance(reference := value.expression, syntax.Reference):
        outcome = case.evaluated.get(reference.parts[0])
        return (
            outcome is not None
            and outcome.result is not None
            and outcome.result.method != "formula"
        )
    names = (
        node
        for node in syntax.walk(value.expression)
        if isinstance(node, syntax.Name | syntax.Reference)
    )
    return value.distribution is not None or next(names, None) is None


def studies_of(case: Assessment, target: Key) -> tuple[list[tuple[str, Value, Study]], int]:
    """A study for each free input, as far as the limits go, and how many inputs are left out."""
    inputs = free_inputs(case, target)
    studies = [
        (key, value, Study(case, [(key, value.name)], target)) for key, value in inputs[:MAX_INPUTS]
    ]
    slow = [entry for entry in studies if not entry[2].chain.is_closed_form][MAX_ITERATIVE_INPUTS:]
    kept = [entry for entry in studies if entry not in slow]
    return kept, len(inputs) - len(kept)


def remedies(case: Assessment, key: str) -> tuple[list[Remedy], int]:
    """For an unmet THR. With uncertain inputs, the spread is taken to keep its proportion."""
    thr = case.thrs[key]
    assert thr.thr is not None and thr.achieved is not None
    studies, left_out = studies_of(case, (key, ""))
    found = []
    for calculation, value, study in studies:
        assert value.quantity is not None
        now = value.quantity.value
        proportion = float(study.values(np.array([now]))[0]) / thr.achieved if thr.spread else 1.0
        found.append(Remedy(calculation, value, _search(study, value, now, thr.thr * proportion)))
    return sorted(found, key=lambda remedy: remedy.needed is None), left_out


def _search(study: Study, value: Value, now: float, budget: float) -> float | None:
    def meets(points: Array) -> list[bool]:
        rates = study.values(points)
        return [bool(0 < rate <= budget * (1 + TOLERANCE)) for rate in rates]

    low, high = value.limits
    scale = abs(now) or 1.0
    down = (
        low + (now - low) * np.append(_STEPS, 0)
        if np.isfinite(low)
        else now - scale * (1 / _STEPS - 1)
    )
    if value.kind is Kind.QUANTITY and now > 0:
        down = now * _STEPS
    up = (
        high - (high - now) * np.append(_STEPS, 0)
        if value.kind in (Kind.FRACTION, Kind.PROBABILITY)
        else now + scale * (1 / _STEPS[:-1] - 1)
    )
    for points in (down, up):
        if True in (met := meets(points)):
            index = met.index(True)
            failing, meeting = float(points[index - 1]) if index else now, float(points[index])
            sections = 32 if study.chain.is_closed_form else 2
            while abs(meeting - failing) > 1e-7 * abs(failing) + 1e-300 and meeting != 0:
                between = np.linspace(failing, meeting, sections + 1)
                index = [*meets(between[1:-1]), True].index(True)
                failing, meeting = float(between[index]), float(between[index + 1])
            rounding = ROUND_FLOOR if meeting < now else ROUND_CEILING
            return float(Context(REMEDY_DIGITS, rounding).create_decimal(f"{meeting:.9e}"))
    return None
