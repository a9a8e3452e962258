"""Columns that an FMEDA or an FMECA has no name for, though they could change its rates."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Sequence

from sphinx_safety.readers.bill_of_materials import designator_prefix, expand_references
from sphinx_safety.readers.tables import (
    NO_COLUMN,
    OPEN,
    Answer,
    Column,
    ColumnKind,
    Table,
    says,
    to_confirm,
    words_of,
)
from sphinx_safety.readers.tables.finding.candidates import (
    RATE,
    cells_in,
    either,
    has_another_unit,
    holds_numbers,
    mostly,
    number_in,
)
from sphinx_safety.readers.tables.finding.naming import units_in
from sphinx_safety.readers.tables.grid import Line, shown

_SHARE = Column("share", ColumnKind.FRACTION)
#: Factors and switches, which a team's own sums may apply.
_ALARMING = (
    r"\w*fa[ck]tors?|multipli\w+|pi(?: ?[a-z])?|k|duty|derating|weight\w*|corr\w*|accel\w*|scal\w+|"
    r"safety related|nsr|dn[fp]|fitted|populated?|include\w*|exclude\w*|considered|in scope"
)
_POSITION = (
    r"(?:(?:item|line|row|lfd|seq|serial|part|fm|mode|failure mode) )?"
    r"(?:id|pos|position|index|no|nr|number)|item|line|row|s n|sn"
)
_NO_COUNT = r"a?sil|temp\w*|voltage|rpn|sev|severity|year"
_NO_FACTOR = "common cause|ccf|beta|form|power"
_YES_OR_NO = "y|n|x|yes|no|true|false|ja|nein|oui|non"


def account_for_unread(table: Table) -> None:
    """Ask about what looks like a quantity, a factor or a switch, and warn of other numbers."""
    columns = _Columns(table)
    rest = [index for index in table.unexplained if not columns.is_position(index)]
    named = [
        index
        for index in rest
        if says(_ALARMING, text := table.header.text(index))
        and not says(_NO_FACTOR, text)
        and not units_in(text, RATE)
    ]
    alarming = [index for index in named if columns.could_matter(index)]
    if alarming and columns.applied_already(alarming):
        rest = [index for index in rest if index not in alarming]
    if not table.has("quantity") and "quantity" not in table.options.columns:
        counts = [index for index in rest if columns.could_count(index)]
        rest = [index for index in rest if index not in counts]
        if counts:
            # Under an unknown header it would leave every component counted once.
            table.ask(
                f"the table has no quantity column, but {either(table.header, counts, columns.lines)} holds "
                f"whole numbers. Say which is the quantity, or give {NO_COLUMN}.",
                Answer("columns", "quantity", NO_COLUMN),
            )
    if not any(table.has(n) or n in table.options.columns for n in ("quantity", "reference")):
        for index in filter(columns.lists_parts, rest):
            handle = table.header.handle(index)
            table.ask(
                f'"{handle}" lists several parts in a row, but is not read, so the row would '
                f"count once. Name it as the reference column, or give {NO_COLUMN}.",
                Answer("columns", "reference", handle, f"{OPEN} {handle}"),
            )
    if alarming := [index for index in alarming if index in rest]:
        table.ask(
            f"{columns.labels(alarming)} could change the rates, but would not be read. Work it "
            "into the rates; if it is in them already, or changes nothing, ignore it.",
            *columns.to_ignore(alarming),
        )
    doubtful = [
        i for i in rest if i not in named and table.header.text(i) and columns.holds_data(i)
    ]
    if doubtful:
        table.warn(
            f"{columns.labels(doubtful)} holds values that are not read. Name what counts in the "
            "column map, and ignore the rest.",
            *columns.to_ignore(doubtful),
        )


class _Columns:
    def __init__(self, table: Table) -> None:
        self.table, self.header = table, table.header
        self.lines = [row.line for row in table.rows]
        # All of them: one quantity or factor far down a column of ones changes the result.
        self.cells = {index: cells_in(self.lines, index, None) for index in table.unexplained}

    def labels(self, indexes: Sequence[int]) -> str:
        each = "each of columns" if len(indexes) > 1 else "column"
        return f"{each} {', '.join(map(self.header.label, indexes))}"

    def to_ignore(self, indexes: Sequence[int]) -> list[Answer]:
        return [to_confirm("ignore", self.header.handle(index)) for index in indexes]

    def _numbers(self, index: int) -> list[float]:
        numbers = filter(None, map(number_in, self.cells[index]))
        return [value / 100 if unit == "%" else value for value, unit in numbers]

    def _holds_switches(self, index: int) -> bool:
        return mostly(re.fullmatch(_YES_OR_NO, words_of(shown(c))) for c in self.cells[index])

    def holds_data(self, index: int) -> bool:
        numeric = any(holds_numbers(self.cells[index], column) for column in (RATE, _SHARE))
        return numeric or self._holds_switches(index)

    def is_position(self, index: int) -> bool:
        """Whether the column only numbers the rows."""
        values, words = self._numbers(index), words_of(self.header.text(index))
        running = values == [value + step for value in values[:1] for step in range(len(values))]
        if words in ("no", "nr", "number"):
            # These may count the pieces too.
            counting = running and values[:1] == [1] and words != "number"
            return counting or (values == sorted(values) and len(set(values)) > 4)
        return bool(re.fullmatch(_POSITION, words)) or (running and len(values) > 7)

    def could_count(self, index: int) -> bool:
        text, quantity = self.header.text(index), self.table.layout.column("quantity")
        measured = "%" in text or has_another_unit(text, quantity) or says(_NO_COUNT, text)
        if measured or units_in(self.header.group(index), RATE):
            return False
        return holds_numbers(self.cells[index], quantity) and max(self._numbers(index)) > 1

    def lists_parts(self, index: int) -> bool:
        """Whether it holds designators, and somewhere more than one, as in "K1-K8"."""
        lists = []
        for cell in self.cells[index]:
            with contextlib.suppress(ValueError):
                lists.append(expand_references(shown(cell)))
        parts = [names for names in lists if names and designator_prefix(names[0])]
        others = (
            r"mechanisms?|sm|diagnos\w+|requirements?|req|hazards?|goals?|sg|tests?|pins?|effects?|"
            r"channels?|nets?|signals?"
        )
        return (
            len(parts) > len(self.cells[index]) / 2
            and any(len(names) > 1 for names in parts)
            and not says(others, self.header.text(index))
        )

    def could_matter(self, index: int) -> bool:
        if mostly(map(number_in, self.cells[index])):
            return set(self._numbers(index)) != {1}
        return self._holds_switches(index)

    def applied_already(self, factors: Sequence[int]) -> bool:
        """Whether the rate is another column times these factors."""
        read = self.table.columns.get("rate")
        if read is None or not all(self._numbers(index) for index in factors):
            return False

        def product(line: Line, indexes: Sequence[int]) -> float:
            numbers = (number_in(line.at(index)) or (1.0, "") for index in indexes)
            return math.prod(value / 100 if unit == "%" else value for value, unit in numbers)

        lines = [line for line in self.lines if line.at(read)]
        return any(
            all(
                line.at(base)
                and math.isclose(
                    product(line, [base, *factors]), product(line, [read]), rel_tol=0.05
                )
                for line in lines
            )
            for base in set(range(len(self.header.texts)))
            - {*self.table.columns.values(), *factors}
        )
