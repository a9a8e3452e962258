"""Failure-mode distributions by part type, which a team supplies once."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.formatting import format_percent
from sphinx_safety.methods.rates.fmeda.rows.columns import FAILURE_MODE, FRACTION, PART_TYPE
from sphinx_safety.readers.tables import Column, Layout, Row, Table, key

#: Three thirds written as 33.3 % pass. A mode of 1 % that was left out does not.
FRACTION_TOLERANCE = 0.001 + 1e-9


@dataclass(frozen=True)
class Distribution:
    part_type: str
    modes: dict[str, Row]
    """The row of each failure mode, by the key of its name."""


def distributions_layout(judgements: Sequence[Column]) -> Layout:
    part_type = replace(
        PART_TYPE, fallbacks=(*PART_TYPE.fallbacks, "component", "part"), continues=("part_type",)
    )
    return Layout(
        "a table of failure-mode distributions",
        (part_type, FAILURE_MODE, FRACTION, *judgements),
        required=(("part_type", "failure_mode", "fraction"),),
    )


def read_distributions(table: Table) -> dict[str, Distribution]:
    """Each distribution, by the key of its part type."""
    found: dict[str, Distribution] = {}
    for row in table.rows:
        for column in ("part_type", "failure_mode"):
            if row.is_blank(column):
                raise row.error(column, "is empty. Enter a name.")
        name, mode = row.text("part_type"), row.text("failure_mode")
        distribution = found.setdefault(key(name), Distribution(name, {}))
        if distribution.modes.setdefault(key(mode), row) is not row:
            raise row.error("failure_mode", f'gives "{mode}" of "{name}" again. Keep one row.')
    for distribution in found.values():
        rows = list(distribution.modes.values())
        total = math.fsum(row.number("fraction") for row in rows)
        if abs(total - 1) > FRACTION_TOLERANCE:
            raise not_whole(distribution.part_type, total, rows)
    return found


def not_whole(
    name: str, total: float, rows: Sequence[Row], absent: Iterable[str] = ()
) -> InputError:
    """The error for failure modes that do not add up to their component."""
    numbers = ", ".join(str(row.row_number) for row in rows[:12])
    lacking = ", ".join(f'"{mode}"' for mode in absent)
    return rows[0].where.error(
        f'the fractions of "{name}" add up to {format_percent(total, 5, trim=True)}, not 100 % '
        f"({'rows' if len(rows) > 1 else 'row'} {numbers}). "
        + (f"Add a row for {lacking}." if lacking else "Correct them, or add the missing mode.")
    )
