"""A reliability block diagram, drawn from the fault tree that is its dual."""

from __future__ import annotations

from dataclasses import dataclass, field

from sphinx_safety.language.formatting import format_number, format_rate
from sphinx_safety.methods.trees.analysis.card import TreeFigure
from sphinx_safety.solvers.boolean.tree import Gate, Operator, shown
from sphinx_safety.views.figures.drawing.canvas import LINE_HEIGHT, Canvas, folded_lines
from sphinx_safety.views.model import Block, Figure, Paragraph

MAX_FIGURES = 24
_WIDTH, _HEIGHT, _WIRE, _VOTER = 84, 44, 12, 30
#: A named part that would be larger than this is drawn as one block, and in a figure of its own.
_MAX_WIDTH, _MAX_HEIGHT, _MAX_DEPTH = 640, 480, 8


@dataclass
class _Part:
    name: str
    width: float = _WIDTH + 2 * _WIRE
    height: float = _HEIGHT + 8
    parts: list[_Part] = field(default_factory=list)


def blocks(detail: TreeFigure) -> list[Block]:
    tops = [detail.top]
    figures: list[Block] = []
    while len(figures) < min(len(tops), MAX_FIGURES):
        top, canvas = tops[len(figures)], Canvas()
        whole = _measure(detail, top, 0)
        _draw(canvas, detail, whole, 0, whole.height / 2, tops)
        caption = f"Block diagram of {shown(top)}. Q is a block's mean unavailability."
        figures.append(Figure(canvas.svg(whole.width, whole.height), caption))
    if left := len(tops) - len(figures):
        figures.append(Paragraph(f"{left:,} further parts are solved, but not drawn.", small=True))
    return figures


def _gate(detail: TreeFigure, name: str) -> Gate | None:
    node = detail.tree.nodes[name]
    drawable = isinstance(node, Gate) and node.inputs and not node.origin and not node.group
    return node if isinstance(node, Gate) and drawable else None


def _measure(detail: TreeFigure, name: str, depth: int) -> _Part:
    gate = _gate(detail, name)
    if gate is None or depth > _MAX_DEPTH or (depth > 2 and not gate.anonymous):
        return _Part(name)
    parts = [_measure(detail, child, depth + 1) for child in gate.inputs]
    while True:
        widths, heights = [p.width for p in parts], [p.height for p in parts]
        if gate.operator is Operator.OR:
            whole = _Part(name, sum(widths), max(heights), parts)
        else:
            voter = _VOTER if gate.operator is Operator.ATLEAST else 0
            whole = _Part(name, max(widths) + 2 * _WIRE + voter, sum(heights), parts)
        largest = max(parts, key=lambda part: part.width * part.height)
        if (whole.width <= _MAX_WIDTH and whole.height <= _MAX_HEIGHT) or not largest.parts:
            return whole
        parts[parts.index(largest)] = _Part(largest.name)


def _draw(
    canvas: Canvas, detail: TreeFigure, part: _Part, x: float, y: float, tops: list[str]
) -> None:
    """From the left end of the part's wire."""
    gate = _gate(detail, part.name)
    if gate is None or not part.parts:
        if gate and part.name not in tops:
            tops.append(part.name)
        name = folded_lines(shown(part.name), 13, 2)
        lines = [*name, *([f"see figure {tops.index(part.name) + 1}"] if gate else [])]
        mean, frequency = detail.values.get(part.name, (None, None))
        if mean is not None:
            lines.append(f"Q {format_number(mean)}")
        elif frequency is not None:
            lines.append(f"w {format_rate(frequency)}")
        canvas.path(f"M{x:g} {y:g}h{part.width:g}")
        canvas.box(x + _WIRE, y - _HEIGHT / 2, _WIDTH, _HEIGHT, "#eef1f4" if gate else "white")
        canvas.text(
            x + part.width / 2, y - len(lines) * LINE_HEIGHT / 2 + 8.5, lines, bold=len(name)
        )
    elif gate.operator is Operator.OR:
        for inner in part.parts:
            _draw(canvas, detail, inner, x, y, tops)
            x += inner.width
    else:
        voter = _VOTER if gate.operator is Operator.ATLEAST else 0
        left, right, top = x + _WIRE, x + part.width - _WIRE - voter, y - part.height / 2
        canvas.path(f"M{x:g} {y:g}H{left:g}M{right:g} {y:g}H{x + part.width:g}")
        for inner in part.parts:
            middle, start = top + inner.height / 2, (left + right - inner.width) / 2
            canvas.path(f"M{left:g} {y:g}V{middle:g}H{start:g}m{inner.width:g} 0H{right:g}V{y:g}")
            _draw(canvas, detail, inner, start, middle, tops)
            top += inner.height
        if voter:
            canvas.circle(right + 19, y, 13)
            canvas.text(
                right + 19, y + 3, [f"{len(gate.inputs) - gate.minimum + 1}/{len(gate.inputs)}"]
            )
