"""The SIL that a function, or an allocation to one, needs and reaches."""

from sphinx_safety.case.judgement.sil_levels import Allocation
from sphinx_safety.case.standing import Standing, Values, quantity


class Function(Standing):
    kinds = ("safety-function", "sil-allocation")

    @property
    def _allocation(self) -> Allocation:
        integrity = self.case.integrity
        return integrity.allocations.get(self.key) or integrity.functions[self.key]

    def values(self) -> Values:
        return {
            "sil": quantity(self._allocation.level),
            "required_sil": quantity(self._allocation.required),
            "achieved_sil": quantity(self._allocation.achieved),
        }

    def uses(self) -> tuple[str, ...]:
        return self._allocation.basis
