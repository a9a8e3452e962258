"""An event tree: a column for each barrier, and a row for each path."""

from __future__ import annotations

from statistics import fmean

from sphinx_safety.language.formatting import format_rate
from sphinx_safety.methods.trees.event_tree import EventTreeFigure
from sphinx_safety.relations import grouped
from sphinx_safety.views.figures.drawing.canvas import Canvas, folded_lines
from sphinx_safety.views.figures.drawing.graph import FILLS
from sphinx_safety.views.model import Block, Figure, Paragraph, Tone

MAX_DRAWN_PATHS = 64
_COLUMN, _ROW, _HEAD, _END = 84, 28, 34, 170

_Path = tuple[tuple[str, str], ...]


def blocks(detail: EventTreeFigure) -> list[Block]:
    ends = [(path, sequence) for sequence in detail.sequences for path in sequence.paths]
    if len(ends) > MAX_DRAWN_PATHS:
        return [Paragraph(f"With {len(ends):,} paths, the tree is not drawn.", small=True)]
    longest_first = sorted((path for path, _ in ends), key=len, reverse=True)
    barriers = list(dict.fromkeys(barrier for path in longest_first for barrier, _ in path))
    columns = {barrier: (index + 1) * _COLUMN for index, barrier in enumerate(barriers)}

    def ordered(path: _Path) -> _Path:
        return tuple(sorted(path, key=lambda step: columns[step[0]]))

    ends = [(ordered(path), sequence) for path, sequence in ends]
    ends.sort(
        key=lambda end: [
            (columns[b], state not in ("works", "success"), state) for b, state in end[0]
        ]
    )
    canvas, right = Canvas(), (len(barriers) + 1) * _COLUMN
    canvas.text(4, 12, ["Initiating event", format_rate(detail.rate)], "start")
    for barrier, x in columns.items():
        canvas.text(x + 4, 12, folded_lines(barrier, 13, 2), "start", bold=2)
    canvas.path(f"M0 {_HEAD - 5}H{right + _END}")
    rows = [(path, _HEAD + (row + 0.5) * _ROW) for row, (path, _) in enumerate(ends)]
    for (_, y), (_, sequence) in zip(rows, ends, strict=True):
        canvas.box(right, y - 12, _END - 2, 24, FILLS[Tone.BAD if sequence.accident else Tone.GOOD])
        said = ("accident, " if sequence.accident else "safe, ") + format_rate(
            sequence.probability * detail.rate
        )
        canvas.text(right + 5, y - 2, [*folded_lines(sequence.name, 26, 1), said], "start", bold=1)

    def branch(below: list[tuple[_Path, float]], depth: int, x: float) -> float:
        groups = grouped((path[depth], (path, y)) for path, y in below if len(path) > depth)
        fork = min((columns[barrier] for barrier, _ in groups), default=right)
        levels = [y for path, y in below if len(path) == depth] if not groups else []
        for (barrier, state), members in groups.items():
            levels.append(branch(members, depth + 1, fork))
            canvas.text(columns[barrier] + 4, levels[-1] - 4, folded_lines(state, 14, 1), "start")
        canvas.path(f"M{x:g} {fmean(levels):g}H{fork:g}M{fork:g} {min(levels):g}V{max(levels):g}")
        return fmean(levels)

    branch(rows, 0, 4)
    svg = canvas.svg(right + _END, _HEAD + len(ends) * _ROW + 2)
    return [Figure(svg, "Event tree, with the frequency of each sequence")]
