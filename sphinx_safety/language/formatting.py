"""Numbers as an engineer writes them: 6.64 × 10⁻⁸ /h."""

import re
from decimal import Decimal

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.quantities import PLAIN, RATE, TEMPERATURE, TIME, Dimension, Quantity

DIGITS = 3
#: Enough to print an input as it was typed.
INPUT_DIGITS = 7
_SUPERSCRIPT = str.maketrans("0123456789-.", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻˙")
_UNITS = {PLAIN: "", RATE: "/h", TIME: "h", TEMPERATURE: "°C"}


def split_number(value: float, digits: int = DIGITS, trim: bool = False) -> tuple[str, int | None]:
    """The digits of a number, and its power of ten where it is too far from 1 to go without.

    Trailing zeros stay only where the value was rounded, and go altogether with ``trim``.
    """
    if value == 0:
        return "0", None
    rounded = Decimal(f"{value:.{digits - 1}e}")
    exponent = rounded.adjusted()
    if 0 <= exponent < 7 and exponent >= digits:
        return f"{value:.0f}", None
    if trim or abs(float(rounded) - value) <= 1e-15 * abs(value):
        rounded = rounded.normalize()
    if -3 <= exponent < 7:
        return f"{rounded:f}", None
    return f"{rounded.scaleb(-exponent):f}", exponent


def format_number(value: float, digits: int = DIGITS, trim: bool = False) -> str:
    if value != value or value in (float("inf"), float("-inf")):
        return {"inf": "∞", "-inf": "−∞"}.get(str(value), "undefined")
    mantissa, exponent = split_number(value, digits, trim)
    mantissa = mantissa.replace("-", "−")
    if exponent is None:
        return mantissa
    return f"{mantissa} × 10{str(exponent).translate(_SUPERSCRIPT)}"


def unit_of(dimension: Dimension) -> str:
    if dimension in _UNITS:
        return _UNITS[dimension]
    powers = (("h", dimension.time), ("°C", dimension.celsius))
    return " ".join(unit + f"{power:g}".translate(_SUPERSCRIPT) for unit, power in powers if power)


def dimension_of(unit: str) -> Dimension:
    """The inverse of ``unit_of``."""
    for dimension, known in _UNITS.items():
        if unit == known:
            return dimension
    plain = unit.translate({code: chr(key) for key, code in _SUPERSCRIPT.items()})
    if not (match := re.fullmatch(r"(?:h(-?\d+\.?\d*))? ?(?:°C(-?\d+\.?\d*))?", plain)):
        raise InputError(f"The unit '{unit}' is not known. Build that case again.")
    return Dimension(*(float(power or 0) for power in match.groups()))


def format_quantity(quantity: Quantity, digits: int = DIGITS, trim: bool = False) -> str:
    number = format_number(quantity.value, digits, trim)
    return f"{number} {unit_of(quantity.dimension)}".rstrip()


def format_rate(value: float, digits: int = DIGITS) -> str:
    return format_quantity(Quantity(value, RATE), digits)


def format_percent(fraction: float, digits: int = DIGITS, trim: bool = False) -> str:
    """A fraction in per cent. One just short of 100 % is never rounded up to it."""
    digits = digits_to_tell_apart(fraction, 1.0, digits)
    return f"{format_number(fraction * 100, digits, trim)} %"


def digits_to_tell_apart(first: float, second: float, digits: int = DIGITS) -> int:
    """The fewest digits, from ``digits`` up, at which two unequal values print differently."""
    if abs(first - second) <= 1e-14 * abs(second):
        return digits
    while digits < 17 and f"{first:.{digits - 1}e}" == f"{second:.{digits - 1}e}":
        digits += 1
    return digits
