"""The walk over a resolved doctree, and the state that the node handlers share."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import count, groupby
from pathlib import Path
from typing import Any

from docutils import nodes
from docx.oxml.ns import qn

from sphinx_safety.extension.builders.paper.builder import Workshop
from sphinx_safety.extension.builders.paper.content.volumes import Volume
from sphinx_safety.extension.builders.word.handlers.registers import Links, Lists
from sphinx_safety.extension.builders.word.markup import (
    Block,
    Look,
    Paragraph,
    paragraphs,
    run,
    tag,
)
from sphinx_safety.extension.builders.word.package.pictures import Pictures
from sphinx_safety.extension.builders.word.package.styles import TABLE_SIZE
from sphinx_safety.extension.builders.word.package.template import Template


class Unseen(str):
    """Bookmarks, which make no paragraph by themselves."""


class Space(str):
    """White space, which is kept only between other content."""


#: A paragraph, a table, or the XML of something within a line.
Piece = Block | str
Handler = Callable[["Translator", Any], list[Piece]]


@dataclass(frozen=True)
class Frame:
    """The space that content is being set in. Lengths are in points."""

    width: float
    height: float
    #: Of its plain paragraphs.
    style: str = "Body Text"
    indent: float = 0
    align: str | None = None
    look: Look = Look()  # noqa: RUF009
    #: In a table, the size of its type.
    size: float | None = None
    #: The number of lists that enclose it.
    depth: int = 0
    #: A page can turn or break only outside every box.
    boxed: bool = False
    in_link: bool = False
    in_footnote: bool = False


@dataclass(frozen=True)
class Heading:
    level: int
    text: str
    key: object


class Translator:
    """Translates the content of one Word file."""

    def __init__(
        self,
        handlers: Mapping[str, Handler],
        volume: Volume,
        template: Template,
        workshop: Workshop,
        pictures: Pictures,
        srcdir: Path,
    ) -> None:
        self._handlers = handlers
        self._resolved: dict[type, Handler] = {}
        self._looks: dict[Look, str] = {}
        self.template = template
        self.frame = Frame(*template.upright)
        self.targets, self.referenced = volume.targets, volume.referenced
        self.srcdir = srcdir
        self.pictures = pictures
        self.programs = workshop.programs
        self.warnings = workshop.warnings
        link_style = tag("rStyle", val=template.styles.ids["Cross-Reference"])
        self.links = Links(template.next_id("w:bookmarkStart", qn("w:id")), link_style)
        numbering = template.parts.root("numbering")
        self.lists = Lists(
            max(
                template.next_id("w:num", qn("w:numId"), numbering),
                template.next_id("w:abstractNum", qn("w:abstractNumId"), numbering),
            )
        )
        self.drawing_ids = count(template.next_id("wp:docPr", "id"))
        self.first_footnote = template.next_id(
            "w:footnote", qn("w:id"), template.parts.root("footnotes")
        )
        #: The sections that enclose the node in hand, outermost first.
        self.sections: list[nodes.section] = []
        self.headings: list[Heading] = []
        #: The number and the content of each footnote, by the identity of its node.
        self.footnotes: dict[int, tuple[int, list[Block]]] = {}
        #: Those whose text is being set within another's.
        self.open_notes: set[int] = set()
        #: The last number in each sequence of captions.
        self.counters: dict[str, int] = {}

    @property
    def em(self) -> float:
        """In points, the size of the type in the frame."""
        return self.frame.size or self.template.styles.size(self.frame.style)

    def render(self, node: nodes.Node) -> list[Piece]:
        """The node, after those of its bookmarks that its handler has not placed."""
        kind = type(node)
        if kind not in self._resolved:
            names = (base.__name__ for base in kind.__mro__)
            self._resolved[kind] = next(filter(None, map(self._handlers.get, names)), _unknown)
        body = self._resolved[kind](self, node)
        # A footnote's are placed with its text.
        if isinstance(node, nodes.Element) and node["ids"] and kind is not nodes.footnote:
            return [self.anchors(node), *body]
        return body

    def each(self, content: Iterable[nodes.Node], **changes: Any) -> list[Piece]:
        """The content in a frame with these changes."""
        if not changes:
            return [piece for node in content for piece in self.render(node)]
        with self.within(**changes):
            return self.each(content)

    def children(self, node: nodes.Element) -> list[Piece]:
        return self.each(node.children)

    def styled(self, content: Iterable[nodes.Node], **look: Any) -> list[Piece]:
        return self.each(content, look=replace(self.frame.look, **look))

    def anchors(self, *owners: nodes.Element) -> Unseen:
        return Unseen("".join(self.links.bookmark(key) for node in owners for key in node["ids"]))

    def blocks(self, content: Iterable[nodes.Node], **changes: Any) -> list[Piece]:
        """The content as paragraphs and tables. Only if it shows nothing are bookmarks left over."""
        with self.within(**changes):
            return self.gathered(self.each(content))

    def indented(self, content: Iterable[nodes.Node], by: float, **changes: Any) -> list[Piece]:
        by = min(by, self.frame.width / 4)
        width, indent = self.frame.width - by, self.frame.indent + by
        return self.blocks(content, width=width, indent=indent, boxed=True, **changes)

    def gathered(self, pieces: Iterable[Piece]) -> list[Piece]:
        """With each stretch of text as a paragraph, and stray bookmarks in the one that follows."""
        blocks: list[Block] = []
        waiting = ""
        for is_text, members in groupby(pieces, lambda piece: isinstance(piece, str)):
            stretch = list(members)
            if is_text:
                texts = [piece for piece in stretch if isinstance(piece, str)]
                while texts and isinstance(texts[0], Unseen | Space):
                    waiting += first if isinstance(first := texts.pop(0), Unseen) else ""
                stretch = [self.paragraph("".join(texts))] if texts else []
            for block in (piece for piece in stretch if not isinstance(piece, str)):
                if waiting and (opening := next(paragraphs([block]), None)):
                    opening.anchors, waiting = waiting + opening.anchors, ""
                blocks.append(block)
        return [*blocks, Unseen(waiting)] if waiting else list(blocks)

    def closed(self, pieces: Iterable[Piece]) -> list[Block]:
        """All that a cell, a footnote or the body holds, with a place for every bookmark."""
        gathered = self.gathered(pieces)
        blocks = [piece for piece in gathered if not isinstance(piece, str)]
        if not blocks or (len(blocks) < len(gathered) and not isinstance(blocks[-1], Paragraph)):
            blocks.append(Paragraph("Table Gap") if blocks else self.paragraph(""))
        if gathered and isinstance(left := gathered[-1], str) and isinstance(blocks[-1], Paragraph):
            blocks[-1].anchors += left
        return blocks

    def paragraph(self, content: str, style: str | None = None) -> Paragraph:
        frame = self.frame
        return Paragraph(
            style or frame.style, content, indent=frame.indent or None, align=frame.align
        )

    def look(self, **changes: Any) -> str:
        """The properties of a run in the frame."""
        frame = self.frame
        if frame.size and (frame.size != TABLE_SIZE or not frame.style.startswith("Table ")):
            changes = {"size": frame.size, **changes}
        look = replace(frame.look, **changes) if changes else frame.look
        if look not in self._looks:
            self._looks[look] = look.xml(self.template.styles.ids)
        return self._looks[look]

    def run(self, text: str, **look: Any) -> str:
        return run(text, self.look(**look))

    @contextmanager
    def within(self, **changes: Any) -> Iterator[None]:
        outer, self.frame = self.frame, replace(self.frame, **changes)
        try:
            yield
        finally:
            self.frame = outer


def keep_with_next(pieces: list[Piece]) -> list[Piece]:
    for paragraph in paragraphs(piece for piece in pieces if not isinstance(piece, str)):
        paragraph.keep_next = True
    return pieces


def _unknown(translator: Translator, node: nodes.Element) -> list[Piece]:
    if mark := translator.warnings.unknown(node, "holds"):
        source = [nodes.literal_block("", node.rawsource)] if node.rawsource else []
        absent = translator.paragraph(translator.run(mark, style="Status Bad"))
        return [absent, *translator.each(source)]
    content = node.children or [nodes.Text(node.astext() or node.get("alt") or node.rawsource)]
    return (
        translator.each(content) if isinstance(node, nodes.Inline) else translator.blocks(content)
    )
