"""A chain of calculations at many values of its inputs: for samples, sweeps and remedies."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sphinx_safety.case.evaluation.evaluator import Evaluator
from sphinx_safety.case.evaluation.outcomes import downstream, users_of
from sphinx_safety.language import syntax
from sphinx_safety.language.arrays import evaluate_arrays
from sphinx_safety.methods.framework import Result
from sphinx_safety.solvers.boolean.tree import post_order

Array = NDArray[np.float64]
#: A value of a calculation: its ID and the value's name.
Key = tuple[str, str]


class _NeedsAlgorithmError(Exception):
    """A wanted value comes from an algorithm, and not from a formula."""


@dataclass(frozen=True)
class Varied:
    """Values are NaN where the inputs are out of range. ``complaint`` is the first such fault."""

    values: dict[Key, Array]
    complaint: str = ""


class Chain:
    """What lies between some inputs and the wanted values."""

    def __init__(self, base: Evaluator, inputs: Iterable[Key], wanted: Iterable[Key]) -> None:
        self.base, self.inputs, self.wanted = base, list(inputs), list(wanted)
        done = base.done
        above = post_order(
            (key for key, _ in self.wanted), lambda key: [k for k in done[key].uses if k in done]
        )
        moved = downstream(
            users_of({key: done[key] for key in above}), (key for key, _ in self.inputs)
        )
        self.order = [key for key in above if key in moved]
        try:
            self._by_formulas({key: np.array([self.value(key)]) for key in self.inputs})
            self.is_closed_form = True
        except _NeedsAlgorithmError:
            self.is_closed_form = False

    def result(self, key: str) -> Result:
        result = self.base.done[key].result
        assert result is not None
        return result

    def value(self, key: Key) -> float:
        quantity = self.result(key[0]).named[key[1]].quantity
        assert quantity is not None
        return quantity.value

    def at(self, inputs: Mapping[Key, Array]) -> Varied:
        if self.is_closed_form:
            return self._by_formulas(inputs)
        digests = {
            key: hashlib.sha256(values.tobytes()).hexdigest() for key, values in inputs.items()
        }
        involved = (*self.order, *(key for key, _ in self.wanted))
        key = (digests, self.wanted, [(key, self.base.done[key].fingerprint) for key in involved])
        varied: Varied | None = self.base.cache.get(key)
        if varied is None:
            varied = self._by_running(inputs)
            if not self.base.settings.methods:
                self.base.cache.put(key, varied)
        return varied

    def _by_formulas(self, inputs: Mapping[Key, Array]) -> Varied:
        known: dict[Key, Any] = {}
        count, complaint = len(next(iter(inputs.values()))), ""
        sound = np.ones(count, dtype=bool)
        for key in self.order:
            if self.base.done[key].result is None:
                raise _NeedsAlgorithmError
            for value in (value for value in self.result(key).values if value.quantity is not None):
                name = (key, value.name)
                found = inputs[name] if name in inputs else self._formula(key, value.name, known)
                if found is not None:
                    low, high = value.limits
                    with np.errstate(invalid="ignore"):
                        within = np.isfinite(found) & (low <= found) & (found <= high)
                    if not np.all(within):
                        complaint = complaint or f"'{value.name}' of {key} leaves its range."
                    sound &= within
                known[name] = found
        wanted = {key: known[key] if key in known else self.value(key) for key in self.wanted}
        if any(values is None for values in wanted.values()):
            raise _NeedsAlgorithmError
        return Varied(
            {key: np.where(sound, values, np.nan) for key, values in wanted.items()}, complaint
        )

    def _formula(self, key: str, name: str, known: Mapping[Key, Any]) -> Any:
        """None for a value that an algorithm gives, or that rests on one."""
        result = self.result(key)
        value = result.named[name]

        def lookup(node: syntax.Name | syntax.Reference) -> Any:
            local = node.name if isinstance(node, syntax.Name) else str(node)
            if isinstance(node, syntax.Name) or local in result.named:
                found = known[key, local]
            elif (other := (node.parts[0], ".".join(node.parts[1:]))) in known:
                found = known[other]
            else:
                found = np.float64(self.base.quantity(node).value)
            if found is None:
                raise _NeedsAlgorithmError
            return found

        if value.expression is None:
            return None
        if value.distribution is not None:
            return np.float64(value.distribution.mean)
        try:
            with np.errstate(all="ignore"):
                return evaluate_arrays(value.expression, lookup)
        except (_NeedsAlgorithmError, ValueError, OverflowError):
            return None

    def _by_running(self, inputs: Mapping[Key, Array]) -> Varied:
        base, count, complaint = self.base, len(next(iter(inputs.values()))), ""
        needed = {
            used
            for key in (*self.order, *(key for key, _ in self.wanted))
            for used in (key, *base.done[key].uses)
        }
        fixed = {key: base.done[key] for key in needed.difference(self.order) if key in base.done}
        values = {key: np.full(count, np.nan) for key in self.wanted}
        for index in range(count):
            base.cache.show_progress(
                f"Calculating {', '.join(self.order[-3:])}: {index:,} of {count:,}"
            )
            overrides: dict[str, dict[str, float]] = {}
            for (key, name), column in inputs.items():
                overrides.setdefault(key, {})[name] = float(column[index])
            evaluator = Evaluator(
                base.graph, base.settings, base.files, base.providers, fixed, overrides
            )
            for key, name in self.wanted:
                outcome = evaluator.evaluate(key)
                result, fault = outcome.result, outcome.fault
                if fault and fault.cause:
                    fault = evaluator.done[fault.cause].fault
                objection = (
                    result
                    and not self.result(key).objection
                    and name.endswith("pfh")
                    and result.objection
                )
                if (
                    result
                    and name in result.named
                    and not objection
                    and (quantity := result.named[name].quantity)
                ):
                    values[key, name][index] = quantity.value
                else:
                    complaint = (
                        complaint
                        or (fault.message if fault else objection)
                        or f"{key} has no '{name}'."
                    )
        return Varied(values, complaint)
