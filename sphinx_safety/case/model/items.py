"""Items as written, and the graph of their valid links."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.diagnostics import Location, Problem, Rule
from sphinx_safety.relations import reached


@dataclass(frozen=True)
class Item:
    """A need. ``safety`` is False for a project's own needs, which are traced but not judged.

    ``options`` holds the text of each option that was given. ``extras`` holds the project's own
    fields and ``other_links`` its own links in both directions, by label, for display.
    ``markup`` is "rst" or "myst" for an imported item whose content was written in that language.
    ``former`` is an imported item as a stored review may have seen it, where that says the same.
    ``implied`` marks a THR that an import makes of a hazard's attribute.
    """

    id: str
    type: str
    title: str = ""
    location: Location = field(default_factory=lambda: Location(""))
    options: Mapping[str, str] = field(default_factory=dict)
    links: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    content: str = ""
    content_line: int = 1
    safety: bool = True
    extras: Mapping[str, str] = field(default_factory=dict)
    other_links: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    markup: str = ""
    former: Item | None = field(default=None, compare=False, repr=False)
    implied: bool = False

    @property
    def kind(self) -> str | None:
        return self.type if self.safety else None

    def choice(self, name: str) -> str | None:
        """An option in its declared spelling; None where it is missing or not a valid choice."""
        written = folded(self.options.get(name, ""))
        if name == "sil":
            written = re.sub(r"^sil ?|(?<=basic) integrity$|\.0$", "", written)
        option = next(option for option in ITEM_TYPES[self.type].options if option.name == name)
        return next((choice for choice in option.choices if folded(choice) == written), None)

    def problem(self, rule: Rule, message: str, line: int = 0, doubt: str = "") -> Problem:
        location = Location(self.location.path, line) if line else self.location
        return Problem(rule, self.id, location, message, doubt=doubt)


@dataclass(frozen=True)
class Lost:
    """Something that was written as an item but did not become one. ``text`` is its source."""

    location: Location
    message: str
    item: str | None = None
    text: str = ""


@lru_cache(maxsize=4096)
def folded(word: str) -> str:
    return " ".join(word.casefold().replace("_", " ").replace("-", " ").split())


def natural(text: str) -> list[str | int]:
    """A sort key that puts H2 before H10."""
    parts = re.split(r"([0-9]{1,18})", text)
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


class Graph:
    """The items in the order of their IDs. Dangling and wrong links are left out."""

    def __init__(self, items: Iterable[Item]) -> None:
        ordered = sorted(items, key=lambda item: (natural(item.id), item.id))
        self.items = {item.id: item for item in ordered}
        self._by_kind: dict[str | None, list[Item]] = defaultdict(list)
        self._targets: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._sources: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._incoming: dict[str, set[str]] = defaultdict(set)
        for item in ordered:
            self._by_kind[item.kind].append(item)
            for link, targets in item.links.items():
                for target in dict.fromkeys(targets):
                    if may_carry(item, link) and self.accepts(link, target):
                        self._targets[item.id, link].append(target)
                        self._sources[target, link].append(item.id)
                        self._incoming[target].add(link)

    def accepts(self, link: str, target: str) -> bool:
        return target in self.items and LINK_TYPES[link].target in (None, self.items[target].kind)

    def of_kind(self, kind: str) -> list[Item]:
        return self._by_kind.get(kind, [])

    def targets(self, item: str, link: str, kind: str | None = None) -> list[str]:
        return self._only(self._targets.get((item, link), []), kind)

    def sources(self, item: str, link: str, kind: str | None = None) -> list[str]:
        return self._only(self._sources.get((item, link), []), kind)

    def incoming(self, item: str) -> dict[str, list[str]]:
        """The sources of each link that points to the item."""
        used = self._incoming.get(item, ())
        return {link: self._sources[item, link] for link in LINK_TYPES if link in used}

    def linked_to(self, item: str) -> list[str]:
        return [key for sources in self.incoming(item).values() for key in sources]

    def _only(self, ids: list[str], kind: str | None) -> list[str]:
        return ids if kind is None else [key for key in ids if self.items[key].kind == kind]

    def above(self, item: str, *links: str) -> list[str]:
        """The item, and all that its links lead to in any number of steps."""
        return _reach(item, links, self._targets)

    def below(self, item: str, *links: str) -> list[str]:
        """The item, and all whose links lead to it in any number of steps."""
        return _reach(item, links, self._sources)

    def ordered_by(self, link: str) -> tuple[list[str], set[str]]:
        """IDs with each before those that it links to, and the IDs that a circle keeps out."""
        waiting = {key: len(self.sources(key, link)) for key in self.items}
        order = [key for key, count in waiting.items() if count == 0]
        for key in order:
            for target in self.targets(key, link):
                waiting[target] -= 1
                if waiting[target] == 0:
                    order.append(target)
        return order, self.items.keys() - order


def may_carry(item: Item, link: str) -> bool:
    """A project's own needs may carry the links that point to any need."""
    if item.safety:
        return link in ITEM_TYPES[item.type].links
    return LINK_TYPES[link].target is None


def _reach(
    start: str, links: tuple[str, ...], edges: Mapping[tuple[str, str], list[str]]
) -> list[str]:
    return reached([start], lambda key: (o for link in links for o in edges.get((key, link), ())))
