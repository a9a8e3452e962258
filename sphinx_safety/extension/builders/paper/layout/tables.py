"""The grid of a table, its type size and the widths of its columns."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from docutils import nodes

from sphinx_safety.extension.builders.paper.layout.frame import Frame
from sphinx_safety.extension.builders.paper.layout.numbers import paddings
from sphinx_safety.extension.builders.paper.typst.measure import (
    BOLD_FACTOR,
    CELL_PADDING,
    INDENT,
    INDENTED,
    extent,
)
from sphinx_safety.extension.builders.paper.walk import elements
from sphinx_safety.relations import grouped

#: In points. The type shrinks until the longest word of every column fits.
TYPE_SIZES = (9.5, 9.0, 8.5, 8.0, 7.5, 7.0)
#: The largest type of the tables that we generate.
OWN_SIZE = 9.0
#: In em. A longer word, such as an address, breaks rather than widen its column.
MAX_WORD = 20.0
#: In em. In our tables, an ID that is longer than the first breaks into parts like the second.
LONG_ID, ID_PART = 14.0, 8.0
#: In em. A column of running text is not squeezed below this while smaller type can avoid it.
MIN_PROSE = 8.0
#: In em. The same for a cell of ours that says no more than this, such as "SIL 4".
MAX_UNWRAPPED = 7.5
#: A row estimated at more lines than this may break across pages. Typst cuts off a row that
#: may not break and is taller than a page, so this is far below a page.
MAX_UNBROKEN_LINES = 12
#: A table with no more lines than this stays on one page.
MAX_UNBROKEN_TABLE = 14
#: A header with more lines than this is printed once, and may break like any other row.
MAX_REPEATED_LINES = 16
#: In em. A table is printed in parts rather than break a word or number as short as this.
MIN_WORD = 5.0
#: What takes a line or more beyond its text.
_SPACED = (nodes.paragraph, nodes.line, nodes.raw, nodes.term, nodes.title, nodes.list_item)
#: What has no height that its text could tell.
_TALL = (nodes.image, nodes.figure, nodes.table, nodes.math_block, nodes.literal_block)
_PLAIN = (nodes.TextElement, nodes.Sequential, nodes.Part, nodes.line_block, nodes.container)


@dataclass(frozen=True)
class Cell:
    entry: nodes.Element
    rows: range
    columns: range
    #: In the table's header, or in a column of stubs.
    is_head: bool
    #: In em: its widest word, and all of it on one line.
    least: float
    whole: float
    #: In em: the space after a number, which the two widths include.
    padding: float = 0


def column_widths(least: Sequence[float], wanted: Sequence[float], available: float) -> list[float]:
    """Share the width in proportion to `wanted`, but give no column less than its `least`.

    Where even the least widths do not fit, the widest columns give way.
    """
    if sum(least) >= available:
        left = available
        for index, width in enumerate(sorted(least)):
            cap = left / (len(least) - index)
            if width >= cap:
                return [min(width, cap) for width in least]
            left -= width
    held: set[int] = set()
    while len(held) < len(least):
        free = [index for index in range(len(least)) if index not in held]
        scale = (available - sum(least[index] for index in held)) / sum(wanted[i] for i in free)
        short = {index for index in free if wanted[index] * scale < least[index]}
        if not short:
            return [least[i] if i in held else wanted[i] * scale for i in range(len(least))]
        held |= short
    return list(least)


def rows_of(group: nodes.Element, kind: type[nodes.Element]) -> list[nodes.Node]:
    return [row for part in group.children if isinstance(part, kind) for row in part.children]


def grid_cells(group: nodes.Element) -> list[Cell]:
    """Row by row. An empty cell fills each hole, so that a short row moves no other."""
    specs = [child for child in group.children if isinstance(child, nodes.colspec)]
    stubs = {index for index, spec in enumerate(specs) if spec.get("stub")}
    heads = rows_of(group, nodes.thead)
    rows = [*heads, *rows_of(group, nodes.tbody)]
    cells: list[Cell] = []
    taken: set[tuple[int, int]] = set()
    for index, row in enumerate(rows):
        column, in_head = 0, index < len(heads)
        for entry in row.children:
            assert isinstance(entry, nodes.Element)
            while (index, column) in taken:
                column += 1
            least, whole = extent(entry)
            if "safety-number" in entry["classes"] and not in_head:
                least = whole
            is_head = in_head or column in stubs
            factor = BOLD_FACTOR if is_head else 1
            down = range(index, min(index + 1 + int(entry.get("morerows", 0)), len(rows)))
            wanted = range(column, column + 1 + int(entry.get("morecols", 0)))
            across = range(column, next((x for x in wanted if (index, x) in taken), wanted.stop))
            taken.update((y, x) for y in down for x in across)
            cells.append(Cell(entry, down, across, is_head, least * factor, whole * factor))
    count = max((cell.columns.stop for cell in cells), default=0)
    if len(taken) < count * len(rows):
        holes = ((y, x) for y in range(len(rows)) for x in range(count) if (y, x) not in taken)
        cells += [
            Cell(nodes.entry(), range(y, y + 1), range(x, x + 1), False, 0, 0) for y, x in holes
        ]
        cells.sort(key=lambda cell: (cell.rows.start, cell.columns.start))
    return _aligned(cells)


def _aligned(cells: list[Cell]) -> list[Cell]:
    numeric = ((c.columns, i) for i, c in enumerate(cells) if "safety-number" in c.entry["classes"])
    for column in grouped(numeric).values():
        texts = ("" if cells[i].is_head else cells[i].entry.astext() for i in column)
        for index, space in zip(column, paddings(texts), strict=True):
            cell = cells[index]
            least, whole = cell.least + space, cell.whole + space
            cells[index] = replace(cell, least=least, whole=whole, padding=space)
    return cells


def _narrowest(cell: Cell) -> float:
    """In em: below this, short words break and lists run out of the cell."""
    return extent(cell.entry, MIN_WORD)[0] * (BOLD_FACTOR if cell.is_head else 1)


def _needs(cells: list[Cell], width: Callable[[Cell], float]) -> list[float]:
    """In em: the width of each column, with its padding, that gives every cell its `width`."""
    needs = [1.0] * max(cell.columns.stop for cell in cells)
    for cell in cells:
        share = width(cell) / len(cell.columns)
        for column in cell.columns:
            needs[column] = max(needs[column], share)
    return [need + CELL_PADDING for need in needs]


def bands_of(cells: list[Cell], frame: Frame) -> list[list[int]]:
    """The columns of each part, for a table with too many to stand side by side.

    The first column is in every part, to tell the rows apart.
    """
    room = frame.width / min(TYPE_SIZES[-1], frame.size)
    needs = _needs(cells, lambda cell: cell.least)
    if sum(needs) > room:
        needs = _needs(cells, _narrowest)
    if sum(needs) <= room:
        return [list(range(len(needs)))]
    has_key = cells[-1].rows.start > 0 and needs[0] + max(needs[1:], default=0) <= room
    key = [0] if has_key else []
    bands = [[0]]
    for column in range(1, len(needs)):
        if sum(needs[other] for other in bands[-1]) + needs[column] > room:
            bands.append(list(key))
        bands[-1].append(column)
    return bands


def within(cells: list[Cell], band: list[int]) -> list[Cell]:
    """The cells of these columns. One that spans several parts is in each."""
    places = {column: place for place, column in enumerate(band)}
    spans = ([places[x] for x in cell.columns if x in places] for cell in cells)
    return [
        replace(cell, columns=range(span[0], span[-1] + 1))
        for cell, span in zip(cells, spans, strict=True)
        if span
    ]


def grid_layout(
    table: nodes.table, group: nodes.Element, cells: list[Cell], frame: Frame
) -> tuple[float, list[float]]:
    count = max(cell.columns.stop for cell in cells)
    least, whole, comfortable = [1.0] * count, [1.0] * count, [1.0] * count
    # A digest is of use only if it can be copied in one piece.
    longest = float("inf") if "safety-digests" in table["classes"] else MAX_WORD
    is_ours = "safety-table" in table["classes"]
    for cell in cells:
        share = len(cell.columns)
        for column in cell.columns:
            limit = longest if column else MAX_WORD
            if is_ours and limit == MAX_WORD and cell.least > LONG_ID:
                limit = ID_PART
            word = cell.least if cell.least <= limit else max(limit, _narrowest(cell))
            least[column] = max(least[column], word / share)
            whole[column] = max(whole[column], cell.whole / share)
            is_short = is_ours and cell.whole <= MAX_UNWRAPPED
            prose = cell.whole if is_short else min(cell.whole / 3, MIN_PROSE)
            prose = 0 if cell.is_head else prose / share
            comfortable[column] = max(comfortable[column], least[column], prose)
    given = [
        float(spec.get("colwidth") or 1)
        for spec in group.children
        if isinstance(spec, nodes.colspec)
    ]
    is_chosen = "colwidths-given" in table["classes"] or "safety-fields" in table["classes"]
    # Damped, since a long text wraps well and a short one does not.
    wanted = given if is_chosen and len(given) == count else [min(w, 60) ** 0.7 for w in whole]
    largest = min(frame.size, OWN_SIZE if is_ours else frame.size)
    sizes = [size for size in TYPE_SIZES if size <= largest] or [frame.size]
    padding = count * CELL_PADDING
    size = next((s for s in sizes if (sum(comfortable) + padding) * s <= frame.width), sizes[-1])
    fitting = (
        floor for floor in (whole, comfortable) if (sum(floor) + padding) * size <= frame.width
    )
    floor = comfortable if is_chosen else next(fitting, least)
    if (sum(floor) + padding) * size > frame.width:
        floor = least
    floors = [(width + CELL_PADDING) * size for width in floor]
    if sum(floors) > frame.width:
        # Only words give way, and the longest first.
        kept = [
            min(need * size, w) for need, w in zip(_needs(cells, _narrowest), floors, strict=True)
        ]
        if (spare := frame.width - sum(kept)) > 0:
            rest = [width - base for width, base in zip(floors, kept, strict=True)]
            return size, list(map(operator.add, kept, column_widths(rest, wanted, spare)))
    return size, column_widths(floors, wanted, frame.width)


def table_layout(
    table: nodes.table, group: nodes.tgroup, frame: Frame
) -> tuple[float, list[float]]:
    """The type size, and the width of each column in points."""
    cells = grid_cells(group)
    return grid_layout(table, group, cells, frame) if cells else (frame.size, [])


def lines_of(cell: Cell, room: float) -> float:
    """A generous estimate of the cell's height."""
    narrowing, extra = 0.0, 0
    for node in elements(cell.entry.children):
        if isinstance(node, _TALL) or not isinstance(node, _PLAIN):
            return float("inf")
        extra += isinstance(node, _SPACED)
        narrowing = max(narrowing, INDENT * _depth(node, cell.entry))
    return cell.whole / max(room - narrowing, 1) + extra


def _depth(node: nodes.Element, entry: nodes.Element) -> int:
    return 0 if node is entry else isinstance(node, INDENTED) + _depth(node.parent, entry)


def stays_whole(table: nodes.table, heights: Sequence[float]) -> bool:
    """A risk matrix and the inputs of a calculation are read as one."""
    is_one = not {"safety-matrix", "safety-inputs"}.isdisjoint(table["classes"])
    return sum(heights) <= MAX_UNBROKEN_TABLE * (2.5 if is_one else 1)


def alignment(entry: nodes.Element) -> str | None:
    if "safety-number" in entry["classes"] or "text-right" in entry["classes"]:
        return "right"
    return "center" if "text-center" in entry["classes"] else None
