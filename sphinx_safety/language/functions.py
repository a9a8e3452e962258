"""The functions that an expression may call."""

import math
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Function:
    """``arity`` is None for two or more arguments.

    ``power`` is what the function does to its arguments' common dimension, or None where the
    arguments must be plain numbers.
    """

    compute: Callable[..., float]
    meaning: str
    arity: int | None = 1
    power: float | None = None


def _normal_cdf(x: float) -> float:
    return math.erfc(-x / math.sqrt(2)) / 2


def _chi2_quantile(probability: float, degrees_of_freedom: float) -> float:
    from scipy.special import gammaincinv

    return 2 * float(gammaincinv(degrees_of_freedom / 2, probability))


FUNCTIONS = {
    "exp": Function(math.exp, "e to the power x"),
    "expm1": Function(math.expm1, "exp(x) − 1, accurate for tiny x"),
    "ln": Function(math.log, "natural logarithm"),
    "log10": Function(math.log10, "logarithm to base 10"),
    "log2": Function(math.log2, "logarithm to base 2"),
    "sqrt": Function(math.sqrt, "square root", power=0.5),
    "abs": Function(abs, "absolute value", power=1),
    "min": Function(min, "the smallest argument", arity=None, power=1),
    "max": Function(max, "the largest argument", arity=None, power=1),
    "ceil": Function(math.ceil, "x rounded up"),
    "floor": Function(math.floor, "x rounded down"),
    "like": Function(
        float, "x as the value of another unit, built alike, which shares no event with it", power=1
    ),
    "normal_cdf": Function(_normal_cdf, "the standard normal distribution function Φ"),
    "chi2_quantile": Function(
        _chi2_quantile, "the χ² quantile of a probability and the degrees of freedom", arity=2
    ),
}
