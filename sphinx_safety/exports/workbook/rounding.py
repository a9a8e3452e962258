"""Where the arithmetic of a spreadsheet would give another number than the build's."""

from __future__ import annotations

import math

from sphinx_safety.diagnostics import InputError
from sphinx_safety.exports.workbook.limits import LARGEST, SMALLEST
from sphinx_safety.language import syntax
from sphinx_safety.language.evaluation import Lookup, evaluate

#: A sum that is this much smaller than its terms keeps only six digits.
_CANCELLATION = 1e-10
#: So two values from such sums can differ by this much.
NOISE = 1e-5


def computes_alike(expression: syntax.Expression, lookup: Lookup) -> bool:
    try:
        return all(_alike(node, lookup) for node in syntax.walk(expression))
    except InputError:
        return False


def _alike(node: syntax.Expression, lookup: Lookup) -> bool:
    def value(part: syntax.Expression) -> float:
        return evaluate(part, lookup).value

    match node:
        case syntax.Sum(signed):
            # A spreadsheet adds from the left, and takes a difference near zero for zero.
            terms = [-value(term) if sign == "-" else value(term) for sign, term in signed]
            exact, running = math.fsum(terms), 0.0
            for term in terms:
                running += term
            return exact == running == 0 or abs(exact) > _CANCELLATION * max(map(abs, terms))
        case syntax.Call("floor" | "ceil", [argument]):
            # It rounds to 15 digits first, so that 0.3/0.1 is 3 and not just below.
            number = value(argument)
            return not 0 < abs(number - round(number)) <= 1e-13 * abs(number)
        case syntax.Call("chi2_quantile"):
            return value(node) > 1e-30  # It is found by a search, which stops short of zero.
        case syntax.Power(base, exponent):
            return value(base) != 0 or value(exponent) != 0  # Excel has no 0⁰.
        case (
            syntax.Number() | syntax.Name() | syntax.Reference() | syntax.Call("exp" | "normal_cdf")
        ):
            return (size := abs(value(node))) == 0 or SMALLEST <= size <= LARGEST
    return True
