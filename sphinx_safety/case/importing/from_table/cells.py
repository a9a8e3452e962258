"""From the cells of an item's rows to the text of an option."""

import contextlib
import re

from sphinx_safety.case.importing.columns import PROSE
from sphinx_safety.case.importing.drafts import NOTHING
from sphinx_safety.case.importing.words import is_rate, offer_for
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.risk_matrix import RiskMatrix
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language import syntax
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.readers.tables import NO_COLUMN, Question, Row, key
from sphinx_safety.readers.tables.finding.candidates import number_in

#: Where a word for nothing is no text.
_MAY_BE_NOTHING = frozenset(("thr", "frequency", "sil", *LINK_TYPES))


def gathered(rows: list[Row], column: str | int, matrix: RiskMatrix) -> str:
    table = rows[0].table
    filled = [row for row in rows if not row.is_blank(column)]
    if column in _MAY_BE_NOTHING and not table.layout.exact:
        filled = [row for row in filled if key(row.lines(column)) not in NOTHING]
    if isinstance(column, str) and column in table.numbers:
        texts = dict.fromkeys(_rate(row, column, matrix) for row in filled)
    else:
        texts = dict.fromkeys(row.lines(column) for row in filled)
    if len(texts) > 1 and isinstance(column, str) and column not in (*PROSE, *LINK_TYPES):
        raise filled[-1].error(
            column, "differs from the row that it continues. Give this row an ID, or one value."
        )
    return ("\n" if column == "description" else "; ").join(texts)


def _rate(row: Row, column: str, matrix: RiskMatrix) -> str:
    """A number goes through the table's own rules. A class or an expression stays as it is."""
    text, expression = row.text(column), None
    if column == "frequency" and matrix.frequency(text):
        return text
    if not re.match(r"[-+−<≤.,\d]", text):
        if column != "frequency" and not is_rate(text):
            problem = f'is "{text[:60]}", which is no rate. Enter one, or a dash for none.'
            row.table.inquiry.advice.append(Question(row.error(column, problem)))
        return text
    with contextlib.suppress(InputError):
        expression = parse_expression(text)
    try:
        value = row.number(column)
    except InputError:
        worked_out = isinstance(expression, syntax.Product | syntax.Sum)
        if (
            worked_out
            and re.search("[A-Za-z]{3}", text)
            and (column != "frequency" or is_rate(text))
        ):
            return text
        if column == "frequency" and _is_rank(row):
            raise _rank_question(row, matrix) from None
        raise
    same = isinstance(expression, syntax.Number) and expression.quantity == Quantity(value, RATE)
    return text if same else f"{value:.15g} /h"


def _is_rank(row: Row) -> bool:
    """As 4 is without a unit, or "4 - Remote" anywhere."""
    number = number_in(row.text("frequency"))
    if number is None:
        return False
    value, rest = number
    return value.is_integer() if rest else value >= 1 and not row.table.numbers["frequency"].unit


def _rank_question(row: Row, matrix: RiskMatrix) -> InputError:
    text, classes = row.text("frequency"), [each.name for each in matrix.frequencies]
    problem = (
        f'is "{text[:60]}", which looks like a rank and no rate. Say which class each rank '
        f"means: {', '.join(classes)}. To read no frequency, map it to {NO_COLUMN} in columns. "
        "If it is a rate, put its unit in the header."
    )
    return row.unknown_word("frequency", problem, classes[0], offer_for(text, classes))
