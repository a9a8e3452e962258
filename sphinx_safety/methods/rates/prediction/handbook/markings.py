"""A capacitance or a frequency from a bill's value, such as 4u7, 100NF/50V or XTAL 8 MHz."""

import re
from functools import lru_cache

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.rates.prediction.handbook.parameters import Parameter

_LONGEST = 200
# With what could be a group of thousands before it, so that "2 200uF" is never read as 200 µF.
_NUMBER = r"((?:(?<![0-9])[0-9]{1,3} (?=[0-9]{3}[^0-9]))?\.?[0-9](?:[0-9.,]*[0-9])?) ?"
_END = r"(?![^\W_])"
#: For each unit, the forms of a marking, the surest first. Each form has three
#: groups: the number, the prefix, and the decimals that follow the prefix in 4u7.
_FORMS = {
    "µF": (
        re.compile(rf"(?i){_NUMBER}([pnuµm])([0-9]*)F{_END}"),
        re.compile(rf"^{_NUMBER}([pnuµμm])([0-9]*){_END}"),
        re.compile(rf"^(?![0-9]{{3}}F){_NUMBER}()()F{_END}"),
    ),
    "MHz": (re.compile(rf"(?i){_NUMBER}([kmg]?)([0-9]*)Hz{_END}"),),
}
MARKED_UNITS = tuple(_FORMS)


class UnclearMarking(Exception):
    """The value holds the quantity, but it could be read in two ways."""


@lru_cache(maxsize=4096)
def read_marking(parameter: Parameter, value: str) -> float | None:
    """None where the value does not hold the quantity at all, as a part number does not."""
    symbol = "Hz" if parameter.unit == "MHz" else "F"
    for form in _FORMS[str(parameter.unit)]:
        texts = {_spelt_out(match, symbol) for match in form.finditer(value[:_LONGEST])}
        try:
            readings = {float(parameter.read(text)) for text in texts}
        except InputError:
            raise UnclearMarking from None
        if len(readings) > 1:
            raise UnclearMarking
        if readings:
            return readings.pop()
    return None


def _spelt_out(match: re.Match[str], symbol: str) -> str:
    digits, prefix, decimals = match.groups()
    if match.string[: match.start()][-1:].isalnum() or " " in digits:
        raise UnclearMarking
    if symbol == "Hz":
        prefix = {"m": "M", "g": "G", "K": "k"}.get(prefix, prefix)
        # Crystals are marked 8.000 MHz, and nobody writes 8 GHz so.
        if prefix == "M" and "." in digits:
            digits = digits.rstrip("0").rstrip(".")
    elif prefix == "M":
        raise UnclearMarking  # Millifarads in capitals, or the old way to write microfarads.
    else:
        prefix = prefix.casefold()
    return f"{digits}{'.' * bool(decimals)}{decimals} {prefix}{symbol}"
