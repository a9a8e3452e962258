"""The FMEDA sheet: every counted row, with its four rates as live formulas."""

import math

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.exports.workbook.book import INPUT, Sheet
from sphinx_safety.methods.rates.fmeda.result import Fmeda, FmedaRow
from sphinx_safety.views.model import Link

NAME = "FMEDA"
_COLUMNS = (
    *(
        "Calculation",
        "Module",
        "Component",
        "Failure mode",
        "Quantity",
        "Rate (FIT)",
        "Fraction",
        "Effect",
    ),
    *("Coverage", "λSD (FIT)", "λSU (FIT)", "λDD (FIT)", "λDU (FIT)", "No effect (FIT)", "Source"),
)
_FIT = 1e9
_RATE, _PERCENT = {"num_format": "0.0##"}, {"num_format": "0.0#%"}
#: By rate: its column, the effect that feeds it and its share of that. Any other word is dangerous.
_RATES = {
    "sd": ("J", '(H{0}="safe")', "I{0}"),
    "su": ("K", '(H{0}="safe")', "(1-I{0})"),
    "dd": ("L", '(H{0}<>"safe")*(H{0}<>"no effect")', "I{0}"),
    "du": ("M", '(H{0}<>"safe")*(H{0}<>"no effect")', "(1-I{0})"),
    "ne": ("N", '(H{0}="no effect")', "1"),
}


def analyses_of(case: Assessment) -> dict[str, Fmeda]:
    results = ((key, outcome.result) for key, outcome in case.evaluated.items() if outcome.result)
    return {
        key: detail
        for key, result in results
        for detail in result.details
        if isinstance(detail, Fmeda)
    }


def write_fmeda(sheet: Sheet, analyses: dict[str, Fmeda]) -> dict[tuple[str, str], str]:
    """Returns the formula of each calculation's rates."""
    sheet.head(
        _COLUMNS,
        (24, 12, 20, 22, 10, 11, 10, 11, 11, 11, 11, 11, 11, 12, 34),
        sum(len(a.rows) for a in analyses.values()),
    )
    sums = {}
    for key, analysis in analyses.items():
        first = sheet.row + 1
        for row in analysis.rows:
            _row(sheet, key, row)
        result = sheet.book.case.evaluated[key].result
        for index, (name, (column, _, _)) in enumerate(_RATES.items()):
            output = "lambda_s" if name == "su" and "sd" not in analysis.known else f"lambda_{name}"
            built = result.outputs.get(output) if result else None
            total = math.fsum(row.rates[index] for row in analysis.rows)
            if analysis.rows and built and math.isclose(built.value, total, rel_tol=1e-10):
                sums[key, output] = f"SUM('{NAME}'!{column}{first}:{column}{sheet.row})/1E9"
    return sums


def _row(sheet: Sheet, key: str, row: FmedaRow) -> None:
    sheet.put(0, Link(key))
    for column, text in enumerate((row.module, row.component, row.failure_mode), 1):
        sheet.text(column, text)
    number = sheet.row + 1
    if row.effect is None:
        # A module's rates are inputs here, with its quantity multiplied in.
        sheet.number(4, row.quantity)
        for column in range(5, 9):
            sheet.text(column, "")
    else:
        sheet.number(4, row.quantity, INPUT)
        sheet.number(5, row.rate * _FIT, INPUT, _RATE)
        sheet.number(6, row.fraction, INPUT, _PERCENT)
        sheet.text(7, row.effect.value, INPUT)
        sheet.number(8, row.coverage, INPUT, _PERCENT)
    for column, ((_, effect, share), rate) in enumerate(
        zip(_RATES.values(), row.rates, strict=True), 9
    ):
        if row.effect is None:
            sheet.number(column, rate * _FIT, INPUT, _RATE)
        else:
            sheet.formula(
                column, f"E{{0}}*F{{0}}*G{{0}}*{effect}*{share}".format(number), rate * _FIT, _RATE
            )
    source = next(iter(row.cells.values()), None)
    sheet.text(14, f"{source.file}:{source.row}" if source else "")
    sheet.next()
