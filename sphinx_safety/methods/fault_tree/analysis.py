"""Solving a top event on a worksheet: its outputs, its tables and its figures."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.formatting import format_percent
from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.language.typesetting import upright
from sphinx_safety.methods.boolean.cut_sets import CutSets
from sphinx_safety.methods.boolean.importance import importance
from sphinx_safety.methods.boolean.mission import Mission, Timeline
from sphinx_safety.methods.boolean.solution import NODE_BUDGET
from sphinx_safety.methods.boolean.tree import Gate, Tree
from sphinx_safety.methods.fault_tree.event_models import describe
from sphinx_safety.methods.fault_tree.reliance import reliance_of
from sphinx_safety.methods.framework import (
    Curve,
    DataTable,
    Input,
    Kind,
    Output,
    Plot,
    Share,
    Worksheet,
)
from sphinx_safety.methods.framework.results import DataCell

LEADING_CUT_SETS = 12
MAX_LISTED_EVENTS = 200
#: Gates times diagram nodes, up to which each gate is solved for the figure.
_MAX_GATE_WORK = 300_000
_MAX_CURVE_POINTS = 1200
#: Past this chance of the top event, a mean frequency is low only because the system has failed.
FAILED_LIMIT = 0.1

MISSION_TIME = Input(
    "mission_time", Kind.TIME, "Time in service; not needed where every event is fixed",
    optional=True, positive=True,
)  # fmt: skip
BUDGET = Input(
    "node_budget", Kind.COUNT, f"Decision-diagram nodes allowed; {NODE_BUDGET:,} when left out",
    optional=True, minimum=1, maximum=100_000_000,
)  # fmt: skip
OUTPUTS = (
    Output("probability", Kind.PROBABILITY, "Probability at the end of the mission"),
    Output("pfd", Kind.PROBABILITY, "Mean probability over the mission"),
    Output("pfh", Kind.RATE, "Mean frequency over the mission"),
)
SERVICE_OUTPUTS = (
    Output("availability", Kind.FRACTION, "Share of the mission in which the system works"),
    Output("mtbf", Kind.TIME, "Mission time over the expected number of system failures"),
)
CUT_SET_COUNT = Output("cut_set_count", Kind.COUNT, "Minimal cut sets, or prime implicants")


@dataclass(frozen=True)
class TreeFigure:
    """``values`` holds the mean probability and frequency of nodes, as far as they were solved."""

    tree: Tree
    top: str
    values: dict[str, tuple[float, float | None]]
    view: str = "fault_tree"


def mission_time_of(sheet: Worksheet, tree: Tree) -> float:
    timed = any(event.model.has_frequency for event in tree.events(*tree.nodes).values())
    return sheet.number("mission_time") if timed or sheet.given("mission_time") else 0.0


def budget_of(sheet: Worksheet) -> int:
    return int(sheet.number("node_budget")) if sheet.given("node_budget") else NODE_BUDGET


class Analysis:
    """One top event. Its outputs are named ``prefix.pfh`` and so on where there is a prefix."""

    def __init__(self, sheet: Worksheet, tree: Tree, top: str, prefix: str = "") -> None:
        self.sheet, self.tree, self.top, self.prefix = sheet, tree, top, prefix
        self.timeline = Timeline(tree, top, mission_time_of(sheet, tree), budget_of(sheet))
        self.mission: Mission = self.timeline.mission()
        self._of = f" of {prefix}" if prefix else ""

    def named(self, output: str) -> str:
        return f"{self.prefix}.{output}" if self.prefix else output

    def _record(self, output: Output, value: float) -> None:
        name = self.named(output.name)
        symbol = upright(name) if self.prefix else None
        self.sheet.record(name, value, output.meaning, kind=output.kind, symbol=symbol, output=True)

    def record(self, *, service: bool = False) -> None:
        mission = self.mission
        for output, value in zip(
            OUTPUTS, (mission.probability, mission.pfd, mission.pfh), strict=True
        ):
            if value is None:
                self.sheet.withhold(self.named(output.name), mission.no_pfh)
            else:
                self._record(output, value)
        if service:
            self._record(SERVICE_OUTPUTS[0], 1 - mission.pfd)
            if mission.pfh and mission.peak <= FAILED_LIMIT:
                self._record(SERVICE_OUTPUTS[1], 1 / mission.pfh)
            else:
                why = "it needs a frequency, and a system that is seldom down."
                self.sheet.withhold(self.named("mtbf"), why)
        if not self.sheet.numbers_only:
            reliance = reliance_of(self.tree, self.top, self.timeline, self.single_faults())
            names = (self.named(output.name) for output in (*OUTPUTS, *SERVICE_OUTPUTS))
            self.sheet.rests_on(reliance, *names)
        if mission.pfh is not None and mission.peak > FAILED_LIMIT:
            self.sheet.object_to_demonstration(
                f"The chance of the top event{self._of} reaches {format_percent(mission.peak)}. "
                f"Above {format_percent(FAILED_LIMIT)} the mean frequency is low only because the "
                "system has failed already. Add the repair or test, or check the rates."
            )

    def single_faults(self) -> dict[str, tuple[str, ...]]:
        """Those with no justification, each with the conditions that may or may not be faults."""
        return dict.fromkeys(self.unjustified_single_faults(), ())

    def unjustified_single_faults(self) -> tuple[str, ...]:
        events = self.timeline.events
        singles = (name for name in self.timeline.solution.single_events())
        return tuple(
            name
            for name in singles
            if events[name].model.is_one_fault
            and not (events[name].common_cause or events[name].justification)
        )

    def explain(self, view: str = "fault_tree", *, events: bool = True) -> None:
        """Cut sets, single faults, importance and figures."""
        sheet, cut_sets = self.sheet, None
        try:
            cut_sets = CutSets(self.timeline.solution)
            self._record(CUT_SET_COUNT, cut_sets.count())
        except (InputError, OverflowError) as error:
            sheet.withhold(self.named(CUT_SET_COUNT.name), str(error))
        if sheet.numbers_only:
            return
        sheet.show(TreeFigure(self.tree, self.top, self._gate_values(), view))
        if cut_sets:
            self._show_cut_sets(cut_sets)
        self._show_single_faults()
        if events:
            self._show_events(cut_sets)
            self._show_course()

    def _gate_values(self) -> dict[str, tuple[float, float | None]]:
        names = self.tree.under(self.top)
        values = {self.top: (self.mission.pfd, self.mission.pfh)}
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
                mission = Timeline(
                    self.tree, name, self.timeline.mission_time, solution.budget
                ).mission()
                values[name] = (mission.pfd, mission.pfh)
        return values

    def _show_cut_sets(self, cut_sets: CutSets) -> None:
        mission = self.mission
        whole = mission.pfd if mission.pfh is None else mission.pfh
        rows: list[tuple[DataCell, ...]] = []
        for found in cut_sets.leading(self.timeline, mission, LEADING_CUT_SETS) if whole else ():
            names = [*found.events, *(f"not {name}" for name in found.negated)]
            rate = () if mission.pfh is None else (Quantity(found.pfh, RATE),)
            share = (found.pfd if mission.pfh is None else found.pfh) / whole
            rows.append((", ".join(names), len(names), found.pfd, *rate, share))
        columns = (
            "Events",
            "Order",
            "Mean probability",
            *(() if mission.pfh is None else ("Frequency",)),
        )
        title = f"Leading {cut_sets.kind}{self._of} ({len(rows)} of {cut_sets.count():,})"
        note = "Each set is taken alone. Sets overlap, so their shares can add up to over 100 %."
        if rows:
            self.sheet.show(DataTable(title, (*columns, "Share"), tuple(rows), ("Share",), note))

    def _show_single_faults(self) -> None:
        events = self.timeline.events
        singles = [
            n for n in self.timeline.solution.single_events() if events[n].model.is_one_fault
        ]
        faults = tuple(
            (name, events[name].label, events[name].justification or "none")
            for name in singles
            if not events[name].common_cause
        )
        if faults:
            self.sheet.show(
                DataTable(f"Single faults{self._of}", ("Event", "Meaning", "Justification"), faults)
            )
        else:
            self.sheet.note(f"No single fault brings the top event{self._of} about.")
        if common := [name for name in singles if events[name].common_cause]:
            self.sheet.note(f"Common causes that alone bring it about: {', '.join(common)}.")

    def _show_events(self, cut_sets: CutSets | None) -> None:
        events, mission = self.timeline.events, self.mission
        measures = importance(self.timeline, mission, cut_sets)
        ranked = sorted(
            measures, key=lambda n: (-(measures[n].pfh_share or measures[n].criticality), n)
        )
        listed = ranked[:MAX_LISTED_EVENTS] if measures else list(events)[:MAX_LISTED_EVENTS]
        note = (
            f"The {len(listed)} most important of {len(events):,}."
            if len(listed) < len(events)
            else ""
        )
        models = tuple((name, events[name].label, describe(events[name].model)) for name in listed)
        self.sheet.show(DataTable("Basic events", ("Event", "Meaning", "Model"), models, note=note))
        if not measures:
            return
        rows = tuple(
            (
                name,
                m.birnbaum,
                m.criticality,
                m.fussell_vesely,
                m.raw,
                m.rrw if math.isfinite(m.rrw) else "∞",
            )
            for name, m in ((name, measures[name]) for name in listed)
        )
        columns = ("Event", "Birnbaum", "Criticality", "Fussell-Vesely", "RAW", "RRW")
        self.sheet.show(DataTable("Importance", columns, rows))
        if mission.pfh:
            shares = ((name, (measures[name].pfh_share or 0) * mission.pfh) for name in ranked)
            self.sheet.shares(self.named("pfh"), (Share(n, value) for n, value in shares if value))

    def _show_course(self) -> None:
        course = self.mission.course
        if course is None or not self.mission.pfd:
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
