"""Names of modules, functions and diagnostics, as cells give them."""

import re
import unicodedata
from collections.abc import Container


def fold(name: str) -> str:
    """A name without regard to case or spacing. Signs stay: +5 V is not −5 V."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def listed(text: str, known: Container[str] = ()) -> tuple[str, ...]:
    """The names in a cell that may list several. One of the ``known`` folded names stays whole."""
    if fold(text) in known:
        return (" ".join(text.split()),)
    parts = (" ".join(part.split()) for part in re.split(r"[,;\n]", text))
    return tuple(part for part in parts if part.strip("-–—"))
