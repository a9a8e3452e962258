"""The tree of an expression, and the statements of a calculation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.quantities import Quantity


@dataclass(frozen=True)
class Number:
    quantity: Quantity
    text: str


@dataclass(frozen=True)
class Name:
    """A name, or a bare word such as ``1oo2D``."""

    name: str


@dataclass(frozen=True)
class Reference:
    """A dotted name such as ``CALC.pfh``."""

    parts: tuple[str, ...]

    def __str__(self) -> str:
        return ".".join(self.parts)


@dataclass(frozen=True)
class Text:
    text: str


@dataclass(frozen=True)
class Items:
    items: tuple[Expression, ...]


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple[Expression, ...]
    keywords: tuple[tuple[str, Expression], ...] = ()


@dataclass(frozen=True)
class Sum:
    """Terms with their signs, ``+`` or ``-``. A negation is a sum of one term."""

    terms: tuple[tuple[str, Expression], ...]


@dataclass(frozen=True)
class Product:
    """Factors with their operators, ``*`` or ``/``. The first operator is ``*``."""

    factors: tuple[tuple[str, Expression], ...]


@dataclass(frozen=True)
class Power:
    base: Expression
    exponent: Expression


@dataclass(frozen=True)
class Comparison:
    """``operator`` is one of ``<``, ``<=``, ``>``, ``>=``, ``==`` and ``!=``."""

    operator: str
    left: Expression
    right: Expression


@dataclass(frozen=True)
class Logic:
    """``operator`` is ``and``, ``or``, ``xor``, or ``not`` with one operand."""

    operator: str
    operands: tuple[Expression, ...]


Expression = (
    Number | Name | Reference | Text | Items | Call | Sum | Product | Power | Comparison | Logic
)


@dataclass(frozen=True)
class Assignment:
    """``name = expression``. The name may be dotted; ``text`` is the right side as written."""

    name: str
    expression: Expression
    text: str
    comment: str
    line: int


@dataclass(frozen=True)
class Transition:
    """``source -> target``, optionally with ``: expression`` or ``: every expression``."""

    source: str
    target: str
    expression: Expression | None
    periodic: bool
    text: str
    comment: str
    line: int


@dataclass(frozen=True)
class Requirement:
    """``require expression``."""

    expression: Expression
    text: str
    comment: str
    line: int


Statement = Assignment | Transition | Requirement


def children(expression: Expression) -> tuple[Expression, ...]:
    match expression:
        case Sum(parts) | Product(parts):
            return tuple(part for _, part in parts)
        case Items(parts) | Logic(_, parts):
            return parts
        case Call(_, arguments, keywords):
            return (*arguments, *(value for _, value in keywords))
        case Power(first, second) | Comparison(_, first, second):
            return (first, second)
    return ()


def walk(expression: Expression) -> Iterator[Expression]:
    """The expression and everything in it, from left to right."""
    stack = [expression]
    while stack:
        node = stack.pop()
        yield node
        stack.extend(reversed(children(node)))


def as_word(expression: Expression) -> str:
    """An expression read as a symbol: ``S1``, ``1oo2D``, ``hot-standby`` or quoted text."""
    match expression:
        case Name(word) | Text(word) | Number(_, word):
            return word
        case Sum(terms) if len(terms) > 1 and all(sign == "-" for sign, _ in terms[1:]):
            return "-".join(as_word(term) for _, term in terms)
    raise InputError('A word belongs here. Put text with spaces or signs in "quotes".')


def items_of(expression: Expression) -> tuple[Expression, ...]:
    return expression.items if isinstance(expression, Items) else (expression,)


def subject_of(statement: Statement, arrow: str) -> str:
    if isinstance(statement, Transition):
        return f"{statement.source}{arrow}{statement.target}"
    return statement.name if isinstance(statement, Assignment) else "require"
