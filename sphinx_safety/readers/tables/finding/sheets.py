"""Which sheet of a file holds the table."""

from collections.abc import Sequence
from typing import NamedTuple

from sphinx_safety.readers.tables.finding.candidates import ask_for, candidates_for
from sphinx_safety.readers.tables.finding.headers import Header, find_header
from sphinx_safety.readers.tables.finding.naming import key, says
from sphinx_safety.readers.tables.grid import Candidate, Place
from sphinx_safety.readers.tables.layout import Layout
from sphinx_safety.readers.tables.options import Options, Spelling
from sphinx_safety.readers.tables.questions import Answer, Question

_NO_DATA = "key|legend|definitions?|glossary|examples?|template|old|backup|obsolete|superseded"

_ASIDES = (
    r"cover|title|front|history|revisions?|changes?|notes?|read ?me|info|instructions?|lists?|"
    r"look ?ups?|matrix|scales?|summary|references?|distributions?|diagnostics?|rules"
)


class Found(NamedTuple):
    candidate: Candidate
    header: Header


def quoted(texts: Sequence[str | None]) -> str:
    return ", ".join(f'"{text}"' for text in texts)


def headers_in(
    file: str, candidates: Sequence[Candidate], layout: Layout, options: Options
) -> list[Found]:
    """The header of the chosen sheet, or of each, with the best first."""
    chosen = candidates
    if options.sheet is not None:
        chosen = [c for c in candidates if c.sheet == options.sheet] or [
            c for c in candidates if c.sheet and key(c.sheet) == key(options.sheet)
        ]
        if not chosen:
            sheets = [c.sheet for c in candidates if c.sheet is not None]
            remedy = "A text file has no sheets: remove the option."
            raise Place(file).error(
                f'there is no sheet "{options.sheet}". '
                + (f"Its sheets are {quoted(sheets)}." if sheets else remedy)
            )
    if not any(candidate.head for candidate in chosen):
        raise Place(file).error("the file is empty, or is not a table. Export it again.")
    found = [Found(c, find_header(c.head, layout, options)) for c in chosen]
    return sorted(found, key=lambda each: each.header.rank, reverse=True)


def choose(file: str, found: Sequence[Found], layout: Layout, options: Options) -> Found:
    """The one table among the headers that ``headers_in`` gives."""
    best, *others = found
    rivals = [
        each for each in others if best.candidate.sheet and _rivals(each, best, layout, options)
    ]
    if rivals:
        ranked = sorted(
            [best, *rivals],
            key=lambda each: (says(_NO_DATA, each.candidate.sheet or ""), -each.header.sure),
        )
        names = [each.candidate.sheet for each in ranked]
        rest = [each.candidate.sheet for each in others if each.candidate.sheet not in names]
        problem = Place(file).error(
            f"sheets {quoted(names)} could each be {layout.title}. Say which sheet to read."
            + (f" The others are {quoted(rest)}." if rest else "")
        )
        raise Question(problem, Answer("sheet", trial=names[0]))
    return best


def _rivals(other: Found, best: Found, layout: Layout, options: Options) -> bool:
    """Whether it has the columns too, or would be as good but for a header that we do not know."""
    header = other.header
    if not header.missing:
        return True
    if options.spelling is Spelling.NOWHERE or not header.below:
        return False
    if says(_NO_DATA, best.candidate.sheet or ""):
        return not other.candidate.hidden and sum(map(bool, header.texts)) > 2
    lacking = [column for column in layout.columns if column.name in header.missing]
    found = [candidates_for(column, header, header.below, header.taken) for column in lacking]
    # Any text could be a name, but not any could be a rate or an effect.
    nearly = 0 < len(lacking) == len(header.missing) <= 2 and all(
        likely or (possible and not column.decides and len(lacking) == 1)
        for column, (likely, possible) in zip(lacking, found, strict=True)
    )
    return nearly and header.sure >= max(3 - len(lacking), best.header.sure - len(lacking))


def other_tables(found: Sequence[Found]) -> list[str]:
    """The visible sheets beside the best that hold a table, and are not named as an aside."""
    return [
        candidate.sheet
        for candidate, _ in found[1:]
        if candidate.sheet
        and not candidate.hidden
        and not says(f"{_NO_DATA}|{_ASIDES}", candidate.sheet)
        and any(sum(map(bool, line.cells)) > 2 for line in candidate.head[1:])
    ]


def incomplete(file: str, found: Found, layout: Layout) -> Question:
    """The question for a header that lacks a required column."""
    candidate, header = found
    number = candidate.head[header.position].number if candidate.head else None
    gaps = [[name for name in names if name not in header.found] for names in layout.required]
    missing = list(header.missing)
    if missing in gaps:
        # Of the sets of columns that are as near, the one whose gaps are likeliest to be filled.
        missing = max(
            (names for names in gaps if len(names) == len(missing)),
            key=lambda names: sum(
                bool(candidates_for(layout.column(n), header, header.below, header.taken)[0])
                for n in names
            ),
        )
    lacking = [column for column in layout.columns if column.name in missing]
    problem = f"{layout.title} needs a column for {' and for '.join(missing)}."
    return ask_for(lacking, header, header.below, Place(file, candidate.sheet, number), problem)
