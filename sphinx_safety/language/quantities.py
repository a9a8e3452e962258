"""Numbers with units. Values are held in hours, per hour, °C and plain fractions.

Time is the only dimension that converts, so a table of factors does the job of a units library,
whose import alone would take longer than checking a small case.
"""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.separators import GROUPED, Point, either_reading, point_in


class Dimension(NamedTuple):
    """Exponents of time and of temperature."""

    time: float = 0
    celsius: float = 0

    def times(self, other: Dimension, power: float = 1) -> Dimension:
        return Dimension(self.time + power * other.time, self.celsius + power * other.celsius)

    def describe(self) -> str:
        return _DESCRIPTIONS.get(self) or f"a quantity in h^{self.time:g}" + (
            f"·°C^{self.celsius:g}" if self.celsius else ""
        )


PLAIN = Dimension()
TIME = Dimension(1)
RATE = Dimension(-1)
TEMPERATURE = Dimension(0, 1)
_DESCRIPTIONS = {
    PLAIN: "a plain number",
    TIME: "a time",
    RATE: "a rate",
    TEMPERATURE: "a temperature",
}


class Quantity(NamedTuple):
    value: float
    dimension: Dimension = PLAIN


#: Absorbs float noise and nothing else: 1e-9 + 2e-9 + 3e-9 is at most 6e-9.
TOLERANCE = 1e-12


def at_most(value: float, limit: float) -> bool:
    return value <= limit + TOLERANCE * abs(limit)


# Each unit is a multiplier and a divisor, so that 1 % is exactly the float 0.01.
_HOURS = {
    word: factor
    for words, factor in {
        "ms millisecond milliseconds": (1, 3_600_000),
        "s sec second seconds": (1, 3600),
        "min mins minute minutes": (1, 60),
        "h hr hrs hour hours": (1, 1),
        "day days": (24, 1),
        "week weeks": (168, 1),
        "month months": (730, 1),
        "yr year years": (8760, 1),
    }.items()
    for word in words.split()
}
_RATES = {"FIT": 10**9, "FITs": 10**9, "fit": 10**9, "fpmh": 10**6, "FPMH": 10**6}
UNIT_WORDS = frozenset({*_HOURS, *_RATES, "per"})

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺−–", "0123456789-+--")
_DECIMAL = r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)"
_TEN = r"10(?:\^[-+−–]?[0-9]+(?![0-9.^])|\^\([-+−–]?[0-9]+\)|[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
_TIME_WORD = "(?:" + "|".join(sorted(_HOURS, key=len, reverse=True)) + ")"
_END = r"(?![\w(])"
NUMBER_PATTERN = rf"(?:(?:{_DECIMAL}\s*[×·⋅x]\s*)?{_TEN}|{_DECIMAL}(?:[eE][-+−–]?[0-9]+)?)"
UNIT_PATTERN = (
    rf"(?:\s*(?:%|°C|/\s*{_TIME_WORD}{_END}|per\s+{_TIME_WORD}{_END}"
    rf"|{_TIME_WORD}(?:\^[-−]1(?![0-9.])|⁻¹)|{_TIME_WORD}{_END}"
    rf"|(?:FITs?|fit|fpmh|FPMH){_END})|\s+1\s*/\s*{_TIME_WORD}{_END})"
)
_NUMBER = re.compile(rf"[-+−]?{NUMBER_PATTERN}")
_QUANTITY = re.compile(rf"([-+−]?{NUMBER_PATTERN})({UNIT_PATTERN})?")
_PER_TIME = re.compile(r"(?:1?/|per)(\w+)|([A-Za-z]+)\^?-1")
_POWER_OF_TEN = re.compile(rf"([-+−]?)(?:({_DECIMAL})\s*[×·⋅x]\s*)?({_TEN})")


def parse_number(text: str) -> float:
    """``0.02``, ``1e-9``, ``0.67×10^-9`` or ``1.3 · 10⁻⁸`` as a finite float."""
    text = text.strip()
    if not _NUMBER.fullmatch(text):
        raise InputError(f"'{text}' is not a number. Write it like 0.02, 1e-9 or 0.67×10^-9.")
    plain = text
    if typeset := _POWER_OF_TEN.fullmatch(text):
        sign, mantissa, power = typeset.groups()
        plain = f"{sign}{mantissa or 1}e{power[2:].strip('^()')}"
    plain = plain.translate(_SUPERSCRIPTS).lower()
    value = float(plain)
    underflowed = abs(value) < 1e-290 and plain.partition("e")[0].strip("-+0.") != ""
    if underflowed or not math.isfinite(value):
        raise InputError(f"'{text}' is too large or too small to compute with. Check its exponent.")
    return value


def with_unit(value: float, unit: str) -> Quantity:
    """``value`` in ``unit`` (``FIT``, ``1/h``, ``years``, ``%``, or nothing), in base units."""
    word = "".join(unit.split())
    if not word:
        return Quantity(value)
    if word == "%":
        return Quantity(value / 100)
    if word == "°C":
        return Quantity(value, TEMPERATURE)
    if word in _RATES:
        return Quantity(value / _RATES[word], RATE)
    if word in _HOURS:
        multiplier, divisor = _HOURS[word]
        return Quantity(value * multiplier / divisor, TIME)
    per = _PER_TIME.fullmatch(word.translate(_SUPERSCRIPTS))
    if per and (factor := _HOURS.get(per[1] or per[2])):
        return Quantity(value * factor[1] / factor[0], RATE)
    raise InputError(f"'{unit.strip()}' is not a unit. Use one such as /h, FIT, h, years or %.")


def point_of(digits: str, unit: str) -> Point:
    """What the point in these digits is, before this unit."""
    if not GROUPED.fullmatch(digits):
        return Point.DECIMAL
    size, dimension = with_unit(1, unit)
    if dimension.celsius:
        return Point.DECIMAL
    return point_in(digits, size, dimension.time, among_others=True)


def parse_quantity(text: str) -> Quantity:
    """One number with its unit, such as ``1e-7 /h``."""
    match = _QUANTITY.fullmatch(text.strip())
    if match is None:
        raise InputError(
            f"'{text.strip()}' is not a number with a unit. Write it like 1e-7 /h, 8 h or 2 %."
        )
    digits, unit = match[1].lstrip("-+−"), match[2] or ""
    if point_of(digits, unit) is Point.AMBIGUOUS:
        raise InputError(f"'{text.strip()}' can be read two ways. {either_reading(digits, unit)}")
    quantity = with_unit(parse_number(match[1]), unit)
    if not math.isfinite(quantity.value):
        raise InputError(f"'{text.strip()}' is too large to compute with. Check its exponent.")
    return quantity
