"""A table as its readers see it: rows whose cells are asked for by column name."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables.finding.candidates import DASHES, ask_for
from sphinx_safety.readers.tables.finding.headers import Header
from sphinx_safety.readers.tables.grid import CellRef, Content, Line, Place, Unreadable, shown
from sphinx_safety.readers.tables.layout import Layout
from sphinx_safety.readers.tables.numbers.quantities import CellError, NumberColumn, Reading
from sphinx_safety.readers.tables.options import BLANK, OPEN, Options, spoken, word_key
from sphinx_safety.readers.tables.questions import Answer, Inquiry, Question, as_warning

T = TypeVar("T")
U = TypeVar("U")


@dataclass(eq=False)
class Table:
    """One table, and an account of how it was read."""

    file: str
    sheet: str | None
    headers: list[str]
    """The text of every header, known or not, from the left."""
    columns: Mapping[str, int]
    """The index in ``headers`` of each column that was found."""
    header: Header = field(repr=False)
    layout: Layout = field(repr=False)
    options: Options
    inquiry: Inquiry = field(repr=False)
    numbers: dict[str, NumberColumn] = field(default_factory=dict, repr=False)
    unexplained: list[int] = field(default_factory=list)
    """The filled columns that are not read, not ignored, and no rival of one that is read."""
    rows: list["Row"] = field(default_factory=list, repr=False)
    """The data, without headings and totals."""
    totals: list["Total"] = field(default_factory=list, repr=False)
    notes: list[str] = field(default_factory=list)
    """How the table was read, a sentence each. Show them beside the result."""
    warnings: list[str] = field(default_factory=list)
    """What the user should look at, though it stops nothing. Report them as findings."""
    blanks: Mapping[int, Content] = field(default_factory=dict)
    """What the user says that a blank cell of a column means."""
    _asked: dict[str, Question] = field(default_factory=dict, repr=False)

    def has(self, name: str) -> bool:
        return name in self.columns

    @property
    def where(self) -> Place:
        return Place(self.file, self.sheet)

    @property
    def other_columns(self) -> list[int]:
        """The indexes of the columns that have a header which the layout does not know."""
        known = set(self.columns.values())
        return [index for index, text in enumerate(self.headers) if text and index not in known]

    @cached_property
    def sparse_rows(self) -> dict[int, list[Content]]:
        """The filled cells of each row that holds so little that it may be a heading."""
        most = 2 if len(self.columns) > 3 else 1
        filled = ((row.row_number, list(filter(None, row.line.cells))) for row in self.rows)
        return {
            number: cells
            for number, cells in filled
            if len(cells) <= most
            and all(isinstance(cell, str) and re.search(r"[^\W\d]{2}", cell) for cell in cells)
        }

    def each(self, things: Iterable[T], read: Callable[[T], U]) -> list[U]:
        """What ``read`` makes of each thing, with all faults gathered while in ``use``."""
        return self.inquiry.each(things, read)

    def ask(self, problem: str, *answers: Answer) -> None:
        """Fail the table with a question, but read on while in ``use``."""
        self.inquiry.note(Question(self.where.error(problem), *answers))

    def advise(self, problem: str, *answers: Answer) -> None:
        """A warning that belongs into the report too, where the table fails."""
        self.inquiry.advice.append(Question(self.where.error(problem), *answers))

    def warn(self, problem: str, *answers: Answer) -> None:
        self.warnings.append(
            as_warning(Question(self.where.error(problem), *answers), self.options)
        )

    def which_column(self, name: str, where: Place, problem: str) -> InputError:
        """The question for a column that turns out to be needed."""
        if (name in self.options.columns and not self.has(name)) or all(
            c.name != name for c in self.layout.columns
        ):
            return where.error(f"{problem} Add one, or name it in the column map.")
        lines = [row.line for row in self.rows[:200]]
        if name not in self._asked:
            self._asked[name] = ask_for(
                [self.layout.column(name)], self.header, lines, where, problem
            )
        return self._asked[name]


class Row:
    """One row. A column is given by its name in the layout, or by its index in the headers.

    A column that the table lacks reads as blank.
    """

    __slots__ = ("carried", "line", "table")

    def __init__(self, table: Table, line: Line, carried: Mapping[int, Line]) -> None:
        self.table = table
        self.line = line
        self.carried = carried
        """For each merged or continued cell, the row that holds its value."""

    @property
    def row_number(self) -> int:
        return self.line.number

    @property
    def where(self) -> Place:
        return Place(self.table.file, self.table.sheet, self.line.number)

    def is_blank(self, column: str | int) -> bool:
        """Whether the cell is empty or holds only a dash."""
        return self.content(column) in DASHES

    def is_carried(self, column: str | int) -> bool:
        """Whether the value comes from a row above, through a merged or a blank cell."""
        return self._index(column) in self.carried

    def text(self, column: str | int) -> str:
        """The cell on one line, or "" if it is empty."""
        return " ".join(self.lines(column).split())

    def lines(self, column: str | int) -> str:
        """The cell with its line breaks."""
        content = self.content(column)
        if isinstance(content, Unreadable):
            raise self.error(column, content.problem)
        return shown(content)

    def number(self, column: str) -> float:
        """The cell per hour, in hours or as a plain fraction. A blank cell is an error."""
        return self.reading(column).value

    def optional_number(self, column: str) -> float | None:
        """None for a blank cell. Anything else must be a number."""
        return None if self.is_blank(column) else self.number(column)

    def reading(self, column: str) -> Reading:
        """The number, and how much its last digit leaves open."""
        if column not in self.table.numbers:
            problem = f"this row needs a value for {column}, but the table has no such column."
            raise self.table.which_column(column, self.where, problem)
        try:
            return self.table.numbers[column].read(self.content(column))
        except CellError as error:
            fault = self.error(column, str(error))
            raise (Question(fault, error.answer) if error.answer else fault) from None

    def sound_reading(self, column: str) -> Reading | None:
        """None for a cell that is blank or faulty, where another step reports that."""
        try:
            return None if self.is_blank(column) else self.reading(column)
        except InputError:
            return None

    def unknown_word(self, column: str, problem: str, trial: str, offer: str = OPEN) -> InputError:
        """An error for a word that is not ours, with the entry of ``values`` that would map it."""
        fault, text = (
            self.error(column, problem),
            BLANK if self.is_blank(column) else self.text(column),
        )
        mapped = map(word_key, self.table.options.values.get(column, {}).values())
        if not spoken(text) or word_key(text) in mapped:
            return fault
        return Question(fault, Answer("values", column, trial, offer, spoken(text)))

    def cell(self, column: str | int) -> CellRef:
        """Where the value stands, which is further up for a carried one. The column must exist."""
        index = column if isinstance(column, int) else self.table.columns[column]
        line = self.carried.get(index, self.line)
        return CellRef(self.table.file, self.table.sheet, line.number, index + 1)

    def error(self, column: str | int, problem: str) -> InputError:
        """An error to raise. ``problem`` goes on from the cell: ``is empty. Enter a name.``"""
        index = self._index(column)
        if index is None:
            return self.where.error(f'"{column}" {problem}')
        header = self.table.headers[index] if index < len(self.table.headers) else ""
        cell = self.cell(index)
        where = Place(cell.file, cell.sheet, cell.row)
        return where.error(f'cell {cell.address} ("{header or column}") {problem}')

    def _index(self, column: str | int) -> int | None:
        return column if isinstance(column, int) else self.table.columns.get(column)

    def content(self, column: str | int) -> Content:
        index = self._index(column)
        if index is None:
            return ""
        cell = self.carried.get(index, self.line).at(index)
        return self.table.blanks.get(index, cell) if cell in DASHES else cell


@dataclass(frozen=True)
class Total:
    """A total row, and the rows that it was found to add up."""

    row: Row
    members: list[Row]
