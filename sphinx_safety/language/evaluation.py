"""The value of an expression, with its dimension checked."""

import math
import sys
from collections.abc import Callable

from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.language import syntax
from sphinx_safety.language.distributions import DISTRIBUTIONS
from sphinx_safety.language.functions import FUNCTIONS
from sphinx_safety.language.quantities import PLAIN, UNIT_WORDS, Quantity, at_most
from sphinx_safety.language.syntax import Expression

Lookup = Callable[[syntax.Name | syntax.Reference], Quantity]

MAX_EXPONENT = 10_000


def evaluate(expression: Expression, lookup: Lookup) -> Quantity:
    """A finite quantity, or an ``InputError``. ``lookup`` gives the value of each name."""
    match expression:
        case syntax.Number(quantity):
            return quantity
        case syntax.Name(name) if name in UNIT_WORDS:
            raise InputError(f"The unit '{name}' must follow a number, as in 1 {name}.")
        case syntax.Name() | syntax.Reference():
            return lookup(expression)
        case syntax.Sum():
            return _finite(_sum(expression, lookup))
        case syntax.Product():
            return _product(expression, lookup)
        case syntax.Power(base, exponent):
            return _finite(_power(evaluate(base, lookup), evaluate(exponent, lookup)))
        case syntax.Call():
            return _finite(_call(expression, lookup))
        case syntax.Text(text):
            raise InputError(f'A number belongs here, not the text "{text}". Remove the quotes.')
        case syntax.Items():
            raise InputError("A single number belongs here, not a list.")
    raise InputError("A number belongs here, not a condition. Conditions go after 'require'.")


def holds(condition: Expression, lookup: Lookup) -> bool:
    """Whether a condition is true. Every part is evaluated, so no error hides behind an ``or``."""
    if isinstance(condition, syntax.Logic):
        truths = [holds(operand, lookup) for operand in condition.operands]
        outcomes = {"and": all(truths), "or": any(truths), "xor": sum(truths) % 2 == 1}
        return outcomes.get(condition.operator, not truths[0])
    if not isinstance(condition, syntax.Comparison):
        raise InputError("'require' needs a comparison, such as pfh <= 1e-7 /h.")
    left, right = evaluate(condition.left, lookup), evaluate(condition.right, lookup)
    _same_dimension([left, right], "compare")
    below, above = at_most(left.value, right.value), at_most(right.value, left.value)
    return {
        "<=": below,
        ">=": above,
        "<": not above,
        ">": not below,
        "==": below and above,
        "!=": not (below and above),
    }[condition.operator]


def _finite(quantity: Quantity) -> Quantity:
    if not math.isfinite(quantity.value):
        raise InputError("The result is not a finite number. Check the inputs and exponents.")
    return quantity


def _not_underflowed(value: float) -> float:
    if abs(value) < sys.float_info.min:
        raise InputError("The result is too small to compute with. Check the exponents.")
    return value


def _same_dimension(quantities: list[Quantity], verb: str) -> None:
    first = quantities[0].dimension
    for other in quantities:
        if other.dimension != first:
            raise InputError(
                f"Cannot {verb} {first.describe()} and {other.dimension.describe()}. "
                "Check that every number has its unit."
            )


def _sum(expression: syntax.Sum, lookup: Lookup) -> Quantity:
    terms = [evaluate(term, lookup) for _, term in expression.terms]
    _same_dimension(terms, "add or subtract")
    signed = zip(expression.terms, terms, strict=True)
    try:
        total = math.fsum(-term.value if sign == "-" else term.value for (sign, _), term in signed)
    except OverflowError:
        total = math.inf
    return Quantity(total, terms[0].dimension)


def _product(expression: syntax.Product, lookup: Lookup) -> Quantity:
    value, dimension = 1.0, PLAIN
    for operator, operand in expression.factors:
        factor = evaluate(operand, lookup)
        if operator == "/" and factor.value == 0:
            raise InputError("Division by zero. Check the divisor.")
        nonzero = value != 0 and factor.value != 0
        value = value / factor.value if operator == "/" else value * factor.value
        if nonzero:
            _not_underflowed(value)
        dimension = dimension.times(factor.dimension, -1 if operator == "/" else 1)
    return _finite(Quantity(value, dimension))


def _power(base: Quantity, exponent: Quantity) -> Quantity:
    if exponent.dimension != PLAIN:
        raise InputError(
            f"An exponent must be a plain number, not {exponent.dimension.describe()}. "
            "To give a power a unit, write (x^2) * 1 /h."
        )
    if abs(exponent.value) > MAX_EXPONENT:
        raise InputError(f"An exponent beyond ±{MAX_EXPONENT:,} is refused. Check it.")
    try:
        value = math.pow(base.value, exponent.value)
    except (ValueError, OverflowError):
        raise InputError(
            f"{base.value:g} to the power {exponent.value:g} has no finite value. Check both."
        ) from None
    if base.value != 0:
        _not_underflowed(value)
    return Quantity(value, PLAIN.times(base.dimension, exponent.value))


def _call(call: syntax.Call, lookup: Lookup) -> Quantity:
    name = call.function
    function = FUNCTIONS.get(name)
    if name in DISTRIBUTIONS:
        raise InputError(
            f"{name}(…) must be the whole value of an input. Give it a name of its own."
        )
    if function is None:
        hint = " Write ln or log10." if name == "log" else suggest(name, FUNCTIONS)
        raise InputError(f"There is no function '{name}'.{hint}")
    count = len(call.arguments)
    if call.keywords or (count < 2 if function.arity is None else count != function.arity):
        raise InputError(f"{name}(…) takes {function.arity or 'two or more'} unnamed argument(s).")
    arguments = [evaluate(argument, lookup) for argument in call.arguments]
    _same_dimension(arguments, f"take {name} of")
    dimension = arguments[0].dimension
    if function.power is None and dimension != PLAIN:
        raise InputError(
            f"{name}(…) needs a plain number, not {dimension.describe()}. Check the units."
        )
    try:
        value = float(function.compute(*(argument.value for argument in arguments)))
    except (ValueError, OverflowError):
        shown = ", ".join(f"{argument.value:g}" for argument in arguments)
        raise InputError(f"{name}({shown}) has no finite value. Check its argument.") from None
    return Quantity(value, PLAIN.times(dimension, function.power or 0))
