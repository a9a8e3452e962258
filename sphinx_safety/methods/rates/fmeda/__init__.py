"""Failure modes, effects and diagnostic analysis: from a table to the four failure rates."""

from __future__ import annotations

from collections.abc import Sequence

from sphinx_safety.methods.framework import Input, InputError, Kind, Method, Output, Rule, Worksheet
from sphinx_safety.methods.rates.fmeda import stated
from sphinx_safety.methods.rates.fmeda.judgements import Judge, effect_in, is_safety_related
from sphinx_safety.methods.rates.fmeda.module_rates import gives_rates_outright, read_module_rates
from sphinx_safety.methods.rates.fmeda.plausibility import doubt_rates
from sphinx_safety.methods.rates.fmeda.result import Diagnostic, Fmeda, FmedaRow, Rates, added
from sphinx_safety.methods.rates.fmeda.rows.columns import FMEDA, JUDGEMENT_COLUMNS
from sphinx_safety.methods.rates.fmeda.rows.modes import (
    MODE_INPUTS,
    Mode,
    each,
    read_modes,
    use_table_input,
)
from sphinx_safety.methods.rates.fmeda.rows.names import fold
from sphinx_safety.methods.rates.fmeda.selection import SELECTION_INPUTS, grouped, select, spellings
from sphinx_safety.methods.rates.table_inputs import TABLE_INPUTS
from sphinx_safety.readers.tables import Row, Table

_ALL_RATES = frozenset((*Rates._fields, "s"))
_CONSTANT = (
    "Failure rates are constant, and those of the rows add up. A failure mode has its fraction of "
    "the rate of all pieces, and its coverage is the share of that which is detected."
)


def _compute(sheet: Worksheet) -> None:
    sheet.assume(_CONSTANT)
    rows, known, diagnostics = use_table_input(sheet, FMEDA, lambda table: _read(sheet, table))
    doubt_rates(sheet, ((row, _by_cell(row)) for row in rows))
    _write_outputs(sheet, added(row.rates for row in rows), known)
    if not sheet.numbers_only:
        sheet.show(_detail(sheet, rows, known, diagnostics))


def _read(
    sheet: Worksheet, table: Table | None
) -> tuple[list[FmedaRow], frozenset[str], tuple[Diagnostic, ...]]:
    """The rows that count, the names of the rates that they give, and the diagnostics."""
    by_mode = any(map(sheet.given, ("prediction", "distributions")))
    if table is not None and not by_mode and gives_rates_outright(table):
        rows, known = read_module_rates(table)
        return select(sheet, rows), known, ()
    judge = Judge(sheet)
    if table is not None:
        # A component with another fault never reaches the judge, and would hide its words.
        table.each((row for row in table.rows if not row.is_blank("effect")), effect_in)
    modes = read_modes(sheet, table, JUDGEMENT_COLUMNS)
    judged = each(table, modes, lambda mode: (mode, judge.row(mode)))
    judge.report()
    if table is not None and stated.states_results(table):
        _check_stated(table, judged)
    return select(sheet, [row for _, row in judged]), _ALL_RATES, (*judge.diagnostics.values(),)


def _check_stated(table: Table, judged: Sequence[tuple[Mode, FmedaRow]]) -> None:
    estimates: dict[Row, list[stated.Estimate]] = {}
    pieces: dict[Row, dict[int, float]] = {}
    for mode, row in judged:
        if mode.row is not None:
            estimate = stated.estimate_of(mode, row.each).times(row.quantity)
            estimates.setdefault(mode.row, []).append(estimate)
            pieces.setdefault(mode.row, {})[id(mode.component)] = row.quantity

    def check(source: Row) -> None:
        # A table may count the failures of a part that is not safety related as safe ones.
        if (quantity := sum(pieces[source].values())) and is_safety_related(source):
            each_piece = stated.combined(estimates[source]).times(1 / quantity)
            stated.check_rates(source, each_piece, quantity)

    table.each(estimates, check)
    stated.check_total_ratios(table, estimates, ("coverage", "sff"))


def _by_cell(row: FmedaRow) -> dict[str, float]:
    if row.effect is not None:
        return {"rate": row.rate * row.fraction}
    rates = {f"lambda_{name}": rate for name, rate in row.each._asdict().items()}
    if "lambda_s" in row.cells:
        rates["lambda_s"] = rates.pop("lambda_su")
    return rates


def _write_outputs(sheet: Worksheet, total: Rates, known: frozenset[str]) -> None:
    if not any(total):
        raise InputError("Every rate that is counted is zero. Check the table.")
    for name in ("sd", "su", "dd", "du", "ne"):
        if name in known:
            sheet.record(f"lambda_{name}", getattr(total, name))
        else:
            sheet.withhold(f"lambda_{name}", "its table has no such column. Add one.")
    if "sd" in known:
        sheet.step("lambda_s", "lambda_sd + lambda_su")
    elif "s" in known:
        sheet.record("lambda_s", total.su)
    else:
        sheet.withhold("lambda_s", "its table gives no safe rates. Add their columns.")
    sheet.step("lambda_d", "lambda_dd + lambda_du")
    if total.dc is None:
        sheet.withhold("dc", "it has no dangerous failures.")
    else:
        sheet.step("dc", "lambda_dd / lambda_d")
    if "s" in known and total.sff is not None:
        sheet.step("sff", "1 - lambda_du / (lambda_s + lambda_d)")
    else:
        sheet.withhold("sff", "its table gives no safe rates, or only failures with no effect.")
    if total.dd and not total.du:
        sheet.doubt(
            Rule.VALUE_IMPLAUSIBLE,
            "lambda_du",
            "λDU is zero, which claims that the diagnostics miss nothing. Check the coverages.",
            sheet.line("table"),
        )
    if total.ne:
        sheet.assume("Failures with no effect are left out of the safe failure fraction.")


def _detail(
    sheet: Worksheet,
    rows: Sequence[FmedaRow],
    known: frozenset[str],
    diagnostics: tuple[Diagnostic, ...],
) -> Fmeda:
    functions = tuple(spellings(name for row in rows for name in row.functions).values())
    if sheet.given("functions"):
        functions = sheet.words("functions")
    shown = set(map(fold, functions))
    by_function = grouped(rows, lambda r: [f for f in r.functions or functions if fold(f) in shown])
    by_module = grouped(rows, lambda row: [row.module])
    return Fmeda(
        tuple(rows),
        known,
        {name: added(row.rates for row in own) for name, own in by_module.items()},
        {name: added(row.rates for row in own) for name, own in by_function.items()},
        diagnostics,
        sheet.word("prediction") if sheet.given("prediction") else None,
    )


def _rate(name: str, meaning: str) -> Output:
    symbol = rf"\lambda_{{\mathrm{{{name.upper()}}}}}"
    return Output(f"lambda_{name}", Kind.FAILURE_RATE, meaning, symbol)


METHOD = Method(
    "fmeda",
    "Safe and dangerous, detected and undetected failure rates, from a table of failure modes.",
    _compute,
    inputs=(
        Input("table", Kind.FILE, "A table with one row a failure mode, or a module."),
        *SELECTION_INPUTS,
        *MODE_INPUTS,
        Input(
            "diagnostics",
            Kind.FILE,
            "The diagnostics that rows may name, with their coverage and their modules.",
            optional=True,
        ),
        Input(
            "blank_coverage",
            Kind.CHOICE,
            "What a blank coverage means. Left out, a blank is an error.",
            optional=True,
            choices=("undetected",),
        ),
        *TABLE_INPUTS,
    ),
    outputs=(
        _rate("sd", "Rate of safe detected failures"),
        _rate("su", "Rate of safe undetected failures"),
        _rate("dd", "Rate of dangerous detected failures"),
        _rate("du", "Rate of dangerous undetected failures"),
        _rate("ne", "Rate of failures with no effect"),
        _rate("s", "Rate of safe failures"),
        _rate("d", "Rate of dangerous failures"),
        Output("dc", Kind.FRACTION, "Diagnostic coverage of dangerous failures", r"\mathrm{DC}"),
        Output("sff", Kind.FRACTION, "Safe failure fraction", r"\mathrm{SFF}"),
    ),
)
