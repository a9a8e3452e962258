"""The state diagram of a Markov model."""

from sphinx_safety.methods.markov.details import StateDiagram, value_in_words
from sphinx_safety.views.figures.drawing.graph import FILLS, Edge, Node, draw
from sphinx_safety.views.model import Block, Figure, Tone

_RED = "#b91c1c"
# A few states read best from the top down; many fit a portrait page better in columns.
_STATES_IN_ROWS = 8


def blocks(diagram: StateDiagram) -> list[Block]:
    ends = (state for t in diagram.transitions for state in (t.source, t.target))
    states = list(dict.fromkeys([diagram.start, *ends]))
    depth = _depths(diagram)
    edges = []
    for transition in diagram.transitions:
        source, target = transition.source, transition.target
        attributes = {"style": "dashed"} if transition.periodic else {}
        if target in diagram.hazardous and source not in diagram.hazardous:
            attributes |= {"color": _RED, "fontcolor": _RED, "penwidth": "1.5"}
        label = f" {transition.label or value_in_words(transition)} "
        if depth.get(target, 0) < depth.get(source, 0):
            # Laid out the other way round, so that failures run one way and repairs the other.
            source, target, attributes["dir"] = target, source, "back"
        edges.append(Edge(source, target, label, attributes))
    svg = draw(
        (_node(state, diagram) for state in states),
        edges,
        rankdir="TB" if len(states) <= _STATES_IN_ROWS else "LR",
        nodesep="0.35" if len(states) <= _STATES_IN_ROWS else "0.18",
        ranksep="0.3",
    )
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
        "height": "0.3",
    }
    return Node(state, state, attributes)
