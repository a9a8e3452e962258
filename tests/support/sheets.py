"""Files at the level of the grid, and spreadsheets that no program would write."""

import io
import zipfile

import xlsxwriter

from sphinx_safety.readers.tables.formats import candidates_in
from sphinx_safety.readers.tables.grid import Unreadable
from tests.support.tables import save


def sheets_in(folder, content):
    return candidates_in(save(folder / "table", content), "table", None)[0]


def grid_of(folder, content):
    """Of the first sheet."""
    return sheets_in(folder, content)[0].load()


def values(grid, column):
    """The numbers or texts of a column, with None for a cell that is refused."""
    cells = (line.at(column) for line in grid.lines)
    return [None if isinstance(it, Unreadable) else getattr(it, "value", it) for it in cells]


def written(fill):
    """The bytes of a workbook of XlsxWriter. ``fill`` gets the workbook and its first sheet."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        fill(book, book.add_worksheet("Data"))
    return buffer.getvalue()


def ods_row(text, rows=1, columns=1, attributes=""):
    content = f"<text:p>{text}</text:p>" if text else ""
    return (
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}" {attributes}>'
        f"{content}</table:table-cell></table:table-row>"
    )


def ods(rows, manifest=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest>{manifest}</manifest>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return buffer.getvalue()
