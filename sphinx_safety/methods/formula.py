"""Method ``formula``: the author's own expressions."""

from sphinx_safety.language.quantities import RATE
from sphinx_safety.language.syntax import Number, Transition
from sphinx_safety.methods.framework import Input, InputError, Kind, Method, Worksheet


def _compute(sheet: Worksheet) -> None:
    for statement in sheet.model:
        if isinstance(statement, Transition):
            raise InputError(
                "Method formula takes no transitions. For a Markov model, add :method: markov.",
                line=statement.line,
            )
        sheet.publish(statement.name)
        quantity = sheet.quantity(statement.name)
        if quantity.dimension != RATE:
            continue
        # A typed λ is a component's failure rate; other rates, such as of repair, may be high.
        is_failure_rate = statement.name.startswith(("lambda", "λ", "pfh", "thr"))
        typed = isinstance(statement.expression, Number) or sheet.is_uncertain(statement.name)
        kind = Kind.FAILURE_RATE if is_failure_rate and typed else Kind.RATE
        try:
            Input(statement.name, kind, "").check(quantity)
        except InputError as error:
            raise error.at(statement.line) from None


METHOD = Method(
    "formula",
    "Your own expressions, in any order. Every name that is assigned is an output.",
    _compute,
    model=True,
)
