"""An object as stored reviews may have seen it: without layout, and with few attributes known.

Those reviews depend on every detail of this reading, so it must not be improved.
"""

from sphinx_safety.case.importing.drafts import draft
from sphinx_safety.case.importing.from_reqif.roles import Entry
from sphinx_safety.case.model.items import Item, folded
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.vocabulary import COLUMN_NAMES
from sphinx_safety.diagnostics import InputError

_NAMES = {folded(name): name for name in (*COLUMN_NAMES, *LINK_TYPES)} | {
    **dict.fromkeys(("reqif.foreignid", "id", "uid"), "id"),
    **dict.fromkeys(("reqif.name", "title"), "title"),
    **dict.fromkeys(("reqif.text", "statement", "description"), "description"),
}


def former_item(entry: Entry, item: Item) -> Item | None:
    """None where it is the same as ``item``, or would leave out some of what that says."""
    found = entry.found
    known: dict[str, str] = {}
    extras = {n: text for n, text in entry.reading.extras.items() if n not in found.attributes}
    for name, text in (found.attributes | found.unformatted).items():
        if (ours := _NAMES.get(folded(name))) and not known.get(ours):
            known[ours] = text.strip()
        else:
            extras[name] = text.strip()
    known |= {"id": item.id, "title": known.get("title") or found.name}
    try:
        former = draft(item.type, item.location, known, extras)
    except InputError:
        return None
    said = [(it.title, it.content, it.options, it.extras) for it in (former, item)]
    return None if found.rows or said[0] == said[1] else former
