"""The tables and figures that explain a solved top event."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.language.syntax import Assignment
from sphinx_safety.methods.framework import (
    Curve,
    DataTable,
    Plot,
    Share,
    Worksheet,
)
from sphinx_safety.methods.framework.results import DataCell
from sphinx_safety.methods.trees.statements.event_models import describe
from sphinx_safety.solvers.boolean.cut_sets import CutSets
from sphinx_safety.solvers.boolean.importance import frequency_importance, importance
from sphinx_safety.solvers.boolean.mission import Mission, Timeline
from sphinx_safety.solvers.boolean.single_faults import SingleFault
from sphinx_safety.solvers.boolean.tree import Gate, Tree

LEADING_CUT_SETS = 12
MAX_LISTED_EVENTS = 200
#: Gates times diagram nodes, up to which each gate is solved for the figure.
_MAX_GATE_WORK = 300_000
_MAX_CURVE_POINTS = 1200
_MAX_CONDITIONS = 6
_EXACT = (
    "Basic events are independent, but for the common causes that the model states. No cut set is "
    "dropped. The PFH is the mean of the top event's frequency over the mission."
)

#: What holds an initiator has no probability.
_Means = tuple[float | None, float | None]


@dataclass(frozen=True)
class TreeFigure:
    """``values`` holds the mean probability and frequency of nodes, as far as they were solved."""

    tree: Tree
    top: str
    values: dict[str, _Means]
    view: str = "fault_tree"


class _Row(NamedTuple):
    """An event's share of the frequency, and its cells in the table of importance."""

    share: float
    criticality: float
    cells: tuple[float | None, ...]


def as_cell(names: Sequence[str]) -> str:
    return ", ".join([*names[:_MAX_CONDITIONS], *(["…"] if len(names) > _MAX_CONDITIONS else [])])


def _means(timeline: Timeline, mission: Mission) -> _Means:
    return None if timeline.initiators else mission.pfd, mission.pfh


@dataclass(frozen=True)
class TreeCard:
    """``of`` ends each title, where a calculation has several top events."""

    sheet: Worksheet
    tree: Tree
    top: str
    timeline: Timeline
    mission: Mission
    of: str

    def show(
        self,
        view: str,
        cut_sets: CutSets | None,
        faults: Mapping[str, SingleFault],
        pfh: str | None,
    ) -> None:
        """With the name of the ``pfh``, also the events and their shares of it."""
        self.sheet.assume(_EXACT)
        self.sheet.show(TreeFigure(self.tree, self.top, self._gate_values(), view))
        if cut_sets:
            self._show_cut_sets(cut_sets)
        self._show_single_faults(faults)
        if pfh:
            self._show_events(cut_sets, pfh)
            self._show_course()

    def _gate_values(self) -> dict[str, _Means]:
        names = self.tree.under(self.top)
        values = {self.top: _means(self.timeline, self.mission)}
        solution, course = self.timeline.solution, self.mission.course
        if any(diagram.stored > _MAX_GATE_WORK for diagram in solution.diagrams.values()):
            return values
        if (
            len(names) * max(solution.size, len(course.times) // 20 if course else 1)
            > _MAX_GATE_WORK
        ):
            return values
        for name in names[:-1]:
            node = self.tree.nodes[name]
            if not (isinstance(node, Gate) and node.anonymous):
                timeline = Timeline(
                    self.tree, name, self.timeline.mission_time, solution.budget, initiators=True
                )
                values[name] = _means(timeline, timeline.mission())
        return values

    def _show_cut_sets(self, cut_sets: CutSets) -> None:
        mission = self.mission
        if self.timeline.initiators and mission.pfh is None:
            return
        whole = mission.pfd if mission.pfh is None else mission.pfh
        rows: list[tuple[DataCell, ...]] = []
        for found in cut_sets.leading(self.timeline, mission, LEADING_CUT_SETS) if whole else ():
            names = [*found.events, *(f"not {name}" for name in found.negated)]
            rate = () if mission.pfh is None else (Quantity(found.pfh, RATE),)
            share = (found.pfd if mission.pfh is None else found.pfh) / whole
            lasts = set(found.events).isdisjoint(self.timeline.initiators)
            rows.append((", ".join(names), len(names), found.pfd if lasts else None, *rate, share))
        columns = (
            "Events",
            "Order",
            "Mean probability",
            *(() if mission.pfh is None else ("Frequency",)),
        )
        title = f"Leading {cut_sets.kind}{self.of} ({len(rows)} of {cut_sets.count():,})"
        note = "Each set is taken alone. Sets overlap, so their shares can add up to over 100 %."
        if rows:
            heads = (*columns, "Share")
            self.sheet.show(DataTable(title, heads, tuple(rows), ("Share",), note, derived=True))

    def _show_single_faults(self, faults: Mapping[str, SingleFault]) -> None:
        events = self.timeline.events
        own = {name: fault for name, fault in faults.items() if not events[name].common_cause}
        given = any(fault.conditions for fault in own.values())
        rows = tuple(
            (
                name,
                events[name].label,
                *([as_cell(fault.conditions) or "none"] if given else []),
                events[name].justification or "none",
            )
            for name, fault in own.items()
        )
        columns = ("Event", "Meaning", *(["Conditions"] if given else []), "Justification")
        note = "A condition holds or comes so often that it gives no fault tolerance." * given
        if in_doubt := list(dict.fromkeys(n for fault in own.values() for n in fault.in_doubt)):
            note += f" These are likely, but may be faults in their own right: {as_cell(in_doubt)}."
        if rows:
            self.sheet.show(DataTable(f"Single faults{self.of}", columns, rows, note=note))
        else:
            self.sheet.note(f"No single fault brings the top event{self.of} about.")
        if common := [name for name in faults if name not in own]:
            self.sheet.note(f"Common causes that alone bring it about: {', '.join(common)}.")

    def _show_events(self, cut_sets: CutSets | None, pfh: str) -> None:
        events, mission = self.timeline.events, self.mission
        title, columns, measures = self._importance(cut_sets)
        ranked = sorted(
            measures, key=lambda n: (-(measures[n].share or measures[n].criticality), n)
        )
        listed = ranked[:MAX_LISTED_EVENTS] if measures else list(events)[:MAX_LISTED_EVENTS]
        note = (
            f"The {len(listed)} most important of {len(events):,}."
            if len(listed) < len(events)
            else ""
        )
        models = tuple((name, events[name].label, describe(events[name].model)) for name in listed)
        stated = {s.name for s in self.sheet.model if isinstance(s, Assignment)}
        is_stated = all(name.partition(" (")[0] in stated for name in events)
        heads = ("Event", "Meaning", "Model")
        self.sheet.show(DataTable("Basic events", heads, models, note=note, derived=is_stated))
        if not measures:
            return
        rows = tuple(
            (name, *("∞" if cell == math.inf else cell for cell in measures[name].cells))
            for name in listed
        )
        self.sheet.show(DataTable(title, ("Event", *columns), rows, derived=True))
        if mission.pfh:
            shares = ((name, measures[name].share * mission.pfh) for name in ranked)
            self.sheet.shares(pfh, (Share(n, value) for n, value in shares if value))

    def _importance(self, cut_sets: CutSets | None) -> tuple[str, tuple[str, ...], dict[str, _Row]]:
        if self.timeline.initiators:
            rows = {
                name: _Row(f.pfh_share, f.criticality or 0.0, f)
                for name, f in frequency_importance(self.timeline, self.mission).items()
            }
            return "Importance for the frequency", ("Supplied", "Criticality", "RAW", "RRW"), rows
        rows = {
            name: _Row(
                m.pfh_share or 0.0,
                m.criticality,
                (m.birnbaum, m.criticality, m.fussell_vesely, m.raw, m.rrw),
            )
            for name, m in importance(self.timeline, self.mission, cut_sets).items()
        }
        return "Importance", ("Birnbaum", "Criticality", "Fussell-Vesely", "RAW", "RRW"), rows

    def _show_course(self) -> None:
        course = self.mission.course
        if course is None or not self.mission.pfd or self.timeline.initiators:
            return
        times, values = course.sample_times, course.samples[0]
        if len(times) > _MAX_CURVE_POINTS:
            # The lowest and the highest of each stretch, so that no peak is lost.
            stretches = np.array_split(np.arange(len(times)), _MAX_CURVE_POINTS // 2)
            kept = sorted(
                {int(s[pick(values[s])]) for s in stretches for pick in (np.argmin, np.argmax)}
            )
            times, values = times[kept], values[kept]
        floor = np.maximum(values, self.mission.peak * 1e-4)
        curve = Curve("Unavailability", tuple(times.tolist()), tuple(floor.tolist()))
        title = "Unavailability over the mission, against the SIL bands of PFD"
        levels = (("Mean", self.mission.pfd),)
        self.sheet.show(
            Plot(title, "Time (h)", "Unavailability", (curve,), bands="pfd", levels=levels)
        )
