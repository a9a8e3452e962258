"""The formulas of cells that follow other cells: live where that is safe, else watched."""

from collections.abc import Iterable
from functools import cached_property

from sphinx_safety.case.queries.values import value_of
from sphinx_safety.diagnostics import InputError
from sphinx_safety.exports.workbook.book import Book
from sphinx_safety.exports.workbook.formulas import formula_of, literal
from sphinx_safety.exports.workbook.rounding import computes_alike
from sphinx_safety.exports.workbook.watching import Watch, unless_changed
from sphinx_safety.language import syntax
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.relations import reached

#: The cell that counts a calculation's changed inputs. No value can have this name.
CHANGED = "inputs changed"

Operand = syntax.Name | syntax.Reference


def operands_of(expression: syntax.Expression) -> list[Operand]:
    return [node for node in syntax.walk(expression) if isinstance(node, Operand)]


class Cells:
    """``key`` is always the item in which an expression stands."""

    def __init__(self, book: Book) -> None:
        self._book, self._case = book, book.case
        self.watch = Watch(book)

    def live(self, key: str, expression: syntax.Expression) -> str | None:
        """None where it breaks a limit of Excel, or a spreadsheet would round it otherwise."""
        formula = formula_of(expression, lambda node: self._formula(key, node))
        alike = formula and computes_alike(expression, lambda node: self._built(key, node))
        return formula if alike else None

    def watched(self, key: str, expression: syntax.Expression, built: str) -> str:
        """The formula ``built``, while each operand of the expression is as built."""
        names: dict[str, float | str] = {}
        for node in operands_of(expression):
            if name := self._name(key, node):
                names[name] = self._built(key, node).value
            elif not self._is_related(node):
                return unless_changed(self._any_change, built)
        return unless_changed(self.watch.changes(names), built)

    def counts_behind(self, keys: Iterable[str]) -> dict[str, float | str]:
        """The counts of changed inputs of these calculations, and of all that they use."""
        case = self._case
        found = reached(
            filter(case.conditions.__contains__, keys),
            lambda key: filter(case.conditions.__contains__, case.evaluated[key].uses),
        )
        return {self._book.name(key, CHANGED): 0 for key in found}

    @cached_property
    def _any_change(self) -> str:
        budgets = ((key, thr.thr) for key, thr in self._case.thrs.items())
        names = {self._book.name(key, "thr"): rate for key, rate in budgets if rate is not None}
        return self.watch.changes({**self.counts_behind(self._case.conditions), **names})

    def _name(self, key: str, node: Operand) -> str | None:
        """None for a value that has no cell."""
        book, case = self._book, self._case
        if isinstance(node, syntax.Name):
            return book.name(key, node.name)
        if (result := case.evaluated[key].result) and str(node) in result.named:
            return book.name(key, str(node))
        other, name = node.parts[0], ".".join(node.parts[1:])
        if other in case.thrs and name in ("thr", "value", "achieved", "margin"):
            return book.name(other, "thr" if name == "value" else name)
        return book.name(other, name) if other in case.conditions else None

    def _formula(self, key: str, node: Operand) -> str:
        if name := self._name(key, node):
            return name
        built = literal(self._built(key, node).value)
        # What a related case gives is fixed. A SIL or a hazard's rate may follow any input.
        return built if self._is_related(node) else unless_changed(self._any_change, built)

    def _is_related(self, node: Operand) -> bool:
        return isinstance(node, syntax.Reference) and node.parts[0] in self._case.related

    def _built(self, key: str, node: Operand) -> Quantity:
        result = self._case.evaluated[key].result
        local = node.name if isinstance(node, syntax.Name) else str(node)
        found: Quantity | str | None = None
        if result and local in result.named:
            found = result.named[local].quantity
        elif isinstance(node, syntax.Reference):
            found = value_of(self._case, node)
        if not isinstance(found, Quantity):
            raise InputError(f"{key} uses {local}, which has no number.")
        return found
