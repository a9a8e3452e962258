"""The conditions that one part works in: what is said about it, and what follows from that."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.quantities import at_most
from sphinx_safety.methods.rates.prediction.handbook.factors import Missing
from sphinx_safety.methods.rates.prediction.handbook.parameters import COLDEST, HOTTEST, Parameter

#: What is applied and what is rated, for each kind of electrical stress.
STRESSES = {
    "voltage": ("applied_voltage", "rated_voltage"),
    "power": ("dissipation", "rated_power"),
    "current": ("applied_current", "rated_current"),
}
_WAYS_TO_RISE = ("temperature_rise", "junction_temperature", "thermal_resistance", "dissipation")
SELF_HEATING = frozenset(_WAYS_TO_RISE)
#: Parameters that suit any part.
COMMON = frozenset({
    "analysis", "environment", "quality", "temperature", "duty_cycle", "dormant_ratio",
    "rated_temperature", "stress",
})  # fmt: skip
#: The rank of a calculation's own inputs, below every rule.
CALCULATION = -1
_HANDBOOK = -2


class Setting(NamedTuple):
    """A later rule has the higher ``rank``. ``assumed`` marks a default for all parts."""

    value: float | str
    rank: int
    assumed: bool = False


class Load(NamedTuple):
    """How hard a part is driven. ``ratio`` is None for a temperature, which is always too high."""

    description: str
    ratio: float | None


@dataclass(slots=True)
class Conditions:
    """``doubts`` say why a parameter has no setting, where more is to say than that it lacks."""

    settings: Mapping[str, Setting]
    parameters: Mapping[str, Parameter]
    doubts: Mapping[str, str] | None = None

    def with_defaults(self, defaults: Mapping[str, float | str]) -> Conditions:
        """With a handbook's defaults, which give way to a value that is given in any form."""
        if not defaults:
            return self
        weakest = {
            name: Setting(value, _HANDBOOK, assumed=True)
            for name, value in defaults.items()
            if name not in (self.doubts or ())
        }
        return Conditions({**weakest, **self.settings}, self.parameters, self.doubts)

    def number(self, name: str) -> float:
        return float(self._setting(name).value)

    def word(self, name: str) -> str:
        return str(self._setting(name).value)

    def _setting(self, name: str) -> Setting:
        setting = self.settings.get(name)
        if setting is not None:
            return setting
        if self.doubts and name in self.doubts:
            raise InputError(self.doubts[name])
        raise Missing([name])

    def show(self, name: str, value: float | str, assumed: bool = False) -> str:
        shown = f"{name.replace('_', ' ')} {self.parameters[name].show(value)}"
        return f"{shown}*" if assumed else shown

    def find(self, name: str, stress: str | None) -> tuple[float | str, bool]:
        """A parameter, given or derived, and whether it rests on a default."""
        if name == "stress":
            return self._stress(stress)
        if name == "temperature_rise":
            return self._rise(stress)
        if name == "junction_temperature":
            rise, assumed = self._rise(stress)
            return self.number("temperature") + rise, assumed
        setting = self._setting(name)
        return setting.value, setting.assumed

    def _stress(self, kind: str | None) -> tuple[float, bool]:
        """The ratio or the pair, whichever a later rule gives; if neither, the worse."""
        pair = STRESSES[kind] if kind else ("", "")
        ratio, applied, rated = map(self.settings.get, ("stress", *pair))
        stated = [] if ratio is None else [(float(ratio.value), ratio.assumed)]
        if applied is None:
            if ratio is None:
                raise Missing(["stress (or {} and {})".format(*pair) if kind else "stress"])
            return stated[0]
        if ratio is not None and ratio.rank < applied.rank:
            stated = []
        if rated is None:
            if not stated:
                raise Missing([pair[1]])
            return stated[0]
        if ratio is not None and ratio.rank > max(applied.rank, rated.rank):
            return stated[0]
        return max([*stated, (float(applied.value) / float(rated.value), applied.assumed)])

    def _rise(self, stress: str | None) -> tuple[float, bool]:
        """Of several ways to the rise, that of the latest rule; within a rule, the worst."""
        # A dissipation that is not the part's stress is given for its heat, so it counts.
        ways = _WAYS_TO_RISE[:-1] if stress == "power" else _WAYS_TO_RISE
        given = [(name, self.settings[name]) for name in ways if name in self.settings]
        if not given:
            raise Missing(["temperature_rise (or junction_temperature, or thermal_resistance)"])
        rank = given[0][1].rank if len(given) == 1 else max(it.rank for _, it in given)
        values = []
        missing: list[str] = []
        for name, setting in given:
            if setting.rank == rank:
                try:
                    values.append((self._rise_from(name, stress), setting.assumed))
                except Missing as error:
                    missing += error.names
        if not values:
            raise Missing(missing)
        return max(values)

    def _rise_from(self, name: str, stress: str | None) -> float:
        if name == "temperature_rise":
            return self.number(name)
        if name == "junction_temperature":
            junction, ambient = self.number(name), self.number("temperature")
            if junction < ambient:
                raise InputError(
                    f"junction_temperature, {junction:g} °C, is below the ambient {ambient:g} °C; "
                    "raise it, or give a temperature_rise"
                )
            return junction - ambient
        resistance = self.number("thermal_resistance")
        if stress == "power":
            return resistance * self._stress(stress)[0] * self.number("rated_power")
        return resistance * self.number("dissipation")

    def loads(self, stress: str | None, heats: bool) -> Iterator[Load]:
        """Every ratio of applied to rated that is known, and a temperature above the rating."""
        settings = self.settings
        for kind, (applied, rated) in STRESSES.items():
            paired = applied in settings and rated in settings
            if kind == stress and (paired or "stress" in settings):
                with suppress(Missing):
                    yield Load(f"rated {kind}", self._stress(kind)[0])
            elif paired:
                yield Load(f"rated {kind}", self.number(applied) / self.number(rated))
        if stress is None and "stress" in settings and not settings["stress"].assumed:
            yield Load("rating", self.number("stress"))
        hottest = self._hottest(stress, heats)
        if "rated_temperature" in settings:
            if not at_most(hottest, rated_for := self.number("rated_temperature")):
                yield Load(f"{hottest:.4g} °C, above the rated {rated_for:.4g} °C", None)
        elif hottest > HOTTEST:
            yield Load(f"{hottest:.4g} °C, above the limit of {HOTTEST:g} °C for any part", None)

    def _hottest(self, stress: str | None, heats: bool) -> float:
        """The highest temperature that is known. A parts count may know none."""
        if "temperature" not in self.settings:
            known = heats and "junction_temperature" in self.settings
            return self.number("junction_temperature") if known else COLDEST
        try:
            return self.number("temperature") + (self._rise(stress)[0] if heats else 0)
        except Missing:
            return self.number("temperature")
