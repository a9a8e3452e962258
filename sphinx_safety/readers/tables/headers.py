"""Finding the header row, and which column is which."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from sphinx_safety.readers.tables.grid import Line, Place, column_index, column_letters, shown
from sphinx_safety.readers.tables.layout import Column, ColumnKind, Layout
from sphinx_safety.readers.tables.options import Options
from sphinx_safety.readers.tables.units import plain, unit_factor

_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]")
_BOUNDARY = re.compile(r"[\s_,:]+|(?=[/%])")
_SPELT_OUT = str.maketrans(
    {"λ": "lambda", "α": "alpha", "β": "beta", "π": "pi", "ı": "i", "#": "no"}
)
_LONGEST_HEADER = 200
NO_COLUMN = "none"


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """Text reduced to what matters when a header or a keyword is compared."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_SPELT_OUT)
    return "".join(filter(str.isalnum, letters))


def _split(header: str) -> tuple[str, list[str]]:
    """A header without its brackets, and what they hold."""
    text = plain(header.replace("*", " ") if header.endswith("*") else header)
    inside = [(round_ or square).strip() for round_, square in _BRACKETS.findall(text)]
    return _BRACKETS.sub(" ", text).strip(), [part for part in inside if part]


def _readings(header: str, column: Column) -> Iterator[tuple[str, list[str]]]:
    """Each way to see a header as a name with remarks, such as a unit."""
    name, remarks = _split(header)
    if column.kind is not ColumnKind.TEXT:
        cuts = [(name[: gap.start()], name[gap.end() :]) for gap in _BOUNDARY.finditer(name)]
        # A header such as "FIT" is both the name and the unit. "Fraction" is only a name.
        for head, tail in (*cuts, (name, name)):
            if tail and key(tail) != "fraction" and unit_factor(column, tail):
                yield key(head), [tail, *remarks]
    yield key(name), remarks
    yield key(header), [part for part in remarks if unit_factor(column, part)]


def _names(column: Column) -> tuple[set[str], set[str]]:
    weak = set(map(key, column.fallbacks))
    return set(map(key, (column.name, *column.synonyms))) - weak, weak


def _matches(headers: Sequence[str], column: Column, taken: set[int]) -> list[int]:
    keys = {
        index: {name for name, _ in _readings(header, column)}
        for index, header in enumerate(headers)
        if 0 < len(header) <= _LONGEST_HEADER
        and index not in taken
        and not (column.unless and re.search(column.unless, key(header)))
    }
    for names in _names(column):
        if found := [index for index in keys if keys[index] & names]:
            return found
    return []


def remarks_of(header: str, column: Column) -> list[str]:
    """What a header says besides the column's name: its unit, or something not understood."""
    strong, weak = _names(column)
    readings = list(_readings(header[:_LONGEST_HEADER], column))
    remarks = next((rest for name, rest in readings if name in strong | weak), readings[0][1])
    return [
        remark
        for remark in remarks
        if unit_factor(column, remark) or (key(remark) not in strong | weak and remark != "-")
    ]


@dataclass(frozen=True)
class Header:
    """A row seen as the header."""

    position: int
    """Its index among the rows that are not blank."""
    texts: list[str]
    found: dict[str, list[int]]
    """The indexes of the columns that each name could mean."""
    missing: tuple[str, ...]
    """What the nearest required set of columns still lacks."""

    @property
    def rank(self) -> tuple[bool, int, int]:
        return not self.missing, len(self.found), sum(map(bool, self.texts))


def texts_of(line: Line) -> list[str]:
    return [" ".join(shown(cell).split()) for cell in line.cells]


def find_header(head: Sequence[Line], layout: Layout, options: Options) -> Header:
    """The first row with the required columns, or else the row that comes nearest."""
    best = Header(0, [], {}, layout.required[0])
    for position, line in enumerate(head):
        texts = texts_of(line)
        header = _match(position, texts, layout, options)
        if position and header.found and line.number - head[position - 1].number == 1:
            # A header of two rows leaves some of its names in the upper one.
            upper = texts_of(head[position - 1])
            if sum(map(bool, upper)) > 1:
                texts = texts + [""] * (len(upper) - len(texts))
                upper += [""] * (len(texts) - len(upper))
                joined = [text or above for text, above in zip(texts, upper, strict=True)]
                both = _match(position, joined, layout, options)
                header = both if len(both.found) > len(header.found) else header
        if not best.missing:
            better = not header.missing and len(header.found) > len(best.found)
            return header if better else best
        if header.rank > best.rank:
            best = header
    return best


def _match(position: int, texts: list[str], layout: Layout, options: Options) -> Header:
    found: dict[str, list[int]] = {}
    unmatched = []
    for name, wanted in options.columns.items():
        if indexes := _mapped(texts, wanted):
            found[name] = indexes
        elif wanted != NO_COLUMN:
            unmatched.append(f'"{wanted}" (given for {name})')
    taken = {index for indexes in found.values() for index in indexes}
    for column in layout.columns:
        if column.name not in options.columns and (indexes := _matches(texts, column, taken)):
            found[column.name] = indexes
            taken.update(indexes)
    lacking = min(([n for n in names if n not in found] for names in layout.required), key=len)
    missing = (*unmatched, *(name for name in lacking if name not in options.columns))
    if lacking and not missing:
        missing = tuple(lacking)
    return Header(position, texts, found, missing)


def _mapped(texts: list[str], wanted: str) -> list[int]:
    if wanted == NO_COLUMN:
        return []
    for view in (str, key, lambda text: key(_split(text)[0])):
        sought = wanted if view is str else key(wanted)
        if found := [index for index, text in enumerate(texts) if sought and view(text) == sought]:
            return found
    if re.fullmatch("[A-Z]{1,2}", wanted):
        index = column_index(wanted)
        # A title is not a header, however well its one cell fits.
        return [index] if any(texts[index : index + 1]) and sum(map(bool, texts)) > 1 else []
    return []


def settle(header: Header, where: Place) -> dict[str, int]:
    """The one column that each name means."""
    for name, indexes in header.found.items():
        if len(indexes) > 1:
            rivals = " and ".join(f'{column_letters(i)} ("{header.texts[i]}")' for i in indexes)
            raise where.error(
                f"columns {rivals} could each be the {name} column. Say which in the "
                f'column map, for example "{name}: {column_letters(indexes[0])}".'
            )
    return {name: indexes[0] for name, indexes in header.found.items()}


def is_unit_row(line: Line, columns: dict[int, Column]) -> bool:
    """Whether this row, just below the header, holds only units."""
    texts = texts_of(line)
    known = all(text in ("", "-") for text in texts)
    for index, column in columns.items():
        text = texts[index] if index < len(texts) else ""
        name, remarks = _split(text)
        if any(unit_factor(column, part) for part in (name, *remarks) if part):
            known = True
        elif name not in ("", "-"):
            return False
        elif remarks:
            known = True
    return known


def units_in(text: str, column: Column) -> list[str]:
    """The units of this column that a group heading or a cell of a units row gives."""
    parts = (part for _, remarks in _readings(text[:_LONGEST_HEADER], column) for part in remarks)
    return [part for part in parts if unit_factor(column, part)][:1]


def unit_row_remarks(text: str) -> list[str]:
    name, remarks = _split(text)
    return [part for part in (name, *remarks) if part not in ("", "-")]
