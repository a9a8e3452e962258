"""The objects as drafts with their links, and the account of all that became none."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from sphinx_safety.case.importing.drafts import SOURCE_ID, Imported, draft, thr_of, usable_id
from sphinx_safety.case.importing.from_reqif.attributes import Attributes
from sphinx_safety.case.importing.from_reqif.former import former_item
from sphinx_safety.case.importing.from_reqif.rivals import doubts_of, refuse_rivals
from sphinx_safety.case.importing.from_reqif.roles import Entry, Role, entries_of
from sphinx_safety.case.importing.prose import ROWS, is_row
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.diagnostics import InputError, Location, listed
from sphinx_safety.readers.reqif import Exchange, Relation, read_reqif
from sphinx_safety.readers.tables import Options
from sphinx_safety.readers.tables.options import OPEN, spoken

#: Without one of these a THR would lose a contributor, so they dangle instead of being dropped.
_SUMMED = ("demonstrates", "apportions")
_MOST_NAMED = 50


def from_reqif(path: Path, label: str, given_kind: str | None, options: Options) -> Imported:
    exchange = read_reqif(path, label)
    attributes = Attributes(exchange, label, options)
    entries = entries_of(exchange, attributes, given_kind, options.skip)
    kept = [entry for entry in entries.values() if entry.role is Role.ITEM]
    if not kept:
        said = " ".join(_account(entries, kept)) if entries else "It has no SPEC-OBJECT."
        raise InputError(f"It holds no items. {said} Export it again.", file=label)
    _require_kinds(kept, label, attributes)
    refuse_rivals(kept, attributes, label)
    warnings = [*_tell_ids_apart(kept, attributes)]
    _require_contributors(exchange.relations, entries, attributes, label)
    warnings += _link(exchange.relations, entries, attributes)
    warnings += _doubts(exchange, entries, attributes)
    items = [item for entry in kept for item in _items(entry, label, attributes)]
    return Imported(items, [*_account(entries, kept)], [f"{label}: {text}" for text in warnings])


def _listed(names: Iterable[str], most: int = _MOST_NAMED) -> str:
    return listed(dict.fromkeys(names), most)


def _require_kinds(kept: Sequence[Entry], label: str, attributes: Attributes) -> None:
    if unknown := Counter(entry.type for entry in kept if entry.kind is None):
        types = _listed(f"'{name}' ({count:,})" for name, count in unknown.items() if name)
        remedy = attributes.pasted("type", "requirement")
        if len({entry.type for entry in kept}) > 1:
            each = ", ".join(f"{spoken(name)} = {OPEN}" for name in unknown if name)
            mapped = attributes.pasted("values", f"type: {each}")
            remedy += f", or one for each, with - for what is no item: {mapped}"
        raise InputError(
            f"Its objects are of {f'the type {types}' if types else 'no defined type'}. Give the "
            f"type that they become, such as {remedy}",
            file=label,
        )


def _tell_ids_apart(kept: Sequence[Entry], attributes: Attributes) -> Iterator[str]:
    """Each module of DOORS counts from 1. No item keeps an ID that another has too."""
    if shared := _sharing(kept):
        before = _listed(f"'{entry.id[:60]}'" for entry in shared)
        for entry in shared:
            entry.reading.extras[SOURCE_ID] = entry.id
            document = re.sub(r"\W+", "_", entry.found.document or "").strip("_")
            if document and usable_id(entry.id):
                entry.id = f"{document}_{usable_id(entry.id)}"
        for entry in _sharing(kept):
            entry.id = entry.found.identifier
        yield (
            f"These IDs are shared or cannot be used: {before}. Their objects are called "
            f"{_listed((entry.id for entry in shared), 4)}. "
            f"To take the ID from another attribute, give {attributes.pasted('columns', f'id: {OPEN}')}"
        )


def _sharing(kept: Sequence[Entry]) -> list[Entry]:
    counts = Counter([*(usable_id(entry.id) for entry in kept), ""])
    return [entry for entry in kept if counts[usable_id(entry.id)] > 1]


def _directed(
    relation: Relation, entries: Mapping[str, Entry], attributes: Attributes
) -> tuple[str | None, str, str]:
    """Our link with its source and target. One that the user names runs the only way that it can."""
    link, against = attributes.link_of(relation.name) or (None, False)
    source, target = (relation.source, relation.target)[:: -1 if against else 1]
    can_carry = [link in _links_of(entries.get(end)) for end in (source, target)]
    if link in attributes.mapped and source in entries and can_carry == [False, True]:
        return link, target, source
    return link, source, target


def _links_of(entry: Entry | None) -> tuple[str, ...]:
    return ITEM_TYPES[entry.kind].links if entry and entry.kind else ()


def _require_contributors(
    relations: Iterable[Relation], entries: Mapping[str, Entry], attributes: Attributes, label: str
) -> None:
    for relation in relations:
        link, source, target = _directed(relation, entries, attributes)
        is_known = link or relation.has_type or attributes.is_ignored(relation.name)
        if not is_known and set(_SUMMED) & set(_links_of(entries.get(source))):
            raise InputError(
                f"It is not whole ReqIF: a relation of {entries[source].id}, which may count "
                "towards a THR, has no defined type. Export it again.",
                file=label,
            )
        if link in _SUMMED and source not in entries and target in entries:
            raise InputError(
                f"The object {source} {link} {entries[target].id}, and is not in this file. The "
                "THR cannot be judged without it. Export both into one file or archive.",
                file=label,
            )


def _link(
    relations: Iterable[Relation], entries: Mapping[str, Entry], attributes: Attributes
) -> Iterator[str]:
    def called(key: str) -> str:
        return usable_id(entries[key].id) or key if key in entries else key

    def absence(key: str) -> str:
        if key not in entries:
            return "is not in this file"
        return "" if entries[key].role in (Role.ITEM, Role.OTHER) else "is left out"

    as_text: Counter[tuple[str, tuple[str, ...]]] = Counter()
    added: dict[tuple[str, str, bool], list[str]] = defaultdict(list)
    for relation in relations:
        link, source, target = _directed(relation, entries, attributes)
        said = f"The relation '{relation.name}' from {called(relation.source)} to {called(relation.target)}"
        if absence(source):
            if source not in entries or link:
                yield f"{said} is dropped, since {called(source)} {absence(source)}."
            continue
        if (kind := entries[source].kind) is None or entries[source].role is Role.OTHER:
            continue
        is_link = link in ITEM_TYPES[kind].links
        if absence(target):
            is_link = is_link and link in _SUMMED
            outcome = "stays a link, which must find its THR" if is_link else "is kept as text"
            yield f"{said} {outcome}: {called(target)} {absence(target)}."
        elif link and not is_link:
            yield f"{said} is kept as text: a {kind} has no such link."
        elif not link and not attributes.is_ignored(relation.name):
            as_text[relation.name, ITEM_TYPES[kind].links or _links_of(entries[target])] += 1
        added[source, link or relation.name, is_link].append(called(target))
    for (source, name, is_link), targets in added.items():
        reading = entries[source].reading
        texts = reading.known if is_link else reading.extras
        name = f"{name} (relation)" if not is_link and name in reading.known else name
        texts[name] = ", ".join(filter(None, (*targets, texts.get(name))))
    for (name, links), count in as_text.items():
        named = attributes.pasted("columns", f"{OPEN}: {name}")
        remedy = f"Name the one of {', '.join(links)} that it is: {named} or confirm"
        yield (
            f"The relation '{name}' ({count:,}) is none of our links, and is kept as text. "
            f"{remedy if links else 'Confirm'} that it is none: {attributes.pasted('ignore', name)}"
        )


def _doubts(
    exchange: Exchange, entries: Mapping[str, Entry], attributes: Attributes
) -> Iterator[str]:
    groups: dict[str, list[str]] = defaultdict(list)
    has_documents = any(entry.found.document is not None for entry in entries.values())
    for entry in entries.values():
        if entry.doubt:
            groups[entry.doubt].append(entry.id)
        if entry.role is Role.ITEM and entry.kind:
            if entry.found.type is None:
                groups["are of a type that the file does not define"].append(entry.id)
            if not (entry.title or entry.text):
                groups["have no title or text, so the ID stands for one"].append(entry.id)
            if entry.found.document is None and has_documents:
                groups["stand in no document, and come last"].append(entry.id)
            for doubt in doubts_of(entry, attributes):
                groups[doubt].append(entry.id)
        if entry.role in (Role.ITEM, Role.CELL, Role.HEADING):
            for name, remarks in entry.found.remarks.items():
                yield f"In the '{name}' of {entry.id}, {'; '.join(dict.fromkeys(remarks))}."
    for doubt, ids in groups.items():
        first, _, remedy = doubt.partition(". ")
        yield f"These objects {first}: {_listed(ids)}. {remedy}".strip()
    if exchange.absent:
        yield f"Its documents list objects that it does not hold: {_listed(exchange.absent)}."


def _items(entry: Entry, label: str, attributes: Attributes) -> Iterator[Item]:
    assert entry.kind is not None
    place, known = Location(label, entry.found.line), dict(entry.reading.known)
    title = entry.title
    if not title and (not entry.text or is_row(entry.text.partition("\n")[0])):
        title = entry.id
    budget = known.pop("thr", "") if entry.kind == "hazard" else ""
    item = draft(entry.kind, place, known | {"id": entry.id, "title": title}, entry.reading.extras)
    item = replace(item, former=None if attributes.is_guided else former_item(entry, item))
    has_table = not item.markup and any(map(is_row, item.content.splitlines()))
    yield replace(item, markup=ROWS) if has_table else item
    if budget:
        yield replace(thr_of(item, budget), implied=True)


def _account(entries: Mapping[str, Entry], kept: Sequence[Entry]) -> Iterator[str]:
    counts = []
    for role in Role:
        if ids := [entry.id for entry in entries.values() if entry.role is role]:
            named = "" if role in (Role.ITEM, Role.CELL) else f" ({_listed(ids, 10)})"
            counts.append(f"{role.value}: {len(ids):,}{named}")
    yield f"Objects: {len(entries):,}. Of these, {'; '.join(counts)}."
    sources: dict[str, list[str]] = defaultdict(list)
    for entry in kept:
        kind = ITEM_TYPES[entry.kind or ""]
        used = {"id", "title", "description", "thr", *kind.option_names, *kind.links}
        for ours, name in entry.reading.sources.items():
            if name != ours and ours in used:
                sources[ours].append(f"'{name}'")
    if sources:
        chosen = (f"{ours} from {_listed(names, 5)}" for ours, names in sources.items())
        yield f"Attributes: {'; '.join(chosen)}."
