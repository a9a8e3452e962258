"""The one reader of tables, in text files and in workbooks.

A caller describes its columns in a :class:`Layout` and asks each :class:`Row` for text or numbers.
Whatever would need a guess that could change a number raises ``InputError``, with the file, the
sheet, the cell and the remedy. ``TableFile.use`` gathers all such errors into one.
"""

from sphinx_safety.readers.tables.finding.naming import key, says, words_of
from sphinx_safety.readers.tables.grid import CellRef, Place
from sphinx_safety.readers.tables.layout import Column, ColumnKind, Layout
from sphinx_safety.readers.tables.numbers.numerals import leading_number
from sphinx_safety.readers.tables.options import (
    NO_COLUMN,
    OPEN,
    Options,
    Spelling,
    read_options,
    word_key,
)
from sphinx_safety.readers.tables.questions import Answer, Question, to_confirm
from sphinx_safety.readers.tables.reader import TableFile, open_table_file, read_table
from sphinx_safety.readers.tables.table import Row, Table, Total

__all__ = [
    "NO_COLUMN",
    "OPEN",
    "Answer",
    "CellRef",
    "Column",
    "ColumnKind",
    "Layout",
    "Options",
    "Place",
    "Question",
    "Row",
    "Spelling",
    "Table",
    "TableFile",
    "Total",
    "key",
    "leading_number",
    "open_table_file",
    "read_options",
    "read_table",
    "says",
    "to_confirm",
    "word_key",
    "words_of",
]
