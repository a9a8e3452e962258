"""A top event over the mission: its probability at the end, and its mean probability and frequency.

The frequency is w(t) = Σ Birnbaum_i(t) · w_i(t), which is exact where no event's failure can end
the top event. It is never taken from Q(t) / t.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sphinx_safety.diagnostics import InputError
from sphinx_safety.solvers.boolean.events import EventModel, Fixed, Initiator, Values
from sphinx_safety.solvers.boolean.quadrature import Integral, edges_from, integrate
from sphinx_safety.solvers.boolean.solution import NODE_BUDGET, solve
from sphinx_safety.solvers.boolean.tree import Event, Tree

#: Diagram nodes times pieces of the mission: about a minute's work.
MAX_WORK = 200_000_000


@dataclass(frozen=True)
class Mission:
    """``pfh`` is None where ``no_pfh`` says why. Only events that change give a ``course``.

    The probabilities leave out all that needs an initiator, since that has no duration.
    """

    probability: float
    pfd: float
    pfh: float | None
    no_pfh: str
    peak: float
    course: Integral | None = None


class Timeline:
    """A top event's decision diagrams, and its events over time.

    Only a caller that is after the frequency may allow ``initiators``.
    """

    def __init__(
        self,
        tree: Tree,
        top: str,
        mission_time: float,
        budget: int = NODE_BUDGET,
        *,
        initiators: bool = False,
    ) -> None:
        self.solution, self.mission_time = solve(tree, top, budget), mission_time
        nodes = ((name, tree.nodes[name]) for name in self.solution.events)
        self.events = {name: node for name, node in nodes if isinstance(node, Event)}
        rows: dict[EventModel, int] = {}
        self._rows = [rows.setdefault(event.model, len(rows)) for event in self.events.values()]
        self._models = list(rows)
        self.is_static = not any(model.depends_on_time for model in rows)
        self.initiators = [n for n, e in self.events.items() if isinstance(e.model, Initiator)]
        if self.initiators and not initiators:
            raise self.events[self.initiators[0]].error(
                f"'{self.initiators[0]}' is an initiator, which has a frequency but no probability, "
                "and a probability is needed here. Give its rate as the initiating_rate of the "
                "event tree, or model it as a failure that lasts."
            )

    def states(self, times: Values) -> tuple[Values, Values]:
        """Every event's unavailability and frequency."""
        both = np.array([model.at(times) for model in self._models]).reshape(-1, 2, len(times))
        return both[self._rows, 0], both[self._rows, 1]

    def batches(self, mission: Mission) -> Iterator[tuple[Values, Values, Values]]:
        """Unavailabilities, frequencies, and the weights that make mission averages of them."""
        if mission.course is None:
            yield *self.states(np.array([self.mission_time])), np.ones(1)
            return
        for part in self.parts(len(mission.course.times)):
            weights = mission.course.weights[part] / self.mission_time
            yield *self.states(mission.course.times[part]), weights

    def parts(self, count: int) -> Iterator[slice]:
        step = self.solution.batch
        return (slice(start, start + step) for start in range(0, count, step))

    def edges(self) -> Values:
        instants = {}
        for name, event in self.events.items():
            try:
                if event.model not in instants:
                    instants[event.model] = event.model.breaks(self.mission_time)
            except InputError as error:
                raise event.error(f"'{name}' cannot be solved: {error.message}.") from None
        return edges_from(np.concatenate([np.empty(0), *instants.values()]), self.mission_time)

    def at_end(self) -> float:
        end = np.array([self.mission_time])
        values = [
            model.probability if isinstance(model, Fixed) else float(model.at(end)[0][0])
            for model in self._models
        ]
        by_name = {name: values[row] for name, row in zip(self.events, self._rows, strict=True)}
        for name, value in by_name.items():
            if not 0 <= value <= 1:
                raise self.events[name].error(
                    f"The probability of '{name}' reaches {value:g} in this mission, but must lie "
                    "between 0 and 1. Check its numbers and the mission time."
                )
        return self.solution.probability(by_name)

    def top_event(self, times: Values, with_frequency: bool = False) -> Values:
        """A row of probabilities and, if asked for, a row of frequencies."""
        columns = []
        for part in self.parts(len(times)):
            q, w = self.states(times[part])
            if with_frequency:
                probability, birnbaum = self.solution.birnbaum(q)
                columns.append([probability, np.maximum(np.einsum("ij,ij->j", birnbaum, w), 0)])
            else:
                columns.append([self.solution.probabilities(q)])
        return np.concatenate(columns, axis=1)

    def mission(self) -> Mission:
        probability, reason = self.at_end(), self._why_no_frequency()
        if self.is_static:
            steady = self.top_event(np.zeros(1), True)[1, 0] if self.initiators else 0.0
            pfh = None if reason else float(steady)
            return Mission(probability, probability, pfh, reason, probability)
        edges = self.edges()
        if len(edges) * self.solution.size > MAX_WORK:
            raise InputError(
                f"'{self.solution.top}' has {self.solution.size:,} decision-diagram nodes to "
                f"evaluate over {len(edges):,} time steps, which is past the limit. Model the most "
                "frequently tested events as repairable, or split the tree."
            )
        course = integrate(lambda times: self.top_event(times, not reason), edges)
        means = course.values / self.mission_time
        peak = max(probability, float(course.samples[0].max()))
        pfh = None if reason else float(means[1])
        return Mission(probability, min(float(means[0]), peak), pfh, reason, peak, course)

    def _why_no_frequency(self) -> str:
        solution = self.solution
        if not self.events:
            return "the top event is always true." if solution.root else ""
        if self.is_static and not self.initiators:
            return "every event is fixed, and a fixed event has no frequency. Give events a rate."
        for name in solution.negated:
            if self.events[name].model.has_frequency:
                return (
                    f"'{name}' stands under a not or an xor, so its repair could also bring the "
                    "top event about. Only fixed and house events may be negated for a frequency."
                )
        at_start = self.states(np.zeros(1))[0][:, 0]
        standing = [
            name
            for (name, event), q in zip(self.events.items(), at_start, strict=True)
            if q > 0 or not event.model.has_frequency
        ]
        chances = dict.fromkeys(self.events, 0.0) | dict.fromkeys(standing, 0.5)
        if solution.probability(chances) == 0:
            return ""
        for name in standing:
            if solution.probability(chances | {name: 0.0}) > 0:
                chances[name] = 0.0
        cut_set = ", ".join(name for name in standing if chances[name])
        return (
            f"the cut set {{{cut_set}}} holds only events that are fixed or already failed at the "
            "start, and these have no frequency. Give one of them a rate."
        )
