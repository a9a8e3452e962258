"""Whether an application condition is closed here, or exported."""

from sphinx_safety.case.evidence.support import Support, closing_of
from sphinx_safety.case.standing import Standing


class Condition(Standing):
    kinds = ("srac",)

    def verdict(self) -> str:
        is_closed = closing_of(self.case.graph, self.case.support, self.key) == "closed"
        return "closed" if is_closed else "exported"

    def grounds(self) -> dict[str, Support]:
        return {self.key: Support.SUPPORTED}
