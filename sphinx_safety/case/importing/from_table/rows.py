"""Which rows make one item, and the ID of an item that has none."""

import re
from itertools import count

from sphinx_safety.case.importing.columns import PROSE
from sphinx_safety.case.importing.drafts import usable_id
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.readers.tables import OPEN, Answer, Question, Row, Spelling, Table
from sphinx_safety.readers.tables.grid import shown
from sphinx_safety.readers.tables.questions import runs


def _blank_id(table: Table) -> str:
    return table.options.others.get("blank_id", "" if table.has("id") else "new")


def _text(row: Row, column: str) -> str:
    """The cell as it shows, even if it cannot be read."""
    return shown(row.content(column))


def _has_own(row: Row, column: str) -> bool:
    return not row.is_blank(column) and not row.is_carried(column)


def grouped(table: Table) -> list[list[Row]]:
    """The rows of each item. Only a merged cell shows beyond doubt that rows belong together."""
    groups: list[list[Row]] = []
    joined: list[int] = []
    for row in table.rows:
        if not groups or not _continues(row, groups[-1][0]):
            groups.append([row])
            continue
        groups[-1].append(row)
        if not row.is_carried("id") and not row.is_carried("title"):
            joined.append(row.row_number)
    if joined:
        table.notes.append(f"Read as part of the item above: {runs(joined)}.")
    if joined and _blank_id(table) != "continues":
        table.warn(
            f"{runs(joined)} became part of the item above, for lack of a new ID. Give "
            "each that is an item its own, or confirm that they only continue one.",
            Answer("blank_id", offer=f"{OPEN} continues"),
        )
    return groups


def _continues(row: Row, first: Row) -> bool:
    table = row.table
    name = "title" if table.has("title") else "description"
    if _has_own(row, "id"):
        return all(_text(row, column) == _text(first, column) for column in ("id", name))
    if not _has_own(row, name):
        return True
    if name == "title" or _blank_id(table) == "new":
        return False
    # Without a title column, more text alone may be a second paragraph.
    rated = any(_has_own(row, column) for column in table.columns if column not in PROSE)
    return row.is_carried("id") or _blank_id(table) == "continues" or not rated


class Numbering:
    """Gives rows without an ID one that the table does not use, where the user allows it."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._numbers = count(1)
        self._taken = {usable_id(_text(row, "id")) for row in table.rows}
        self._given: list[str] = []

    def new_id(self, row: Row, kind: str) -> str:
        table = self._table
        if _blank_id(table) != "new":
            once = table.options.spelling is Spelling.COMMAND
            choices = ["new (to number such rows)"] if once else []
            choices += [] if table.has("title") else ["continues (the item above)"]
            remedy = f", or give blank_id as {' or as '.join(choices)}" if choices else ""
            problem = row.where.error(f"this row has no ID. Give it one{remedy}.")
            raise Question(problem, Answer("blank_id", trial="new")) if once else problem
        prefix = ITEM_TYPES[kind].prefix or re.sub(r"\W", "_", kind.upper())
        fresh = (f"{prefix}_{number:03}" for number in self._numbers)
        self._given.append(next(name for name in fresh if name not in self._taken))
        return self._given[-1]

    def note(self) -> None:
        if ends := dict.fromkeys([*self._given[:1], *self._given[-1:]]):
            self._table.notes.append(f"Rows without an ID were numbered: {' to '.join(ends)}.")
