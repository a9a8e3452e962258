"""Results that a table states for itself, held against what its rows give."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from sphinx_safety.language.formatting import format_percent, format_rate
from sphinx_safety.methods.rates.fmeda.result import Rates, added
from sphinx_safety.methods.rates.fmeda.rows.modes import Mode
from sphinx_safety.readers.tables import Row, Table

_PARTS = {
    **{f"lambda_{name}": (name,) for name in Rates._fields},
    "lambda_s": ("sd", "su"),
    "lambda_d": ("dd", "du"),
    "mode_rate": Rates._fields,
}
_REMEDY = "Correct whichever is wrong."


class Estimate(NamedTuple):
    """Rates, and how far the rounding of their inputs may have moved them."""

    rates: Rates
    rounding: Rates

    def times(self, factor: float) -> Estimate:
        return Estimate(self.rates.times(factor), self.rounding.times(factor))


def combined(estimates: Sequence[Estimate]) -> Estimate:
    return Estimate(added(e.rates for e in estimates), added(e.rounding for e in estimates))


def estimate_of(mode: Mode, each: Rates) -> Estimate:
    relative = 1e-9
    for column, row in (("rate", mode.component.rate_row), ("fraction", mode.giving("fraction"))):
        if row is not None and (reading := row.reading(column)).value:
            relative += reading.rounding / reading.value
    return Estimate(each, each.times(relative))


def states_results(table: Table) -> bool:
    return bool(table.totals) or any(map(table.has, (*_PARTS, "sff")))


def check_rates(
    row: Row, each: Estimate, quantity: float, columns: Mapping[str, Sequence[str]] = _PARTS
) -> None:
    """A stated rate may be for one piece or for them all."""
    for column, parts in columns.items():
        if row.is_blank(column):
            continue
        stated = row.reading(column)
        value = sum(getattr(each.rates, part) for part in parts)
        rounding = sum(getattr(each.rounding, part) for part in parts) + 1e-9 * value
        if all(abs(stated.value - n * value) > stated.slack + n * rounding for n in (1, quantity)):
            all_pieces = f" ({format_rate(value * quantity)} for all)" if quantity != 1 else ""
            raise row.error(
                column,
                f"states {format_rate(stated.value)}, but the other cells of its row give "
                f"{format_rate(value)}{all_pieces}. {_REMEDY}",
            )


def check_ratios(row: Row, estimate: Estimate, columns: Sequence[str]) -> None:
    """Hold a stated ``coverage`` or ``sff`` against the rates."""
    for column in columns:
        ratio = "dc" if column == "coverage" else "sff"
        exact = getattr(estimate.rates, ratio)
        if row.is_blank(column) or exact is None:
            continue
        bounds = [getattr(rates, ratio) or 0.0 for rates in _extremes(estimate)]
        stated = row.reading(column)
        slack = stated.slack + 1e-9
        if not min(bounds) - slack <= stated.value <= max(bounds) + slack:
            raise row.error(
                column,
                f"states {format_percent(stated.value, trim=True)}, but the rates give "
                f"{format_percent(exact)}. {_REMEDY}",
            )


def _extremes(estimate: Estimate) -> Iterator[Rates]:
    for sign in (1, -1):
        moved = Rates(*(rate + sign * step for rate, step in zip(*estimate, strict=True)))
        yield moved._replace(du=estimate.rates.du - sign * estimate.rounding.du)


def check_total_ratios(
    table: Table, estimates: Mapping[Row, Sequence[Estimate]], columns: Sequence[str]
) -> None:
    """The reader has checked the sums of each total row. This checks its DC and SFF."""
    for total in table.totals:
        if not all(map(total.row.is_blank, columns)):
            members = [estimate for row in total.members for estimate in estimates.get(row, ())]
            check_ratios(total.row, combined(members), columns)
