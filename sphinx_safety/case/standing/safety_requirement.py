"""A requirement's SIL."""

from sphinx_safety.case.standing import Standing, Values, quantity


class Requirement(Standing):
    kinds = ("safety-requirement",)

    def values(self) -> Values:
        own = quantity(self.case.integrity.levels.get(self.key))
        inherited = quantity(self.case.integrity.inherited.get(self.key))
        return {"sil": own, "inherited_sil": inherited, **super().values()}
