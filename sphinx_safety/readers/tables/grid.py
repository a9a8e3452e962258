"""A sheet as the file holds it, before anything is known about its columns."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS


class Stored(NamedTuple):
    """A number that a workbook holds as a number."""

    value: float
    unit: str = ""
    """The unit that its number format shows. The value is in that unit."""
    show: Callable[[float], str] | None = None
    """Writes the value as its number format does, where that is more than the bare number."""
    scale: float = 1
    """What the format has multiplied the cell's own number by to give the value."""
    doubt: str = ""
    """Why it must not be read as a number, in words that go on from the cell's name."""


class Unreadable(NamedTuple):
    """A cell that has no value to read, such as ``#REF!``."""

    shown: str
    problem: str


Content = str | Stored | Unreadable


class Line(NamedTuple):
    """A row that is not blank. Its number is the line of a text file, or the row of a sheet."""

    number: int
    cells: list[Content]

    def at(self, column: int) -> Content:
        return self.cells[column] if column < len(self.cells) else ""


class Merge(NamedTuple):
    """Merged cells: rows count from 1, columns from 0, and both ends are included."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(frozen=True, slots=True)
class CellRef:
    """Where a value stands. ``sheet`` is None for a text file, whose ``row`` is its line."""

    file: str
    sheet: str | None
    row: int
    column: int
    """Counted from 1."""

    @property
    def address(self) -> str:
        return f"{column_letters(self.column - 1)}{self.row}"

    def __str__(self) -> str:
        if self.sheet is None:
            return f"{self.file}, line {self.row}, column {column_letters(self.column - 1)}"
        return f'{self.file}, sheet "{self.sheet}", cell {self.address}'


class Place(NamedTuple):
    """A file, or a sheet or a row in it, that a message is about."""

    file: str
    sheet: str | None = None
    row: int | None = None

    def error(self, message: str) -> InputError:
        sheet = "" if self.sheet is None else f'Sheet "{self.sheet}": '
        return InputError(sheet + message[0].upper() + message[1:], file=self.file, line=self.row)

    def __str__(self) -> str:
        where = self.file if self.sheet is None else f'{self.file}, sheet "{self.sheet}"'
        if self.row is None:
            return where
        return f"{where}, {'line' if self.sheet is None else 'row'} {self.row}"


@dataclass
class Grid:
    """The rows of one sheet."""

    lines: list[Line]
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck_cells: set[tuple[int, int]] = field(default_factory=set)
    """The row and the column of each cell that is struck out whole. Its content is kept."""
    struck_parts: dict[tuple[int, int], str] = field(default_factory=dict)
    """The text that is struck out in a part of a cell. The cell's content is what is left."""


@dataclass(frozen=True)
class Candidate:
    """One place where the table might be: a sheet, or a text file split at one separator."""

    head: list[Line]
    load: Callable[[], Grid]
    sheet: str | None = None
    separator: str | None = None
    hidden: bool = False


def column_letters(index: int) -> str:
    """The spreadsheet name of the column with this index: A for 0, AA for 26."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


@cache
def column_index(letters: str) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def shown(content: Content) -> str:
    """A cell as text. A label such as HAZ-001 is as the sheet shows it; no quantity is rounded."""
    if isinstance(content, str):
        return content
    if isinstance(content, Unreadable):
        return content.shown
    if content.show is not None and (text := content.show(content.value)):
        return text
    return f"{content.value:.15g} {content.unit}".rstrip()


_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u200b\u2060\ufeff\ufffe\uffff]"
)
_LINE_BREAK = re.compile(r"\r\n?|[\x0b\x0c\x85\u2028\u2029]")
_SPACE = re.compile(r"[^\S\n]")


def clean(text: str) -> str:
    """Text without what a reader cannot see: padding, control codes and special spaces."""
    if text.isascii() and text.isprintable():
        return text.strip()
    text = _SPACE.sub(" ", _LINE_BREAK.sub("\n", _INVISIBLE.sub("", text)))
    return unicodedata.normalize("NFC", text).strip()


def within_limits(lines: Iterable[Line], where: Place) -> list[Line]:
    """Collect the rows, and stop at the first one past a limit."""
    collected: list[Line] = []
    cells = 0
    for line in lines:
        collected.append(line)
        cells += len(line.cells)
        for count, limit, what in (
            (len(collected), MAX_ROWS, "rows"),
            (len(line.cells), MAX_COLUMNS, "columns"),
            (cells, MAX_CELLS, "cells"),
        ):
            if count > limit:
                raise past_limit(where, limit, what)
    return collected


def past_limit(where: Place, limit: int, what: str) -> InputError:
    return where.error(
        f"there are more than {limit:,} {what}, which is the limit. "
        "Delete what is not needed, or split the table into several files."
    )
