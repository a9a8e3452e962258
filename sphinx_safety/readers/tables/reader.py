"""From a file to a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sphinx_safety.readers.tables.body import check_widths, read_body, refuse_data_above, runs
from sphinx_safety.readers.tables.formats import candidates_in, delimited
from sphinx_safety.readers.tables.formats.decoding import Decoded
from sphinx_safety.readers.tables.grid import Candidate, Grid, Place, column_letters, shown
from sphinx_safety.readers.tables.headers import (
    Header,
    find_header,
    is_unit_row,
    key,
    remarks_of,
    settle,
    unit_row_remarks,
    units_in,
)
from sphinx_safety.readers.tables.layout import Column, ColumnKind, Layout
from sphinx_safety.readers.tables.options import Options
from sphinx_safety.readers.tables.quantities import NumberColumn, decimal_marks
from sphinx_safety.readers.tables.table import Table
from sphinx_safety.readers.tables.units import plain, unit_factor

_MARKS = {"point": ".", "comma": ","}
_NO_OPTIONS = Options()


@dataclass(frozen=True)
class TableFile:
    """An opened file, from which several tables can be read."""

    name: str
    candidates: Sequence[Candidate]
    decoded: Decoded | None = None

    @property
    def sheets(self) -> list[str]:
        """The names of its sheets. A text file has none."""
        return [found.sheet for found in self.candidates if found.sheet is not None]

    def holds(self, layout: Layout, options: Options = _NO_OPTIONS) -> bool:
        """Whether the chosen sheet, or any sheet, has the required columns."""
        return any(not header.missing for _, header in self._headers(layout, options))

    def read(self, layout: Layout, options: Options = _NO_OPTIONS) -> Table:
        _check_names(layout, options, self.name)
        candidate, header = self._choose(layout, options)
        grid = candidate.load()
        number = grid.lines[header.position].number
        found = settle(header, Place(self.name, candidate.sheet, number))
        columns = {found[c.name]: c for c in layout.columns if c.name in found}
        start = header.position + 1
        if start < len(grid.lines) and is_unit_row(grid.lines[start], columns):
            start += 1
        if candidate.separator is not None:
            check_widths(grid.lines[start:], header.texts, self.name, candidate.separator)
        numbers: dict[str, NumberColumn] = {}
        table = Table(self.name, candidate.sheet, header.texts, found, numbers, options)
        numeric = {index: c for index, c in columns.items() if c.kind is not ColumnKind.TEXT}
        marks = decimal_marks({line.at(i) for line in grid.lines[start:] for i in numeric})
        mark = _decimal_mark(marks, options, table)
        for index, column in numeric.items():
            unit, doubt = _unit(
                column, _remarks(column, index, header, grid, start), options, table
            )
            numbers[column.name] = NumberColumn(
                column, unit, mark, candidate.separator == "," and not marks, doubt
            )
        self._describe(table, candidate, grid, header, mark)
        refuse_data_above(table, grid.lines[: header.position], options)
        read_body(table, grid, start, layout, options)
        return table

    def _headers(self, layout: Layout, options: Options) -> list[tuple[Candidate, Header]]:
        chosen = self.candidates
        if options.sheet is not None:
            chosen = [c for c in self.candidates if c.sheet == options.sheet] or [
                c for c in self.candidates if c.sheet and key(c.sheet) == key(options.sheet)
            ]
            if not chosen:
                remedy = f"Its sheets are {_quoted(self.sheets)}."
                raise Place(self.name).error(
                    f'there is no sheet "{options.sheet}". '
                    + (remedy if self.sheets else "A text file has no sheets: remove the option.")
                )
        return [(candidate, find_header(candidate.head, layout, options)) for candidate in chosen]

    def _choose(self, layout: Layout, options: Options) -> tuple[Candidate, Header]:
        headers = self._headers(layout, options)
        fitting = [c.sheet for c, header in headers if c.sheet is not None and not header.missing]
        if len(fitting) > 1:
            raise Place(self.name).error(
                f"sheets {_quoted(fitting)} could each be {layout.title}. Say which sheet to read."
            )
        if not any(candidate.head for candidate, _ in headers):
            raise Place(self.name).error("the file is empty, or is not a table. Export it again.")
        candidate, header = max(headers, key=lambda pair: pair[1].rank)
        if header.missing:
            number = candidate.head[header.position].number if candidate.head else None
            raise Place(self.name, candidate.sheet, number).error(
                f"{layout.title} needs a column for "
                f"{' and for '.join(header.missing)}. The headers found are "
                f"{_quoted([text[:40] for text in header.texts if text][:30])}. Add the column, "
                'or say which it is in the column map, as in "name: Header".'
            )
        return candidate, header

    def _describe(
        self, table: Table, candidate: Candidate, grid: Grid, header: Header, mark: str | None
    ) -> None:
        notes = table.notes
        comma = ", with decimal commas" if mark == "," else ""
        if self.decoded is not None and candidate.separator is not None:
            separator = delimited.SEPARATORS.get(candidate.separator, f'"{candidate.separator}"')
            notes.append(f"Text in {self.decoded.encoding}, separated by {separator}{comma}.")
            table.warnings += filter(None, [self.decoded.warning])
        else:
            others = [sheet for sheet in self.sheets if sheet != candidate.sheet]
            unread = f" Other sheets: {_quoted(others)}." if others else ""
            notes.append(f'Sheet "{candidate.sheet}"{comma}.{unread}')
            if candidate.hidden and table.options.sheet is None:
                table.warnings.append(
                    f"{table.where} is hidden, and is the only one with the columns that are "
                    "needed. If it is the right one, name it as the sheet to read."
                )
        above = [line.number for line in grid.lines[: header.position]]
        notes.append(
            f"The header is row {grid.lines[header.position].number}"
            + (f", and what stands above it is not read: {runs(above)}." if above else ".")
        )
        read = [
            f'{name} from {column_letters(index)} "{table.headers[index]}"'
            + _unit_unless_shown(table, name)
            for name, index in sorted(table.columns.items(), key=lambda pair: pair[1])
        ]
        notes.append(f"Columns: {'; '.join(read)}.")
        if table.other_columns:
            notes.append(
                f"Other columns: {_quoted([table.headers[i] for i in table.other_columns])}."
            )


def open_table_file(path: Path, name: str | None = None, encoding: str | None = None) -> TableFile:
    """Open a text file or a workbook. Its content decides which it is; ``name`` is for messages."""
    name = name or path.name
    return TableFile(name, *candidates_in(path, name, encoding))


def read_table(
    path: Path, layout: Layout, options: Options = _NO_OPTIONS, *, name: str | None = None
) -> Table:
    """Read the one table of this layout in a file, or raise ``InputError``."""
    return open_table_file(path, name, options.encoding).read(layout, options)


def _unit_unless_shown(table: Table, name: str) -> str:
    unit = table.numbers[name].unit if name in table.numbers else None
    return f" in {unit}" if unit and unit not in plain(table.headers[table.columns[name]]) else ""


def _quoted(texts: Sequence[str]) -> str:
    return ", ".join(f'"{text}"' for text in texts)


def _check_names(layout: Layout, options: Options, file: str) -> None:
    names = [column.name for column in layout.columns]
    for name in (*options.columns, *options.units):
        if name not in names:
            raise Place(file).error(
                f'{layout.title} has no column called "{name}". Use one of {", ".join(names)}.'
            )


def _decimal_mark(marks: set[str], options: Options, table: Table) -> str | None:
    if options.decimal is None:
        return next(iter(marks)) if len(marks) == 1 else None
    stated = _MARKS[options.decimal]
    if marks and stated not in marks:
        raise table.where.error(
            f'decimal is set to "{options.decimal}", but the numbers in the table '
            "use the other mark. Correct or remove the option."
        )
    return stated


def _remarks(column: Column, index: int, header: Header, grid: Grid, start: int) -> list[str]:
    """What the header, a row of units below it, or a group heading above it says of a column."""
    remarks = remarks_of(header.texts[index], column)
    if start > header.position + 1:
        remarks += unit_row_remarks(shown(grid.lines[start - 1].at(index)))
    if remarks or not header.position:
        return remarks
    upper = grid.lines[header.position - 1]
    if upper.number + 1 < grid.lines[header.position].number and not grid.merges:
        return []
    left = next(
        (m.left for m in grid.merges if m.top == upper.number and m.left <= index <= m.right), index
    )
    # In the first column, text above the header is a title.
    return units_in(shown(upper.at(left)), column) if left else []


def _unit(
    column: Column, remarks: list[str], options: Options, table: Table
) -> tuple[str | None, str | None]:
    """The unit of a column's bare numbers, and why they cannot be read, if they cannot."""
    stated = options.units.get(column.name)
    if stated is not None and unit_factor(column, stated) is None:
        raise table.where.error(f'"{stated}" is not a unit for {column.name}. Correct it.')
    units = [unit for unit in (stated, *remarks) if unit and unit_factor(column, unit)]
    if len({unit_factor(column, unit) for unit in units}) > 1:
        raise table.where.error(
            f"the {column.name} column is given different units, {_quoted(units)}. Keep one."
        )
    unknown = [remark for remark in remarks if not unit_factor(column, remark)]
    # Beside a unit, only a remark with a digit in it can be a scale such as "×1000".
    if units:
        unknown = [remark for remark in unknown if any(map(str.isdigit, remark))]
    if unknown and stated is None:
        return None, (
            f'is under a header whose "{unknown[0]}" is not a known unit. Reword the header, or '
            f'state the unit in units, as in "{column.name}: …".'
        )
    return next(iter(units), None), None
