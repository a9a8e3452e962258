"""Units as people write them in headers and cells."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache

from sphinx_safety.readers.tables.layout import Column, ColumnKind

_HOURS = {
    word: Fraction(hours)
    for words, hours in (
        ("ms", Fraction(1, 3_600_000)),
        ("s sec second seconds", Fraction(1, 3600)),
        ("min minute minutes", Fraction(1, 60)),
        ("h hr hrs hour hours std stunde saat heure ч час", 1),
        ("d day days", 24),
        ("week weeks", 168),
        ("month months", 730),
        ("a y yr yrs year years jahr", 8760),
    )
    for word in words.split()
}
_NAMED_RATES = {
    **dict.fromkeys(("fit", "fits"), Fraction(1, 10**9)),
    **dict.fromkeys(("fpmh", "fpm"), Fraction(1, 10**6)),
}
_FRACTIONS = {
    **dict.fromkeys(("%", "percent", "pct", "0-100", "0-100%"), Fraction(1, 100)),
    **dict.fromkeys(("fraction", "0-1", "0..1", "0...1"), Fraction(1)),
    "‰": Fraction(1, 1000),
    "ppm": Fraction(1, 10**6),
}
_COUNTS = dict.fromkeys(
    ("pc", "pcs", "pcs.", "piece", "pieces", "ea", "off", "nos", "stk", "stk.", "x", "n", "#"),
    Fraction(1),
)
_MULTIPLES = {"million": 10**6, "mio": 10**6, "billion": 10**9, "1000": 10**3, "1000000": 10**6}

_TIME = "|".join(_HOURS)
_RATE = re.compile(
    r"(?:x?(?:10\^?|1?e)-0*(?P<scale>\d{1,2})|(?P<percent>%))?x?(?:failures?|events?|f|1)?"
    rf"(?:(?:/|per|pro)(?:(?:10\^|1?e\+?)0*(?P<power>\d{{1,2}})|(?P<many>{'|'.join(_MULTIPLES)}))?"
    rf"(?P<per>{_TIME})|(?P<inverse>{_TIME})\^?-1)"
)
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SIGNS = str.maketrans(dict.fromkeys("−–—‑‐", "-") | dict.fromkeys("×·⋅∙•*", "x"))


def plain(text: str) -> str:
    """Typeset signs and exponents in ASCII: ``1.3 · 10⁻⁸`` becomes ``1.3 x 10^-8``."""
    text = text.replace("**", "^")
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _RAISED.sub(r"^\g<0>", text))
    return text.translate(_SIGNS)


def unit_factor(column: Column, unit: str) -> Fraction | None:
    """What a number in this unit is multiplied by, or None if the column has no such unit."""
    if column.kind is not ColumnKind.NUMBER:
        return _factor(column.kind, unit)
    # Letter case tells mW from MW.
    factors = {plain(name).replace(" ", ""): size for name, size in column.units.items()}
    size = factors.get(plain(unit).replace(" ", ""))
    return None if size is None else Fraction(str(size))


@lru_cache(maxsize=1024)
def _factor(kind: ColumnKind, unit: str) -> Fraction | None:
    word = re.sub(r"^in\s|[\s_(){}]", "", plain(unit).casefold().strip())
    if kind is ColumnKind.RATE:
        return _NAMED_RATES.get(word.removeprefix("/")) or _rate_factor(word)
    return {
        ColumnKind.TIME: _HOURS,
        ColumnKind.FRACTION: _FRACTIONS,
        ColumnKind.COUNT: _COUNTS,
    }.get(kind, {}).get(word)


def _rate_factor(word: str) -> Fraction | None:
    match = _RATE.fullmatch(word)
    if match is None:
        return None
    decades = int(match["scale"] or 0) + int(match["power"] or 0) + (2 if match["percent"] else 0)
    hours = _HOURS[match["per"] or match["inverse"]] * _MULTIPLES.get(match["many"], 1)
    return Fraction(1, 10**decades) / hours
