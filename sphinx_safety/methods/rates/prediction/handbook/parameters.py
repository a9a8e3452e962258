"""What can be said about a part, and how it is read from text such as ``rated_voltage = 25 V``."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache

from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.language.formatting import format_number
from sphinx_safety.language.quantities import PLAIN, RATE, TIME, with_unit
from sphinx_safety.readers.tables import leading_number

ENVIRONMENTS = (
    "GB", "GF", "GM", "NS", "NU", "AIC", "AIF", "AUC", "AUF", "ARW", "SF", "MF", "ML", "CL",
)  # fmt: skip
ANALYSES = ("stress", "count")
#: Wide enough for any electronics; a value outside is in kelvin, or a slip.
COLDEST, HOTTEST = -100.0, 270.0

_PREFIXES = {"p": -12, "n": -9, "u": -6, "µ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}


def _prefixed(spellings: str, prefixes: str, held_in: str = "") -> dict[str, float]:
    return {
        prefix + spelling: 10.0 ** (_PREFIXES[prefix] - _PREFIXES[held_in])
        for spelling in spellings.split()
        for prefix in ("", *prefixes)
    }


#: For each unit that formulas work in, how else it may be written.
SPELLINGS: dict[str, dict[str, float]] = {
    "V": _prefixed("V v", "mk"),
    "W": _prefixed("W w", "uµmk"),
    "A": _prefixed("A", "uµmk"),
    "µF": _prefixed("F f", "pnuµm", held_in="µ"),
    "MHz": _prefixed("Hz hz", "kMG", held_in="M") | {"KHz": 1e-3},
    "mm": {"mm": 1, "µm": 1e-3, "um": 1e-3, "mil": 0.0254},
    "µm": {"µm": 1, "um": 1, "nm": 1e-3},
    "cm²": {"cm²": 1, "cm2": 1, "mm²": 0.01, "mm2": 0.01},
    "°C": {"°C": 1, "ºC": 1, "degC": 1},
    "K": {"K": 1, "°C": 1, "degC": 1},
    "K/W": {"K/W": 1, "°C/W": 1},
    "Ω/V": {"Ω/V": 1, "ohm/V": 1},
    "eV": {"eV": 1},
    "count": {"": 1, "Ki": 2**10, "Mi": 2**20},
    "number": {"": 1},
}
#: The units that the calculation language knows, with their size in its own.
_LANGUAGE_UNITS = {"%": (PLAIN, 1.0), "h": (TIME, 1.0), "/h": (RATE, 1.0), "fpmh": (RATE, 1e-6)}
#: What can be read without a closer look, which saves most of the time on a long bill.
_USUAL = {**SPELLINGS, "%": {"%": 0.01}}
UNITS = (*SPELLINGS, *_LANGUAGE_UNITS)
#: Ranges in which a value is shown in another unit, and that unit's size.
_HANDIER: dict[str, list[tuple[float, float, str, float]]] = {
    "%": [(0, math.inf, "%", 0.01)],
    "µF": [(0, 1e-3, "pF", 1e-6), (1e-3, 1, "nF", 1e-3)],
    "h": [(17520, math.inf, "years", 8760)],
    "/h": [(1e-9, 0.01, "/year", 1 / 8760)],
}

_GROUPED = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{2}([0-9])(?![0-9eE.,])")
_BETWEEN_PAIRS = re.compile(r"[;\r\n]|,\s*(?=[A-Za-z_][\w ]{0,60}=)")
_PLAIN = re.compile(r"([0-9]{1,15}(?:\.[0-9]{1,15})?) ?([^\s0-9]*)")


@cache
def _normalised(unit: str) -> dict[str, float]:
    """A unit's spellings as the table reader hands them over, with one code for µ and for Ω."""
    return {
        found[1]: size
        for word, size in SPELLINGS.get(unit, {}).items()
        if (found := leading_number(f"1 {word}"))
    }


@lru_cache(maxsize=4096)
def fold(word: str) -> str:
    """A word as it is compared: in any letter case, with any separator."""
    return re.sub(r"[\s_-]+", "-", word.strip().casefold())


@dataclass(frozen=True, eq=False)
class Parameter:
    """A number in ``unit``, or a word where there is no unit.

    With ``from_value`` it is taken from the bill's value, such as 220nF, where that can be read.
    """

    name: str
    meaning: str
    unit: str | None = None
    positive: bool = False
    maximum: float | None = None
    from_value: bool = False

    def read(self, text: str) -> float | str:
        text = text.strip()
        if not text:
            raise InputError(f"'{self.name}' has no value. Give one, or remove it.")
        if self.unit is None:
            return self._word(text)
        value = self._number(text, self.unit)
        if fault := self.out_of_range(value):
            raise InputError(f"'{self.name}' is {text}, but {fault}")
        return value

    def _word(self, text: str) -> str:
        choices: tuple[str, ...] = ANALYSES if self.name == "analysis" else ()
        if self.name in ("environment", "rate_environment"):
            choices = ENVIRONMENTS
        word = next((choice for choice in choices if fold(choice) == fold(text)), None)
        if choices and word is None:
            listed = ", ".join(choices)
            raise InputError(f"'{self.name}' cannot be '{text}'. Choose from: {listed}.")
        return word or text

    def _number(self, text: str, unit: str) -> float:
        grouped = _GROUPED.match(text)
        if grouped and (grouped[1] == "," or grouped[2] == "0" or unit in ("count", "h")):
            raise InputError(
                f"In '{self.name} = {text}', the '{grouped[1]}' could mark thousands or decimals. "
                "Write the number without a thousands separator or trailing zeros."
            )
        simple = _PLAIN.fullmatch(text)
        if simple and simple[2] in _USUAL.get(unit, ()):
            return float(simple[1]) * _USUAL[unit][simple[2]]
        if found := leading_number(text):
            number, written = found[0], "".join(found[1].split())
            if written in _normalised(unit):
                return number * _normalised(unit)[written]
            # A bare 50 is a percentage without its sign far more often than fifty times.
            if unit in _LANGUAGE_UNITS and (written or number <= 1):
                dimension, size = _LANGUAGE_UNITS[unit]
                with suppress(InputError):
                    quantity = with_unit(number, written)
                    if quantity.dimension == dimension:
                        return quantity.value / size
        example = {"count": "16", "number": "1.5", "/h": "2 /day"}.get(unit, f"50 {unit}")
        raise InputError(f"Cannot read '{self.name} = {text}'. Write it like {example}.")

    def out_of_range(self, value: float) -> str | None:
        if self.unit == "°C":
            within = COLDEST <= value <= HOTTEST
            return None if within else f"must lie between {COLDEST:g} and {HOTTEST:g} °C."
        if value < 0 or (self.positive and value == 0):
            return "must be above zero." if self.positive else "cannot be negative."
        if self.maximum is not None and value > self.maximum:
            return f"must be at most {self.show(self.maximum)}."
        if value > 1e15:
            return "that is too large. Check its exponent."
        if self.unit == "count" and value != round(value):
            return "must be a whole number."
        return None

    def show(self, value: float | str) -> str:
        return value if isinstance(value, str) else _shown(value, self.unit or "number")


@lru_cache(maxsize=4096)
def _shown(value: float, unit: str) -> str:
    for low, high, handier, size in _HANDIER.get(unit, ()):
        if low <= value < high:
            value, unit = value / size, handier
            break
    number = format_number(value, 4, trim=True)
    return number if unit in ("count", "number") else f"{number} {unit}"


def read_settings(text: str, known: Mapping[str, Parameter]) -> dict[str, float | str]:
    """``name = value`` pairs, separated by semicolons or line breaks."""
    settings: dict[str, float | str] = {}
    for pair in _BETWEEN_PAIRS.split(text):
        if not pair.strip():
            continue
        written, equals, value = pair.partition("=")
        if not equals or "=" in value:
            raise InputError(
                f"Cannot read '{pair.strip()[:60]}'. "
                "Write parameters like 'rated_voltage = 25 V; stress = 40 %'."
            )
        name = written.strip()
        if name not in known:
            name = fold(name).replace("-", "_")
        if name not in known:
            raise InputError(f"There is no parameter '{written.strip()}'.{suggest(name, known)}")
        if name in settings:
            raise InputError(f"'{name}' is given twice. Keep one.")
        settings[name] = known[name].read(value)
    return settings
