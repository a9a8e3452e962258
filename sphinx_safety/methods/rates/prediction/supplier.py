"""A rate from outside the handbooks, converted from its stated conditions to those of use."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.rates.prediction.handbook.factors import Missing
from sphinx_safety.methods.rates.prediction.handbook.handbooks import shipped_table
from sphinx_safety.methods.rates.prediction.handbook.models import Estimate
from sphinx_safety.methods.rates.prediction.handbook.part_conditions import Conditions

#: Parameters that describe one rate, and so stand in its own row and reach no other.
RATE_PARAMETERS = ("mtbf", "rate_environment", "rate_temperature", "activation_energy")
_BOLTZMANN = 8.617e-5


@cache
def _tables() -> dict[str, Any]:
    return shipped_table("conversion")


def environment_factor(stated: str, used: str) -> float:
    """What an MTBF is multiplied by, from one environment to another."""
    if stated == used:
        return 1.0
    table = _tables()["environment"]
    for environment in (stated, used):
        if environment not in table["columns"]:
            raise InputError(
                f"No factor converts a rate to or from {environment}. Get a rate for {used}."
            )
    return float(table["rows"][table["columns"].index(stated)][table["columns"].index(used)])


def temperature_factor(stated: float, used: float) -> float:
    """What an MTBF is multiplied by. Between the table's steps, the lower MTBF is taken."""
    if stated == used:
        return 1.0
    table = _tables()["temperature"]
    steps = table["columns"]
    if stated < steps[0] or used > steps[-1]:
        raise InputError(
            f"The table converts rates between {steps[0]} and {steps[-1]} °C, not from "
            f"{stated:g} to {used:g} °C. Give an activation_energy."
        )
    row = max(n for n, step in enumerate(steps) if step <= stated)
    column = min(n for n, step in enumerate(steps) if step >= used)
    factor = float(table["rows"][row][column])
    return max(factor, 1.0) if used < stated else factor


def arrhenius_factor(activation_energy: float, stated: float, used: float) -> float:
    """What a rate is multiplied by, from one temperature in °C to another."""
    return math.exp(activation_energy / _BOLTZMANN * (1 / (stated + 273) - 1 / (used + 273)))


@dataclass(frozen=True, eq=False)
class SupplierRate:
    """``rate`` is per hour. A condition that ``stated`` leaves out is taken to be that of use."""

    rate: float
    source: str
    stated: Mapping[str, float | str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not 0 < self.rate <= 1:
            raise InputError(
                f"A part's failure rate must lie above 0 and not above 1 /h, but is {self.rate:g} "
                "/h. Check its exponent; for a part that cannot fail, use the model 'excluded'."
            )
        if not self.source:
            raise InputError("A supplier's rate needs its source. Name the data sheet or report.")
        if "activation_energy" in self.stated and "rate_temperature" not in self.stated:
            raise InputError("An activation_energy needs the rate_temperature. Add it.")

    def estimate(self, conditions: Conditions, stress: str | None) -> Estimate:
        factors = {"lambda_stated": self.rate * 1e6}
        basis = [conditions.show(name, value) for name, value in self.stated.items()]
        if "rate_environment" in self.stated:
            stated, used = str(self.stated["rate_environment"]), conditions.word("environment")
            factors["pi_E"] = 1 / environment_factor(stated, used)
        if "rate_temperature" in self.stated:
            factors["pi_T"], used_at = self._temperature(conditions, stress)
            basis.append(used_at)
        rate = self.rate * factors.get("pi_E", 1) * factors.get("pi_T", 1)
        if not 0 < rate <= 1:
            raise InputError(f"The converted rate is {rate:g} /h. Check the stated conditions.")
        return Estimate(rate, self.source, tuple(factors.items()), tuple(basis))

    def _temperature(self, conditions: Conditions, stress: str | None) -> tuple[float, str]:
        stated, energy = (
            float(self.stated["rate_temperature"]),
            self.stated.get("activation_energy"),
        )
        name = "temperature" if energy is None else "junction_temperature"
        try:
            used, assumed = conditions.find(name, stress)
        except Missing as missing:
            raise InputError(f"Converting its rate {missing.message}. Add that.") from None
        shown = conditions.show(name, used, assumed)
        if energy is None:
            return 1 / temperature_factor(stated, float(used)), shown
        return arrhenius_factor(float(energy), stated, float(used)), shown
