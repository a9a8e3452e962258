"""Excel workbooks: xlsx, and xlsm without its macros.

The sheets are streamed here rather than loaded with openpyxl. Its streaming mode hides merged
cells and hidden rows, and neither of its modes tells an empty cell from a formula that has no
saved value.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import cache, partial
from itertools import islice, product
from xml.etree.ElementTree import Element

from sphinx_safety.readers.tables.formats.archive import Archive, reporting_damage
from sphinx_safety.readers.tables.formats.cells import (
    PLAIN,
    Cell,
    Style,
    error_value,
    hide_columns,
    note_strikes,
    text_cell,
)
from sphinx_safety.readers.tables.formats.formulas import (
    NO_VALUE,
    Formula,
    Position,
    Trust,
    refuse_uncalculated,
)
from sphinx_safety.readers.tables.formats.number_formats import EPOCH, EPOCH_1904
from sphinx_safety.readers.tables.formats.xlsx_styles import (
    String,
    read_string,
    read_styles,
    unescape,
)
from sphinx_safety.readers.tables.grid import (
    Candidate,
    Content,
    Grid,
    Line,
    Merge,
    Place,
    clean,
    column_index,
    past_limit,
    within_limits,
)
from sphinx_safety.readers.tables.limits import (
    HEADER_SEARCH_ROWS,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_LINES,
    MAX_SHEETS,
)

_RANGE = re.compile(r"([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)")
_LIBRARY = re.compile(rb"Application>(?:Apache POI|NPOI|Go Excelize|SheetJS)")
_YES, _NO = ("1", "true"), ("0", "false")


def candidates(archive: Archive) -> list[Candidate]:
    """The worksheets of a workbook, hidden ones too."""
    book = _Workbook(archive)
    return [
        Candidate(
            # A stray cell far to the right stops only the reading of its own sheet.
            [
                Line(line.number, line.cells[:MAX_COLUMNS])
                for line in islice(_Sheet(book, part).lines(), HEADER_SEARCH_ROWS)
            ],
            cache(partial(_load, book, part, name)),
            sheet=name,
            hidden=name in book.hidden,
        )
        for name, part in book.sheets.items()
    ]


class _Workbook:
    """The parts that the sheets share."""

    def __init__(self, archive: Archive) -> None:
        self.archive, self.file = archive, archive.file
        main = next(part for kind, part in self._related("").values() if kind == "officeDocument")
        related = self._related(main)
        by_kind = dict(related.values())
        root = archive.tree(main)
        self.sheets: dict[str, str] = {}
        self.hidden: set[str] = set()
        for sheet in root.iterfind("{*}sheets/{*}sheet"):
            key = next(v for k, v in sheet.attrib.items() if k.endswith("}id"))
            # An old macro module is listed as a sheet that has no part.
            kind, part = related[key] if key else ("", "")
            if kind == "worksheet":
                name = clean(unescape(sheet.attrib["name"]))
                if self.sheets.setdefault(name, part) != part:
                    raise ValueError(f'two sheets are called "{name}"')
                if sheet.get("state", "visible") != "visible":
                    self.hidden.add(name)
        if len(self.sheets) > MAX_SHEETS:
            raise past_limit(Place(self.file), MAX_SHEETS, "sheets")
        settings = {
            name: value
            for tag in ("{*}workbookPr", "{*}calcPr")
            for element in root.iterfind(tag)
            for name, value in element.attrib.items()
        }
        self.epoch = EPOCH_1904 if settings.get("date1904") in _YES else EPOCH
        self.trust = _trust(settings, archive.beginning("docprops/app.xml"))
        # XlsxWriter saves a zero that it was given as "0.0", and its own placeholder as "0".
        self.placeholders = ("0",) if settings.get("calcId") == "124519" else ("0", "0.0")
        self.styles = read_styles(archive.tree(by_kind["styles"])) if "styles" in by_kind else []
        self.strings: list[String] = []
        if "sharedStrings" in by_kind:
            self.strings += map(read_string, archive.elements(by_kind["sharedStrings"], "}si"))

    def style(self, index: str | None) -> Style:
        number = int(index or 0)
        return self.styles[number] if number or self.styles else PLAIN

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to, by its key."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self.archive.tree(posixpath.join(folder, "_rels", f"{name}.rels"))
        }


def _trust(settings: dict[str, str], properties: bytes) -> Trust:
    if settings.get("calcMode") == "manual" and (
        settings.get("calcOnSave") in _NO or settings.get("calcCompleted") in _NO
    ):
        return Trust.STALE
    if settings.get("fullCalcOnLoad") in _YES or _LIBRARY.search(properties):
        return Trust.WRITTEN
    return Trust.ROUNDED if settings.get("fullPrecision") in _NO else Trust.CALCULATED


def _load(book: _Workbook, part: str, name: str) -> Grid:
    sheet = _Sheet(book, part)
    with reporting_damage(book.file):
        sheet.grid.lines = within_limits(sheet.lines(), Place(book.file, name))
    hide_columns(sheet.grid, sheet.hidden_columns)
    refuse_uncalculated(sheet.grid, sheet.formulas, sheet.trust)
    return sheet.grid


def _range(text: str) -> Merge | None:
    ends = _RANGE.fullmatch(text)
    if ends is None:
        return None
    return Merge(int(ends[2]), int(ends[4]), column_index(ends[1]), column_index(ends[3]))


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in _YES or float(element.get(size) or 1) == 0


class _Sheet:
    """One pass over a worksheet."""

    def __init__(self, book: _Workbook, part: str) -> None:
        self.book, self.part, self.trust = book, part, book.trust
        self.grid = Grid([])
        self.formulas: dict[Position, Formula] = {}
        self.hidden_columns: set[int] = set()
        self._struck_columns: set[int] = set()
        self._shared: dict[str | None, tuple[str, Position]] = {}
        self._array_cells = 0

    def lines(self) -> Iterator[Line]:
        number = 0
        tags = ("}row", "}mergeCell", "}col", "}sheetCalcPr")
        for element in self.book.archive.elements(self.part, *tags):
            # The anchors of controls and pictures have rows and columns too.
            if "spreadsheetDrawing" in element.tag:
                continue
            if element.tag.endswith("}row"):
                above, number = number, int(element.get("r", number + 1))
                if number <= above:
                    raise ValueError(f"row {number} is out of place")
                if number > MAX_LINES:
                    raise past_limit(Place(self.book.file), MAX_LINES, "lines")
                if cells := self._cells(element, number):
                    if _is_hidden(element, "ht"):
                        self.grid.hidden_rows.add(number)
                    yield Line(number, cells)
            elif element.tag.endswith("}col"):
                self._columns(element)
            elif element.tag.endswith("}mergeCell"):
                self.grid.merges += filter(None, [_range(element.attrib["ref"])])
            elif element.get("fullCalcOnLoad") in _YES and self.trust is not Trust.STALE:
                self.trust = Trust.WRITTEN

    def _columns(self, element: Element) -> None:
        first, last = int(element.get("min", 1)), int(element.get("max", 0))
        columns = range(max(first, 1) - 1, min(last, MAX_COLUMNS))
        if _is_hidden(element, "width"):
            self.hidden_columns.update(columns)
        if self._strikes(element.get("style")):
            self._struck_columns.update(columns)

    def _strikes(self, index: str | None) -> bool:
        styles = self.book.styles
        return index is not None and int(index) < len(styles) and styles[int(index)].struck

    def _cells(self, row: Element, number: int) -> list[Content]:
        namespace = row.tag.removesuffix("row")
        formula_tag, value_tag = f"{namespace}f", f"{namespace}v"
        row_is_struck = self._strikes(row.get("s"))
        cells: list[Content] = []
        column = -1
        for element in row:
            address = element.get("r")
            column = column_index(address.rstrip("0123456789")) if address else column + 1
            if not len(element):
                continue
            if not len(cells) <= column < 16_384:
                raise ValueError(f"cell {address} is out of place")
            index = element.get("s")
            style = self.book.style(index)
            if index is None and (row_is_struck or column in self._struck_columns):
                style = style._replace(struck=True)
            value, formula = element.findtext(value_tag), element.find(formula_tag)
            cell = self._cell(element, value, style)
            is_zero = value in self.book.placeholders and element.get("t") not in ("s", "b")
            if formula is not None:
                is_text = element.get("t") in ("str", "s", "inlineStr") and (
                    value is not None and self.trust in (Trust.CALCULATED, Trust.ROUNDED)
                )
                if not cell.content and not is_text:
                    cell = Cell(NO_VALUE, style.struck)
                unsaved = is_zero or cell.content is NO_VALUE
                self._note_formula(formula, (number, column), unsaved=unsaved)
            elif self._array_cells and (number, column) in self.formulas:
                self.formulas[number, column] = Formula("", is_zero)
            if cell.content:
                cells.extend([""] * (column - len(cells)))
                cells.append(cell.content)
                note_strikes(self.grid, number, column, cell)
        return cells

    def _note_formula(self, element: Element, position: Position, *, unsaved: bool) -> None:
        text, origin, kind = element.text or "", position, element.get("t")
        if kind == "shared" and text:
            self._shared[element.get("si")] = text, origin
        elif kind == "shared":
            text, origin = self._shared.get(element.get("si"), (text, origin))
        elif kind in ("array", "dataTable") and (area := _range(element.get("ref", ""))):
            # Only the first cell of the area holds the formula.
            rows = range(area.top, area.bottom + 1)
            columns = range(area.left, min(area.right + 1, MAX_COLUMNS))
            self._array_cells += len(rows) * len(columns)
            if self._array_cells > MAX_CELLS:
                raise past_limit(Place(self.book.file), MAX_CELLS, "cells")
            self.formulas |= dict.fromkeys(product(rows, columns), Formula("", unsaved))
            text = ""
        shift = position[0] - origin[0], position[1] - origin[1]
        self.formulas[position] = Formula(text, unsaved, shift)

    def _cell(self, element: Element, value: str | None, style: Style) -> Cell:
        kind = element.get("t", "n")
        if kind == "inlineStr" and (inline := element.find("{*}is")) is not None:
            return _text(read_string(inline), style)
        if not value:
            return Cell("")
        if kind == "s":
            return _text(self.book.strings[int(value)], style)
        if kind in ("str", "inlineStr"):
            return _text(clean(unescape(value)), style)
        if kind == "e":
            return Cell(error_value(value), style.struck)
        if kind == "b":
            return Cell("FALSE" if value in _NO else "TRUE", style.struck)
        if kind == "d":
            return Cell(value.removesuffix("T00:00:00"), style.struck)
        return Cell(style.format.number(float(value), self.book.epoch), style.struck)


def _text(string: String, style: Style) -> Cell:
    if isinstance(string, str):
        return Cell(style.format.text(string), style.struck)
    cell = text_cell(string, struck=style.struck)
    return cell._replace(content=style.format.text(str(cell.content)))
