"""What an FMEDA keeps for the card and the workbook: every row, and where its numbers stand."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import ClassVar, NamedTuple

from sphinx_safety.readers.tables import CellRef


class Effect(StrEnum):
    SAFE = "safe"
    DANGEROUS = "dangerous"
    NONE = "no effect"


class Rates(NamedTuple):
    """Per hour. Where a table does not divide its safe rate, all of it is in ``su``."""

    sd: float = 0.0
    su: float = 0.0
    dd: float = 0.0
    du: float = 0.0
    ne: float = 0.0

    @property
    def dc(self) -> float | None:
        return self.dd / (self.dd + self.du) if self.dd + self.du else None

    @property
    def sff(self) -> float | None:
        relevant = self.sd + self.su + self.dd + self.du
        return 1 - self.du / relevant if relevant else None

    def times(self, factor: float) -> Rates:
        return Rates(*(rate * factor for rate in self))


def added(rates: Iterable[Rates]) -> Rates:
    return Rates(*map(math.fsum, zip(*rates, strict=True)))


def divided(rate: float, effect: Effect, coverage: float) -> Rates:
    """The rate of one failure mode, by its effect and by how much of it is detected."""
    if effect is Effect.NONE:
        return Rates(ne=rate)
    detected, undetected = rate * coverage, rate * (1 - coverage)
    if effect is Effect.SAFE:
        return Rates(sd=detected, su=undetected)
    return Rates(dd=detected, du=undetected)


@dataclass(frozen=True, slots=True)
class FmedaRow:
    """A failure mode, or a module that is given by its rates and so has no ``effect``.

    ``each`` is for one piece. For a failure mode it is ``divided(rate * fraction, effect,
    coverage)``. ``cells`` holds the source of ``quantity``, ``rate``, ``fraction``, ``effect`` and
    ``coverage``, or of ``lambda_sd`` and so on, for those that come from a cell.
    """

    module: str
    component: str
    functions: tuple[str, ...]
    quantity: float
    each: Rates
    cells: Mapping[str, CellRef]
    failure_mode: str = ""
    rate: float = 0.0
    fraction: float = 1.0
    effect: Effect | None = None
    coverage: float = 0.0
    diagnostic: str = ""

    @property
    def rates(self) -> Rates:
        return self.each.times(self.quantity)


@dataclass(frozen=True)
class Diagnostic:
    name: str
    coverage: float
    modules: tuple[str, ...]
    """The modules that it may be claimed for; any, if there are none."""
    source: str
    cell: CellRef


@dataclass(frozen=True)
class Fmeda:
    """The rows that are counted. The outputs are the sums of their ``rates``.

    ``known`` names the rates that the table gives, of sd, su, s, dd, du and ne. ``prediction`` is
    the calculation that gives the rate of each failure mode without a ``rate`` cell.
    """

    view: ClassVar[str] = "fmeda"

    rows: tuple[FmedaRow, ...]
    known: frozenset[str]
    by_module: Mapping[str, Rates] = field(default_factory=dict)
    by_function: Mapping[str, Rates] = field(default_factory=dict)
    diagnostics: tuple[Diagnostic, ...] = ()
    prediction: str | None = None
