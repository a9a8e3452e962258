"""Numbers that link to the cell which they come from, and tables cut to a readable length."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from sphinx_safety.language.formatting import format_number
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.readers.tables import CellRef
from sphinx_safety.views.model import (
    Block,
    Cell,
    FileLink,
    Link,
    Number,
    Paragraph,
    Span,
    Table,
    without_empty_columns,
)

#: A card lists at most this many rows. All of them count.
MAX_LISTED_ROWS = 500
FIT = 1e9

RowT = TypeVar("RowT")


def sourced(text: str, cell: CellRef | None, calculation: str | None = None) -> Span:
    if cell is not None:
        return FileLink(cell.file, cell.row, text, cell.sheet or "", cell.column)
    return Link(calculation, text) if calculation else text


def row_link(cell: CellRef) -> FileLink:
    text = f"{cell.sheet or cell.file.rpartition('/')[2]}:{cell.row}"
    return FileLink(cell.file, cell.row, text, cell.sheet or "")


def fit_text(rate: float) -> str:
    return format_number(rate * FIT, 4, trim=True)


def in_fit(rate: float) -> Number:
    return Number(Quantity(rate * FIT), 4, trim=True)


def largest(
    rows: Sequence[RowT], size: Callable[[RowT], float], measure: str
) -> tuple[Sequence[RowT], list[Block]]:
    """The rows to list, in their order, and a remark if some are left out."""
    if len(rows) <= MAX_LISTED_ROWS:
        return rows, []
    kept = sorted(sorted(range(len(rows)), key=lambda i: -size(rows[i]))[:MAX_LISTED_ROWS])
    remark = f"Of {len(rows):,} rows, the {MAX_LISTED_ROWS} with the largest {measure} are listed."
    return [rows[index] for index in kept], [Paragraph(f"{remark} All are counted.", small=True)]


def listing(
    headings: Sequence[str], rows: Sequence[Sequence[Cell]], title: str, wide: bool = False
) -> Table:
    return without_empty_columns(Table(headings, rows, title, wide=wide, sortable=True))
