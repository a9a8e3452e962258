"""Points and commas that can be read two ways: ``8.760 h`` and ``[0,1]``."""

import re
from dataclasses import dataclass, field
from enum import Enum

from sphinx_safety.diagnostics import InputError

#: Digits whose point could group thousands. Nobody groups them before a power of ten.
GROUPED = re.compile(r"(?<![\w.])[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9.eE])")
QUOTED = re.compile(r'"[^"]*"|“[^”]*”')

_TIGHT_COMMA = re.compile(r"[0-9],[0-9]")
_BRACKET_OR_COMMA = re.compile(r"[\[\](),]")
_WHOLE_AT_END = re.compile(r"(?<![\w.^])(?<![0-9][eE][-+−–])(?<!\^[-−–])(?:0|[1-9][0-9]*)\Z")
_DECIMALS = re.compile(r"([0-9]+)(?![0-9.]|oo)([eE][-+−–]?[0-9]+|\s*[×·⋅x]\s*10|\s*%)?")
_FIT = 1e-9


class Point(Enum):
    """What the point in a number such as 8.760 is."""

    DECIMAL = "a decimal point"
    UNSETTLED = "a decimal point, if another number in the same unit shows one"
    DOUBTFUL = "either"
    AMBIGUOUS = "too likely a thousands separator to be read as a decimal point"


def point_in(digits: str, unit: float, time: float, *, among_others: bool = False) -> Point:
    """``unit`` is the size of the number's unit in hours to the power ``time``.

    It is ``among_others`` where its neighbours may still settle it.

    Decimals seldom end in zeros, and thousands often do, or make whole days or years.
    """
    if not GROUPED.fullmatch(digits):
        return Point.DECIMAL
    whole = int(digits.replace(".", ""))
    zeros = len(digits) - len(digits.rstrip("0"))
    if time == 1:
        return _in_a_time(whole, zeros, unit)
    if time == -1 and unit == _FIT:
        return Point.UNSETTLED if zeros < 2 or among_others else Point.AMBIGUOUS
    if time == -1:
        # No part fails a thousand times in a million hours, but demands come that often in a year.
        doubtful = unit > 1e-6 and zeros > 1
    else:
        doubtful = time == 0 and unit == 1 and (zeros > 1 or whole % 730 == 0)
    return Point.DOUBTFUL if doubtful else Point.DECIMAL


def _in_a_time(whole: int, zeros: int, hours: float) -> Point:
    if hours in (1, 24):
        periods = (24, 4383) if hours == 1 else (365, 1461)
        likely = zeros or any(whole % period == 0 for period in periods)
        return Point.AMBIGUOUS if likely else Point.DOUBTFUL
    if hours > 24:
        return (Point.DECIMAL, Point.DECIMAL, Point.DOUBTFUL, Point.AMBIGUOUS)[zeros]
    if hours == 1 / 3600:
        return Point.DOUBTFUL if whole % 1800 == 0 else Point.DECIMAL
    return Point.DOUBTFUL if zeros else Point.DECIMAL


def either_reading(digits: str, unit: str) -> str:
    """How to write each of the two numbers so that it has one reading."""
    small = digits.rstrip("0").rstrip(".") if digits.endswith("0") else f"{digits}0"
    unit = f" {unit.strip()}".rstrip()
    return (
        f"Write {digits.replace('.', '')}{unit} if the point groups thousands, or {small}{unit} "
        "if it is a decimal point."
    )


@dataclass
class _Bracket:
    is_list: bool
    commas: list[int] = field(default_factory=list)


def refuse_decimal_commas(text: str) -> None:
    """In a list or a call, a decimal comma makes two sound numbers out of one."""
    if not _TIGHT_COMMA.search(text):
        return
    text = QUOTED.sub(lambda match: '"' * len(match[0]), text)
    opened: list[_Bracket] = []
    for match in _BRACKET_OR_COMMA.finditer(text):
        if match[0] in "([":
            opened.append(_Bracket(match[0] == "["))
        elif opened and match[0] == ",":
            opened[-1].commas.append(match.start())
        elif opened:
            _check_bracket(text, opened.pop())


def _check_bracket(text: str, bracket: _Bracket) -> None:
    commas = bracket.commas
    spaced = any(text[comma + 1].isspace() for comma in commas)
    for comma in commas:
        left = _WHOLE_AT_END.search(text, max(0, comma - 20), comma)
        right = _DECIMALS.match(text, comma + 1)
        if not left or not right:
            continue
        rest = text[right.end() : right.end() + 20]
        if re.match(r"[^\W\d]", rest) and not right[2] and bracket.is_list:
            continue  # A word such as 2A.
        if bracket.is_list:
            # Counts such as [5,1] and [20,0,1] have one reading.
            likely = bool(right[2]) or not re.match(r"\s*[,\]]", rest)
            likely |= len(commas) == 1 and left[0] == "0" != right[1]
        else:
            # So have beta(2,8) and max(0,1 - x), which would be an argument short.
            likely = len(commas) > 1 or text[: left.start()].rstrip().endswith("=")
        if likely or spaced or (right[1][0] == "0" and right[1] != "0"):
            whole, decimals = left[0], right[1]
            number = f"{whole}.{decimals.rstrip('0') or 0}"
            grouped = len(decimals) == 3 and whole != "0"
            raise InputError(
                f"'{whole},{decimals}' could be one number or two. Write {number} with "
                f"a decimal point{f', {whole}{decimals} for thousands' if grouped else ''}, or "
                "put a space after the comma."
            )
