"""The argument in Goal Structuring Notation."""

import math
from collections.abc import Iterator
from functools import partial

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.views.figures.drawing.graph import FILLS, Edge, Node, draw, wrapped
from sphinx_safety.views.figures.drawing.hierarchy import CONTINUED, Hierarchy, Part
from sphinx_safety.views.figures.drawing.lettering import LINE_HEIGHT, extent
from sphinx_safety.views.model import Block, Paragraph, item_href
from sphinx_safety.views.reports import Report, Request
from sphinx_safety.views.status import status

#: The widest line of text in a circle, and in any other shape, in points.
_IN_CIRCLE, _IN_BOX = 68, 84
_SHAPES = {
    "claim": {"shape": "box"},
    "safety-requirement": {"shape": "box"},
    "argument": {"shape": "polygon", "sides": "4", "skew": "0.18", "margin": "0.02"},
    "assumption": {"shape": "ellipse", "margin": "0.02"},
    "related-case": {"shape": "tab"},
    "srac": {"shape": "box", "style": "filled,rounded"},
}
_SOLUTION = {"shape": "circle", "margin": "0"}
_REASONING = ("claim", "argument")
_CAPTION = "The argument for {}{}. Boxes are claims, parallelograms arguments, circles evidence."


def _roots(case: Assessment, request: Request) -> list[str]:
    if key := request.argument.strip():
        if key not in case.items:
            raise InputError(f"There is no item '{key}'.{suggest(key, case.items)}")
        return [key]
    claims = [item.id for item in request.select(case, "claim")]
    chosen = set(claims)
    tops = [key for key in claims if chosen.isdisjoint(case.graph.above(key, "supports")[1:])]
    return tops or claims[:1]


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    roots = _roots(case, request)
    if not roots:
        yield Paragraph("There are no claims to draw.")
    argument = Hierarchy(partial(_below, case), partial(_draw, case), leaves=5, levels=6)
    yield from argument.figures(roots, _CAPTION.format)


def _below(case: Assessment, key: str, is_root: bool) -> list[str]:
    if not is_root and case.items[key].kind not in _REASONING:
        return []
    graph = case.graph
    return list(dict.fromkeys([*graph.sources(key, "supports"), *graph.targets(key, "assumes")]))


def _draw(case: Assessment, part: Part) -> str:
    edges = []
    for key, other in part.edges:
        if key in case.graph.targets(other, "supports"):
            edges.append(Edge(key, other))
        if other in case.graph.targets(key, "assumes"):
            edges.append(Edge(key, other, attributes={"arrowhead": "empty"}))
    nodes = [_node(case, key, key in part.deferred) for key in part.depths]
    return draw(nodes, edges, nodesep="0.06", ranksep="0.22")


def _node(case: Assessment, key: str, deferred: bool) -> Node:
    item, state = case.items[key], status(case.support[key])
    shape = _SHAPES.get(item.type, _SOLUTION)
    marks = [f"[{state}]"]
    if item.kind in _REASONING and not case.graph.sources(key, "supports"):
        marks.append("◇ undeveloped")
    marks += [CONTINUED] if deferred else ["A"] if item.kind == "assumption" else []
    title = wrapped(item.title, _IN_CIRCLE if shape is _SOLUTION else _IN_BOX)
    lines = [key, *title.splitlines(), *marks]
    look = {"fillcolor": FILLS[state.tone], "href": item_href(key), "tooltip": key}
    return Node(key, "\n".join(lines), shape | _size(shape["shape"], lines) | look)


def _size(shape: str, lines: list[str]) -> dict[str, str]:
    """Graphviz would make a polygon or a circle far larger than its text."""
    width, height = max(map(extent, lines)), len(lines) * LINE_HEIGHT
    if shape == "polygon":
        width, height = 1.25 * width + 10, height + 6
    elif shape == "circle":
        spans = (abs(2 * row + 1 - len(lines)) + 1 for row in range(len(lines)))
        corners = zip(map(extent, lines), spans, strict=True)
        width = height = 3 + max(math.hypot(line, span * LINE_HEIGHT) for line, span in corners)
    else:
        return {}
    return {"width": f"{width / 72:.2f}", "height": f"{height / 72:.2f}", "fixedsize": "true"}


def _check(case: Assessment, request: Request) -> None:
    _roots(case, request)


REPORT = Report(
    "gsn-diagram",
    "The argument as a GSN diagram, coloured by support. Every node is a link.",
    _build,
    argument="The claim at the top; every topmost claim when left out.",
    check=_check,
)
