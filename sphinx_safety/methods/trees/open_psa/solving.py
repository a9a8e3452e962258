"""An Open-PSA model solved on its own, as plain data."""

import math
import random
import statistics
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.trees.open_psa.event_trees import EventTree
from sphinx_safety.methods.trees.open_psa.fault_trees import FaultTrees
from sphinx_safety.readers.open_psa import Model
from sphinx_safety.solvers.boolean.cut_sets import CutSets
from sphinx_safety.solvers.boolean.importance import importance
from sphinx_safety.solvers.boolean.mission import Mission, Timeline
from sphinx_safety.solvers.boolean.solution import NODE_BUDGET

_LEADING = 10
_SEED = 50129


@dataclass(frozen=True)
class Wanted:
    mission_time: float = 8760.0
    top: str | None = None
    cut_sets: bool = False
    importance: bool = False
    samples: int = 0
    budget: int = NODE_BUDGET


def solve_model(model: Model, wanted: Wanted) -> dict[str, Any]:
    trees = FaultTrees(model, wanted.mission_time)
    found: dict[str, Any] = dict.fromkeys(("top", "probability", "pfd", "pfh"))
    found["mission_time"] = wanted.mission_time
    starts = model.defined["initiating-event"]
    if wanted.top or not starts or len(trees.tops()) == 1:
        found |= _solve_top(model, trees, trees.top(wanted.top, "Choose one with --top."), wanted)
    elif wanted.cut_sets or wanted.importance or wanted.samples:
        found["left_out"] = "Cut sets, importance and samples need a gate. Choose one with --top."
    for name, start in starts.items():
        sequences = EventTree(trees, start.element).sequences(wanted.mission_time, wanted.budget)
        found.setdefault("sequences", {})[name] = {
            key: m.probability for key, m in sequences.items()
        }
    return found


def _solve_top(model: Model, trees: FaultTrees, top: str, wanted: Wanted) -> dict[str, Any]:
    timeline = Timeline(trees.tree, top, wanted.mission_time, wanted.budget)
    mission = timeline.mission()
    found: dict[str, Any] = {"top": top, "probability": mission.probability, "pfd": mission.pfd}
    found |= {"pfh": mission.pfh, "no_pfh": mission.no_pfh or None}
    cut_sets = CutSets(timeline.solution) if wanted.cut_sets else None
    if cut_sets:
        found["cut_set_count"] = cut_sets.count()
        found["prime_implicants"] = cut_sets.are_implicants
        found["leading_cut_sets"] = [
            {"events": [*s.events, *(f"not {name}" for name in s.negated)], "pfd": s.pfd}
            for s in cut_sets.leading(timeline, mission, _LEADING)
        ]
    if wanted.importance:
        found |= _importance(timeline, mission, cut_sets)
    if wanted.samples:
        generator, time = random.Random(_SEED), wanted.mission_time
        drawn = [
            Timeline(FaultTrees(model, time, generator).tree, top, time, wanted.budget).at_end()
            for _ in range(wanted.samples)
        ]
        found |= {"mean": statistics.fmean(drawn), "sigma": statistics.pstdev(drawn)}
    return found


def _importance(timeline: Timeline, mission: Mission, cut_sets: CutSets | None) -> dict[str, Any]:
    negated = bool(timeline.solution.negated)
    if cut_sets is None and not negated:
        with suppress(InputError):  # Too large: said below, and the other measures do without.
            cut_sets = CutSets(timeline.solution)
    measures = importance(timeline, mission, cut_sets)
    found: dict[str, Any] = {
        "importance": {
            name: {key: "inf" if value == math.inf else value for key, value in m._asdict().items()}
            for name, m in measures.items()
        }
    }
    if not measures:
        found["left_out"] = "There is no importance: the top event is impossible or has no events."
    elif any(m.fussell_vesely is None for m in measures.values()):
        why = "has negation" if negated else "is too large"
        found["left_out"] = f"There is no Fussell-Vesely importance: the tree {why}."
    return found
