"""What the builder has to say about the content, each time at its place."""

from collections.abc import Collection, Sequence
from pathlib import Path

from docutils import nodes
from sphinx.util import logging

from sphinx_safety.diagnostics import Location, Problem, Rule
from sphinx_safety.extension.builders.paper.typst.code import code_point

logger = logging.getLogger(__name__)

#: A warning names no more missing characters than this.
MAX_GLYPHS_NAMED = 10


def place_of(node: nodes.Node | None) -> tuple[str, int | None]:
    """The file and line. Extensions often give a node only one of them, or neither."""
    source, line = "", None
    while node is not None and not (source and line):
        given = node.get("source") if isinstance(node, nodes.document) else node.source
        source, line, node = source or str(given or ""), line or node.line, node.parent
    return source, line


class Warnings:
    """Reports each fault once for each place, although both documents may meet it.

    ``noun`` is what it calls one of them.
    """

    def __init__(self, srcdir: Path, conf: str, noun: str) -> None:
        self.noun = noun
        self._srcdir = srcdir
        self._conf = conf
        self._given: set[tuple[str, str, int | None]] = set()
        self._said: set[str] = set()
        #: The place and name of each picture that the document in hand lacks.
        self.gaps: dict[tuple[str, str], None] = {}
        #: The same as findings, for both documents.
        self.problems: dict[Problem, None] = {}

    def warn(self, message: str, node: nodes.Node | None = None) -> None:
        source, line = place_of(node)
        if (message, source, line) not in self._given:
            self._given.add((message, source, line))
            location = f"{Path(self._srcdir, source)}:{line or ''}" if source else None
            logger.warning("%s", message, location=location, type="safety", subtype="pdf")

    def warn_once(self, message: str, node: nodes.Node) -> None:
        """Only at the first place, for what loses nothing."""
        if message not in self._said:
            self._said.add(message)
            self.warn(message, node)

    def left_out(self, name: str, message: str, node: nodes.Node | None) -> None:
        source, line = place_of(node)
        path = Path(self._srcdir, source or self._conf)
        inside = path.is_relative_to(self._srcdir)
        file = path.relative_to(self._srcdir).as_posix() if inside else path.name
        place = Location(file, line or 0)
        self.gaps[str(place), name] = None
        self.problems[Problem(Rule.PICTURE_MISSING, None, place, message)] = None

    def missing(self, node: nodes.Element, kind: str, name: str, cause: str) -> str:
        """Report an "Image" or a "Diagram" that is left out, and give the words for its place."""
        what = f"the image {name}" if kind == "Image" else f"a diagram ({name})"
        self.left_out(f"{kind}: {name}", f"The {self.noun} leaves out {what}: {cause}.", node)
        return f"{kind} not included: {node.get('alt') or name}"

    def incomplete(self, node: nodes.Element, name: str, gaps: Sequence[str]) -> str:
        """The same for parts of a picture."""
        self.left_out(
            f"Part of a picture: {name}",
            f"The {self.noun} leaves out part of the picture {name}: {'; '.join(gaps)}. "
            "Correct the picture, or give it as one PNG file.",
            node,
        )
        return f"Part of this picture not included: {name}"

    def unknown(self, node: nodes.Element, shows: str) -> str | None:
        """Report a node that has no layout. Gives the words for its place, unless it has text."""
        kind = type(node)
        name = f"{kind.__module__}.{kind.__name__}"
        advice = "If it is meant for the web pages, put it under '.. only:: html'."
        if node.children or isinstance(node, nodes.Inline | nodes.Invisible):
            fault = f"has no layout for the node {name}, and {shows} only its text"
            self.warn_once(f"The {self.noun} {fault}. {advice}", node)
            return None
        # What has no text of its own is drawn by its extension, as a diagram or a video is.
        fault = f"leaves out the node {name}, for which it has no layout"
        self.left_out(f"Content: {kind.__name__}", f"The {self.noun} {fault}. {advice}", node)
        return f"Content not included: {node.get('alt') or kind.__name__}"

    def unprintable(self, characters: Collection[str], node: nodes.Node | None) -> None:
        if characters:
            names = [f"{c} {code_point(c)}" for c in sorted(characters)[:MAX_GLYPHS_NAMED]]
            more = " and others" if len(characters) > MAX_GLYPHS_NAMED else ""
            self.warn(
                f"No font of the {self.noun} has a glyph for {', '.join(names)}{more}, so it prints "
                "the code. Name a folder with a font that has in safety_pdf['fonts'].",
                node,
            )
