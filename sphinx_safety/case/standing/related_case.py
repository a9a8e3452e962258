"""A related case, with its items and its conditions."""

from sphinx_safety.case.evidence.support import Support, closing_of
from sphinx_safety.case.standing import Standing


class Related(Standing):
    kinds = ("related-case",)

    def grounds(self) -> dict[str, Support]:
        other = self.case.related[self.key]
        theirs = {f"{self.key}.{name}": other.support_of(name) for name in other.items}
        return {self.key: Support.UNDERMINED if other.fault else Support.SUPPORTED, **theirs}

    def stored(self) -> dict[str, object]:
        case, other = self.case, self.case.related[self.key]
        keys = (f"{self.key}.{name}" for name in other.conditions)
        closings = {key: closing_of(case.graph, case.support, key) for key in keys}
        return {"files": [other.file] if other.file else [], "conditions": closings}
