"""Which attribute of an object is its ID, its title, its text, an option or a link."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from sphinx_safety.case.importing.drafts import NOTHING
from sphinx_safety.case.model.items import folded
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.vocabulary import COLUMN_NAMES, ITEM_TYPES
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.language.quantities import NUMBER_PATTERN, RATE, with_unit
from sphinx_safety.readers.reqif import Exchange, SpecObject
from sphinx_safety.readers.tables import Options, key, word_key
from sphinx_safety.readers.tables.options import NO_COLUMN

CHAPTER = "ReqIF.ChapterName"
#: In our own export, this stands before a project's field that has the name of one of ours.
FIELD = "Field: "
#: The attributes of our own export that hold an item's frame.
FRAME = {
    "id": "ReqIF.ForeignID",
    "title": "ReqIF.Name",
    "description": "ReqIF.Text",
    "markup": "Markup",
}

_RATES = frozenset({"frequency", "value", "thr"})
_FIRST_CHOICE = {
    "id": ("reqif.foreignid", "id", "uid"),
    "title": ("reqif.name", "title"),
    "description": ("reqif.text", "statement", "description"),
}
_SECOND_CHOICE = {
    "id": ("ie puid", "puid", "object identifier", "identifier", "requirement id", "requirementid"),
    "title": ("reqif.chaptername", "object heading", "heading", "name", "summary"),
    "description": (
        *("object text", "primary text", "requirement text", "text", "richtext", "content"),
        *("reqif.description", "beschreibung"),
    ),
}
_USUAL_TEXTS = {*_FIRST_CHOICE["description"], *_SECOND_CHOICE["description"]}
_TEXT_LIKE = re.compile(r"te?xt|descri|beschreib", re.IGNORECASE)
_MACHINE_MADE = re.compile(r"^_|[0-9a-f]{8}-[0-9a-f]{4}-", re.IGNORECASE)
_UNIT = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]{1,20})[)\]]")


@dataclass
class Reading:
    """``known`` holds texts by our names, and ``sources`` the attribute that gave each."""

    known: dict[str, str] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    extras: dict[str, str] = field(default_factory=dict)
    #: By our names, all the attributes that are called so.
    namesakes: dict[str, list[str]] = field(default_factory=dict)


class Attributes:
    """The choice for one file: the column map first, then the usual names."""

    def __init__(self, exchange: Exchange, label: str, options: Options) -> None:
        self._label, self._options = label, options
        self.is_ours = all(tool.startswith("sphinx-safety ") for tool in exchange.tools)
        objects = exchange.objects.values()
        names = {name for found in objects for name in found.attributes}
        self.mapped = _checked(options, names | {r.name for r in exchange.relations}, label)
        chosen = set(self.mapped.values()) - {NO_COLUMN}
        #: Whether the user has chosen any attribute, word or unit.
        self.is_guided = bool(chosen or options.values or options.units or options.decimal)
        self._meanings = {name: options.meanings(name) for name in options.values}
        self._ignored = set(map(folded, options.ignore))
        self._claimed = set(self.mapped.values())
        self._has_thrs = any(folded(found.type or "") == "thr" for found in objects)
        #: For each type that has no text under a usual name, how much each attribute holds.
        self._longest: dict[str | None, Counter[str]] = {}
        for found in objects:
            self._longest.setdefault(found.type, Counter()).update(
                {
                    name: len(text)
                    for name, text in found.attributes.items()
                    if name in found.prose and not name.startswith("ReqIF.")
                }
            )
        for found in objects:
            if any(folded(name) in _USUAL_TEXTS for name in found.attributes):
                self._longest[found.type].clear()

    def pasted(self, option: str, *entries: str) -> str:
        """The option with more entries, as the user writes it."""
        given = self._options.entries(option) if option == "columns" else []
        return self._options.spelling.written(option, [*given, *entries])

    def is_ignored(self, name: str) -> bool:
        return folded(name) in self._ignored

    def is_wording(self, attribute: str) -> bool:
        """Whether it may be a title or a text."""
        usual = (*_USUAL_TEXTS, *_FIRST_CHOICE["title"], *_SECOND_CHOICE["title"])
        mapped = (self.mapped.get("title"), self.mapped.get("description"))
        return folded(attribute) in usual or attribute in mapped

    def link_of(self, relation: str) -> tuple[str, bool] | None:
        """Our link, and whether the relation runs against it."""
        for link in LINK_TYPES.values():
            if self.mapped.get(link.name) == relation:
                return link.name, folded(relation).removeprefix("is ") == link.incoming
        for link in LINK_TYPES.values():
            if self.mapped.get(link.name) != NO_COLUMN and relation not in self._claimed:
                if folded(relation) in (folded(link.name), link.outgoing):
                    return link.name, False
                if folded(relation) == link.incoming and link.incoming.endswith((" by", " to")):
                    return link.name, True
        return None

    def read(self, found: SpecObject, kind: str | None) -> Reading:
        exact = self.is_ours and not self.mapped
        reading = _as_exported(found) if exact else self._chosen(found, kind)
        for ours, meanings in self._meanings.items():
            if (meant := meanings.get(word_key(reading.known.get(ours, "")))) is not None:
                reading.known[ours] = "" if meant == "-" else meant
        if key(reading.known.get("thr", "")) in ("", *NOTHING) and "thr" in reading.sources:
            reading.extras[reading.sources.pop("thr")] = reading.known.pop("thr")
        for ours in reading.known.keys() & reading.sources.keys() & _RATES:
            reading.known[ours] = self.rate(ours, reading.known[ours], reading.sources[ours])
        return reading

    def type_of(self, found: SpecObject) -> str:
        """The file's word for what the object is."""
        return found.attributes.get(self.mapped.get("type", "")) or found.type or ""

    def meant_type(self, word: str) -> str:
        return self._meanings.get("type", {}).get(word_key(word), word)

    def has_meaning(self, word: str) -> bool:
        """Whether the user has said what objects of this type are."""
        return word_key(word) in self._meanings.get("type", {})

    def _chosen(self, found: SpecObject, kind: str | None) -> Reading:
        reading = Reading(extras={n: text.strip() for n, text in found.attributes.items()})

        def take(ours: str, names: Iterable[str]) -> None:
            if name := next((name for name in names if reading.extras.get(name)), None):
                reading.known[ours], reading.sources[ours] = reading.extras.pop(name), name

        free = {
            name: folded(name)
            for name in reading.extras
            if name not in self._claimed and not self.is_ignored(name)
        }
        for ours, name in self.mapped.items():
            if text := found.attributes.get(name, "").strip():
                reading.known[ours], reading.sources[ours] = text, name
                reading.extras.pop(name, None)
        for ours, first in _FIRST_CHOICE.items():
            if ours not in reading.known and self.mapped.get(ours) != NO_COLUMN:
                # An identifier that people can read stays the ID, since documents link to it.
                second = ours != "id" or _MACHINE_MADE.search(found.identifier)
                later = _SECOND_CHOICE[ours] if second else ()
                usual = [name for name, word in free.items() if word in first]
                take(ours, usual + [n for word in later for n in free if free[n] == word])
        reading.namesakes = self._options_among(free, kind)
        for ours, names in reading.namesakes.items():
            take(ours, names)
        if "description" not in (*reading.known, *self.mapped):
            bare = not (found.name or reading.known.get("title"))
            ranked = (name for name, _ in self._longest[found.type].most_common() if name in free)
            take("description", (name for name in ranked if bare or _TEXT_LIKE.search(name)))
        if "description" not in (*reading.known, *self.mapped) and "DESC" in free:
            take("description", ["DESC"])
        return reading

    def _options_among(self, names: Iterable[str], kind: str | None) -> dict[str, list[str]]:
        wanted = ITEM_TYPES[kind].columns if kind else ()
        wanted += ITEM_TYPES[kind].implies if kind and not self._has_thrs else ()
        found: dict[str, list[str]] = {}
        for name in names:
            word = folded(_without_unit(name)[0])
            exact = folded(name).replace(" ", "_")
            meant = [
                o.name for o in wanted if word in map(folded, (o.name, *o.synonyms, *o.attributes))
            ]
            for ours in meant or ([exact] if exact in COLUMN_NAMES or exact in LINK_TYPES else []):
                if ours not in self.mapped:
                    found.setdefault(ours, []).append(name)
        return found

    def rate(self, ours: str, text: str, attribute: str) -> str:
        if self._options.decimal == "comma" and "." not in text:
            text = re.sub(r"^([<≤ ]*[0-9]+),(?=[0-9])", r"\1.", text)
        own, given = _without_unit(attribute)[1], self._options.units.get(ours, "")
        if own and given and with_unit(1, own) != with_unit(1, given):
            raise InputError(
                f"The attribute '{attribute}' has another unit than {given}. Remove the units.",
                file=self._label,
            )
        is_bare = re.fullmatch(rf"[<≤]?\s*{NUMBER_PATTERN}", text)
        return f"{text} {own or given}".strip() if is_bare else text


def _as_exported(found: SpecObject) -> Reading:
    reading, frame = Reading(), {name: ours for ours, name in FRAME.items()}
    for name, text in found.attributes.items():
        if name in frame or name in COLUMN_NAMES or name in LINK_TYPES:
            reading.known[frame.get(name, name)] = text
            reading.sources[frame.get(name, name)] = name
        else:
            reading.extras[name.removeprefix(FIELD)] = text
    return reading


def _without_unit(name: str) -> tuple[str, str]:
    """``THR [1/h]`` as its two parts. Other words in brackets are part of the name."""
    name = re.sub(r" #[0-9]+$", "", name)  # The second attribute of one name.
    if match := _UNIT.fullmatch(name):
        try:
            if with_unit(1, match[2]).dimension == RATE:
                return match[1], match[2].strip()
        except InputError:
            pass
    return name, ""


def _checked(options: Options, names: set[str], label: str) -> Mapping[str, str]:
    """The column map, with each attribute or relation spelt as the file spells it."""
    ours = {*_FIRST_CHOICE, "type", "thr", *COLUMN_NAMES, *LINK_TYPES}
    spelt = {folded(name): name for name in sorted(names)} | {NO_COLUMN: NO_COLUMN}
    faults = [
        f"There is no column '{n}'.{suggest(n, ours)}"
        for n in {*options.columns, *options.values} - ours
    ]
    faults += [
        f"No attribute or relation is called '{name}'.{suggest(name, names)}"
        for name in options.columns.values()
        if folded(name) not in spelt
    ]
    faults += [
        f"Only a rate has a unit, and '{name}' is none.{suggest(name, _RATES)}"
        for name in options.units.keys() - _RATES
    ]
    if options.sheet is not None:
        faults.append("A ReqIF file has no sheets. Leave the option sheet out.")
    if faults:
        raise InputError(" ".join(sorted(faults)), file=label)
    return {
        n: name if name in names else spelt[folded(name)] for n, name in options.columns.items()
    }
