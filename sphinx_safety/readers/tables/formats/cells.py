"""What the cells of every kind of workbook have in common: runs of text, strikes and errors."""

from collections.abc import Iterable
from typing import NamedTuple

from sphinx_safety.readers.tables.formats.number_formats import NumberFormat, number_format
from sphinx_safety.readers.tables.grid import Content, Grid, Unreadable, clean

_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")


class Style(NamedTuple):
    format: NumberFormat
    struck: bool = False


PLAIN = Style(number_format("General"))


class Run(NamedTuple):
    """A stretch of text in one font."""

    text: str
    struck: bool | None = None
    """None where the font is that of the cell."""
    raised: bool = False


class Cell(NamedTuple):
    content: Content
    struck: bool = False
    dropped: str = ""
    """The text that is struck out in a part of it."""


def text_cell(runs: Iterable[Run], *, struck: bool) -> Cell:
    """The text that is not struck out, with raised digits raised: 10⁻⁸ must not become 10-8."""
    whole: list[str] = []
    kept: list[str] = []
    dropped: list[str] = []
    was_struck = False
    for run in runs:
        text = run.text.translate(_RAISED) if run.raised else run.text
        whole.append(text)
        if (struck if run.struck is None else run.struck) and text.strip():
            dropped.append(text if was_struck else f" {text.lstrip()}")
            # A struck space still parts the words on its two sides.
            if (text[0].isspace() or text[-1].isspace()) and kept and not kept[-1][-1].isspace():
                kept.append("\n" if "\n" in text else " ")
            was_struck = True
        elif text:
            if was_struck and kept and kept[-1][-1] in " \n":
                text = text.lstrip(kept[-1][-1])
            kept += filter(None, [text])
            was_struck = False
    left = clean("".join(kept))
    if not dropped:
        return Cell(left)
    if not left.strip(",; \n"):
        return Cell(clean("".join(whole)), struck=True)
    return Cell(left, dropped=" ".join(clean("".join(dropped)).split()))


def error_value(name: str) -> Unreadable:
    return Unreadable(name, f"holds the spreadsheet error {name}. Mend its formula.")


def note_strikes(grid: Grid, row: int, column: int, cell: Cell) -> None:
    if cell.struck:
        grid.struck_cells.add((row, column))
    elif cell.dropped:
        grid.struck_parts[row, column] = cell.dropped


def hide_columns(grid: Grid, hidden: Iterable[int]) -> None:
    """Note the hidden columns, as far as the sheet has content."""
    width = max((len(line.cells) for line in grid.lines), default=0)
    grid.hidden_columns = {column for column in hidden if column < width}
