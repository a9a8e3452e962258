"""The criticality matrix and the ranked tables of an FMECA."""

import math
from collections.abc import Mapping

from sphinx_safety.language.formatting import format_number, format_percent
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.methods.rates.fmeca.result import SEVERITIES, Fmeca, FmecaRow
from sphinx_safety.views.figures.source_cells import (
    MAX_LISTED_ROWS,
    fit_text,
    listing,
    row_link,
    sourced,
)
from sphinx_safety.views.model import Block, Cell, Number, Paragraph, Table

_NAMES_IN_A_CELL = 6
_RANK = {severity: rank for rank, severity in enumerate(SEVERITIES)}


def blocks(fmeca: Fmeca) -> list[Block]:
    parts: dict[tuple[str, str], list[float]] = {}
    for row in fmeca.rows:
        name = " ".join(filter(None, (row.module, row.component)))
        parts.setdefault((name, row.severity), []).append(row.criticality)
    ranked = sorted(
        ((name, severity, math.fsum(own)) for (name, severity), own in parts.items()),
        key=lambda entry: (_RANK[entry[1]], -entry[2]),
    )
    modes = sorted(fmeca.rows, key=lambda row: (_RANK[row.severity], -row.criticality))
    by_part: list[list[Cell]] = [
        [name, _severity(severity), Number(Quantity(cr))] for name, severity, cr in ranked
    ]
    headings = [
        *("Module", "Component", "Failure mode", "End effect", "Severity", "Qty", "λ (FIT)"),
        *("α", "β", "t (h)", "Cm", "Row"),
    ]
    listed = [_mode(row, fmeca.prediction) for row in modes[:MAX_LISTED_ROWS]]
    result: list[Block] = [
        *_matrix(ranked),
        Table(["Part", "Severity", "Cr"], by_part[:MAX_LISTED_ROWS], "Parts", sortable=True),
        listing(headings, listed, "Failure modes, the most critical first", True),
    ]
    if len(modes) > MAX_LISTED_ROWS:
        remark = f"Each table lists its first {MAX_LISTED_ROWS} rows. All {len(modes):,} count."
        result.append(Paragraph(remark, small=True))
    return result


def _severity(severity: str) -> str:
    return f"{SEVERITIES[severity]} {severity}"


def _matrix(ranked: list[tuple[str, str, float]]) -> list[Block]:
    """Criticality rises upwards and severity to the right, as the standard draws it."""
    decades: dict[int, dict[str, list[str]]] = {}
    for name, severity, criticality in ranked:
        if criticality:
            decade = math.floor(math.log10(criticality) + 1e-12)
            decades.setdefault(decade, {}).setdefault(severity, []).append(name)
    order = list(reversed(SEVERITIES))
    rows = [
        [f"≥ {format_number(10.0**decade).removeprefix('1 × ')}"]
        + [_names(decades[decade], severity) for severity in order]
        for decade in sorted(decades, reverse=True)
    ]
    return [Table(["Cr", *map(_severity, order)], rows, "Criticality matrix")] if rows else []


def _names(by_severity: Mapping[str, list[str]], severity: str) -> str:
    names = by_severity.get(severity, [])
    more = len(names) - _NAMES_IN_A_CELL
    return "; ".join(names[:_NAMES_IN_A_CELL]) + (f" and {more} more" if more > 0 else "")


def _mode(row: FmecaRow, prediction: str | None) -> list[Cell]:
    cells = row.cells
    return [
        row.module,
        row.component,
        row.failure_mode,
        row.end_effect,
        _severity(row.severity),
        sourced(f"{row.quantity:g}", cells.get("quantity")),
        sourced(fit_text(row.rate), cells.get("rate"), prediction),
        sourced(format_percent(row.fraction, 5, trim=True), cells.get("fraction")),
        sourced(format_number(row.effect_probability, 5, trim=True), cells["effect_probability"]),
        sourced(format_number(row.operating_time, 5, trim=True), cells.get("operating_time")),
        Number(Quantity(row.criticality)),
        row_link(cells["severity"]),
    ]
