"""A workbook whose text stays text, and whose formulas carry the build's values."""

import io
import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import InputError
from sphinx_safety.exports.delivery.clock import build_time
from sphinx_safety.exports.markup import fit_for_xml
from sphinx_safety.exports.workbook import limits
from sphinx_safety.language.formatting import unit_of
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.views import model
from sphinx_safety.views.model import Cell, Table, Tone

#: So many characters fit a cell, even if each takes two units of UTF-16.
MAX_TEXT = limits.MAX_TEXT // 2
_LINE_HEIGHT = 12
FILLS = {Tone.GOOD: "#D9F0DF", Tone.BAD: "#FBDCD9", Tone.OPEN: "#FDF0C9", Tone.NEUTRAL: "#EEF1F4"}
INPUT = {"font_color": "#0B3FAD", "bg_color": "#EAF2FD"}
HEAD = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#34404E", "align": "center"}
_CELL = {
    "font_name": "Arial",
    "font_size": 9,
    "valign": "top",
    "text_wrap": True,
    "border": 1,
    "border_color": "#D5D9DE",
}
_TONED = {
    "met": Tone.GOOD,
    "holds": Tone.GOOD,
    "unmet": Tone.BAD,
    "false": Tone.BAD,
    "not demonstrated": Tone.BAD,
    "rebuild": Tone.OPEN,
}


def number_format(
    quantity: Quantity, digits: int = 3, percent: bool = False, unit: bool = True
) -> dict[str, str]:
    size, decimals = abs(quantity.value), "0" * (digits - 1)
    if percent:
        return {"num_format": f"0.{decimals}%"}
    whole = size == round(size) and size < 1e7
    number = (
        "General"
        if whole and not quantity.dimension.time < 0
        else f"0.{decimals}E+00"
        if not 0.1 <= size < 1e5
        else f"0.{decimals}"
    )
    suffix = unit_of(quantity.dimension) if unit else ""
    return {"num_format": number + (f'" {suffix}"' if suffix else "")}


class Book:
    def __init__(self, case: Assessment) -> None:
        self.case, self._buffer = case, io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        created = build_time().replace(tzinfo=None)
        self.workbook.set_properties(
            {"title": fit_for_xml(case.project.name)[:250], "created": created}
        )
        #: The sheet and the row to which a link to each item leads.
        self.anchors: dict[str, tuple[str, int]] = {}
        self._formats: dict[object, Any] = {}
        self._names: dict[tuple[str, str], str] = {}
        self._taken = set(limits.RESERVED_NAMES)

    def format(self, *styles: Mapping[str, Any]) -> Any:
        merged = _CELL | {key: value for style in styles for key, value in style.items()}
        key = tuple(sorted(merged.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(merged)
        return self._formats[key]

    def name(self, item: str, value: str) -> str:
        """The name of a value's cell. Excel takes no notice of case."""
        if (item, value) not in self._names:
            name = re.sub(r"^(?=\d)", "_", re.sub(r"[^A-Za-z0-9_]", "_", f"{item}_{value}"))[:200]
            name = f"_{name}" if re.match(r"(?i)(r|c|rc)\d", name) else name
            name += "_" if name.lower() in self._taken else ""
            while name.lower() in self._taken:
                name += str(len(self._names))
            self._taken.add(name.lower())
            self._names[item, value] = name
        return self._names[item, value]

    def finish(self) -> bytes:
        self.workbook.close()
        return self._buffer.getvalue()


class Sheet:
    """``row`` is the row being written, from 0."""

    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name, self.row = book, name, 0
        self.cells = book.workbook.add_worksheet(name)
        self._links = 0
        self._widths: Sequence[float] = ()
        self._lines = 1
        case, cells = book.case, self.cells
        cells.set_landscape()
        cells.set_paper(9)
        cells.fit_to_pages(1, 0)
        cells.set_margins(0.5, 0.5, 0.8, 0.7)
        cells.hide_gridlines(2)
        title = " ".join(fit_for_xml(case.project.name).split())[:60].replace("&", "&&")
        mark = (
            "FAILS ITS CHECKS"
            if not case.passed
            else "DRAFT"
            if case.settings.stage == "draft"
            else ""
        )
        cells.set_header(f"&L&9 {title}&C&9 {mark}&R&9&A")
        cells.set_footer("&R&9Page &P of &N")

    def head(
        self, columns: Sequence[str], widths: Sequence[float] = (), rows: int | None = None
    ) -> None:
        """With a number of ``rows``, the header stays in view, repeats in print and filters."""
        if len(columns) > limits.MAX_COLUMNS:
            raise InputError(f"A table on the sheet {self.name} is wider than Excel allows.")
        if widths:
            self.set_widths(widths)
        for index, text in enumerate(columns):
            self.text(index, text, HEAD)
        if rows is not None:
            self.cells.freeze_panes(self.row + 1, 1)
            self.cells.repeat_rows(self.row)
            self.cells.autofilter(self.row, 0, self.row + rows, len(columns) - 1)
        self.next()

    def set_widths(self, widths: Sequence[float]) -> None:
        self._widths = widths
        for index, width in enumerate(widths):
            self.cells.set_column(index, index, width)

    def _lines_of(self, column: int, text: str) -> int:
        # A width counts digits of the default font, which are wider than our letters.
        room = int(1.15 * self._widths[column]) if column < len(self._widths) else 10
        lines = text.split("\n")
        return sum(len(textwrap.wrap(line, room)) if len(line) > room else 1 for line in lines)

    def next(self) -> None:
        # Not every viewer fits a row to its wrapped text.
        if self._lines > 1:
            self.cells.set_row(self.row, min(_LINE_HEIGHT * self._lines + 3, limits.MAX_HEIGHT))
        self.row, self._lines = self.row + 1, 1
        if self.row >= limits.MAX_ROWS:
            raise InputError(
                f"The sheet {self.name} has more rows than Excel allows. Split the case."
            )

    def text(self, column: int, text: str, *styles: Mapping[str, Any]) -> None:
        shown = limits.shortened(fit_for_xml(text))
        if shown.startswith("<r>") and shown.endswith("</r>"):
            shown += " "  # The library would take it for the XML of rich text.
        if shown:
            self.cells.write_string(self.row, column, shown, self.book.format(*styles))
            if all(style.get("text_wrap", True) for style in styles):
                self._lines = max(self._lines, self._lines_of(column, shown))
        else:
            self.cells.write_blank(self.row, column, None, self.book.format(*styles))

    def number(self, column: int, value: float, *styles: Mapping[str, Any]) -> None:
        self.cells.write_number(self.row, column, value, self.book.format(*styles))

    def formula(
        self, column: int, formula: str, value: float | str, *styles: Mapping[str, Any]
    ) -> None:
        # Stored as the integer 0, a value would pass for one that was never calculated.
        stored = value if isinstance(value, str) else float(value)
        self.cells.write_formula(self.row, column, f"={formula}", self.book.format(*styles), stored)

    def call(self, column: int, item: str, value: str) -> None:
        """Name a cell of this row."""
        address = f"='{self.name}'!${chr(ord('A') + column)}${self.row + 1}"
        self.book.workbook.define_name(self.book.name(item, value), address)

    def colour_verdicts(self, column: int) -> None:
        for word, tone in _TONED.items():
            look = self.book.workbook.add_format({"bg_color": FILLS[tone]})
            rule = {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": look}
            self.cells.conditional_format(0, column, self.row, column, rule)

    def put(self, column: int, cell: Cell, *styles: Mapping[str, Any]) -> None:
        spans = model.spans(cell)
        tones = {
            part.tone for part in (cell, *spans) if isinstance(part, model.Status | model.Shaded)
        }
        worst = next((tone for tone in (Tone.BAD, Tone.OPEN, Tone.GOOD) if tone in tones), None)
        styles = (*styles, {"bg_color": FILLS[worst]}) if worst else styles
        number = spans[0] if len(spans) == 1 else None
        if isinstance(number, model.Number) and math.isfinite(number.quantity.value):
            self.number(
                column,
                number.quantity.value,
                number_format(number.quantity, number.digits, number.percent),
                *styles,
            )
            return
        targets = [span.item for span in spans if isinstance(span, model.Link)]
        text = model.plain(cell)
        # LibreOffice sets a link on one line, whatever its length.
        linkable = len(targets) == 1 and self._lines_of(column, text) == 1
        if linkable and targets[0] in self.book.anchors and self._links < limits.MAX_LINKS:
            sheet, row = self.book.anchors[targets[0]]
            self.cells.write_url(self.row, column, f"internal:'{sheet}'!A{row + 1}")
            self._links += 1
            styles = (*styles, {"font_color": "#0B5CAD"})
        self.text(column, text, *styles)

    def line(self, cells: Sequence[Cell], *styles: Mapping[str, Any]) -> None:
        for column, cell in enumerate(cells):
            self.put(column, cell, *styles)
        self.next()

    def table(self, table: Table, *, whole_sheet: bool = True) -> None:
        widths = [
            _width(name, [row[i] for row in table.rows[:300]])
            for i, name in enumerate(table.columns)
        ]
        self.head(
            table.columns, widths if whole_sheet else (), len(table.rows) if whole_sheet else None
        )
        for row in table.rows:
            self.line(row)

    def remark(self, text: str, *styles: Mapping[str, Any]) -> None:
        self.text(0, text, {"text_wrap": False, "border": 0}, *styles)
        self.next()


def _width(name: str, cells: Sequence[Cell]) -> float:
    lines = [line for cell in cells for line in model.plain(cell).splitlines()]
    words = [word for line in (name, *lines) for word in line.split()]
    wanted = max(
        len(name) + 2, max(map(len, lines), default=0) * 0.62, *(len(word) * 1.2 for word in words)
    )
    return min(
        max(wanted + 2, 14 if any(isinstance(cell, model.Number) for cell in cells) else 9), 60
    )
