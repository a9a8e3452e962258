"""Solving a top event on a worksheet: its outputs, its tables and its figures."""

from functools import cached_property

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.typesetting import upright
from sphinx_safety.methods.framework import (
    Input,
    Kind,
    Output,
    Worksheet,
)
from sphinx_safety.methods.trees.analysis.card import TreeCard
from sphinx_safety.methods.trees.analysis.demands import (
    FAILED_LIMIT,
    check_initiators,
    check_saturation,
)
from sphinx_safety.methods.trees.analysis.doubts import doubt_zero
from sphinx_safety.methods.trees.analysis.reliance import reliance_of
from sphinx_safety.solvers.boolean.cut_sets import CutSets
from sphinx_safety.solvers.boolean.mission import Mission, Timeline
from sphinx_safety.solvers.boolean.single_faults import SingleFault, single_faults
from sphinx_safety.solvers.boolean.solution import NODE_BUDGET
from sphinx_safety.solvers.boolean.tree import Tree

MISSION_TIME = Input(
    "mission_time", Kind.TIME, "Time in service; not needed where no event changes with time",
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


def mission_time_of(sheet: Worksheet, tree: Tree) -> float:
    timed = any(event.model.depends_on_time for event in tree.events(*tree.nodes).values())
    return sheet.number("mission_time") if timed or sheet.given("mission_time") else 0.0


def budget_of(sheet: Worksheet) -> int:
    return int(sheet.number("node_budget")) if sheet.given("node_budget") else NODE_BUDGET


class Analysis:
    """One top event. Its outputs are named ``prefix.pfh`` and so on where there is a prefix."""

    def __init__(self, sheet: Worksheet, tree: Tree, top: str, prefix: str = "") -> None:
        self.sheet, self.tree, self.top, self.prefix = sheet, tree, top, prefix
        self.timeline = Timeline(
            tree, top, mission_time_of(sheet, tree), budget_of(sheet), initiators=True
        )
        check_initiators(self.timeline)
        self.mission: Mission = self.timeline.mission()
        #: Why there is no probability, where there is none.
        self.no_probability = "".join(
            f"the initiator '{name}' has no duration, so the top event has only a frequency. For "
            "the chance that a barrier is failed, take the barrier's gate into a tree of its own."
            for name in self.timeline.initiators[:1]
        )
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
            if output.kind is Kind.PROBABILITY and self.no_probability:
                self.sheet.withhold(self.named(output.name), self.no_probability)
            elif value is None:
                self.sheet.withhold(self.named(output.name), mission.no_pfh)
            else:
                self._record(output, value)
        if service:
            if self.no_probability:
                self.sheet.withhold(self.named("availability"), self.no_probability)
            else:
                self._record(SERVICE_OUTPUTS[0], 1 - mission.pfd)
            if mission.pfh and mission.peak <= FAILED_LIMIT:
                self._record(SERVICE_OUTPUTS[1], 1 / mission.pfh)
            else:
                why = "it needs a frequency, and a system that is seldom down."
                self.sheet.withhold(self.named("mtbf"), why)
        if not self.sheet.numbers_only:
            reliance = reliance_of(
                self.tree, self.top, self.timeline, self.single_faults(), self._alone()
            )
            names = (self.named(output.name) for output in (*OUTPUTS, *SERVICE_OUTPUTS))
            self.sheet.rests_on(reliance, *names)
            if not (mission.peak or mission.pfh) and (
                mission.pfh is not None or not self.no_probability
            ):
                doubt_zero(self.sheet, self.tree, self.top, self._of)
        check_saturation(self.sheet, self.timeline, mission, self._of)

    @cached_property
    def faults(self) -> dict[str, SingleFault]:
        """The single faults, with the justified ones and the common causes."""
        found = single_faults(self.timeline, self.mission)
        return {n: f for n, f in found.items() if self.timeline.events[n].model.is_one_fault}

    def single_faults(self) -> dict[str, tuple[str, ...]]:
        """Those with no justification, each with the conditions that may or may not be faults."""
        events = self.timeline.events
        return {
            name: fault.in_doubt
            for name, fault in self.faults.items()
            if not (events[name].common_cause or events[name].justification)
        }

    def _alone(self) -> list[str]:
        return [name for name, fault in self.faults.items() if not fault.in_doubt]

    def explain(self, view: str = "fault_tree", *, events: bool = True) -> None:
        """Cut sets, single faults, importance and figures."""
        sheet, cut_sets = self.sheet, None
        try:
            cut_sets = CutSets(self.timeline.solution)
            self._record(CUT_SET_COUNT, cut_sets.count())
        except (InputError, OverflowError) as error:
            sheet.withhold(self.named(CUT_SET_COUNT.name), str(error))
        if not sheet.numbers_only:
            card = TreeCard(sheet, self.tree, self.top, self.timeline, self.mission, self._of)
            card.show(view, cut_sets, self.faults, self.named("pfh") if events else None)
