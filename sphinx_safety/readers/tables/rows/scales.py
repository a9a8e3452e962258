"""What the cells of a column mean: their unit, their decimal mark, and the team's own words."""

from collections.abc import Sequence
from fractions import Fraction

from sphinx_safety.readers.tables.finding.candidates import number_in
from sphinx_safety.readers.tables.finding.headers import unit_row_remarks
from sphinx_safety.readers.tables.finding.naming import remarks_of, units_in
from sphinx_safety.readers.tables.finding.sheets import quoted
from sphinx_safety.readers.tables.grid import Content, Grid, Line, Stored, Unreadable, shown
from sphinx_safety.readers.tables.layout import Column, ColumnKind
from sphinx_safety.readers.tables.numbers.numerals import leading_number
from sphinx_safety.readers.tables.numbers.quantities import Doubt, NumberColumn, decimal_marks
from sphinx_safety.readers.tables.numbers.units import unit_factor
from sphinx_safety.readers.tables.options import BLANK, word_key
from sphinx_safety.readers.tables.table import Table

_MARKS = {"point": ".", "comma": ","}
#: Below these, a number of FIT or of failures in a million hours is likelier a rate per hour.
_TINY_FIT, _TINY_FPMH = 1e-4, 2e-5


def set_up_numbers(table: Table, grid: Grid, start: int, *, commas: bool) -> str | None:
    """Give the table a reader for each column of numbers, and return its decimal mark."""
    columns = {index: table.layout.column(name) for name, index in table.columns.items()}
    numeric = {index: c for index, c in columns.items() if c.kind is not ColumnKind.TEXT}
    marks = decimal_marks({line.at(index) for line in grid.lines[start:] for index in numeric})
    mark = _decimal_mark(marks, table)
    units_row = grid.lines[start - 1] if start > table.header.position + 1 else Line(0, [])
    for index, column in numeric.items():
        remarks = remarks_of(table.header.text(index), column)
        remarks += unit_row_remarks(shown(units_row.at(index)))
        unit, doubt = _unit(column, remarks or units_in(table.header.group(index), column), table)
        table.numbers[column.name] = NumberColumn(
            column,
            unit,
            mark,
            commas and not marks,
            doubt,
            unit_is_stated=column.name in table.options.units,
            mark_is_stated=table.options.decimal is not None,
        )
    return mark


def _decimal_mark(marks: set[str], table: Table) -> str | None:
    decimal = table.options.decimal
    if decimal is None:
        return next(iter(marks)) if len(marks) == 1 else None
    if marks and _MARKS[decimal] not in marks:
        raise table.where.error(
            f'decimal is set to "{decimal}", but the numbers in the table '
            "use the other mark. Correct or remove the option."
        )
    return _MARKS[decimal]


def _unit(column: Column, remarks: list[str], table: Table) -> tuple[str | None, Doubt | None]:
    """The unit of a column's bare numbers, and why they cannot be read, if they cannot."""
    stated = table.options.units.get(column.name)
    if stated is not None and unit_factor(column, stated) is None:
        raise table.where.error(f'"{stated}" is not a unit for {column.name}. Correct it.')
    # A header that says % often stands over fractions, and then nothing is above 1.
    if column.kind is ColumnKind.FRACTION and stated and unit_factor(column, stated) == 1:
        return stated, None
    units = [unit for unit in (stated, *remarks) if unit and unit_factor(column, unit)]
    if len({unit_factor(column, unit) for unit in units}) > 1:
        raise table.where.error(
            f"the {column.name} column is given different units, {quoted(units)}. Keep one."
        )
    unknown = [remark for remark in remarks if not unit_factor(column, remark)]
    # Beside a unit, only a remark with a digit in it can be a scale such as "×1000".
    if units:
        unknown = [remark for remark in unknown if any(map(str.isdigit, remark))]
    if unknown and stated is None:
        return None, Doubt(f'is under a header whose "{unknown[0]}" is not a known unit.')
    return next(iter(units), None), None


def translated(table: Table, lines: Sequence[Line]) -> Sequence[Line]:
    """The rows, with our words in the place of the team's."""
    maps: dict[int, dict[str, Content]] = {}
    for name in table.options.values:
        if not table.has(name):
            raise table.where.error(f"values names {name}, but no such column is read. Name it.")
        maps[table.columns[name]] = {
            word: _content(ours) if name in table.numbers else ours
            for word, ours in table.options.meanings(name).items()
        }

    def ours(index: int, cell: Content) -> Content:
        if index not in maps or not cell or isinstance(cell, Unreadable):
            return cell
        return maps[index].get(word_key(shown(cell)), cell)

    table.blanks = {index: words[BLANK] for index, words in maps.items() if BLANK in words}
    if not maps:
        return lines
    return [Line(n, [ours(index, cell) for index, cell in enumerate(cells)]) for n, cells in lines]


def _content(text: str) -> Content:
    """A number in an option has a decimal point, whatever the table has."""
    number = leading_number(text)
    return text if number is None else Stored(*number)


def doubt_tiny_rates(table: Table) -> None:
    """Rates per hour under a header that says FIT would be a thousand million times too low."""
    limits = {
        name: _TINY_FIT if factor < Fraction(1, 10**7) else _TINY_FPMH
        for name, numbers in table.numbers.items()
        if numbers.column.kind is ColumnKind.RATE
        and (factor := unit_factor(numbers.column, numbers.unit or "") or 1) <= Fraction(1, 10**6)
    }
    if not limits or any(name in table.options.units for name in limits):
        return
    sizes: dict[Content, float] = {}
    for row in table.rows:
        largest = 0.0, ""
        for name, limit in limits.items():
            cell = row.line.at(table.columns[name])
            if cell not in sizes:
                value, unit = number_in(cell) or (0.0, "")
                sizes[cell] = float("inf") if unit else value
            largest = max(largest, (sizes[cell] / limit, name))
        # A small rate is likely enough beside a greater one of the same part.
        if 0 < largest[0] < 1 and not any(map(row.is_carried, limits)):
            name = largest[1]
            problem = (
                f'is "{row.text(name)}", which is far too small for {table.numbers[name].unit}, and '
                "looks like a rate per hour. Correct the header or the cell. If it is as small as "
                "that, state the header's unit in units too."
            )
            table.inquiry.note(row.error(name, problem))
            return
