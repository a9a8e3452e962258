"""Which saved results of formulas can be believed.

A library that writes a formula cannot calculate it, and saves 0 or nothing. LibreOffice keeps that
0 when it opens and saves the file, and drops the mark that asked for a calculation. So plain
arithmetic is worked out again here, though only to test the saved result, never to replace it.
"""

import math
import re
from collections.abc import Callable, Container, Mapping
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from sphinx_safety.readers.tables.grid import (
    Content,
    Grid,
    Stored,
    Unreadable,
    column_index,
    column_letters,
)

_RECALCULATE = (
    "Open the workbook, recalculate all of it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in "
    "LibreOffice) and save it."
)
NO_VALUE = Unreadable("=…", f"holds a formula with no saved value. {_RECALCULATE}")
_UNCALCULATED = Unreadable(
    "=…", f"holds a formula that was saved without being calculated. {_RECALCULATE}"
)

_TOKEN = re.compile(
    r"(?P<function>[A-Z]+)\(|(?P<x>\$?)(?P<column>[A-Z]{1,3})(?P<y>\$?)(?P<row>\d{1,7})"
    r"|(?P<number>(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?)|\S"
)
_FUNCTIONS: dict[str, Callable[[list[float]], float]] = {
    "SUM": lambda values: _sum(*values),
    "PRODUCT": math.prod,
    "MIN": min,
    "MAX": max,
}
#: The cells that the formulas of a sheet may look at, and how deep one may lead into others.
_MAX_STEPS, _MAX_DEPTH = 2_000_000, 20
_TOLERANCE = 1e-6

Position = tuple[int, int]


class Trust(Enum):
    """What a workbook says of its own results."""

    CALCULATED = auto()
    ROUNDED = auto()
    """Calculated with the numbers as they are shown."""
    WRITTEN = auto()
    """Written by a library, whose caller may or may not have supplied the results."""
    STALE = auto()


class Formula(NamedTuple):
    text: str
    """In Excel's notation, without the equals sign. Empty where it is not known."""
    is_placeholder: bool
    """Whether its saved result is what a library saves for want of one."""
    shift: Position = (0, 0)
    """How far the cell lies from the one for which the text is written."""


def refuse_uncalculated(grid: Grid, formulas: Mapping[Position, Formula], trust: Trust) -> None:
    """Make each cell unreadable whose formula was not calculated, or not since its inputs changed."""
    if not formulas:
        return
    rows = {line.number: line.cells for line in grid.lines}
    if trust is Trust.STALE:
        refused = dict.fromkeys(formulas, _UNCALCULATED)
    else:
        refused = _refusals(rows, formulas, trust)
    for (row, column), reason in refused.items():
        if (cells := rows.get(row)) is not None:
            cells.extend([""] * (column + 1 - len(cells)))
            if not isinstance(cells[column], Unreadable):
                cells[column] = reason


def _refusals(
    rows: Mapping[int, list[Content]], formulas: Mapping[Position, Formula], trust: Trust
) -> dict[Position, Unreadable]:
    doubtful = {position for position, formula in formulas.items() if formula.is_placeholder}
    wrong, unproven = _Audit(rows, formulas, doubtful, trust).findings()
    if trust is Trust.WRITTEN:
        return wrong | dict.fromkeys(unproven, _UNCALCULATED)
    if not wrong:
        return {}
    # A sheet that passes for calculated, and is not, is believed only where it can be checked.
    row, column = min(wrong)
    problem = (
        "holds a formula of a sheet that was saved without being calculated, as cell "
        f"{column_letters(column)}{row} shows. {_RECALCULATE}"
    )
    _, unproven = _Audit(rows, formulas, formulas.keys(), trust).findings()
    return dict.fromkeys(unproven, Unreadable("=…", problem)) | wrong


class _UnknownError(Exception):
    """The formula is more than plain arithmetic on numbers of this sheet."""


class _Audit:
    """The saved results of the ``doubtful`` formulas are no input to others."""

    def __init__(
        self,
        rows: Mapping[int, list[Content]],
        formulas: Mapping[Position, Formula],
        doubtful: Container[Position],
        trust: Trust,
    ) -> None:
        self.rows, self.formulas, self.doubtful, self.trust = rows, formulas, doubtful, trust
        self._results: dict[Position, float | None] = {}
        self._steps = self._depth = 0

    def findings(self) -> tuple[dict[Position, Unreadable], list[Position]]:
        """The results that are wrong, and the doubtful ones that cannot be checked."""
        refused: dict[Position, Unreadable] = {}
        unproven = []
        for position, formula in self.formulas.items():
            result, saved = self._result(position), self._saved(position)
            if result is None and position in self.doubtful:
                unproven.append(position)
            elif formula.is_placeholder and result:
                refused[position] = _UNCALCULATED
            elif isinstance(saved, Stored) and result not in (None, saved.value / saved.scale):
                refused[position] = Unreadable(
                    "=…",
                    f"holds a formula that gives {result:.6g}, but was saved with the result "
                    f"{saved.value / saved.scale:.6g}. {_RECALCULATE}",
                )
        return refused, unproven

    def _saved(self, position: Position) -> Content:
        cells = self.rows.get(position[0], [])
        return cells[position[1]] if 0 <= position[1] < len(cells) else ""

    def _result(self, position: Position) -> float | None:
        """What the formula gives: its saved result if that agrees, and None if it is not known."""
        if position in self._results:
            return self._results[position]
        if self._depth > _MAX_DEPTH:
            return None
        self._results[position] = None  # A circular formula meets this.
        self._depth += 1
        try:
            result = _Arithmetic(self.formulas[position], self._value).result()
        except (_UnknownError, ArithmeticError, ValueError, RecursionError):
            return None
        finally:
            self._depth -= 1
        if isinstance(saved := self._saved(position), Stored) and saved.value:
            held = saved.value / saved.scale
            # A difference that is zero here may have left a trace of rounding there.
            agrees = abs(result - held) <= _TOLERANCE * (abs(result) or 1)
            if agrees or self.trust is Trust.ROUNDED:
                result = held
        self._results[position] = result
        return result

    def _value(self, position: Position) -> float | None:
        """The number in a cell, or None if it is empty."""
        self._steps += 1
        saved, formula = self._saved(position), self.formulas.get(position)
        if self._steps > _MAX_STEPS:
            raise _UnknownError
        if formula is None and not saved:
            return None
        if formula is not None and (result := self._result(position)) is not None:
            return result
        if not isinstance(saved, Stored) or position in self.doubtful:
            raise _UnknownError
        return saved.value / saved.scale


def _sum(*terms: float) -> float:
    total = math.fsum(terms)
    # What is left when the leading digits cancel depends on digits that the file does not hold.
    if total and abs(total) < 1e-7 * max(map(abs, terms)):
        raise _UnknownError
    return total


@lru_cache(maxsize=256)
def _tokens(text: str) -> list[re.Match[str]]:
    return list(_TOKEN.finditer(text.upper()))


class _Arithmetic:
    """One formula, in Excel's order: sign, percent, power, product, sum."""

    def __init__(self, formula: Formula, value_at: Callable[[Position], float | None]) -> None:
        self._left = _tokens(formula.text)[::-1]
        self._shift, self._value_at = formula.shift, value_at

    def result(self) -> float:
        value = self._terms()
        if self._left or not math.isfinite(value):
            raise _UnknownError
        return value

    def _take(self, *signs: str) -> str:
        return self._left.pop()[0] if self._left and self._left[-1][0] in signs else ""

    def _terms(self) -> float:
        value = self._factors()
        while sign := self._take("+", "-"):
            value = _sum(value, self._factors() * (1 if sign == "+" else -1))
        return value

    def _factors(self) -> float:
        value = self._power()
        while sign := self._take("*", "/"):
            value = value * self._power() if sign == "*" else value / self._power()
        return value

    def _power(self) -> float:
        value = self._signed()
        while self._take("^"):
            value = math.pow(value, self._signed())
        return value

    def _signed(self) -> float:
        if sign := self._take("+", "-"):
            return self._signed() * (1 if sign == "+" else -1)
        value = self._operand()
        while self._take("%"):
            value /= 100
        return value

    def _operand(self) -> float:
        if not self._left:
            raise _UnknownError
        token = self._left.pop()
        if token["number"]:
            return float(token["number"])
        if token["column"]:
            return self._value_at(self._position(token)) or 0.0
        if token[0] == "(":
            value = self._terms()
        elif token["function"] in _FUNCTIONS:
            values = self._argument()
            while self._take(","):
                values += self._argument()
            value = _FUNCTIONS[token["function"]](values) if values else 0.0
        else:
            raise _UnknownError
        if not self._take(")"):
            raise _UnknownError
        return value

    def _argument(self) -> list[float]:
        """The numbers of a cell, a range or a term. An empty cell is none."""
        left = self._left
        if len(left) < 2 or not left[-1]["column"] or left[-2][0] not in (":", ",", ")"):
            return [self._terms()]
        first = last = self._position(left.pop())
        if self._take(":"):
            if not left or not left[-1]["column"]:
                raise _UnknownError
            last = self._position(left.pop())
        (top, bottom), (start, end) = map(sorted, zip(first, last, strict=True))
        values = (
            self._value_at((row, column))
            for row in range(top, bottom + 1)
            for column in range(start, end + 1)
        )
        return [value for value in values if value is not None]

    def _position(self, token: re.Match[str]) -> Position:
        return (
            int(token["row"]) + (0 if token["y"] else self._shift[0]),
            column_index(token["column"]) + (0 if token["x"] else self._shift[1]),
        )
