"""What checking has found of a piece of evidence."""

from sphinx_safety.case.evidence.support import Support
from sphinx_safety.case.standing import Standing


class Evidence(Standing):
    kinds = ("evidence",)

    def grounds(self) -> dict[str, Support]:
        return {self.key: self.case.evidence[self.key].support}

    def files(self) -> list[str]:
        return list(self.case.evidence[self.key].files)

    def stored(self) -> dict[str, object]:
        tests = self.case.evidence[self.key].tests
        return {"files": self.files(), "tests": {test.name: test.outcome for test in tests}}
