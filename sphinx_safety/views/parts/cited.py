"""The hazards and THRs that a part of the case cites, as one short table."""

from collections.abc import Collection

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.sil_levels import thrs_of
from sphinx_safety.case.model.items import Item
from sphinx_safety.views.model import Cell, Link, Table, joined, links, rate
from sphinx_safety.views.status import status_of


def cited_risks(case: Assessment, cited: Collection[str]) -> Table:
    """Each THR follows its hazard, which is listed even if only that THR is cited."""
    graph, keys = case.graph, dict[str, None]()
    for hazard in graph.of_kind("hazard"):
        thrs = [key for key in thrs_of(graph, [hazard.id]) if key in cited]
        if thrs or hazard.id in cited:
            keys |= dict.fromkeys([hazard.id, *thrs])
    keys |= dict.fromkeys(thr.id for thr in graph.of_kind("thr") if thr.id in cited)
    columns = ("ID", "Hazard or THR", "Tolerable", "Achieved", "State")
    return Table(columns, [_row(case, case.items[key]) for key in keys])


def _row(case: Assessment, item: Item) -> list[Cell]:
    state = status_of(case, item)
    if (thr := case.thrs.get(item.id)) is None:
        title = joined([item.title, case.hazards[item.id].severity], "; ")
        return [Link(item.id), title, None, None, state]
    above = [key for link in ("limits", "apportions") for key in case.graph.targets(item.id, link)]
    title = joined([item.title, links(above)], ", for ")
    return [Link(item.id), title, rate(thr.thr, thr.digits), rate(thr.achieved, thr.digits), state]
