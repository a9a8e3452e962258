"""The state diagram of a Markov model."""

from sphinx_safety.methods.markov.details import StateDiagram, value_in_words
from sphinx_safety.relations import grouped
from sphinx_safety.views.figures.drawing.graph import FILLS, Edge, Node, draw_to_fit, wrapped
from sphinx_safety.views.model import Block, Figure, Tone

_RED = "#b91c1c"
_LAYOUTS = (
    {"rankdir": "TB", "nodesep": "0.2", "ranksep": "0.2"},
    {"rankdir": "TB", "nodesep": "0.06", "ranksep": "0.3"},
    {"rankdir": "LR", "nodesep": "0.12", "ranksep": "0.08"},
)
_WIDEST_LABEL = 90


def blocks(diagram: StateDiagram) -> list[Block]:
    ends = (state for t in diagram.transitions for state in (t.source, t.target))
    states = list(dict.fromkeys([diagram.start, *ends]))
    depth = _depths(diagram)
    edges = []
    alike = grouped(((t.source, t.target, t.periodic), t) for t in diagram.transitions)
    for (source, target, periodic), transitions in alike.items():
        attributes = {"style": "dashed"} if periodic else {}
        if target in diagram.hazardous and source not in diagram.hazardous:
            attributes |= {"color": _RED, "fontcolor": _RED, "penwidth": "1.2"}
        said = ("\nand " if periodic else "\n+ ").join(
            t.label or value_in_words(t) for t in transitions
        )
        label = "\n".join(f" {line} " for line in wrapped(said, _WIDEST_LABEL).splitlines())
        if depth.get(target, 0) < depth.get(source, 0):
            # Laid out the other way round, so that failures run one way and repairs the other.
            source, target, attributes["dir"] = target, source, "back"
        edges.append(Edge(source, target, label, attributes))
    svg = draw_to_fit([_node(state, diagram) for state in states], edges, *_LAYOUTS)
    caption = "State diagram. The start has a double border. Hazardous states are red, as are the "
    caption += "transitions that count in the PFH."
    if diagram.down:
        caption += " Amber states are safely down."
    if any(transition.periodic for transition in diagram.transitions):
        caption += " Dashed arrows are periodic tests."
    return [Figure(svg, caption)]


def _depths(diagram: StateDiagram) -> dict[str, int]:
    """The fewest transitions from the start to each state."""
    depth, waiting = {diagram.start: 0}, [diagram.start]
    for state in waiting:
        for transition in diagram.transitions:
            if transition.source == state and transition.target not in depth:
                depth[transition.target] = depth[state] + 1
                waiting.append(transition.target)
    return depth


def _node(state: str, diagram: StateDiagram) -> Node:
    tone = Tone.OPEN if state in diagram.down else Tone.NEUTRAL
    attributes = {
        "style": "rounded,filled",
        "fillcolor": FILLS[Tone.BAD if state in diagram.hazardous else tone],
        "peripheries": "2" if state == diagram.start else "1",
    }
    return Node(state, wrapped(state, _WIDEST_LABEL), attributes)
