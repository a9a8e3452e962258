"""Doubts about which columns are read: rivals, look-alikes and qualifiers."""

import math
import re
from collections.abc import Callable, Iterator

from sphinx_safety.readers.tables.finding.candidates import (
    DASHES,
    candidates_for,
    cells_in,
    choice,
    either,
    looks_like,
    mostly,
)
from sphinx_safety.readers.tables.finding.naming import (
    is_neutral,
    key,
    naming,
    remarks_of,
    ruled_out,
    units_in,
)
from sphinx_safety.readers.tables.grid import Content, shown
from sphinx_safety.readers.tables.layout import Column, ColumnKind
from sphinx_safety.readers.tables.numbers.quantities import CellError, NumberColumn
from sphinx_safety.readers.tables.numbers.units import unit_factor
from sphinx_safety.readers.tables.options import NO_COLUMN, OPEN, word_key
from sphinx_safety.readers.tables.questions import Answer, to_confirm
from sphinx_safety.readers.tables.table import Row, Table

#: So many of our own words make a rival of a column that holds prose otherwise.
_MANY_WORDS = 25
#: In brackets, these describe the cells: a letter, a range, a list such as "S/D", or a standard.
_NO_QUALIFIER = re.compile(
    r"\W*|\w|.*\w ?(?:/| or ) ?\w.*|[\dIVA-F.]+ ?(?:-|\.\.+|to) ?[\dIVA-F.]+|"
    r"(?:per |acc\S* )?(?:EN|IEC|ISO|MIL|SN)\b.*"
)


def account_for_columns(table: Table) -> None:
    """Ask about each column that could stand for one on which a number rests."""
    header, lines = table.header, [row.line for row in table.rows]
    settled = {*table.columns.values(), *_ignored(table)}
    width = max(len(line.cells) for line in lines)
    unread = [index for index in range(width) if index not in settled and cells_in(lines, index)]
    explained: set[int] = set()
    for column in (column for column in table.layout.columns if column.decides or column.matters):
        likely, _ = candidates_for(column, header, lines, settled)
        if column.name in table.options.columns:
            # The user has chosen among the rivals, but may not have seen a higher rate.
            explained.update(
                i
                for i in likely
                if not (
                    table.has(column.name)
                    and _is_part(table, column, i)
                    and _differs(table, column, i)
                )
            )
        elif table.has(column.name):
            explained.update(likely)
            _doubt_qualifiers(table, column)
            _doubt_rivals(table, column, likely)
        elif likely := [index for index in likely if column.signs and index not in explained]:
            explained.update(likely)
            _report(table, column.decides)(
                f"{either(header, likely)} is not read, but could be the {column.name} column. "
                f"Name it so, or give {NO_COLUMN}.",
                choice(column, header, likely),
            )
        else:
            _doubt_ruled_out(table, column, unread)
    table.unexplained += [index for index in unread if index not in explained]
    if nameless := [index for index in table.unexplained if not header.text(index)]:
        table.warn(
            f"column {', '.join(map(header.label, nameless))} has no header, and is not read. "
            "Give it one, or ignore it.",
            *(to_confirm("ignore", header.handle(index)) for index in nameless),
        )


def _report(table: Table, failing: bool) -> Callable[..., None]:
    return table.ask if failing else table.advise


def _ignored(table: Table) -> Iterator[int]:
    for text in table.options.ignore:
        found = table.header.named(text)
        if not found or not set(found) - set(table.columns.values()):
            fault = "is read; give none for it in the column map" if found else "does not exist"
            raise table.where.error(f'ignore names "{text}", which {fault}. Correct it.')
        yield from found


def _doubt_ruled_out(table: Table, column: Column, unread: list[int]) -> None:
    """No column is read under this name, since the only one is under a heading that says so."""
    header = table.header
    for index in unread:
        text, group = header.text(index), header.group(index)
        if ruled_out(text, group, column) and naming(text, group, column) is not None:
            # How far a group heading reaches is a guess, so it never drops a column unasked.
            _report(table, column.decides and not ruled_out(text, "", column))(
                f"by its heading, column {header.label(index, whole=True)} is not the "
                f"{column.name}, so none is read. Name the column that is, or give {NO_COLUMN}.",
                Answer("columns", column.name),
            )
            return


def _doubt_qualifiers(table: Table, column: Column) -> None:
    """What stands in brackets or above a header may narrow it, in words that we do not know."""
    header, index = table.header, table.columns[column.name]
    remarks = [
        remark
        for remark in remarks_of(header.text(index), column)
        if not unit_factor(column, remark) and not _NO_QUALIFIER.fullmatch(remark)
    ]
    group = header.group(index)
    # A heading that covers the first column too is a title.
    narrows = group != header.group(min(table.columns.values())) and not is_neutral(group, column)
    if remarks or narrows:
        handle = header.handle(index)
        _report(table, column.strict and bool(remarks))(
            f'"{handle}" is taken for the {column.name}, whatever "{(remarks or [group])[0]}" '
            f"means. Confirm that, name another column, or give {NO_COLUMN}.",
            Answer("columns", column.name, handle, f"{OPEN} {handle}"),
        )


def _doubt_rivals(table: Table, column: Column, likely: list[int]) -> None:
    if rivals := [index for index in likely if _differs(table, column, index)]:
        lines = [row.line for row in table.rows]
        all_ = [table.columns[column.name], *rivals]
        _report(table, column.decides)(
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
    only_above = _is_part(table, column, index)
    return any(_row_differs(row, rival, index, only_above) for row in rows)


def _is_part(table: Table, column: Column, index: int) -> bool:
    """Whether a smaller rate in this column is a part of the whole, such as the residual rate."""
    named = naming(table.header.text(index), table.header.group(index), column) is not None
    return column.kind is ColumnKind.RATE and table.layout.quantity is not None and not named


def _words_differ(table: Table, column: Column, pairs: list[tuple[Content, Content]]) -> bool:
    meanings = table.options.meanings(column.name)
    ours = [shown(cell) for cell, _ in pairs]
    theirs = [meanings.get(word_key(shown(cell)), shown(cell)) for _, cell in pairs]
    if looks_like(ours, column) and not looks_like(theirs, column):
        alike = [pair for pair in zip(ours, theirs, strict=True) if looks_like(pair[1:], column)]
        if len(alike) >= _MANY_WORDS and any(key(one) != key(other) for one, other in alike):
            return True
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
    if rival.column.kind is not ColumnKind.RATE:
        return not math.isclose(theirs.value, ours.value, rel_tol=1e-9)
    if only_above and theirs.value <= ours.value:
        return False
    pieces, share = (
        reading.value if name and (reading := row.sound_reading(name)) else 1.0
        for name in (quantity, row.table.layout.share)
    )
    return all(
        abs(theirs.value - n * ours.value)
        > 1e-9 * theirs.value + theirs.rounding + n * ours.rounding
        for n in (1, pieces, *([pieces * share] if only_above else []))
    )
