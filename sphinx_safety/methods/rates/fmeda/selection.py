"""The rows of some modules or functions, and the sums for each."""

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol, TypeVar

from sphinx_safety.diagnostics import listed, suggest
from sphinx_safety.methods.framework import Input, InputError, Kind, Rule, Worksheet
from sphinx_safety.methods.rates.fmeda.lookalikes import begin_alike, is_code, lookalikes
from sphinx_safety.methods.rates.fmeda.rows.names import fold
from sphinx_safety.readers.tables import Question, Spelling

SELECTION_INPUTS = (
    Input("modules", Kind.WORDS, "The modules to count. Left out, all count.", optional=True),
    Input(
        "functions",
        Kind.WORDS,
        "Count only the rows that serve one of these functions, or that name no function.",
        optional=True,
    ),
    Input(
        "leave_out",
        Kind.WORDS,
        "Modules or functions that are left out on purpose, where that is in doubt.",
        optional=True,
    ),
)
_LISTED_NAMES = 30


class Located(Protocol):
    @property
    def module(self) -> str: ...
    @property
    def functions(self) -> tuple[str, ...]: ...


RowT = TypeVar("RowT", bound=Located)


def select(sheet: Worksheet, rows: Sequence[RowT]) -> list[RowT]:
    chosen = list(rows)
    doubts = []
    if sheet.given("modules"):
        wanted = _wanted(sheet, "modules", spellings(row.module for row in rows))
        if not all(row.module for row in rows):
            raise InputError(
                "Some rows name no module, so 'modules' cannot tell whether they count. "
                "Give every row its module.",
                line=sheet.line("modules"),
            )
        chosen = [row for row in chosen if fold(row.module) in wanted]
        doubts += _doubts(sheet, "modules", (row.module for row in rows))
    if sheet.given("functions"):
        wanted = _wanted(sheet, "functions", spellings(f for row in rows for f in row.functions))
        dropped = (f for row in chosen if not _serves(row, wanted) for f in row.functions)
        # What a cell lists beside a chosen function is another one.
        beside = {fold(f) for row in rows if _serves(row, wanted) for f in row.functions}
        doubts += _doubts(sheet, "functions", (f for f in dropped if fold(f) not in beside))
        chosen = [row for row in chosen if _serves(row, wanted)]
    if doubts:
        line = sheet.line("functions") or sheet.line("modules")
        raise Question(InputError(" ".join(doubts), line=line))
    if not chosen:
        raise InputError("No row of the table is left to count. Check 'modules' and 'functions'.")
    return chosen


def _doubts(sheet: Worksheet, name: str, present: Iterable[str]) -> list[str]:
    """What to say of the rows that the input ``name`` may be wrong to leave out."""
    wanted = sheet.words(name)
    confirmed = sheet.words("leave_out") if sheet.given("leave_out") else ()
    settled = set(map(fold, (*wanted, *confirmed)))
    others = [text for folded, text in spellings(present).items() if folded not in settled]
    written = Spelling.CALCULATION.written
    if not (doubtful := lookalikes(others, wanted)):
        # A row may serve several functions, under any name. It is in one module only.
        unsure = [text for text in others if not is_code(text)]
        if name == "modules":
            unsure = [text for text in unsure if any(begin_alike(text, own) for own in wanted)]
        if unsure:
            sheet.report(
                Rule.METHOD_CAUTION,
                f"'{name}' leaves out the rows of {', '.join(map(repr, unsure))}. If none of them "
                f"is meant too, confirm that with {written('leave_out', [*confirmed, *unsure])}.",
                sheet.line(name),
            )
        return []
    return [
        f"'{name}' leaves out the rows of {', '.join(f'{text!r}' for text in doubtful)}, which may "
        f"mean {' or '.join(wanted[:6])} too. Correct the table, or count them with "
        f"{written(name, [*wanted, *doubtful])}; what is another {name[:-1]} goes into "
        f"{written('leave_out', [*confirmed, *doubtful])}."
    ]


def spellings(names: Iterable[str]) -> dict[str, str]:
    """Each name as it is first written, by its folded form."""
    found: dict[str, str] = {}
    for name in dict.fromkeys(names):
        if name:
            found.setdefault(fold(name), name)
    return found


def _serves(row: Located, functions: set[str]) -> bool:
    return not row.functions or any(fold(name) in functions for name in row.functions)


def _wanted(sheet: Worksheet, name: str, present: dict[str, str]) -> set[str]:
    singular, line = name.removesuffix("s"), sheet.line(name)
    if not present:
        raise InputError(
            f"'{name}' is given, but the table names no {singular}. Add a {singular} column.",
            line=line,
        )
    wanted: set[str] = set()
    for word in sheet.words(name):
        if fold(word) not in present:
            hint = suggest(word, present.values())
            raise InputError(f"The table has no {singular} '{word}'.{hint}", line=line)
        if fold(word) in wanted:
            raise InputError(f"'{name}' lists '{word}' twice. Keep one.", line=line)
        wanted.add(fold(word))
    if others := [text for folded, text in present.items() if folded not in wanted]:
        sheet.note(f"The table's other {name} are not counted: {listed(others, _LISTED_NAMES)}.")
    return wanted


def grouped(rows: Iterable[RowT], names: Callable[[RowT], Iterable[str]]) -> dict[str, list[RowT]]:
    """The rows under each of their names, which keep their first spelling."""
    first: dict[str, str] = {}
    groups: dict[str, list[RowT]] = {}
    for row in rows:
        for name in {first.setdefault(fold(name), name): None for name in names(row)}:
            groups.setdefault(name, []).append(row)
    return groups
