"""Reading a calculation's inputs against its method's declaration."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.language import syntax
from sphinx_safety.language.distributions import DISTRIBUTIONS, Distribution, read_distribution
from sphinx_safety.language.evaluation import evaluate
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.language.syntax import Assignment, Expression, Statement, Transition
from sphinx_safety.language.typesetting import symbol_for
from sphinx_safety.methods.framework.context import Context
from sphinx_safety.methods.framework.declaration import Input, Kind, Signature
from sphinx_safety.methods.framework.results import DataFile, Origin, Result, Value


class Inputs:
    """The reading half of a worksheet. Numbers come in hours, per hour and plain fractions."""

    def __init__(
        self,
        method: Signature,
        statements: Sequence[Statement],
        context: Context,
        overrides: Mapping[str, float],
    ) -> None:
        self._method = method
        self._context = context
        self._overrides = overrides
        self._declared = {declared.name: declared for declared in method.inputs}
        self._assignments: dict[str, Assignment] = {}
        self._values: dict[str, Value] = {}
        self._distributions: dict[str, Distribution] = {}
        #: The statements that are neither declared inputs nor ``require`` lines.
        self.model: list[Assignment | Transition] = []
        #: The names that ``require`` lines use.
        self.required: set[str] = set()
        for statement in statements:
            if isinstance(statement, syntax.Requirement):
                nodes = syntax.walk(statement.expression)
                self.required |= {node.name for node in nodes if isinstance(node, syntax.Name)}
            else:
                self._accept(statement)

    def _accept(self, statement: Assignment | Transition) -> None:
        if isinstance(statement, Assignment):
            if earlier := self._assignments.get(statement.name):
                raise InputError(
                    f"'{statement.name}' is given twice, here and on line {earlier.line}. "
                    "Keep one.",
                    line=statement.line,
                )
            self._assignments[statement.name] = statement
            if statement.name in self._declared:
                return
        if not self._method.model:
            if isinstance(statement, Transition):
                fault = "takes no transitions. Check the :method: option."
            else:
                fault = f"has no input '{statement.name}'.{suggest(statement.name, self._declared)}"
            raise InputError(f"Method {self._method.name} {fault}", line=statement.line)
        self.model.append(statement)

    def given(self, name: str) -> bool:
        return name in self._assignments

    def was_read(self, name: str) -> bool:
        return name in self._values

    def is_uncertain(self, name: str) -> bool:
        return name in self._distributions

    def line(self, name: str) -> int | None:
        """Where a name is assigned, for an ``InputError`` about it."""
        return self._assignments[name].line if name in self._assignments else None

    def number(self, name: str) -> float:
        """An input, an assignment of the model or an earlier step."""
        return self.quantity(name).value

    def quantity(self, name: str) -> Quantity:
        if name not in self._values:
            for dependency in self._evaluation_order(name):
                self._evaluate_assignment(dependency)
        quantity = self._values[name].quantity
        if quantity is None:
            raise InputError(f"'{name}' is not a single number, so it cannot be calculated with.")
        return quantity

    def numbers(self, name: str) -> tuple[float, ...]:
        """A list of numbers. Formulas can name them ``name_1``, ``name_2`` and so on."""
        assignment, declared = self._read(name), self._declared[name]

        def member(n: int) -> Input:
            symbol = declared.symbol and f"{{{declared.symbol}}}_{{{n}}}"
            return replace(declared, name=f"{name}_{n}", symbol=symbol)

        return tuple(
            self.argument(member(n), item, assignment.line)
            for n, item in enumerate(syntax.items_of(assignment.expression), 1)
        )

    def word(self, name: str) -> str:
        """Text, or a choice in its declared spelling."""
        assignment = self._read(name)
        return self._word(assignment, assignment.expression)

    def words(self, name: str) -> tuple[str, ...]:
        assignment = self._read(name)
        words = tuple(
            self._word(assignment, item) for item in syntax.items_of(assignment.expression)
        )
        seen = set()
        for word in words:
            if word in seen:
                raise InputError(f"'{name}' lists '{word}' twice. Keep one.", line=assignment.line)
            seen.add(word)
        return words

    def file(self, name: str) -> DataFile:
        return self.open(self.word(name), self.line(name))

    def files(self, name: str) -> tuple[DataFile, ...]:
        return tuple(self.open(word, self.line(name)) for word in self.words(name))

    def open(self, path: str, line: int | None = None) -> DataFile:
        """A data file by its path from the document, or from the source root after a ``/``."""
        try:
            return self._context.file(path)
        except InputError as error:
            raise error.at(line or 0) from None

    def result_of(self, calculation: str, line: int | None = None) -> Result:
        try:
            return self._context.result(calculation)
        except InputError as error:
            raise error.at(line or 0) from None

    def argument(self, declared: Input, expression: Expression, line: int) -> float:
        """A number inside a model statement, under a name of its own such as ``relay.rate``."""
        try:
            quantity = self._checked(declared, expression)
        except InputError as error:
            raise error.at(line) from None
        self._values[declared.name] = Value(
            declared.name,
            Origin.ARGUMENT,
            declared.kind,
            declared.symbol or symbol_for(declared.name),
            quantity,
            expression,
            meaning=declared.meaning,
            line=line,
            limits=_limits(declared),
            distribution=self._distributions.get(declared.name),
        )
        return quantity.value

    def _checked(self, declared: Input, expression: Expression) -> Quantity:
        if isinstance(expression, syntax.Call) and expression.function in DISTRIBUTIONS:
            if declared.kind is Kind.COUNT:
                raise InputError(f"'{declared.name}' is a whole number, and cannot be uncertain.")
            spread = read_distribution(expression, lambda part: evaluate(part, self._lookup))
            self._distributions[declared.name] = spread
            quantity = Quantity(spread.mean, spread.dimension)
        else:
            quantity = evaluate(expression, self._lookup)
        if declared.name in self._overrides:
            quantity = quantity._replace(value=self._overrides[declared.name])
        return declared.check(quantity)

    def _lookup(self, node: syntax.Name | syntax.Reference) -> Quantity:
        if isinstance(node, syntax.Name):
            return self.quantity(node.name)
        if str(node) in self._values or str(node) in self._assignments:
            return self.quantity(str(node))
        return self._context.quantity(node)

    def _assignment(self, name: str) -> Assignment:
        if name in self._assignments:
            return self._assignments[name]
        declared = self._declared.get(name)
        if declared is None:
            raise InputError(f"'{name}' is not defined.{suggest(name, self._assignments)}")
        if declared.default is None:
            example = " or ".join(declared.choices) or declared.kind.example
            raise InputError(
                f"The input '{name}' is missing ({declared.meaning.rstrip('.')}). "
                f"Add a line '{name} = …' with a value such as {example}."
            )
        return Assignment(name, parse_expression(declared.default), declared.default, "", 0)

    def _evaluation_order(self, name: str) -> list[str]:
        """``name`` after the assignments that it needs; a loop, since chains can be long."""
        order: dict[str, None] = {}
        path = {name: self._needed_by(name)}
        while path:
            current = next(reversed(path))
            needed = path[current].pop() if path[current] else None
            if needed is None:
                del path[current]
                order[current] = None
            elif needed in path:
                circle = [*list(path)[list(path).index(needed) :], needed]
                raise InputError(
                    f"Circular definition: {' → '.join(circle)}. Give one of them a value.",
                    line=self.line(needed),
                )
            elif needed not in order and needed not in self._values:
                path[needed] = self._needed_by(needed)
        return list(order)

    def _needed_by(self, name: str) -> list[str]:
        nodes = syntax.walk(self._assignment(name).expression)
        names = [
            node.name if isinstance(node, syntax.Name) else str(node)
            for node in nodes
            if isinstance(node, syntax.Name | syntax.Reference)
        ]
        return [needed for needed in reversed(names) if needed in self._assignments]

    def _evaluate_assignment(self, name: str) -> None:
        declared = self._declared.get(name) or Input(name, Kind.QUANTITY, "")
        if declared.many or not declared.kind.numeric:
            self._read(name)
            return
        assignment = self._assignment(name)
        try:
            quantity = self._checked(declared, assignment.expression)
        except InputError as error:
            if f"'{name}'" not in error.message and error.line is None:
                error.message = f"In '{name}': {error.message}"
            raise error.at(assignment.line) from None
        self._keep(declared, assignment, quantity)

    def _read(self, name: str) -> Assignment:
        assignment = self._assignment(name)
        self._keep(self._declared.get(name) or Input(name, Kind.TEXT, ""), assignment, None)
        return assignment

    def _keep(self, declared: Input, assignment: Assignment, quantity: Quantity | None) -> None:
        self._values[declared.name] = Value(
            declared.name,
            Origin.INPUT if self.given(declared.name) else Origin.DEFAULT,
            declared.kind,
            declared.symbol or symbol_for(declared.name),
            quantity,
            assignment.expression,
            assignment.text,
            declared.meaning,
            assignment.comment,
            assignment.line,
            limits=_limits(declared, quantity),
            distribution=self._distributions.get(declared.name),
        )

    def _word(self, assignment: Assignment, expression: Expression) -> str:
        try:
            word = syntax.as_word(expression)
        except InputError as error:
            message = f"In '{assignment.name}': {error.message}"
            raise InputError(message, line=assignment.line) from None
        declared = self._declared.get(assignment.name)
        if declared is None or not declared.choices:
            return word
        for choice in declared.choices:
            if choice.casefold().replace("_", "-") == word.casefold().replace("_", "-"):
                return choice
        raise InputError(
            f"'{assignment.name}' cannot be '{word}'. Choose from: {', '.join(declared.choices)}.",
            line=assignment.line,
        )

    def _read_unused(self) -> None:
        """Inputs that the method ignored must be valid all the same, and are marked as unused."""
        used = set(self._values)
        for name, declared in self._declared.items():
            if name in used or not self.given(name):
                continue
            if declared.kind.numeric:
                (self.numbers if declared.many else self.quantity)(name)
            else:
                (self.words if declared.many or declared.kind is Kind.WORDS else self.word)(name)
        for name in self._values.keys() - used:
            self._values[name] = replace(self._values[name], used=False)


def _limits(declared: Input, quantity: Quantity | None = None) -> tuple[float, float]:
    """The range in which a value may be varied. No rate is negative, whatever its declaration."""
    low, high = declared.limits
    is_rate = declared.kind.dimension == RATE or (quantity and quantity.dimension == RATE)
    return max(low, 1e-300) if declared.positive else max(low, 0) if is_rate else low, high
