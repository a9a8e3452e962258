"""An expression as a spreadsheet formula, from the same tree that the build evaluates."""

from collections.abc import Callable

from sphinx_safety.exports.workbook.limits import LARGEST, MAX_LENGTH, SMALLEST, fits
from sphinx_safety.language import syntax
from sphinx_safety.language.quantities import TOLERANCE

REBUILD = "rebuild"

_FUNCTIONS = {
    **{
        name: name.upper() + "({all})"
        for name in ("exp", "ln", "log10", "sqrt", "abs", "min", "max")
    },
    # EXP(x)-1 would lose the digits of a tiny x.
    "expm1": "IF(ABS({0})<1,2*SINH({0}/2)*EXP({0}/2),EXP({0})-1)",
    "log2": "LOG({0},2)",
    "ceil": "(-INT(-{0}))",
    "like": "({0})",
    "floor": "INT({0})",
    "normal_cdf": "NORMSDIST({0})",
    # CHIINV would cut the degrees of freedom down to a whole number.
    "chi2_quantile": "GAMMAINV({0},{1}/2,2)",
}

Lookup = Callable[[syntax.Name | syntax.Reference], str]


def literal(value: float) -> str:
    if abs(value) > LARGEST:
        return f"({literal(value / 2)}*2)"
    value = value if abs(value) >= SMALLEST else 0
    text = repr(float(value)).upper().removesuffix(".0")
    return f"({text})" if value < 0 else text


def at_most(value: str, limit: str) -> str:
    return f"({value}<={limit}+{literal(TOLERANCE)}*ABS({limit}))"


def differs(now: str, built: str) -> str:
    return f"IFERROR(IF(ABS({now}-{built})>1E-9*ABS({built}),1,0),1)"


class _TooLongError(Exception):
    """Some functions repeat their argument, so a formula can grow fourfold with each level."""


def formula_of(expression: syntax.Expression, lookup: Lookup) -> str | None:
    """None where it would break a limit of Excel."""
    try:
        formula = _formula(expression, lookup)
    except _TooLongError:
        return None
    return formula if fits(formula) else None


def _formula(expression: syntax.Expression, lookup: Lookup) -> str:
    """In brackets wherever it is compound, since Excel's precedence is not ours."""
    if isinstance(expression, syntax.Number):
        return literal(expression.quantity.value)
    if isinstance(expression, syntax.Name | syntax.Reference):
        return lookup(expression)
    parts = [_formula(child, lookup) for child in syntax.children(expression)]
    if sum(map(len, parts)) > MAX_LENGTH:
        raise _TooLongError
    match expression:
        case syntax.Sum(signed) | syntax.Product(signed):
            text = "".join(sign + part for (sign, _), part in zip(signed, parts, strict=True))
            return f"({text.lstrip('+*')})"
        case syntax.Power():
            return f"POWER({parts[0]},{parts[1]})"
        case syntax.Call(name):
            # MIN and MAX would pass over a cell that holds text.
            return _FUNCTIONS[name].format(*parts, all=",".join(f"{part}+0" for part in parts))
        case syntax.Logic("xor"):
            return f"(MOD({'+'.join(parts)},2)=1)"
        case syntax.Logic(operator):
            return f"{operator.upper()}({','.join(parts)})"
        case syntax.Comparison(operator):
            left, right = (f"({part}+0)" for part in parts)
            below, above = at_most(left, right), at_most(right, left)
            same = f"AND({below},{above})"
            return {
                "<=": below,
                ">=": above,
                "<": f"NOT({above})",
                ">": f"NOT({below})",
                "==": same,
                "!=": f"NOT({same})",
            }[operator]
    raise TypeError(f"{expression} has no formula")


def guarded(formula: str) -> str:
    """What rests on a value that is out of date says so, and shows no error code."""
    return f'IFERROR({formula}+0,"{REBUILD}")'
