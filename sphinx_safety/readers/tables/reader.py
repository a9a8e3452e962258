"""From a file to a table."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables.finding.candidates import choice, either
from sphinx_safety.readers.tables.finding.headers import Header, find_header, is_unit_row
from sphinx_safety.readers.tables.finding.naming import naming, ruled_out
from sphinx_safety.readers.tables.finding.sheets import (
    Found,
    choose,
    headers_in,
    incomplete,
    other_tables,
    quoted,
)
from sphinx_safety.readers.tables.formats import candidates_in
from sphinx_safety.readers.tables.formats.text import delimited
from sphinx_safety.readers.tables.formats.text.decoding import Decoded
from sphinx_safety.readers.tables.grid import Candidate, Grid, Place, column_letters, shown
from sphinx_safety.readers.tables.layout import Layout
from sphinx_safety.readers.tables.numbers.units import plain
from sphinx_safety.readers.tables.options import OPEN, Options, Spelling
from sphinx_safety.readers.tables.questions import (
    Answer,
    Inquiry,
    Question,
    as_warning,
    runs,
    settled,
    to_confirm,
)
from sphinx_safety.readers.tables.rows.body import check_widths, read_body, refuse_data_above
from sphinx_safety.readers.tables.rows.scales import doubt_tiny_rates, set_up_numbers, translated
from sphinx_safety.readers.tables.rows.unread import account_for_columns
from sphinx_safety.readers.tables.table import Table

T = TypeVar("T")
_NO_OPTIONS = Options()


@dataclass(frozen=True)
class TableFile:
    """An opened file, from which several tables can be read."""

    name: str
    candidates: Sequence[Candidate]
    decoded: Decoded | None = None
    _grids: dict[int, Grid] = field(default_factory=dict, repr=False)

    @property
    def sheets(self) -> list[str]:
        """The names of its sheets. A text file has none."""
        return [found.sheet for found in self.candidates if found.sheet is not None]

    def headers(self, layout: Layout, options: Options = _NO_OPTIONS) -> list[Header]:
        """The header of the chosen sheet, or of each, with the best first."""
        return [found.header for found in self._found(layout, options)]

    def _found(self, layout: Layout, options: Options) -> list[Found]:
        """Only a loaded sheet shows how far its merged headings reach, so the best is loaded."""
        best, *others = headers_in(self.name, self.candidates, layout, options)
        if best.candidate.sheet is not None and any(best.header.groups):
            merges = self._grid(best.candidate).merges
            best = best._replace(header=find_header(best.candidate.head, layout, options, merges))
        return [best, *others]

    def _grid(self, candidate: Candidate) -> Grid:
        if id(candidate) not in self._grids:
            self._grids[id(candidate)] = candidate.load()
        return self._grids[id(candidate)]

    def read(self, layout: Layout, options: Options = _NO_OPTIONS) -> Table:
        return self.use(lambda _: layout, options, lambda table: table)

    def use(
        self, layout_for: Callable[[Options], Layout], options: Options, use: Callable[[Table], T]
    ) -> T:
        """What ``use`` makes of the table, or one error with all that stands in its way.

        Both functions may raise a ``Question``, and are then called again with a trial answer.
        """

        def attempt(trial: Options, inquiry: Inquiry) -> T:
            table = self._table(layout_for(trial), trial, inquiry)
            try:
                result = use(table)
            except InputError as error:
                raise _as_question(error, table) from None
            finally:
                inquiry.faults = [_as_question(fault, table) for fault in inquiry.faults]
            table.warnings += [as_warning(question, options) for question in inquiry.advice]
            return result

        return settled(attempt, options)

    def _table(self, layout: Layout, options: Options, inquiry: Inquiry) -> Table:
        _check_names(layout, options, self.name)
        sheets = self._found(layout, options)
        candidate, header = found = choose(self.name, sheets, layout, options)
        if header.missing:
            raise incomplete(self.name, found, layout)
        grid = self._grid(candidate)
        where = Place(self.name, candidate.sheet, grid.lines[header.position].number)
        columns = _one_each(header, layout, where)
        names = _shown_names(header, layout, options)
        table = Table(self.name, candidate.sheet, names, columns, header, layout, options, inquiry)
        if (others := other_tables(sheets)) and options.spelling is not Spelling.NOWHERE:
            table.advise(
                f"only this sheet is read, and not {quoted(others)}. If that is right, name it.",
                Answer("sheet", offer=f"{OPEN} {candidate.sheet}"),
            )
        start = header.position + 1
        by_index = {index: layout.column(name) for name, index in columns.items()}
        units = start < len(grid.lines) and is_unit_row(grid.lines[start], by_index)
        start += units
        if candidate.separator is not None:
            check_widths(grid.lines[start:], header.texts, self.name, candidate.separator)
        mark = set_up_numbers(table, grid, start, commas=candidate.separator == ",")
        self._describe(table, candidate, grid, mark)
        refuse_data_above(table, grid.lines[: header.position], options)
        lines = [*grid.lines[:start], *translated(table, grid.lines[start:])]
        read_body(table, replace(grid, lines=lines), start)
        account_for_columns(table)
        doubt_tiny_rates(table)
        return table

    def _describe(self, table: Table, candidate: Candidate, grid: Grid, mark: str | None) -> None:
        notes, header = table.notes, table.header
        comma = ", with decimal commas" if mark == "," else ""
        if self.decoded is not None and candidate.separator is not None:
            separator = delimited.SEPARATORS.get(candidate.separator, f'"{candidate.separator}"')
            notes.append(f"Text in {self.decoded.encoding}, separated by {separator}{comma}.")
            table.warnings += filter(None, [self.decoded.warning])
        else:
            others = [sheet for sheet in self.sheets if sheet != candidate.sheet]
            unread = f" Other sheets: {quoted(others)}." if others else ""
            notes.append(f'Sheet "{candidate.sheet}"{comma}.{unread}')
            if candidate.hidden and table.options.sheet is None:
                table.warnings.append(
                    f"{table.where} is hidden, and is the only one with the columns that are "
                    "needed. If it is the right one, name it as the sheet to read."
                )
        above = [line.number for line in grid.lines[: header.position]]
        notes.append(
            f"The header is row {grid.lines[header.position].number}"
            + (f", and what stands above it is no data: {runs(above)}." if above else ".")
        )
        read = [
            f'{name} from {column_letters(index)} "{table.headers[index]}"'
            + _unit_unless_shown(table, name)
            for name, index in sorted(table.columns.items(), key=lambda pair: pair[1])
        ]
        notes.append(f"Columns: {'; '.join(read)}.")
        if table.other_columns:
            others = [table.headers[index] for index in table.other_columns]
            notes.append(f"Other columns: {quoted(others)}.")
        if table.options.values:
            notes.append(f"Words: {'; '.join(table.options.entries('values'))}.")


def open_table_file(path: Path, name: str | None = None, encoding: str | None = None) -> TableFile:
    """Open a text file or a workbook. Its content decides which it is; ``name`` is for messages."""
    name = name or path.name
    return TableFile(name, *candidates_in(path, name, encoding))


def read_table(
    path: Path, layout: Layout, options: Options = _NO_OPTIONS, *, name: str | None = None
) -> Table:
    """Read the one table of this layout in a file, or raise ``InputError``."""
    return open_table_file(path, name, options.encoding).read(layout, options)


def _one_each(header: Header, layout: Layout, where: Place) -> dict[str, int]:
    """The one column that each name means."""
    for name, indexes in header.found.items():
        if len(indexes) > 1:
            problem = where.error(
                f"columns {' and '.join(map(header.label, indexes))} could each be the {name} "
                f"column. Say which: {either(header, indexes, header.below)}."
            )
            raise Question(problem, choice(layout.column(name), header, indexes))
    return {name: indexes[0] for name, indexes in header.found.items()}


def _shown_names(header: Header, layout: Layout, options: Options) -> list[str]:
    """A column that only its group heading tells from one of ours is called by both."""
    ours = [column for column in layout.columns if column.name not in options.columns]
    return [
        f"{group} / {text}"
        if (group := header.group(index))
        and any(ruled_out("", group, c) and naming(text, group, c) is not None for c in ours)
        else text
        for index, text in enumerate(header.texts)
    ]


def _as_question(fault: InputError, table: Table) -> InputError:
    """A fault in a row that holds only a few words may mean that it is a heading or a footnote."""
    row = table.sparse_rows.get(fault.line or 0) if fault.file == table.file else None
    if row is None or (isinstance(fault, Question) and len(row) > 1):
        return fault
    start = re.split(r"""[;"'\\\n]""", shown(row[0]))[0][:40].strip()
    if not start or (
        isinstance(fault, Question) and fault.answers[:1] and fault.answers[0].option == "skip"
    ):
        return fault
    problem = Place(table.file, table.sheet, fault.line).error(
        f'the row holds little more than "{start}". If it is a heading or a footnote, skip it, '
        f"and any like it. If not, complete it: {fault.message}"
    )
    return Question(problem, to_confirm("skip", start))


def _unit_unless_shown(table: Table, name: str) -> str:
    unit = table.numbers[name].unit if name in table.numbers else None
    return f" in {unit}" if unit and unit not in plain(table.headers[table.columns[name]]) else ""


def _check_names(layout: Layout, options: Options, file: str) -> None:
    names = [column.name for column in layout.columns]
    for name in (*options.columns, *options.units, *options.values):
        if name not in names:
            raise Place(file).error(
                f'{layout.title} has no column called "{name}". Use one of {", ".join(names)}.'
            )
