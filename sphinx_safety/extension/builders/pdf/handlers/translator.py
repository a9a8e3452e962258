"""The walk over a resolved doctree, and the state that the node handlers share."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from docutils import nodes

from sphinx_safety.extension.builders.paper.layout.frame import Frame
from sphinx_safety.extension.builders.paper.notices import Warnings
from sphinx_safety.extension.builders.paper.pictures.programs import Programs
from sphinx_safety.extension.builders.paper.pictures.store import Pictures
from sphinx_safety.extension.builders.paper.typst.code import Links, call, join, string

SIDE_MARGIN = 62.0

#: Takes the translator and a node, and gives a Typst expression for the node's content.
Handler = Callable[["Translator", Any], str]


class Translator:
    """Translates the content of one PDF."""

    def __init__(
        self,
        handlers: Mapping[str, Handler],
        *,
        page: tuple[float, float],
        targets: Mapping[str, nodes.Element],
        referenced: set[str],
        srcdir: Path,
        pictures: Pictures,
        programs: Programs,
        warnings: Warnings,
    ) -> None:
        self._handlers = handlers
        self._resolved: dict[type, Handler] = {}
        self.frame = Frame(page[0] - 2 * SIDE_MARGIN)
        self.landscape_width = page[1] - 2 * SIDE_MARGIN
        #: Every place in the whole case, by key.
        self.targets = targets
        #: The keys that this PDF's content refers to.
        self.referenced = referenced
        self.srcdir = srcdir
        self.pictures = pictures
        self.programs = programs
        self.warnings = warnings
        self.warn = warnings.warn
        self.links = Links()
        #: The sections that enclose the node in hand, outermost first.
        self.sections: list[nodes.section] = []
        self.footnotes: dict[int, str] = {}

    def render(self, node: nodes.Node) -> str:
        """The node, after those of its anchors that its handler has not placed."""
        kind = type(node)
        if kind not in self._resolved:
            names = (base.__name__ for base in kind.__mro__)
            self._resolved[kind] = next(filter(None, map(self._handlers.get, names)), _unknown)
        body = self._resolved[kind](self, node)
        if isinstance(node, nodes.Element) and node["ids"]:
            return join([self.anchors(node), body])
        return body

    def each(self, content: Iterable[nodes.Node]) -> str:
        return join(map(self.render, content))

    def children(self, node: nodes.Element) -> str:
        return self.each(node.children)

    def anchors(self, *elements: nodes.Element) -> str:
        return self.links.anchors(key for element in elements for key in element["ids"])

    def indented(self, content: Iterable[nodes.Node], by: float) -> str:
        """Content in a box that is narrower than the frame by so many points."""
        with self.within(replace(self.frame, width=max(self.frame.width - by, 20), boxed=True)):
            return self.each(content)

    @contextmanager
    def within(self, frame: Frame) -> Iterator[None]:
        outer, self.frame = self.frame, frame
        try:
            yield
        finally:
            self.frame = outer


def _unknown(translator: Translator, node: nodes.Element) -> str:
    if mark := translator.warnings.unknown(node, "prints"):
        source = [call("listing", string(node.rawsource))] if node.rawsource else []
        return join([call("block", call("absent", string(mark))), *source])
    body = translator.children(node) if node.children else translator.render(_own_text(node))
    return body if isinstance(node, nodes.Inline) else join(["parbreak()", body, "parbreak()"])


def _own_text(node: nodes.Element) -> nodes.Text:
    return nodes.Text(node.astext() or node.get("alt") or node.rawsource)
