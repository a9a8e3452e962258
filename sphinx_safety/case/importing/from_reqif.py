"""Items from a ReqIF file."""

from __future__ import annotations

from pathlib import Path

from sphinx_safety.case.importing.drafts import Imported, draft, kind_named
from sphinx_safety.case.items import folded
from sphinx_safety.case.vocabulary import LINK_TYPES, OPTION_NAMES
from sphinx_safety.diagnostics import InputError, Location
from sphinx_safety.readers.reqif import SpecObject, read_reqif
from sphinx_safety.readers.tables import Options

#: The type under which we export a project's own needs, which are only the ends of links.
OTHER_NEED = "other need"
_NAMES = {folded(name): name for name in (*OPTION_NAMES, *LINK_TYPES)} | {
    **dict.fromkeys(("reqif.foreignid", "id", "uid"), "id"),
    **dict.fromkeys(("reqif.name", "title"), "title"),
    **dict.fromkeys(("reqif.text", "statement", "description"), "description"),
}


def _split(found: SpecObject) -> tuple[dict[str, str], dict[str, str]]:
    known: dict[str, str] = {}
    extras = {}
    for name, text in found.attributes.items():
        if (ours := _NAMES.get(folded(name))) and not known.get(ours):
            known[ours] = text
        else:
            extras[name] = text
    return known, extras


def from_reqif(path: Path, label: str, given_kind: str | None, options: Options) -> Imported:
    objects = read_reqif(path, label)
    ids = {key: _split(found)[0].get("id") or key for key, found in objects.items()}
    items, headings = [], 0
    for key, found in objects.items():
        known, extras = _split(found)
        if found.type == OTHER_NEED:
            continue
        if extras.get("ReqIF.ChapterName") and not known.get("description"):
            headings += 1
            continue
        if (kind := kind_named(found.type) or given_kind) is None:
            raise InputError(
                f"Its objects are of the type '{found.type}'. Give the type that they become.",
                file=label,
            )
        for name, targets in found.relations.items():
            listed = ", ".join(ids[target] for target in targets)
            (known if _NAMES.get(folded(name)) in LINK_TYPES else extras)[
                _NAMES.get(folded(name), name)
            ] = listed
        known |= {"id": ids[key], "title": known.get("title") or found.name}
        items.append(draft(kind, Location(label), known, extras))
    if not items:
        raise InputError("It holds no items. Export it again.", file=label)
    return Imported(items, [f"{len(items):,} objects are items, and {headings:,} are headings."])
