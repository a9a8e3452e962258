"""The rows of a table, gathered into components with a quantity and a rate each."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from itertools import pairwise

from sphinx_safety.methods.rates.fmeda.rows.distributions import FRACTION_TOLERANCE
from sphinx_safety.methods.rates.fmeda.rows.names import fold, listed
from sphinx_safety.methods.rates.fmeda.rows.pieces import doubt_single_pieces
from sphinx_safety.methods.rates.fmeda.rows.unread import account_for_unread
from sphinx_safety.readers.bill_of_materials import designator_prefix, expand_references
from sphinx_safety.readers.tables import NO_COLUMN, OPEN, Answer, Question, Row, Table, key

_NAMES = ("reference", "component")


@dataclass
class Component:
    """One or more like parts that fail in the same ways."""

    name: str
    module: str = ""
    functions: tuple[str, ...] = ()
    rows: list[Row] = field(default_factory=list)
    quantity: float = 1
    rate: float | None = None
    """Of one piece. None where each row gives the rate of its own failure mode."""
    quantity_row: Row | None = None
    rate_row: Row | None = None
    part_types: tuple[str, ...] = ()
    """The names under which its distribution is looked for, the most exact first."""
    references: tuple[str, ...] = ()
    """Its parts in the prediction."""


def name_of(row: Row) -> str:
    return " ".join(row.text(column) for column in _NAMES if not row.is_blank(column))


def references_in(row: Row) -> tuple[str, ...]:
    """The designators that a row lists, or else its name."""
    if not row.is_blank("reference"):
        try:
            pieces = row.sound_reading("quantity")
            return expand_references(row.text("reference"), pieces and int(pieces.value))
        except ValueError as error:
            raise row.error("reference", str(error)) from None
    name = row.text("component")
    try:
        references = expand_references(name)
    except ValueError:
        return (name,)
    # "BC847 SOT23" is one name, and "R1 R2" is two parts.
    return references if len(set(map(designator_prefix, references))) == 1 else (name,)


def functions_of(row: Row) -> tuple[str, ...]:
    """The functions that a row serves. Where there are none, it serves them all."""
    names = listed(row.lines("function"))
    return () if any(fold(name) == "all" for name in names) else names


def gather(table: Table) -> list[Component]:
    """The components, whether their name stands on every row or only on the first."""
    components: list[Component] = []
    open_ones: dict[tuple[str, str, str], _Gathering] = {}

    def add(row: Row) -> None:
        name, module = name_of(row), row.text("module")
        if not name:
            column = next(filter(table.has, _NAMES))
            raise row.error(column, "is empty. Name the component, or delete the row.")
        identity = fold(module), fold(name), fold(row.text("function"))
        gathering = open_ones.get(identity)
        if gathering is None or (_is_named(row) and gathering.is_closed_to(row)):
            components.append(Component(name, module, functions_of(row)))
            gathering = open_ones[identity] = _Gathering(components[-1])
        gathering.add(row)

    if not any(map(name_of, table.rows)):
        problem = "the component column is empty."
        raise table.which_column("component", table.where, problem)
    table.each(table.rows, add)
    return table.each(components, _settled)


def _is_named(row: Row) -> bool:
    return any(not row.is_blank(column) and not row.is_carried(column) for column in _NAMES)


class _Gathering:
    """Tells a further row of a component from a second component of the same name."""

    def __init__(self, component: Component) -> None:
        self._component = component
        self._modes: set[str] = set()
        self._total = 0.0

    def add(self, row: Row) -> None:
        self._component.rows.append(row)
        self._modes.add(key(row.text("failure_mode")))
        self._total += (row.sound_reading("fraction") or (0.0,))[0]

    def is_closed_to(self, row: Row) -> bool:
        fraction = row.sound_reading("fraction")
        if fraction is None:
            return key(row.text("failure_mode")) in self._modes
        return fraction.value > 0 and self._total >= 1 - FRACTION_TOLERANCE


def _settled(component: Component) -> Component:
    rows = component.rows
    component.rate_row = _agreed(component, "rate")
    component.quantity_row = _agreed(component, "quantity")
    if component.rate_row is not None:
        component.rate = component.rate_row.number("rate")
    typed = [row.text("part_type") for row in rows if not row.is_blank("part_type")]
    component.part_types = tuple(typed[:1])
    if component.quantity_row is not None:
        component.quantity = component.quantity_row.number("quantity")
    return component


def _agreed(component: Component, column: str) -> Row | None:
    """The first row that gives a value which all of a component's rows must share."""
    giving = [row for row in component.rows if not row.is_blank(column)]
    for row in giving[1:]:
        if not math.isclose(row.number(column), giving[0].number(column), rel_tol=1e-9):
            remedy = ", or map the column to mode_rate if it is the rate of each failure mode"
            problem = row.error(
                column,
                f"differs from cell {giving[0].cell(column).address}, though both belong to "
                f'"{component.name}". Make them agree, or give each component a name of its own'
                f"{remedy if column == 'rate' else ''}.",
            )
            table = row.table
            if column != "rate" or table.has("fraction") or table.has("mode_rate"):
                raise problem
            header = table.header.handle(table.columns["rate"])
            raise Question(
                problem,
                Answer("columns", "mode_rate", header, f"{OPEN} {header}"),
                Answer("columns", "rate", NO_COLUMN, NO_COLUMN),
            )
    return giving[0] if giving else None


def count_pieces(component: Component) -> Component:
    """Take a missing quantity from the list of references, and hold a given one against it."""
    first = component.rows[0]
    listed_pieces = len(references_in(first))
    if component.quantity_row is None:
        if listed_pieces == 1 and first.table.has("quantity"):
            raise first.error("quantity", "is empty. Enter the number of pieces.")
        component.quantity = listed_pieces
    elif 1 < listed_pieces > component.quantity:
        raise component.quantity_row.error(
            "quantity",
            f"is {component.quantity:g}, but the row lists {listed_pieces} references. "
            "Make them agree.",
        )
    return component


def look_over(table: Table) -> None:
    """The doubts about a table as a whole."""
    account_for_unread(table)
    _ask_about_total_rate(table)
    if table.has("rate") and re.match("mt[bt]f", key(table.headers[table.columns["rate"]])):
        table.ask("a mean time to failure is no rate. Add a column with its reciprocal.")
    doubt_single_pieces(table, lambda row: len(references_in(row)))
    table.each([table], _refuse_forgotten_modules)


def _ask_about_total_rate(table: Table) -> None:
    """A "total" rate may be that of all failure modes of one piece, or that of all pieces."""
    outright = table.has("lambda_du") and not table.has("effect")
    if outright or not table.has("rate") or "rate" in table.options.columns:
        return
    header = table.header.handle(table.columns["rate"])
    pieces = (row.sound_reading("quantity") for row in table.rows)
    if "tot" in key(header) and any(count and count.value > 1 for count in pieces):
        table.ask(
            f'"{header}" could be the rate of one piece or of them all. Name it as the rate for '
            f'one piece, and add "quantity: {NO_COLUMN}" to the column map if it is for all.',
            Answer("columns", "rate", header, f"{OPEN} {header}"),
        )


def _refuse_forgotten_modules(table: Table) -> None:
    """Where every component states its module, a blank is a slip and no continuation."""
    named = [row for row in table.rows if _is_named(row)]
    stated = [row for row in named if not row.is_carried("module")]
    repeats = any(
        first.text("module") == second.text("module") != ""
        for first, second in pairwise(named)
        if not first.is_carried("module") and not second.is_carried("module")
    )
    if repeats and len(named) > len(stated) > len(named) / 2:
        row = next(row for row in named if row.is_carried("module"))
        raise row.where.error(
            f'"{name_of(row)}" has no module, though the other components each state theirs. '
            "Enter it."
        )
