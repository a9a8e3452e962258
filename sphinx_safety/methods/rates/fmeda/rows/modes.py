"""The failure modes of every component, from its own rows or from its part type's."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from sphinx_safety.diagnostics import suggest
from sphinx_safety.methods.framework import Input, InputError, Kind, Worksheet
from sphinx_safety.methods.rates.fmeda.rows.components import (
    Component,
    count_pieces,
    gather,
    look_over,
)
from sphinx_safety.methods.rates.fmeda.rows.distributions import (
    FRACTION_TOLERANCE,
    Distribution,
    distributions_layout,
    not_whole,
    read_distributions,
)
from sphinx_safety.methods.rates.table_inputs import read_side_table, use_main_table
from sphinx_safety.readers.tables import CellRef, Column, Layout, Row, Table, key

T = TypeVar("T")
U = TypeVar("U")

MODE_INPUTS = (
    Input(
        "prediction",
        Kind.CALCULATION,
        "A prediction that gives the rates. Each of its parts must be analysed.",
        optional=True,
    ),
    Input(
        "distributions",
        Kind.FILE,
        "The failure modes of each part type, with their fractions.",
        optional=True,
    ),
)


@dataclass(slots=True)
class Mode:
    """One way in which a component fails."""

    component: Component
    name: str
    rate: float
    """Of one piece of the component, or of this mode alone where the table gives it so."""
    fraction: float
    row: Row | None
    typical: Row | None = None
    """The mode's row in the distribution of its part type."""

    def giving(self, column: str) -> Row | None:
        """The row that has a value in this column: the component's own before its type's."""
        return next((r for r in (self.row, self.typical) if r and not r.is_blank(column)), None)

    def needing(self, column: str, remedy: str) -> Row:
        row = self.giving(column)
        if row is None:
            if (blamed := self.blamed) is self.row and not blamed.table.has(column):
                problem = f"this row needs a value for {column}, but the table has no such column."
                raise blamed.table.which_column(column, blamed.where, problem)
            problem = f'is empty for "{self.component.name}". {remedy}'
            if column == "effect" and blamed is self.row and _only_marks(blamed.table):
                raise blamed.unknown_word(
                    column, f"{problem} Or say in values what a blank is.", "safe"
                )
            raise blamed.error(column, problem)
        return row

    @property
    def blamed(self) -> Row:
        row = self.row or self.typical
        assert row is not None
        return row

    def cells(self) -> dict[str, CellRef]:
        """Where its quantity, rate and fraction stand."""
        component = self.component
        sources = {
            "quantity": component.quantity_row,
            "rate": component.rate_row,
            "fraction": self.giving("fraction"),
        }
        cells = {name: row.cell(name) for name, row in sources.items() if row is not None}
        if component.rate is None:
            cells["rate"] = self.blamed.cell("mode_rate")
        return cells


def _only_marks(table: Table) -> bool:
    """Whether the effect column has one word, as where X marks the dangerous failures."""
    words = {row.content("effect") for row in table.rows[:200] if not row.is_blank("effect")}
    return len(table.options.values.get("effect", ())) == len(words) == 1


def each(table: Table | None, things: Iterable[T], read: Callable[[T], U]) -> list[U]:
    """With a table, the faults of all things are reported together."""
    return table.each(things, read) if table else list(map(read, things))


def use_table_input(sheet: Worksheet, layout: Layout, use: Callable[[Table | None], T]) -> T:
    """The table needs fewer columns, or is not needed at all, where other inputs stand in."""
    predicted, typed = sheet.given("prediction"), sheet.given("distributions")
    if predicted and typed and not sheet.given("table"):
        return use(None)
    if predicted or typed:
        kept = {"component", "reference", *(() if predicted else ("rate",))}
        dropped = {"rate", "mode_rate"} if predicted else set()
        required = [
            tuple(name for name in names if name not in dropped and (name in kept or not typed))
            for names in layout.required
            if "rate" in names
        ]
        layout = replace(layout, required=tuple(dict.fromkeys(required)))

    def checked(table: Table) -> T:
        look_over(table)
        return use(table)

    return use_main_table(sheet, "table", layout, checked)


def read_modes(sheet: Worksheet, table: Table | None, judgements: Sequence[Column]) -> list[Mode]:
    distributions: dict[str, Distribution] = {}
    if sheet.given("distributions"):
        layout = distributions_layout(judgements)
        distributions = read_distributions(read_side_table(sheet, "distributions", layout))
    components = gather(table) if table else []
    if sheet.given("prediction"):
        from sphinx_safety.methods.rates.fmeda.rows.predicted import PredictedParts

        parts = PredictedParts(sheet)
        components = parts.rate(components) if table else parts.as_components()
    else:
        components = each(table, components, count_pieces)
    modes: list[Mode] = []
    rounded: list[str] = []
    for own in each(table, components, lambda component: _modes_of(component, distributions)):
        component = own[0].component
        total = math.fsum(mode.fraction for mode in own)
        if component.rate is not None and total < 1 - 1e-12:
            rounded.append(component.name)
            for mode in own:
                mode.fraction /= total
        modes += own
    if rounded:
        sheet.note(
            "Fractions that rounding had left just short of 100 % were scaled up to it, for "
            f"{', '.join(rounded[:12])}{' and others' if rounded[12:] else ''}."
        )
    return modes


def _modes_of(component: Component, distributions: Mapping[str, Distribution]) -> list[Mode]:
    rows, rate = component.rows, component.rate
    if rate is None:
        if rows[0].table.has("rate"):
            rows[0].number("rate")
        return [Mode(component, r.text("failure_mode"), r.number("mode_rate"), 1, r) for r in rows]
    distribution = _distribution_of(component, distributions)
    typical = distribution.modes if distribution else {}
    if len(rows) <= 1 and all(r.is_blank("failure_mode") and r.is_blank("fraction") for r in rows):
        row = rows[0] if rows else None
        if distribution is not None:
            return [
                Mode(component, mode.text("failure_mode"), rate, mode.number("fraction"), row, mode)
                for mode in typical.values()
            ]
        if row is None or (distributions and component.part_types):
            raise _no_distribution(component, distributions)
        return [Mode(component, "", rate, 1, row)]
    modes = []
    for row in rows:
        name = row.text("failure_mode")
        mode = Mode(component, name, rate, 1, row, typical.get(key(name)))
        if distributions and mode.giving("fraction") is None:
            if distribution is None:
                raise _no_distribution(component, distributions)
            known = [other.text("failure_mode") for other in typical.values()]
            raise row.error(
                "failure_mode",
                f'is "{name}", which has no fraction here, and is not a failure mode of '
                f'"{distribution.part_type}".{suggest(name, known)}',
            )
        if len(rows) > 1 or row.table.has("fraction") or distributions:
            mode.fraction = (mode.giving("fraction") or row).number("fraction")
        modes.append(mode)
    total = math.fsum(mode.fraction for mode in modes)
    if abs(total - 1) > FRACTION_TOLERANCE:
        named = {key(mode.name) for mode in modes}
        absent = [row.text("failure_mode") for name, row in typical.items() if name not in named]
        raise not_whole(component.name, total, rows, absent if total < 1 else ())
    return modes


def _type_names(component: Component) -> tuple[str, ...]:
    if component.part_types or not component.rows:
        return component.part_types
    return (component.rows[0].text("component"),)


def _distribution_of(
    component: Component, distributions: Mapping[str, Distribution]
) -> Distribution | None:
    keys = map(key, _type_names(component)) if distributions else ()
    return next((distributions[name] for name in keys if name in distributions), None)


def _no_distribution(component: Component, distributions: Mapping[str, Distribution]) -> InputError:
    names = _type_names(component)
    hint = suggest(names[-1], [known.part_type for known in distributions.values()])
    sought = " or ".join(f'"{name}"' for name in names)
    message = f'There is no distribution for part type {sought}, which "{component.name}" needs.'
    message += f" Add one to the distributions.{hint}"
    return component.rows[0].where.error(message) if component.rows else InputError(message)
