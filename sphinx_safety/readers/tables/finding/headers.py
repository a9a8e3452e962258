"""Finding the header row, the group headings above it, and which column is which."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sphinx_safety.readers.tables.finding.naming import (
    VAGUELY,
    key,
    naming,
    ruled_out,
    split,
)
from sphinx_safety.readers.tables.grid import Line, Merge, column_index, column_letters, shown
from sphinx_safety.readers.tables.layout import Column, Layout
from sphinx_safety.readers.tables.numbers.units import unit_factor
from sphinx_safety.readers.tables.options import NO_COLUMN, Options, spoken

_LEVELS_OF_HEADINGS = 2


@dataclass(frozen=True)
class Header:
    """A row seen as the header."""

    position: int
    """Its index among the rows that are not blank."""
    texts: list[str]
    groups: list[str]
    """The headings above each column."""
    found: dict[str, list[int]]
    """The indexes of the columns that each name could mean."""
    missing: tuple[str, ...]
    """What the nearest required set of columns still lacks."""
    sure: int = 0
    """How many of the columns are found under more than a vague header."""
    below: Sequence[Line] = ()
    """The first rows under it."""
    divides: bool = False
    """Whether it divides headings of the row above, as "Initial | Residual" does "Severity"."""

    @property
    def rank(self) -> tuple[bool, int, int]:
        width = sum(map(bool, self.texts))
        # One word of a title may fit a column too.
        title = self.missing and width <= 2 and len(self.found) < 2
        return not self.missing, 0 if title else len(self.found), width

    @property
    def taken(self) -> set[int]:
        """The columns that some name could mean."""
        return {index for indexes in self.found.values() for index in indexes}

    def text(self, index: int) -> str:
        return self.texts[index] if index < len(self.texts) else ""

    def group(self, index: int) -> str:
        return self.groups[index] if index < len(self.groups) else ""

    def named(self, wanted: str) -> list[int]:
        """The columns that a user means by a header, by "Group / Header", or by a letter."""
        texts = self.texts
        for sought, views in (
            (wanted, texts),
            (key(wanted), map(key, texts)),
            (key(wanted), (key(split(text)[0]) for text in texts)),
            (key(wanted), (text and key(self.group(i) + text) for i, text in enumerate(texts))),
        ):
            if found := [index for index, view in enumerate(views) if sought and view == sought]:
                return found
        if re.fullmatch("[A-Z]{1,2}", wanted):
            index = column_index(wanted)
            named = sum(map(bool, texts))
            # A column may lack its header, but a title is no header, however well it fits.
            nameless = any(n.at(index) and named > max(2, len(n.cells) / 2) for n in self.below)
            return [index] if (self.text(index) and named > 1) or nameless else []
        return []

    def handle(self, index: int) -> str:
        """What names this column in an option. A letter would go stale when columns move."""
        text, group = spoken(self.text(index)), spoken(self.group(index))
        usable = (name for name in (text, f"{group} / {text}") if name not in ("", NO_COLUMN))
        return next((name for name in usable if self.named(name) == [index]), column_letters(index))

    def label(self, index: int, *, whole: bool = False) -> str:
        """The column as messages call it: with its group where that is needed, or if ``whole``."""
        text = self.text(index)
        if text and self.group(index) and (whole or self.texts.count(text) > 1):
            text = f"{self.group(index)} / {text}"
        return f'{column_letters(index)} ("{text}")' if text else column_letters(index)


def texts_of(line: Line) -> list[str]:
    return [" ".join(shown(cell).split()) for cell in line.cells]


def find_header(
    head: Sequence[Line], layout: Layout, options: Options, merges: Sequence[Merge] = ()
) -> Header:
    """The first row with the required columns, or else the row that comes nearest."""
    best = Header(0, [], [], {}, layout.required[0])
    for position in range(len(head)):
        header = _header_at(position, head, layout, options, merges)
        if best.missing:
            follows = header.divides and best.position == position - 1
            best = header if header.rank > best.rank or follows else best
        else:
            lower = not header.missing and (len(header.found) > len(best.found) or header.divides)
            return header if lower else best
    return best


def _header_at(
    position: int, head: Sequence[Line], layout: Layout, options: Options, merges: Sequence[Merge]
) -> Header:
    line, texts = head[position], texts_of(head[position])
    groups = _groups(head, position, merges)
    header = _match(
        Header(position, texts, groups, {}, (), 0, head[position + 1 :]), layout, options
    )
    if position and line.number - head[position - 1].number == 1:
        # A header of two rows leaves some of its names in the upper one.
        upper = texts_of(head[position - 1])
        if sum(map(bool, upper)) > 1:
            texts = texts + [""] * (len(upper) - len(texts))
            upper += [""] * (len(texts) - len(upper))
            joined = [text or above for text, above in zip(texts, upper, strict=True)]
            higher = _groups(head, position - 1, merges) + [""] * len(texts)
            groups = [header.group(i) if text else higher[i] for i, text in enumerate(texts)]
            both = _match(replace(header, texts=joined, groups=groups), layout, options)
            spans = any(text and both.group(i) and not upper[i] for i, text in enumerate(texts))
            both = replace(
                both,
                divides=spans
                and not any(text[:1].isdigit() for text in texts)
                and not texts[next(i for i, text in enumerate(upper) if text)],
            )
            if (header.found or both.divides) and len(both.found) > len(header.found):
                return both
    return header


def _groups(head: Sequence[Line], position: int, merges: Sequence[Merge]) -> list[str]:
    """What the rows just above this one say of each column."""
    width = max(len(line.cells) for line in head[max(0, position - 1) : position + 1])
    groups = [""] * width
    below = head[position]
    for line in head[max(0, position - _LEVELS_OF_HEADINGS) : position][::-1]:
        own = [merge for merge in merges if merge.top == line.number]
        reach = max((merge.bottom for merge in own), default=line.number)
        # What begins in the first column and has a blank row below it is a title.
        if below.number - reach > (1 if line.at(0) and not own else 2):
            break
        if not (headings := _headings(line, below, own, width)):
            break
        groups = [f"{a} {b}".strip() for a, b in zip(headings, groups, strict=True)]
        below = line
    return groups


def _headings(line: Line, below: Line, merges: Sequence[Merge], width: int) -> list[str]:
    """A heading covers its merged cells. Without merges, as in CSV, it runs to the next one."""
    texts = {index: text for index, text in enumerate(texts_of(line)) if text and index < width}
    ends = {merge.left: merge.right + 1 for merge in merges if merge.right > merge.left}
    is_title = set(texts) == {0} and not 1 < ends.get(0, 0) <= width / 2
    if not texts or is_title or (set(texts) == {0, 1} and below.at(0)):
        return []
    headings = [""] * width
    for index, text in texts.items():
        end = min(width, ends.get(index, index + 1) if ends else width)
        is_value = texts.get(index - 1, "").endswith(":")
        headings[index:end] = ["" if is_value else text] * (end - index)
    return headings


def _match(header: Header, layout: Layout, options: Options) -> Header:
    header = replace(header, found={})
    found: dict[str, list[int]] = {}
    unmatched = []
    for name, wanted in options.columns.items():
        if wanted != NO_COLUMN and (indexes := header.named(wanted)):
            found[name] = indexes
        elif wanted != NO_COLUMN:
            unmatched.append(f'"{wanted}" (given for {name})')
    sure = len(found)
    taken = {index for indexes in found.values() for index in indexes}
    for column in (column for column in layout.columns if column.name not in options.columns):
        grade, indexes = _best(header, column, taken, layout.exact)
        if indexes:
            found[column.name] = indexes
            taken.update(indexes)
            sure += grade != VAGUELY
    lacking = min(([n for n in names if n not in found] for names in layout.required), key=len)
    missing = (*unmatched, *(name for name in lacking if name not in options.columns))
    return replace(header, found=found, missing=missing or tuple(lacking), sure=sure)


def _best(header: Header, column: Column, taken: set[int], exact: bool) -> tuple[int, list[int]]:
    free = [
        (i, text)
        for i, text in enumerate(header.texts)
        if i not in taken and text.strip("0123456789.,%+- ")
    ]
    if exact:
        return 0, [index for index, text in free if text in column.synonyms][:1]
    grades = {
        index: grade
        for index, text in free
        if (grade := naming(text, header.group(index), column)) is not None
        and not ruled_out(text, header.group(index), column)
    }
    best = min(grades.values(), default=0)
    return best, [index for index, grade in grades.items() if grade == best]


def is_unit_row(line: Line, columns: dict[int, Column]) -> bool:
    """Whether this row, just below the header, holds only units."""
    texts = texts_of(line)
    known = all(text in ("", "-") for text in texts)
    for index, column in columns.items():
        text = texts[index] if index < len(texts) else ""
        name, remarks = split(text)
        if any(unit_factor(column, part) for part in (name, *remarks) if part):
            known = True
        elif name not in ("", "-"):
            return False
        elif remarks:
            known = True
    return known


def unit_row_remarks(text: str) -> list[str]:
    name, remarks = split(text)
    return [part for part in (name, *remarks) if part not in ("", "-")]
