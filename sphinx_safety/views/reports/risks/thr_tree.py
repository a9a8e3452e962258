"""The apportionment of THRs, as a tree."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.views.figures.drawing.graph import FILLS, Edge, Node, draw, wrapped
from sphinx_safety.views.model import Block, Figure, Paragraph, item_href, rate
from sphinx_safety.views.reports import Report, Request
from sphinx_safety.views.status import margin, status, status_of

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


def _node(case: Assessment, key: str) -> Node:
    thr, item = case.thrs[key], case.items[key]
    state = status_of(case, item) or status(thr.verdict)
    lines = [key, wrapped(item.title, 30), f"budget {rate(thr.thr, thr.digits) or 'none'}"]
    lines.append(f"achieved {rate(thr.achieved, thr.digits) or 'none'}")
    lines.append(f"[{state}]" + (f" margin {margin(thr)}" if thr.margin else ""))
    lines += [_SCOPES[thr.scope]] if case.graph.sources(key, "apportions") else []
    return Node(
        key,
        "\n".join(lines),
        {"fillcolor": FILLS[state.tone], "href": item_href(key), "tooltip": key},
    )


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    roots = _roots(case, request)
    if not roots:
        yield Paragraph("There are no THRs to draw.")
    for root in roots:
        keys = case.graph.below(root, "apportions")
        edges = [
            Edge(key, child) for key in keys for child in case.graph.sources(key, "apportions")
        ]
        yield Figure(
            draw([_node(case, key) for key in keys], edges, rankdir="LR"),
            f"The apportionment of {root}",
        )


def _check(case: Assessment, request: Request) -> None:
    _roots(case, request)


REPORT = Report(
    "thr-tree",
    "The apportionment, with the budget, the achieved rate and the margin at each THR.",
    _build,
    argument="The THR at the root; every topmost THR when left out.",
    check=_check,
)
