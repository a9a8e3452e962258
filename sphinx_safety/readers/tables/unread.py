"""Columns that are not read, though they could be meant: rivals, and look-alikes."""

from collections.abc import Iterator

from sphinx_safety.readers.tables.finding.candidates import (
    DASHES,
    candidates_for,
    cells_in,
    choice,
    either,
    looks_like,
    mostly,
)
from sphinx_safety.readers.tables.finding.naming import key, naming, ruled_out, units_in
from sphinx_safety.readers.tables.grid import Content, shown
from sphinx_safety.readers.tables.layout import Column, ColumnKind
from sphinx_safety.readers.tables.numbers.quantities import CellError, NumberColumn
from sphinx_safety.readers.tables.options import NO_COLUMN, word_key
from sphinx_safety.readers.tables.questions import Answer, Question, to_confirm
from sphinx_safety.readers.tables.table import Row, Table


def account_for_columns(table: Table) -> None:
    """Ask about each column that could stand for one on which a number rests."""
    header, lines = table.header, [row.line for row in table.rows]
    settled = {*table.columns.values(), *_ignored(table)}
    width = max(len(line.cells) for line in lines)
    unread = [index for index in range(width) if index not in settled and cells_in(lines, index)]
    explained: set[int] = set()
    for column in (column for column in table.layout.columns if column.decides and unread):
        likely, _ = candidates_for(column, header, lines, settled)
        if table.has(column.name):
            explained.update(likely)
            if column.name not in table.options.columns:
                _ask_about_rivals(table, column, likely)
        elif column.name in table.options.columns:
            explained.update(likely)
        elif likely := [index for index in likely if column.signs and index not in explained]:
            explained.update(likely)
            table.ask(
                f"{either(header, likely)} is not read, but could be the {column.name} column. "
                f"Name it so, or give {NO_COLUMN}.",
                choice(column, header, likely),
            )
        else:
            _advise_of_ruled_out(table, column, unread)
    table.unexplained += [index for index in unread if index not in explained]
    if nameless := [index for index in table.unexplained if not header.text(index)]:
        table.warn(
            f"column {', '.join(map(header.label, nameless))} has no header, and is not read. "
            "Give it one, or ignore it.",
            *(to_confirm("ignore", header.handle(index)) for index in nameless),
        )


def _ignored(table: Table) -> Iterator[int]:
    for text in table.options.ignore:
        found = table.header.named(text)
        if not found or not set(found) - set(table.columns.values()):
            fault = "is read; give none for it in the column map" if found else "does not exist"
            raise table.where.error(f'ignore names "{text}", which {fault}. Correct it.')
        yield from found


def _advise_of_ruled_out(table: Table, column: Column, unread: list[int]) -> None:
    header = table.header
    for index in unread:
        text, group = header.text(index), header.group(index)
        if ruled_out(text, group, column) and naming(text, group, column) is not None:
            problem = table.where.error(
                f"by its heading, column {header.label(index, whole=True)} is not the {column.name}, so none "
                f"is read. Name a column, or give {NO_COLUMN}."
            )
            table.inquiry.advice.append(Question(problem, Answer("columns", column.name)))
            return


def _ask_about_rivals(table: Table, column: Column, likely: list[int]) -> None:
    if rivals := [index for index in likely if _differs(table, column, index)]:
        lines = [row.line for row in table.rows]
        all_ = [table.columns[column.name], *rivals]
        table.ask(
            f"columns {' and '.join(map(table.header.label, all_))} could each be the "
            f"{column.name} column, and they differ. Say which: {either(table.header, all_, lines)}.",
            choice(column, table.header, all_),
        )


def _differs(table: Table, column: Column, index: int) -> bool:
    rows = [row for row in table.rows if row.line.at(index) not in DASHES]
    if column.name not in table.numbers or column.looks:
        return _words_differ(
            table, column, [(row.content(column.name), row.line.at(index)) for row in rows]
        )
    text, group, own = (
        table.header.text(index),
        table.header.group(index),
        table.numbers[column.name],
    )
    unit = next(iter(units_in(text, column) or units_in(group, column)), own.unit)
    rival = NumberColumn(column, unit, own.mark or ".")
    # A smaller rate under another name is a part of the whole, such as the residual rate.
    parts = column.kind is ColumnKind.RATE and table.layout.quantity is not None
    only_above = parts and naming(text, group, column) is None
    return any(_row_differs(row, rival, index, only_above) for row in rows)


def _words_differ(table: Table, column: Column, pairs: list[tuple[Content, Content]]) -> bool:
    meanings = table.options.meanings(column.name)
    ours = [shown(cell) for cell, _ in pairs]
    theirs = [meanings.get(word_key(shown(cell)), shown(cell)) for _, cell in pairs]
    if looks_like(ours, column) and not looks_like(theirs, column):
        # Beside our own words, prose is no rival, nor is a rank that goes with each word.
        single = mostly(len(text.split()) == 1 for text in theirs)
        return single and len(set(zip(map(key, ours), theirs, strict=True))) > len(
            set(map(key, ours))
        )
    return list(map(key, ours)) != list(map(key, theirs))


def _row_differs(row: Row, rival: NumberColumn, index: int, only_above: bool) -> bool:
    """A rate for all pieces agrees with the rate for one."""
    name, quantity = rival.column.name, row.table.layout.quantity
    try:
        theirs = rival.read(row.line.at(index))
    except CellError:
        return not only_above
    if (ours := row.sound_reading(name)) is None:
        return row.is_blank(name) and bool(theirs.value) and not only_above
    counted = quantity and rival.column.kind is ColumnKind.RATE and row.sound_reading(quantity)
    for pieces in (1, counted.value if counted else 1):
        gap = theirs.value - pieces * ours.value
        # Percentages and counts are exact as they stand: 99 % is not 99.4 %.
        rounding = theirs.rounding + pieces * ours.rounding
        allowed = 1e-9 * theirs.value + rounding * (rival.column.kind is ColumnKind.RATE)
        if (gap if only_above else abs(gap)) <= allowed:
            return False
    return True
