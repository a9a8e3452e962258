"""Total rows, which are checked against the rows and never counted."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

from sphinx_safety.readers.tables.grid import Line
from sphinx_safety.readers.tables.layout import ColumnKind, Layout
from sphinx_safety.readers.tables.numbers.numerals import numeral
from sphinx_safety.readers.tables.table import Row, Table, Total

_WORD = (
    r"(?:(?:grand|sub|overall)[ -]?)?(?:totals?|sum)|tot\.|σ|∑|(?:zwischen|gesamt)?summe|gesamt"
    r"|totale|totaal|somme|suma|razem|celkem|(?:genel |ara )?toplam|итого|всего|合计|合計|합계"
)
_ONLY_LABEL = re.compile(rf"(?:{_WORD})\W*", re.IGNORECASE)
_IN_LABEL = re.compile(rf"^(?:{_WORD})[\s:(]|\s\(?(?:{_WORD})\W*$", re.IGNORECASE)
_LONGEST_LABEL = 80
_NEARBY_TOTALS = 50


def summed_columns(table: Table, layout: Layout) -> list[str]:
    return [
        column.name
        for column in layout.columns
        if table.has(column.name)
        and column.summed
        and column.kind in (ColumnKind.RATE, ColumnKind.COUNT)
    ]


class TotalFinder:
    """Tells a total row from a part called "Total pressure sensor"."""

    def __init__(self, table: Table, layout: Layout) -> None:
        texts = [c for c in layout.columns if table.has(c.name) and c.kind is ColumnKind.TEXT]
        # A subtotal may name the group that it belongs to, but says nothing that data would.
        self._data = [table.columns[c.name] for c in texts if c.name not in c.continues]
        self._summed = [table.columns[name] for name in summed_columns(table, layout)]
        self._other = set(table.other_columns)

    def label(self, line: Line) -> str | None:
        """The words that mark this row as a total, if it is one."""
        for index, cell in enumerate(line.cells):
            if not isinstance(cell, str) or not 0 < len(cell) <= _LONGEST_LABEL:
                continue
            if not _ONLY_LABEL.fullmatch(cell) and not (
                _IN_LABEL.search(cell) and any(line.at(i) for i in self._summed)
            ):
                continue
            # In a column of remarks, "sum of two boards" describes a row of data.
            remark = index in self._other and any(line.cells[:index])
            if not remark and not any(_is_words(line, i) for i in self._data if i != index):
                return cell
        return None


def _is_words(line: Line, index: int) -> bool:
    cell = line.at(index)
    if not isinstance(cell, str) or cell in ("", "-"):
        return False
    found = numeral(cell)
    return found is None or bool(found.unit)


class _Sums:
    """Running sums of one column, so that any run of rows adds up at once."""

    def __init__(self, rows: Sequence[Row], name: str, weights: Sequence[str], once: bool) -> None:
        """With ``once``, a value that is carried down several rows counts in the first only."""
        values, roundings = [0.0], [0.0]
        for row in rows:
            value = rounding = 0.0
            if not row.is_blank(name) and not (once and row.is_carried(name)):
                weight = math.prod(row.number(w) for w in weights if not row.is_blank(w))
                reading = row.reading(name)
                value, rounding = reading.value * weight, reading.rounding * weight
            values.append(value)
            roundings.append(rounding)
        self._values = list(accumulate(values))
        self._roundings = list(accumulate(roundings))

    def over(self, span: range) -> tuple[float, float]:
        """The sum, and how far the rounding of the rows may have moved it."""
        total = self._values[span.stop] - self._values[span.start]
        rounding = self._roundings[span.stop] - self._roundings[span.start]
        return total, rounding + 1e-12 * self._values[span.stop]


def check_totals(table: Table, layout: Layout, stated: Sequence[tuple[int, str, Row]]) -> None:
    """Match each total to its rows. Each comes with the count of rows above it, and its label."""
    sums: dict[str, list[_Sums]] = {}
    positions = [position for position, _, _ in stated]

    def check(index: int) -> None:
        _, label, row = stated[index]
        names = [name for name in summed_columns(table, layout) if not row.is_blank(name)]
        for name in names:
            if name not in sums:
                sums[name] = list(_ways_to_add(table, layout, name))
        spans = list(_spans(positions, index, len(table.rows)))
        if not _ONLY_LABEL.fullmatch(label):
            spans = [span for span in spans if len(span) > 1]
        if not spans:
            raise row.where.error(f"{_no_rows(label)}")
        misses = {
            span: [name for name in names if not _agrees(row, name, sums[name], span)]
            for span in spans
        }
        span = min(spans, key=lambda span: len(misses[span]))
        if misses[span]:
            name = misses[span][0]
            first, last = table.rows[span[0]].row_number, table.rows[span[-1]].row_number
            unit = " /h" if table.numbers[name].column.kind is ColumnKind.RATE else ""
            raise row.error(
                name,
                f"states a total of {row.number(name):.4g}{unit}, but rows {first} to {last} add "
                f"up to {sums[name][0].over(span)[0]:.4g}{unit}. Correct the total or the rows. "
                f'If "{label}" is not a total, rename it.',
            )
        table.totals.append(Total(row, table.rows[span.start : span.stop]))

    table.each(range(len(stated)), check)


def _ways_to_add(table: Table, layout: Layout, name: str) -> Iterator[_Sums]:
    quantity = [n for n in [layout.quantity] if n and n != name and table.has(n)]
    for weights in [quantity, []] if quantity else [[]]:
        yield _Sums(table.rows, name, weights, once=True)
        if layout.share and table.has(layout.share):
            yield _Sums(table.rows, name, [*weights, layout.share], once=False)


def _no_rows(label: str) -> str:
    return f'"{label}" reads as a total, but there are no rows for it to add up. Rename it.'


def _agrees(row: Row, name: str, alternatives: list[_Sums], span: range) -> bool:
    stated = row.reading(name)
    return any(
        math.isclose(stated.value, total, rel_tol=1e-9, abs_tol=stated.slack + rounding)
        for total, rounding in (sums.over(span) for sums in alternatives)
    )


def _spans(positions: Sequence[int], index: int, count: int) -> Iterator[range]:
    """The runs of rows that a total could stand for, the likeliest first."""
    here = positions[index]
    earlier = positions[max(0, index - _NEARBY_TOTALS) : index]
    spans = [range(start, here) for start in (*reversed(earlier), 0)]
    # Where totals stand above their rows, the first one stands above them all.
    if positions[0] == 0:
        below = positions[index + 1 : index + 1 + _NEARBY_TOTALS]
        spans += [range(here, end) for end in (*below, count)]
    return (span for span in dict.fromkeys(spans) if span)
