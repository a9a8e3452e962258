"""The apportionment of THRs, as a tree."""

from collections.abc import Iterator
from functools import partial

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.views.figures.drawing.graph import FILLS, Edge, Node, draw, wrapped
from sphinx_safety.views.figures.drawing.hierarchy import CONTINUED, Hierarchy, Part
from sphinx_safety.views.model import Block, Paragraph, item_href, rate
from sphinx_safety.views.reports import Report, Request
from sphinx_safety.views.status import margin, status, status_of

_WIDEST_LABEL = 124
_SCOPES = {
    "sum": "the parts add up",
    "each": "the largest part counts",
    "calculated": "parts must fail together",
}


def _roots(case: Assessment, request: Request) -> list[str]:
    if key := request.argument.strip():
        if key not in case.thrs:
            raise InputError(f"There is no THR '{key}'.{suggest(key, case.thrs)}")
        return [key]
    keys = [item.id for item in request.select(case, "thr")]
    return [
        key for key in keys if not any(map(request.keeps, case.graph.targets(key, "apportions")))
    ]


def _node(case: Assessment, key: str, deferred: bool) -> Node:
    thr, item = case.thrs[key], case.items[key]
    state = status_of(case, item) or status(thr.verdict)
    lines = [key, item.title, f"budget {rate(thr.thr, thr.digits) or 'none'}"]
    lines.append(f"achieved {rate(thr.achieved, thr.digits) or 'none'}")
    lines.append(f"[{state}]" + (f" margin {margin(thr)}" if thr.margin else ""))
    lines += [_SCOPES[thr.scope]] if case.graph.sources(key, "apportions") else []
    lines += [CONTINUED] if deferred else []
    return Node(
        key,
        wrapped("\n".join(filter(None, lines)), _WIDEST_LABEL),
        {"fillcolor": FILLS[state.tone], "href": item_href(key), "tooltip": key},
    )


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    roots = _roots(case, request)
    if not roots:
        yield Paragraph("There are no THRs to draw.")
    tree = Hierarchy(
        lambda key, _: case.graph.sources(key, "apportions"),
        partial(_draw, case),
        leaves=12,
        levels=3,
        sideways=True,
    )
    for root in roots:
        yield from tree.figures([root], "The apportionment of {}{}".format)


def _draw(case: Assessment, part: Part) -> str:
    nodes = [_node(case, key, key in part.deferred) for key in part.depths]
    edges = [Edge(*pair) for pair in part.edges]
    return draw(nodes, edges, rankdir="LR", nodesep="0.08", ranksep="0.3")


def _check(case: Assessment, request: Request) -> None:
    _roots(case, request)


REPORT = Report(
    "thr-tree",
    "The apportionment, with the budget, the achieved rate and the margin at each THR.",
    _build,
    argument="The THR at the root; every topmost THR when left out.",
    check=_check,
)
