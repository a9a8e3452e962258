"""Related cases: other cases' ``safety.json``, each pinned by version and hash."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from sphinx_safety.case.evaluation.objections import is_frequency, is_inherited
from sphinx_safety.case.evaluation.outcomes import UpstreamError
from sphinx_safety.case.evidence.support import Support
from sphinx_safety.case.model.digests import digests_as_read, portable_digest
from sphinx_safety.case.model.files import ProjectFiles
from sphinx_safety.case.model.items import Item
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.language.formatting import dimension_of
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.language.syntax import Reference
from sphinx_safety.readers.baseline import read_baseline
from sphinx_safety.relations import grouped

_HOLDING = ("met", "supported", "closed")


@dataclass(frozen=True)
class RelatedCase:
    """With a ``fault``, none of its values can be used."""

    key: str
    file: str | None = None
    data: Mapping[str, Any] = field(default_factory=dict)
    fault: str | None = None

    @property
    def items(self) -> Mapping[str, Any]:
        items: Mapping[str, Any] = self.data.get("items", {})
        return items

    @property
    def conditions(self) -> list[str]:
        """The application conditions that it exports."""
        own = ((key, item) for key, item in self.items.items() if item.get("safety", True))
        return [key for key, item in own if item["type"] == "srac" and item["verdict"] != "closed"]

    def support_of(self, name: str) -> Support:
        if self.fault:
            return Support.UNDERMINED
        return Support.SUPPORTED if self.items[name]["verdict"] in _HOLDING else Support.UNSUPPORTED

    def value(self, reference: Reference) -> Quantity:
        if self.fault:
            raise UpstreamError(self.key, self.key)
        _, key, *rest = (*reference.parts, "") if len(reference.parts) < 2 else reference.parts
        if key not in self.items:
            raise InputError(f"{self.key} has no item '{key}'.{suggest(key, self.items)}")
        item, name = self.items[key], ".".join(rest)
        values = {**item["inputs"], **item["values"]}
        numbers = {n: v for n, v in values.items() if isinstance(v, int | float)}
        if name not in numbers:
            raise InputError(f"{self.key}.{key} has no number '{name}'.{suggest(name, numbers)}")
        objection = item.get("objection")
        if "objected" in item:
            is_objected = name in item["objected"]
        else:
            is_objected = is_frequency(name) or is_inherited(objection)
        if objection and is_objected:
            raise InputError(f"{reference} demonstrates nothing: {objection}")
        if name in item.get("uncertainty", ()):
            raise InputError(f"{reference} is uncertain there. Use the achieved rate of its THR.")
        return Quantity(float(numbers[name]), dimension_of(item["units"].get(name, "")))

    def second_opinion(self, reference: Reference) -> Quantity:
        """The same value by that case's Markov models. An older file has only their own figures."""
        first, item = self.value(reference), self.items[reference.parts[1]]
        name = ".".join(reference.parts[2:])
        second = item.get("second_opinion", {}).get(name) or item["values"].get(f"{name}_markov")
        return first._replace(value=second) if isinstance(second, float) else first

    @cached_property
    def sources(self) -> Mapping[tuple[str, str], list[str]]:
        """By target and link, the items that point there."""
        links = ((key, *link) for key, item in self.items.items() for link in item["links"].items())
        return grouped(((target, link), key) for key, link, ends in links for target in ends)


def published_at(item: Item) -> str | None:
    """A web address or a path. Any other scheme could run a script."""
    address = item.options.get("published", "")
    return address if re.fullmatch(r"https?://.+|[^:]+", address) else None


def read_related(items: Sequence[Item], files: ProjectFiles) -> dict[str, RelatedCase]:
    return {item.id: _read(item, files) for item in items if item.kind == "related-case"}


def _read(item: Item, files: ProjectFiles) -> RelatedCase:
    related = RelatedCase(item.id)
    try:
        if "file" not in item.options:
            raise InputError("It has no :file:. Name the other case's safety.json.")
        file = files.open(item.options["file"].strip('"'), item.location.path)
        related = replace(related, file=file.label)
        related = replace(related, data=read_baseline(file.path, file.label))
        found = digests_as_read(file.path, files.digests[file.label])
        pins = (portable_digest(file.path), found.crlf, found.exact)
        _check_pin(item, related.data, pins)
    except InputError as error:
        return replace(related, fault=str(error))
    return related


def _check_pin(item: Item, data: Mapping[str, Any], digests: tuple[str, ...]) -> None:
    errors = [finding for finding in data["findings"] if finding["severity"] == "error"]
    if errors or not data["passed"]:
        first = f" ({errors[0]['message'].rstrip('.')})" if errors else ""
        raise InputError(f"That case fails its own checks{first}. Mend it first.")
    version, pinned = str(data["project"].get("version", "")), item.options.get("version")
    if version != pinned:
        stated = f"version '{version}'" if version else "no version (set 'release' in its conf.py)"
        raise InputError(f"The file states {stated}, but :version: is '{pinned}'. Check both.")
    written = item.options.get("sha256", "").lower()
    if written not in digests:
        fault = "The file has changed since it was pinned" if written else "It is not pinned"
        raise InputError(f"{fault}. Once you have checked it, write ':sha256: {digests[0]}'.")


def with_related_items(items: Iterable[Item], related: Mapping[str, RelatedCase]) -> Iterator[Item]:
    """The items, and those of related cases as ``CASE.ID``. A link may leave out a clear CASE."""
    own = {item.id: item for item in items}
    homes: dict[str, list[str]] = {}
    for key, other in related.items():
        for name, data in other.items.items():
            homes.setdefault(name, []).append(f"{key}.{name}")
            yield Item(
                f"{key}.{name}", data["type"], data["title"], own[key].location, safety=False
            )
    full = {name: keys[0] for name, keys in homes.items() if len(keys) == 1 and name not in own}
    for item in own.values():
        if full and any(key in full for keys in item.links.values() for key in keys):
            links = {link: tuple(full.get(k, k) for k in keys) for link, keys in item.links.items()}
            item = replace(item, links=links)
        yield item
