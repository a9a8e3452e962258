"""Whether a header means a column: by its name, its qualifiers and the heading above it."""

import difflib
import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from sphinx_safety.readers.tables.layout import Column, ColumnKind
from sphinx_safety.readers.tables.numbers.units import plain, unit_factor

_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]")
_BOUNDARY = re.compile(r"[\s_,:]+|(?=[/%])")
_SPELT_OUT = {"λ": "lambda", "α": "alpha", "β": "beta", "π": "pi", "#": "no"}
_JOINED = str.maketrans(_SPELT_OUT | {"ı": "i"})
_APART = str.maketrans({sign: f" {word} " for sign, word in _SPELT_OUT.items()} | {"ı": "i"})
LONGEST_HEADER = 200
#: Words of a group heading that say nothing about which column stands under it.
_NEUTRAL = (
    r"risks?|hazard\w*|events?|analys\w+|assessments?|ratings?|classification|evaluation|estimat\w+|"
    r"failures?|faults?|modes?|effects?|components?|parts?|items?|rates?|data|reliability|random|"
    r"diagnos\w+|detection|safety|mechanisms?|fme[cd]?a|criticality|identification|information|"
    r"permanent|hardware|inputs?|results?|calculations?|requirements?|mitigations?|controls?|"
    r"initial|residual|measures?|metrics?|fehler|ausfalle|risiko|and|of|the|all|[a-z]|\d+"
)
#: These tell a heading from a title, whatever stands beside them.
_UNMISTAKABLE = r"resid\w*|latent\w*"

#: How well a header names a column, the best first.
EXACTLY, WITH_QUALIFIERS, VAGUELY = range(3)


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """Text reduced to what matters when a header or a keyword is compared."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_JOINED)
    return "".join(filter(str.isalnum, letters))


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """The words in lower case and without accents: "pre severity" for "PreSeverity"."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKD", text[:LONGEST_HEADER]))
    letters = "".join(c for c in text.casefold() if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters.translate(_APART)))


def says(pattern: str, text: str) -> bool:
    """Whether the text holds whole words that match."""
    return bool(pattern and re.search(rf"\b(?:{pattern})\b", words_of(text)))


@lru_cache(maxsize=4096)
def split(header: str) -> tuple[str, tuple[str, ...]]:
    """A header without its brackets, and what they hold."""
    text = plain(header.replace("*", " ") if header.endswith("*") else header)
    inside = [(round_ or square).strip() for round_, square in _BRACKETS.findall(text)]
    return _BRACKETS.sub(" ", text).strip(), tuple(filter(None, inside))


def _readings(header: str, column: Column) -> Iterator[tuple[str, list[str]]]:
    """Each way to see a header as a name with remarks, such as a unit."""
    name, remarks = split(header)
    if column.kind is not ColumnKind.TEXT:
        cuts = [(name[: gap.start()], name[gap.end() :]) for gap in _BOUNDARY.finditer(name)]
        # A header such as "FIT" is both the name and the unit. "Fraction" is only a name.
        for head, tail in (*cuts, (name, name)):
            if tail and key(tail) != "fraction" and unit_factor(column, tail):
                yield head, [tail, *remarks]
    yield name, list(remarks)
    yield header, [part for part in remarks if unit_factor(column, part)]


@lru_cache(maxsize=1024)
def _keys(names: tuple[str, ...], fallbacks: tuple[str, ...]) -> tuple[set[str], set[str]]:
    weak = set(map(key, fallbacks))
    return set(map(key, names)) - weak, weak


def _names(column: Column) -> tuple[set[str], set[str]]:
    return _keys((column.name, *column.synonyms), column.fallbacks)


@lru_cache(maxsize=16384)
def _names_in(header: str, kind: ColumnKind, units: tuple[str, ...]) -> dict[str, str]:
    """Each name that a header may give, by its key. Every cell of the first rows is tried."""
    column = Column("", kind, units=dict.fromkeys(units, 1.0))
    return {key(name): name for name, _ in _readings(header, column)}


def _words_without(qualifiers: str, text: str) -> str:
    return re.sub(rf"\b(?:{qualifiers})\b", " ", words_of(text))


@lru_cache(maxsize=16384)
def _without(qualifiers: str, text: str) -> str:
    return key(_words_without(qualifiers, text) if qualifiers else text)


def naming(header: str, group: str, column: Column) -> int | None:
    """How well this header, under this group heading, names the column. None if it does not."""
    if not 0 < len(header) <= LONGEST_HEADER:
        return None
    strong, weak = _names(column)
    names = _names_in(header, column.kind, tuple(column.units))
    if not strong.isdisjoint(names):
        return EXACTLY
    if column.also:
        # "Initial" under "Severity" is the severity.
        whole = [
            *names.values(),
            *(f"{split(group)[0]} {name}" for name in names.values() if group),
        ]
        if any(_without(column.also, name) in strong for name in whole):
            return WITH_QUALIFIERS
    # And "Detected" under "Dangerous" is λDD.
    grouped = (
        column.kind is ColumnKind.RATE and group and key(split(group)[0] + split(header)[0]) in weak
    )
    return VAGUELY if grouped or not weak.isdisjoint(names) else None


def ruled_out(header: str, group: str, column: Column) -> bool:
    """Whether a qualifier or the group heading makes it another column.

    A title, such as "Current sensor board", may stand where a heading would. It has other words.
    """
    if says(column.unless, header):
        return True
    if not says(column.unless, group):
        return False
    return says(_UNMISTAKABLE, group) or is_neutral(
        _words_without(column.unless, split(group)[0]), column
    )


def is_neutral(group: str, column: Column) -> bool:
    """Whether a group heading leaves a column under it what its header says."""
    rest = _without("|".join(filter(None, (column.also, _NEUTRAL))), split(group)[0])
    return not rest or naming(group, "", column) is not None or bool(units_in(group, column))


def resembles(header: str, group: str, column: Column) -> bool:
    """Whether the header holds one of the column's names or signs, or is one of them misspelt."""
    strong, _ = _names(column)
    words = words_of(header).split()
    runs = {"".join(words[i:j]) for i in range(len(words)) for j in range(i + 1, i + 5)}
    return (
        naming(header, group, column) is not None
        or says(column.signs, header)
        or any(len(name) > 1 for name in runs & strong)
        or bool(difflib.get_close_matches(key(split(header[:LONGEST_HEADER])[0]), strong, 1, 0.85))
    )


def remarks_of(header: str, column: Column) -> list[str]:
    """What a header says besides the column's name: its unit, or something not understood."""
    known = {"", *(name for names in _names(column) for name in names)}
    readings = list(_readings(header[:LONGEST_HEADER], column))
    named = (rest for name, rest in readings if key(name) and key(name) in known)
    return [
        remark
        for remark in next(named, readings[0][1])
        if unit_factor(column, remark)
        or (
            remark != "-"
            and not (key(remark) and known & {key(remark), _without(column.also, remark)})
        )
    ]


def units_in(text: str, column: Column) -> list[str]:
    """The unit of this column that a header or a group heading gives, if any."""
    parts = (part for _, remarks in _readings(text[:LONGEST_HEADER], column) for part in remarks)
    return [part for part in parts if unit_factor(column, part)][:1]
