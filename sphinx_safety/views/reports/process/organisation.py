"""The organisation chart."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.relations import grouped
from sphinx_safety.views.figures.drawing.graph import FILLS, Edge, Node, draw_to_fit, wrapped
from sphinx_safety.views.model import Block, Figure, Paragraph, Tone, item_href
from sphinx_safety.views.reports import Report, Request

_BREACH = {
    "color": "#c62828",
    "fontcolor": "#c62828",
    "style": "dashed",
    "dir": "none",
    "constraint": "false",
}
_LAYOUTS = (
    {"rankdir": "TB", "nodesep": "0.12", "ranksep": "0.3"},
    {"rankdir": "LR", "nodesep": "0.08", "ranksep": "0.25"},
)
_WIDEST_LABEL = 100


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    organisation = case.organisation
    holders = {h.item.id: h for h in organisation.holders if request.keeps(h.item.id)}
    people = grouped((holder.person, holder) for holder in holders.values())
    if not people:
        yield Paragraph("There are no roles to draw.")
        return
    nodes = []
    for person, held in people.items():
        sound = all(organisation.independent(holder.item.id) for holder in held)
        employers = dict.fromkeys(holder.item.options.get("organisation") for holder in held)
        lines = [
            held[0].name,
            *(holder.role for holder in held),
            *(f"({e})" for e in employers if e),
        ]
        look = {
            "fillcolor": FILLS[Tone.NEUTRAL if sound else Tone.BAD],
            "href": item_href(held[0].item.id),
        }
        lines += [] if sound else ["NOT INDEPENDENT"]
        nodes.append(Node(person, wrapped("\n".join(lines), _WIDEST_LABEL), look))
    lines_of_report = dict.fromkeys((h.key("reports_to"), h.person) for h in holders.values())
    edges = [
        Edge(*pair, attributes={"dir": "back"}) for pair in lines_of_report if pair[0] in people
    ]
    for breach in organisation.breaches:
        if {breach.role, breach.other} <= holders.keys():
            edges.append(
                Edge(holders[breach.role].person, holders[breach.other].person, "breach", _BREACH)
            )
    yield Figure(
        draw_to_fit(nodes, edges, *_LAYOUTS),
        "Who reports to whom. An arrow points to the superior.",
    )


REPORT = Report(
    "organisation-chart", "People, their reporting lines and every breach of independence.", _build
)
