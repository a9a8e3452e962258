"""The tables and figures that a method adds to its result."""

import importlib

from sphinx_safety.language.quantities import Quantity
from sphinx_safety.methods.framework import DataTable, Plot
from sphinx_safety.methods.framework.results import DataCell
from sphinx_safety.views import figures
from sphinx_safety.views.figures.drawing.plot import draw_plot
from sphinx_safety.views.model import (
    Block,
    Cell,
    Figure,
    Number,
    Paragraph,
    Table,
    without_empty_columns,
)

#: From this many rows on, a table is worth sorting and filtering.
_LONG = 8


def detail_blocks(detail: object, brief: bool = False) -> list[Block]:
    """A detail with ``view = "x"`` is drawn by ``blocks`` of the module ``views.figures.x``.

    That may have ``brief_blocks`` too, for a brief card.
    """
    if isinstance(detail, DataTable):
        note = [Paragraph(detail.note, small=True)] if detail.note else []
        return [data_table(detail), *note]
    if isinstance(detail, Plot):
        return [Figure(draw_plot(detail), detail.title)]
    view = getattr(detail, "view", None)
    if view is None:
        return [Paragraph(str(detail))]
    module = vars(importlib.import_module(f"{figures.__name__}.{view}"))
    blocks: list[Block] = ((brief and module.get("brief_blocks")) or module["blocks"])(detail)
    return blocks


def data_table(table: DataTable) -> Table:
    percent = [column in table.percent for column in table.columns]
    rows = [[_cell(*pair) for pair in zip(row, percent, strict=True)] for row in table.rows]
    made = Table(table.columns, rows, table.title, sortable=len(rows) >= _LONG)
    return without_empty_columns(made) if rows else made


def _cell(value: DataCell, percent: bool) -> Cell:
    if value is None or isinstance(value, str):
        return value
    return Number(value if isinstance(value, Quantity) else Quantity(value), percent=percent)
