"""What the rows of a table are, and so which layout reads them."""

from dataclasses import replace

from sphinx_safety.case.importing.columns import layout_for
from sphinx_safety.case.importing.drafts import kind_named
from sphinx_safety.case.model.risk_matrix import RiskMatrix
from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables import (
    NO_COLUMN,
    OPEN,
    Answer,
    Layout,
    Options,
    Question,
    TableFile,
    says,
)
from sphinx_safety.readers.tables.finding.candidates import candidates_for
from sphinx_safety.readers.tables.grid import shown

_TELLING = (
    ("hazard", "severity"),
    ("safety-requirement", "refines"),
    ("safety-requirement", "mitigates"),
)
_RISK = "sev|severity|likelihood|frequency"
_HINTS = {"safety-requirement": "req|requirements?|object", "hazard": r"hazard\w*|severity"}


def kind_of(file: TableFile, options: Options, matrix: RiskMatrix) -> str | None:
    """The kind that is given or that the headers tell, or None where each row has its own."""
    if "type" in options.others:
        return kind_named(options.others["type"])
    meanings = options.values.get("type")
    for header in file.headers(layout_for(None, matrix), options):
        cells = (line.at(index) for index in header.found.get("type", ()) for line in header.below)
        if not header.missing and (meanings or any(kind_named(shown(cell)) for cell in cells)):
            return None
    told = []
    for kind, telling in _TELLING:
        layout = layout_for(kind, matrix)
        if options.columns.keys() <= {column.name for column in layout.columns}:
            headers = [h for h in file.headers(layout, options) if telling in h.found]
            # "Hazard" alone heads the titles of a hazard log more often than a requirement's links.
            sure = [h for h in headers if not h.missing or (kind == "hazard" and h.sure > 1)]
            told += [(bool(header.missing), kind) for header in sure[:1]]
    words = " ".join(file.headers(layout_for("hazard", matrix), options)[0].texts).split()
    rated = any(says(_RISK, word) for word in words) and "mitigates" not in options.columns
    if rated and not any(says("req|requirements?|parent", word) for word in words):
        told = [pair for pair in told if pair[1] == "hazard"]
    if told:
        return min(told, key=lambda pair: pair[0])[1]
    hinted = [kind for kind, hint in _HINTS.items() if any(says(hint, w) for w in words)]
    trial, other = dict.fromkeys([*hinted, *sorted(_HINTS)])
    problem = InputError(
        f"Its headers do not tell what the rows are. Give the type, such as {trial} or {other}.",
        file=file.name,
    )
    raise Question(problem, Answer("type", "", trial, trial if len(hinted) == 1 else OPEN))


def without_id(file: TableFile, layout: Layout, options: Options) -> Layout:
    """The layout for a table that has no ID column, or the same one for any other."""
    header = file.headers(layout, options)[0]
    if "id" in header.found or not header.missing:
        return layout
    likely, _ = candidates_for(layout.column("id"), header, header.below, header.taken)
    if likely and options.columns.get("id") != NO_COLUMN:
        return layout
    # One word, such as "Name", is too little to tell the header by.
    others = tuple(name for name in header.found if name not in ("title", "description"))
    return replace(layout, required=tuple((*others, name) for name in ("title", "description")))
