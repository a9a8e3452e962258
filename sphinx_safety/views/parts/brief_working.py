"""A calculation on paper: its result, what the team wrote with its sources, and a picture."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.language import syntax
from sphinx_safety.language.formatting import DIGITS, INPUT_DIGITS
from sphinx_safety.language.typesetting import typeset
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
    plain,
)
from sphinx_safety.views.parts.details import detail_blocks
from sphinx_safety.views.parts.methods import explains_symbols
from sphinx_safety.views.parts.working import (
    CARRIED_DIGITS,
    Sheet,
    has_symbol,
    number_of,
    objection,
    remarks_in,
    with_times_signs,
)

_INPUTS, _MODEL = ("Input", "Value", "Source"), ("Element", "Meaning or source", "Definition")
#: The SIL of a function rests on these too.
_ROUTE_1H = ("sff", "hft", "sil_by_architecture")
_MINOR = re.compile(r"\.(?!pfh$|frequency$)\w+$")
_QUOTED_OR_DOTTED = re.compile(r"""("[^"]*"|(?<![\w-])[\w-]+(?:\.\w+)+)""")


def results_of(case: Assessment, item: Item, digits: int) -> Text:
    """A calculation that gives a PFH is there for that, and for what others take from it."""
    result = case.evaluated[item.id].result
    if result is None:
        return ()
    sheet = Sheet(case, item, result)
    outputs = [value for value in result.values if value.output and value.quantity is not None]
    if result.method == "formula":
        outputs = [value for value in outputs if value.name == "pfh" or sheet.is_formula(value)]
    used = [
        value
        for value in outputs
        if value.name == "pfh"
        or value.name in sheet.users
        or f"{item.id}.{value.name}" in _quoted(case)
    ]
    # Of each hazard or sequence of a model, the rate is enough.
    outputs = [v for v in outputs if v in used or not _MINOR.search(v.name)] or outputs
    if result.method == "formula":
        outputs = used or outputs[-1:]
    elif result.has_rate("pfh") and ("pfh" in sheet.users or _is_judged(case, item)):
        shown = _ROUTE_1H if "sil_by_architecture" in result.outputs else ()
        outputs = [*used, *(v for v in outputs if v.name in shown and v not in used)]
    elif used and not result.has_rate("pfh"):
        last = (v for v in outputs if v.origin is Origin.STEP and v.name not in sheet.readers)
        outputs = [*used, *(value for value in last if value not in used)]

    def number(value: Value) -> Cell:
        """With the digits that it has where it is used."""
        carried = CARRIED_DIGITS if value.name in sheet.users else DIGITS
        return number_of(value, digits if value.name == "pfh" else carried)

    return joined((joined([_name(v), number(v)], "\u00a0=\u00a0") for v in outputs), "; ")


@lru_cache(maxsize=1)
def _quoted(case: Assessment) -> frozenset[str]:
    return frozenset(quote.reference for quote in case.project.quotes)


def _is_judged(case: Assessment, item: Item) -> bool:
    return any(case.graph.targets(item.id, link) for link in ("demonstrates", "compares_with"))


def brief_working(case: Assessment, item: Item) -> Iterator[Block]:
    result = case.evaluated[item.id].result
    if result is None:
        yield Listing(item.content)
        return
    sheet, remarks = Sheet(case, item, result), remarks_in(item)
    first = min((s.line for s in case.evaluated[item.id].statements), default=math.inf)
    yield from (Paragraph(text) for line, text in remarks.items() if line < first)
    yield from _tables(sheet, {line: text for line, text in remarks.items() if line > first})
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


def _name(value: Value) -> Span:
    if has_symbol(value):
        return Math(value.symbol, value.name)
    part, _, measure = value.name.rpartition(".")
    if part:
        return f"{'PFH' if measure == 'pfh' else measure.replace('_', ' ')} of {part}"
    return (value.meaning if value.origin is not Origin.INPUT else "") or value.name


def _tables(sheet: Sheet, remarks: dict[int, str]) -> Iterator[Block]:
    """A row for each statement and each default, as written. A remark heads the row after it."""
    values = sheet.result.values
    given = [
        v for v in values if v.origin is Origin.INPUT or (v.origin is Origin.DEFAULT and v.used)
    ]
    rows = [(value.line or math.inf, _INPUTS, _input(sheet, value)) for value in given]
    shown = {value.line for value in given}
    arguments = grouped((value.line, value) for value in values if value.origin is Origin.ARGUMENT)
    for each in sheet.case.evaluated[sheet.item.id].statements:
        if each.line not in shown and not isinstance(each, syntax.Requirement):
            rows.append((each.line, _MODEL, _model(sheet, each, arguments.get(each.line, []))))
    tables: dict[tuple[str, str, str], list[list[Cell]]] = {_INPUTS: [], _MODEL: []}
    for line, columns, cells in sorted(rows, key=lambda row: row[0]):
        above = [remarks.pop(start) for start in list(remarks) if start < line < math.inf]
        tables[columns] += [[joined([*map(Strong, above), cells[0]], "\n"), *cells[1:]]]
    for columns, found in tables.items():
        if found:
            yield Table(columns, found, style="inputs")
    yield from map(Paragraph, remarks.values())


def _input(sheet: Sheet, value: Value) -> list[Cell]:
    name: Cell = value.name
    meaning = value.meaning.partition(";")[0].rstrip(".")
    if value.quantity is not None and has_symbol(value):
        is_explained = explains_symbols(sheet.case, sheet.result)
        name = joined(
            [Math(value.symbol, value.name), None if is_explained else meaning or None], ": "
        )
    elif meaning:
        is_word = value.kind.dimension is None and value.quantity is None
        name = value.name.replace("_", " ").capitalize() if is_word else meaning
    unused = None if value.used else "not used"
    if value.expression is None or not sheet.is_formula(value):
        is_said = value.origin is Origin.INPUT and is_as_printed(value.text, INPUT_DIGITS)
        origin = value.comment or None if is_said else sheet.source(value, "; ")
        return [name, sheet.input_value(value), joined([origin, unused], "; ")]
    formula: Text = Math(f"= {typeset(value.expression, sheet.symbol_of)}", value.text)
    if sheet.others_in(value):
        formula = ("= ", *as_written(sheet.case, value.text))
    source = joined([formula, value.comment or None, unused], "; ")
    return [name, number_of(value, CARRIED_DIGITS), source]


def _model(
    sheet: Sheet, statement: syntax.Assignment | syntax.Transition, arguments: list[Value]
) -> list[Cell]:
    """A gate, an event or a transition as written, with the values that its names stand for."""
    is_periodic = isinstance(statement, syntax.Transition) and statement.periodic
    text = f"every {statement.text}" if is_periodic else statement.text
    if isinstance(statement.expression, syntax.Call) and statement.expression.keywords:
        head, _, rest = text.partition("(")
        text = f"{head.strip().replace('_', ' ')}: {rest.removesuffix(')').strip()}"
    named = (v for v in arguments if not isinstance(v.expression, syntax.Number))
    numbers = ", ".join(plain(number_of(value, CARRIED_DIGITS)) for value in named)
    written = (*as_written(sheet.case, text), f" ({numbers})" if numbers else "")
    return [syntax.subject_of(statement, " → "), statement.comment or None, written]


def is_as_printed(text: str, digits: int) -> bool:
    """Whether it is a number that we print as it was written, but for its notation."""
    number = re.fullmatch(r"([\d.]+)(?:[eE][-+]?\d+)? *(?:%|/? *h)?", text)
    return number is not None and len(number[1].replace(".", "").strip("0")) <= digits


def as_written(case: Assessment, text: str) -> Iterator[Span]:
    """An expression, with a link for each value of another item."""
    for index, part in enumerate(_QUOTED_OR_DOTTED.split(text)):
        head = part.partition(".")[0]
        if index % 2:
            yield Link(head, part) if head in case.items else part
        else:
            yield with_times_signs(part)
