"""Blocks as plain text for a terminal, and as Markdown for a pull request."""

import re
import textwrap
from collections.abc import Iterable, Iterator

from sphinx_safety.views import model
from sphinx_safety.views.model import Block, Cell

#: Cells wrap beyond this many characters.
_CELL_WIDTH = 56


def _line(cell: Cell, joint: str = "; ") -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", joint.join(map(model.plain, model.lines(cell))))


def as_text(blocks: Iterable[Block]) -> str:
    return "\n\n".join(text for block in blocks if (text := "\n".join(_text(block))))


def _text(block: Block) -> Iterator[str]:
    match block:
        case model.Table(columns, rows, title):
            yield from [f"{_line(title)}:"] if title else []
            yield from _grid([list(columns), *rows])
        case model.Fields(rows):
            yield from _grid(rows)
        case model.Heading(text):
            yield from (_line(text), "=" * len(text))
        case model.Paragraph(text):
            yield _line(text)
        case model.Banner(headline, text):
            yield f"{headline}. {_line(text)}"
        case model.Listing(text):
            yield from (f"    {_line(line)}" for line in text.splitlines())
        case model.Folded(_, inner):
            yield as_text(inner)


def _wrapped(cell: Cell) -> list[str]:
    """A number stays on one line with its power of ten and its unit."""
    joined = re.sub(r"(?<=\d) × (?=10)| (?=/h\b)", lambda m: m[0].replace(" ", "\0"), _line(cell))
    return [line.replace("\0", " ") for line in textwrap.wrap(joined, _CELL_WIDTH)]


def _grid(rows: Iterable[Iterable[Cell]]) -> Iterator[str]:
    cells = [[_wrapped(cell) for cell in row] for row in rows]
    widths = [
        max(len(line) for cell in column for line in ["", *cell])
        for column in zip(*cells, strict=True)
    ]
    for row in cells:
        for index in range(max(map(len, row))):
            parts = (cell[index] if index < len(cell) else "" for cell in row)
            yield ("  " + "  ".join(map(str.ljust, parts, widths))).rstrip()


def _escaped(cell: Cell) -> str:
    """A word joiner after @ and # keeps a forge from notifying or linking anyone."""
    text = re.sub(r"[\\`*_{}\[\]<>|~&!$]", r"\\\g<0>", _line(cell))
    return re.sub(r"[@#]|:(?=//)", "\\g<0>\u2060", text)


def as_markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join("\n".join(_markdown(block)) for block in blocks)


def _markdown(block: Block) -> Iterator[str]:
    match block:
        case model.Table(columns, rows, title):
            yield from [f"### {_escaped(title)}", ""] if title else []
            for row in [
                list(map(_escaped, columns)),
                ["---"] * len(columns),
                *(map(_escaped, row) for row in rows),
            ]:
                yield f"| {' | '.join(row)} |"
        case model.Banner(headline, text):
            yield f"**{_escaped(headline)}.** {_escaped(text)}"
        case model.Paragraph(text):
            yield _escaped(text)
