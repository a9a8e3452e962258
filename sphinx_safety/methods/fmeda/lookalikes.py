"""Names of modules and functions that a selection leaves out, though they may mean one in it."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Sequence

from sphinx_safety.readers.tables import says, words_of

_EVERY = (
    "all|alle|both|beide|any|each|every|common|shared|general|generic|global|various|several|"
    "multiple|other|others|misc|ditto|idem|same|above|below|tb[acd]|unknown|n a|na"
)
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_RANGE = re.compile(r"(\d{1,4})\s*(?:[-–—…]|\.{2,3}|to\b|bis\b)\s*[^\W\d]*[ _-]?(\d{1,4})")


def _tokens(name: str, *, ranges: bool = False) -> set[str]:
    """Words and numbers. With ``ranges``, "SF1-SF3" holds 2 as well."""
    tokens = {t.lstrip("0") or "0" for t in _TOKEN.findall(words_of(name))}
    for first, last in _RANGE.findall(name) if ranges else ():
        tokens.update(map(str, range(int(first), int(last))))
    return tokens | set(re.findall(r"^[+−-](?=\s?\d)", name))


def _alike(first: str, second: str) -> bool:
    """The same word, misspelt, in the plural, or cut short as in "Brk"."""
    short, long = sorted((first, second), key=len)
    if short == long or len(short) < 3 or not short.isalpha():
        return short == long
    letters = iter(long)
    shortened = short[0] == long[0] and all(letter in letters for letter in short)
    swapped = sorted(short) == sorted(long) and len(short) > 3
    return shortened or swapped or difflib.SequenceMatcher(None, short, long).ratio() >= 0.75


def _within(part: set[str], whole: set[str]) -> bool:
    return bool(part) and all(any(_alike(word, other) for other in whole) for word in part)


def _initials(name: str) -> str:
    """As PS is of Power supply."""
    words = words_of(name).split()
    return "".join(word[0] for word in words) if len(words) > 1 else ""


def lookalikes(names: Iterable[str], wanted: Sequence[str]) -> list[str]:
    """Those of the names that hold a wanted one, are near to one, or stand for several."""
    tokens = {name: _tokens(name) for name in wanted}
    # Once "Brake/Door" is counted with "Brake", that casts no doubt on "Door".
    plain = [
        name
        for name in wanted
        if not any(
            len(tokens[other]) < len(tokens[name])
            and _within(tokens[other], _tokens(name, ranges=True))
            for other in wanted
        )
    ]
    return [
        name
        for name in names
        if says(_EVERY, name)
        or not words_of(name)
        or any(
            _within(tokens[other], _tokens(name, ranges=True))
            or _within(_tokens(name), tokens[other])
            or words_of(name) == _initials(other)
            or words_of(other) == _initials(name)
            for other in plain
        )
    ]
