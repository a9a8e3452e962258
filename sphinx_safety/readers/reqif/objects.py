"""The objects in the order of their documents, and the relations between them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.reqif.container import Part, read_parts
from sphinx_safety.readers.reqif.unformatted import unformatted
from sphinx_safety.readers.reqif.xhtml import PlainText, plain_text

_CONTENT = "{*}CORE-CONTENT/{*}REQ-IF-CONTENT"
_TRUE = ("true", "1")


@dataclass
class SpecObject:
    """``type`` is None where the file does not define it. ``line`` is 0 in an archive.

    ``prose`` names the attributes that hold free text, and ``defaults`` those whose value comes
    from their type. ``remarks`` say by attribute what its text lacks. ``unformatted`` holds the
    texts that have marks of layout, without them.
    """

    identifier: str
    type: str | None
    name: str
    attributes: dict[str, str] = field(default_factory=dict)
    prose: set[str] = field(default_factory=set)
    defaults: set[str] = field(default_factory=set)
    struck: set[str] = field(default_factory=set)
    remarks: dict[str, list[str]] = field(default_factory=dict)
    unformatted: dict[str, str] = field(default_factory=dict, compare=False)
    line: int = field(default=0, compare=False)
    #: The prefix or name of the first document that lists it, if any does.
    document: str | None = field(default=None, compare=False)
    has_children: bool = field(default=False, compare=False)
    #: Where it heads a table whose cells are objects: each row, followed by its cells.
    rows: list[list[str]] = field(default_factory=list, compare=False)

    @property
    def is_deleted(self) -> bool:
        return self.attributes.get("ReqIF.ForeignDeleted", "").lower() in _TRUE


@dataclass(frozen=True)
class Relation:
    """Either end may be in another file."""

    name: str
    source: str
    target: str
    has_type: bool = True


@dataclass
class Exchange:
    """``absent`` holds what a document lists and the file lacks. ``tools`` wrote the file."""

    objects: dict[str, SpecObject]
    relations: list[Relation]
    absent: list[str]
    tools: set[str]


def read_reqif(path: Path, label: str) -> Exchange:
    parts = read_parts(path, label)
    own = [_definitions(part) for part in parts]
    shared = {key: element for definitions in own for key, element in definitions.items()}
    readers = [_Reader(part, mine, shared) for part, mine in zip(parts, own, strict=True)]
    stored: dict[str, SpecObject] = {}
    for reader in readers:
        reader.add_objects(stored)
    listed: dict[str, None] = {}
    for reader in readers:
        listed |= dict.fromkeys(reader.outline(stored))
    return Exchange(
        {key: stored[key] for key in (*listed, *stored) if key in stored},
        list(dict.fromkeys(relation for reader in readers for relation in reader.relations())),
        [key for key in listed if key not in stored],
        {_text(part.root, "{*}THE-HEADER/*/{*}REQ-IF-TOOL-ID") for part in parts},
    )


def _text(element: Any, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _called(definition: Any) -> str:
    return " ".join((definition.get("LONG-NAME") or definition.get("IDENTIFIER", "")).split())


def _definitions(part: Part) -> dict[str, Any]:
    """The types, their attributes and the choices of enumerations, by identifier."""
    return {
        element.get("IDENTIFIER"): element
        for section in ("DATATYPES", "SPEC-TYPES")
        for element in part.root.iterfind(f"{_CONTENT}/{{*}}{section}//*[@IDENTIFIER]")
        if not element.tag.endswith("ALTERNATIVE-ID")
    }


class _Reader:
    """Of one XML document. In an archive, it may use the definitions of the others."""

    def __init__(self, part: Part, own: Mapping[str, Any], shared: Mapping[str, Any]) -> None:
        self._part, self._own, self._shared = part, own, shared
        self._repeats: Counter[tuple[str, str]] = Counter()
        self._declared: dict[Any, dict[str, Any]] = {}

    def _definition(self, key: str) -> Any:
        return self._own.get(key, self._shared.get(key))

    def _broken(self, fault: str, element: Any) -> InputError:
        message = f"It is not whole ReqIF: {fault}. Export it again."
        return self._part.error(message, element.sourceline)

    def _all(self, name: str) -> list[Any]:
        """Every element of the name, none of which may stand outside its section."""
        found = self._part.root.findall(f"{_CONTENT}/{{*}}{name}S/{{*}}{name}")
        placed = set(found)
        for element in self._part.root.iterfind(f"{{*}}CORE-CONTENT//{{*}}{name}"):
            if element not in placed:
                raise self._broken(f"a {name} stands outside {name}S", element)
        return list(found)

    def add_objects(self, stored: dict[str, SpecObject]) -> None:
        """The files of an archive may each hold a copy of one object."""
        seen = set()
        for element in self._all("SPEC-OBJECT"):
            found = self._object(element)
            if not found.identifier:
                raise self._broken("an object has no IDENTIFIER", element)
            if found.identifier in seen or stored.setdefault(found.identifier, found) != found:
                raise self._broken(f"the object {found.identifier} stands twice", element)
            seen.add(found.identifier)

    def _object(self, element: Any, *, strict: bool = True) -> SpecObject:
        kind = self._definition(_text(element, "{*}TYPE/*"))
        found = SpecObject(
            element.get("IDENTIFIER", "").strip(),
            None if kind is None else _called(kind),
            element.get("LONG-NAME", "").strip(),
            line=0 if self._part.member else element.sourceline or 0,
        )
        strict = strict and kind is not None
        given = set()
        for value in element.iterfind("{*}VALUES/*"):
            key = _text(value, "{*}DEFINITION/*")
            given.add(key)
            self._add(found, key, value, strict=strict)
        for key, value in self._defaults(kind).items():
            if key not in given:
                found.defaults.add(self._add(found, key, value, strict=strict))
        if description := element.get("DESC", "").strip():
            found.attributes.setdefault("DESC", description)
        return found

    def _defaults(self, kind: Any) -> dict[str, Any]:
        if kind is not None and kind not in self._declared:
            self._declared[kind] = {
                value.getparent().getparent().get("IDENTIFIER", ""): value
                for value in kind.iterfind("{*}SPEC-ATTRIBUTES/*/{*}DEFAULT-VALUE/*")
            }
        return self._declared.get(kind, {})

    def _name(self, key: str, user: Any, *, strict: bool) -> str:
        if (definition := self._definition(key)) is not None:
            return _called(definition)
        if strict:
            raise self._broken(f"a value refers to '{key[:80]}', which is not defined", user)
        return key

    def _add(self, found: SpecObject, key: str, value: Any, *, strict: bool) -> str:
        """Gives the name that the attribute got. A second one of a name has a number."""
        name = plain = self._name(key, value, strict=strict)
        if name in found.attributes:
            self._repeats[found.identifier, plain] += 1
            name = f"{plain} #{self._repeats[found.identifier, plain] + 1}"
        if value.tag.endswith("ENUMERATION"):
            choices = ((choice.text or "").strip() for choice in value.iterfind("{*}VALUES/*"))
            text = ", ".join(self._name(choice, value, strict=strict) for choice in choices)
        elif value.tag.endswith("XHTML"):
            read = self._formatted(value)
            text = read.text
            found.remarks |= {name: read.remarks} if read.remarks else {}
            if not read.remarks and (bare := unformatted(value.find("{*}THE-VALUE"), text)):
                found.unformatted[name] = bare
            found.struck |= {name} if read.struck else set()
        else:
            text = value.get("THE-VALUE") or value.findtext("{*}THE-VALUE") or ""
            text = text.replace("\r\n", "\n").rstrip()
        found.attributes[name] = text
        if value.tag.endswith(("XHTML", "STRING")):
            found.prose.add(name)
        return name

    def _formatted(self, value: Any) -> PlainText:
        """A tool that cannot show some formatting drops it, and may keep the original beside it."""
        shown, original = value.find("{*}THE-VALUE"), value.find("{*}THE-ORIGINAL-VALUE")
        if shown is None:
            return PlainText(value.get("THE-VALUE", "").strip())
        simplified = value.get("IS-SIMPLIFIED") in _TRUE
        if simplified and original is not None and _letters(original) == _letters(shown):
            shown, simplified = original, False
        try:
            read = plain_text(shown)
        except InputError as error:
            raise self._part.error(error.message, error.line) from None
        if simplified:
            read.remarks.append("a tool has simplified the text, which may have lost formatting")
        return read

    def outline(self, stored: Mapping[str, SpecObject]) -> Iterator[str]:
        """The identifiers in the order of reading. Each object learns where it stands."""
        for document in self._all("SPECIFICATION"):
            about = self._object(document, strict=False)
            for entry in document.iter("{*}SPEC-HIERARCHY"):
                yield (key := _listed(entry))
                if (found := stored.get(key)) and found.document is None:
                    found.document = about.attributes.get("ReqIF.Prefix") or about.name
                    found.has_children = bool(_below(entry))
                    found.rows = _table_rows(entry)

    def relations(self) -> Iterator[Relation]:
        for element in self._all("SPEC-RELATION"):
            source, target = _text(element, "{*}SOURCE/*"), _text(element, "{*}TARGET/*")
            if not (source and target):
                raise self._broken("a relation lacks its source or its target", element)
            about = self._object(element, strict=False)
            if not about.is_deleted:
                name = about.type or about.name or _text(element, "{*}TYPE/*") or "relation"
                yield Relation(name, source, target, about.type is not None)


def _letters(element: Any) -> str:
    return "".join("".join(element.itertext()).split())


def _listed(entry: Any) -> str:
    return _text(entry, "{*}OBJECT/*")


def _below(entry: Any) -> list[Any]:
    return list(entry.iterfind("{*}CHILDREN/{*}SPEC-HIERARCHY"))


def _table_rows(entry: Any) -> list[list[str]]:
    """DOORS keeps a table as objects: rows below the table, and cells below each row."""
    rows = [[row, *_below(row)] for row in _below(entry) if row.get("IS-TABLE-INTERNAL") in _TRUE]
    if all(len(row) > 1 and not any(map(_below, row[1:])) for row in rows):
        return [list(map(_listed, row)) for row in rows]
    return []
