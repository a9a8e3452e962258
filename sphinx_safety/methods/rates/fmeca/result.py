"""What an FMECA keeps for the card: every failure mode, and where its numbers stand."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from sphinx_safety.readers.tables import CellRef

#: The severity categories of MIL-STD-1629A, the worst first, with their numerals.
SEVERITIES = {"catastrophic": "I", "critical": "II", "marginal": "III", "minor": "IV"}


@dataclass(frozen=True, slots=True)
class FmecaRow:
    """A failure mode. ``rate`` is that of one piece, and ``cells`` holds each value's source."""

    module: str
    component: str
    functions: tuple[str, ...]
    failure_mode: str
    end_effect: str
    severity: str
    quantity: float
    rate: float
    fraction: float
    effect_probability: float
    operating_time: float
    cells: Mapping[str, CellRef]

    @property
    def effect_rate(self) -> float:
        """How often the mode leads to its effect while the parts operate: n·β·α·λp."""
        return self.quantity * self.effect_probability * self.fraction * self.rate

    @property
    def criticality(self) -> float:
        """Cm of MIL-STD-1629A Task 102, for all pieces: the expected number of such effects."""
        return self.effect_rate * self.operating_time


@dataclass(frozen=True)
class Fmeca:
    """The rows that are counted. ``prediction`` gives each rate that has no cell."""

    view: ClassVar[str] = "fmeca"

    rows: tuple[FmecaRow, ...]
    prediction: str | None = None
