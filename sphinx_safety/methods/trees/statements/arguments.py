"""The named arguments of a call in a model statement, such as ``tested(rate = …)``."""

from collections.abc import Collection
from dataclasses import replace

from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.language import syntax
from sphinx_safety.language.syntax import Call, Expression
from sphinx_safety.language.typesetting import upright
from sphinx_safety.methods.framework import Input, Worksheet


class Arguments:
    """Each number goes on the sheet as ``owner.argument``, where a sweep or a sample finds it."""

    def __init__(
        self, sheet: Worksheet, call: Call, owner: str, line: int, known: Collection[str]
    ) -> None:
        self.sheet, self.function, self.owner, self.line = sheet, call.function, owner, line
        self.given = dict(call.keywords)
        for name in self.given.keys() - known:
            raise self.error(f"has no argument '{name}'.{suggest(name, known)}")

    def error(self, fault: str) -> InputError:
        return InputError(f"In '{self.owner}': {self.function}(…) {fault}", line=self.line)

    def expression(self, name: str, example: str) -> Expression:
        if name not in self.given:
            raise self.error(f"needs '{name}'. Add {name} = {example}.")
        return self.given[name]

    def number(self, declared: Input) -> float:
        example = f"… with a value such as {declared.kind.example}"
        return self._read(declared, declared.name, self.expression(declared.name, example))

    def optional(self, declared: Input) -> float | None:
        return self.number(declared) if declared.name in self.given else None

    def numbers(self, declared: Input) -> list[float]:
        items = syntax.items_of(self.expression(declared.name, "[…]"))
        return [self._read(declared, f"{declared.name}_{n}", i) for n, i in enumerate(items, 1)]

    def _read(self, declared: Input, name: str, expression: Expression) -> float:
        full = f"{self.owner}.{name}"
        nodes = syntax.walk(expression) if self.sheet.given(full) else None
        if nodes and not any(isinstance(n, syntax.Reference) and str(n) == full for n in nodes):
            raise InputError(
                f"'{full}' is given twice, here and inside {self.function}(…) on line {self.line}. "
                "Keep one.",
                line=self.sheet.line(full),
            )
        named = replace(declared, name=full, symbol=upright(full))
        return self.sheet.argument(named, expression, self.line)
