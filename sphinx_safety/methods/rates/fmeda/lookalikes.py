"""Names of modules and functions that a selection leaves out, though they may mean one in it."""

import difflib
import re
from collections.abc import Iterable, Sequence

from sphinx_safety.readers.tables import says, words_of

_EVERY = (
    "all|alle|both|beide|any|each|every|common|shared|general|generic|global|various|several|"
    "system|whole|either|everything|gemeinsam|unassigned|^see|^dto$|"
    "multiple|other|others|misc|ditto|idem|same|above|below|tb[acd]|unknown|n a|na"
)
_JOINT = re.compile(r"\s*(?:[/+&]|\b(?:and|or|und)\b)\s*")
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_RANGE = re.compile(
    r"(\d{1,4})\s*(?:[-–—…~]|\.{2,3}|thru\b|through\b|to\b|bis\b)\s*[^\W\d]*[ _-]?(\d{1,4})"
)


def _tokens(name: str, *, ranges: bool = False) -> set[str]:
    """Words and numbers. With ``ranges``, "SF1-SF3" holds 2 as well."""
    tokens = {t.lstrip("0") or "0" for t in _TOKEN.findall(words_of(name))}
    for first, last in _RANGE.findall(name) if ranges else ():
        tokens.update(map(str, range(int(first), int(last))))
    return tokens | set(re.findall(r"^[+−-](?=\s?\d)", name))


def _alike(first: str, second: str) -> bool:
    """The same word, misspelt, with another ending, or cut short as in "Brk"."""
    short, long = sorted((first, second), key=len)
    if short == long or len(short) < 3 or not short.isalpha():
        return short == long or (len(short) == 2 and short.isalpha() and long.startswith(short))
    letters = iter(long)
    shortened = short[0] == long[0] and all(letter in letters for letter in short)
    swapped = sorted(short) == sorted(long) and len(short) > 3
    stem = len(short) > 4 and long.startswith(short[:-1])
    return shortened or swapped or stem or _is_near(short, long)


def _is_near(short: str, long: str) -> bool:
    """A decoder is no misspelt encoder."""
    same_start = short[0] == long[0] or short == long[1:]
    return same_start and difflib.SequenceMatcher(None, short, long).ratio() >= 0.75


def _within(part: set[str], whole: set[str]) -> bool:
    return bool(part) and all(any(_alike(word, other) for other in whole) for word in part)


def _initials(name: str) -> str:
    """As PS is of Power supply."""
    words = words_of(name).split()
    return "".join(word[0] for word in words) if len(words) > 1 else ""


def _joins(name: str, wanted: str) -> bool:
    """Whether it joins several names, of which one may be the wanted one, as "EB/SB" does."""
    parts, own = [part for part in _JOINT.split(name) if part], _tokens(wanted)
    telling = {word for word in own if len(word) > 3 and not _is_labelled(own)}
    return len(parts) > 1 and any(
        words_of(part) == _initials(wanted) != ""
        or _within(_tokens(part), own)
        or any(_within({word}, _tokens(part)) for word in telling)
        for part in parts
    )


def _is_labelled(tokens: set[str]) -> bool:
    return any(len(token) == 1 or token.isdigit() for token in tokens)


def is_code(name: str) -> bool:
    """As SF2 is, which no reader would take for SF1."""
    return re.fullmatch(r"[^\W\d]{1,8}[ _-]?\d{1,3}", name) is not None


def begin_alike(name: str, wanted: str) -> bool:
    """As "Output card" and "Output board" do, or PSU and "Power supply"."""
    words, own = words_of(name).split(), words_of(wanted).split()
    if not words or not own or _is_labelled(_tokens(name)):
        return False
    return words[0] == own[0] or (len(own) > 1 and words[0].startswith(_initials(wanted)))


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
            or _joins(name, other)
            or words_of(name) == _initials(other)
            or words_of(other) == _initials(name)
            for other in plain
        )
    ]
