"""A formula over plain floats, for the thousands of parts of a bill.

A handbook's formulas have no dimensions to check, which is most of what the calculation language
spends its time on. Whatever goes wrong here is evaluated again by the language, for its message.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from operator import itemgetter

from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.language import syntax
from sphinx_safety.language.functions import FUNCTIONS
from sphinx_safety.language.quantities import PLAIN

Arithmetic = Callable[[Sequence[float]], float]


def prepare(expression: syntax.Expression, names: Sequence[str]) -> Arithmetic:
    """The expression as a function of the values of ``names``."""
    parts = [prepare(child, names) for child in syntax.children(expression)]
    match expression:
        case syntax.Number(quantity):
            if quantity.dimension != PLAIN:
                raise InputError("Numbers in a handbook's formula carry no unit. Remove it.")
            return lambda _: quantity.value
        case syntax.Name(name):
            return itemgetter(names.index(name))
        case syntax.Sum(terms):
            signed = [(-1 if sign == "-" else 1, parts[n]) for n, (sign, _) in enumerate(terms)]
            return lambda x: math.fsum([sign * term(x) for sign, term in signed])
        case syntax.Product(factors):
            return _product([(sign == "/", parts[n]) for n, (sign, _) in enumerate(factors)])
        case syntax.Power():
            base, exponent = parts
            return lambda x: math.pow(base(x), exponent(x))
        case syntax.Call(name, _, keywords) if not keywords:
            if name not in FUNCTIONS:
                raise InputError(f"There is no function '{name}'.{suggest(name, FUNCTIONS)}")
            compute = FUNCTIONS[name].compute
            return lambda x: float(compute(*[argument(x) for argument in parts]))
    raise InputError("A formula holds numbers, plain names, + - * / ^ and functions, and no more.")


def _product(factors: list[tuple[bool, Arithmetic]]) -> Arithmetic:
    def product(x: Sequence[float]) -> float:
        value = 1.0
        for divides, factor in factors:
            value = value / factor(x) if divides else value * factor(x)
        if not math.isfinite(value):
            raise OverflowError
        return value

    return product
