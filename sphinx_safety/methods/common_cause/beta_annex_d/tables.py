"""The look-up tables of IEC 61508-6 Annex D, second-hand."""

from sphinx_safety.language.quantities import at_most

#: β for a score under 45, from 45, from 70 and from 120.
_BETAS = {"logic": (0.05, 0.02, 0.01, 0.005), "field": (0.10, 0.05, 0.02, 0.01)}
_SCORE_EDGES = (45, 70, 120)
COVERAGE_EDGES = (0.60, 0.90, 0.99)
#: Z for each band of diagnostic coverage from 60 %, by band of the diagnostic test interval.
_Z = {
    "logic": ((1.0, 0.0, 0.0), (1.5, 0.5, 0.0), (2.0, 1.0, 0.0)),
    "field": ((1.0, 0.5, 0.0, 0.0), (1.5, 1.0, 0.5, 0.0), (2.0, 1.5, 1.0, 0.0)),
}
#: In hours: where each slower band starts, and the longest interval that earns anything.
_INTERVALS = {"logic": ((1 / 60,), 5 / 60), "field": ((2, 48), 168)}
#: By N, for M from 1 to N − 1.
MULTIPLIERS = {2: (1.0,), 3: (0.5, 1.5), 4: (0.3, 0.6, 1.75), 5: (0.2, 0.4, 0.8, 2.0)}


def beta_for(subsystem: str, score: float) -> float:
    return _BETAS[subsystem][sum(at_most(edge, score) for edge in _SCORE_EDGES)]


def z_for(subsystem: str, coverage: float, interval: float) -> float:
    band = sum(at_most(edge, coverage) for edge in COVERAGE_EDGES)
    starts, longest = _INTERVALS[subsystem]
    column = sum(at_most(start, interval) for start in starts) + (not at_most(interval, longest))
    return _Z[subsystem][band - 1][column] if band else 0.0
