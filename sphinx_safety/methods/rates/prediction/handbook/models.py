"""A handbook's model of one type of part, and the rate that it gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.rates.prediction.handbook.factors import (
    Factor,
    Formula,
    Missing,
    Scope,
    numbers,
)
from sphinx_safety.methods.rates.prediction.handbook.part_conditions import (
    CALCULATION,
    COMMON,
    SELF_HEATING,
    STRESSES,
    Conditions,
)

PER_MILLION_HOURS = 1e-6


class Estimate(NamedTuple):
    """A rate per hour from one source, with the factors and the parameters that led to it."""

    rate: float
    source: str
    factors: tuple[tuple[str, float], ...] = ()
    basis: tuple[str, ...] = ()
    model: str = ""
    formula: str = ""


@dataclass(frozen=True, eq=False)
class Analysis:
    """A formula with its factors. ``words`` fix parameters, as a parts count does."""

    source: str
    formula: Formula
    factors: Mapping[str, Factor]
    words: Mapping[str, str]

    @cached_property
    def reaches(self) -> tuple[str, ...]:
        """Every name that the formula may come to read."""
        seen: dict[str, None] = {}
        pending = list(reversed(self.formula.names))
        while pending:
            name = pending.pop()
            if name not in seen and name in self.factors:
                pending += reversed(self.factors[name].names)
            seen[name] = None
        return tuple(seen)

    @cached_property
    def needs(self) -> tuple[str, ...]:
        """Those of them that are parameters."""
        return tuple(n for n in self.reaches if n not in self.factors and n not in self.words)


@dataclass(frozen=True, eq=False)
class Model:
    """``stress`` is a key of ``STRESSES``; ``count`` is None where there is no parts count."""

    family: str
    type: str
    title: str
    handbook: str
    section: str
    stress: str | None
    defaults: Mapping[str, float | str]
    detailed: Analysis
    count: Analysis | None

    @cached_property
    def name(self) -> str:
        return f"{self.family} {self.type}".strip()

    @cached_property
    def heats(self) -> bool:
        return not SELF_HEATING.isdisjoint(self.detailed.needs)

    @cached_property
    def accepts(self) -> frozenset[str]:
        """The parameters that have an effect on the rate or on the check for overstress."""
        names = {*COMMON, *self.detailed.needs, *STRESSES.get(self.stress or "", ())}
        return frozenset(names | SELF_HEATING if self.heats else names)

    def estimate(self, conditions: Conditions) -> Estimate:
        counting = conditions.word("analysis") == "count"
        analysis = self.count if counting else self.detailed
        try:
            if analysis is None:
                raise InputError("it has no parts count; set analysis = stress for it")
            scope = _Scope(self, analysis, conditions.with_defaults(self.defaults))
            factors = numbers(scope, analysis.formula.names)
            rate = analysis.formula.of(factors) * PER_MILLION_HOURS
        except Missing as missing:
            where = "the calculation" if missing.names == ("temperature",) else "a rule"
            raise InputError(
                f"The model '{self.name}' {missing.message}. Add that to {where}."
            ) from None
        except InputError as error:
            reason = error.message.rstrip(".")
            raise InputError(f"The model '{self.name}' gives no rate: {reason}.") from None
        if not 0 < rate <= 1:
            raise InputError(
                f"The model '{self.name}' gives a rate of {rate:g} /h, which no part has. "
                "Check its parameters."
            )
        return Estimate(
            rate,
            analysis.source,
            tuple(zip(analysis.formula.names, factors, strict=True)),
            tuple(scope.basis.values()),
            self.name,
            analysis.formula.text,
        )


@dataclass(frozen=True)
class GenericRate:
    """A parts count's λg: the stress formula with the count's multipliers set to 1."""

    formula: Formula
    multipliers: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for name in self.formula.names if name not in self.multipliers)

    def value(self, scope: Scope) -> float:
        named = dict(zip(self.names, numbers(scope, self.names), strict=True))
        return self.formula.of(tuple(named.get(name, 1.0) for name in self.formula.names))


class _Scope:
    """Finds each name among the model's factors, then among the part's parameters."""

    def __init__(self, model: Model, analysis: Analysis, conditions: Conditions) -> None:
        self._model = model
        self._analysis = analysis
        self._conditions = conditions
        self._values: dict[str, float] = {}
        self.basis: dict[str, str] = {}

    def number(self, name: str) -> float:
        value = self._values.get(name)
        if value is None:
            factor = self._analysis.factors.get(name)
            value = float(self._parameter(name)) if factor is None else factor.value(self)
            self._values[name] = value
        return value

    def word(self, name: str) -> str:
        return self._analysis.words.get(name) or str(self._parameter(name))

    def describe(self, name: str, value: float) -> str:
        parameter = self._conditions.parameters.get(name)
        return parameter.show(value) if parameter else f"{value:g}"

    def _parameter(self, name: str) -> float | str:
        conditions = self._conditions
        value, assumed = conditions.find(name, self._model.stress)
        # The card states the calculation's own conditions once, not for every part.
        if name not in conditions.settings or conditions.settings[name].rank != CALCULATION:
            self.basis[name] = conditions.show(name, value, assumed)
        return value
