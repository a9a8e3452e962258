"""An event tree: a column for each barrier, and a row for each path."""

from __future__ import annotations

from statistics import fmean

from sphinx_safety.language.formatting import format_rate
from sphinx_safety.methods.trees.event_tree import EventTreeFigure
from sphinx_safety.relations import grouped
from sphinx_safety.views.figures.drawing.canvas import PADDING, Canvas, box_height
from sphinx_safety.views.figures.drawing.graph import FILLS
from sphinx_safety.views.figures.drawing.lettering import (
    LINE_HEIGHT,
    PAGE_HEIGHT,
    PAGE_WIDTH,
    extent,
    fitted,
)
from sphinx_safety.views.model import Block, Figure, Paragraph, Tone

MAX_DRAWN_PATHS = 64
_START, _END, _BETWEEN = 58, 104, 3
#: Of a barrier's column. With more than eleven barriers, the tree is wider than a page.
_NARROWEST, _WIDEST = 27, 90

_Path = tuple[tuple[str, str], ...]


def blocks(detail: EventTreeFigure) -> list[Block]:
    count = sum(len(sequence.paths) for sequence in detail.sequences)
    if count > MAX_DRAWN_PATHS:
        return [Paragraph(f"With {count:,} paths, the tree is not drawn.", small=True)]
    drawing = _Drawing(detail)
    pages = drawing.pages()
    caption = "Event tree, with the frequency of each sequence"
    return [
        Figure(drawing.svg(page), caption + f", part {number} of {len(pages)}" * (len(pages) > 1))
        for number, page in enumerate(pages, 1)
    ]


class _Row:
    def __init__(self, path: _Path, name: str, accident: bool, rate: float, column: float) -> None:
        self.path, self.tone = path, Tone.BAD if accident else Tone.GOOD
        self.name = fitted(name, _END - 3 * PADDING, bold=True)
        self.lines = [*self.name, f"{'accident' if accident else 'safe'}, {format_rate(rate)}"]
        # A state stands above its branch, which may lie as high as the middle of the row.
        states = max((len(fitted(state, column)) for _, state in path), default=0)
        self.height = max(box_height(self.lines), 2 * states * LINE_HEIGHT) + _BETWEEN


class _Drawing:
    def __init__(self, detail: EventTreeFigure) -> None:
        ends = [(path, sequence) for sequence in detail.sequences for path in sequence.paths]
        longest_first = sorted((path for path, _ in ends), key=len, reverse=True)
        barriers = list(dict.fromkeys(barrier for path in longest_first for barrier, _ in path))
        texts = [text for path in longest_first for step in path for text in step]
        wanted = max((extent(text, bold=True) for text in texts), default=0) + 4 * PADDING
        room = (PAGE_WIDTH - _START - _END) / max(len(barriers), 1)
        column = max(min(wanted, room, _WIDEST), _NARROWEST)
        self.room, self.right = column - 1.5 * PADDING, _START + len(barriers) * column
        self.columns = {name: _START + index * column for index, name in enumerate(barriers)}
        self.heads = {name: fitted(name, self.room, bold=True) for name in barriers}
        self.start = ["Initiating event", format_rate(detail.rate)]
        self.head = max(map(box_height, [self.start, *self.heads.values()])) + _BETWEEN
        self.rows = [
            _Row(
                tuple(sorted(path, key=lambda step: self.columns[step[0]])),
                sequence.name,
                sequence.accident,
                sequence.probability * detail.rate,
                self.room,
            )
            for path, sequence in ends
        ]
        self.rows.sort(
            key=lambda row: [
                (self.columns[barrier], state not in ("works", "success"), state)
                for barrier, state in row.path
            ]
        )

    def pages(self) -> list[list[_Row]]:
        pages: list[list[_Row]] = [[]]
        for row in self.rows:
            if pages[-1] and self.head + sum(r.height for r in [*pages[-1], row]) > PAGE_HEIGHT:
                pages.append([])
            pages[-1].append(row)
        return pages

    def svg(self, rows: list[_Row]) -> str:
        canvas, top, levels = Canvas(), self.head, []
        canvas.text(0, LINE_HEIGHT, self.start, "start")
        for barrier, lines in self.heads.items():
            canvas.text(self.columns[barrier] + PADDING, LINE_HEIGHT, lines, "start", len(lines))
        canvas.path(f"M0 {top - _BETWEEN:g}H{self.right + _END:g}")
        for row in rows:
            y, height = top + row.height / 2, box_height(row.lines)
            canvas.box(self.right, y - height / 2, _END - 1, height, FILLS[row.tone])
            canvas.label(self.right + 1.5 * PADDING, y, row.lines, "start", len(row.name))
            levels.append((row.path, y))
            top += row.height
        self._branch(canvas, levels, 0, 0)
        return canvas.svg(self.right + _END, top)

    def _branch(
        self, canvas: Canvas, below: list[tuple[_Path, float]], depth: int, x: float
    ) -> float:
        """Draw from ``x`` on what these paths share, and return the height of that line."""
        groups = grouped((path[depth], (path, y)) for path, y in below if len(path) > depth)
        fork = min((self.columns[barrier] for barrier, _ in groups), default=self.right)
        levels = [y for path, y in below if len(path) == depth] if not groups else []
        for (barrier, state), members in groups.items():
            levels.append(self._branch(canvas, members, depth + 1, fork))
            lines = fitted(state, self.room)
            first = levels[-1] - PADDING - (len(lines) - 1) * LINE_HEIGHT
            canvas.text(self.columns[barrier] + PADDING, first, lines, "start")
        canvas.path(f"M{x:g} {fmean(levels):g}H{fork:g}M{fork:g} {min(levels):g}V{max(levels):g}")
        return fmean(levels)
