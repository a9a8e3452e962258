"""A table as HTML, with what the script needs to sort it, filter it and choose its columns."""

import json
import math
import re
from collections.abc import Callable
from html import escape

from sphinx_safety.views.model import (
    Cell,
    Code,
    Column,
    FileLink,
    Number,
    Shaded,
    Status,
    Table,
    lines,
    plain,
    spans,
)

#: From this many rows, a table gets filters that nobody named.
_LONG = 10
_MOST_CHOICES, _LONGEST_CHOICE = 12, 32
#: A column whose rows have more characters of running text than this is kept from getting narrow.
_PROSE = 16
_WIDEST_MINIMUM_EM = 16
#: A column with no more than this in any cell, such as "SIL 4", is not wrapped.
_BRIEF = 10


def table_html(table: Table, text: Callable[[Cell], str]) -> str:
    shown = [
        Column(label, [row[index] for row in table.rows])
        for index, label in enumerate(table.columns)
    ]
    columns = [*shown, *table.optional]
    marks = [_marks(column, hidden=index >= len(shown)) for index, column in enumerate(columns)]
    head = "".join(
        f'<th scope="col"{mark}{_least_width(column)}>{escape(column.label)}</th>'
        for column, mark in zip(columns, marks, strict=True)
    )
    filters = table.filters or [it for it in shown if table.sortable and _suits_a_filter(it)]
    body = "\n".join(
        f"<tr{_data('choices', [_choices(it.cells[row]) for it in filters])}>"
        + "".join(_cell(it.cells[row], mark, text) for it, mark in zip(columns, marks, strict=True))
        + "</tr>"
        for row in range(len(table.rows))
    )
    looks = ("table", table.sortable and "sortable", table.style, table.wide and "wide")
    classes = " ".join(f"safety-{look}" for look in looks if look)
    name = f' data-name="{escape(table.name)}"' if table.name else ""
    caption = f"<caption>{escape(table.title)}</caption>" if table.title else ""
    return (
        f'<div class="safety-scroll"><table class="{classes}"{name}'
        f"{_data('filters', [it.label for it in filters])}>{caption}"
        f"<thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table></div>"
    )


def _data(name: str, values: list[str] | list[list[str]]) -> str:
    return f' data-{name}="{escape(json.dumps(values))}"' if values else ""


def _is_number(cell: Cell) -> bool:
    """Or a figure that links to the cell from which it was read."""
    if isinstance(cell, FileLink):
        return re.fullmatch(r"[\d.,]+(\s%)?", str(cell)) is not None
    return isinstance(cell, Number)


def _marks(column: Column, *, hidden: bool) -> str:
    """A word among numbers is aligned as they are."""
    look = ""
    if any(map(_is_number, column.cells)):
        look = ' class="safety-number"'
    elif all(len(plain(cell)) <= _BRIEF for cell in column.cells):
        look = ' class="safety-brief"'
    return look + (" hidden" if hidden else "")


def _cell(cell: Cell, marks: str, text: Callable[[Cell], str]) -> str:
    if isinstance(cell, Shaded):
        marks = f' class="safety-{cell.tone}"' + (" hidden" if marks.endswith("hidden") else "")
    elif isinstance(cell, Number):
        marks += f' data-value="{cell.quantity.value:.9g}"'
    return f"<td{marks}>{text(cell)}</td>"


def _least_width(column: Column) -> str:
    """Browsers squeeze text to a word a line before they scroll. This keeps it about square."""
    lengths = [
        max((len(span) for span in spans(cell) if isinstance(span, str)), default=0)
        for cell in column.cells
        if cell and not isinstance(spans(cell)[0], Status)
    ]
    usual = sum(lengths) / max(len(lengths), 1)
    width = min(1.25 * math.sqrt(usual), _WIDEST_MINIMUM_EM)
    return f' style="min-width:{width:.0f}em"' if usual > _PROSE else ""


def _choices(cell: Cell) -> list[str]:
    states = dict.fromkeys(span.text for span in spans(cell) if isinstance(span, Status))
    return list(states) or [plain(line) for line in lines(cell)[:1]] or [""]


def _suits_a_filter(column: Column) -> bool:
    def is_word(cell: Cell) -> bool:
        first = [span for line in lines(cell)[:1] for span in line]
        return any(isinstance(span, Status) for span in spans(cell)) or all(
            isinstance(span, str | Code) and len(str(span)) <= _LONGEST_CHOICE for span in first
        )

    if len(column.cells) < _LONG or not column.label or not all(map(is_word, column.cells)):
        return False
    choices = {choice for cell in column.cells for choice in _choices(cell)}
    return 1 < len(choices) <= min(_MOST_CHOICES, len(column.cells) // 2)
