"""The part that each object plays: an item, a heading, a cell of a table, or none."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum

from sphinx_safety.case.importing.drafts import kind_named
from sphinx_safety.case.importing.from_reqif.attributes import CHAPTER, Attributes, Reading
from sphinx_safety.case.model.items import folded
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.readers.reqif import Exchange, SpecObject, table_row
from sphinx_safety.readers.tables.options import OPEN, spoken

#: The type under which we export a project's own needs, which are only the ends of links.
OTHER_NEED = "other need"

_HEADING = re.compile(r"(heading|section|chapter|folder|document|überschrift|kapitel)( type)?")
#: The others may as well say what a hazard or a requirement is about: a section, a document.
_ONLY_A_HEADING = re.compile(r"(heading|überschrift)( type)?")
_TYPE_ATTRIBUTES = ("ie object type", "object type", "artifact type", "type", "kind")
_BOOKKEEPING = {"status", "author", "owner", "kind", "date", "version"}


class Role(Enum):
    """Each value names them in the account."""

    ITEM = "items"
    HEADING = "headings"
    CELL = "rows and cells of tables"
    DELETED = "deleted"
    SKIPPED = "skipped"
    OTHER = "a project's own needs"


@dataclass
class Entry:
    """``doubt`` says why its role needs a look, as the end of a sentence about several."""

    found: SpecObject
    type: str
    kind: str | None
    reading: Reading
    id: str
    role: Role = Role.ITEM
    doubt: str = ""

    @property
    def title(self) -> str:
        chosen = self.reading.known.get("title", "")
        return chosen or self.found.name

    @property
    def text(self) -> str:
        return self.reading.known.get("description", "")

    @property
    def has_values(self) -> bool:
        declared = ITEM_TYPES[self.kind] if self.kind else None
        counting = {*declared.option_names, *declared.links, "thr"} if declared else set()
        return any(
            name in counting - _BOOKKEEPING and source not in self.found.defaults
            for name, source in self.reading.sources.items()
        )


def entries_of(
    exchange: Exchange, attributes: Attributes, given_kind: str | None, skip: Sequence[str]
) -> dict[str, Entry]:
    """By identifier, in the order of the documents."""
    entries = {}
    for key, found in exchange.objects.items():
        word = attributes.type_of(found)
        kind = kind_named(attributes.meant_type(word)) or given_kind or _kind_within(word)
        reading = attributes.read(found, kind)
        reading.known.pop("type", None)
        entries[key] = Entry(found, word, kind, reading, reading.known.get("id") or key)
    linked = {
        end
        for relation in exchange.relations
        if attributes.link_of(relation.name)
        for end in (relation.source, relation.target)
    }
    has_heading_type = any(_HEADING.fullmatch(folded(entry.type)) for entry in entries.values())
    for key, entry in entries.items():
        if entry.type == OTHER_NEED:
            entry.role = Role.OTHER
        elif attributes.meant_type(entry.type) == "-":
            entry.role = Role.SKIPPED
        elif entry.found.is_deleted or _is_struck_out(entry, attributes):
            entry.role, entry.doubt = Role.DELETED, "are deleted or struck out, and left out"
        elif key not in linked and not entry.has_values and not attributes.is_ours:
            by_title = not has_heading_type and "title" not in attributes.mapped
            if not attributes.has_meaning(entry.type):
                _tell_heading(entry, attributes, by_title=by_title)
    _fold_tables(entries, linked)
    _skip(entries.values(), skip)
    if not any(entry.role is Role.ITEM for entry in entries.values()):
        for entry in entries.values():
            if entry.role is Role.HEADING:
                entry.role = Role.ITEM
                entry.doubt = "look like headings, and became items since there are no others"
    return entries


def _kind_within(word: str) -> str | None:
    """Tools call their types "System Requirement" or "Requirement Type"."""
    words = folded(word).removesuffix(" type").split()
    last = words[-1] if words else ""
    return kind_named(last) if last in ("requirement", "hazard") else None


def _is_struck_out(entry: Entry, attributes: Attributes) -> bool:
    found = entry.found
    gone = [n for n in found.struck if not found.attributes[n] and attributes.is_wording(n)]
    return bool(gone) and not (entry.text or entry.reading.known.get("title") or entry.has_values)


def _tell_heading(entry: Entry, attributes: Attributes, *, by_title: bool) -> None:
    found = entry.found
    words = [folded(t) for name, t in found.attributes.items() if folded(name) in _TYPE_ATTRIBUTES]
    is_typed, chapter = _HEADING.fullmatch(folded(entry.type)), found.attributes.get(CHAPTER)
    is_sure = any(map(_ONLY_A_HEADING.fullmatch, (folded(entry.type), *words)))
    is_ours = kind_named(entry.type) or _kind_within(entry.type)
    if is_typed or is_sure or (not is_ours and any(map(_HEADING.fullmatch, words))):
        entry.role = Role.HEADING
        is_prose = entry.title or len(entry.text) > 100 or re.search(r"\n|\.$", entry.text)
        if (is_prose or not is_sure) and entry.text not in ("", entry.title, chapter):
            entry.doubt = "are headings, whose text is left out"
        elif not (is_typed or chapter) and (is_ours or not is_sure):
            entry.doubt = "have an attribute that calls them headings, and are left out"
        if entry.doubt:
            meant = attributes.pasted(
                "values", f"type: {spoken(entry.type)} = {entry.kind or OPEN}"
            )
            entry.doubt += f". Where all of their type are items, give {meant}"
        return
    if not by_title or not found.attributes.get(CHAPTER) or entry.text:
        return
    if found.has_children or not kind_named(entry.type):
        entry.role = Role.HEADING
        if kind_named(entry.type) or not found.has_children:
            entry.doubt = (
                "have a chapter name and no text, and are left out as headings. Where they are "
                f"items, give {attributes.pasted('columns', f'title: {CHAPTER}')}"
            )


def _fold_tables(entries: dict[str, Entry], linked: set[str]) -> None:
    """The object at the head of a table takes its text. A cell with links is an item as well."""
    for head in entries.values():
        rows = [[entries[key] for key in row if key in entries] for row in head.found.rows]
        if not rows or head.role not in (Role.ITEM, Role.HEADING):
            continue
        lines = [head.text]
        for row, keys in zip(rows, head.found.rows, strict=True):
            texts = {p.found.identifier: _shown(p) for p in row if p.role is not Role.DELETED}
            cells = [texts.get(key, "") for key in keys[1:]]
            lines += [texts.get(keys[0], ""), table_row(cells) if any(cells) else ""]
        for part in (part for row in rows for part in row if part.role is not Role.DELETED):
            if part.found.identifier not in linked and not part.has_values:
                part.role, part.doubt = Role.CELL, ""
        head.reading.known["description"] = "\n".join(filter(None, lines))
        head.role, head.doubt = Role.ITEM, ""


def _shown(entry: Entry) -> str:
    return entry.text or entry.reading.known.get("title", "")


def _skip(entries: Iterable[Entry], skip: Sequence[str]) -> None:
    beginnings = tuple(word.casefold() for word in skip)
    items = [entry for entry in entries if entry.role is Role.ITEM]
    matched = [
        entry
        for entry in items
        if entry.type.casefold() in beginnings
        or any(
            text.casefold().startswith(beginnings) for text in (entry.id, entry.title, entry.text)
        )
    ]
    for entry in matched:
        if len(matched) == len(items):
            entry.doubt = "match the option skip, which is not applied since it would leave nothing"
        else:
            entry.role = Role.SKIPPED
            entry.doubt = "are skipped, though they hold values or links" * entry.has_values
