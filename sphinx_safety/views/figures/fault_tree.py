"""A fault tree in the usual symbols. What does not fit on a page goes on behind a transfer."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import accumulate

from sphinx_safety.language.formatting import format_number, format_rate
from sphinx_safety.methods.trees.analysis.card import TreeFigure
from sphinx_safety.solvers.boolean.tree import Gate, House, Node, Operator, shown
from sphinx_safety.views.figures.drawing.canvas import PADDING, Canvas, box_height
from sphinx_safety.views.figures.drawing.graph import FILLS
from sphinx_safety.views.figures.drawing.lettering import PAGE_HEIGHT, PAGE_WIDTH, extent, fitted
from sphinx_safety.views.model import Block, Figure, Folded, Paragraph, Tone

MAX_FIGURES = 24
_LEAVES = 6
_NARROWEST, _WIDEST, _BETWEEN = PAGE_WIDTH / _LEAVES, 190, 3
#: Below a box: the stem and the symbol, then the bus and the drop to the next row.
_STEM, _SYMBOL, _GAP = 3, 16, 7
_BELOW = _STEM + _SYMBOL + _GAP
_SYMBOLS = {
    Operator.AND: "m-9 16v-7a9 9 0 0 1 18 0v7z",
    Operator.OR: "m-9 17q0-12 9-17q9 5 9 17q-9-6-18 0z",
    Operator.NOT: "m-2.5 2.5a2.5 2.5 0 1 1 5 0a2.5 2.5 0 1 1-5 0m2.5 2.5l8 11h-16z",
}
_KEY = "Q is the mean probability and w the mean frequency."


@dataclass
class _Place:
    name: str
    depth: int
    children: list[_Place] = field(default_factory=list)
    transfer: int | None = None
    x: float = 0
    width: float = 0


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
        #: These stand for the inputs of a wide gate that its own figure has no room for.
        self.further: set[str] = set()

    def _inputs(self, name: str) -> tuple[str, ...]:
        gate = self.nodes[name]
        if not isinstance(gate, Gate):
            return ()
        if len(gate.inputs) > _LEAVES:
            rest, inputs = f"{name}#more", gate.inputs[_LEAVES - 1 :]
            self.further.add(rest)
            self.nodes[rest] = Gate(gate.operator, inputs, label=f"{len(inputs):,} further inputs")
            self.nodes[name] = gate = replace(gate, inputs=(*gate.inputs[: _LEAVES - 1], rest))
        return gate.inputs

    def _lay_out(self, number: int) -> list[_Place]:
        places, leaves = [_Place(self.tops[number - 1], 0)], 1
        for place in places:
            inputs = self._inputs(place.name)
            children = [_Place(name, place.depth + 1) for name in inputs]
            if not inputs:
                continue
            if place.depth and place.name in self.figure_of:
                place.transfer = self.figure_of[place.name]
            elif place.depth and not self._fits([*places, *children], leaves + len(inputs) - 1):
                self.tops.append(place.name)
                place.transfer = self.figure_of[place.name] = len(self.tops)
            else:
                self.figure_of[place.name] = number
                place.children = children
                places += children
                leaves += len(inputs) - 1
        wanted = max(self._natural_width(place) for place in places if not place.children)
        column = min(PAGE_WIDTH / leaves, max(_NARROWEST, wanted + _BETWEEN))
        self._spread(places[0], 0, column)
        return places

    def _fits(self, places: list[_Place], leaves: int) -> bool:
        """Judged with the narrowest boxes, since later gates may yet take the room."""
        if leaves > _LEAVES:
            return False
        narrow = [replace(place, width=_NARROWEST - _BETWEEN) for place in places]
        return sum(height + _BELOW for height in self._heights(narrow)) <= PAGE_HEIGHT

    def _spread(self, place: _Place, left: float, column: float) -> float:
        """Give each leaf a column and each gate the room above its leaves. Returns their end."""
        right = left if place.children else left + column
        for child in place.children:
            right = self._spread(child, right, column)
        ends = (place.children[0].x, place.children[-1].x) if place.children else (left, right)
        place.x = sum(ends) / 2
        room = 2 * min(place.x - left, right - place.x) - _BETWEEN
        place.width = min(room, max(column - _BETWEEN, self._natural_width(place)))
        return right

    def _values(self, name: str) -> list[str]:
        if isinstance(node := self.nodes[name], House):
            return [str(node.state).lower()]
        mean, frequency = self.values.get(name, (None, None))
        return [
            *([] if mean is None else [f"Q {format_number(mean)}"]),
            *([] if frequency is None else [f"w {format_rate(frequency)}"]),
        ]

    def _natural_width(self, place: _Place) -> float:
        values = ", ".join(self._values(place.name))
        texts = extent(shown(place.name), True), extent(self.nodes[place.name].label)
        return min(max(*texts, extent(values)) + 4 * PADDING, _WIDEST)

    def _lines(self, place: _Place) -> tuple[list[str], int]:
        """A box's text, and how many of its lines are the name."""
        node, room = self.nodes[place.name], place.width - 2 * PADDING
        if isinstance(node, Gate) and node.anonymous and place.depth and not place.transfer:
            return [], 0
        name, values = fitted(shown(place.name), room, bold=True), self._values(place.name)
        if isinstance(node, Gate) and node.anonymous:
            return fitted(f"A part of {shown(place.name)}", room), 0
        if values and extent(together := ", ".join(values)) <= room:
            values = [together]
        return [*name, *fitted(node.label, room), *values], len(name)

    def _heights(self, places: list[_Place]) -> list[float]:
        heights = [0.0] * (max(place.depth for place in places) + 1)
        for place in places:
            heights[place.depth] = max(heights[place.depth], box_height(self._lines(place)[0]))
        return heights

    def figure(self, number: int) -> Figure:
        places, canvas = self._lay_out(number), Canvas()
        heights = self._heights(places)
        tops = list(accumulate((height + _BELOW for height in heights), initial=1.0))
        for place in places:
            self._draw(canvas, place, tops[place.depth], heights[place.depth])
        width = min(max(place.x + (place.width + _BETWEEN) / 2 for place in places), PAGE_WIDTH)
        caption = f"Fault tree of {shown(self.tops[0])}. {_KEY}"
        if len(self.tops) > 1:
            caption = f"Part {number}, {shown(self.tops[number - 1])}."
            caption += " A triangle leads to another part." * any(p.transfer for p in places)
            caption += f" {_KEY}" if number == 1 else ""
        return Figure(canvas.svg(width, tops[-1] - _GAP + 1), caption)

    def _draw(self, canvas: Canvas, place: _Place, top: float, height: float) -> None:
        x, node, y = place.x, self.nodes[place.name], top + height + _STEM
        canvas.path(f"M{x:g} {top:g}V{y:g}")
        if place.children:
            bus = y + _SYMBOL + _GAP / 2
            canvas.path(
                f"M{x:g} {y:g}V{bus:g}M{place.children[0].x:g} {bus:g}H{place.children[-1].x:g}"
            )
            canvas.path("".join(f"M{child.x:g} {bus:g}v{_GAP / 2:g}" for child in place.children))
        lines, bold = self._lines(place)
        if lines:
            fill = FILLS[Tone.NEUTRAL] if isinstance(node, Gate) else "white"
            canvas.box(x - place.width / 2, top, place.width, height, fill)
            canvas.label(x, top + height / 2, lines, bold=bold)
        if place.transfer:
            canvas.path(f"M{x:g} {y:g}l11 16h-22z", "white")
            canvas.text(x, y + 14, [str(place.transfer)])
        elif isinstance(node, Gate) and node.inputs:
            if place.name not in self.further:
                _draw_gate(canvas, node, x, y)
        elif isinstance(node, House | Gate):
            canvas.path(f"M{x:g} {y:g}l8 6v9h-16v-9z", "white")
        else:
            canvas.circle(x, y + 7, 7)


def _draw_gate(canvas: Canvas, gate: Gate, x: float, y: float) -> None:
    if len(gate.inputs) == 1 and gate.operator is not Operator.NOT:
        return
    canvas.path(f"M{x:g} {y:g}{_SYMBOLS.get(gate.operator, _SYMBOLS[Operator.OR])}", "white")
    if gate.operator is Operator.XOR:
        canvas.path(f"M{x - 9:g} {y + 17:g}l9-17l9 17")
    if gate.operator is Operator.ATLEAST:
        canvas.text(x + 11, y + 11, [f"≥{gate.minimum}"], "start", bold=1)
