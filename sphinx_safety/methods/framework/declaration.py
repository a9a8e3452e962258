"""A method's inputs and outputs, declared once for validation, messages and the manual."""

import math
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.formatting import INPUT_DIGITS, format_quantity
from sphinx_safety.language.quantities import (
    PLAIN,
    RATE,
    TEMPERATURE,
    TIME,
    Dimension,
    Quantity,
)


class Kind(Enum):
    """What a value is: its name in messages, an example, its dimension and its natural range."""

    def __init__(
        self,
        label: str,
        example: str,
        dimension: Dimension | None = None,
        minimum: float = -math.inf,
        maximum: float = math.inf,
    ) -> None:
        self.label = label
        self.example = example
        self.dimension = dimension
        self.minimum = minimum
        self.maximum = maximum

    FAILURE_RATE = ("failure rate", "1e-7 /h or 100 FIT", RATE, 0, 1)
    RATE = ("rate", "1e-7 /h", RATE, 0)
    TIME = ("time", "8 h or 1 year", TIME, 0)
    FRACTION = ("fraction", "0.02 or 2 %", PLAIN, 0, 1)
    PROBABILITY = ("probability", "1e-3", PLAIN, 0, 1)
    COUNT = ("whole number", "2", PLAIN, 0)
    NUMBER = ("plain number", "1.5", PLAIN)
    TEMPERATURE = ("temperature", "40 °C", TEMPERATURE, -273.15)
    QUANTITY = ("quantity", "1e-7 /h")
    CHOICE = ("choice", "one of its words")
    TEXT = ("text", '"text"')
    WORDS = ("list of words", '[A, B, "DC/DC 5 V"]')
    FILE = ("file", '"table.csv"')
    CALCULATION = ("calculation", "CALC_OTHER")

    @property
    def numeric(self) -> bool:
        return self.dimension is not None or self is Kind.QUANTITY


@dataclass(frozen=True)
class Input:
    """One input of a method.

    An input without a ``default`` (written in the calculation language) is an error when the
    method reads it and it is missing; ``optional`` only tells the manual that the method may not
    read it. With ``many`` it is a list, or one value. ``minimum`` and ``maximum`` narrow the
    kind's range, and ``positive`` refuses zero. ``symbol`` is LaTeX.
    """

    name: str
    kind: Kind
    meaning: str
    default: str | None = None
    optional: bool = False
    choices: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    positive: bool = False
    many: bool = False
    symbol: str | None = None

    @property
    def limits(self) -> tuple[float, float]:
        return (
            self.kind.minimum if self.minimum is None else self.minimum,
            self.kind.maximum if self.maximum is None else self.maximum,
        )

    def check(self, quantity: Quantity) -> Quantity:
        """The quantity, if it has this input's dimension and lies in its range."""
        kind, value = self.kind, quantity.value
        if kind.dimension is not None and quantity.dimension != kind.dimension:
            raise InputError(
                f"'{self.name}' must be a {kind.label}, but is {quantity.dimension.describe()}. "
                f"Write it like {kind.example}."
            )
        if fault := self._out_of_range(quantity):
            shown = format_quantity(quantity, INPUT_DIGITS, True) if math.isfinite(value) else value
            raise InputError(f"'{self.name}' is {shown}, but {fault}")
        return quantity

    def _out_of_range(self, quantity: Quantity) -> str | None:
        value = quantity.value
        low, high = self.limits
        if not math.isfinite(value):
            return "must be a finite number. Check the inputs."
        if self.positive and value <= 0:
            return "must be above zero."
        if value < low:
            return f"must be at least {format_quantity(quantity._replace(value=low))}."
        if value > high:
            limit = format_quantity(quantity._replace(value=high))
            remedy = {
                Kind.FAILURE_RATE: " Is a minus sign missing from the exponent?",
                Kind.FRACTION: " For a percentage, add the % sign.",
            }.get(self.kind, "")
            return f"must be at most {limit}.{remedy}"
        if self.kind is Kind.COUNT and value != round(value):
            return "must be a whole number."
        return None


@dataclass(frozen=True)
class Output:
    name: str
    kind: Kind
    meaning: str
    symbol: str | None = None


class Signature(NamedTuple):
    """All of a method but its function."""

    name: str
    inputs: tuple[Input, ...]
    outputs: tuple[Output, ...]
    model: bool
