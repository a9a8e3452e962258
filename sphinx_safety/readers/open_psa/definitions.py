"""The definitions of a model that may span several files, and what a name refers to."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from sphinx_safety.diagnostics import suggest
from sphinx_safety.readers.open_psa.elements import Element, read_elements

_DATA = {"define-basic-event", "define-house-event", "define-parameter"}
_IN_FAULT_TREE = _DATA | {"define-gate", "define-CCF-group", "define-component"}
_CONTENTS = {
    "opsa-mef": (_IN_FAULT_TREE - {"define-component"})
    | {"define-fault-tree", "model-data", "define-event-tree", "define-initiating-event"}
    | {"define-rule"},
    "define-fault-tree": _IN_FAULT_TREE,
    "define-component": _IN_FAULT_TREE,
    "model-data": _DATA,
}
_EVENTS = ("gate", "basic-event", "house-event")


class Definition(NamedTuple):
    """``key`` is unique in its kind: a public name, or the full path of a private one."""

    key: str
    kind: str
    scope: str
    element: Element


class Model:
    """Definitions by namespace: ``event``, ``parameter``, ``CCF-group``, ``rule`` and so on."""

    def __init__(self) -> None:
        self.defined: defaultdict[str, dict[str, Definition]] = defaultdict(dict)
        self._by_path: defaultdict[str, dict[str, Definition]] = defaultdict(dict)

    @property
    def timed(self) -> bool:
        """Whether anything uses the mission time."""
        elements = [d.element for table in self.defined.values() for d in table.values()]
        for element in elements:
            elements += element.children
        return any(element.tag == "system-mission-time" for element in elements)

    def collect(self, container: Element, scope: str = "", private: bool = False) -> None:
        for element in container.children:
            if element.tag not in _CONTENTS[container.tag]:
                raise element.error(f"<{element.tag}> is not supported inside <{container.tag}>.")
            role = element.attributes.get("role", "private" if private else "public")
            if role not in ("private", "public"):
                raise element.error(f"The role must be private or public, not '{role}'.")
            hidden = role == "private"
            if element.tag == "model-data":
                self.collect(element)
            elif element.tag in _CONTENTS:
                self.collect(element, _joined(scope, element.name), hidden)
            else:
                self._define(element.tag.removeprefix("define-"), element, scope, hidden)
            if element.tag == "define-CCF-group":
                for member in members_of(element):
                    self._define("basic-event", member, scope, hidden)

    def _define(self, kind: str, element: Element, scope: str, private: bool) -> None:
        namespace, path = _namespace(kind), _joined(scope, element.name)
        definition = Definition(path if private else element.name, kind, scope, element)
        for table, key in ((self.defined, definition.key), (self._by_path, path)):
            if earlier := table[namespace].get(key):
                raise element.error(
                    f"'{element.name}' is defined twice, here and at "
                    f"{earlier.element.file}:{earlier.element.line}. Keep one."
                )
            table[namespace][key] = definition

    def resolve(self, reference: Element, scope: str = "", kind: str | None = None) -> Definition:
        """What a reference means: a name in its own container, a public name, or a full path."""
        kind = kind or reference.attributes.get("type", reference.tag)
        namespace, name = _namespace(kind), reference.name
        paths, defined = self._by_path[namespace], self.defined[namespace]
        found = paths.get(_joined(scope, name)) or defined.get(name) or paths.get(name)
        if found is None:
            raise reference.error(
                f"The {kind.replace('-', ' ')} '{name}' is not defined."
                + (suggest(name, defined) or " Define it, or add the file that does.")
            )
        if kind not in ("event", found.kind):
            raise reference.error(f"'{name}' is used as a {kind}, but defined as a {found.kind}.")
        return found


def members_of(group: Element) -> list[Element]:
    lists = [child for child in group.children if child.tag == "members"]
    if len(lists) != 1 or len(lists[0].children) < 2:
        raise group.error(f"The group '{group.name}' needs one <members> with two events or more.")
    for member in lists[0].children:
        if member.tag != "basic-event":
            raise member.misplaced("a <basic-event>")
    return lists[0].children


def _namespace(kind: str) -> str:
    return "event" if kind in _EVENTS else kind


def _joined(scope: str, name: str) -> str:
    return f"{scope}.{name}" if scope else name


def read_model(files: Iterable[tuple[Path, str]]) -> Model:
    """One model from files, each given with the name that messages call it by."""
    model = Model()
    for path, label in files:
        model.collect(read_elements(path, label))
    return model
