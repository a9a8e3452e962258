"""How much each event matters. Every measure is a ratio of mission averages."""

import math
from typing import NamedTuple

import numpy as np

from sphinx_safety.solvers.boolean.cut_sets import CutSets
from sphinx_safety.solvers.boolean.diagrams.diagram import OverBudgetError
from sphinx_safety.solvers.boolean.diagrams.layers import Layers
from sphinx_safety.solvers.boolean.events import Values
from sphinx_safety.solvers.boolean.mission import Mission, Timeline

#: Variables times cut-set nodes, up to which the union behind Fussell-Vesely is built.
MAX_UNION_STEPS = 200_000
_MAX_UNION_WORK = 500_000_000
#: Work up to which the tree is solved again for each event, and what a variable costs in itself.
_MAX_FORCED_WORK, _LAYER_COST = 50_000_000, 1_000
#: Q − q·Birnbaum loses its digits below this share of Q, so it is then evaluated directly.
_CANCELLATION = 1e-4


class Importance(NamedTuple):
    """``unavailability`` is the event's own, and ``diagnosis`` its chance given the top event."""

    unavailability: float
    birnbaum: float
    criticality: float
    diagnosis: float
    raw: float
    rrw: float
    pfh_share: float | None
    fussell_vesely: float | None


def importance(
    timeline: Timeline, mission: Mission, cut_sets: CutSets | None = None
) -> dict[str, Importance]:
    """By event. Empty where the top event cannot occur, since every ratio is then 0/0."""
    solution = timeline.solution
    if mission.pfd == 0 or not solution.events:
        return {}
    sums = np.zeros((7, len(solution.events)))
    for q, w, weights in timeline.batches(mission):
        top, birnbaum = solution.birnbaum(q)
        failed, working = top + (1 - q) * birnbaum, top - q * birnbaum
        for state, given in ((1.0, failed), (0.0, working)):
            for row in np.flatnonzero(given @ weights < _CANCELLATION * (top @ weights)):
                forced = q.copy()
                forced[row] = state
                given[row] = solution.probabilities(forced)
        terms = (q, birnbaum, q * birnbaum, q * failed, failed, working, w * birnbaum)
        sums += [term @ weights for term in terms]
    unions = _union_probabilities(timeline, mission, cut_sets) if cut_sets else None
    pfd = mission.pfd
    return {
        name: Importance(
            own,
            slope,
            critical / pfd,
            together / pfd,
            with_it / pfd,
            pfd / without_it if without_it > 0 else math.inf,
            frequency / mission.pfh if mission.pfh else None,
            None if unions is None else float(unions[row]) / pfd,
        )
        for row, (name, (own, slope, critical, together, with_it, without_it, frequency)) in (
            enumerate(zip(solution.events, sums.T.tolist(), strict=True))
        )
    }


class FrequencyImportance(NamedTuple):
    """Ratios of the top event's frequency. What supplies some of that frequency has no ``raw``."""

    pfh_share: float
    criticality: float | None
    raw: float | None
    rrw: float | None


def frequency_importance(timeline: Timeline, mission: Mission) -> dict[str, FrequencyImportance]:
    """For a tree with initiators, which has no probability. A very large one gets only shares."""
    solution, pfh = timeline.solution, mission.pfh
    if not pfh:
        return {}
    instants = len(mission.course.times) if mission.course else 1
    work = len(solution.events) * (solution.size * instants + _LAYER_COST * len(solution.events))
    affordable = work <= _MAX_FORCED_WORK
    sums = np.zeros((3, len(solution.events)))
    for q, w, weights in timeline.batches(mission):
        sums[0] += (solution.birnbaum(q)[1] * w) @ weights
        for row in range(len(q)) if affordable else ():
            for state in (0, 1):
                forced, others = q.copy(), w.copy()
                forced[row], others[row] = state, 0
                slopes = solution.birnbaum(forced)[1]
                sums[1 + state, row] += np.einsum("ij,ij->j", slopes, others) @ weights
    return {
        name: FrequencyImportance(
            share,
            1 - without_it,
            None if share else with_it,
            1 / without_it if without_it > 0 else math.inf,
        )
        if affordable
        else FrequencyImportance(share, None, None, None)
        for name, (share, without_it, with_it) in zip(
            solution.events, (sums / pfh).T.tolist(), strict=True
        )
    }


def _union_probabilities(timeline: Timeline, mission: Mission, cut_sets: CutSets) -> Values | None:
    """The mean probability that some minimal cut set with the event in it has occurred.

    Modules are independent, so an event's share of its module's probability and the module's
    share of its parent's multiply.
    """
    solution, families = timeline.solution, cut_sets.families
    if cut_sets.are_implicants:
        return None
    steps = sum(len(f.variable) * len(solution.diagrams[g].order) for g, f in families.items())
    if steps > MAX_UNION_STEPS:
        return None
    instants = len(mission.course.times) if mission.course else 1
    unions, nodes = [], 0
    try:
        for gate, diagram in reversed(solution.diagrams.items()):
            for variable, table in diagram.unions(families[gate]):
                unions.append((gate, variable, Layers(table, list(diagram.order))))
                nodes += len(table.variable)
                if nodes > 5 * MAX_UNION_STEPS or nodes * instants > _MAX_UNION_WORK:
                    return None
    except OverBudgetError:
        return None
    means = np.zeros(len(solution.events))
    for q, _, weights in timeline.batches(mission):
        known = solution.variables(q)
        nothing = np.zeros_like(weights)
        involved = {solution.root: known[solution.root]}
        for gate, variable, layers in unions:
            within = layers.probability(known, len(weights))
            share = np.divide(within, known[gate], out=nothing.copy(), where=known[gate] > 0)
            involved[variable] = involved.get(gate, nothing) * share
        means += [involved.get(node, nothing) @ weights for node in solution.event_nodes]
    return means
