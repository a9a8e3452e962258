"""Items from a spreadsheet or a ReqIF file."""

from __future__ import annotations

import re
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
    "values": "What the team's words mean: 'frequency: 4 = rare, 5 = probable; status: Done = closed'.",
    "decimal": "point or comma, where the numbers leave it open.",
    "encoding": "The encoding of a text file, where it cannot be told.",
    "skip": "How rows that are headings or footnotes begin, between semicolons.",
}


def import_items(path: Path, label: str, given: Mapping[str, str]) -> Imported:
    kind = kind_named(given.get("type", ""))
    if "type" in given and kind is None:
        raise InputError(f"There is no type '{given['type']}'.{suggest(given['type'], ITEM_TYPES)}")
    from sphinx_safety.readers.tables import Spelling, read_options
    from sphinx_safety.readers.tables.options import LISTS

    entries = {
        name: [part.strip() for part in re.split("[;\n]", text) if part.strip()]
        if name in LISTS
        else [text]
        for name, text in given.items()
    }
    options = read_options(entries, Spelling.DIRECTIVE)
    if path.suffix.lower() in (".reqif", ".reqifz"):
        from sphinx_safety.case.importing.from_reqif import from_reqif

        return from_reqif(path, label, kind, options)
    from sphinx_safety.case.importing.from_table import from_table

    return from_table(path, label, kind, options)
