"""Workbooks of Excel 95 to 2003, read with xlrd."""

import io
from collections.abc import Iterator
from functools import cache, partial
from itertools import islice, pairwise

import xlrd

from sphinx_safety.readers.tables.formats.archive import reporting_damage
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
from sphinx_safety.readers.tables.formats.formulas import NO_VALUE, refuse_uncalculated
from sphinx_safety.readers.tables.formats.number_formats import (
    EPOCH,
    EPOCH_1904,
    built_in_format,
    number_format,
)
from sphinx_safety.readers.tables.formats.xls_formulas import SheetFormulas, read_formulas
from sphinx_safety.readers.tables.grid import (
    Candidate,
    Content,
    Grid,
    Line,
    Merge,
    Place,
    clean,
    past_limit,
    within_limits,
)
from sphinx_safety.readers.tables.limits import HEADER_SEARCH_ROWS, MAX_CELLS, MAX_SHEETS

_DAMAGE = (xlrd.XLRDError, xlrd.compdoc.CompDocError, AssertionError, TypeError, AttributeError)
_SUPERSCRIPT = 1


def candidates(data: bytes, file: str) -> list[Candidate]:
    """The worksheets of a workbook, hidden ones too."""
    with reporting_damage(file, *_DAMAGE):
        book = _Workbook(_open(data, file), file)
        found = []
        for index in range(book.book.nsheets):
            sheet = _Sheet(book, index)
            head = list(islice(sheet.lines(), HEADER_SEARCH_ROWS))
            load = cache(partial(_load, book, index))
            found.append(Candidate(head, load, sheet.name, hidden=bool(sheet.sheet.visibility)))
        return found


def _open(data: bytes, file: str) -> xlrd.Book:
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in data:
            raise Place(file).error(
                "the workbook is encrypted, by a password or by the protection of its structure. "
                "Save a copy without them."
            ) from None
        if "find workbook" in str(error):
            raise Place(file).error(
                "this is an Office file, but no workbook. Copy the table into a spreadsheet."
            ) from None
        raise
    if book.biff_version < 50:
        raise Place(file).error("this workbook is older than Excel 5. Save it as xlsx.")
    if book.nsheets > MAX_SHEETS:
        raise past_limit(Place(file), MAX_SHEETS, "sheets")
    return book


class _Workbook:
    def __init__(self, book: xlrd.Book, file: str) -> None:
        self.book, self.file = book, file
        self.epoch = EPOCH_1904 if book.datemode else EPOCH
        self.styles = [self._style(style.format_key, style.font_index) for style in book.xf_list]
        self.formulas = read_formulas(book.mem, book.base, book.biff_version)
        cells = 0
        for index in range(book.nsheets):
            sheet = book.sheet_by_index(index)
            cells += sheet.nrows + sum(map(sheet.row_len, range(sheet.nrows)))
            if cells > 4 * MAX_CELLS:  # Cells that have nothing but a border count here too.
                raise past_limit(Place(file), MAX_CELLS, "cells")

    def _style(self, format_key: int, font_index: int) -> Style:
        entry = self.book.format_map.get(format_key)
        code = (entry and entry.format_str) or built_in_format(format_key)
        return Style(number_format(code), bool(self.run("", font_index).struck))

    def run(self, text: str, font_index: int) -> Run:
        if font_index >= len(self.book.font_list):
            return Run(text)
        font = self.book.font_list[font_index]
        return Run(text, bool(font.struck_out), font.escapement == _SUPERSCRIPT)


def _load(book: _Workbook, index: int) -> Grid:
    sheet = _Sheet(book, index)
    grid, source = sheet.grid, sheet.sheet
    with reporting_damage(book.file, *_DAMAGE):
        grid.lines = within_limits(sheet.lines(), Place(book.file, sheet.name))
    grid.merges = [
        Merge(top + 1, bottom, left, right - 1) for top, bottom, left, right in source.merged_cells
    ]
    hide_columns(grid, (n for n, it in source.colinfo_map.items() if it.hidden or not it.width))
    refuse_uncalculated(grid, sheet.formulas.formulas, sheet.formulas.trust)
    return grid


class _Sheet:
    """One pass over a worksheet."""

    def __init__(self, book: _Workbook, index: int) -> None:
        self.book, self.sheet = book, book.book.sheet_by_index(index)
        self.name = clean(self.sheet.name)
        self.formulas: SheetFormulas = book.formulas[index]
        self.grid = Grid([])

    def lines(self) -> Iterator[Line]:
        for row in range(self.sheet.nrows):
            cells: list[Content] = []
            for column, kind in enumerate(self.sheet.row_types(row)):
                if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    continue
                cell = self._cell(row, column, kind)
                if cell.content:
                    cells.extend([""] * (column - len(cells)))
                    cells.append(cell.content)
                    note_strikes(self.grid, row + 1, column, cell)
            if cells:
                settings = self.sheet.rowinfo_map.get(row)
                if settings is not None and settings.hidden:
                    self.grid.hidden_rows.add(row + 1)
                yield Line(row + 1, cells)

    def _cell(self, row: int, column: int, kind: int) -> Cell:
        value, index = self.sheet.cell_value(row, column), self.sheet.cell_xf_index(row, column)
        style = self.book.styles[index] if index < len(self.book.styles) else PLAIN
        if kind == xlrd.XL_CELL_ERROR:
            return Cell(error_value(xlrd.error_text_from_code.get(value, "#ERROR!")), style.struck)
        if kind == xlrd.XL_CELL_BOOLEAN:
            return Cell("TRUE" if value else "FALSE", style.struck)
        if kind != xlrd.XL_CELL_TEXT:
            return Cell(style.format.number(value, self.book.epoch), style.struck)
        if (row + 1, column) in self.formulas.empty:
            return Cell(NO_VALUE, style.struck)
        changes = self.sheet.rich_text_runlist_map.get((row, column))
        if not changes:
            return Cell(style.format.text(clean(value)), style.struck)
        cell = text_cell(self._runs(value, changes), struck=style.struck)
        return cell._replace(content=style.format.text(str(cell.content)))

    def _runs(self, text: str, changes: list[tuple[int, int]]) -> Iterator[Run]:
        """Each change of font is placed in units of UTF-16."""
        units = text.encode("utf-16-le", "surrogatepass")
        for (start, font), (end, _) in pairwise([(0, -1), *changes, (len(units), -1)]):
            part = units[2 * start : 2 * end].decode("utf-16-le", "replace")
            yield Run(part) if font < 0 else self.book.run(part, font)
