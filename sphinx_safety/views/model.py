"""The format-neutral pieces that cards and reports are made of. Strings are text, never markup."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from sphinx_safety.language.formatting import DIGITS, format_percent, format_quantity
from sphinx_safety.language.quantities import RATE, Quantity


class Tone(StrEnum):
    GOOD = "good"
    BAD = "bad"
    OPEN = "open"
    NEUTRAL = "neutral"


@dataclass(frozen=True)
class Number:
    """A number that stays a number in a spreadsheet, and in documents may link to its item."""

    quantity: Quantity
    digits: int = DIGITS
    percent: bool = False
    trim: bool = False
    item: str | None = None

    def __str__(self) -> str:
        if self.percent:
            return format_percent(self.quantity.value, self.digits, self.trim)
        return format_quantity(self.quantity, self.digits, self.trim)


@dataclass(frozen=True)
class Link:
    """A link to an item, showing its ID unless ``text`` is given."""

    item: str
    text: str | None = None

    def __str__(self) -> str:
        return self.text or self.item


@dataclass(frozen=True)
class FileLink:
    """A link to a project file, by its path from the source root. The HTML ships the file.

    In a table, ``line`` is the row, and ``column`` counts from 1.
    """

    path: str
    line: int = 0
    text: str | None = None
    sheet: str = ""
    column: int = 0

    def __str__(self) -> str:
        return self.text or (f"{self.path}:{self.line}" if self.line else self.path)


@dataclass(frozen=True)
class WebLink:
    """A link out of the case: a web address, or a path from the root of the HTML."""

    url: str
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class ListLink:
    """A link from a count to the list that it counts, which is under the ``Heading`` of that name."""

    name: str
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Status:
    text: str
    tone: Tone

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Math:
    """``latex`` where maths can be typeset, ``text`` elsewhere."""

    latex: str
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Code:
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Strong:
    text: str

    def __str__(self) -> str:
        return self.text


Span = str | Number | Link | FileLink | WebLink | ListLink | Status | Math | Code | Strong
#: One span, or several in a row. A "\n" between them starts a new line.
Text = Span | tuple[Span, ...]


@dataclass(frozen=True)
class Shaded:
    """A table cell with a background."""

    text: Text
    tone: Tone


Cell = Text | Shaded | None


@dataclass(frozen=True)
class Column:
    """A heading, and a cell for each row of a table."""

    label: str
    cells: Sequence[Cell]


@dataclass(frozen=True)
class Table:
    """``widths`` are relative. A ``wide`` table wants a landscape page. ``style`` names a look.

    The rest is for a reader on screen, who can sort, search and filter a ``sortable`` table.
    ``optional`` columns can be switched on. ``filters`` are the columns to filter by, shown or
    not: a row is found under each ``Status`` of its cell, or else under its first line. Without
    them, a long table is filtered by its columns of states and of a few recurring words.
    ``name`` stands for the table in the address of such a view.
    """

    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    title: str = ""
    widths: Sequence[int] = ()
    wide: bool = False
    sortable: bool = False
    style: str = ""
    optional: Sequence[Column] = ()
    filters: Sequence[Column] = ()
    name: str = ""


@dataclass(frozen=True)
class Fields:
    rows: Sequence[tuple[str, Cell]]


@dataclass(frozen=True)
class Heading:
    """With a ``name``, a ``ListLink`` can lead to it."""

    text: str
    name: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: Text
    small: bool = False


@dataclass(frozen=True)
class Formula:
    latex: str


@dataclass(frozen=True)
class Listing:
    text: str


@dataclass(frozen=True)
class Figure:
    """An SVG image. A link in it to ``item_href(ID)`` leads to that item."""

    svg: str
    caption: str


@dataclass(frozen=True)
class Banner:
    """A statement that nobody may miss."""

    headline: str
    text: Text
    tone: Tone


@dataclass(frozen=True)
class Folded:
    """Blocks that a reader on screen opens when they want them. On paper they are always open.

    ``on_paper`` takes their place there, where they would fill many pages.
    """

    title: str
    blocks: Sequence[Block]
    on_paper: Sequence[Block] | None = None


Block = Table | Fields | Heading | Paragraph | Formula | Listing | Figure | Banner | Folded

ITEM_SCHEME = "safety-item:"


def item_href(item: str) -> str:
    return ITEM_SCHEME + item


def rate(value: float | None, digits: int = DIGITS, item: str | None = None) -> Number | None:
    return None if value is None else Number(Quantity(value, RATE), digits, item=item)


def spans(cell: Cell) -> tuple[Span, ...]:
    if cell is None:
        return ()
    if isinstance(cell, Shaded):
        return spans(cell.text)
    return cell if isinstance(cell, tuple) else (cell,)


def lines(cell: Cell) -> list[tuple[Span, ...]]:
    """The cell's lines, without the empty ones."""
    found: list[list[Span]] = [[]]
    for span in spans(cell):
        parts = span.split("\n") if isinstance(span, str) else [span]
        for index, part in enumerate(parts):
            found += [[]] if index else []
            found[-1] += [part] if part != "" else []
    return [tuple(line) for line in found if line]


def plain(cell: Cell) -> str:
    return "".join(map(str, spans(cell)))


def joined(parts: Iterable[Cell], separator: str = ", ") -> tuple[Span, ...]:
    result: list[Span] = []
    for part in parts:
        if pieces := spans(part):
            result += [separator, *pieces] if result else pieces
    return tuple(result)


def links(items: Iterable[str], separator: str = ", ") -> tuple[Span, ...]:
    return joined(map(Link, items), separator)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def without_empty_columns(table: Table) -> Table:
    used = [index for index in range(len(table.columns)) if any(row[index] for row in table.rows)]
    return replace(
        table,
        columns=[table.columns[index] for index in used],
        rows=[[row[index] for index in used] for row in table.rows],
        widths=[table.widths[index] for index in used] if table.widths else (),
    )
