"""Imported items, before they become needs or text."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from sphinx_safety.case.judgement.answers import holds_answers
from sphinx_safety.case.model.declaration import ANSWERS, SAFETY_ANSWERS
from sphinx_safety.case.model.items import Item, folded
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.diagnostics import InputError, Location

#: The extra that keeps an ID which had to be converted.
SOURCE_ID = "ID in the source"

_KINDS = {folded(w): k.name for k in ITEM_TYPES.values() for w in (k.name, k.label, *k.aliases)}
#: In a cell or an attribute for a rate, a SIL or a link, these say as much as a dash.
NOTHING = frozenset(("na", "none", "notapplicable", "entfallt"))
_LANGUAGES = {".rst": "rst", ".md": "myst"}
_ID = re.compile(r"\w[\w-]*")
#: Letters and a number with one space between them are one ID: "HAZ 12".
_TARGET = re.compile(r"[^\W\d]+ \d[^\s,;]*|[^\s,;]+")


@dataclass
class Imported:
    """``notes`` say how the file was read, and ``warnings`` what needs a look.

    Links follow the IDs that were converted, and a note says that they were.
    """

    items: Sequence[Item]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    def __post_init__(self) -> None:
        seen: dict[str, Item] = {}
        for item in self.items:
            if (earlier := seen.setdefault(item.id, item)) is not item:
                raise repeated_id(item, earlier)
        renamed = {i.extras[SOURCE_ID]: i.id for i in self.items if SOURCE_ID in i.extras}
        if renamed:
            self.items = [_relinked(item, renamed) for item in self.items]
            old, new = next(iter(renamed.items()))
            note = f"An ID holds only letters, digits, _ and -, so {old} became {new}"
            note += f", and {len(renamed) - 1:,} more alike." if len(renamed) > 1 else "."
            self.notes = list(dict.fromkeys([*self.notes, note]))


def _relinked(item: Item, renamed: Mapping[str, str]) -> Item:
    links = {name: tuple(renamed.get(key, key) for key in to) for name, to in item.links.items()}
    return replace(item, links=links)


def _error(place: Location, message: str) -> InputError:
    sheet = f'Sheet "{place.sheet}": ' if place.sheet else ""
    return InputError(sheet + message, file=place.path, line=place.line)


def repeated_id(item: Item, earlier: Item) -> InputError:
    written = {it.extras.get(SOURCE_ID, it.id) for it in (item, earlier)}
    source = f" ({' and '.join(sorted(written))} both become it)" if len(written) > 1 else ""
    return _error(
        item.location,
        f"The ID {item.id} stands at {earlier.location} too{source}. Give each item its own.",
    )


def kind_named(word: str) -> str | None:
    return _KINDS.get(folded(word))


def markup_of(item: Item) -> str:
    """The language of an item's text, for an export that is to be read back. Plain text has none."""
    return item.markup or _LANGUAGES.get(PurePosixPath(item.location.path).suffix.lower(), "")


def usable_id(text: str) -> str:
    """An ID that sphinx-needs can take, in which a dot would mean a part of a need: H1_1 for H1.1.

    It is empty for what is no ID at all, such as a heading.
    """
    if _ID.fullmatch(text):
        return text
    words = text.split()
    prose = len(words) > 3 or (len(words) > 1 and not re.search(r"\d", words[-1]))
    if prose or len(text) > 120 or re.search("[,;]", text):
        return ""
    return "_".join(re.findall(r"\w(?:[\w-]*\w)?", text))


def _targets(text: str) -> tuple[str, ...]:
    """A dot is left, since it may lead to a part of a need or into a related case."""
    found = _TARGET.findall(text)
    return tuple(key if re.fullmatch(r"[\w.-]+", key) else usable_id(key) or key for key in found)


def _is_answers(header: str, text: str) -> bool:
    return header == SAFETY_ANSWERS or (folded(header) == ANSWERS and holds_answers(text))


def exported_options(item: Item) -> dict[str, str]:
    """By the names under which an import finds them again."""
    return {SAFETY_ANSWERS if n == ANSWERS else n: text for n, text in item.options.items()}


def draft(kind: str, place: Location, known: Mapping[str, str], extras: Mapping[str, str]) -> Item:
    """``known`` holds id, title, description, markup, options and links by our names, as text."""
    given = {name: text for name, text in known.items() if text}
    written, content = given.pop("id", ""), given.pop("description", "")
    markup = given.pop("markup") if given.get("markup") in _LANGUAGES.values() else ""
    if not (key := usable_id(written)):
        fault = f"'{written[:60]}' cannot be an ID" if written else "This row has no ID"
        raise _error(place, f"{fault}. Give it one of letters, digits, _ and -, or skip the row.")
    title = " ".join(given.pop("title", "").split())
    if not title:
        title, _, content = (part.strip() for part in content.partition("\n"))
    if not title:
        raise _error(place, f"{key} has no title or description. Give it one.")
    if re.search(r"\[\[|<<|<\{", given.get("status", "")):
        raise _error(place, f"The status of {key} is not known. Correct it.")
    declared = ITEM_TYPES[kind]
    links = {n: _targets(given.pop(n)) for n in declared.links if n in given}
    options = {n: " ".join(given.pop(n).split()) for n in list(given) if n in declared.option_names}
    source = {SOURCE_ID: written} if key != written else {}
    others = {name: text for name, text in {**source, **given, **extras}.items() if text}
    if answers := [others.pop(name) for name in list(others) if _is_answers(name, others[name])]:
        options[ANSWERS] = " ".join(" ".join(answers).split())
    return Item(
        key, kind, title, place, options, links, content, place.line, extras=others, markup=markup
    )


def thr_of(hazard: Item, budget: str) -> Item:
    """The THR that a hazard's own column or attribute stands for."""
    written = {"id": f"THR_{hazard.id}", "title": hazard.title, "value": budget}
    return draft("thr", hazard.location, {**written, "limits": hazard.id}, {})
