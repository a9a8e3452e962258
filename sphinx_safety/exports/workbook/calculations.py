"""The Calculations sheet: inputs as named cells, and every closed form as a live formula."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evaluation.one_item import method_name
from sphinx_safety.case.model.items import Item
from sphinx_safety.exports.workbook.book import FILLS, INPUT, Sheet, number_format
from sphinx_safety.exports.workbook.cells import CHANGED, Cells, operands_of
from sphinx_safety.exports.workbook.formulas import REBUILD, differs, guarded, literal
from sphinx_safety.exports.workbook.limits import fits
from sphinx_safety.exports.workbook.watching import unless_changed
from sphinx_safety.language import syntax
from sphinx_safety.language.formatting import unit_of
from sphinx_safety.methods.framework import Kind, Origin, Result, Value
from sphinx_safety.views.model import Cell, Link, Tone
from sphinx_safety.views.wording import for_assessor

NAME = "Calculations"
_COLUMNS = (
    "Calculation",
    "Name",
    "Value",
    "Unit",
    "Kind",
    "Meaning",
    "As written, and source",
    "As built",
    "Changed",
)
_TITLE = {"bold": True, "bg_color": FILLS[Tone.NEUTRAL]}
_GREY = {"font_color": "#6B7480"}


def rows_of(case: Assessment, key: str) -> int:
    result = case.evaluated[key].result
    return 1 + (len(result.values) + len(case.conditions[key]) if result else 0)


def write_calculations(sheet: Sheet, cells: Cells, sums: dict[tuple[str, str], str]) -> None:
    """``sums`` holds formulas for values that another sheet gives."""
    case = sheet.book.case
    items = case.graph.of_kind("calculation")
    sheet.head(
        _COLUMNS, (26, 22, 14, 5, 15, 42, 46, 12, 10), sum(rows_of(case, item.id) for item in items)
    )
    for item in items:
        _title(sheet, cells, item)
        if result := case.evaluated[item.id].result:
            for value in result.values:
                _value(sheet, cells, item.id, result, value, sums.get((item.id, value.name)))
            _conditions(sheet, cells, item.id)
    sheet.colour_verdicts(2)


def _title(sheet: Sheet, cells: Cells, item: Item) -> None:
    book = sheet.book
    case, key = book.case, item.id
    outcome = case.evaluated[key]
    state = f"Error: {for_assessor(outcome.fault.message)}" if outcome.fault else str(item.location)
    for column, text in enumerate((key, "", "", "", method_name(item), item.title, state, "")):
        sheet.text(column, text, _TITLE)
    terms = (
        [f"SUM(I{sheet.row + 2}:I{sheet.row + rows_of(case, key)})"]
        if rows_of(case, key) > 1
        else ["0"]
    )
    whole = [
        r.parts[0]
        for r in outcome.references
        if len(r.parts) == 1 and r.parts[0] in case.conditions
    ]
    counts = {book.name(other, CHANGED): 0.0 for other in whole if outcome.result}
    if not fits(formula := "+".join([*terms, *counts])):
        formula = f"{terms[0]}+{cells.watch.changes(counts)}"
    sheet.formula(8, formula, 0, _TITLE, _GREY)
    sheet.call(8, key, CHANGED)
    sheet.next()


def _value(
    sheet: Sheet, cells: Cells, key: str, result: Result, value: Value, given: str | None
) -> None:
    book, quantity = sheet.book, value.quantity
    sheet.put(0, Link(key), _GREY)
    sheet.text(1, value.name, {"bold": value.output})
    sheet.text(5, value.meaning)
    sheet.text(6, "\n".join(filter(None, (value.text, value.comment))))
    if quantity is None:
        for column, text in ((2, ""), (3, ""), (4, "setting"), (7, ""), (8, "")):
            sheet.text(column, text)
        sheet.next()
        return
    percent = value.kind is Kind.FRACTION or value.text.endswith("%")
    look = number_format(quantity, 4, percent, unit=False) | {
        "bold": value.output,
        "align": "right",
    }
    typed = value.origin in (Origin.INPUT, Origin.DEFAULT, Origin.ARGUMENT)
    expression, changed = _expression(value), book.name(key, CHANGED)
    kind, built = "value, not live", literal(quantity.value)
    if given:
        kind, formula = "FMEDA sum", unless_changed(changed, given)
    elif expression and (live := cells.live(key, expression)):
        kind, formula = "formula", guarded(live)
    elif expression:
        formula = cells.watched(key, expression, built)
    elif typed:
        kind, formula = "input (its mean)" if value.distribution else "input", ""
    else:
        formula = unless_changed(changed, built)
    if formula:
        sheet.formula(2, formula, quantity.value, look)
    else:
        sheet.number(2, quantity.value, look, INPUT)
    sheet.call(2, key, value.name)
    sheet.text(3, unit_of(quantity.dimension))
    sheet.text(4, kind)
    sheet.number(7, quantity.value, look, _GREY, {"bold": False})
    row = sheet.row + 1
    if typed and not _rests_on_own_result(result, value):
        sheet.formula(8, differs(f"C{row}", f"H{row}"), 0, _GREY)
    else:
        sheet.text(8, "")
    sheet.next()


def _rests_on_own_result(result: Result, value: Value) -> bool:
    """Such an input must not count as changed, or the count would refer to itself."""
    names = (
        (n.name for n in syntax.walk(value.expression) if isinstance(n, syntax.Name))
        if value.expression
        else ()
    )
    return any(
        name in result.named and result.named[name].origin in (Origin.STEP, Origin.COMPUTED)
        for name in names
    )


def _expression(value: Value) -> syntax.Expression | None:
    """None for a value that is typed in, or that comes from an algorithm."""
    if value.expression is None or value.distribution:
        return None
    return (
        value.expression if value.origin is Origin.STEP or operands_of(value.expression) else None
    )


def _conditions(sheet: Sheet, cells: Cells, key: str) -> None:
    for condition in sheet.book.case.conditions[key]:
        statement, word = condition.statement, "holds" if condition.holds else "false"
        row: tuple[Cell, ...] = (
            Link(key),
            "require",
            word,
            "",
            "condition",
            statement.comment,
            statement.text,
            word,
            "",
        )
        for column, cell in enumerate(row):
            sheet.put(column, cell, _GREY if column in (0, 7) else {})
        if not condition.fault:
            test = cells.live(key, statement.expression)
            formula = (
                f'IFERROR(IF({test},"holds","false"),"{REBUILD}")'
                if test
                else cells.watched(key, statement.expression, f'"{word}"')
            )
            sheet.formula(2, formula, word)
        sheet.next()
