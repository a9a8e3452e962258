"""Labels in any script, measured in columns: a Chinese character takes two, an accent none."""

import re
import unicodedata

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def one_line(text: str) -> str:
    """With a space for each character that SVG cannot hold or show."""
    return _UNPRINTABLE.sub(" ", text)


def _columns(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def width_of(text: str) -> int:
    return len(text) if text.isascii() else sum(map(_columns, text))


def shortened(text: str, width: int) -> str:
    if width_of(text) <= width:
        return text
    end, left = 0, width - 1
    while (left := left - _columns(text[end])) >= 0:
        end += 1
    return f"{text[:end]}…"


def words_of(text: str, width: int) -> list[str]:
    """The runs that stay together, each with the space after it. A mark stays with its letter.

    A line may break beside a wide character, since those scripts use no spaces.
    """
    words, taken, may_break = [""], 0, False
    for character in text:
        columns = _columns(character)
        clings = (
            not columns or character in " 、。，）」" or unicodedata.category(character) == "Mc"
        )
        if not clings and (may_break or columns == 2 or taken + columns > width):
            words.append("")
            taken = 0
        words[-1] += character
        taken += columns
        may_break = character == " " or columns == 2 or (may_break and not columns)
        may_break |= character == "-" and taken > 2
    return words
