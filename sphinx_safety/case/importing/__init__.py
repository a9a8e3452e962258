"""Items from a spreadsheet or a ReqIF file."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from sphinx_safety.case.importing.drafts import Imported, kind_named
from sphinx_safety.case.vocabulary import ITEM_TYPES
from sphinx_safety.diagnostics import InputError, suggest

#: What the directive and the command both take.
OPTIONS = {
    "type": "The kind of every item, where the table has no Type column and its headers do not tell.",
    "sheet": "The sheet of a workbook.",
    "columns": "A column map between semicolons: 'title: Gefährdung; owner: F; status: none'.",
    "units": "The units of bare numbers: 'frequency: /year; thr: /h'.",
    "decimal": "point or comma, where the numbers leave it open.",
    "encoding": "The encoding of a text file, where it cannot be told.",
    "skip": "How rows that are headings or footnotes begin, between semicolons.",
}


def import_items(path: Path, label: str, given: Mapping[str, str]) -> Imported:
    kind = kind_named(given.get("type", ""))
    if "type" in given and kind is None:
        raise InputError(f"There is no type '{given['type']}'.{suggest(given['type'], ITEM_TYPES)}")
    from sphinx_safety.readers.tables import Options, parse_pairs

    def listed(name: str) -> list[str]:
        return [
            part.strip()
            for part in given.get(name, "").replace("\n", ";").split(";")
            if part.strip()
        ]

    decimal = given.get("decimal")
    if decimal not in (None, "point", "comma"):
        raise InputError("Give decimal as point or comma.")
    options = Options(
        given.get("sheet"),
        parse_pairs(listed("columns"), "columns"),
        parse_pairs(listed("units"), "units"),
        None if decimal is None else "comma" if decimal == "comma" else "point",
        given.get("encoding"),
        tuple(listed("skip")),
    )
    if path.suffix.lower() in (".reqif", ".reqifz"):
        from sphinx_safety.case.importing.from_reqif import from_reqif

        return from_reqif(path, label, kind, options)
    from sphinx_safety.case.importing.from_table import from_table

    return from_table(path, label, kind, options)
