"""Criticality numbers after MIL-STD-1629A Task 102: Cm = β·α·λp·t, added up by severity."""

from __future__ import annotations

import math

from sphinx_safety.language.formatting import format_number
from sphinx_safety.methods.framework import Input, InputError, Kind, Method, Output, Worksheet
from sphinx_safety.methods.rates.fmeca.columns import FMECA, JUDGEMENT_COLUMNS, severity_in
from sphinx_safety.methods.rates.fmeca.result import SEVERITIES, Fmeca, FmecaRow
from sphinx_safety.methods.rates.fmeda.plausibility import doubt_rates
from sphinx_safety.methods.rates.fmeda.result import Rates
from sphinx_safety.methods.rates.fmeda.rows.modes import (
    MODE_INPUTS,
    Mode,
    each,
    read_modes,
    use_table_input,
)
from sphinx_safety.methods.rates.fmeda.selection import SELECTION_INPUTS, select
from sphinx_safety.methods.rates.fmeda.stated import check_rates, estimate_of
from sphinx_safety.methods.rates.table_inputs import TABLE_INPUTS
from sphinx_safety.readers.tables import Table

# Worksheets often keep λp in failures per million hours, which scales their Cm alike.
_STATED_SCALES = (1, 1e6)


def _read(sheet: Worksheet, table: Table | None) -> list[FmecaRow]:
    modes = read_modes(sheet, table, JUDGEMENT_COLUMNS)
    first = sheet.word("severity_1") if sheet.given("severity_1") else None

    def checked(mode: Mode) -> FmecaRow:
        row = _row(sheet, mode, first)
        _check_stated(mode, row)
        return row

    return select(sheet, each(table, modes, checked))


def _compute(sheet: Worksheet) -> None:
    rows = use_table_input(sheet, FMECA, lambda table: _read(sheet, table))
    if not any(row.rate * row.quantity for row in rows):
        raise InputError("Every rate that is counted is zero. Check the table.")
    doubt_rates(sheet, ((row, {"rate": row.rate * row.fraction}) for row in rows))
    for severity in SEVERITIES:
        own = [row for row in rows if row.severity == severity]
        sheet.record(f"criticality_{severity}", math.fsum(row.criticality for row in own))
        sheet.record(f"lambda_{severity}", math.fsum(row.effect_rate for row in own))
    sheet.assume("Criticality numbers compare only within one severity.")
    if not sheet.numbers_only:
        prediction = sheet.word("prediction") if sheet.given("prediction") else None
        sheet.show(Fmeca(tuple(rows), prediction))


def _row(sheet: Worksheet, mode: Mode, first: str | None) -> FmecaRow:
    component, cells = mode.component, mode.cells()
    severity = mode.needing("severity", "Write I, II, III or IV.")
    beta = mode.needing("effect_probability", "Write 1 if the effect is certain.")
    cells["severity"] = severity.cell("severity")
    cells["effect_probability"] = beta.cell("effect_probability")

    if source := mode.giving("operating_time"):
        time = source.number("operating_time")
        cells["operating_time"] = source.cell("operating_time")
        if not time:
            raise source.error("operating_time", "is zero. Enter the time, or delete the part.")
    elif not all(row.is_blank("operating_time") for row in component.rows):
        raise mode.blamed.error(
            "operating_time", f'is empty, though other rows of "{component.name}" give one. Add it.'
        )
    else:
        time = sheet.number("operating_time")
    effect = mode.giving("end_effect")
    return FmecaRow(
        component.module,
        component.name,
        component.functions,
        mode.name,
        effect.text("end_effect") if effect else "",
        severity_in(severity, first),
        component.quantity,
        mode.rate,
        mode.fraction,
        beta.number("effect_probability"),
        time,
        cells,
    )


def _check_stated(mode: Mode, row: FmecaRow) -> None:
    """Hold the worksheet's own mode rate and Cm against the other cells of their row."""
    source = mode.row
    if source is None or mode.name != source.text("failure_mode") or not row.quantity:
        return
    estimate = estimate_of(mode, Rates(du=mode.rate * mode.fraction))
    check_rates(source, estimate, row.quantity, {"mode_rate": ("du",)})
    if source.is_blank("criticality"):
        return
    stated = source.reading("criticality")
    rounding = estimate.rounding.du * row.effect_probability * row.operating_time
    one_piece = row.criticality / row.quantity
    if all(
        abs(stated.value - scale * n * one_piece) > stated.slack + scale * n * rounding
        for scale in _STATED_SCALES
        for n in (1, row.quantity)
    ):
        raise source.error(
            "criticality",
            f"states {format_number(stated.value)}, but β·α·λ·t is "
            f"{format_number(row.criticality)}. Correct whichever is wrong.",
        )


METHOD = Method(
    "fmeca",
    "Criticality numbers by failure mode, part and severity, after MIL-STD-1629A.",
    _compute,
    inputs=(
        Input("table", Kind.FILE, "A table with one row a failure mode."),
        Input(
            "operating_time",
            Kind.TIME,
            "How long each part operates in a mission, where its rows do not say.",
            optional=True,
            positive=True,
            symbol="t",
        ),
        Input(
            "severity_1",
            Kind.CHOICE,
            "What severity 1 means, where the table numbers them 1 to 4.",
            optional=True,
            choices=("catastrophic", "minor"),
        ),
        *SELECTION_INPUTS,
        *MODE_INPUTS,
        *TABLE_INPUTS,
    ),
    outputs=tuple(
        Output(f"{name}_{severity}", kind, f"{meaning} {severity} effects", symbol % numeral)
        for name, kind, meaning, symbol in (
            ("criticality", Kind.NUMBER, "Expected number of", r"C_{r,\mathrm{%s}}"),
            ("lambda", Kind.FAILURE_RATE, "Rate of", r"\lambda_{\mathrm{%s}}"),
        )
        for severity, numeral in SEVERITIES.items()
    ),
)
