"""The columns that are not read, and which of them could be one that we look for."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice

from sphinx_safety.readers.tables.finding.headers import Header
from sphinx_safety.readers.tables.finding.naming import (
    resembles,
    ruled_out,
    says,
    split,
    units_in,
    words_of,
)
from sphinx_safety.readers.tables.grid import Content, Line, Place, Stored, shown
from sphinx_safety.readers.tables.layout import Column, ColumnKind
from sphinx_safety.readers.tables.numbers.numerals import numeral
from sphinx_safety.readers.tables.numbers.quantities import HIGHEST_RANK
from sphinx_safety.readers.tables.numbers.units import unit_factor
from sphinx_safety.readers.tables.options import OPEN
from sphinx_safety.readers.tables.questions import Answer, Question

DASHES = frozenset(("", "-", "--", "–", "—"))
RATE = Column("rate", ColumnKind.RATE)
_TIME = Column("time", ColumnKind.TIME)
_SAMPLE = 200
_STRETCH = 50
_MOST_WORDS = 4
_FEW = 6
_REMARKS = "rationale|justification|reasons?|comments?|remarks?|notes?|basis|source"
_NOT_A_NUMBER = "n a|na|none|tb[dc]|a ?r|as required"


def cells_in(lines: Iterable[Line], index: int, most: int | None = _SAMPLE) -> list[Content]:
    """A column's filled cells: by default, enough to tell what it holds."""
    return list(islice((cell for line in lines if (cell := line.at(index)) not in DASHES), most))


def number_in(cell: Content) -> tuple[float, str] | None:
    """A number and the word after it, for a look at a column only: a mark in doubt is a point."""
    if isinstance(cell, Stored):
        return cell.value, cell.unit
    found = numeral(re.sub(r"^[x×<>≤≥~]=? ?", "", cell)) if isinstance(cell, str) else None
    return None if found is None else (found.read(".")[0], found.unit)


def mostly(tests: Iterable[object]) -> bool:
    results = list(map(bool, tests))
    return sum(results) > len(results) / 2


def holds_numbers(cells: Sequence[Content], column: Column) -> bool:
    """Whether these cells are, for the most part, numbers that the column could hold."""

    def possible(cell: Content) -> bool:
        value, unit = number_in(cell) or (-1.0, "")
        if value < 0 or (unit and not unit_factor(column, unit)):
            return False
        if column.kind is ColumnKind.COUNT:
            return value.is_integer() and value < 100_000
        return column.kind is not ColumnKind.FRACTION or value <= 100

    return mostly(possible(c) for c in cells if not re.fullmatch(_NOT_A_NUMBER, words_of(shown(c))))


def _fits(cells: Sequence[Content], column: Column) -> bool:
    if column.kind is not ColumnKind.TEXT and holds_numbers(cells, column):
        return True
    if column.kind is not ColumnKind.TEXT and not column.looks:
        return False
    if column.decides or column.matters:
        return mostly(map(_is_class, cells))
    return bool(cells) and (bool(column.looks) or not mostly(map(number_in, cells)))


def _is_class(cell: Content) -> bool:
    """A few words, or a rank."""
    value, rest = number_in(cell) or (0.0, "")
    rank = value.is_integer() and value <= HIGHEST_RANK and rest != "%"
    return rank and len(shown(cell).split()) <= _MOST_WORDS


def looks_like(cells: Iterable[Content], column: Column) -> bool:
    return bool(column.looks) and mostly(
        re.fullmatch(column.looks, words_of(shown(c))) for c in cells
    )


def _told_by(cells: Sequence[Content], column: Column) -> bool:
    # Without a number resting on it, this is a column of names, and those differ.
    return (column.decides or len(set(cells)) == len(cells)) and looks_like(cells, column)


def _unlikeliness(cells: Sequence[Content], column: Column) -> tuple[bool, float]:
    """Names differ from row to row, classes are few and short, and fractions are no ranks."""
    if column.kind is not ColumnKind.TEXT:
        numbers = holds_numbers(cells, column)
        return numbers and column.kind is ColumnKind.FRACTION and all(
            map(_is_class, cells)
        ), not numbers
    if column.decides:
        return mostly(map(number_in, cells)), sum(len(shown(cell)) for cell in set(cells))
    return len(set(cells)) <= len(cells) / 2, 0


def has_another_unit(header: str, column: Column) -> bool:
    """Whether the header gives a rate or a time, and the column holds something else."""
    if column.kind is not ColumnKind.RATE and units_in(header, RATE):
        return True
    # "(S)" and "(D)" are no seconds and days.
    times = (part for part in split(header)[1] if part == "h" or len(part) > 1)
    return column.kind is not ColumnKind.TIME and any(unit_factor(_TIME, part) for part in times)


def candidates_for(
    column: Column, header: Header, lines: Sequence[Line], taken: Collection[int]
) -> tuple[list[int], list[int]]:
    """The unread columns that seem to be this one, and the others whose cells would fit."""
    likely: dict[int, int] = {}
    possible: dict[int, tuple[bool, float]] = {}
    # Where a unit alone, such as "FIT", names the column, any header with such a unit may.
    by_unit = any(unit_factor(column, name) for name in column.synonyms)
    for index, text in enumerate(header.texts):
        group = header.group(index)
        if index in taken or not text or ruled_out(text, group, column):
            continue
        if has_another_unit(text, column):
            continue
        # Without a unit, a whole number is a rate only where FIT are usual.
        unitless = column.kind is ColumnKind.RATE and not (
            by_unit or column.looks or units_in(text, column)
        )
        named = resembles(text, group, column) and not says(_REMARKS, text)
        by_header = 2 * named + bool(by_unit and units_in(text, column))
        for cells in _stretches(lines, index, column, bool(by_header)):
            if unitless and all(re.fullmatch(r"\d+", shown(cell)) for cell in cells):
                continue
            signs, fits = by_header + 2 * _told_by(cells, column), _fits(cells, column)
            if fits and signs:
                likely[index] = -signs
                possible.pop(index, None)
                break
            if fits or (column.kind is ColumnKind.FRACTION and _are_classes(cells)):
                possible.setdefault(index, _unlikeliness(cells, column))
    return sorted(likely, key=likely.__getitem__), sorted(possible, key=possible.__getitem__)


def _stretches(
    lines: Sequence[Line], index: int, column: Column, named: bool
) -> Iterator[list[Content]]:
    """A column's cells, a stretch at a time, since it may change its ways far down the table."""
    first = cells_in(lines, index)
    yield first
    if len(first) < _SAMPLE or not (named or (column.looks and column.decides)):
        return
    cells = cells_in(lines, index, None)
    for start in range(_SAMPLE, len(cells), _STRETCH):
        if named:
            yield cells[start : start + _STRETCH]
            continue
        # Where only its words can tell, two of them show whether a stretch is worth a look.
        stretch = cells[min(start, len(cells) - _STRETCH) : start + _STRETCH]
        if any(looks_like([cell], column) for cell in (stretch[_STRETCH // 2], stretch[-1])):
            yield stretch


def _are_classes(cells: Sequence[Content]) -> bool:
    """As "low, medium, high" are."""
    return 0 < len(set(cells)) <= _FEW and all(
        re.fullmatch(r"[^\W\d]{3,8}", shown(c)) for c in cells
    )


def either(header: Header, indexes: Sequence[int], lines: Sequence[Line] = ()) -> str:
    """The columns to choose from. With their ``lines``, each shows what it holds."""

    def one(index: int) -> str:
        texts = list(dict.fromkeys(" ".join(shown(c).split())[:20] for c in cells_in(lines, index)))
        held = ", ".join(texts if len(texts) <= _FEW else [*texts[:2], "…"])
        return f'"{header.handle(index)}"' + (f" ({held})" if held and len(indexes) > 1 else "")

    return " or ".join(map(one, indexes[:8]))


def choice(column: Column, header: Header, indexes: Sequence[int], likely: bool = True) -> Answer:
    """An entry of the column map. The user has to confirm a guess, and all that a number rests on."""
    best, alone = header.handle(indexes[0]), likely and len(indexes) == 1
    if column.decides or column.matters:
        return Answer("columns", column.name, best, f"{OPEN} {best}" if alone else OPEN)
    return Answer("columns", column.name, best, best if alone else f"{OPEN} {best}")


def ask_for(
    columns: Sequence[Column], header: Header, lines: Sequence[Line], where: Place, problem: str
) -> Question:
    """The question which columns these are. ``problem`` says why they are needed."""
    taken = header.taken
    sentences, answers = [problem], {}
    # What has a likely column gets it, before a guess for another can take it away.
    for column in sorted(columns, key=lambda c: not candidates_for(c, header, lines, taken)[0]):
        likely, possible = candidates_for(column, header, lines, taken)
        if not likely and not possible:
            continue
        taken.add((likely or possible)[0])
        answers[column.name] = choice(column, header, likely or possible, bool(likely))
        listed = either(header, likely or possible, lines if column.decides else ())
        sentences.append(f"For {column.name}, there is {listed}.")
    for column in columns:
        for index, text in enumerate(header.texts):
            group = header.group(index)
            if ruled_out(text, group, column) and resembles(text, group, column):
                sentences.append(
                    f"By its heading, {header.label(index, whole=True)} is not the {column.name}, "
                    "unless you name it."
                )
    if not columns or len(answers) < len(columns):
        found = ", ".join([f'"{text[:40]}"' for text in header.texts if text][:30])
        sentences.append(
            f"The headers found are {found}. Add what is missing, or name it in the column map."
        )
    return Question(where.error(" ".join(sentences)), *answers.values())
