"""A tool of class T1 needs no qualification."""

from sphinx_safety.case.evidence.support import Support
from sphinx_safety.case.standing import Standing


class Tool(Standing):
    kinds = ("tool",)

    def grounds(self) -> dict[str, Support]:
        return {self.key: Support.SUPPORTED} if self.item.choice("tool_class") == "T1" else {}
