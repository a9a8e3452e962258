"""The risk matrix: which risk a severity has at a frequency."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from sphinx_safety.case.model.items import folded
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.quantities import RATE, at_most, parse_quantity

CATEGORIES = ("negligible", "tolerable", "undesirable", "intolerable")

#: The example calibration of EN 50126-1:2017, from a secondary source.
DEFAULT_MATRIX = {
    "severities": ["insignificant", "marginal", "critical", "catastrophic"],
    "frequencies": {
        "frequent": ("1e-3 /h", "undesirable intolerable intolerable intolerable"),
        "probable": ("1e-4 /h", "tolerable undesirable intolerable intolerable"),
        "occasional": ("1e-5 /h", "tolerable undesirable undesirable intolerable"),
        "rare": ("1e-7 /h", "negligible tolerable undesirable undesirable"),
        "improbable": ("1e-9 /h", "negligible negligible tolerable undesirable"),
        "highly improbable": ("0 /h", "negligible negligible negligible tolerable"),
    },
}


@dataclass(frozen=True)
class FrequencyClass:
    name: str
    lowest_rate: float
    risks: tuple[str, ...]


@dataclass(frozen=True)
class RiskMatrix:
    """Severities run from the mildest, frequencies from the most frequent."""

    severities: tuple[str, ...]
    frequencies: tuple[FrequencyClass, ...]

    def severity(self, word: str) -> str | None:
        return next((name for name in self.severities if folded(name) == folded(word)), None)

    def frequency(self, word: str) -> FrequencyClass | None:
        return next((row for row in self.frequencies if folded(row.name) == folded(word)), None)

    def classify(self, rate: float) -> FrequencyClass:
        return next(row for row in self.frequencies if at_most(row.lowest_rate, rate))

    def risk(self, severity: str, frequency: FrequencyClass) -> str:
        return frequency.risks[self.severities.index(severity)]


def read_matrix(setting: Any) -> RiskMatrix:
    if not (
        isinstance(setting, Mapping)
        and set(setting) == {"severities", "frequencies"}
        and isinstance(setting["severities"], list | tuple)
        and isinstance(setting["frequencies"], Mapping)
        and all(setting.values())
    ):
        raise InputError("Give a dict with a list 'severities' and a dict 'frequencies'.")
    severities = tuple(map(str, setting["severities"]))
    rows = [_read_row(str(name), row, severities) for name, row in setting["frequencies"].items()]
    rows.sort(key=lambda row: -row.lowest_rate)
    for names in (severities, [row.name for row in rows]):
        if len(set(map(folded, names))) < len(names):
            raise InputError("A class is named twice. Give each a name of its own.")
    if rows[-1].lowest_rate != 0:
        raise InputError("Let the rarest class start at '0 /h', so that every rate has a class.")
    for often, seldom in pairwise(rows):
        if often.lowest_rate == seldom.lowest_rate:
            raise InputError(f"'{often.name}' and '{seldom.name}' start at one rate. Change one.")
        pairs = zip(often.risks, seldom.risks, strict=True)
        if any(CATEGORIES.index(high) < CATEGORIES.index(low) for high, low in pairs):
            raise InputError(
                f"A risk is milder at '{often.name}' than at the rarer '{seldom.name}'. "
                "Check both rows."
            )
    return RiskMatrix(severities, tuple(rows))


def _read_row(name: str, row: Any, severities: tuple[str, ...]) -> FrequencyClass:
    if not isinstance(row, list | tuple) or len(row) != 2:
        raise InputError(f"Give '{name}' a pair: its lowest rate, and a risk for each severity.")
    rate = parse_quantity(str(row[0]))
    if rate.dimension != RATE or rate.value < 0:
        raise InputError(f"The lowest rate of '{name}' must be a rate, such as '1e-7 /h'.")
    words = row[1] if isinstance(row[1], list | tuple) else str(row[1]).split()
    risks = tuple(folded(str(word)) for word in words)
    if len(risks) != len(severities) or not set(risks) <= set(CATEGORIES):
        raise InputError(f"Give '{name}' {len(severities)} risks out of {', '.join(CATEGORIES)}.")
    return FrequencyClass(name, rate.value, risks)
