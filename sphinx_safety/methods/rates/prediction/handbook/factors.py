"""The forms that a handbook's factor takes: a number, a formula, or a look-up table."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language import syntax
from sphinx_safety.language.evaluation import evaluate
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import Quantity, at_most
from sphinx_safety.methods.rates.prediction.handbook.arithmetic import Arithmetic, prepare
from sphinx_safety.methods.rates.prediction.handbook.parameters import ENVIRONMENTS, fold


class Missing(InputError):
    """Parameters that a model needs and nothing gives."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(dict.fromkeys(names))
        super().__init__(f"needs {', '.join(self.names)}")


class Scope(Protocol):
    def number(self, name: str) -> float: ...

    def word(self, name: str) -> str: ...

    def describe(self, name: str, value: float) -> str: ...


class Factor(Protocol):
    @property
    def names(self) -> tuple[str, ...]:
        """Every name that the factor may read."""

    def value(self, scope: Scope) -> float: ...


def numbers(scope: Scope, names: Iterable[str]) -> tuple[float, ...]:
    """The value of each name. Where several parameters are missing, the error names them all."""
    values = []
    missing: list[str] = []
    for name in names:
        try:
            values.append(scope.number(name))
        except Missing as error:
            missing += error.names
    if missing:
        raise Missing(missing)
    return tuple(values)


@dataclass(frozen=True)
class Constant:
    number: float
    names: tuple[str, ...] = ()

    def value(self, scope: Scope) -> float:
        return self.number


@dataclass(frozen=True)
class Refusal:
    reason: str
    names: tuple[str, ...] = ()

    def value(self, scope: Scope) -> float:
        raise InputError(self.reason)


@dataclass(frozen=True)
class Formula:
    text: str
    expression: syntax.Expression
    names: tuple[str, ...]
    arithmetic: Arithmetic

    def value(self, scope: Scope) -> float:
        return self.of(numbers(scope, self.names))

    def of(self, arguments: tuple[float, ...]) -> float:
        try:
            return self.arithmetic(arguments)
        except (ArithmeticError, ValueError, TypeError):
            return self.checked(arguments)

    def checked(self, arguments: tuple[float, ...]) -> float:
        """The same value by the calculation language, which says what is wrong with it."""
        values: dict[syntax.Name | syntax.Reference, Quantity] = {
            syntax.Name(name): Quantity(value)
            for name, value in zip(self.names, arguments, strict=True)
        }
        return evaluate(self.expression, values.__getitem__).value


@dataclass(frozen=True)
class Choice:
    """A factor for each word that a parameter can be."""

    by: str
    options: Mapping[str, Factor]
    spellings: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return (self.by, *(name for option in self.options.values() for name in option.names))

    def value(self, scope: Scope) -> float:
        word = scope.word(self.by)
        option = self.options.get(word) or self.options.get(fold(word))
        if option is None:
            listed = ", ".join(self.spellings)
            raise InputError(f"it has no factor for {self.by} = {word}; choose from {listed}")
        return option.value(scope)


@dataclass(frozen=True)
class Bands:
    """A factor for each range of a number. ``closed`` ranges include their upper limit."""

    by: str
    start: float
    bands: tuple[tuple[float, Factor], ...]
    closed: bool

    @property
    def names(self) -> tuple[str, ...]:
        return (self.by, *(name for _, factor in self.bands for name in factor.names))

    def value(self, scope: Scope) -> float:
        x = scope.number(self.by)
        if x < self.start:
            edge = f"starts at {scope.describe(self.by, self.start)}"
        else:
            for limit, factor in self.bands:
                if at_most(x, limit) if self.closed else not at_most(limit, x) or limit == math.inf:
                    return factor.value(scope)
            edge = f"ends at {scope.describe(self.by, self.bands[-1][0])}"
        raise InputError(
            f"{self.by} is {scope.describe(self.by, x)}, but the handbook's table {edge}; "
            "choose another model, or give a supplier's rate"
        )


def read_formula(text: str) -> Formula:
    expression = parse_expression(text)
    nodes = syntax.walk(expression)
    names = tuple(dict.fromkeys(node.name for node in nodes if isinstance(node, syntax.Name)))
    return Formula(text, expression, names, prepare(expression, names))


def _is_number(entry: object) -> bool:
    return isinstance(entry, int | float) and not isinstance(entry, bool)


def read_factor(entry: object) -> Factor:
    """A factor from its entry in a handbook file."""
    match entry:
        case int() | float() if _is_number(entry) and abs(entry) < 1e300:
            if entry < 0:
                raise InputError("A factor cannot be negative. Put a minus sign in the formula.")
            return Constant(float(entry))
        case str():
            return read_formula(entry)
        case list() if len(entry) == len(ENVIRONMENTS):
            given = zip(ENVIRONMENTS, entry, strict=True)
            return _choice("environment", {name: x for name, x in given if x == x})
        case {"by": str(by), "values": dict(values), **rest} if values and not rest:
            return _choice(by, values)
        case {"by": str(by), "up_to": list(rows), **rest} if rest.keys() <= {"from"}:
            return _bands(by, rest.get("from", -math.inf), rows, closed=True)
        case {"by": str(by), "below": list(rows), **rest} if rest.keys() <= {"from"}:
            return _bands(by, rest.get("from", -math.inf), rows, closed=False)
        case {"refuse": str(reason), **rest} if not rest:
            return Refusal(reason)
    raise InputError(
        f"A factor is a finite number, a formula, a list for the {len(ENVIRONMENTS)} environments, "
        "or a table with 'by' and one of 'values', 'up_to' and 'below'."
    )


def _choice(by: str, values: Mapping[str, object]) -> Choice:
    options = {fold(word): read_factor(entry) for word, entry in values.items()}
    if len(options) < len(values):
        raise InputError("Two of its words differ only in letter case or separators. Keep one.")
    # Each also under its own spelling, which saves folding the usual word.
    return Choice(by, options | {word: options[fold(word)] for word in values}, tuple(values))


def _bands(by: str, start: object, rows: list[object], closed: bool) -> Bands:
    bands: list[tuple[float, Factor]] = []
    limit = start
    for row in rows:
        match limit, row:
            case (int(low) | float(low), [int(high) | float(high), entry]) if high > low:
                bands.append((high, read_factor(entry)))
                limit = high
            case _:
                raise InputError("Write each band as [limit, factor], with rising limits.")
    if not bands or not isinstance(start, int | float):
        raise InputError("Give at least one band, as [limit, factor].")
    return Bands(by, start, tuple(bands), closed)
