"""SVG for the diagrams that are laid out by hand."""

from collections.abc import Sequence
from html import escape

from sphinx_safety.views.figures.drawing.fonts import FONT
from sphinx_safety.views.figures.drawing.graph import INK
from sphinx_safety.views.figures.drawing.labels import one_line
from sphinx_safety.views.figures.drawing.lettering import LINE_HEIGHT, TYPE_SIZE, on_screen

#: Between a box and its text, on each side.
PADDING = 2


def box_height(lines: Sequence[str]) -> float:
    return len(lines) * LINE_HEIGHT + 2 * PADDING if lines else 0


class Canvas:
    def __init__(self) -> None:
        self._parts: list[str] = []

    def path(self, steps: str, fill: str = "none", dashed: bool = False) -> None:
        stroke = f'stroke="{INK}" stroke-width="0.7"' + ' stroke-dasharray="2 1.5"' * dashed
        self._parts.append(f'<path d="{steps}" fill="{fill}" {stroke}/>')

    def box(self, x: float, y: float, width: float, height: float, fill: str = "white") -> None:
        self.path(f"M{x:g} {y:g}h{width:g}v{height:g}h{-width:g}z", fill)

    def circle(self, x: float, y: float, radius: float) -> None:
        arc = f"a{radius:g} {radius:g} 0 1 0"
        self.path(f"M{x - radius:g} {y:g}{arc} {2 * radius:g} 0{arc} {-2 * radius:g} 0", "white")

    def text(
        self, x: float, y: float, lines: Sequence[str], anchor: str = "middle", bold: int = 0
    ) -> None:
        """``y`` is the first baseline, and the first ``bold`` lines are bold."""
        for index, line in enumerate(lines):
            weight = ' font-weight="bold"' if index < bold else ""
            words = escape(one_line(line))
            place = f'x="{x:g}" y="{y + index * LINE_HEIGHT:g}" text-anchor="{anchor}"'
            self._parts.append(f"<text {place}{weight}>{words}</text>")

    def label(
        self, x: float, y: float, lines: Sequence[str], anchor: str = "middle", bold: int = 0
    ) -> None:
        """Text whose lines stand evenly above and below ``y``."""
        self.text(x, y - (len(lines) - 1) * LINE_HEIGHT / 2 + 0.35 * TYPE_SIZE, lines, anchor, bold)

    def svg(self, width: float, height: float) -> str:
        size = f'width="{width:g}pt" height="{height:g}pt" viewBox="0 0 {width:g} {height:g}"'
        font = f'font-family="{FONT},Verdana,sans-serif" font-size="{TYPE_SIZE}" fill="{INK}"'
        head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font} {on_screen(width)}>'
        return f"{head}{''.join(self._parts)}</svg>"
