"""Integrals over time of functions that jump at known instants and are smooth between them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sphinx_safety.diagnostics import InputError
from sphinx_safety.solvers.boolean.events import SAME_INSTANT, Values

#: The relative error that the coarse rule may show. The result, from the fine rule, is better.
TOLERANCE = 1e-8
MAX_PIECES = 1_000_000
_MAX_HALVINGS = 40
#: A piece's ends are sampled this far inside it, so that each falls on its own side of a test.
_INSIDE = 10 * SAME_INSTANT


def _gauss(points: int) -> tuple[Values, Values]:
    """Gauss-Legendre nodes and weights on [0, 1], by Golub and Welsch."""
    degree = np.arange(1, points)
    nodes, vectors = np.linalg.eigh(np.diag(degree / np.sqrt(4 * degree**2 - 1), -1))
    return (nodes + 1) / 2, vectors[0] ** 2


class Integral(NamedTuple):
    """The ``values`` of several integrals, the rule that gave them, and the functions' graphs.

    ``samples`` has a row for each function, with its values at ``sample_times``, which are sorted
    and include both sides of every jump.
    """

    values: Values
    times: Values
    weights: Values
    sample_times: Values
    samples: Values


def edges_from(instants: Values, end: float) -> Values:
    """0, the distinct instants before the end, and the end."""
    edges = np.unique(np.append(instants[(instants > 0) & (instants < end)], [0, end]))
    distinct: Values = edges[np.append(np.diff(edges) > 4 * _INSIDE * edges[1:], True)]
    return distinct


def integrate(functions: Callable[[Values], Values], edges: Values) -> Integral:
    """Two Gauss rules on each piece between edges; a piece is halved while they disagree."""
    (fine, fine_weights), (coarse, coarse_weights) = _gauss(7), _gauss(4)
    kept = len(fine) + 2
    starts, ends = edges[:-1], edges[1:]
    settled: list[tuple[Values, Values, Values]] = []
    total: Values | float = 0.0
    pieces = len(starts)
    for _ in range(_MAX_HALVINGS):
        if pieces > MAX_PIECES:
            break
        widths = ends - starts
        nodes = starts[:, None] + np.outer(widths, np.append(fine, coarse))
        times = np.column_stack([starts * (1 + _INSIDE), ends * (1 - _INSIDE), nodes])
        values = functions(times.ravel()).reshape(-1, *times.shape)
        areas = values[:, :, 2:kept] @ fine_weights * widths
        errors = np.abs(values[:, :, kept:] @ coarse_weights * widths - areas)
        whole = np.abs(total + areas.sum(axis=1))[:, None]
        good = (errors <= TOLERANCE * np.maximum(areas, whole / pieces) + 1e-300).all(axis=0)
        total = total + areas[:, good].sum(axis=1)
        settled.append((times[good, :kept], widths[good], values[:, good, :kept]))
        if good.all():
            return _joined(np.asarray(total), settled, fine_weights)
        middles = (starts + widths / 2)[~good]
        starts, ends = np.append(starts[~good], middles), np.append(middles, ends[~good])
        pieces += len(middles)
    raise InputError(
        f"The average over the mission does not settle within {MAX_PIECES:,} time steps. "
        "Check the rates and test intervals, or shorten the mission time."
    )


def _joined(total: Values, settled: list[tuple[Values, Values, Values]], rule: Values) -> Integral:
    times = np.concatenate([part[0] for part in settled])
    widths = np.concatenate([part[1] for part in settled])
    values = np.concatenate([part[2] for part in settled], axis=1).reshape(len(total), -1)
    order = np.argsort(times.ravel(), kind="stable")
    weights = np.outer(widths, rule).ravel()
    return Integral(total, times[:, 2:].ravel(), weights, times.ravel()[order], values[:, order])
