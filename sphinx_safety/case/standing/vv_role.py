"""Whether a role's holder is independent enough."""

from sphinx_safety.case.standing import Standing


class Role(Standing):
    kinds = ("vv-role",)

    def verdict(self) -> str:
        return "independent" if self.case.organisation.independent(self.key) else "not-independent"
