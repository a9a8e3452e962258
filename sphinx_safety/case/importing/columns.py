"""The columns of a table of items, under the headers that teams give them."""

from __future__ import annotations

from dataclasses import replace

from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.risk_matrix import RiskMatrix
from sphinx_safety.case.model.vocabulary import COLUMN_NAMES, ITEM_TYPES
from sphinx_safety.readers.tables import Column, ColumnKind, Layout, words_of

#: The sheet of our own workbook that holds every item as it was written, and its first headers.
OWN_SHEET = "Items"
OWN_HEADERS = {"id": "ID", "type": "Type", "title": "Title", "description": "Description"}
#: The header of the column that says in which language a text was written.
MARKUP = "Markup"
#: The header of the columns in which a text goes on that is too long for one cell.
OVERFLOW = "Description, part"
#: Texts to which each row of an item may add.
PROSE = ("description", "cause", "consequence")

_MEASURES = (
    r"(?:(?:existing|additional|new|further|risk) )?(?:mitigations?|controls?|measures?|barriers?)"
)
_INITIAL = (
    r"initial|inherent|original|gross|raw|(?:un|non|not|pre) ?(?:mitigated|controlled)|before|"
    rf"prior to|pre|without|no|{_MEASURES}|risk|hazard|class|category|level|rating|of|harm"
)
_LATER = (
    r"resid\w*|rest\w*risiko|final|after\w*|nach|post(?: ?mitig\w*| ?control\w*)?|target|remaining|"
    r"res|rr|revised|^new|new$|proposed|following|safeguards|re ?assess\w*|action results?|additional|"
    rf"reduced|treated|net|with {_MEASURES}|(?<!un )(?<!non )(?<!not )(?<!pre )(?:mitigated|controlled)"
)
_ACHIEVED = "achieved|reached|actual|calculated|predicted|demonstrated"
_VAGUE = {
    "id": ("no", "nr", "ref", "reference", "number"),
    "severity": ("sev",),
    "frequency": ("freq",),
}

_ANY = (
    Column(
        "id",
        signs=r"\w*id|key|code|tag|kennung|nummer",
        looks=r"[a-z]{1,12}(?: [a-z]+)? ?\d+(?: \w+)?",
    ),
    Column(
        "title",
        signs=r"^(?:hazard\w*|\w+ (?:event|situation)|(?:potential )?failure mode|risk$|titel|gefahrdung)",
    ),
    Column("description", signs="text|statement|beschreibung"),
    Column(
        "severity",
        also=_INITIAL,
        unless=f"{_LATER}|priority",
        signs=r"^s$|sev|schwere\w*|gravite",
        decides=True,
    ),
    Column(
        "frequency",
        ColumnKind.RATE,
        also=_INITIAL,
        unless=f"{_LATER}|exposure|test|inspection|maintenance|tolerable",
        signs=r"^[fpo]$|freq|prob|probability|occ|haufigkeit|frequence",
        decides=True,
    ),
    Column("value", ColumnKind.RATE, unless=_ACHIEVED, decides=True),
    Column(
        "thr",
        ColumnKind.RATE,
        unless=_ACHIEVED,
        signs=r"^(?!.*(?:resid|initial|estimated|observed)).*\b(?:tffr|tolerable|acceptable|"
        "target|max|maximum|limit|rate)",
        decides=True,
    ),
    Column("sil", signs="sil|integrity", matters=True),
    Column(
        "status", looks="open|controlled|transferred|closed|cancelled", signs="status", matters=True
    ),
    Column("mitigates", signs="hazards?|traces?", matters=True),
)


def layout_for(kind: str | None, matrix: RiskMatrix) -> Layout:
    """For items of one kind or, with None, for a table with a Type column."""
    names, implied, synonyms = {*COLUMN_NAMES, *LINK_TYPES, "type"}, [], {}
    if kind:
        declared = ITEM_TYPES[kind]
        names = {*(option.name for option in declared.columns), *declared.links}
        implied = [option.name for option in declared.implies]
        synonyms = {o.name: o.synonyms + o.headers for o in (*declared.columns, *declared.implies)}
        synonyms |= {name: LINK_TYPES[name].headers for name in declared.links} | {**declared.frame}
    classes = {"severity": matrix.severities, "frequency": [f.name for f in matrix.frequencies]}
    special = {column.name: column for column in _ANY}

    def column(name: str) -> Column:
        base = special.get(name, Column(name))
        return replace(
            base,
            synonyms=synonyms.get(name, ()),
            fallbacks=_VAGUE.get(name, ()) if kind else (),
            looks="|".join(map(words_of, classes[name])) if name in classes else base.looks,
            summed=False,
            upper_bounds=True,
        )

    ordered = ("id", "title", "description", *sorted(names), *implied)
    typed = ("type",) if kind is None else ()
    required = (("id", "title", *typed), ("id", "description", *typed))
    title = f"a table of {kind or 'item'}s"
    return Layout(title, tuple(map(column, ordered)), required, keep_other_rows=True)


def own_layout() -> Layout:
    """Our own sheet holds options as they were written, beside whatever columns the items had."""
    headers = (
        OWN_HEADERS | {"markup": MARKUP} | {n: n for n in (*sorted(COLUMN_NAMES), *LINK_TYPES)}
    )
    columns = tuple(Column(name, synonyms=(header,)) for name, header in headers.items())
    required = (("id", "type", "title"),)
    return Layout("our sheet of items", columns, required, keep_other_rows=True, exact=True)
