"""The handler for tables."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import cast

from docutils import nodes

from sphinx_safety.extension.builders.paper.layout.frame import Frame
from sphinx_safety.extension.builders.paper.layout.kinds import tone_of
from sphinx_safety.extension.builders.paper.layout.tables import (
    MAX_REPEATED_LINES,
    MAX_UNBROKEN_LINES,
    Cell,
    alignment,
    bands_of,
    grid_cells,
    grid_layout,
    lines_of,
    rows_of,
    stays_whole,
    within,
)
from sphinx_safety.extension.builders.paper.typst.code import NOTHING, array, call, join, string
from sphinx_safety.extension.builders.paper.typst.measure import (
    CELL_PADDING,
)
from sphinx_safety.extension.builders.pdf.handlers.blocks import need_card
from sphinx_safety.extension.builders.pdf.handlers.images import caption
from sphinx_safety.extension.builders.pdf.handlers.translator import Handler, Translator

#: So many lines, by the same generous estimate, fill about a third of a page.
TAIL_LINES = 36

_LOOKS = {"safety-fields": "fields", "safety-matrix": "ruled", "safety-table": "lined"}


def _cell(translator: Translator, cell: Cell, frame: Frame, *, may_break: bool) -> str:
    entry = cell.entry
    content: Sequence[nodes.Node] = entry.children
    owners = [entry] if entry.parent is None else [entry, entry.parent]
    if (
        len(content) == 1
        and isinstance(only := content[0], nodes.paragraph)
        and not only["classes"]
    ):
        content, owners = only.children, [*owners, only]
    with translator.within(frame):
        body = join([translator.anchors(*owners), translator.each(content)])
    colour = tone_of(entry)
    options = {
        "colspan": str(len(cell.columns)) if len(cell.columns) > 1 else None,
        "rowspan": str(len(cell.rows)) if len(cell.rows) > 1 else None,
        "align": alignment(entry),
        "inset": f"(right: {CELL_PADDING / 2 + cell.padding:.2f}em)" if cell.padding else None,
        "fill": f"tones.at({string(colour)}).fill" if colour else None,
        "breakable": "true" if may_break else None,
    }
    body = call("strong", body) if cell.is_head else body
    return call("table.cell", body, **options) if any(options.values()) else body


def _group(translator: Translator, table: nodes.table, group: nodes.Element) -> str:
    cells = grid_cells(group)
    if not cells:
        return NOTHING
    bands = bands_of(cells, translator.frame)
    if len(bands) == 1:
        return _grid(translator, table, group, cells)
    parts = []
    for number, band in enumerate(bands, 1):
        if cells[-1].rows.start > 0:
            note = f"Part {number} of {len(bands)} of a table that is too wide for the page"
            parts.append(call("caption", string(note), above="true"))
        parts.append(_grid(translator, table, group, within(cells, band)))
    return join(parts)


def _grid(
    translator: Translator, table: nodes.table, group: nodes.Element, cells: list[Cell]
) -> str:
    outer = translator.frame
    size, widths = grid_layout(table, group, cells, outer)
    rooms = [sum(widths[column] for column in cell.columns) / size - CELL_PADDING for cell in cells]
    heights = [1.0] * max(cell.rows.stop for cell in cells)
    for cell, room in zip(cells, rooms, strict=True):
        share = lines_of(cell, room) / len(cell.rows)
        for row in cell.rows:
            heights[row] = max(heights[row], share)
    # Rows that a cell joins stay together or break together.
    for cell in (cell for cell in cells if len(cell.rows) > 1):
        if sum(heights[row] for row in cell.rows) > MAX_UNBROKEN_LINES or len(cell.rows) > 3:
            heights[cell.rows.start : cell.rows.stop] = [float("inf")] * len(cell.rows)
    heads = len(rows_of(group, nodes.thead))
    head_lines = sum(heights[:heads]) + heads
    is_apart = all(cell.rows.stop <= heads for cell in cells if cell.rows.start < heads)
    # Typst never breaks a header, and drops what a repeated one pushes off the page.
    repeats = is_apart and head_lines + outer.headroom / size <= MAX_REPEATED_LINES
    headroom = outer.headroom + (1.2 * size * head_lines if repeats else 0)
    head: list[str] = []
    body: list[str] = []
    for cell, room in zip(cells, rooms, strict=True):
        # The allowance keeps rounding from breaking the word that set the column's width.
        frame = Frame((room + 0.01) * size, size, boxed=True, headroom=headroom)
        in_head = repeats and cell.rows.start < heads
        may_break = not in_head and heights[cell.rows.start] > MAX_UNBROKEN_LINES
        (head if in_head else body).append(_cell(translator, cell, frame, may_break=may_break))
    columns = [f"{width:.1f}fr" for width in widths]
    if "safety-last" in table["classes"] and repeats:
        head, body = [*head, NOTHING], _with_tail(body, heights[heads:])
        columns.append("0pt")
    if "safety-long" in table["classes"]:
        # Each page of it says which table it is.
        title = caption(translator, cast(nodes.Element, table[0]), above=True)
        options = {"colspan": str(len(columns)), "stroke": "none", "inset": "(x: 0pt)"}
        head, heads = [call("table.cell", title, **options), *head], heads + 1
    return call(
        next((look for name, look in _LOOKS.items() if name in table["classes"]), "ruled"),
        *([call("table.header", *head)] if head else []),
        *body,
        columns=array(columns),
        size=f"{size}pt",
        heads=str(heads),
        whole="true" if stays_whole(table, heights) else None,
    )


def _with_tail(cells: list[str], heights: list[float]) -> list[str]:
    """A further, empty column, whose last cell holds the last rows together.

    So a table that ends a run of pages does not leave the last of them nearly empty.
    """
    totals = accumulate(h if h <= MAX_UNBROKEN_LINES else math.inf for h in reversed(heights))
    tail, width = sum(total <= TAIL_LINES for total in totals), len(cells) // len(heights)
    # A row breaks only if all its cells may.
    breaks = ("true" if h > MAX_UNBROKEN_LINES else None for h in heights[: len(heights) - tail])
    ends = [[call("table.cell", NOTHING, breakable=may_break)] for may_break in breaks]
    ends += [[call("table.cell", NOTHING, rowspan=str(tail))], *[[]] * (tail - 1)] if tail else []
    return [
        cell for y, end in enumerate(ends) for cell in (*cells[y * width : (y + 1) * width], *end)
    ]


def _table(translator: Translator, node: nodes.table) -> str:
    if "need" in node["classes"]:
        return need_card(translator, node)
    parts = []
    for child in node.children:
        if isinstance(child, nodes.title):
            is_repeated = "safety-long" in node["classes"]
            parts.append(
                translator.anchors(node) if is_repeated else caption(translator, child, above=True)
            )
        elif isinstance(child, nodes.tgroup):
            parts.append(_group(translator, node, child))
        else:
            parts.append(translator.render(child))
    return join(parts)


HANDLERS: dict[str, Handler] = {"table": _table}
