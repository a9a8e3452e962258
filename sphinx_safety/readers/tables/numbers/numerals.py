"""Numbers written as text: decimal commas, grouped digits and typeset powers of ten."""

import re
from functools import lru_cache
from typing import NamedTuple

from sphinx_safety.readers.tables.numbers.units import plain

_POWER = r"10\s*(?:\^\s*[({]?\s*(?P<NAME>[+-]?\s*\d{1,4})(?:\s*[)}])?|(?P<NAME_flat>-\d{1,4}))"
_NUMERAL = re.compile(
    r"(?P<sign>[+-]?)\s*(?:"
    r"10\s*\^\s*[({]?\s*(?P<bare>[+-]?\s*\d{1,4})(?:\s*[)}])?"
    r"|(?P<digits>[0-9]{1,3}(?:[ '’][0-9]{3})+(?![0-9])(?:[.,][0-9]*)?|[0-9][0-9.,]*|[.,][0-9]+)"
    r"(?:\s*[eE](?P<e>[+-]?\d{1,4})|\s*[xX]\s*" + _POWER.replace("NAME", "power") + r")?"
    r")(?![0-9])\s*(?P<unit>.*)",
    re.DOTALL,
)
_ONE_GROUP = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?P<group>[.,])[0-9]{3}(?:(?P=group)[0-9]{3})*")
_OTHER_MARK = {".": ",", ",": "."}
_LONGEST = 100


class Numeral(NamedTuple):
    """A number as written, whose decimal mark may be still to settle."""

    digits: str
    """With its sign and marks."""
    exponent: int
    unit: str
    mark: str | None
    """The decimal mark that this number shows by itself, if it shows one."""
    ambiguous: bool
    """True for 1,000 and 1.000, which are one or a thousand."""

    def read(self, mark: str) -> tuple[float, int]:
        """The value, and the power of ten of its last digit, given the table's decimal mark."""
        mark = self.mark or mark
        whole, _, decimals = self.digits.replace(_OTHER_MARK[mark], "").partition(mark)
        return float(f"{whole}.{decimals}e{self.exponent}"), self.exponent - len(decimals)


@lru_cache(maxsize=4096)
def numeral(text: str) -> Numeral | None:
    """The number that this text begins with. The rest of the text is taken as its unit."""
    match = _NUMERAL.fullmatch(plain(text)) if len(text) <= _LONGEST else None
    if match is None:
        return None
    power = match["bare"] or match["e"] or match["power"] or match["power_flat"]
    exponent = int("".join(power.split())) if power else 0
    digits = re.sub("[ '’]", "", match["digits"] or "1")
    signed = match["sign"] + digits
    marks = [letter for letter in digits if letter in ".,"]
    if not marks:
        return Numeral(signed, exponent, match["unit"], None, ambiguous=False)
    if len(marks) == 1:
        # Nobody groups the digits before a power of ten.
        ambiguous = not power and _ONE_GROUP.fullmatch(digits) is not None
        return Numeral(signed, exponent, match["unit"], None if ambiguous else marks[0], ambiguous)
    mark = _OTHER_MARK[marks[0]]
    whole, _, decimals = digits.partition(mark)
    if not _GROUPED.fullmatch(whole) or (decimals and not decimals.isdigit()):
        return None
    return Numeral(signed, exponent, match["unit"], mark, ambiguous=False)


def leading_number(text: str) -> tuple[float, str] | None:
    """The number at the start of a text such as ``3,3 V``, and the rest.

    None where there is no number, or where it is ambiguous without a table around it.
    """
    found = numeral(text.strip())
    if found is None or (found.ambiguous and "," in found.digits):
        return None
    return found.read(".")[0], found.unit
