"""The safety integrity level that belongs to a rate or to a probability of failure on demand.

Bands are half-open: SIL 4 is 1e-9 ≤ rate < 1e-8. Level 0 stands for basic integrity.
"""

from sphinx_safety.language.formatting import DIGITS, digits_to_tell_apart
from sphinx_safety.language.quantities import at_most

BASIC = 0
#: The upper edge of each band, which belongs to the next lower level.
RATE_EDGES = {4: 1e-8, 3: 1e-7, 2: 1e-6, 1: 1e-5}
PFD_EDGES = {4: 1e-4, 3: 1e-3, 2: 1e-2, 1: 1e-1}
#: Below this rate a function must be split, or needs measures beyond SIL 4.
LOWEST_RATE = 1e-9


def _level(value: float, edges: dict[int, float]) -> int:
    return next((level for level, edge in edges.items() if not at_most(edge, value)), BASIC)


def sil_for_rate(rate: float) -> int:
    return _level(rate, RATE_EDGES)


def digits_within_band(rate: float, digits: int = DIGITS) -> int:
    """The fewest digits, from ``digits`` up, at which a rate does not round up into the next band."""
    above = [edge for edge in (LOWEST_RATE, *RATE_EDGES.values()) if not at_most(edge, rate)]
    return digits_to_tell_apart(rate, min(above), digits) if above else digits


def sil_for_pfd(pfd: float) -> int:
    return _level(pfd, PFD_EDGES)


def sil_name(level: int) -> str:
    return f"SIL {level}" if level else "basic integrity"
