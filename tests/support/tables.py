"""Small tables for tests, as text files and as workbooks."""

import csv
import io
import zipfile

import openpyxl
import pytest

from sphinx_safety.methods.framework import calculate
from sphinx_safety.readers.tables import Column, ColumnKind, Layout, Options, read_table

PARTS = Layout(
    "a list of parts",
    (
        Column("group", continues=("group",)),
        Column("part", synonyms=("component",)),
        Column("quantity", ColumnKind.COUNT, ("qty",)),
        Column("rate", ColumnKind.RATE, ("failure rate", "lambda", "fit")),
        Column("coverage", ColumnKind.FRACTION, ("dc",)),
        Column("interval", ColumnKind.TIME),
    ),
    required=(("part", "rate"),),
    quantity="quantity",
)


def exactly(value):
    return pytest.approx(value, rel=1e-12, abs=0)


def save(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def workbook(rows, edit=None, **other_sheets):
    """The bytes of an xlsx file. ``rows`` are lists or CSV text; ``edit`` gets the first sheet."""
    book = openpyxl.Workbook()
    book.active.title = "Data"
    for name, content in {"Data": rows, **other_sheets}.items():
        sheet = book[name] if name in book else book.create_sheet(name)
        for row in csv.reader(io.StringIO(content)) if isinstance(content, str) else content:
            sheet.append([None if cell == "" else cell for cell in row])
    if edit:
        edit(book.active)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def repacked(data, part, change):
    """A workbook in which ``change`` has rewritten the bytes of one part."""
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith(part) else old.read(name))
    return buffer.getvalue()


def parts(folder, content, **options):
    name = "parts.xlsx" if content[:2] == b"PK" else "parts.csv"
    return read_table(save(folder / name, content), PARTS, Options(**options))


def numbers(table, column="rate"):
    return [row.number(column) for row in table.rows]


def analyse(folder, table, extra="", method="fmeda", others=None, **side_tables):
    """Run a method on a table. Each further keyword is a file input, with that file's content."""
    files = {"table": table, **side_tables} if table else side_tables
    lines = []
    for name, content in files.items():
        path = save(folder / f"{name}.{'xlsx' if content[:2] == b'PK' else 'csv'}", content)
        lines.append(f'{name} = "{path.name}"')
    return calculate(method, "\n".join([*lines, extra]), folder, others)
