"""Items from a table, one a row, or one from several rows that belong together."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from sphinx_safety.case.importing.columns import OVERFLOW, OWN_SHEET, layout_for, own_layout
from sphinx_safety.case.importing.drafts import Imported, draft, kind_named, repeated_id, thr_of
from sphinx_safety.case.importing.from_table.cells import gathered
from sphinx_safety.case.importing.from_table.kinds import kind_of, without_id
from sphinx_safety.case.importing.from_table.rows import Numbering, grouped
from sphinx_safety.case.importing.words import unknown_words
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.risk_matrix import RiskMatrix
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.diagnostics import Location, suggest
from sphinx_safety.readers.tables import Layout, Options, Row, Spelling, Table, open_table_file
from sphinx_safety.readers.tables.finding.candidates import ask_for


def from_table(path: Path, label: str, options: Options, matrix: RiskMatrix) -> Imported:
    file = open_table_file(path, label, options.encoding)
    unasked = "type" not in options.others and options.sheet in (None, OWN_SHEET)
    if own := unasked and {"Summary", OWN_SHEET} <= set(file.sheets):
        options = replace(options, sheet=OWN_SHEET)

    def kind(options: Options) -> str | None:
        return None if own else kind_of(file, options, matrix)

    def layout(options: Options) -> Layout:
        whole = own_layout() if own else layout_for(kind(options), matrix)
        # Numbers that we gave on every build would move to other rows, and their links with them.
        return without_id(file, whole, options) if options.spelling is Spelling.COMMAND else whole

    def read(table: Table) -> tuple[Table, list[Item]]:
        return table, _Reader(table, kind(table.options), matrix).items()

    table, items = file.use(layout, options, read)
    return Imported(items, table.notes, table.warnings)


class _Reader:
    def __init__(self, table: Table, kind: str | None, matrix: RiskMatrix) -> None:
        self.table, self.kind, self.matrix = table, kind, matrix
        self.numbering = Numbering(table)
        self.names = [name for name in table.columns if name != "type"]
        self.others = table.other_columns
        self.seen: dict[str, Item] = {}

    def items(self) -> list[Item]:
        table = self.table
        items = [item for own in table.each(grouped(table), self._items_of) for item in own]
        table.inquiry.advice += unknown_words(items, self.matrix, table.file)
        if self.kind == "hazard":
            _advise_on_risk(table)
        self.numbering.note()
        return items

    def _items_of(self, rows: list[Row]) -> list[Item]:
        first, table = rows[0], self.table
        kind = self.kind or kind_named(first.text("type"))
        if kind is None:
            hint = suggest(first.text("type"), ITEM_TYPES)
            raise first.unknown_word("type", f"is no kind of item.{hint}", "assumption")
        # One faulty cell must not hide the others of its row.
        known = dict(table.each(self.names, lambda n: (n, gathered(rows, n, self.matrix))))
        if any(table.has(name) and name not in known for name in ("id", "title", "description")):
            return []
        extras: dict[str, str] = {}
        for index in self.others:
            header, text = table.headers[index], gathered(rows, index, self.matrix)
            if header.startswith(OVERFLOW):
                known["description"] += text
            else:
                extras[header if header not in extras else f"{header} ({index + 1})"] = text
        known["id"] = known.get("id") or self.numbering.new_id(first, kind)
        place = Location(table.file, first.row_number, table.sheet or "")
        budget = known.pop("thr", "")
        items = [item := draft(kind, place, known, extras)]
        if budget:
            items.append(thr_of(item, budget))
        for item in items:
            if (earlier := self.seen.setdefault(item.id, item)) is not item:
                raise repeated_id(item, earlier)
        return items


def _advise_on_risk(table: Table) -> None:
    advice, options = table.inquiry.advice, table.options
    asked = {answer.name for question in advice for answer in question.answers}
    if "severity" not in {*table.columns, *options.columns, *asked}:
        # Many logs rate the severity under "Consequence".
        found = {name: [i] for name, i in table.columns.items() if name != "consequence"}
        header, lines = replace(table.header, found=found), [row.line for row in table.rows]
        problem = "no column gives the severity, which each hazard needs."
        advice.append(
            ask_for([table.layout.column("severity")], header, lines, table.where, problem)
        )
    if "frequency" in options.units and table.has("frequency") and table.numbers["frequency"].ranks:
        table.warn(
            "the frequencies are all small whole numbers, and are read as rates. If they are "
            "ranks, say in values which class each means; if not, put their unit in the cells."
        )
