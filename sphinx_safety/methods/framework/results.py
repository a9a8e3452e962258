"""What a calculation yields: plain, picklable data that every output renders."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

from sphinx_safety.diagnostics import Rule
from sphinx_safety.language.distributions import Distribution
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.language.syntax import Expression
from sphinx_safety.methods.framework.declaration import Kind


class Origin(Enum):
    INPUT = "an assignment in the calculation"
    DEFAULT = "an input that was left out"
    ARGUMENT = "a number inside a model statement"
    STEP = "a formula of the method"
    COMPUTED = "the result of an algorithm, or a number from a data file"


@dataclass(frozen=True)
class Value:
    """One named value of a calculation's working.

    ``expression`` gives ``quantity`` from earlier values and other items' values. ``quantity`` is
    None for words, lists and files. ``text`` is what the author wrote. With a
    ``distribution``, ``quantity`` is its mean.
    """

    name: str
    origin: Origin
    kind: Kind
    symbol: str
    quantity: Quantity | None
    expression: Expression | None = None
    text: str = ""
    meaning: str = ""
    comment: str = ""
    line: int = 0
    output: bool = False
    used: bool = True
    limits: tuple[float, float] = (-math.inf, math.inf)
    distribution: Distribution | None = None
    #: The text of a step's expression, where the method gave it as text.
    formula: str = ""

    def __getstate__(self) -> dict[str, Any]:
        """A formula is pickled as its text, so that many results share one tree again."""
        return vars(self) | {"expression": None} if self.formula else vars(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["formula"]:
            state["expression"] = parse_expression(state["formula"])
        vars(self).update(state)


@dataclass(frozen=True)
class DataFile:
    """A file that a calculation reads. ``label`` is its path from the source root."""

    path: Path
    label: str


@dataclass(frozen=True)
class Caution:
    rule: Rule
    message: str
    line: int = 0
    doubt: str = ""


@dataclass(frozen=True)
class Part:
    """A basic ``event`` that counts in a value. It has a ``name`` in its ``home`` or ``file``.

    ``order`` is 1 where it is enough alone. It may be a member of a common-cause ``group``, or an
    initiator that ``recurs``. A ``single_fault`` that has no justification holds the conditions that
    it needs, where the tool cannot tell them from faults.
    """

    event: str
    name: str
    order: int = 1
    home: str | None = None
    file: str | None = None
    group: str = ""
    single_fault: tuple[str, ...] | None = None
    recurs: bool = False


class Reliance(Protocol):
    """What a value rests on, where no expression says so."""

    @property
    def parts(self) -> Sequence[Part]: ...

    def together(self, parts: Collection[Part]) -> tuple[Part, Part] | None:
        """Two of these that the value takes to fail independently, and both to be needed."""


@dataclass(frozen=True)
class Share:
    """A contributor to the main result, in the result's unit. ``symbol`` is LaTeX."""

    label: str
    value: float
    symbol: str | None = None


DataCell = str | int | float | Quantity | None


@dataclass(frozen=True)
class DataTable:
    """A table for the card and the workbook. Columns named in ``percent`` hold fractions.

    One that is ``derived`` holds no input, so a brief card leaves it out.
    """

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[DataCell, ...], ...]
    percent: tuple[str, ...] = ()
    note: str = ""
    derived: bool = False


@dataclass(frozen=True)
class Curve:
    label: str
    x: tuple[float, ...]
    y: tuple[float, ...]


@dataclass(frozen=True)
class Plot:
    """Curves, with ``bands`` "pfh" or "pfd" for the SIL bands and ``levels`` as labelled lines."""

    title: str
    x_label: str
    y_label: str
    curves: tuple[Curve, ...]
    log_x: bool = False
    log_y: bool = True
    bands: str | None = None
    levels: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class Result:
    """A calculation's working. Each of ``values`` comes after those that it depends on.

    ``details`` are tables and figure data, ``absent`` says why an output is missing, ``objection``
    why the result demonstrates no THR, ``objected`` which of its values then demonstrate none
    elsewhere, and ``model`` is what other calculations may build on. ``reliances`` hold the events
    behind each output, and ``tolerance`` the further faults that each input needs ("" for all).
    The ``assumptions`` are those of the ``notes`` that speak of the method, not of this use of it.
    """

    method: str
    values: tuple[Value, ...]
    details: tuple[object, ...] = ()
    notes: tuple[str, ...] = ()
    cautions: tuple[Caution, ...] = ()
    shares: tuple[Share, ...] = ()
    shares_of: str = ""
    absent: Mapping[str, str] = field(default_factory=dict)
    objection: str | None = None
    model: object = None
    objected: frozenset[str] = frozenset()
    reliances: Mapping[str, Reliance] = field(default_factory=dict)
    tolerance: Mapping[str, int] = field(default_factory=dict)
    assumptions: frozenset[str] = frozenset()

    @cached_property
    def outputs(self) -> dict[str, Quantity]:
        return {v.name: v.quantity for v in self.values if v.output and v.quantity is not None}

    @cached_property
    def named(self) -> dict[str, Value]:
        return {value.name: value for value in self.values}

    def has_rate(self, output: str) -> bool:
        return output in self.outputs and self.outputs[output].dimension == RATE

    def __getitem__(self, output: str) -> float:
        return self.outputs[output].value
