"""Items from a table, one a row. A row without an ID and a title continues the one above."""

from __future__ import annotations

import contextlib
import re
from dataclasses import replace
from itertools import count
from pathlib import Path

from sphinx_safety.case.importing.columns import OVERFLOW, OWN_SHEET, layout_for, own_layout
from sphinx_safety.case.importing.drafts import Imported, draft, kind_named, repeated_id, usable_id
from sphinx_safety.case.importing.kinds import kind_of, without_id
from sphinx_safety.case.importing.words import is_rate, offer_for, unknown_words
from sphinx_safety.case.items import Item
from sphinx_safety.case.risk_matrix import RiskMatrix
from sphinx_safety.case.vocabulary import ITEM_TYPES, LINK_TYPES
from sphinx_safety.diagnostics import InputError, Location, suggest
from sphinx_safety.language import syntax
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.readers.tables import (
    NO_COLUMN,
    OPEN,
    Answer,
    Layout,
    Options,
    Question,
    Row,
    Spelling,
    Table,
    key,
    open_table_file,
)
from sphinx_safety.readers.tables.candidates import ask_for, number_in
from sphinx_safety.readers.tables.grid import shown
from sphinx_safety.readers.tables.questions import runs

_PROSE = ("description", "cause", "consequence")
_NOTHING = frozenset(("na", "none", "notapplicable", "entfallt"))
#: Where one of those words says as much as a dash.
_MAY_BE_NOTHING = ("thr", "frequency", "sil", *LINK_TYPES)
_PREFIXES = {"hazard": "HAZ", "safety-requirement": "REQ", "safety-function": "SF"}


def from_table(path: Path, label: str, options: Options, matrix: RiskMatrix) -> Imported:
    file = open_table_file(path, label, options.encoding)
    own = {"Summary", OWN_SHEET} <= set(file.sheets) and "type" not in options.others
    if own := own and options.sheet in (None, OWN_SHEET):
        options = replace(options, sheet=OWN_SHEET)

    def kind(options: Options) -> str | None:
        return None if own else kind_of(file, options, matrix)

    def layout(options: Options) -> Layout:
        whole = own_layout() if own else layout_for(kind(options), matrix)
        # Numbers that we gave on every build would move to other rows, and their links with them.
        return without_id(file, whole, options) if options.spelling is Spelling.COMMAND else whole

    table, items = file.use(
        layout, options, lambda t: (t, _Items(t, kind(t.options), matrix).read())
    )
    return Imported(items, table.notes, table.warnings)


class _Items:
    def __init__(self, table: Table, kind: str | None, matrix: RiskMatrix) -> None:
        self.table, self.kind, self.matrix = table, kind, matrix
        self.blank_id = table.options.others.get("blank_id", "" if table.has("id") else "new")
        self.numbers = count(1)
        self.taken = {usable_id(_text(row, "id")) for row in table.rows}
        self.numbered: list[str] = []
        self.seen: dict[str, Item] = {}

    def read(self) -> list[Item]:
        table = self.table
        items = [item for own in table.each(self._groups(), self._items) for item in own]
        table.inquiry.advice += unknown_words(items, self.matrix, table.file)
        asked = any(a.name == "severity" for q in table.inquiry.advice for a in q.answers)
        if (
            self.kind == "hazard"
            and not table.has("severity")
            and "severity" not in table.options.columns
            and not asked
        ):
            # Many logs rate the severity under "Consequence".
            names = {
                name: [index] for name, index in table.columns.items() if name != "consequence"
            }
            header, lines = replace(table.header, found=names), [row.line for row in table.rows]
            problem = "no column gives the severity, which each hazard needs."
            columns = [table.layout.column("severity")]
            table.inquiry.advice.append(ask_for(columns, header, lines, table.where, problem))
        if (
            "frequency" in table.options.units
            and table.has("frequency")
            and table.numbers["frequency"].ranks
        ):
            table.warn(
                "the frequencies are all small whole numbers, and are read as rates. If they are "
                "ranks, say in values which class each means; if not, put their unit in the cells."
            )
        if self.numbered:
            first, last = self.numbered[0], self.numbered[-1]
            table.notes.append(
                f"Rows without an ID were numbered: {first}{f' to {last}' * (first != last)}."
            )
        return items

    def _groups(self) -> list[list[Row]]:
        """The rows of each item."""
        groups: list[list[Row]] = []
        joined: list[int] = []
        for row in self.table.rows:
            if not groups or not self._continues(row, groups[-1][0]):
                groups.append([row])
                continue
            groups[-1].append(row)
            if not row.is_carried("id") and not row.is_carried("title"):
                joined.append(row.row_number)
        if joined:
            self.table.notes.append(f"Read as part of the item above: {runs(joined)}.")
        if joined and self.blank_id != "continues":
            self.table.warn(
                f"having no ID of their own, {runs(joined)} became part of the item above. Give "
                "each that is an item its ID, or confirm that they only continue one.",
                Answer("blank_id", offer=f"{OPEN} continues"),
            )
        return groups

    def _continues(self, row: Row, first: Row) -> bool:
        name = "title" if self.table.has("title") else "description"
        if _has_own(row, "id"):
            return all(_text(row, column) == _text(first, column) for column in ("id", name))
        if not _has_own(row, name):
            return True
        if name == "title" or self.blank_id == "new":
            return False
        # Without a title column, more text alone may be a second paragraph.
        rated = any(_has_own(row, c) for c in self.table.columns if c not in _PROSE)
        return row.is_carried("id") or self.blank_id == "continues" or not rated

    def _items(self, rows: list[Row]) -> list[Item]:
        first, table = rows[0], self.table
        kind = self.kind or kind_named(first.text("type"))
        if kind is None:
            hint = suggest(first.text("type"), ITEM_TYPES)
            raise first.unknown_word("type", f"is no kind of item.{hint}", "assumption")
        names = [name for name in table.columns if name != "type"]
        # One faulty cell must not hide the others of its row.
        known = dict(table.each(names, lambda name: (name, self._gathered(rows, name))))
        if not known.keys() >= {"id", "title", "description"} & set(names):
            return []
        extras: dict[str, str] = {}
        for index in table.other_columns:
            header, text = table.headers[index], self._gathered(rows, index)
            if header.startswith(OVERFLOW):
                known["description"] += text
            else:
                extras[header if header not in extras else f"{header} ({index + 1})"] = text
        known["id"] = known.get("id") or self._new_id(first, kind)
        budget, place = (
            known.pop("thr", ""),
            Location(table.file, first.row_number, table.sheet or ""),
        )
        items = [item := draft(kind, place, known, extras)]
        if budget:
            written = {
                "id": f"THR_{item.id}",
                "title": item.title,
                "value": budget,
                "limits": item.id,
            }
            items.append(draft("thr", place, written, {}))
        for item in items:
            if (earlier := self.seen.setdefault(item.id, item)) is not item:
                raise repeated_id(item, earlier)
        return items

    def _new_id(self, row: Row, kind: str) -> str:
        if self.blank_id != "new":
            once = self.table.options.spelling is Spelling.COMMAND
            choices = ["new (to number such rows)"] * once
            choices += ["continues (the item above)"] * (not self.table.has("title"))
            remedy = f", or give blank_id as {' or as '.join(choices)}" if choices else ""
            problem = row.where.error(f"this row has no ID. Give it one{remedy}.")
            raise (
                Question(problem, Answer("blank_id", trial="new")) if choices and once else problem
            )
        prefix = _PREFIXES.get(kind) or re.sub(r"\W", "_", kind.upper())
        fresh = (f"{prefix}_{number:03}" for number in self.numbers)
        self.numbered.append(next(name for name in fresh if name not in self.taken))
        return self.numbered[-1]

    def _gathered(self, rows: list[Row], column: str | int) -> str:
        filled = [row for row in rows if not row.is_blank(column)]
        if column in _MAY_BE_NOTHING and not self.table.layout.exact:
            filled = [row for row in filled if key(row.text(column)) not in _NOTHING]
        rate = column if isinstance(column, str) and column in self.table.numbers else None
        texts = list(
            dict.fromkeys(self._rate(r, rate) if rate else r.lines(column) for r in filled)
        )
        if len(texts) > 1 and isinstance(column, str) and column not in (*_PROSE, *LINK_TYPES):
            raise filled[-1].error(
                column, "differs from the row that it continues. Give this row an ID, or one value."
            )
        return ("\n" if column == "description" else "; ").join(texts)

    def _rate(self, row: Row, column: str) -> str:
        """A number goes through the table's own rules. A class or an expression stays as it is."""
        text, expression = row.text(column), None
        if column == "frequency" and self.matrix.frequency(text):
            return text
        with contextlib.suppress(InputError):
            expression = parse_expression(text)
        if not re.match(r"[-+−<≤.,\d]", text):
            if column != "frequency" and not is_rate(text):
                problem = f'is "{text[:60]}", which is no rate. Enter one, or a dash for none.'
                self.table.inquiry.advice.append(Question(row.error(column, problem)))
            return text
        try:
            value = row.number(column)
        except InputError:
            if (
                isinstance(expression, syntax.Product | syntax.Sum)
                and re.search("[A-Za-z]{3}", text)
                and (column != "frequency" or is_rate(text))
            ):
                return text
            if column == "frequency" and self._is_rank(row):
                raise self._rank_question(row) from None
            raise
        same = isinstance(expression, syntax.Number) and expression.quantity == Quantity(
            value, RATE
        )
        return text if same else f"{value:.15g} /h"

    def _is_rank(self, row: Row) -> bool:
        """As 4 is among small whole numbers, or "4 - Remote" anywhere."""
        value, rest = number_in(row.text("frequency")) or (0.5, "")
        return value.is_integer() and (bool(rest) or self.table.numbers["frequency"].ranks)

    def _rank_question(self, row: Row) -> InputError:
        text, classes = row.text("frequency"), [row.name for row in self.matrix.frequencies]
        problem = (
            f'is "{text[:60]}", which looks like a rank and no rate. Say which class each rank '
            f"means: {', '.join(classes)}. To read no frequency, map it to {NO_COLUMN} in columns."
        )
        return row.unknown_word("frequency", problem, classes[0], offer_for(text, classes))


def _text(row: Row, column: str) -> str:
    """The cell as it shows, even if it cannot be read."""
    return shown(row.content(column))


def _has_own(row: Row, column: str) -> bool:
    return not row.is_blank(column) and not row.is_carried(column)
