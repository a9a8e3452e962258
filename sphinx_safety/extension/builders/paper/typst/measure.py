"""Estimates of how wide text will be, made before Typst sets it.

They decide column widths and where a word that is too long may break. They err on the wide side.
"""

import math
import re
from collections.abc import Iterator
from functools import lru_cache

from docutils import nodes

#: A number such as 6.64 × 10⁻⁸ /h, which stays on one line.
QUANTITY = re.compile(r"(?<![\w.])(\d[\d.]*\s×\s10[⁻⁰¹²³⁴-⁹]+(?:\s/\w{1,5}\b)?)")
SUPERSCRIPTS = re.compile("([⁺⁻⁰¹²³⁴-⁹]+)")
#: Widths in em.
MONOSPACE = 0.51
STATUS_LETTER = 0.53
STATUS_PADDING = 1.0
BOLD_FACTOR = 1.1
#: Both sides of a table's cell together, as library.typ sets them.
CELL_PADDING = 0.9
#: How far lists and boxes move their content in, at the smallest type.
INDENT = 2.6
INDENTED = (
    nodes.list_item,
    nodes.definition,
    nodes.field_body,
    nodes.block_quote,
    nodes.Admonition,
)

_NARROW = frozenset("fijlrtI.,:;'’!|()[]/- \xa0")
_WIDE = frozenset("mwMW%@—…жмфшщыюЖМФШЩЫЮ")
_WORD = re.compile(r"[^ \n\t]+")


@lru_cache(maxsize=16384)
def text_width(text: str) -> float:
    """In em of the body font."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if character in _NARROW:
        return 0.33
    if character in _WIDE or character >= "\u2190":
        return 0.95
    return 0.66 if character.isupper() else 0.5


def extent(node: nodes.Node, longest: float = math.inf) -> tuple[float, float]:
    """In em: the widest piece that cannot break, and all of the content on one line.

    A word that is longer than `longest` is taken to break.
    """
    pieces = list(_pieces(node, longest))
    return max((least for least, _ in pieces), default=0), sum(whole for _, whole in pieces)


def _pieces(node: nodes.Node, longest: float) -> Iterator[tuple[float, float]]:
    if isinstance(node, nodes.Text):
        text = QUANTITY.sub(lambda match: match[0].replace(" ", "\xa0"), node)
        widths = [text_width(word) for word in _WORD.findall(text)]
        yield min(max(widths, default=0), longest), sum(widths) + 0.25 * len(widths)
    elif isinstance(node, nodes.literal | nodes.literal_block):
        padding = INDENT * (1 + bool(node.get("linenos"))) * isinstance(node, nodes.literal_block)
        yield _fixed_pitch(node.astext(), MONOSPACE, padding, longest)
    elif isinstance(node, nodes.math | nodes.math_block):
        width = 0.55 * len(
            re.sub(r"\\(math|text|left|right)[a-z]*|[{}_^ ]|(?<=\\)[a-z]+", "", node.astext())
        )
        yield min(width, 12), width
    elif isinstance(node, nodes.image):
        yield 4, 12
    elif isinstance(node, nodes.row):
        cells = [extent(entry, longest) for entry in node.children]
        least, whole = (sum(cell[side] + CELL_PADDING for cell in cells) for side in (0, 1))
        yield least, whole
    elif isinstance(node, nodes.Element) and "safety-status" in node["classes"]:
        yield _fixed_pitch(node.astext(), STATUS_LETTER, STATUS_PADDING, longest)
    elif not isinstance(node, nodes.Invisible | nodes.raw):
        factor = BOLD_FACTOR if isinstance(node, nodes.strong) else 1
        indent = INDENT if isinstance(node, INDENTED) else 0
        for child in node.children:
            for least, whole in _pieces(child, longest):
                yield least * factor + indent, whole * factor + indent


def _fixed_pitch(text: str, pitch: float, padding: float, longest: float) -> tuple[float, float]:
    letters = max(map(len, text.split()), default=0)
    return min(letters * pitch, longest) + padding, len(text) * pitch + padding


def break_word(word: str, room: float, pitch: float | None = None) -> list[str]:
    """The word in pieces that each fit `room` em, cut after punctuation where that is enough."""
    width = text_width(word) if pitch is None else len(word) * pitch
    if width <= room:
        return [word]
    parts = re.findall(r"[^_./\\-]*[_./\\-]+|[^_./\\-]+", word)
    if len(parts) == 1:
        # Only before a letter or digit, so that an accent stays with its letter.
        return re.findall(r"(?s).\W{0,2}", word)
    return [piece for part in parts for piece in break_word(part, room, pitch)]
