"""Each THR's margin as a bar on a logarithmic scale.

The SVG is written here, since importing a plotting library would take longer than a small build.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from html import escape

from sphinx_safety.case.judgement.thr_verdicts import Comparison, Verdict
from sphinx_safety.language.formatting import digits_to_tell_apart, format_number
from sphinx_safety.views.figures.drawing.fonts import FONT
from sphinx_safety.views.figures.drawing.graph import INK
from sphinx_safety.views.figures.drawing.labels import shortened, width_of
from sphinx_safety.views.model import Figure, item_href

#: As many as fit a page.
_BARS_PER_FIGURE = 32
#: Beyond this many powers of ten either way a bar ends at the edge; its label stays exact.
_MAX_DECADES = 6
_WIDTH, _ROW, _RIGHT, _CHARACTER, _LONGEST_ID = 480, 16, 92, 5.9, 32


def margin_figures(thrs: Mapping[str, Comparison]) -> list[Figure]:
    """The smallest margins first."""
    ordered = sorted(thrs.items(), key=lambda pair: pair[1].margin or 0)
    logs = [math.log10(thr.margin) for thr in thrs.values() if thr.margin]
    low = max(-_MAX_DECADES, min(-1, math.floor(min(logs, default=0))))
    high = min(_MAX_DECADES, max(1, math.ceil(max(logs, default=0))))
    caption = "Margin of each THR (THR ÷ achieved rate). A bar to the left of 1 is a miss."
    return [
        Figure(_draw(ordered[start : start + _BARS_PER_FIGURE], low, high), caption)
        for start in range(0, len(ordered), _BARS_PER_FIGURE)
    ]


def _draw(thrs: list[tuple[str, Comparison]], low: int, high: int) -> str:
    left = 14 + _CHARACTER * min(_LONGEST_ID, max(width_of(key) for key, _ in thrs))
    bottom = 6 + _ROW * len(thrs)

    def x_of(decades: float) -> float:
        share = (min(max(decades, low), high) - low) / (high - low)
        return round(left + share * (_WIDTH - _RIGHT - left), 1)

    parts = [f'<rect width="{_WIDTH}" height="{bottom + 18}" fill="white"/>']
    for decade in range(low, high + 1):
        x, colour = x_of(decade), INK if decade == 0 else "#d5dae0"
        parts.append(f'<path d="M{x} 3V{bottom + 3}" stroke="{colour}" stroke-width="0.8"/>')
        if high - low <= 7 or decade % 2 == 0:
            tick = format_number(10.0**decade).removeprefix("1 × ")
            parts.append(_text(x, bottom + 13, tick, "middle"))
    for row, (key, thr) in enumerate(thrs):
        y = 6 + _ROW * row
        colour = "#1a7f45" if thr.verdict is Verdict.MET else "#b91c1c"
        said = thr.verdict.replace("-", " ")
        name = shortened(key, _LONGEST_ID)
        link = f'<a xlink:href="{escape(item_href(key))}">'
        parts.append(f"{link}{_text(left - 6, y + 9, name, 'end', '#0b5cad')}</a>")
        if thr.margin:
            start, end = sorted((x_of(0), x_of(math.log10(thr.margin))))
            size = f'width="{max(end - start, 1):.1f}" height="11"'
            parts.append(f'<rect x="{start}" y="{y}" {size} fill="{colour}"/>')
            said = f"{format_number(thr.margin, digits_to_tell_apart(thr.margin, 1.0))}, {said}"
        parts.append(_text(_WIDTH - _RIGHT + 6, y + 9, said, "start", colour))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{_WIDTH}pt" height="{bottom + 18}pt" viewBox="0 0 {_WIDTH} {bottom + 18}" '
        f'font-family="{FONT},Verdana,sans-serif" font-size="8">{"".join(parts)}</svg>'
    )


def _text(x: float, y: float, text: str, anchor: str, colour: str = INK) -> str:
    return f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}" fill="{colour}">{escape(text)}</text>'
