"""The argument in Goal Structuring Notation."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.views.figures.drawing.graph import FILLS, Edge, Node, draw, wrapped
from sphinx_safety.views.model import Block, Figure, Paragraph, item_href
from sphinx_safety.views.reports import Report, Request
from sphinx_safety.views.status import status

#: A larger diagram goes on in further ones, each from a claim that it leaves undeveloped.
_MAX_LEAVES = 6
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
    queue = _roots(case, request)
    if not queue:
        yield Paragraph("There are no claims to draw.")
    drawn = set(queue)
    for root in queue:
        figure, deferred = _diagram(case, root)
        yield figure
        queue += [key for key in deferred if key not in drawn]
        drawn.update(deferred)


def _diagram(case: Assessment, root: str) -> tuple[Figure, list[str]]:
    graph = case.graph
    shown, edges, deferred, leaves = [root], [], [], 1
    for key in shown:
        if key != root and case.items[key].kind not in _REASONING:
            continue
        below, assumed = graph.sources(key, "supports"), graph.targets(key, "assumes")
        further = sum(
            len(graph.sources(other, "supports")[1:])
            for other in graph.sources(key, "supports", "argument")
        )
        growth = max(len(below) + len(assumed) - 1, 0)
        if key != root and case.items[key].kind == "claim" and below:
            if leaves + growth + further > _MAX_LEAVES:
                deferred.append(key)
                continue
            leaves += growth + further
        elif key == root:
            leaves += growth + further
        edges += [Edge(key, other) for other in below]
        edges += [Edge(key, other, attributes={"arrowhead": "empty"}) for other in assumed]
        shown += [other for other in dict.fromkeys([*below, *assumed]) if other not in shown]
    nodes = [_node(case, key, key in deferred) for key in shown]
    caption = (
        f"The argument for {root}. Boxes are claims, parallelograms arguments, circles evidence."
    )
    return Figure(draw(nodes, edges, nodesep="0.15", ranksep="0.3"), caption), deferred


def _node(case: Assessment, key: str, deferred: bool) -> Node:
    item, state = case.items[key], status(case.support[key])
    shape = _SHAPES.get(item.type, _SOLUTION)
    title = item.title if len(item.title) <= 120 else item.title[:119] + "…"
    marks = [f"[{state}]"]
    if item.kind in _REASONING and not case.graph.sources(key, "supports"):
        marks.append("◇ undeveloped")
    marks += ["continued below"] if deferred else ["A"] if item.kind == "assumption" else []
    label = "\n".join([key, wrapped(title, 18 if shape is _SOLUTION else 24), *marks])
    if item.type == "argument":
        # Graphviz would make a polygon far taller than its text.
        lines = label.splitlines()
        size = {
            "width": f"{0.085 * max(map(len, lines)) + 0.6:.2f}",
            "height": f"{0.16 * len(lines) + 0.15:.2f}",
        }
        shape = shape | size | {"fixedsize": "true"}
    return Node(
        key,
        label,
        {**shape, "fillcolor": FILLS[state.tone], "href": item_href(key), "tooltip": key},
    )


def _check(case: Assessment, request: Request) -> None:
    _roots(case, request)


REPORT = Report(
    "gsn-diagram",
    "The argument as a GSN diagram, coloured by support. Every node is a link.",
    _build,
    argument="The claim at the top; every topmost claim when left out.",
    check=_check,
)
