"""How much a frequency is understated because what supplies it has happened already.

An event that is failed cannot fail again, so a demand that is modelled as a failure stops coming.
Each event and module has a frequency w, and a rate h = w / (1 − q) at which it would come if it
recurred. The loss is what the top event's frequency would gain from h in the place of w.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from sphinx_safety.solvers.boolean.events import SURVIVING, Values
from sphinx_safety.solvers.boolean.mission import Mission, Timeline

#: Below this chance of having happened, nothing loses as much as a tenth of its frequency.
_NOTICEABLE = 0.1
_PROBABLE = 0.5
#: What is failed for more of the time than this is no barrier, whatever it was meant to be.
_NO_BARRIER = 0.98
_MAX_TRIED_ALONE = 6
_NEGLIGIBLE = 0.01


class Loss(NamedTuple):
    """The top event's frequency if ``events`` recurred. Those that supply most come first."""

    pfh: float
    events: tuple[str, ...]


class Saturation(NamedTuple):
    """``shown`` is lost behind conditions and behind what has probably failed too.

    ``suspected`` is lost behind sound barriers. There the event may itself be a weak barrier, and
    then the frequency is right.
    """

    shown: Loss
    suspected: Loss


class _Batch(NamedTuple):
    """Some instants. The dictionaries hold events and modules by their number in the structure."""

    weights: Values
    q: Values
    w: Values
    chance: dict[int, Values]
    frequency: dict[int, Values]
    rate: dict[int, Values]
    birnbaum: dict[int, Values]


def saturation(timeline: Timeline, mission: Mission) -> Saturation | None:
    """None where nothing in the tree can have saturated."""
    if mission.pfh is None or mission.course is None:
        return None
    models = [event.model for event in timeline.events.values()]
    times = mission.course.sample_times
    peaks = {m: float(m.happened(times).max()) for m in set(models) if m.depends_on_time}
    if sum(peaks.get(model, 0.0) for model in models) < _NOTICEABLE:
        return None
    return _Study(timeline, mission, mission.pfh).result()


class _Study:
    def __init__(self, timeline: Timeline, mission: Mission, pfh: float) -> None:
        self.timeline, self.mission, self.pfh = timeline, mission, pfh
        self.solution = solution = timeline.solution
        self.models = [event.model for event in timeline.events.values()]
        #: For each event and module, the rows of the events in it that have a frequency.
        self.rows = {
            node: [row] if self.models[row].has_frequency else []
            for row, node in enumerate(solution.event_nodes)
        }
        for gate, diagram in solution.diagrams.items():
            self.rows[gate] = [row for variable in diagram.order for row in self.rows[variable]]
        self.sources = [node for node, rows in self.rows.items() if rows and node != solution.root]
        self.sources = self.sources or [solution.root]
        self.peak, self.mean, self.gain = (dict.fromkeys(self.sources, 0.0) for _ in range(3))
        self.supply = np.zeros(len(self.models))
        for batch in self._batches():
            for node in self.sources:
                self.peak[node] = max(self.peak[node], float(batch.chance[node].max()))
                self.mean[node] += float(batch.chance[node] @ batch.weights)
                self.gain[node] += _gain(batch, node, batch.birnbaum)
            self.supply += [batch.rate[node] @ batch.weights for node in solution.event_nodes]

    def _batches(self) -> Iterator[_Batch]:
        solution, course = self.solution, self.mission.course
        assert course is not None
        highest = dict.fromkeys(solution.diagrams, 0.0)
        for part in self.timeline.parts(len(course.times)):
            times = course.times[part]
            q, w = self.timeline.states(times)
            chance, local, birnbaum = solution.derivatives(q)
            recurring = {model: model.recurring(times) for model in set(self.models)}
            frequency = dict(zip(solution.event_nodes, w, strict=True))
            rate = {n: recurring[m] for n, m in zip(solution.event_nodes, self.models, strict=True)}
            for gate, slopes in local.items():
                if gate in rate:
                    continue  # The top event is a basic event.
                terms = (slope * frequency[variable] for variable, slope in slopes.items())
                frequency[gate] = sum(terms, np.zeros_like(times))
                left = 1 - chance[gate]
                known = frequency[gate] / np.maximum(left, SURVIVING)
                highest[gate] = max(highest[gate], float(known.max()))
                rate[gate] = np.where(left > SURVIVING, known, highest[gate])
            weights = course.weights[part] / self.timeline.mission_time
            yield _Batch(weights, q, w, chance, frequency, rate, birnbaum)

    def result(self) -> Saturation:
        shown, suspected = self._behind_conditions(), Loss(self.pfh, ())
        for nodes, loss in self._as_initiators():
            suspected = max(suspected, loss)
            if all(self.mean[node] > _NO_BARRIER for node in nodes) and loss.pfh > 2 * self.pfh:
                shown = max(shown, loss)
        return Saturation(shown, suspected)

    def _behind_conditions(self) -> Loss:
        """With every sound barrier working, only conditions stand between a source and the top."""
        solution = self.solution
        fixed = np.array([not model.has_frequency for model in self.models])
        failed = fixed.copy()
        for node in self.sources:
            failed[self.rows[node]] |= self.peak[node] > _PROBABLE
        gains, alone = dict.fromkeys(self.sources, 0.0), np.zeros(len(self.models))
        # Where nothing has failed yet, no event hides the others under the same OR.
        at_start = self.timeline.states(np.zeros(1))[0] * fixed[:, None]
        unhidden = solution.birnbaum(at_start)[1][:, 0]
        for batch in self._batches():
            birnbaum = solution.derivatives(batch.q * failed[:, None])[2]
            for node in self.sources:
                gains[node] += _gain(batch, node, birnbaum)
            for row, node in enumerate(solution.event_nodes):
                actual = batch.w[row] * batch.birnbaum.get(node, 0.0)
                alone[row] += (unhidden[row] * batch.rate[node] - actual) @ batch.weights
        each = np.maximum(alone, [gains.get(node, 0.0) for node in solution.event_nodes]).clip(0)
        worst = max(gains, key=gains.__getitem__)
        if gains[worst] > each.sum():
            return Loss(self.pfh + gains[worst], self._names([worst]))
        rows = np.argsort(-each, kind="stable")
        names = (solution.events[row] for row in rows if each[row] > _NEGLIGIBLE * each.max())
        return Loss(self.pfh + float(each.sum()), tuple(names))

    def _as_initiators(self) -> Iterator[tuple[Collection[int], Loss]]:
        """The leading sources one by one, and then many at once, since they hide each other."""
        saturated = [node for node in self.sources if self.peak[node] > _NOTICEABLE]
        leading = sorted(saturated, key=lambda node: -self.gain[node])[:_MAX_TRIED_ALONE]
        trials = [frozenset([n]) for n in leading if self.gain[n] > _NEGLIGIBLE * self.pfh]
        inner = [node for node in saturated if node not in self.solution.diagrams]
        for nodes in (saturated, inner):
            trials.append(frozenset(nodes))
            trials.append(frozenset(node for node in nodes if self.mean[node] > _NO_BARRIER))
        totals = dict.fromkeys(filter(None, trials), 0.0)
        for batch in self._batches() if totals else ():
            for trial in totals:
                birnbaum = self.solution.derivatives(batch.q, trial)[2]
                for node in {*self.solution.event_nodes, *trial} & birnbaum.keys():
                    comes = batch.rate[node] if node in trial else batch.frequency[node]
                    totals[trial] += float((birnbaum[node] * comes) @ batch.weights)
        return ((trial, Loss(total, self._names(trial))) for trial, total in totals.items())

    def _names(self, nodes: Collection[int]) -> tuple[str, ...]:
        rows = {row for node in nodes for row in self.rows[node]}
        ranked = sorted(rows, key=lambda row: (-self.supply[row], row))
        return tuple(self.solution.events[row] for row in ranked)


def _gain(batch: _Batch, node: int, birnbaum: dict[int, Values]) -> float:
    lost = batch.rate[node] - batch.frequency[node]
    return float((lost * birnbaum.get(node, 0.0)) @ batch.weights)
