"""The rows below the header: which are data, and what their blank cells stand for."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence

from sphinx_safety.readers.tables.finding.candidates import number_in
from sphinx_safety.readers.tables.grid import Grid, Line, Place, column_letters, shown
from sphinx_safety.readers.tables.numbers.numerals import numeral
from sphinx_safety.readers.tables.options import Options
from sphinx_safety.readers.tables.questions import runs
from sphinx_safety.readers.tables.rows.totals import TotalFinder, check_totals, summed_columns
from sphinx_safety.readers.tables.table import Row, Table

_NOTHING: dict[int, Line] = {}


def read_body(table: Table, grid: Grid, start: int) -> None:
    """Fill the table with the rows from index ``start`` on, and note those that are left out."""
    layout, options = table.layout, table.options
    merged = _merged_cells(grid, start, len(table.headers))
    banners = _banners(grid, table)
    header_rows = [line.cells for line in grid.lines[max(0, start - 3) : start]]
    carries = [
        (table.columns[column.name], [table.columns[n] for n in column.continues if table.has(n)])
        for column in layout.columns
        if table.has(column.name) and any(map(table.has, column.continues))
    ]
    finder = TotalFinder(table, layout)
    known = list(table.columns.values())
    skip = tuple(text.casefold() for text in options.skip if text)
    left_out: dict[str, list[int]] = defaultdict(list)
    totals: list[tuple[int, str, Row]] = []
    astray: list[int] = []
    above: Row | None = None
    for line in grid.lines[start:]:
        filled = [cell for cell in line.cells if cell]
        if len(filled) > 1 and line.cells in header_rows:
            left_out["Repeated header"].append(line.number)
        elif (len(filled) == 1 and line.number in banners) or (
            len(filled) <= 2 and shown(filled[0]).casefold().startswith(skip)
        ):
            left_out["Headings and remarks"].append(line.number)
            above = None
        elif label := finder.label(line):
            totals.append((len(table.rows), label, Row(table, line, _NOTHING)))
        elif not layout.keep_other_rows and not any(line.at(index) for index in known):
            left_out["Nothing in the columns that are read"].append(line.number)
            astray += [line.number] * (len(filled) > 2 or any(map(number_in, filled)))
        else:
            carried = merged.get(line.number, _NOTHING)
            if above is not None and carries:
                carried = _continued(line, above, carried, carries)
            above = Row(table, line, carried)
            table.rows.append(above)
    if not table.rows:
        raise table.where.error("the table has a header but no rows. Add its data.")
    _survey(table)
    check_totals(table, layout, totals)
    summed = summed_columns(table, layout)
    for total in table.totals:
        checked = not all(map(total.row.is_blank, summed))
        reason = "Totals, checked against the rows" if checked else "Totals with nothing to check"
        left_out[reason].append(total.row.row_number)
    table.notes += [f"{why}, not counted: {runs(rows)}." for why, rows in left_out.items()]
    if astray:
        table.warn(
            f"nothing is counted for {runs(astray)}, whose cells all stand in columns that are not "
            "read. Move them into their columns, or off the table."
        )
    _report_unseen(table, grid)


def _continued(
    line: Line, above: Row, merged: dict[int, Line], carries: Sequence[tuple[int, list[int]]]
) -> dict[int, Line]:
    carried = dict(merged)
    for index, leaders in carries:
        if not line.at(index) and index not in carried and not any(map(line.at, leaders)):
            source = above.carried.get(index, above.line)
            if source.at(index):
                carried[index] = source
    return carried or _NOTHING


def _merged_cells(grid: Grid, start: int, width: int) -> dict[int, dict[int, Line]]:
    """For each row, the cells that belong to a merged cell which begins higher up."""
    numbers = [line.number for line in grid.lines]
    merged: dict[int, dict[int, Line]] = defaultdict(dict)
    covered_to: dict[int, int] = {}
    for merge in sorted(grid.merges):
        top = bisect_left(numbers, merge.top)
        overlaps = merge.top <= covered_to.get(merge.left, 0)
        covered_to[merge.left] = max(merge.bottom, covered_to.get(merge.left, 0))
        if overlaps or merge.left >= width or not start <= top < len(numbers):
            continue
        origin = grid.lines[top]
        if origin.number == merge.top and origin.at(merge.left):
            for number in numbers[top + 1 : bisect_right(numbers, merge.bottom)]:
                merged[number][merge.left] = origin
    return merged


def _banners(grid: Grid, table: Table) -> set[int]:
    """The rows that are merged across all the columns that are read."""
    left, right = min(table.columns.values()), max(table.columns.values())
    return {merge.top for merge in grid.merges if merge.left <= left < right <= merge.right}


def _survey(table: Table) -> None:
    for name, numbers in table.numbers.items():
        index = table.columns[name]
        numbers.survey(row.line.at(index) for row in table.rows)


def _report_unseen(table: Table, grid: Grid) -> None:
    counted = {row.row_number for row in table.rows}
    read = {*counted, grid.lines[table.header.position].number}
    if hidden := sorted(grid.hidden_rows & counted):
        table.notes.append(f"Hidden or filtered out in the workbook, and counted: {runs(hidden)}.")
    hidden_columns = [
        table.header.label(index)
        for name, index in table.columns.items()
        if index in grid.hidden_columns
        and table.layout.column(name).decides
        and name not in table.options.columns
    ]
    if hidden_columns:
        table.warn(
            f"column {', '.join(hidden_columns)} is hidden, and is read all the same. Show it, or "
            "name it in the column map."
        )
    if struck := sorted({row for row, _ in grid.struck_cells} & read):
        table.warn(
            f"text is struck through in {runs(struck)}, and is read all the same. "
            "Delete what no longer applies."
        )
    if parts := sorted(cell for cell in grid.struck_parts if cell[0] in read):
        row, column = parts[0]
        table.warn(
            f"text is struck through in a part of a cell in {runs(sorted({r for r, _ in parts}))}, "
            f'and is left out, such as "{grid.struck_parts[row, column][:40]}" in '
            f"{column_letters(column)}{row}. Delete what no longer applies."
        )


def refuse_data_above(table: Table, lines: Sequence[Line], options: Options) -> None:
    """Rows that were sorted above the header, or that stand under a misspelt one, must count."""
    numeric = [table.columns[name] for name in table.numbers]
    skip = tuple(text.casefold() for text in options.skip if text)
    for line in lines if len(numeric) > 1 else ():
        filled = [line.at(index) for index in numeric if line.at(index)]
        numbers = [cell for cell in filled if not isinstance(cell, str) or _is_number(cell)]
        first = shown(next(filter(None, line.cells))).casefold()
        if len(numbers) == len(filled) > max(1, len(numeric) / 2) and not first.startswith(skip):
            raise Place(table.file, table.sheet, line.number).error(
                "this row stands above the header, but has numbers in the table's columns. Move "
                "it below the header. If it is no data, list its first words in skip."
            )


def _is_number(text: str) -> bool:
    found = numeral(text)
    return found is not None and len(found.unit) < 6


def check_widths(lines: Sequence[Line], header: Sequence[str], file: str, separator: str) -> None:
    """Refuse a row of a text file in which a stray separator has pushed cells to the right."""
    named = max(index for index, text in enumerate(header) if text) + 1
    # Where every row ends in a separator that the header lacks, that is the file's style.
    usual = max(len(header), min((len(line.cells) for line in lines), default=0))
    for line in lines:
        if any(line.cells[named:]) or (separator == "," and len(line.cells) > usual):
            raise Place(file, None, line.number).error(
                f"the row has more cells than the header's "
                f'{named}. Put quotation marks around a cell that holds "{separator}", such as a '
                "number with a decimal comma, or give the last column a header."
            )
