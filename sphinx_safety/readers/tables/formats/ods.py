"""OpenDocument spreadsheets, as LibreOffice saves them.

They are streamed like xlsx. odfdo holds the whole tree in memory, which no limit could then stop,
gives an error cell as an empty text and resolves no styles; python-calamine reads none.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import product
from xml.etree.ElementTree import Element

from sphinx_safety.readers.tables.formats.archive import Archive
from sphinx_safety.readers.tables.formats.cells import (
    PLAIN,
    Cell,
    Run,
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
from sphinx_safety.readers.tables.formats.number_formats import EPOCH, number_format
from sphinx_safety.readers.tables.formats.ods_styles import OFFICE, TABLE, TEXT, Styles
from sphinx_safety.readers.tables.grid import (
    Candidate,
    Content,
    Grid,
    Line,
    Merge,
    Place,
    Stored,
    clean,
    past_limit,
)
from sphinx_safety.readers.tables.limits import (
    HEADER_SEARCH_ROWS,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_LINES,
    MAX_ROWS,
    MAX_SHEETS,
)

_SHEET, _COLUMN, _ROW = f"{TABLE}table", f"{TABLE}table-column", f"{TABLE}table-row"
_CELLS = (f"{TABLE}table-cell", f"{TABLE}covered-table-cell")
_STYLE, _DEFAULT_STYLE = f"{TABLE}style-name", f"{TABLE}default-cell-style-name"
_COLUMNS, _ROWS = f"{TABLE}number-columns-repeated", f"{TABLE}number-rows-repeated"
_FORMULA, _TYPE, _VALUE = f"{TABLE}formula", f"{OFFICE}value-type", f"{OFFICE}value"
_OWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPANS = {
    kind: (f"{TABLE}number-{kind}rows-spanned", f"{TABLE}number-{kind}columns-spanned")
    for kind in ("", "matrix-")
}
_PARAGRAPHS = (f"{TEXT}p", f"{TEXT}h")
_SPACES = {f"{TEXT}s": " ", f"{TEXT}tab": " ", f"{TEXT}line-break": "\n"}
_PROGRAM = re.compile(rb"generator>[^<]*(?:office|gnumeric|calligra)", re.IGNORECASE)
_REFERENCE = re.compile(r"\[\.([$A-Z0-9]+)(?:(:)\.([$A-Z0-9]+))?\]")
_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])|Err:\d+")
_WORDS = re.compile(f"TRUE|FALSE|{_ERROR.pattern}")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_IMPLIED_FORMATS = {"percentage": "0%", "date": "yyyy-mm-dd", "time": "[h]"}


def candidates(archive: Archive) -> list[Candidate]:
    """The sheets of a spreadsheet, hidden ones too. All lie in one part, and are read at once."""
    if b"encryption-data" in archive.beginning("meta-inf/manifest.xml"):
        raise Place(archive.file).error(
            "the workbook is encrypted by a password. Save a copy without one."
        )
    book = _Workbook(archive)
    found: dict[str, Candidate] = {}
    sheet = _Sheet(book)
    tags = (_ROW, _COLUMN, _SHEET, f"{OFFICE}automatic-styles", f"{TABLE}calculation-settings")
    for element in archive.elements("content.xml", *tags):
        if element.tag == _ROW:
            sheet.add_rows(element)
        elif element.tag == _COLUMN:
            sheet.add_columns(element)
        elif element.tag != _SHEET:
            book.add_settings(element)
        elif element.find(f"{TABLE}table-source") is not None and "'#" in _name(element):
            sheet = _Sheet(book)  # LibreOffice's copy of cells that a formula takes from elsewhere.
        else:
            sheet.name = _name(element) or f"Sheet{len(found) + 1}"
            if sheet.name in found:
                raise ValueError(f'two sheets are called "{sheet.name}"')
            if len(found) == MAX_SHEETS:
                raise past_limit(Place(archive.file), MAX_SHEETS, "sheets")
            head = sheet.grid.lines[:HEADER_SEARCH_ROWS]
            hidden = book.styles.hides_sheet(element.get(_STYLE))
            found[sheet.name] = Candidate(head, sheet.load, sheet.name, hidden=hidden)
            sheet = _Sheet(book)
    return list(found.values())


def _name(sheet: Element) -> str:
    return clean(sheet.get(f"{TABLE}name", ""))


def _count(element: Element, attribute: str) -> int:
    count = int(element.get(attribute, 1))
    if count < 1:
        raise ValueError(f"something is repeated {count} times")
    return count


class _Workbook:
    def __init__(self, archive: Archive) -> None:
        self.file = archive.file
        self.styles = Styles()
        if "styles.xml" in archive.parts:
            for styles in archive.elements("styles.xml", f"{OFFICE}styles"):
                self.styles.add(styles)
        is_calculated = _PROGRAM.search(archive.beginning("meta.xml"))
        self.trust = Trust.CALCULATED if is_calculated else Trust.WRITTEN
        #: A few bytes can repeat a cell without end, so all sheets together keep to the limit.
        self.cells_left = MAX_CELLS

    def add_settings(self, element: Element) -> None:
        self.styles.add(element)
        if element.get(f"{TABLE}precision-as-shown") == "true" and self.trust is Trust.CALCULATED:
            self.trust = Trust.ROUNDED


class _Sheet:
    def __init__(self, book: _Workbook) -> None:
        self.book, self.name = book, ""
        self.grid = Grid([])
        self._formulas: dict[Position, Formula] = {}
        self._column_styles: list[str | None] = []
        self._hidden_columns: set[int] = set()
        self._rows = 0
        #: The limit that the sheet is past. It matters only if this sheet is read.
        self._excess: tuple[int, str] | None = None

    def load(self) -> Grid:
        if self._excess:
            raise past_limit(Place(self.book.file, self.name), *self._excess)
        hide_columns(self.grid, self._hidden_columns)
        refuse_uncalculated(self.grid, self._formulas, self.book.trust)
        self._formulas = {}
        return self.grid

    def add_columns(self, element: Element) -> None:
        first = len(self._column_styles)
        count = min(_count(element, _COLUMNS), MAX_COLUMNS - first)
        self._column_styles += [element.get(_DEFAULT_STYLE)] * count
        if element.get(f"{TABLE}visibility", "visible") != "visible":
            self._hidden_columns.update(range(first, first + count))

    def add_rows(self, row: Element) -> None:
        """Add a row as often as it is repeated. An empty one only moves the count on."""
        numbers = range(self._rows + 1, self._rows + 1 + _count(row, _ROWS))
        self._rows = numbers[-1]
        if self._excess and len(self.grid.lines) >= HEADER_SEARCH_ROWS:
            return
        filled = list(self._filled(row))
        if not filled:
            return
        contents: list[Content] = []
        for column, _, cell in filled:
            if cell.content:
                contents.extend([""] * (column - len(contents)))
                contents.append(cell.content)
        is_hidden = row.get(f"{TABLE}visibility", "visible") != "visible"
        for number in self._within_limits(numbers, filled[-1][0] + 1):
            if contents:
                self.grid.lines.append(Line(number, contents.copy()))
                if is_hidden:
                    self.grid.hidden_rows.add(number)
            for column, element, cell in filled:
                self._note((number, column), element, cell)

    def _within_limits(self, numbers: range, width: int) -> range:
        """These rows, or where they are too many, enough of them to find a header in."""
        count = numbers.stop - numbers.start
        # A row costs as much memory as several cells.
        weight = count * max(width, 5)
        if len(self.grid.lines) + count > MAX_ROWS:
            self._excess = MAX_ROWS, "rows"
        elif numbers[-1] > MAX_LINES:
            self._excess = MAX_LINES, "lines"
        elif weight > self.book.cells_left:
            self._excess = MAX_CELLS, "cells in the workbook"
        else:
            self.book.cells_left -= weight
            return numbers
        return numbers[:1]

    def _filled(self, row: Element) -> Iterator[tuple[int, Element, Cell]]:
        """Each cell that has content, a formula or a merge, with its column."""
        column, row_style = 0, row.get(_DEFAULT_STYLE)
        for element in row:
            if element.tag not in _CELLS:
                continue
            first, column = column, column + _count(element, _COLUMNS)
            if not len(element) and {_TYPE, _FORMULA, *_SPANS[""]}.isdisjoint(element.keys()):
                continue
            for index in range(first, min(column, MAX_COLUMNS)):
                name = element.get(_STYLE) or row_style
                if name is None and index < len(self._column_styles):
                    name = self._column_styles[index]
                yield index, element, self._cell(element, self.book.styles.cell(name))
            if column > MAX_COLUMNS and self._cell(element, PLAIN).content:
                self._excess = MAX_COLUMNS, "columns"

    def _note(self, position: Position, element: Element, cell: Cell) -> None:
        if cell.content:
            note_strikes(self.grid, *position, cell)
        if area := _area(element, position, ""):
            self.grid.merges.append(area)
        if (formula := element.get(_FORMULA)) is None:
            return
        is_zero = float(element.get(_VALUE) or 1) == 0 and cell.content != "FALSE"
        unsaved = is_zero or cell.content is NO_VALUE
        text = _REFERENCE.sub(r"\1\2\3", formula.partition("=")[2]).replace(";", ",")
        self._formulas[position] = Formula(text, unsaved)
        if area := _area(element, position, "matrix-"):
            rows = range(area.top, area.bottom + 1)
            columns = range(area.left, min(area.right + 1, MAX_COLUMNS))
            rows = self._within_limits(rows, len(columns))
            self._formulas |= dict.fromkeys(product(rows, columns), Formula("", unsaved))

    def _cell(self, element: Element, style: Style) -> Cell:
        kind = element.get(_TYPE, "string")
        if kind == "boolean" and (truth := element.get(f"{OFFICE}boolean-value")):
            return Cell("FALSE" if truth in ("false", "0") else "TRUE", style.struck)
        is_formula = element.get(_FORMULA) is not None
        value = None if element.get(_OWN_TYPE) == "error" else _number(element, kind)
        # LibreOffice saves some truth values as plain numbers.
        is_word = value in (0, 1) and _WORDS.fullmatch(element.findtext(f"{TEXT}p", ""))
        if value is not None and not (is_formula and is_word):
            content = style.format.number(value, EPOCH)
            if content == Stored(value) and kind in _IMPLIED_FORMATS:
                content = number_format(_IMPLIED_FORMATS[kind]).number(value, EPOCH)
            return Cell(content, style.struck)
        cell = self._text(element, style)
        if element.get(_OWN_TYPE) == "error" or (is_formula and self._shows_error(element)):
            return Cell(error_value(str(cell.content) or "#ERROR!"), style.struck)
        if is_formula and not cell.content and self._lacks_result(element):
            return Cell(NO_VALUE, style.struck)
        return cell

    def _lacks_result(self, element: Element) -> bool:
        is_empty_text = element.get(_TYPE) == "string" or element.find(f"{TEXT}p") is not None
        return not is_empty_text or self.book.trust is Trust.WRITTEN

    def _shows_error(self, element: Element) -> bool:
        """OpenOffice marks an error by nothing but its text, and saves 0 as the value."""
        return _ERROR.fullmatch(element.findtext(f"{TEXT}p", "")) is not None

    def _text(self, element: Element, style: Style) -> Cell:
        """The paragraphs, which are what the cell shows. Comments and drawings lie beside them."""
        paragraphs = [child for child in element if child.tag in _PARAGRAPHS]
        if len(paragraphs) == 1 and not len(paragraphs[0]) and not paragraphs[0].attrib:
            cell = Cell(clean(paragraphs[0].text or ""), style.struck)
        else:
            runs = []
            for paragraph in paragraphs:
                runs += [*self._runs(paragraph, Run("")), Run("\n")]
            cell = text_cell(runs, struck=style.struck)
        if not cell.content:
            return Cell(clean(element.get(f"{OFFICE}string-value", "")), style.struck)
        return cell

    def _runs(self, element: Element, around: Run) -> Iterator[Run]:
        family = "paragraph" if element.tag in _PARAGRAPHS else "text"
        name, styles = element.get(f"{TEXT}style-name"), self.book.styles
        struck, raised = styles.strikes(family, name), styles.raises(family, name)
        font = Run(
            "",
            around.struck if struck is None else struck,
            around.raised if raised is None else raised,
        )
        yield font._replace(text=element.text or "")
        for child in element:
            if child.tag in _SPACES:
                count = min(int(child.get(f"{TEXT}c", 1)), 100)
                yield font._replace(text=_SPACES[child.tag] * count)
            elif child.tag.startswith(TEXT) and child.tag != f"{TEXT}note":
                yield from self._runs(child, font)
            yield font._replace(text=child.tail or "")


def _area(element: Element, position: Position, kind: str) -> Merge | None:
    rows, columns = _SPANS[kind]
    height, width = int(element.get(rows, 1)), int(element.get(columns, 1))
    if min(height, width) < 1 or height * width == 1:
        return None
    return Merge(position[0], position[0] + height - 1, position[1], position[1] + width - 1)


def _number(element: Element, kind: str) -> float | None:
    """The number in a cell, with dates and times in days."""
    if kind in ("float", "percentage", "currency") and (text := element.get(_VALUE)):
        return float(text)
    if kind == "date" and (text := element.get(f"{OFFICE}date-value")):
        try:
            return (datetime.fromisoformat(text).replace(tzinfo=None) - EPOCH) / timedelta(days=1)
        except ValueError:
            return None
    if kind == "time" and (found := _DURATION.fullmatch(element.get(f"{OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        return (days + hours / 24 + minutes / 1440 + seconds / 86_400) * (-1 if found[1] else 1)
    return None
