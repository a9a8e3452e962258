"""A fault tree in the usual symbols. What does not fit in a figure goes on behind a transfer."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from sphinx_safety.language.formatting import format_number, format_rate
from sphinx_safety.methods.trees.analysis.card import TreeFigure
from sphinx_safety.solvers.boolean.tree import Gate, House, Node, Operator, shown
from sphinx_safety.views.figures.drawing.canvas import LINE_HEIGHT, Canvas, folded_lines
from sphinx_safety.views.model import Block, Figure, Folded, Paragraph

MAX_FIGURES = 24
_LEAVES, _LEVELS = 6, 5
_COLUMN, _BOX, _SYMBOL, _GAP = 108, 102, 30, 16
_CHARACTERS = 19
_SYMBOLS = {
    Operator.AND: "m-13 24v-11a13 13 0 0 1 26 0v11z",
    Operator.OR: "m-13 26q0-19 13-26q13 7 13 26q-13-9-26 0z",
    Operator.NOT: "m-4 4a4 4 0 1 1 8 0a4 4 0 1 1-8 0m4 4l12 16h-24z",
}


@dataclass
class _Place:
    name: str
    depth: int
    children: list[_Place] = field(default_factory=list)
    transfer: int | None = None
    x: float = 0


def blocks(detail: TreeFigure) -> list[Block]:
    drawing = _Drawing(detail)
    figures: list[Block] = []
    while len(figures) < min(len(drawing.tops), MAX_FIGURES):
        figures.append(drawing.figure(len(figures) + 1))
    if left := len(drawing.tops) - len(figures):
        figures.append(
            Paragraph(f"{left:,} further subtrees are solved, but not drawn.", small=True)
        )
    return figures if len(figures) <= 3 else [figures[0], Folded("The subtrees", figures[1:])]


class _Drawing:
    def __init__(self, detail: TreeFigure) -> None:
        self.nodes: dict[str, Node] = dict(detail.tree.nodes)
        self.values, self.tops = detail.values, [detail.top]
        self.figure_of = {detail.top: 1}

    def _inputs(self, name: str) -> tuple[str, ...]:
        """A wide AND or OR is continued in a gate of its own kind."""
        gate = self.nodes[name]
        if not isinstance(gate, Gate):
            return ()
        if len(gate.inputs) > _LEAVES and gate.operator in (Operator.AND, Operator.OR):
            rest = f"{name}#more"
            self.nodes[rest] = Gate(gate.operator, gate.inputs[_LEAVES - 1 :], anonymous=True)
            self.nodes[name] = gate = replace(gate, inputs=(*gate.inputs[: _LEAVES - 1], rest))
        return gate.inputs

    def _lay_out(self, number: int) -> list[_Place]:
        places, leaves = [_Place(self.tops[number - 1], 0)], 1
        for place in places:
            inputs = self._inputs(place.name)
            fits = leaves + len(inputs) - 1 <= _LEAVES and place.depth < _LEVELS
            if place.depth and inputs and place.name in self.figure_of:
                place.transfer = self.figure_of[place.name]
            elif place.depth and inputs and not fits:
                self.tops.append(place.name)
                place.transfer = self.figure_of[place.name] = len(self.tops)
            elif inputs:
                self.figure_of[place.name] = number
                place.children = [_Place(name, place.depth + 1) for name in inputs]
                places += place.children
                leaves += len(inputs) - 1
        _spread(places[0], 0)
        return places

    def _lines(self, place: _Place) -> tuple[list[str], int]:
        node = self.nodes[place.name]
        if isinstance(node, Gate) and node.anonymous and place.depth:
            return [], 0
        name = folded_lines(shown(place.name), _CHARACTERS - 2, 3)
        lines = [*name, *folded_lines(node.label, _CHARACTERS, 4)]
        if isinstance(node, House):
            lines.append(str(node.state).lower())
        elif place.name in self.values:
            mean, frequency = self.values[place.name]
            lines += [] if mean is None else [f"Q {format_number(mean)}"]
            lines += [] if frequency is None else [f"w {format_rate(frequency)}"]
        return lines, len(name)

    def figure(self, number: int) -> Figure:
        places, canvas = self._lay_out(number), Canvas()
        heights: dict[int, int] = {}
        for place in places:
            count = len(self._lines(place)[0])
            heights[place.depth] = max(
                heights.get(place.depth, 0), count and count * LINE_HEIGHT + 7
            )
        tops = [
            4 + sum(heights[d] + _SYMBOL + _GAP for d in range(depth))
            for depth in range(len(heights) + 1)
        ]
        for place in places:
            self._draw(canvas, place, tops[place.depth], heights[place.depth])
        width = max(place.x for place in places) + _COLUMN / 2
        caption = f"Fault tree of {shown(self.tops[0])}. Q is the mean probability and w the mean frequency."
        if len(self.tops) > 1:
            caption = (
                f"Part {number}, {shown(self.tops[number - 1])}. A triangle leads to another part."
            )
            caption += " Q is the mean probability and w the mean frequency." if number == 1 else ""
        return Figure(canvas.svg(width, tops[-1] - _GAP + 4), caption)

    def _draw(self, canvas: Canvas, place: _Place, top: float, height: float) -> None:
        x, node, y = place.x, self.nodes[place.name], top + height + 5
        canvas.path(f"M{x:g} {top:g}V{y:g}")
        if place.children:
            bus = y + _SYMBOL + 3
            canvas.path(
                f"M{x:g} {y:g}V{bus:g}M{place.children[0].x:g} {bus:g}H{place.children[-1].x:g}"
            )
            canvas.path("".join(f"M{child.x:g} {bus:g}v{_GAP - 8}" for child in place.children))
        lines, bold = self._lines(place)
        if lines:
            canvas.box(
                x - _BOX / 2, top, _BOX, height, "#eef1f4" if isinstance(node, Gate) else "white"
            )
            canvas.text(x, top + (height - len(lines) * LINE_HEIGHT) / 2 + 8.5, lines, bold=bold)
        if place.transfer:
            canvas.path(f"M{x:g} {y:g}l14 24h-28z", "white")
            canvas.text(x, y + 20, [str(place.transfer)])
        elif isinstance(node, Gate) and node.inputs:
            _draw_gate(canvas, node, x, y)
        elif isinstance(node, House | Gate):
            canvas.path(f"M{x:g} {y:g}l12 9v14h-24v-14z", "white")
        else:
            canvas.circle(x, y + 11, 11)


def _draw_gate(canvas: Canvas, gate: Gate, x: float, y: float) -> None:
    if len(gate.inputs) == 1 and gate.operator is not Operator.NOT:
        return
    canvas.path(f"M{x:g} {y:g}{_SYMBOLS.get(gate.operator, _SYMBOLS[Operator.OR])}", "white")
    if gate.operator is Operator.XOR:
        canvas.path(f"M{x - 13:g} {y + 30:g}q13-9 26 0")
    if gate.operator is Operator.ATLEAST:
        canvas.text(x, y + 18, [f"≥{gate.minimum}"])


def _spread(place: _Place, column: int) -> int:
    """Give each leaf a column, and return the next free one."""
    if not place.children:
        place.x = (column + 0.5) * _COLUMN
        return column + 1
    for child in place.children:
        column = _spread(child, column)
    place.x = (place.children[0].x + place.children[-1].x) / 2
    return column
