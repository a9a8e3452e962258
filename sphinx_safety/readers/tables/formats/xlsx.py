"""Excel workbooks.

The sheets are streamed here rather than loaded with openpyxl. Its streaming mode hides merged
cells and hidden rows, and neither of its modes tells an empty cell from a formula that has no
saved value.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from itertools import islice
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse as guarded_iterparse

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables.formats.xlsx_styles import (
    PLAIN,
    Style,
    read_styles,
    rich_text,
    unescape,
)
from sphinx_safety.readers.tables.grid import (
    Candidate,
    Content,
    Grid,
    Line,
    Merge,
    Place,
    Stored,
    Unreadable,
    column_index,
    past_limit,
    within_limits,
)
from sphinx_safety.readers.tables.limits import (
    HEADER_SEARCH_ROWS,
    MAX_ELEMENTS,
    MAX_ELEMENTS_AT_ONCE,
    MAX_LINES,
    MAX_SHEETS,
    MAX_UNPACKED_BYTES,
    MEGABYTE,
)

_RECALCULATE = "Open the workbook in a spreadsheet program, recalculate it and save it."
_NO_VALUE = Unreadable("=…", f"holds a formula with no saved value. {_RECALCULATE}")
_RANGE = re.compile(r"([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError, OverflowError),
    *(LookupError, ValueError, NotImplementedError, RuntimeError, StopIteration, OSError),
)


def candidates(data: bytes, file: str) -> list[Candidate]:
    """The worksheets of a workbook, hidden ones too."""
    with _reporting_damage(file):
        book = _Workbook(zipfile.ZipFile(io.BytesIO(data)), file)
        return [
            Candidate(
                within_limits(
                    islice(_Sheet(book, part).lines(), HEADER_SEARCH_ROWS), Place(file, name)
                ),
                partial(_load, book, part, name),
                sheet=name,
                hidden=name in book.hidden,
            )
            for name, part in book.sheets.items()
        ]


@contextmanager
def _reporting_damage(file: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except DefusedXmlException:
        raise Place(file).error(
            "the workbook declares XML entities or a document type, which no "
            "spreadsheet program writes. Open it in one, and save it again as xlsx."
        ) from None
    except _DAMAGE as error:
        raise Place(file).error(
            f"this is not an xlsx workbook, or it is damaged ({error}). "
            "Open it in a spreadsheet program, and save it as xlsx or CSV."
        ) from None


class _Workbook:
    """The parts that the sheets share."""

    def __init__(self, archive: zipfile.ZipFile, file: str) -> None:
        # zipfile never unpacks more than the size that an entry declares.
        parts = [
            entry for entry in archive.infolist() if entry.filename.endswith((".xml", ".rels"))
        ]
        if sum(entry.file_size for entry in parts) > MAX_UNPACKED_BYTES:
            raise Place(file).error(
                f"the workbook unpacks to more than {MAX_UNPACKED_BYTES // MEGABYTE} MB, "
                "which is the limit. Copy the table into a workbook of its own, or save it as CSV."
            )
        self.archive = archive
        self.parts = {entry.filename.lower(): entry for entry in parts}
        self.file = file
        self._elements_read = 0
        main = next(part for kind, part in self._related("").values() if kind == "officeDocument")
        related = self._related(main)
        by_kind = dict(related.values())
        root = self._tree(main)
        self.sheets: dict[str, str] = {}
        self.hidden: set[str] = set()
        for sheet in root.iterfind("{*}sheets/{*}sheet"):
            kind, part = related[next(v for k, v in sheet.attrib.items() if k.endswith("}id"))]
            if kind == "worksheet":
                name = unescape(sheet.attrib["name"])
                if self.sheets.setdefault(name, part) != part:
                    raise ValueError(f'two sheets are called "{name}"')
                if sheet.get("state", "visible") != "visible":
                    self.hidden.add(name)
        if len(self.sheets) > MAX_SHEETS:
            raise past_limit(Place(file), MAX_SHEETS, "sheets")
        settings = {
            name: value
            for tag in ("{*}workbookPr", "{*}calcPr")
            for element in root.iterfind(tag)
            for name, value in element.attrib.items()
        }
        self.dates_from_1904 = settings.get("date1904") in ("1", "true")
        self.never_calculated = settings.get("fullCalcOnLoad") in ("1", "true")
        self.stale = settings.get("calcMode") == "manual" and (
            settings.get("calcOnSave") in ("0", "false")
        )
        self.styles = read_styles(self._tree(by_kind["styles"])) if "styles" in by_kind else []
        self.strings: list[str] = []
        if "sharedStrings" in by_kind:
            self.strings += map(rich_text, self.elements(by_kind["sharedStrings"], "}si"))

    def elements(self, part: str, *endings: str) -> Iterator[Element]:
        """The elements whose tags have these endings, each forgotten after use; or the root."""
        entry = self.parts[part.lower()]
        # A document type can stand only before the root, so the slower, guarded parser need
        # read no further than that.
        with self.archive.open(entry) as stream:
            next(guarded_iterparse(stream, events=("start",), forbid_dtd=True))
        with self.archive.open(entry) as stream:
            pending = 0
            for _, element in ElementTree.iterparse(stream):
                pending += 1
                if element.tag.endswith(endings):
                    self._count(pending)
                    pending = 0
                    yield element
                    element.clear()
                elif pending > MAX_ELEMENTS_AT_ONCE:
                    what = "XML elements outside the rows, or in one row"
                    raise past_limit(Place(self.file), MAX_ELEMENTS_AT_ONCE, what)
            self._count(pending)
            if not endings:
                yield element

    def _count(self, elements: int) -> None:
        # An emptied element keeps its place in the tree, so it weighs more than a freed one.
        self._elements_read += elements + 2
        if self._elements_read > MAX_ELEMENTS:
            raise past_limit(Place(self.file), MAX_ELEMENTS, "XML elements")

    def _tree(self, part: str) -> Element:
        return next(self.elements(part))

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to, by its key."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._tree(posixpath.join(folder, "_rels", f"{name}.rels"))
        }


def _load(book: _Workbook, part: str, name: str) -> Grid:
    sheet = _Sheet(book, part)
    with _reporting_damage(book.file):
        sheet.grid.lines = within_limits(sheet.lines(), Place(book.file, name))
    # Libraries that write formulas without calculating them save 0 for every one.
    uncalculated = book.never_calculated and all(
        isinstance(content := cells[column], Stored) and content.value == 0
        for cells, column in sheet.formulas
    )
    if uncalculated or book.stale:
        problem = f"holds a formula that was saved without being calculated. {_RECALCULATE}"
        for cells, column in sheet.formulas:
            cells[column] = Unreadable("=…", problem)
    return sheet.grid


_column_of = cache(column_index)


class _Sheet:
    """One pass over a worksheet."""

    def __init__(self, book: _Workbook, part: str) -> None:
        self.book = book
        self.part = part
        self.grid = Grid([])
        self.formulas: list[tuple[list[Content], int]] = []

    def lines(self) -> Iterator[Line]:
        number = 0
        for element in self.book.elements(self.part, "}row", "}mergeCell"):
            if element.tag.endswith("}row"):
                above, number = number, int(element.get("r", number + 1))
                if number <= above:
                    raise ValueError(f"row {number} is out of place")
                if number > MAX_LINES:
                    raise past_limit(Place(self.book.file), MAX_LINES, "lines")
                cells = self._cells(element, number)
                if cells:
                    if element.get("hidden") in ("1", "true"):
                        self.grid.hidden_rows.add(number)
                    yield Line(number, cells)
            elif ends := _RANGE.fullmatch(element.attrib["ref"]):
                left, right = column_index(ends[1]), column_index(ends[3])
                self.grid.merges.append(Merge(int(ends[2]), int(ends[4]), left, right))

    def _cells(self, row: Element, number: int) -> list[Content]:
        namespace = row.tag.removesuffix("row")
        formula_tag, styles = f"{namespace}f", self.book.styles
        cells: list[Content] = []
        column = -1
        for cell in row:
            address = cell.get("r")
            column = _column_of(address.rstrip("0123456789")) if address else column + 1
            if not len(cell):
                continue
            if not len(cells) <= column < 16_384:
                raise ValueError(f"cell {address} is out of place")
            index = int(cell.get("s", 0))
            style = styles[index] if index or styles else PLAIN
            is_formula = cell.find(formula_tag) is not None
            content = self._content(cell, namespace, style, is_formula=is_formula)
            if content:
                cells.extend([""] * (column - len(cells)))
                cells.append(content)
                if is_formula and content is not _NO_VALUE:
                    self.formulas.append((cells, column))
                if style.struck:
                    self.grid.struck_cells.add((number, column))
        return cells

    def _content(self, cell: Element, namespace: str, style: Style, *, is_formula: bool) -> Content:
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            return "".join(map(rich_text, cell.iterfind(f"{namespace}is")))
        value = cell.findtext(f"{namespace}v")
        if kind == "str" and value is not None:
            return unescape(value)
        if not value:
            return _NO_VALUE if is_formula else ""
        if kind == "s":
            return self.book.strings[int(value)]
        if kind == "e":
            return Unreadable(value, f"holds the spreadsheet error {value}. Mend its formula.")
        if kind == "b":
            return "FALSE" if value in ("0", "false") else "TRUE"
        if kind == "d":
            return value.removesuffix("T00:00:00")
        if style.date:
            return self._date(float(value))
        if style.percent:
            return Stored(float(f"{float(value) * 100:.15g}"), "%")
        return Stored(float(value), style.unit)

    def _date(self, serial: float) -> Content:
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

        try:
            date = from_excel(serial, MAC_EPOCH if self.book.dates_from_1904 else WINDOWS_EPOCH)
        except (OverflowError, ValueError):
            return Unreadable("###", "is formatted as a date, but is none. Change its format.")
        return str(date).removesuffix(" 00:00:00")
