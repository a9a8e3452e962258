"""What the name of a state suggests, and whether it is a slip for another."""

import re
from functools import lru_cache

#: Shorter names, such as du and su, differ by one letter on purpose.
_SHORTEST_MISSPELLING = 4
_WORD = re.compile(r"[A-Z]?[^\W\dA-Z_]+|[A-Z]+(?![a-z])|\d+")
_HAZARD = re.compile(
    r"haz|danger|accident|unsafe|wrong ?side|wsf\b|collision|derail|crash|catastroph|fatal|"
    r"gefahr|gefähr|gefaehr|unfall|tehlike|kaza\b"
)
_SAFE = re.compile(
    r"\b(?:(?:fail)?safe|detected|revealed|stop|shut|halt|trip|off\b|avert|avoid|prevent|"
    r"negat|blocked|controlled|mitigat|protected|aspect|at danger|"
    r"repair|no\b|non\b|near\b|fs\b|dd\b|sd\b|su\b|sicher)"
)


@lru_cache(maxsize=8192)
def _words(name: str) -> tuple[str, ...]:
    return tuple(word.casefold() for word in _WORD.findall(name))


def says_safe(name: str) -> bool:
    return bool(_SAFE.search(" ".join(_words(name))))


def says_hazardous(name: str) -> bool:
    return bool(_HAZARD.search(" ".join(_words(name)))) and not says_safe(name)


def misspells(written: str, name: str) -> bool:
    """Whether the two differ by letter case, or by one letter lost, added, changed or swapped."""
    first, second = written.casefold(), name.casefold()
    if first == second:
        return True
    return max(len(first), len(second)) >= _SHORTEST_MISSPELLING and _one_apart(first, second)


def resembles(written: str, name: str) -> bool:
    """Whether they have the same words, one of them misspelt or cut short.

    Names that differ by a number, or by a word as short as du, are different on purpose.
    """
    ours, theirs = _words(written), _words(name)
    if written.casefold() == name.casefold():
        return len(name) > 2
    if "".join(ours) == "".join(theirs):
        return not any(word.isdigit() for word in ours[1:-1] + theirs[1:-1])
    if len(ours) != len(theirs):
        return False
    if sorted(ours) == sorted(theirs):
        return len(ours) == 2 and min(map(len, ours)) > 2
    pairs = [sorted(pair, key=len) for pair in zip(ours, theirs, strict=True) if len(set(pair)) > 1]
    return len(pairs) == 1 and _same_word(*pairs[0])


def stands_for(written: str, hazard: str) -> bool:
    """Whether a state with no way out is likely to be this hazardous one under another name."""
    if says_safe(written):
        return False
    short, long = sorted(("".join(_words(written)), "".join(_words(hazard))), key=len)
    if len(long) < 3 or len(short) < 2 or short.isdigit() or _are_opposites(short, long):
        return False
    if re.sub(r"\d", "", short) == re.sub(r"\d", "", long):
        return short.isalpha() and len(short) > 2
    contained = len(short) > 2 and (long.startswith(short) or long.endswith(short))
    return (
        contained
        or abbreviates(written, hazard)
        or _one_apart(short, long)
        or resembles(written, hazard)
    )


def _are_opposites(short: str, long: str) -> bool:
    """As locked and unlocked are, or right-side and wrong-side failures."""
    return long.removesuffix(short) in ("un", "non", "not") or {short, long} == {"rsf", "wsf"}


def slips_from(written: str, hazard: str) -> bool:
    """Whether they differ by letter case or by one letter, however short. A last one may name a channel."""
    first, second = written.casefold(), hazard.casefold()
    is_close = len(second) > 2 and first[0] == second[0] and _one_apart(first, second)
    is_close &= len(second) == 3 or first[-1] == second[-1] or sorted(first) == sorted(second)
    is_close &= second.isalpha() and not says_safe(written)
    return is_close or written in (hazard.lower(), hazard.upper())


def abbreviates(written: str, name: str) -> bool:
    """Whether one has some of the other's letters, as hz has of haz, or all in another order."""
    short, long = sorted(("".join(_words(written)), "".join(_words(name))), key=len)
    if len(short) < 2 or not short.isalpha() or short[0] != long[0] or says_safe(written):
        return False
    if len(short) == len(long):
        return len(_words(name)) == 1 and sorted(short) == sorted(long)
    return _is_within(short, long) and len(_words(written)) == 1


def _same_word(short: str, long: str) -> bool:
    if len(short) < 3 or not long.isalpha() or not short.isalpha():
        return False
    if long.startswith(short):
        # An added letter may name a channel, as in faila and failab.
        return len(long) - len(short) > 1 or long[-1] in ("s", long[-2]) or long.endswith("ed")
    if len(long) < 5:
        return False
    if len(short) == len(long) and sorted(short) != sorted(long):
        # So may the first or the last letters, as in faila and failb.
        return short[0] == long[0] and short[-2:] == long[-2:] and _one_apart(short, long)
    return _one_apart(short, long) or (
        short[0] == long[0] and len(long) - len(short) > 1 and _is_within(short, long)
    )


def _is_within(short: str, long: str) -> bool:
    letters = iter(long)
    return all(letter in letters for letter in short)


def _one_apart(first: str, second: str) -> bool:
    if abs(len(first) - len(second)) > 1:
        return False
    while first and first[:1] == second[:1]:
        first, second = first[1:], second[1:]
    while first and first[-1:] == second[-1:]:
        first, second = first[:-1], second[:-1]
    if (first + second).isdigit():
        return False
    return max(len(first), len(second)) == 1 or (len(first) == 2 and first == second[::-1])
