"""The tables and the Pareto chart of an FMEDA."""

import math
from collections.abc import Mapping

from sphinx_safety.language.formatting import format_percent
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.methods.rates.fmeda.result import Effect, Fmeda, FmedaRow, Rates
from sphinx_safety.methods.rates.fmeda.selection import grouped
from sphinx_safety.views.figures.drawing.pareto import BARS, draw_pareto, ranked
from sphinx_safety.views.figures.source_cells import (
    fit_text,
    in_fit,
    largest,
    listing,
    row_link,
    sourced,
)
from sphinx_safety.views.model import Block, Cell, Figure, Number, Table

_BRIEF_BARS = 4
_FIT_NOTE = "rates in FIT (10⁻⁹ /h)"


def blocks(fmeda: Fmeda) -> list[Block]:
    by_mode = fmeda.rows[0].effect is not None
    result: list[Block] = []
    if fmeda.by_function:
        result += _sums(fmeda, "Function", fmeda.by_function)
    if 1 < len(fmeda.by_module) < len(fmeda.rows) or (by_mode and len(fmeda.by_module) > 1):
        result += _sums(fmeda, "Module", fmeda.by_module)
    return result + _pareto(fmeda, BARS) + _rows(fmeda)


def brief_blocks(fmeda: Fmeda) -> list[Block]:
    return _pareto(fmeda, _BRIEF_BARS) + _rows(fmeda)


def _pareto(fmeda: Fmeda, bars: int) -> list[Block]:
    shares = ranked(((_label(row), row.rates.du) for row in fmeda.rows), bars)
    caption = "Where the dangerous undetected failures come from"
    return [Figure(draw_pareto(shares, "Share of λDU"), caption)] if len(shares) > 1 else []


def _rows(fmeda: Fmeda) -> list[Block]:
    by_mode = fmeda.rows[0].effect is not None
    return _diagnostics(fmeda) + (_modes(fmeda) if by_mode else _modules(fmeda))


def _label(row: FmedaRow) -> str:
    name = " ".join(filter(None, (row.module, row.component)))
    return f"{name}: {row.failure_mode}" if row.failure_mode else name


def _rate_columns(fmeda: Fmeda) -> dict[str, str]:
    """The field of ``Rates`` under each column's name."""
    safe = {"sd": "sd", "su": "su"} if "sd" in fmeda.known else {"s": "su"}
    columns = {**safe, "dd": "dd", "du": "du"}
    if any(row.each.ne for row in fmeda.rows):
        columns["ne"] = "ne"
    return {name: field for name, field in columns.items() if name in fmeda.known}


def _headings(columns: Mapping[str, str]) -> list[str]:
    return [f"λ{name.upper()}" for name in columns]


def _ratios(fmeda: Fmeda, rates: Rates) -> list[Cell]:
    ratios = rates.dc, rates.sff if "s" in fmeda.known else None
    return [None if ratio is None else Number(Quantity(ratio), percent=True) for ratio in ratios]


def _sums(fmeda: Fmeda, heading: str, sums: Mapping[str, Rates]) -> list[Block]:
    columns = _rate_columns(fmeda)
    listed, remark = largest(list(sums.items()), lambda pair: pair[1].du, "λDU")
    rows = [
        [
            name or "(none)",
            *(in_fit(getattr(rates, field)) for field in columns.values()),
            *_ratios(fmeda, rates),
        ]
        for name, rates in listed
    ]
    title = f"By {heading.lower()}, {_FIT_NOTE}"
    return [Table([heading, *_headings(columns), "DC", "SFF"], rows, title, sortable=True), *remark]


def _diagnostics(fmeda: Fmeda) -> list[Block]:
    claims = grouped(fmeda.rows, lambda row: [row.diagnostic] if row.diagnostic else [])
    declared = {diagnostic.name: diagnostic for diagnostic in fmeda.diagnostics}
    names, remark = largest(
        list(dict.fromkeys((*declared, *claims))),
        lambda name: sum(row.rates.dd for row in claims.get(name, ())),
        "λDD",
    )
    rows: list[list[Cell]] = []
    for name in names:
        own, diagnostic = claims.get(name, []), declared.get(name)
        modules = ", ".join(filter(None, grouped(own, lambda row: [row.module])))
        row: list[Cell] = [name, modules if own else "not claimed", Number(Quantity(len(own)))]
        row.append(in_fit(math.fsum(claim.rates.dd for claim in own)))
        if diagnostic is not None:
            coverage = format_percent(diagnostic.coverage, 5, trim=True)
            row += [sourced(coverage, diagnostic.cell), diagnostic.source]
        rows.append(row)
    headings = ["Diagnostic", "Claimed in modules", "Failure modes", "λDD (FIT)"]
    headings += ["Coverage", "Source"] if declared else []
    return [listing(headings, rows, "Diagnostics"), *remark] if rows else []


def _source(row: FmedaRow) -> Cell:
    return row_link(row.cells.get("effect") or row.cells["lambda_du"])


def _quantity(row: FmedaRow, prediction: str | None = None) -> Cell:
    predicted = None if "rate" in row.cells else prediction
    return sourced(f"{row.quantity:g}", row.cells.get("quantity"), predicted)


def _modes(fmeda: Fmeda) -> list[Block]:
    columns = _rate_columns(fmeda)
    listed, remark = largest(fmeda.rows, lambda row: row.rates.du, "λDU")
    rows = [
        [
            row.module,
            ", ".join(row.functions),
            row.component,
            _quantity(row, fmeda.prediction),
            sourced(fit_text(row.rate), row.cells.get("rate"), fmeda.prediction),
            row.failure_mode,
            sourced(format_percent(row.fraction, 5, trim=True), row.cells.get("fraction")),
            str(row.effect),
            None
            if row.effect is Effect.NONE
            else sourced(format_percent(row.coverage, 5, trim=True), row.cells.get("coverage")),
            row.diagnostic,
            *(in_fit(getattr(row.rates, field)) for field in columns.values()),
            _source(row),
        ]
        for row in listed
    ]
    headings = [
        *("Module", "Functions", "Component", "Qty", "λ", "Failure mode", "Fraction", "Effect"),
        *("Coverage", "Diagnostic", *_headings(columns), "Row"),
    ]
    return [listing(headings, rows, f"Failure modes, {_FIT_NOTE}", True), *remark]


def _modules(fmeda: Fmeda) -> list[Block]:
    columns = _rate_columns(fmeda)
    listed, remark = largest(fmeda.rows, lambda row: row.rates.du, "λDU")
    rows = [
        [
            row.module,
            ", ".join(row.functions),
            row.component,
            row.failure_mode,
            _quantity(row) if "quantity" in row.cells else None,
            *(
                sourced(fit_text(getattr(row.each, field)), row.cells[f"lambda_{name}"])
                for name, field in columns.items()
            ),
            *_ratios(fmeda, row.each),
            _source(row),
        ]
        for row in listed
    ]
    headings = ["Module", "Functions", "Component", "Failure mode", "Qty", *_headings(columns)]
    each = " for one piece" if "quantity" in fmeda.rows[0].cells else ""
    return [listing([*headings, "DC", "SFF", "Row"], rows, f"Modules, {_FIT_NOTE}{each}"), *remark]
