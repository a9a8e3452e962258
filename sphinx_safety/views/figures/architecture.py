"""The block diagram of a voted group: its channels, their vote, and any common cause in series."""

from sphinx_safety.methods.channels.voting import VotingDiagram
from sphinx_safety.views.figures.drawing.canvas import Canvas, box_height
from sphinx_safety.views.figures.drawing.graph import FILLS
from sphinx_safety.views.figures.drawing.lettering import extent
from sphinx_safety.views.model import Block, Figure, Tone

#: A larger group shows its first members and its last, with a gap between them.
_MOST_ROWS = 5
_ROW, _BOX, _WIRE = 17, 13, 5
_COMMON_CAUSE = ("Common", "cause")


def blocks(diagram: VotingDiagram) -> list[Block]:
    canvas = Canvas()
    if diagram.standby:
        width, height = _standby(canvas, diagram)
    else:
        rows = _rows(diagram)
        height = max(len(rows), 1.5) * _ROW
        canvas.path(f"M0 {height / 2:g}h{_WIRE}")
        width = _group(canvas, diagram, rows, _WIRE, height / 2)
    return [Figure(canvas.svg(width, height), _caption(diagram))]


def _caption(diagram: VotingDiagram) -> str:
    group, members = diagram.architecture, f"{diagram.member.lower()}s"
    if diagram.standby:
        return "2×2oo2: two pairs in hot standby. Hazardous when both channels of a pair fail."
    if group.switches_over:
        return "1oo2D: diagnostics switch to the other channel."
    if group.n == 1:
        return "1oo1: a single channel."
    if not group.hft:
        return f"{group}: hazardous when any one {diagram.member.lower()} fails."
    failed = f"{group.hft + 1} of the {group.n}" if group.k > 1 else f"all {group.n}"
    return f"{group}: hazardous when {'both' if group.n == 2 else failed} {members} fail."


def _rows(diagram: VotingDiagram) -> list[str]:
    """The text of each box, from the top. An empty one is the gap."""
    names = [f"{diagram.member} {number + 1}" for number in range(diagram.architecture.n)]
    if diagram.architecture.switches_over:
        return [names[0], "Diagnostics", names[1]]
    if len(names) > _MOST_ROWS:
        return [*names[: _MOST_ROWS - 2], "", names[-1]]
    return names if len(names) > 1 else [diagram.member]


def _group(canvas: Canvas, diagram: VotingDiagram, rows: list[str], x: float, y: float) -> float:
    """Draw from the fork at ``x``, and return where the wire ends."""
    group, width = diagram.architecture, max(map(extent, rows)) + 6
    left, join = x + _WIRE, x + width + 2 * _WIRE
    for index, name in enumerate(rows):
        level, middle = y + (index - (len(rows) - 1) / 2) * _ROW, left + width / 2
        if not name:
            canvas.label(middle, level, ["⋮"])
            continue
        if group.switches_over and index == 1:
            canvas.path(f"M{middle:g} {level - _ROW + _BOX / 2:g}v{2 * _ROW - _BOX}", dashed=True)
            canvas.path(f"M{middle:g} {level:g}H{join:g}", dashed=True)
        else:
            canvas.path(f"M{x:g} {y:g}V{level:g}H{join:g}V{y:g}")
        canvas.box(left, level - _BOX / 2, width, _BOX)
        canvas.label(middle, level, [name])
    if group.n == 1:
        return _wire(canvas, join, y)
    vote = "Compare" if diagram.standby else str(group)
    x = _block(canvas, join, y, (vote,), FILLS[Tone.NEUTRAL], bold=True)
    if diagram.common_cause:
        x = _block(canvas, x, y, _COMMON_CAUSE)
    return _wire(canvas, x, y)


def _wire(canvas: Canvas, x: float, y: float) -> float:
    canvas.path(f"M{x:g} {y:g}h{_WIRE}")
    return x + _WIRE


def _block(
    canvas: Canvas,
    x: float,
    y: float,
    lines: tuple[str, ...],
    fill: str = "white",
    bold: bool = False,
) -> float:
    """A wire and then a box. Returns the box's right edge."""
    x, height = _wire(canvas, x, y), max(box_height(lines), _BOX)
    width = max(extent(line, bold) for line in lines) + 5
    canvas.box(x, y - height / 2, width, height, fill)
    canvas.label(x + width / 2, y, lines, bold=bold * len(lines))
    return x + width


def _standby(canvas: Canvas, diagram: VotingDiagram) -> tuple[float, float]:
    height, join = 4 * _ROW + 6, 0.0
    for pair, y in (("A", _ROW), ("B", height - _ROW)):
        canvas.path(f"M0 {height / 2:g}h3V{y:g}h3")
        join = _group(canvas, diagram, [f"{pair}1", f"{pair}2"], 6, y)
        canvas.path(f"M{join:g} {y:g}V{height / 2:g}")
    end = _block(canvas, join, height / 2, ("Hot", "standby"), FILLS[Tone.NEUTRAL])
    return _wire(canvas, end, height / 2), height
