"""Numbers in a column, set one below the other by their decimal points."""

import re
from collections.abc import Iterable

#: What follows the whole part of a number: its decimals, its power of ten and its unit.
_NUMBER = re.compile(r"[-−]?[\d,]+((?:\.\d+)?(?:\s×\s10\S+)?(\s(?:%|/?h))?)")
#: In em of the body font. Exponents are set larger than it has them.
_WIDTHS = {
    **dict.fromkeys("0123456789", 0.465),
    **dict.fromkeys("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", 0.399),
    ".": 0.22,
    "×": 0.55,
    "/": 0.323,
    "h": 0.538,
    "%": 0.637,
}
_SPACE = 0.25
#: In em, between the numbers and the next column.
GAP = 0.5


def paddings(texts: Iterable[str]) -> list[float]:
    """In em: the space to leave after each of a column's cells, which are set flush right.

    Numbers in different units are not compared, and stay so.
    """
    found = [_NUMBER.fullmatch(text.strip()) for text in texts]
    if len({(match[2] or "").strip() for match in found if match}) > 1:
        return [GAP] * len(found)
    tails = [match and sum(_WIDTHS.get(each, _SPACE) for each in match[1]) for match in found]
    widest = max(filter(None, tails), default=0)
    return [GAP if tail is None else GAP + widest - tail for tail in tails]
