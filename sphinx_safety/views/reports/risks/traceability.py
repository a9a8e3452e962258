"""The traceability matrix: a row for each hazard and function."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.sil_levels import thrs_of
from sphinx_safety.case.model.items import Item
from sphinx_safety.views.model import Block, Cell, Link, Status, Table, Tone, joined, links
from sphinx_safety.views.reports import Report, Request, or_nothing
from sphinx_safety.views.status import flagged, level, status

_COLUMNS = ("Hazard", "THR", "Function", "SIL", "Requirements", "Calculations and evidence")
_GAP = Status("none", Tone.OPEN)


def traceability(case: Assessment, request: Request) -> Table:
    rows = [row for hazard in request.select(case, "hazard") for row in _rows(case, hazard)]
    return Table(_COLUMNS, rows, wide=True, sortable=True)


def _rows(case: Assessment, hazard: Item) -> Iterator[list[Cell]]:
    graph = case.graph
    gap = _GAP if case.hazards[hazard.id].live else None
    thrs = thrs_of(graph, [hazard.id])
    verdicts = joined(((Link(key), " ", status(case.thrs[key].verdict)) for key in thrs), "\n")
    calculations = [key for thr in thrs for key in graph.sources(thr, "demonstrates")]
    functions = graph.sources(hazard.id, "mitigates", "safety-function")
    direct = [key for key in graph.sources(hazard.id, "mitigates") if key not in functions]
    groups = [(key, graph.sources(key, "refines")) for key in functions]
    for function, tops in [*groups, *([("", direct)] if direct or not groups else [])]:
        requirements = dict.fromkeys(key for top in tops for key in graph.below(top, "refines"))
        supported = (hazard.id, function, *requirements)
        support = (key for target in supported for key in graph.sources(target, "supports"))
        allocations = links(graph.sources(function, "allocated_to"), "\n")
        yield [
            (Link(hazard.id), "\n", hazard.title),
            verdicts or gap,
            Link(function) if function else None if direct else gap,
            joined([level(case.integrity.levels.get(function)), allocations], "\n"),
            flagged(case, requirements, Tone.OPEN, between="\n") or gap,
            flagged(case, dict.fromkeys([*calculations, *support]), Tone.OPEN, between="\n") or gap,
        ]


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    yield or_nothing(traceability(case, request), "hazards")


REPORT = Report(
    "traceability-matrix",
    "Each hazard with its THRs, functions, SILs, requirements and calculations; gaps are marked.",
    _build,
)
