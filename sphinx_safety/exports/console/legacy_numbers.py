"""Numbers for a stream in a legacy code page, where 10⁻⁸ would come out as 10?? or worse."""

import codecs
import re

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(f"{_RAISED}⁻⁺˙", "0123456789-+.")
#: Not after a name, a slash or a caret, since 1/2 × 10⁻⁶ is not 1/2e-6.
_SCIENTIFIC = re.compile(
    rf"(?<![\w.,/^])([0-9]+(?:[.,][0-9]+)?)\s?[×x·⋅*]\s?10([⁻⁺]?[{_RAISED}]+)(?![{_RAISED}˙])"
)
_POWER = re.compile(rf"(?:(?<=[0-9)])|[⁻⁺])[{_RAISED}][{_RAISED}˙]*")
_SIGNS = str.maketrans(
    {
        "×": "x",
        "÷": "/",
        "−": "-",
        "≤": "<=",
        "≥": ">=",
        "≠": "!=",
        "±": "+/-",
        "∞": "inf",
        "→": "->",
    }
)
#: A cell of a table, and the gap up to the next.
_CELL = re.compile(r"(\S+(?: \S+)*)( {2,}(?=\S))?")


def is_legacy(stream: object) -> bool:
    """Whether a stream has an encoding other than Unicode."""
    encoding = getattr(stream, "encoding", None)
    return bool(encoding) and not codecs.lookup(str(encoding)).name.startswith("utf")


def plain_numbers(text: str) -> str:
    """The text with 6.64 × 10⁻⁸ as 6.64e-8. Columns stay in line, and letters as they are."""
    return text if text.isascii() else _CELL.sub(_plain_cell, text)


def _plain_cell(match: re.Match[str]) -> str:
    text = _SCIENTIFIC.sub(lambda m: f"{m[1]}e{m[2].translate(_LOWERED)}", match[1])
    text = _POWER.sub(lambda m: f"^{m[0].translate(_LOWERED)}", text).translate(_SIGNS)
    return f"{text}  ".ljust(len(match[0])) if match[2] else text
