"""A reliability block diagram, drawn from the fault tree that is its dual."""

from __future__ import annotations

from dataclasses import dataclass, field
from operator import attrgetter

from sphinx_safety.language.formatting import format_number, format_rate
from sphinx_safety.methods.trees.analysis.card import TreeFigure
from sphinx_safety.solvers.boolean.tree import Gate, Node, Operator, shown
from sphinx_safety.views.figures.drawing.canvas import PADDING, Canvas, box_height
from sphinx_safety.views.figures.drawing.graph import FILLS
from sphinx_safety.views.figures.drawing.lettering import PAGE_HEIGHT, PAGE_WIDTH, extent, fitted
from sphinx_safety.views.model import Block, Figure, Paragraph, Tone

MAX_FIGURES = 24
_WIDTH, _WIRE, _BETWEEN, _VOTER = 68, 4, 5, 32
_MAX_DEPTH = 8


@dataclass
class _Part:
    name: str
    width: float
    height: float
    parts: list[_Part] = field(default_factory=list)


def blocks(detail: TreeFigure) -> list[Block]:
    drawing = _Drawing(detail)
    figures: list[Block] = []
    while len(figures) < min(len(drawing.tops), MAX_FIGURES):
        figures.append(drawing.figure(len(figures) + 1))
    if left := len(drawing.tops) - len(figures):
        figures.append(Paragraph(f"{left:,} further parts are solved, but not drawn.", small=True))
    return figures


class _Drawing:
    def __init__(self, detail: TreeFigure) -> None:
        self.nodes: dict[str, Node] = dict(detail.tree.nodes)
        self.values, self.tops = detail.values, [detail.top]

    def figure(self, number: int) -> Figure:
        top, canvas = self.tops[number - 1], Canvas()
        whole = self._measure(top, 0)
        self._draw(canvas, whole, 0, whole.height / 2)
        caption = f"Block diagram of {shown(top)}. Q is a block's mean unavailability."
        caption = f"Part {number}. {caption}" if len(self.tops) > 1 else caption
        return Figure(canvas.svg(whole.width, whole.height), caption)

    def _gate(self, name: str) -> Gate | None:
        node = self.nodes[name]
        drawable = isinstance(node, Gate) and node.inputs and not node.origin and not node.group
        return node if isinstance(node, Gate) and drawable else None

    def _lines(self, name: str, part: int = 0) -> tuple[list[str], int]:
        """A block's text, and how many of its lines are the name."""
        room = _WIDTH - 2 * PADDING
        title = fitted(shown(name), room, bold=True)
        lines = [*title, *fitted(self.nodes[name].label, room)]
        lines += [f"see part {part}"] if self._gate(name) else []
        mean, frequency = self.values.get(name, (None, None))
        if mean is not None:
            lines.append(f"Q {format_number(mean)}")
        elif frequency is not None:
            lines.append(f"w {format_rate(frequency)}")
        return lines, len(title)

    def _block(self, name: str) -> _Part:
        return _Part(name, _WIDTH + 2 * _WIRE, box_height(self._lines(name)[0]) + _BETWEEN)

    def _measure(self, name: str, depth: int) -> _Part:
        """A part that would not fit on a page is one block, and has a figure of its own."""
        gate = self._gate(name)
        if gate is None or depth > _MAX_DEPTH or (depth > 2 and not gate.anonymous):
            return self._block(name)
        parts = [self._measure(child, depth + 1) for child in gate.inputs]
        closed = [self._block(child) for child in gate.inputs]
        if not _fits(_joined(name, gate, closed)):
            return self._block(name) if depth else self._continued(name, gate, parts)
        while not _fits(whole := _joined(name, gate, parts)):
            size = attrgetter("width" if whole.width > PAGE_WIDTH else "height")
            index = parts.index(max((part for part in parts if part.parts), key=size))
            parts[index] = closed[index]
        return whole

    def _continued(self, name: str, gate: Gate, parts: list[_Part]) -> _Part:
        """As many parts as fit, and a block that stands for the rest. A vote cannot be divided."""
        if gate.operator is Operator.ATLEAST or len(parts) < 3:
            return _joined(name, gate, [self._block(part.name) for part in parts])

        def first(count: int) -> _Part:
            rest, inputs = f"{name}#more", gate.inputs[count:]
            self.nodes[rest] = Gate(gate.operator, inputs, label=f"{len(inputs):,} further blocks")
            return _joined(name, gate, [*parts[:count], self._block(rest)])

        if not _fits(first(count := 1)):
            parts[0] = self._block(parts[0].name)
        while count < len(parts) - 2 and _fits(first(count + 1)):
            count += 1
        return first(count)

    def _draw(self, canvas: Canvas, part: _Part, x: float, y: float) -> None:
        """From the left end of the part's wire."""
        gate = self._gate(part.name)
        if gate is None or not part.parts:
            if gate and part.name not in self.tops:
                self.tops.append(part.name)
            lines, bold = self._lines(part.name, self.tops.index(part.name) + 1 if gate else 0)
            height, fill = part.height - _BETWEEN, FILLS[Tone.NEUTRAL] if gate else "white"
            canvas.path(f"M{x:g} {y:g}h{part.width:g}")
            canvas.box(x + _WIRE, y - height / 2, _WIDTH, height, fill)
            canvas.label(x + part.width / 2, y, lines, bold=bold)
        elif gate.operator is Operator.OR:
            for inner in part.parts:
                self._draw(canvas, inner, x, y)
                x += inner.width
        else:
            voter = _VOTER if gate.operator is Operator.ATLEAST else 0
            left, right, top = x + _WIRE, x + part.width - _WIRE - voter, y - part.height / 2
            canvas.path(f"M{x:g} {y:g}H{left:g}M{right:g} {y:g}H{x + part.width:g}")
            for inner in part.parts:
                middle, start = top + inner.height / 2, (left + right - inner.width) / 2
                canvas.path(
                    f"M{left:g} {y:g}V{middle:g}H{start:g}m{inner.width:g} 0H{right:g}V{y:g}"
                )
                self._draw(canvas, inner, start, middle)
                top += inner.height
            if voter:
                vote = f"{len(gate.inputs) - gate.minimum + 1}/{len(gate.inputs)}"
                canvas.circle(right + 18, y, extent(vote) / 2 + 3)
                canvas.label(right + 18, y, [vote])


def _joined(name: str, gate: Gate, parts: list[_Part]) -> _Part:
    widths, heights = [part.width for part in parts], [part.height for part in parts]
    if gate.operator is Operator.OR:
        return _Part(name, sum(widths), max(heights), parts)
    voter = _VOTER if gate.operator is Operator.ATLEAST else 0
    return _Part(name, max(widths) + 2 * _WIRE + voter, sum(heights), parts)


def _fits(part: _Part) -> bool:
    return part.width <= PAGE_WIDTH and part.height <= PAGE_HEIGHT
