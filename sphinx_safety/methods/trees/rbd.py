"""Method ``rbd``: a reliability block diagram, solved as the fault tree that is its dual."""

from dataclasses import replace

import numpy as np

from sphinx_safety.language.syntax import Assignment, Call, Expression, Logic
from sphinx_safety.methods.framework import InputError, Kind, Method, Output, Worksheet
from sphinx_safety.methods.trees.analysis import top_event
from sphinx_safety.methods.trees.analysis.doubts import check_tree
from sphinx_safety.methods.trees.statements.reading import TreeReader, assignments_of
from sphinx_safety.methods.trees.statements.sharing import SharedTree
from sphinx_safety.solvers.boolean import events
from sphinx_safety.solvers.boolean.mission import Timeline
from sphinx_safety.solvers.boolean.tree import Event, Gate, Operator, Tree

#: From a microsecond to beyond any life, in steps of a quarter.
_AGES = np.append(0, 1e-9 * 1.25 ** np.arange(300))
#: A chance of survival below this is rounding noise.
_GONE = 1e-13


class _BlockReader(TreeReader):
    gates = ("series", "parallel", "k_of_n")

    def gate(self, expression: Expression, owner: Assignment) -> Gate:
        match expression:
            case Call("series" | "parallel" as function, arguments, ()) if arguments:
                operator = Operator.OR if function == "series" else Operator.AND
                return Gate(operator, self.operands(arguments, owner))
            case Call("k_of_n") as call:
                working, inputs = self.vote(call, owner)
                return Gate(Operator.ATLEAST, inputs, len(inputs) - working + 1)
            case Logic() | Call("atleast" | "series" | "parallel"):
                raise InputError(
                    f"In '{owner.name}': join blocks as in series(a, b), parallel(a, b) or "
                    "k_of_n(2, a, b, c), where k must work."
                )
        return super().gate(expression, owner)


def _unrepaired(model: events.EventModel) -> events.EventModel:
    match model:
        case events.Repairable(rate) | events.Tested(rate):
            return events.Exponential(rate)
        case events.MOfN(item=item):
            return replace(model, item=_unrepaired(item))
        case events.Spares():
            return replace(model, restock=None)
    return model


def _survival(sheet: Worksheet, solved: top_event.Analysis) -> None:
    if solved.no_probability:
        sheet.withhold("reliability", solved.no_probability)
        sheet.withhold("mttf", solved.no_probability)
        return
    nodes = {
        name: replace(node, model=_unrepaired(node.model)) if isinstance(node, Event) else node
        for name, node in solved.tree.nodes.items()
    }
    timeline = Timeline(
        Tree(nodes), solved.top, solved.timeline.mission_time, top_event.budget_of(sheet)
    )
    sheet.record("reliability", 1 - timeline.at_end())
    gone = np.flatnonzero(1 - timeline.top_event(_AGES)[0] < _GONE)
    if not len(gone) or timeline.solution.negated:
        sheet.withhold("mttf", "the system may never fail, since some path holds no ageing block.")
        return
    end = float(_AGES[gone[0]])
    breaks = [event.model.breaks(end) for event in timeline.events.values() if end]
    edges = np.unique(np.concatenate([_AGES[: gone[0] + 1], *breaks]).clip(0, end))
    points, weights = np.polynomial.legendre.leggauss(16)
    halves = np.diff(edges)[:, None] / 2
    times = (edges[:-1, None] + halves * (1 + points)).ravel()
    survival = 1 - timeline.top_event(times)[0] if len(times) else times
    sheet.record("mttf", float(survival @ (halves * weights).ravel()))


def _compute(sheet: Worksheet) -> None:
    statements = assignments_of(sheet)
    top = next((name for name in ("system", "top") if name in statements), None)
    if top is None:
        raise InputError("The diagram has no system. Add a line such as 'system = series(a, b)'.")
    reader = _BlockReader(sheet, statements)
    reader.read([top])
    reader.finish()
    solved = top_event.Analysis(sheet, reader.tree, top)
    check_tree(sheet, reader.tree, [top], solved.timeline.mission_time)
    solved.record(service=True)
    _survival(sheet, solved)
    solved.explain("block_diagram")
    sheet.shared = SharedTree(reader.tree, (top,), solved.timeline.mission_time)


METHOD = Method(
    "rbd",
    "A reliability block diagram of series, parallel and k_of_n. The whole is named system.",
    _compute,
    (top_event.MISSION_TIME, top_event.BUDGET),
    (
        *top_event.OUTPUTS,
        *top_event.SERVICE_OUTPUTS,
        Output("reliability", Kind.FRACTION, "Chance of lasting the mission with no repair"),
        Output("mttf", Kind.TIME, "Mean time to failure with no repair"),
        top_event.CUT_SET_COUNT,
    ),
    model=True,
)
