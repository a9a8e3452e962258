"""Doubts about the rates in a table of failure modes."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol, TypeVar

from sphinx_safety.diagnostics import listed, subject_of
from sphinx_safety.language.formatting import format_rate
from sphinx_safety.methods.framework import Rule, Worksheet
from sphinx_safety.methods.framework.plausibility import LOWEST_RATE, is_too_small, too_small
from sphinx_safety.readers.tables import CellRef

#: A cell may hold a small share of a part's rate, such as what the diagnostics miss.
_LOWEST_SHARE = LOWEST_RATE / 100


class _Row(Protocol):
    @property
    def module(self) -> str: ...
    @property
    def component(self) -> str: ...
    @property
    def quantity(self) -> float: ...
    @property
    def cells(self) -> Mapping[str, CellRef]: ...


R = TypeVar("R", bound=_Row)


def doubt_rates(sheet: Worksheet, rows: Iterable[tuple[R, Mapping[str, float]]]) -> None:
    """Each row comes with the rates of one piece, under the names of their cells."""
    parts: dict[tuple[str, str], list[tuple[R, Mapping[str, float]]]] = defaultdict(list)
    for entry in rows:
        parts[entry[0].module, entry[0].component].append(entry)
    faultless, absent, tiny = [], [], []
    for (module, component), own in parts.items():
        name = component or module
        if not any(row.quantity for row, _ in own):
            absent.append(name)
        elif not any(row.quantity and any(rates.values()) for row, rates in own):
            faultless.append(name)
        elif found := _too_small(own):
            tiny.append((name, found))
    if faultless or absent:
        message = (
            f"{listing([*faultless, *absent])}: the rate or the quantity is zero, so nothing is "
            "counted. Enter the value, or delete the rows."
        )
        # A rate of 0 is often a placeholder, or a look-up that found nothing.
        if faultless:
            about = subject_of([*faultless, *absent], "zero_rates")
            sheet.doubt(Rule.METHOD_CAUTION, about, message, sheet.line("table"))
        else:
            sheet.report(Rule.METHOD_CAUTION, message, sheet.line("table"))
    if tiny:
        (name, fault), others = tiny[0], [name for name, _ in tiny[1:]]
        message = f"{name} {fault}" + (f" Check {listing(others)} too." if others else "")
        about = subject_of([name, *others], "table")
        sheet.doubt(Rule.VALUE_IMPLAUSIBLE, about, message, sheet.line("table"))


def _too_small(own: Sequence[tuple[_Row, Mapping[str, float]]]) -> str | None:
    """A rate without a cell comes from a prediction, which has judged it."""
    stated = [
        (row.cells[name], rate)
        for row, rates in own
        for name, rate in rates.items()
        if rate and name in row.cells
    ]
    total = math.fsum(rate for _, rate in stated)
    if is_too_small(total):
        return f"({_place(stated[0][0])}) has a rate of {too_small(total)}"
    # A cell that several modes share holds the part's whole rate.
    by_cell: dict[CellRef, float] = defaultdict(float)
    for cell, rate in stated if total and min(r for _, r in stated) < _LOWEST_SHARE else ():
        by_cell[cell] += rate
    for cell, rate in by_cell.items():
        if is_too_small(rate, _LOWEST_SHARE):
            return (
                f"({_place(cell)}) has a rate of {format_rate(rate)}, which is too small even for "
                "a share of a real part's. Check the exponent and the unit."
            )
    return None


def _place(cell: CellRef) -> str:
    return f"{cell.file}, cell {cell.address}"


def listing(names: Iterable[str]) -> str:
    return listed(dict.fromkeys(names))
