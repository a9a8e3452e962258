"""A bill of materials, as KiCad, Altium, Eagle or a spreadsheet writes it."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from sphinx_safety.readers.tables import Column, ColumnKind, Layout, Row, Table

MAX_RANGE = 10_000
MAX_REFERENCES = 500_000

#: The columns that say which part a row is.
IDENTITY = (
    Column(
        "reference",
        synonyms=(
            "references", "ref", "refs", "ref des", "designator", "designators",
            "reference designator", "reference designators",
        ),
        fallbacks=("part", "parts", "component", "components"),
    ),
    Column("value", synonyms=("val",), fallbacks=("comment", "designation", "part")),
    Column("footprint", synonyms=("pcb footprint",), fallbacks=("package", "case")),
    Column(
        "part_number",
        synonyms=("mpn", "manufacturer part number", "mfr part number", "mfg part number"),
        fallbacks=("part no", "pn", "order code"),
    ),
    Column("manufacturer", synonyms=("mfr", "mfg"), fallbacks=("maker",)),
    Column("description", fallbacks=("desc", "name")),
)  # fmt: skip
_PURCHASING = r"order\w*|stock|spares?|min|minimum|pack\w*|price|purchas\w+|supplier|build"
_COLUMNS = (
    *IDENTITY,
    Column("assembly", synonyms=("subassembly",), fallbacks=("module",), continues=("assembly",)),
    Column("level", synonyms=("bom level",)),
    Column(
        "quantity",
        ColumnKind.COUNT,
        synonyms=("qty", "qnty"),
        fallbacks=("count", "pcs"),
        unless=_PURCHASING,
        signs="off|anzahl|menge|installed",
        matters=True,
    ),
    Column(
        "not_fitted",
        synonyms=("dnp", "dnf", "do not populate", "do not fit", "do not place"),
        decides=True,
        strict=True,
    ),
    Column("fitted", synonyms=("populate", "populated", "mounted"), decides=True, strict=True),
)
_TEXTS = ("value", "footprint", "part_number", "manufacturer", "description", "assembly")
_REQUIRED = (("reference",), ("description", "quantity"), ("part_number", "quantity"))

_ABSENT = frozenset({"dnp", "dnf", "dni", "do not populate", "do not fit", "not fitted"})
_YES = frozenset({"yes", "y", "x", "true", "1"})
_NO = frozenset({"no", "n", "false", "0"})

_DESIGNATOR = re.compile(r"([A-Za-z]{1,8}\$?)([0-9]{1,9})((?:[._][A-Za-z0-9]+)*|[A-Za-z])")
#: A designator with a name in it, such as R_PULL1. Alone in a cell, it may be any name.
_NAMED = re.compile(r"([A-Za-z]{1,8})_[\w+.]+")
_RANGE = re.compile(
    r"([A-Za-z]{1,8}(?:_[A-Za-z_]{1,30})?)([0-9]{1,9})-(?:\1)?([0-9]{1,9})", re.IGNORECASE
)
_DASH = re.compile(r" ?(?:[-–—~…]|\.{2,3}) ?")
_PROSE = frozenset({"and", "&", "+", "to", "etc", "etc.", "-"})
_SEPARATOR = re.compile(r"[,;/ ]+")


class BillLine(NamedTuple):
    """One row. ``references`` are its designators, or its one name; ``each`` pieces for each."""

    references: tuple[str, ...]
    each: int
    fitted: bool
    value: str = ""
    footprint: str = ""
    part_number: str = ""
    manufacturer: str = ""
    description: str = ""
    assembly: str = ""


def designator_prefix(reference: str) -> str | None:
    """The letters of a designator, such as RT in RT12 or R in R_PULL1. None for any other name."""
    match = _DESIGNATOR.fullmatch(reference) or _NAMED.fullmatch(reference)
    return match[1] if match else None


def expand_references(text: str, quantity: float | None = None) -> tuple[str, ...]:
    """Each designator of a list such as ``C1-C4, C7``. Any other text is one name.

    Other names may stand among the designators where ``quantity`` confirms their number.
    A list that cannot be read raises ``ValueError``, whose text goes on from the cell's name.
    """
    text = " ".join(text.split())
    if not text or _DESIGNATOR.fullmatch(text):
        return (text,) if text else ()
    references: list[str] = []
    strangers = []
    has_commas = "," in text or ";" in text
    for token in filter(None, _SEPARATOR.split(_DASH.sub("-", text))):
        if _is_numbered(token) or (has_commas and _NAMED.fullmatch(token)):
            references.append(token)
        elif span := _RANGE.fullmatch(token):
            references += _span(*span.groups())
        elif re.fullmatch(r"[A-Za-z]\w*\?", token):
            raise ValueError(f'holds "{token}". Annotate the schematic, and export it again.')
        else:
            strangers.append(token)
        if len(references) > MAX_REFERENCES:
            raise ValueError(f"lists more than {MAX_REFERENCES:,} parts. Split the table.")
    is_list = len(references) > 1 or (has_commas and any(map(_DESIGNATOR.fullmatch, references)))
    if not is_list:
        return (text,) if strangers or not references else tuple(references)
    if strangers and (quantity != len(references) + len(strangers) or _PROSE & set(strangers)):
        raise ValueError(
            f'holds "{strangers[0][:40]}" among its designators. Write them like "C1-C4, C7"; '
            "in a bill, any name counts as a part where the quantity confirms it."
        )
    return (*references, *strangers)


def _is_numbered(name: str) -> bool:
    """Whether it is a designator beyond doubt. KiCad numbers every reference, whatever its name."""
    return bool(_DESIGNATOR.fullmatch(name) or (_NAMED.fullmatch(name) and name[-1].isdigit()))


def _span(prefix: str, first: str, last: str) -> list[str]:
    if not 0 < int(last) - int(first) < MAX_RANGE:
        raise ValueError(
            f"holds the range {prefix}{first} to {prefix}{last}, which must rise and hold at most "
            f"{MAX_RANGE:,} parts. Write both ends in full."
        )
    return [f"{prefix}{number:0{len(first)}}" for number in range(int(first), int(last) + 1)]


def compress_references(references: Sequence[str]) -> str:
    """The list with its runs of three or more as ranges: ``C1–C4, C7``."""
    if len(references) < 3:
        return ", ".join(references)
    runs: list[list[str]] = []
    following = None
    for reference in references:
        if reference == following:
            runs[-1].append(reference)
        else:
            runs.append([reference])
        match = _DESIGNATOR.fullmatch(reference)
        following = match and not match[3] and f"{match[1]}{int(match[2]) + 1}"
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def bill_layout(extra: Sequence[Column] = ()) -> Layout:
    """The caller reads its ``extra`` columns from the table's rows."""
    columns = (*_COLUMNS, *extra)
    return Layout("a bill of materials", columns, _REQUIRED, "quantity", keep_other_rows=True)


def read_bill(table: Table) -> tuple[BillLine, ...]:
    """One line for each row of a table that was read with ``bill_layout``."""
    texts = [name for name in _TEXTS if table.has(name)]
    seen: dict[tuple[str, str], Row] = {}
    count = 0

    def read(row: Row) -> BillLine:
        nonlocal count
        line = _line(row, {name: row.text(name) for name in texts})
        count += len(line.references)
        if count > MAX_REFERENCES:
            raise row.error("reference", f"takes the bill past {MAX_REFERENCES:,} parts. Split it.")
        is_listed = _is_list(line.references) and not row.is_blank("reference")
        for reference in line.references if line.fitted else ():
            identity = (line.assembly.casefold(), reference.casefold())
            if identity in seen and is_listed:
                raise row.error(
                    "reference",
                    f"lists {reference}, which is in row {seen[identity].row_number} already. "
                    "Keep one, or tell them apart in a column named Assembly.",
                )
            seen[identity] = row
        return line

    lines = table.each(takewhile(lambda _: count <= MAX_REFERENCES, table.rows), read)
    if len(lines) < len(table.rows):
        raise table.where.error("some rows cannot be read. Correct them.")
    if table.has("level"):
        _refuse_multiples(table.rows, lines)
    return tuple(lines)


def _is_list(references: Sequence[str]) -> bool:
    """Whether each stands for one piece, as a designator does."""
    return len(references) > 1 or any(map(_DESIGNATOR.fullmatch, references))


def _refuse_multiples(rows: Sequence[Row], lines: Sequence[BillLine]) -> None:
    """In an indented bill, the parts of a subassembly are listed once, however many there are."""
    depths = _depths([row.text("level").strip(".+- ") for row in rows])
    for line, row, depth, below in zip(lines, rows, depths, depths[1:], strict=False):
        pieces = line.each * len(line.references)
        if pieces > 1 and 0 <= depth < below:
            raise row.error(
                "level",
                f"opens a subassembly of which there are {pieces}, but the rows below it would "
                "count once. Predict it on its own, and add it with assembly(…); if those rows "
                'hold the totals, write columns = ["level: none"].',
            )


def _depths(levels: list[str]) -> list[int]:
    """From levels such as 2, or from positions such as 1.4.1; below zero for anything else."""
    if any("." in level for level in levels):
        return [level.count(".") if level else -1 for level in levels]
    return [int(level) if re.fullmatch("[0-9]{1,6}", level) else -1 for level in levels]


def _references(row: Row) -> tuple[str, ...]:
    if row.is_blank("reference"):
        return ()
    text = row.text("reference")
    with contextlib.suppress(ValueError):
        return expand_references(text)
    quantity = row.optional_number("quantity")
    try:
        return expand_references(text, quantity)
    except ValueError as error:
        raise row.error("reference", str(error)) from None


def _line(row: Row, texts: dict[str, str]) -> BillLine:
    references = _references(row)
    fitted = _is_fitted(row, texts.get("value", ""))
    listed = _is_list(references)
    is_one = listed or any(map(_is_numbered, references))
    if not references:
        names = (texts.get(name) for name in ("description", "part_number", "value"))
        references = tuple(filter(None, names))[:1]
    if not references:
        raise row.error("reference", "is empty, and nothing else names the part. Name it.")
    if row.is_blank("quantity") and (is_one or not fitted):
        return BillLine(references, 1, fitted, **texts)
    quantity = int(row.number("quantity"))
    if quantity > MAX_REFERENCES:
        raise row.error("quantity", f"is above {MAX_REFERENCES:,}. Check it.")
    if listed and fitted and quantity not in (0, len(references)):
        raise row.error(
            "quantity",
            f"is {quantity}, but the row lists {len(references)} designator(s). "
            "Correct one of them; a part that is not fitted needs a row of its own.",
        )
    if quantity == 0 and fitted and not row.is_blank("fitted"):
        raise row.error("quantity", "is 0, but the row says that it is fitted. Correct one.")
    return BillLine(references, 1 if listed else quantity, fitted and quantity > 0, **texts)


def _is_fitted(row: Row, value: str) -> bool:
    """Only a plain statement leaves a part out, since that lowers the failure rate."""
    said = {False} if value.casefold() in _ABSENT else set()
    for column, yes_means in (("not_fitted", False), ("fitted", True)):
        if not row.table.has(column) or row.is_blank(column):
            continue
        word = row.text(column).casefold()
        if word in _ABSENT or word == "fitted":
            said.add(word == "fitted")
        elif word in _YES or word in _NO:
            said.add(yes_means == (word in _YES))
        else:
            raise row.unknown_word(
                column,
                f'is "{row.text(column)[:40]}", which does not say whether the parts are fitted. '
                "Write yes or no, and give parts that differ rows of their own.",
                "fitted",
            )
    if len(said) > 1:
        column = "fitted" if row.table.has("fitted") else "not_fitted"
        raise row.error(column, "is contradicted by another cell of the row. Correct one.")
    return said != {False}
