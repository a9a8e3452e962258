"""A table file as it is read, with anchors at its rows and cells."""

from collections.abc import Callable, Iterator
from html import escape
from pathlib import Path

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables.formats import candidates_in
from sphinx_safety.readers.tables.grid import Candidate, Grid, Line, column_letters, shown

#: The anchor of a row, from its sheet and its number.
Anchors = Callable[[str | None, int], str]

#: Of the rows of all sheets together.
MAX_PAGE_CHARACTERS = 30_000_000
_LONGEST_GAP, _WIDEST_TABLE = 8, 100


def sheets_of(source: Path, label: str, anchors: Anchors) -> list[str]:
    candidates, decoded = candidates_in(source, label, None)
    if decoded is not None:
        return [_table(max(candidates, key=_cells).load(), None, anchors, MAX_PAGE_CHARACTERS)]
    grids: dict[str | None, Grid] = {}
    tables: dict[str | None, str] = {}
    for candidate in candidates:
        try:
            grids[candidate.sheet] = candidate.load()
        except InputError as error:
            tables[candidate.sheet] = f"<p>Not shown. {escape(error.message)}</p>"
    # From the smallest up, so that a long sheet has the room that the others leave.
    room = MAX_PAGE_CHARACTERS
    for done, sheet in enumerate(sorted(grids, key=lambda sheet: len(grids[sheet].lines))):
        tables[sheet] = _table(grids[sheet], sheet, anchors, room // (len(grids) - done))
        room -= len(tables[sheet])
    return [
        f"<h2>{escape(it.sheet or '')}{' (hidden)' if it.hidden else ''}</h2>{tables[it.sheet]}"
        for it in candidates
    ]


def _cells(candidate: Candidate) -> int:
    return max((len(line.cells) for line in candidate.head), default=0)


def _table(grid: Grid, sheet: str | None, anchors: Anchors, room: int) -> str:
    width = max((len(line.cells) for line in grid.lines), default=0)
    padded = _table_width(grid)
    rows, remark = [], ""
    for line in grid.lines:
        anchor = anchors(sheet, line.number)
        head = _heading(str(line.number), hidden=line.number in grid.hidden_rows)
        row = f'<tr id="{anchor}">{head}{"".join(_row(grid, line, anchor, padded, width))}</tr>'
        room -= len(row)
        if room < 0:
            remark = f"<p>Shown in part: the rows from {line.number} on are only in the file.</p>"
            break
        rows.append(row)
    letters = "".join(
        _heading(column_letters(index), hidden=index in grid.hidden_columns)
        for index in range(width)
    )
    body = "\n".join(rows)
    return f'{remark}<table class="sheet"><thead><tr><th></th>{letters}</tr></thead>{body}</table>'


def _heading(text: str, *, hidden: bool) -> str:
    return f"<th>{text} (hidden)</th>" if hidden else f"<th>{text}</th>"


def _table_width(grid: Grid) -> int:
    """The columns from the left up to the first long gap. What lies beyond it has strayed."""
    used = {n for line in grid.lines for n, cell in enumerate(line.cells[:_WIDEST_TABLE]) if cell}
    width = 0
    for column in sorted(used):
        if column - width > _LONGEST_GAP:
            break
        width = column + 1
    return width


def _row(grid: Grid, line: Line, anchor: str, padded: int, width: int) -> Iterator[str]:
    """Within ``padded`` columns every cell has an anchor, since a card may link to an empty one."""
    strays = (index for index in range(padded, len(line.cells)) if line.cells[index])
    done = 0
    for index in (*range(padded), *strays, width):
        if index > done:
            yield f'<td colspan="{index - done}"></td>'
        if index == width:
            return
        done, text = index + 1, escape(shown(line.at(index)))
        if (line.number, index) in grid.struck_cells:
            text = f"<s>{text}</s>"
        elif dropped := grid.struck_parts.get((line.number, index)):
            text += f"<br><del>{escape(dropped)}</del>"
        yield f'<td id="{anchor}C{index + 1}">{text}</td>'
