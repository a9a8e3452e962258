"""The one reader of CSV, TSV and xlsx tables.

A caller describes its columns in a :class:`Layout` and asks each :class:`Row` for text or numbers.
Whatever would need a guess that could change a number raises ``InputError``, with the file, the
sheet, the cell and the remedy.
"""

from sphinx_safety.readers.tables.grid import CellRef, Place
from sphinx_safety.readers.tables.headers import key
from sphinx_safety.readers.tables.layout import Column, ColumnKind, Layout
from sphinx_safety.readers.tables.numerals import leading_number
from sphinx_safety.readers.tables.options import (
    Options,
    Spelling,
    parse_pairs,
    read_options,
    word_key,
)
from sphinx_safety.readers.tables.reader import TableFile, open_table_file, read_table
from sphinx_safety.readers.tables.table import Row, Table, Total

__all__ = [
    "CellRef",
    "Column",
    "ColumnKind",
    "Layout",
    "Options",
    "Place",
    "Row",
    "Spelling",
    "Table",
    "TableFile",
    "Total",
    "key",
    "leading_number",
    "open_table_file",
    "parse_pairs",
    "read_options",
    "read_table",
    "word_key",
]
