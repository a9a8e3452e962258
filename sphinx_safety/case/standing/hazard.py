"""A hazard's risk before and after mitigation."""

from sphinx_safety.case.standing import Standing, Values, quantity
from sphinx_safety.language.quantities import RATE


class Hazard(Standing):
    kinds = ("hazard",)

    def values(self) -> Values:
        initial, residual = (
            self.case.hazards[self.key].initial,
            self.case.hazards[self.key].residual,
        )
        return {
            "initial_rate": quantity(initial.rate if initial else None, RATE),
            "residual_rate": quantity(residual.rate if residual else None, RATE),
            "initial_risk": initial.category if initial else None,
            "residual_risk": residual.category if residual else None,
        }

    def status(self) -> str | None:
        return self.case.hazards[self.key].status

    def uses(self) -> list[str]:
        return [*self.case.graph.sources(self.key, "mitigates"), *self.case.hazards[self.key].uses]

    def reviewed(self) -> dict[str, object]:
        risks = (self.case.hazards[self.key].initial, self.case.hazards[self.key].residual)
        return {"risk": [risk and [risk.frequency.name, risk.category] for risk in risks]}
