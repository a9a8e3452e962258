"""The one type size of all diagrams, the room that a page gives them, and text measured in it.

Every length is in points, at the size at which a diagram is printed.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

from sphinx_safety.views.figures.drawing.fonts import font_folder
from sphinx_safety.views.figures.drawing.labels import one_line, width_of, words_of

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

TYPE_SIZE = 7
LINE_HEIGHT = 8.4
PAGE_WIDTH, PAGE_HEIGHT = 460, 560
#: Type that suits paper is too small on a screen.
_ON_SCREEN = 1.35

_EM = 1000
#: Where a name that is too long for a line breaks best: after a joint, or before a further word.
_JOINTS = re.compile(r"(?<=[_/])(?=[^_/])|(?<=[^\W\d]\.)(?=\w)|(?<=[a-z])(?=[A-Z])")


def on_screen(width: float) -> str:
    """An SVG's attribute that only a browser heeds. A ``width`` that a page's zoom sets overrides it."""
    return f'style="inline-size:{_ON_SCREEN * width:.0f}pt"'


@cache
def _font(bold: bool) -> FreeTypeFont:
    from PIL import ImageFont

    file = font_folder() / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")
    return ImageFont.truetype(file, _EM, layout_engine=ImageFont.Layout.BASIC)


@cache
def _advance(character: str, bold: bool) -> float:
    """A wide character comes from another font, in which it takes one em."""
    columns = width_of(character)
    return _font(bold).getlength(character) / _EM if columns == 1 else columns / 2


def extent(text: str, bold: bool = False) -> float:
    return TYPE_SIZE * sum(_advance(character, bold) for character in one_line(text))


def fitted(text: str, width: float, bold: bool = False) -> list[str]:
    """All of the text, in lines no wider than ``width``."""
    lines = [""]
    for piece in _pieces(re.sub(" +", " ", one_line(text)), width, bold):
        if lines[-1] and extent((lines[-1] + piece).rstrip(" "), bold) > width:
            lines.append("")
        lines[-1] += piece
    return [line.strip(" ") for line in lines if line.strip(" ")]


def _pieces(text: str, width: float, bold: bool) -> Iterator[str]:
    def fits(piece: str) -> bool:
        return extent(piece.rstrip(" "), bold) <= width

    for word in words_of(text, 2 * len(text)):
        for part in [word] if fits(word) else _JOINTS.split(word):
            yield from [part] if fits(part) else words_of(part, 1)
