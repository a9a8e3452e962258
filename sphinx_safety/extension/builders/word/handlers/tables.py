"""The handler for tables. Their columns are shared out as in the PDF."""

from dataclasses import replace

from docutils import nodes

from sphinx_safety.extension.builders.paper.layout import tables as layout
from sphinx_safety.extension.builders.paper.layout.frame import Frame as GridFrame
from sphinx_safety.extension.builders.paper.layout.kinds import tone_of
from sphinx_safety.extension.builders.paper.layout.tables import Cell as GridCell
from sphinx_safety.extension.builders.paper.typst.measure import CELL_PADDING
from sphinx_safety.extension.builders.word.handlers.blocks import need_card
from sphinx_safety.extension.builders.word.handlers.images import caption
from sphinx_safety.extension.builders.word.handlers.translator import (
    Handler,
    Piece,
    Translator,
    keep_with_next,
)
from sphinx_safety.extension.builders.word.markup import (
    CELL_MARGIN,
    Cell,
    Look,
    Row,
    Table,
    paragraphs,
    shading,
)
from sphinx_safety.extension.builders.word.package.styles import TABLE_SIZE, TONES

#: Arial is wider than the font that the estimates are for. So its type is smaller by these points,
#: and its columns are wider by this factor. A word that does not fit would break anywhere.
SMALLER, WIDER = 0.5, 1.08
#: The same for its digits alone, by which the decimal points of a column are aligned.
DIGITS_WIDER = 1.2

_LOOKS = {
    "safety-fields": "Safety Fields",
    "safety-matrix": "Safety Table",
    "safety-table": "Safety List",
}


def _room(translator: Translator) -> GridFrame:
    return GridFrame(translator.frame.width, (translator.frame.size or TABLE_SIZE) + SMALLER)


def _cell(
    translator: Translator, table: nodes.table, cell: GridCell, width: float, size: float
) -> Cell:
    entry = cell.entry
    is_label = "safety-fields" in table["classes"] and not cell.columns.start
    with translator.within(
        width=max(width - 2 * CELL_MARGIN, 10),
        style="Table Heading" if cell.is_head else "Table Text",
        indent=0,
        align=layout.alignment(entry),
        look=Look(style="Label" if is_label else None),
        size=size,
        boxed=True,
    ):
        anchors = translator.anchors(entry, *([] if entry.parent is None else [entry.parent]))
        blocks = translator.closed([anchors, *translator.children(entry)])
    for paragraph in paragraphs(blocks if cell.padding else ()):
        paragraph.inset = cell.padding * size * DIGITS_WIDER
    colour = tone_of(entry)
    merge = "restart" if len(cell.rows) > 1 else None
    return Cell(blocks, len(cell.columns), merge, shading(TONES[colour][0]) if colour else "")


def _grid(
    translator: Translator, table: nodes.table, group: nodes.Element, cells: list[GridCell]
) -> Table:
    estimated, widths = layout.grid_layout(table, group, cells, _room(translator))
    size = estimated - SMALLER
    heights = [1.0] * max(cell.rows.stop for cell in cells)
    placed: list[dict[int, Cell]] = [{} for _ in heights]
    for cell in cells:
        width = sum(widths[column] for column in cell.columns)
        lines = layout.lines_of(cell, width / estimated - CELL_PADDING) / len(cell.rows)
        made = _cell(translator, table, cell, width, size)
        for row in cell.rows:
            heights[row] = max(heights[row], lines)
            placed[row][cell.columns.start] = made
            made = Cell([], made.span, "continue", made.look)
    heads = len(layout.rows_of(group, nodes.thead))
    repeats = sum(heights[:heads]) + heads <= layout.MAX_REPEATED_LINES
    rows = [
        Row(
            [members[column] for column in sorted(members)],
            repeats=repeats and index < heads,
            may_break=heights[index] > layout.MAX_UNBROKEN_LINES,
        )
        for index, members in enumerate(placed)
    ]
    is_short = layout.stays_whole(table, heights)
    for kept in rows[: len(rows) - 1 if is_short else heads * repeats]:
        keep_with_next([block for cell in kept.cells for block in cell.blocks])
    style = next(
        (look for name, look in _LOOKS.items() if name in table["classes"]), "Safety Table"
    )
    return Table(style, widths, rows, translator.frame.indent, has_head=bool(heads))


def _group(translator: Translator, table: nodes.table, group: nodes.Element) -> list[Piece]:
    cells = [
        replace(cell, least=WIDER * cell.least, whole=WIDER * cell.whole)
        for cell in layout.grid_cells(group)
    ]
    if not cells:
        return []
    bands = layout.bands_of(cells, _room(translator))
    if len(bands) == 1:
        return [_grid(translator, table, group, cells)]
    pieces: list[Piece] = []
    for number, band in enumerate(bands, 1):
        if cells[-1].rows.start > 0:
            note = f"Part {number} of {len(bands)} of a table that is too wide for the page"
            pieces += keep_with_next(translator.blocks([nodes.Text(note)], style="Small Print"))
        pieces.append(_grid(translator, table, group, layout.within(cells, band)))
    return pieces


def _table(translator: Translator, node: nodes.table) -> list[Piece]:
    if "need" in node["classes"]:
        return need_card(translator, node)
    pieces: list[Piece] = []
    for child in node.children:
        if isinstance(child, nodes.title):
            pieces += caption(translator, child)
        elif isinstance(child, nodes.tgroup):
            pieces += _group(translator, node, child)
        else:
            pieces += translator.render(child)
    return pieces


HANDLERS: dict[str, Handler] = {"table": _table}
