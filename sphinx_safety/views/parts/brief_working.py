"""A calculation on paper: its result, what the team wrote with its sources, and a picture."""

import math
import re
from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.language import syntax
from sphinx_safety.language.formatting import DIGITS
from sphinx_safety.language.typesetting import typeset, upright
from sphinx_safety.methods.framework import DataTable, Origin, Plot, Result, Value
from sphinx_safety.relations import grouped
from sphinx_safety.views.model import (
    Block,
    Cell,
    Figure,
    Link,
    Listing,
    Math,
    Paragraph,
    Span,
    Strong,
    Table,
    Text,
    joined,
    links,
    plain,
    without_empty_columns,
)
from sphinx_safety.views.parts.details import detail_blocks
from sphinx_safety.views.parts.working import (
    CARRIED_DIGITS,
    Sheet,
    meaning_of,
    number_of,
    objection,
    remarks_in,
)

_QUOTED_OR_NAME = re.compile(r"""("[^"]*"|[\w-]+(?:\.\w+)+| *= *)""")


def results_of(case: Assessment, item: Item, digits: int) -> Text:
    """A calculation that gives a PFH is there for that, and for what others take from it."""
    result = case.evaluated[item.id].result
    if result is None:
        return ()
    sheet = Sheet(case, item, result)
    quoted = {quote.reference for quote in case.project.quotes}
    outputs = [value for value in result.values if value.output and value.quantity is not None]
    if result.method == "formula":
        outputs = [value for value in outputs if value.name == "pfh" or sheet.is_formula(value)]
    used = [
        value
        for value in outputs
        if value.name in ("pfh", *sheet.users) or f"{item.id}.{value.name}" in quoted
    ]
    if result.method == "formula":
        outputs = used or outputs[-1:]
    elif result.has_rate("pfh"):
        outputs = used
    said = (
        joined([_name(v), number_of(v, digits if v.name == "pfh" else DIGITS)], " = ")
        for v in outputs
    )
    return joined(said, "; ")


def brief_working(case: Assessment, item: Item) -> Iterator[Block]:
    result = case.evaluated[item.id].result
    if result is None:
        yield Listing(item.content)
        return
    sheet, remarks = Sheet(case, item, result), remarks_in(item)
    rows = dict(_rows(sheet))
    first = min((line for line, _ in rows), default=math.inf)
    yield from (Paragraph(text) for line, text in remarks.items() if line < first)
    rows |= {
        (line, 0): [Strong(text), None, None] for line, text in remarks.items() if line > first
    }
    if rows:
        ordered = [rows[place] for place in sorted(rows)]
        yield without_empty_columns(Table(("Input", "Value", "Source"), ordered, style="inputs"))
    yield from _details(result)
    if (checks := sheet.checks()).rows:
        yield checks
    if notes := [note for note in result.notes if note not in result.assumptions]:
        yield Paragraph(" ".join(notes), small=True)
    yield from objection(result)


def _details(result: Result) -> Iterator[Block]:
    """A plot is printed only for want of another picture."""
    is_drawn = False
    for detail in sorted(result.details, key=lambda detail: isinstance(detail, Plot)):
        if isinstance(detail, DataTable) and detail.derived:
            continue
        if not (is_drawn and isinstance(detail, Plot)):
            blocks = detail_blocks(detail, brief=True)
            is_drawn = is_drawn or any(isinstance(block, Figure) for block in blocks)
            yield from blocks


def _has_symbol(value: Value) -> bool:
    """Not just its name, set upright in whole or in part."""
    return not re.search(r"\\text\{[^}]{4}", value.symbol) and value.symbol != upright(value.name)


def _name(value: Value) -> Span:
    if _has_symbol(value):
        return Math(value.symbol, value.name)
    return (value.meaning if value.origin is not Origin.INPUT else "") or value.name


def _rows(sheet: Sheet) -> Iterator[tuple[tuple[float, int], list[Cell]]]:
    """One for each statement and each default, by its line."""
    values, shown = sheet.result.values, set()
    for index, value in enumerate(values):
        if value.origin is Origin.INPUT or (value.origin is Origin.DEFAULT and value.used):
            shown.add(value.line)
            yield (value.line or math.inf, index + 1), _input(sheet, value)
    arguments = grouped((value.line, value) for value in values if value.origin is Origin.ARGUMENT)
    for statement in sheet.case.evaluated[sheet.item.id].statements:
        if statement.line not in shown and not isinstance(statement, syntax.Requirement):
            yield (statement.line, 1), _model(sheet, statement, arguments.get(statement.line, []))


def _input(sheet: Sheet, value: Value) -> list[Cell]:
    has_symbol = value.quantity is not None and _has_symbol(value)
    symbol = Math(value.symbol, value.name) if has_symbol else None
    name = joined([meaning_of(value), symbol], ", ") or value.name
    unused = None if value.used else "not used by this method or architecture"
    if value.expression is not None and sheet.is_formula(value):
        formula = Math(f"= {typeset(value.expression, sheet.symbol_of)}", value.text)
        others = joined(["from", links(sheet.others_in(value))], " ")
        source = [formula, others if others[1:] else None, value.comment or None, unused]
        return [name, number_of(value, CARRIED_DIGITS), joined(source, "\n")]
    return [name, sheet.input_value(value), joined([sheet.source(value, "; "), unused], "; ")]


def _model(
    sheet: Sheet, statement: syntax.Assignment | syntax.Transition, arguments: list[Value]
) -> list[Cell]:
    """A gate, an event or a transition as written, with the values that its names stand for."""
    text = statement.text
    if isinstance(statement, syntax.Transition):
        name = f"{statement.source} → {statement.target}"
        text = f"every {text}" if statement.periodic else text
    else:
        name = statement.name
    if isinstance(statement.expression, syntax.Call) and statement.expression.keywords:
        head, _, rest = text.partition("(")
        text = f"{head.strip().replace('_', ' ')}: {rest.removesuffix(')').strip()}"
    written = tuple(_word(sheet.case, part) for part in _QUOTED_OR_NAME.split(text) if part)
    named = (v for v in arguments if not isinstance(v.expression, syntax.Number))
    numbers = ", ".join(plain(number_of(value, CARRIED_DIGITS)) for value in named)
    label = joined([name, statement.comment or None], ": ")
    return [label, (*written, f" ({numbers})") if numbers else written, None]


def _word(case: Assessment, part: str) -> Span:
    if (head := part.partition(".")[0]) in case.items:
        return Link(head, part)
    return " " if part.strip() == "=" else part
