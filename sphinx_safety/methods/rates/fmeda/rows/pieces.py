"""Names that stand for several pieces, in a table without a quantity column."""

import contextlib
import re
from collections.abc import Callable

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables import NO_COLUMN, OPEN, Answer, Row, Table
from sphinx_safety.readers.tables.grid import shown

_PART = r"\d{1,2}(?:\.\d{1,2}|[A-Z])?|\d{3}"
_JOINT = r"\s*(?:[-–~…,;+&/]|\.{2,3}|\b(?:to|and|thru|bis|und)\b)\s*-?"
#: "Relays K1 to K8", "-K1, -K2", "K1/2/3", "K[1..8]" and "R1, C2", but not "BC847/857".
_DESIGNATORS = re.compile(
    rf"(?<!\w)(?:(\d?[A-Z]{{1,2}})(?:{_PART}){_JOINT}\1(?:{_PART})|"
    rf"[A-Z]\[?\d{{1,2}}{_JOINT}\d{{1,2}}|[A-Z]\d{{1,2}}\s*[,;]\s*[A-Z]\d{{1,2}})(?![\w.]| ?[VAW]\b)"
)
#: "4x relay", "Relay (qty 4)" and "8 relays".
_COUNT = re.compile(
    r"(?:^|[\s(])(?:(?!1\b)\d+ ?(?:[x×]|off|pcs)|(?:[x×]|qty:?) ?(?!1\b)\d+)(?:[\s)]|$)(?!\d)|"
    r"^(?!1\b)\d+ [a-z]{3,}s\b",
    re.IGNORECASE,
)


def doubt_single_pieces(table: Table, counted: Callable[[Row], int]) -> None:
    """``counted`` gives the pieces that a row's references come to."""
    if table.has("quantity") or "quantity" in table.options.columns:
        return
    names = [name for name in ("reference", "component") if table.has(name)] or ["module"]
    for pattern, failing in ((_DESIGNATORS, names != ["module"]), (_COUNT, False)):
        for row in table.rows:
            texts = (shown(row.content(name))[:200] for name in names)
            if not (text := next(filter(pattern.search, texts), None)):
                continue
            with contextlib.suppress(InputError):
                if counted(row) == 1:
                    (table.ask if failing else table.advise)(
                        f'"{text[:60]}" in row {row.row_number} seems to be several pieces, and '
                        'would count once. Add a quantity column, or list them like "K1-K8" alone '
                        "in the reference column. If the rate is for all of them, say that there "
                        "is no quantity.",
                        Answer("columns", "quantity", offer=f"{OPEN} {NO_COLUMN}"),
                    )
                    return
