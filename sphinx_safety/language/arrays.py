"""An expression over many values at once. Its dimensions have been checked already."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from sphinx_safety.language import syntax
from sphinx_safety.language.functions import FUNCTIONS

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{
        name: getattr(np, name)
        for name in ("exp", "expm1", "log10", "log2", "sqrt", "abs", "ceil", "floor")
    },
    "ln": np.log,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}


def evaluate_arrays(
    expression: syntax.Expression, lookup: Callable[[syntax.Name | syntax.Reference], Any]
) -> Any:
    """A number or an array. What has no value comes out as NaN or infinite."""
    if isinstance(expression, syntax.Number):
        return np.float64(expression.quantity.value)
    if isinstance(expression, syntax.Name | syntax.Reference):
        return lookup(expression)
    parts = [evaluate_arrays(child, lookup) for child in syntax.children(expression)]
    match expression:
        case syntax.Sum(terms):
            return sum(
                -part if sign == "-" else part for (sign, _), part in zip(terms, parts, strict=True)
            )
        case syntax.Product(factors):
            total = np.float64(1)
            for (operator, _), part in zip(factors, parts, strict=True):
                total = total / part if operator == "/" else total * part
            return total
        case syntax.Power():
            return np.power(*parts)
        case syntax.Call(name):
            return (_FUNCTIONS.get(name) or np.vectorize(FUNCTIONS[name].compute))(*parts)
    raise TypeError(f"{expression} is no number")
