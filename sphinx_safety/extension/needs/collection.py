"""From the finished needs to the items of the case."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain

from sphinx.environment import BuildEnvironment
from sphinx_needs.data import SphinxNeedsData
from sphinx_needs.need_item import NeedItem

from sphinx_safety.case.model.declaration import ItemType
from sphinx_safety.case.model.items import Item, Lost
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.vocabulary import ITEM_TYPES, OPTION_NAMES
from sphinx_safety.diagnostics import Location
from sphinx_safety.extension.document_records import Written, records_of
from sphinx_safety.extension.needs.computed_fields import computed_fields
from sphinx_safety.extension.needs.shared_fields import KEPT, SharedValues, as_text
from sphinx_safety.extension.state import label_of, state_of


def items_of(env: BuildEnvironment, needs: Mapping[str, NeedItem]) -> dict[str, Item]:
    collector = _Collector(env, needs)
    return {key: collector.item(need) for key, need in needs.items()}


def displaced(env: BuildEnvironment, needs: Mapping[str, NeedItem]) -> Iterator[tuple[str, Lost]]:
    """Items whose ID another document holds. Parallel readers do not see each other's IDs."""
    for docname, record in sorted(records_of(env).items()):
        for key, written in record.written.items():
            holder = needs[key]["docname"] if key in needs else None
            if holder != docname:
                why = f"{holder} has that ID too" if holder else "something removed it"
                message = f"The item {key} was not read: {why}. Give each item an ID of its own."
                yield docname, Lost(written.location, message, key, written.text)


def _with_former(item: Item, imported: Item) -> Item:
    """What the project adds to an imported item, as with needextend, holds in both readings."""
    now, was = ({**it.extras, **it.options} for it in (item, imported))
    is_whole = (item.title, item.content.split()) == (imported.title, imported.content.split())
    if not (imported.former and is_whole and was.keys() <= now.keys()):
        return item
    added = {name: text for name, text in now.items() if was.get(name) != text}
    options = {**imported.former.options, **added}
    return replace(item, former=replace(imported.former, options=options))


class _Collector:
    def __init__(self, env: BuildEnvironment, needs: Mapping[str, NeedItem]) -> None:
        self.env, self.needs, self.records = env, needs, records_of(env)
        self.naming = naming = state_of(env).naming
        self.kinds = {naming.written(name): kind for name, kind in ITEM_TYPES.items()}
        self.options = {naming.written(name): name for name in OPTION_NAMES}
        self.link_names = {naming.written(name): name for name in LINK_TYPES}
        self.labels = {
            link.name: (link.display.outgoing, link.display.incoming)
            for link in SphinxNeedsData(env).get_schema().iter_link_fields()
        }
        self.computed = frozenset(computed_fields(naming.fields).values())
        self.paths: dict[str, str] = {}
        shared = SharedValues(env)
        self.corrections = {
            key: shared.corrections(
                need, written.given if (written := self._written(need)) else None
            )
            for key, need in needs.items()
        }
        self.links = {key: self._links(need) for key, need in needs.items()}
        self.adopted = self._adopted()

    def _links(self, need: NeedItem) -> dict[str, tuple[str, ...]]:
        found, corrections = {}, self.corrections[need["id"]]
        for written, name in self.link_names.items():
            if value := corrections[written] if written in corrections else need.get(written):
                # Where the project has a field of this name and no link, its text lists the IDs.
                keys = value if isinstance(value, list) else str(value).replace(";", ",").split(",")
                found[name] = tuple(self._whole(str(key).strip()) for key in keys)
        return found

    def _whole(self, key: str) -> str:
        """A link to a part of a need leads to that need, and one to H1.1 to the imported H1_1."""
        head, _, part = key.partition(".")
        if not part or key in self.needs:
            return key
        if head in self.needs and part in self.needs[head]["parts"]:
            return head
        return converted if (converted := key.replace(".", "_")) in self.needs else key

    def _adopted(self) -> set[str]:
        """Needs of our types, and those of a shared type that use our names or are linked to them."""
        ours = self.naming.fields - self.computed
        queue = [
            key
            for key, need in self.needs.items()
            if need["type"] in self.naming.types
            or (need["type"] in self.kinds and (self._written(need) or any(map(need.get, ours))))
        ]
        adopted = set(queue)
        # Such as a calculation of the project's type, which adds to a THR's rate.
        sources: dict[str, list[str]] = {}
        for key, need in self.needs.items():
            if key not in adopted and (kind := self.kinds.get(need["type"])):
                for link in (link for link in kind.links if LINK_TYPES[link].target):
                    for target in self.links[key].get(link, ()):
                        sources.setdefault(target, []).append(key)
        for key in queue:
            typed = (keys for link, keys in self.links[key].items() if LINK_TYPES[link].target)
            for other in chain(*typed, sources.get(key, ())):
                shared = other in self.needs and self.needs[other]["type"] in self.kinds
                if shared and other not in adopted:
                    adopted.add(other)
                    queue.append(other)
        return adopted

    def item(self, need: NeedItem) -> Item:
        key, written = need["id"], self._written(need) or self._as_written(need)
        kind = self.kinds[need["type"]] if key in self.adopted else None
        links = {
            name: targets
            for name, targets in self.links[key].items()
            if self._means_ours(name, targets, kind)
        }
        options, extras = self._fields(need, kind) if kind else ({}, {})
        item = Item(
            id=key,
            type=kind.name if kind else need["type"],
            title=need["title"],
            location=written.location,
            options=options,
            links=links,
            content=need["content"],
            content_line=written.content_line,
            safety=kind is not None,
            extras=extras | written.extras,
            other_links=self._other_links(need, links) if kind else {},
        )
        return _with_former(item, written.imported) if written.imported else item

    def _means_ours(self, link: str, targets: tuple[str, ...], kind: ItemType | None) -> bool:
        """A link type that the project has itself is judged only where it touches the case."""
        if self.naming.written(link) in self.naming.fields:
            return True
        if kind:
            return link in kind.links
        return LINK_TYPES[link].target is None and not self.adopted.isdisjoint(targets)

    def _written(self, need: NeedItem) -> Written | None:
        record = self.records.get(need["docname"] or "")
        return record.written.get(need["id"]) if record else None

    def _as_written(self, need: NeedItem) -> Written:
        docname = need["docname"]
        if docname and docname not in self.paths:
            self.paths[docname] = label_of(self.env, self.env.doc2path(docname))
        path = self.paths[docname] if docname else "external needs"
        line = need["lineno"] or 0
        return Written(Location(path, line), need["lineno_content"] or line, "")

    def _fields(self, need: NeedItem, kind: ItemType) -> tuple[dict[str, str], dict[str, str]]:
        options, extras = {}, {}
        given: dict[str, object] = {"status": need["status"]}
        given |= {name: value for name, value in need.iter_extra_items() if value is not None}
        given |= {name: need[name] for name in self.options.keys() & self.labels.keys()}
        given |= {**self.corrections[need["id"]], "tags": need["tags"], KEPT: None}
        for written, value in given.items():
            text, name = as_text(value), self.options.get(written)
            if not text or written in self.computed:
                continue
            if name and (name in kind.option_names or written in self.naming.fields):
                options[name] = " ".join(text.split())
            elif written not in self.link_names:
                extras[written] = text
        return options, extras

    def _other_links(
        self, need: NeedItem, ours: Mapping[str, tuple[str, ...]]
    ) -> dict[str, tuple[str, ...]]:
        found = {}
        for name, (outgoing, incoming) in self.labels.items():
            if name in self.naming.fields:
                continue
            if self.link_names.get(name) not in ours and (targets := need.get(name)):
                found[outgoing] = tuple(map(self._whole, targets))
            if name not in self.link_names and (sources := need.get(f"{name}_back")):
                found[incoming] = tuple(sources)
        return found
