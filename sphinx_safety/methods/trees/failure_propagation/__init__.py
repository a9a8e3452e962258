"""Method ``failure-propagation``: fault trees and an FMEA, synthesised from components."""

from sphinx_safety.diagnostics import subject_of
from sphinx_safety.methods.framework import DataTable, Method, Rule, Worksheet
from sphinx_safety.methods.trees.analysis import top_event
from sphinx_safety.methods.trees.analysis.card import as_cell
from sphinx_safety.methods.trees.analysis.doubts import check_tree
from sphinx_safety.methods.trees.failure_propagation.loops import cut_loops
from sphinx_safety.methods.trees.failure_propagation.synthesis import Synthesis
from sphinx_safety.methods.trees.statements.event_models import describe, listed
from sphinx_safety.methods.trees.statements.sharing import SharedTree
from sphinx_safety.solvers.boolean.single_faults import SingleFault
from sphinx_safety.solvers.boolean.tree import Event, Gate, Operator, Tree, shown

_ANY = "any hazard"


def _compute(sheet: Worksheet) -> None:
    synthesis = Synthesis(sheet)
    synthesis.build()
    synthesis.finish()
    tree, hazards = synthesis.tree, synthesis.hazards
    for loop in cut_loops(tree):
        message = f"The loop {' → '.join(loop)} was cut: a deviation does not sustain itself."
        sheet.report(
            Rule.PROPAGATION_LOOP, f"{message} Check that this holds.", tree.nodes[loop[0]].line
        )
    synthesis.without_wires()
    solved = {name: top_event.Analysis(sheet, tree, name, prefix=name) for name in hazards}
    tree.nodes[_ANY] = Gate(Operator.OR, tuple(hazards))
    whole = top_event.Analysis(sheet, tree, _ANY)
    check_tree(sheet, tree, hazards, whole.timeline.mission_time)
    for part in (whole, *solved.values()):
        part.record(service=True)
    if not sheet.numbers_only:
        _doubt_idle_modes(sheet, tree, hazards)
        sheet.show(_fmea(tree, solved))
    for part in solved.values():
        part.explain(events=False)
    sheet.shared = SharedTree(tree, tuple(hazards), whole.timeline.mission_time)


def _doubt_idle_modes(sheet: Worksheet, tree: Tree, hazards: list[str]) -> None:
    reached = tree.events(*hazards)
    modes = (n for n, node in tree.nodes.items() if isinstance(node, Event) and not node.origin)
    if idle := [name for name in modes if name not in reached]:
        message = (
            f"No hazard is reached by {listed(idle)}. A connection or a deviation that is left out "
            "lowers the result. Check where the component's deviations go."
        )
        sheet.doubt(Rule.MODEL_IN_DOUBT, subject_of(idle), message, tree.nodes[idle[0]].line)


def _fmea(tree: Tree, solved: dict[str, top_event.Analysis]) -> DataTable:
    direct = {name: set(part.timeline.solution.single_events()) for name, part in solved.items()}
    singles = [part.faults for part in solved.values()]
    rows = []
    for name, event in sorted(tree.nodes.items()):
        if isinstance(event, Event):
            alone = [hazard for hazard in solved if name in direct[hazard]]
            involved = (h for h, part in solved.items() if name in part.timeline.solution.relevant)
            further = [hazard for hazard in involved if hazard not in alone]
            single = _single_point(event, [found[name] for found in singles if name in found])
            effects = (", ".join(alone) or "none", ", ".join(further) or "none")
            rows.append(
                (
                    shown(name),
                    event.label,
                    describe(event.model),
                    *effects,
                    single,
                )
            )
    columns = (
        "Failure mode",
        "Meaning",
        "Model",
        "Direct effects",
        "Further effects",
        "Single point",
    )
    note = "A direct effect follows from the failure mode alone; a further one needs other failures too."
    return DataTable("FMEA", columns, tuple(rows), note=note)


def _single_point(event: Event, faults: list[SingleFault]) -> str:
    if not faults:
        return "no"
    conditions, in_doubt = min(faults, key=lambda f: (bool(f.in_doubt), len(f.conditions)))
    answer = "common cause" if event.common_cause else "possibly" if in_doubt else "yes"
    return f"{answer}, given {as_cell(conditions)}" if conditions else answer


METHOD = Method(
    "failure-propagation",
    "Fault trees and an FMEA from how each component passes deviations on. Each hazard has the "
    "outputs below as hazard.pfh and so on; without a prefix they are for any hazard.",
    _compute,
    (top_event.MISSION_TIME, top_event.BUDGET),
    (*top_event.OUTPUTS, *top_event.SERVICE_OUTPUTS),
    model=True,
)
