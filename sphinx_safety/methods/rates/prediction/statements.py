"""The parts and assemblies that a calculation names itself, beside those of its bill."""

from collections.abc import Iterable
from dataclasses import dataclass

from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.language import syntax
from sphinx_safety.methods.framework import Input, Kind, Rule, Worksheet
from sphinx_safety.methods.rates.prediction.entries import make_entry
from sphinx_safety.methods.rates.prediction.handbook.handbooks import Catalogue
from sphinx_safety.methods.rates.prediction.handbook.parameters import read_settings
from sphinx_safety.methods.rates.prediction.result import Prediction
from sphinx_safety.methods.rates.prediction.survey import Listed
from sphinx_safety.readers.bill_of_materials import MAX_REFERENCES, BillLine

_KEYWORDS = {"part": ("model", "parameters", "rate", "quantity"), "assembly": ("quantity",)}


@dataclass(frozen=True)
class Assembly:
    """Another prediction, taken as it stands. The worksheet holds its rate and its quantity."""

    name: str
    calculation: str
    quantity: int
    rate: float
    multiplier: float
    line: int


def read_statements(
    sheet: Worksheet, catalogue: Catalogue, inputs: Iterable[str]
) -> tuple[list[Listed], list[Assembly]]:
    parts, assemblies = [], []
    for statement in sheet.model:
        try:
            if isinstance(statement, syntax.Transition):
                raise InputError("Method prediction takes no transitions. Check the :method:.")
            call = _call(statement, inputs)
            if call.function == "part":
                parts.append(_part(sheet, statement, call, catalogue))
            else:
                assemblies.append(_assembly(sheet, statement, call))
        except InputError as error:
            raise error.at(statement.line) from None
    return parts, assemblies


def _call(statement: syntax.Assignment, inputs: Iterable[str]) -> syntax.Call:
    call = statement.expression
    if not isinstance(call, syntax.Call) or call.function not in _KEYWORDS:
        raise InputError(
            f"Method prediction has no input '{statement.name}', and this is neither a part(…) "
            f"nor an assembly(…).{suggest(statement.name, inputs)}"
        )
    for keyword, _ in call.keywords:
        if keyword not in _KEYWORDS[call.function]:
            hint = suggest(keyword, _KEYWORDS[call.function])
            raise InputError(f"{call.function}(…) takes no '{keyword}'.{hint}")
    return call


def _quantity(sheet: Worksheet, statement: syntax.Assignment, call: syntax.Call) -> int:
    expression = dict(call.keywords).get("quantity")
    if expression is None:
        return 1
    declared = Input(
        f"{statement.name}.quantity", Kind.COUNT, "Quantity", positive=True, maximum=MAX_REFERENCES
    )
    return int(sheet.argument(declared, expression, statement.line))


def _part(
    sheet: Worksheet, statement: syntax.Assignment, call: syntax.Call, catalogue: Catalogue
) -> Listed:
    if call.arguments:
        raise InputError('Name what part(…) is given, as in part(model = "fuse").')
    given = dict(call.keywords)
    model, parameters = (
        syntax.as_word(given[name]).strip() if name in given else ""
        for name in ("model", "parameters")
    )
    rate = None
    if "rate" in given:
        if not statement.comment:
            raise InputError("A supplier's rate needs its source. Name it in a # comment.")
        declared = Input(f"{statement.name}.rate", Kind.FAILURE_RATE, "Supplier's rate")
        rate = sheet.argument(declared, given["rate"], statement.line)
    settings = read_settings(parameters, catalogue.parameters)
    line = BillLine((statement.name,), _quantity(sheet, statement, call), fitted=True)
    entry = make_entry(model, settings, rate, statement.comment, catalogue)
    return Listed(line, f"line {statement.line} of the document", entry)


def _assembly(sheet: Worksheet, statement: syntax.Assignment, call: syntax.Call) -> Assembly:
    if len(call.arguments) != 1:
        raise InputError("Name one prediction, as in assembly(CALC_BOARD, quantity = 2).")
    calculation = syntax.as_word(call.arguments[0])
    prediction = sheet.result_of(calculation, statement.line).model
    if not isinstance(prediction, Prediction):
        raise InputError(
            f"{calculation} is not a prediction. To use a rate that it computes, write "
            f"part(rate = {calculation}.NAME)."
        )
    if sheet.given("environment") and prediction.environment not in ("", sheet.word("environment")):
        sheet.report(
            Rule.METHOD_CAUTION,
            f"{calculation} is predicted for {prediction.environment}, and counts as it stands in "
            f"this {sheet.word('environment')} prediction. Check that it is used there.",
            statement.line,
        )
    declared = Input(f"{statement.name}.rate", Kind.FAILURE_RATE, "Rate of one such assembly")
    rate = sheet.argument(declared, syntax.Reference((calculation, "failure_rate")), statement.line)
    quantity = _quantity(sheet, statement, call)
    return Assembly(
        statement.name, calculation, quantity, rate, prediction.multiplier, statement.line
    )
