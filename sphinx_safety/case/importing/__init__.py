"""Items from a spreadsheet or a ReqIF file."""

import contextlib
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from sphinx_safety.case.importing.drafts import Imported, kind_named
from sphinx_safety.case.model.risk_matrix import DEFAULT_MATRIX, RiskMatrix, read_matrix
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.diagnostics import InputError, suggest

#: What the directive and the command both take.
OPTIONS = {
    "type": "The kind of every item, where the table has no Type column and its headers do not tell.",
    "sheet": "The sheet of a workbook.",
    "columns": "A column map between semicolons: 'title: Gefährdung; owner: F; status: none'.",
    "units": "The units of bare numbers: 'frequency: /year; thr: /h'.",
    "values": "What the team's words mean: 'frequency: 4 = rare, 5 = probable; status: Done = closed'.",
    "ignore": "What is left unread on purpose: columns by their letters, or attributes and relations.",
    "blank_id": "What a row without an ID is: continues, or new, which only the command takes.",
    "decimal": "point or comma, where the numbers leave it open.",
    "encoding": "The encoding of a text file, where it cannot be told.",
    "skip": "How rows that are headings or footnotes begin, between semicolons.",
}


def import_items(
    path: Path, label: str, given: Mapping[str, str], matrix: RiskMatrix | None = None
) -> Imported:
    """A project's directive gives its risk ``matrix``. The one-off command has none."""
    from sphinx_safety.case.importing.words import unknown_words
    from sphinx_safety.readers.tables import Spelling, read_options
    from sphinx_safety.readers.tables.options import LISTS
    from sphinx_safety.readers.tables.questions import as_warning

    entries = {
        name: [part.strip() for part in re.split("[;\n]", text) if part.strip()]
        if name in LISTS
        else [text]
        for name, text in given.items()
    }
    options = read_options(entries, Spelling.DIRECTIVE if matrix else Spelling.COMMAND)
    kind = kind_named(given.get("type", ""))
    if "type" in given and kind is None:
        raise InputError(f"There is no type '{given['type']}'.{suggest(given['type'], ITEM_TYPES)}")
    if given.get("blank_id") not in (None, "continues", *(() if matrix else ("new",))):
        raise InputError("Give blank_id as continues or, in the one-off command only, as new.")
    matrix = matrix or read_matrix(DEFAULT_MATRIX)
    if path.suffix.lower() in (".reqif", ".reqifz", ".xml", ".zip") and not _is_workbook(path):
        from sphinx_safety.case.importing.from_reqif import from_reqif

        imported = from_reqif(path, label, kind, options)
        doubts = [as_warning(q, options) for q in unknown_words(imported.items, matrix, label)]
        return replace(imported, warnings=[*imported.warnings, *doubts])
    from sphinx_safety.case.importing.from_table import from_table

    return from_table(path, label, options, matrix)


def _is_workbook(path: Path) -> bool:
    """Excel 2003 wrote XML too."""
    with contextlib.suppress(OSError), path.open("rb") as file:
        return b"office:spreadsheet" in file.read(4096)
    return False
