"""Items from a table, one a row. A row without an ID and a title continues the one above."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from sphinx_safety.case.importing.drafts import Imported, draft, kind_named
from sphinx_safety.case.items import Item
from sphinx_safety.case.vocabulary import ITEM_TYPES, LINK_TYPES, OPTION_NAMES
from sphinx_safety.diagnostics import InputError, Location, suggest
from sphinx_safety.language import syntax
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.readers.tables import (
    Column,
    ColumnKind,
    Layout,
    Options,
    Row,
    Table,
    TableFile,
    open_table_file,
)

#: The sheet of our own workbook that holds every item as it was written.
OWN_SHEET = "Items"
#: The header of the columns in which a text goes on that is too long for one cell.
OVERFLOW = "Description, part"

_LATER = "residual|final|after|post|mitigated|target"
_RATES = ("frequency", "value", "thr")
_PROSE = ("description", "cause", "consequence")
_SYNONYMS = {
    "id": ("hazard id", "hazard no", "hazard number", "hazard ref", "haz id", "identifier"),
    "title": ("hazard", "hazard title", "hazard name", "name", "summary"),
    "description": ("hazard description", "text", "details"),
    "severity": ("initial severity", "severity class", "severity category", "severity level"),
    "frequency": ("initial frequency", "likelihood", "frequency class", "occurrence"),
    "status": ("state", "hazard status"),
    "cause": ("causes", "hazard cause", "possible causes"),
    "consequence": ("consequences", "accident", "effect", "effects"),
    "principle": ("acceptance principle", "risk acceptance principle"),
    "owner": ("hazard owner", "responsible", "risk owner"),
    "thr": ("tolerable hazard rate", "tolerable rate"),
    "receiver": ("transferred to",),
}
_OF_OTHERS = {
    "id": ("requirement id", "req id", "req no", "requirement no", "identifier"),
    "title": ("name", "summary", "requirement title"),
    "description": ("requirement", "requirement text", "text", "statement"),
    "mitigates": ("hazard", "hazards", "hazard id", "related hazard", "related hazards"),
    "refines": ("parent", "parent id", "function", "safety function"),
    "sil": ("safety integrity level",),
    "value": ("thr", "tolerable hazard rate"),
}


def _layout(kind: str | None) -> Layout:
    names = (
        {*OPTION_NAMES, *LINK_TYPES, "type"}
        if kind is None
        else {*ITEM_TYPES[kind].option_names, *ITEM_TYPES[kind].links}
    )
    synonyms = {} if kind is None else _SYNONYMS if kind == "hazard" else _OF_OTHERS
    columns = tuple(
        Column(
            name,
            ColumnKind.RATE if name in _RATES else ColumnKind.TEXT,
            synonyms.get(name, ()),
            ("no", "nr", "ref", "reference", "number") if name == "id" and kind else (),
            unless=_LATER if name in ("severity", "frequency") else "",
            summed=False,
        )
        for name in (
            "id",
            "title",
            "description",
            *sorted(names),
            *(["thr"] if kind == "hazard" else []),
        )
    )
    typed = ("type",) if kind is None else ()
    required = (("id", "title", *typed), ("id", "description", *typed))
    return Layout(f"a table of {kind or 'item'}s", columns, required, keep_other_rows=True)


def _choose(file: TableFile, options: Options) -> tuple[str | None, Table]:
    """The kind that the headers tell, or None where each row has its own."""
    with contextlib.suppress(InputError):
        table = file.read(_layout(None), options)
        if any(kind_named(row.text("type")) for row in table.rows):
            return None, table
    for kind, telling in (
        ("hazard", "severity"),
        ("safety-requirement", "refines"),
        ("safety-requirement", "mitigates"),
    ):
        layout = _layout(kind)
        mapped = options.columns.keys() <= {column.name for column in layout.columns}
        layout = replace(layout, required=tuple((*names, telling) for names in layout.required))
        if mapped and file.holds(layout, options):
            return kind, file.read(layout, options)
    file.read(_layout("hazard"), options)
    raise InputError(
        "Its headers do not tell what the rows are. Give the type, such as hazard.", file=file.name
    )


def from_table(path: Path, label: str, kind: str | None, options: Options) -> Imported:
    file = open_table_file(path, label, options.encoding)
    if options.sheet is None and kind is None and {"Summary", OWN_SHEET} <= set(file.sheets):
        options = replace(options, sheet=OWN_SHEET)
    kind, table = (kind, file.read(_layout(kind), options)) if kind else _choose(file, options)
    groups: list[list[Row]] = []
    for row in table.rows:
        names = [name for name in ("id", "title") if table.has(name)]
        if groups and all(row.is_blank(name) or row.is_carried(name) for name in names):
            groups[-1].append(row)
        else:
            groups.append([row])
    items = [item for rows in groups for item in _items(rows, kind)]
    return Imported(items, table.notes, table.warnings)


def _items(rows: list[Row], given_kind: str | None) -> Iterator[Item]:
    first, table = rows[0], rows[0].table
    kind = given_kind or kind_named(first.text("type"))
    if kind is None:
        raise first.error("type", f"is no kind of item.{suggest(first.text('type'), ITEM_TYPES)}")
    known = {name: _gathered(rows, name) for name in table.columns if name != "type"}
    extras: dict[str, str] = {}
    for index in table.other_columns:
        header, text = table.headers[index], _gathered(rows, index)
        if header.startswith(OVERFLOW):
            known["description"] += text
        else:
            extras[header if header not in extras else f"{header} ({index + 1})"] = text
    budget, place = known.pop("thr", ""), Location(table.file, first.row_number, table.sheet or "")
    item = draft(kind, place, known, extras)
    yield item
    if budget:
        written = {"id": f"THR_{item.id}", "title": item.title, "value": budget, "limits": item.id}
        yield draft("thr", place, written, {})


def _gathered(rows: list[Row], column: str | int) -> str:
    filled = [row for row in rows if not row.is_blank(column)]
    texts = list(
        dict.fromkeys(
            _rate(row, column) if column in _RATES else row.lines(column) for row in filled
        )
    )
    if len(texts) > 1 and isinstance(column, str) and column not in (*_PROSE, *LINK_TYPES):
        raise filled[-1].error(
            column, "differs from the row that it continues. Give this row an ID, or one value."
        )
    return ("\n" if column == "description" else "; ").join(texts)


def _rate(row: Row, column: str | int) -> str:
    """A number goes through the table's own rules. A class or an expression stays as it is."""
    text, expression = row.text(column), None
    with contextlib.suppress(InputError):
        expression = parse_expression(text)
    if not re.match(r"[-+−<≤.,\d]", text):
        return text
    try:
        value = row.number(str(column))
    except InputError:
        if isinstance(expression, syntax.Product | syntax.Sum) and re.search("[A-Za-z]{3}", text):
            return text
        raise
    same = isinstance(expression, syntax.Number) and expression.quantity == Quantity(value, RATE)
    return text if same else f"{value:.15g} /h"
