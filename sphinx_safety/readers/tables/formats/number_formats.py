"""What a number format, such as ``"HAZ-"000`` or ``0.0%``, makes of the value in a cell.

A format may pad a number, make a label of it or give it a unit. It never rounds a quantity here,
nor groups its digits, since text that is read from a cell may go on into a calculation.
"""

import math
import operator
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from sphinx_safety.readers.tables.grid import Content, Stored, Unreadable, clean

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|General|E[+-]|AM/PM|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*([+-]?\d+\.?\d*(?:e[+-]?\d+)?)\]", re.IGNORECASE)
_COMPARE: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGITS = ("0", "#", "?", "general")
_OF_DATES = ("y", "m", "d", "h", "s", "am/pm")
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]")
#: What may stand before a quantity without making a label of it.
_SIGNS = " +-−±<>≤≥~≈=$€£¥"
_LONGEST = 255
_EXACT = Context(prec=1000, rounding=ROUND_HALF_UP)


class _Section:
    """The part of a format between two semicolons."""

    def __init__(self, tokens: list[str]) -> None:
        self.condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
        codes = [token.lower() for token in tokens]
        self.is_elapsed = any(map(_ELAPSED.fullmatch, codes))
        places = [index for index, code in enumerate(codes) if code in _DIGITS]
        # Beside digits, as in H-000, a letter is no hour. Only seconds have decimals.
        self.is_date = any(code in _OF_DATES for code in codes) and (
            not places or codes[: places[0]][-2:] == ["s", "."]
        )
        self.takes_text, self.has_digits = "@" in codes, bool(places)
        places = places or [index for index, code in enumerate(codes) if code == "@"]
        first, end = (places[0], places[-1] + 1) if places else (len(codes), len(codes))
        if places and codes[first - 1 : first] == ["."]:
            first -= 1
        thousands = 0
        while codes[end + thousands : end + thousands + 1] == [","]:
            thousands += 1
        self.prefix = "".join(map(_literal, tokens[:first]))
        self.suffix = "".join(map(_literal, tokens[end + thousands :]))
        body = [token for token in tokens[first:end] if token != ","]
        point = body.index(".") if "." in body else len(body)
        self.whole, self.decimals = body[:point], body[point + 1 :]
        self.is_general = "general" in codes or self.takes_text
        percent = codes.count("%")
        self._is_padded = not (percent or thousands or {"e+", "e-"} & set(codes) or _is_ratio(body))
        inside = [t for t in (*self.whole, *self.decimals) if t.lower() not in (*_DIGITS, "@")]
        # Spaces between the digits only group them.
        embedded = self._is_padded and "".join(map(_literal, inside)).strip(" \xa0\u202f'’")
        self._is_label = bool(embedded or self.prefix.strip(_SIGNS))
        unit = clean(self.suffix).removesuffix(")" if "(" in self.prefix else "") if places else ""
        self._unit = "%" if percent else unit
        # Set off by a space, the text after a number is its unit, unless zeros lead.
        if self._unit and self.suffix[:1].isspace() and not self._is_label:
            self._is_padded &= self.whole.count("0") > 1
        self._power = 2 * percent - 3 * thousands
        self._doubt = ""
        if thousands and not self._unit:
            self._power, self._doubt = 0, "shows it in thousands, and gives no unit"
        elif percent > 1 or embedded or any(map(str.isdigit, self.prefix)):
            self._doubt = "shows another number than the cell holds"
        if self._doubt:
            self._doubt = f"has a number format that {self._doubt}. Give it a plain format."

    def admits(self, value: float) -> bool:
        found = self.condition
        return found is None or _COMPARE[found[1]](value, float(found[2]))

    def stored(self, value: float) -> Stored:
        if self._power:
            value = float(Decimal(f"{value:.15g}").scaleb(self._power))
        show = self._written if self._is_padded else None
        return Stored(value, self._unit, show, 10.0**self._power, self._doubt)

    def _written(self, value: float) -> str:
        """The value in this format, or "" where the bare number says more."""
        if not self.has_digits and not self.takes_text:
            words = clean(self.prefix)
            return words if any(map(str.isalnum, words)) else ""
        if value < 0 or not math.isfinite(value):
            return ""
        digits = f"{value:.15g}"
        if not self.is_general:
            step = Decimal(1).scaleb(-sum(token in _DIGITS for token in self.decimals))
            rounded = Decimal(digits).quantize(step, context=_EXACT)
            if not self._is_label and not math.isclose(rounded, value, rel_tol=1e-12):
                return ""
            whole, _, decimals = f"{rounded:f}".partition(".")
            left = self._filled(self.whole[::-1], whole.lstrip("0")[::-1])[::-1]
            right = "".join(self._filled(self.decimals, decimals.rstrip("0")))
            digits = "".join(left) + (f".{right}" if right else "")
            if not any(map(str.isdigit, digits)):
                return ""
        return clean((self.prefix if self._is_label else "") + digits + self.suffix)

    def _filled(self, tokens: list[str], digits: str) -> list[str]:
        """The digits in their places. Both run outwards from the decimal point."""
        pieces, used = [], 0
        for token in tokens:
            if token in _DIGITS:
                pieces.append(digits[used : used + 1] or token.strip("#?"))
                used += 1
            elif self._is_label:
                pieces.append(_literal(token))
        return [*pieces, *digits[used:]]


def _is_ratio(body: list[str]) -> bool:
    return "/" in body and "?" in body


def _literal(token: str) -> str:
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token[0] in "[_*":
        return " " if token[0] == "_" else ""
    return token.strip('"') if token[0] == '"' else token.removeprefix("\\")


class NumberFormat:
    """A format code of Excel: up to three sections for numbers, and one for text."""

    def __init__(self, code: str) -> None:
        parts: list[list[str]] = [[]]
        for token in _TOKEN.findall(code[:_LONGEST] or "General"):
            if token == ";":
                parts.append([])
            else:
                parts[-1].append(token)
        sections = [_Section(tokens) for tokens in parts[:4]]
        self._text = sections[-1] if sections[-1].takes_text else None
        self._numbers = (sections[:-1] if self._text else sections[:3]) or sections
        self._is_conditional = any(section.condition for section in sections)
        self._is_general = code.lower() in ("general", "@", "")

    def number(self, value: float, epoch: datetime) -> Content:
        """The content of a cell with this number. Dates count their days from ``epoch``."""
        if self._is_general:
            return Stored(value)
        section = self._section(value)
        if section is None:
            return Stored(value)
        if section.is_elapsed:
            return Stored(float(f"{value * 24:.15g}"), "h", scale=24)
        if section.is_date:
            return _date(value, epoch)
        if section.has_digits or not self._numbers[0].has_digits:
            return section.stored(value)
        # A word or a dash in place of the number leaves it in the unit of the others.
        return self._numbers[0].stored(value)._replace(show=section.stored(value).show)

    def text(self, text: str) -> str:
        if self._text is None or self._is_general or not text:
            return text
        return clean(self._text.prefix + text + self._text.suffix)

    def _section(self, value: float) -> _Section | None:
        sections = self._numbers
        if self._is_conditional:
            if len(sections) == 3 and sections[1].condition is None and value >= 0:
                sections = sections[::2]
            return next((section for section in sections if section.admits(value)), None)
        index = 1 if value < 0 else 2 if value == 0 else 0
        return sections[index if index < len(sections) else 0]


number_format = lru_cache(maxsize=1024)(NumberFormat)

#: Day 0 of a workbook, and of one that counts from 1904.
EPOCH, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)


def _date(days: float, epoch: datetime) -> Content:
    """In ISO form, since the order of day and month that a sheet shows depends on who opens it."""
    try:
        moment = epoch + timedelta(seconds=round(days * 86_400))
    except (OverflowError, ValueError):
        return Unreadable("###", "is formatted as a date, but is none. Change its format.")
    return str(moment.time()) if 0 <= days < 1 else str(moment).removesuffix(" 00:00:00")


def built_in_format(number: int) -> str:
    """The code of a format that Excel knows by its number alone."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    if 27 <= number <= 36 or 50 <= number <= 58:  # The dates of East Asian versions.
        return "yyyy-mm-dd"
    # The library's entry for this accounting format lacks its semicolons.
    return BUILTIN_FORMATS.get(43 if number == 44 else number, "General")
