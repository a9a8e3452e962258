"""Typst expressions.

The translator writes Typst's code mode, never its markup, and every piece of a document's
text passes through `string`. So no text can be read as markup or as code.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

NOTHING = "[]"

_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": ""})
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]")
_MARK = re.compile("\x01([AL])([0-9]+)\x02")


def code_point(character: str) -> str:
    """What is printed for a character that cannot be shown."""
    return f"[U+{ord(character):04X}]"


def string(text: str) -> str:
    visible = _UNPRINTABLE.sub(lambda match: code_point(match[0]), text)
    return f'"{visible.translate(_ESCAPES)}"'


def join(parts: Iterable[str]) -> str:
    """The parts one after another."""
    kept = [part for part in parts if part != NOTHING]
    if len(kept) > 1:
        return "{" + "\n".join(kept) + "}"
    return kept[0] if kept else NOTHING


def array(parts: Iterable[str]) -> str:
    return "(" + "".join(f"{part}," for part in parts) + ")"


def call(function: str, *arguments: str, **named: str | None) -> str:
    """A function call. A named argument of None is left out."""
    options = [f"{name}: {given}" for name, given in named.items() if given is not None]
    return f"{function}({', '.join([*options, *arguments])})"


def value(data: object) -> str:
    """Plain Python data as a Typst value."""
    if data is None:
        return "none"
    if isinstance(data, bool):
        return "true" if data else "false"
    if isinstance(data, Mapping):
        entries = ", ".join(f"{string(key)}: {value(item)}" for key, item in data.items())
        return f"({entries or ':'})"
    if isinstance(data, list | tuple):
        return array(map(value, data))
    return string(str(data))


class Links:
    """The anchors and internal links of one PDF.

    Typst refuses a link to a label that is missing or defined twice, and whether a target is
    in this PDF is known only at its end. So both are written as marks, made of control
    characters that `string` never lets through, and `settle` replaces them.
    """

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._placed: set[int] = set()
        self._wanted: set[int] = set()

    def anchors(self, keys: Iterable[str]) -> str:
        marks = []
        for number in map(self._number, keys):
            if number not in self._placed:
                self._placed.add(number)
                marks.append(f"\x01A{number}\x02")
        return join(marks)

    def label(self, key: str) -> str:
        """An expression for the key's label, or for `none` if this PDF does not hold it."""
        number = self._number(key)
        self._wanted.add(number)
        return f"\x01L{number}\x02"

    def settle(self, source: str) -> str:
        live = self._placed & self._wanted

        def replace(mark: re.Match[str]) -> str:
            if int(mark[2]) not in live:
                return NOTHING if mark[1] == "A" else "none"
            return f"[#metadata(none)<a{mark[2]}>]" if mark[1] == "A" else f"<a{mark[2]}>"

        return _MARK.sub(replace, source)

    def _number(self, key: str) -> int:
        return self._numbers.setdefault(key, len(self._numbers))
