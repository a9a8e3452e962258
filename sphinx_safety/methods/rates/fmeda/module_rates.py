"""A table with one row a module, which gives its rates outright."""

from __future__ import annotations

from sphinx_safety.methods.rates.fmeda.judgements import is_safety_related, unrelated_yet_dangerous
from sphinx_safety.methods.rates.fmeda.result import FmedaRow, Rates
from sphinx_safety.methods.rates.fmeda.rows.components import (
    Component,
    count_pieces,
    functions_of,
    name_of,
)
from sphinx_safety.methods.rates.fmeda.rows.names import fold
from sphinx_safety.methods.rates.fmeda.stated import (
    Estimate,
    check_rates,
    check_ratios,
    check_total_ratios,
    combined,
)
from sphinx_safety.readers.tables import Row, Table


def gives_rates_outright(table: Table) -> bool:
    by_mode = table.has("effect") and (table.has("rate") or table.has("mode_rate"))
    return not by_mode and table.has("lambda_dd") and table.has("lambda_du")


def read_module_rates(table: Table) -> tuple[list[FmedaRow], frozenset[str]]:
    """The rows, and the names of the rates that they give."""
    columns = _rate_columns(table)
    known = {column.removeprefix("lambda_") for column in columns.values()}
    known |= {"s"} if "su" in columns else set()
    ratios = ["coverage", *(["sff"] if "s" in known else [])]
    estimates: dict[Row, list[Estimate]] = {}
    seen: dict[tuple[str, ...], Row] = {}

    def read(row: Row) -> FmedaRow:
        module, component = row.text("module"), name_of(row)
        _check_name(row, component, seen)
        each = _estimate(row, columns)
        quantity = _quantity(row, component)
        _check_stated(row, each, quantity, complete="s" in known)
        check_ratios(row, each, ratios)
        if not is_safety_related(row):
            if each.rates.dc is not None:
                raise unrelated_yet_dangerous(row)
            each = Estimate(Rates(ne=sum(each.rates)), Rates(ne=sum(each.rounding)))
            known.add("ne")
        estimates[row] = [each.times(quantity)]
        cells = {
            name: row.cell(name) for name in (*columns.values(), "quantity") if table.has(name)
        }
        if not table.has("module"):
            module, component = component, ""
        mode = row.text("failure_mode")
        return FmedaRow(module, component, functions_of(row), quantity, each.rates, cells, mode)

    rows = table.each(table.rows, read)
    check_total_ratios(table, estimates, ratios)
    _refuse_unlabelled_total(table, [each for (each,) in estimates.values()])
    return rows, frozenset(known)


def _quantity(row: Row, name: str) -> float:
    """As in a table of failure modes, "K1-K8" is eight pieces."""
    stated = row if row.table.has("quantity") and not row.is_blank("quantity") else None
    component = Component(name, rows=[row], quantity_row=stated)
    component.quantity = stated.number("quantity") if stated else 1
    return count_pieces(component).quantity


def _rate_columns(table: Table) -> dict[str, str]:
    """The column of each field of ``Rates`` that the table has."""
    columns = {name: f"lambda_{name}" for name in Rates._fields if table.has(f"lambda_{name}")}
    if ("sd" in columns) != ("su" in columns):
        absent = "lambda_su" if "sd" in columns else "lambda_sd"
        problem = f"the table has only one of the two safe rates, and lacks {absent}."
        raise table.which_column(absent, table.where, problem)
    if "su" not in columns and table.has("lambda_s"):
        columns["su"] = "lambda_s"
    return columns


def _check_name(row: Row, component: str, seen: dict[tuple[str, ...], Row]) -> None:
    table = row.table
    column = next(filter(table.has, ("module", "component", "reference")))
    has_components = table.has("component") or table.has("reference")
    unnamed = not component if has_components else row.is_carried("module")
    if row.is_blank(column) or unnamed:
        raise row.where.error("the row has rates but no name. Name it; call a total 'Total'.")
    identity = tuple(map(fold, (row.text("module"), row.text("function"))))
    if not has_components and (first := seen.setdefault(identity, row)) is not row:
        raise row.error(
            column,
            f'gives "{row.text(column)}" again, after row {first.row_number}. Keep one row, or '
            "give the number of pieces in a quantity column.",
        )


def _estimate(row: Row, columns: dict[str, str]) -> Estimate:
    for column in columns.values():
        if row.is_carried(column):
            raise row.error(column, "is merged over several rows. Give each row its own rate.")
    readings = {name: row.reading(column) for name, column in columns.items()}
    return Estimate(
        Rates(**{name: reading.value for name, reading in readings.items()}),
        Rates(**{name: reading.rounding for name, reading in readings.items()}),
    )


def _check_stated(row: Row, each: Estimate, quantity: float, *, complete: bool) -> None:
    stated: dict[str, tuple[str, ...]] = {"lambda_d": ("dd", "du")}
    if complete:
        stated["lambda_s"] = ("sd", "su")
        # Beside failure modes, the rate is that of the whole component.
        whole = not row.table.has("failure_mode") and not row.table.has("fraction")
        stated["rate" if whole else "mode_rate"] = Rates._fields
    check_rates(row, each, quantity, stated)


def _refuse_unlabelled_total(table: Table, estimates: list[Estimate]) -> None:
    if len(estimates) < 4:
        return
    *others, last = estimates
    total = combined(others)
    pairs = zip(last.rates, last.rounding, total.rates, total.rounding, strict=True)
    if sum(map(bool, last.rates)) > 1 and all(abs(a - b) <= da + db for a, da, b, db in pairs):
        raise table.rows[-1].where.error(
            "the last row is the sum of the rows above it. If it is a total, call it 'Total'; "
            "if it is a module, move it up."
        )
