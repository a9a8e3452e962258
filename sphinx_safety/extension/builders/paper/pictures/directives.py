"""While documents are read: where each diagram stands, and a mark where one could not be read."""

import re
from collections.abc import Sequence

from docutils import nodes
from docutils.parsers.rst import Directive
from sphinx.application import Sphinx

from sphinx_safety.extension.host.private_names import registered_directives

#: The format of the raw node that stands for a missing picture. No other builder prints it.
GAP = "safety-pdf-gap"

#: These give their nodes no line, and leave no trace of a file that they cannot read.
_UNPLACED = (
    *("graphviz", "digraph", "graph", "inheritance-diagram"),
    *("uml", "plantuml", "mermaid", "plot"),
)
_IMAGES = ("image", "figure", "figure-md", "drawio-image", "drawio-figure")
_DIAGRAMS = (
    *_UNPLACED,
    *("needflow", "needuml", "needarch", "needsequence", "needgantt", "needpie", "needbar"),
)
#: The start of a rejected directive's source in reST, and MyST's message about one.
_IN_REST = re.compile(r"\.\. +(?:\|[^|]+\| +)?([\w-]+) ?::")
_IN_MYST = re.compile(r"(?:Unknown directive type:|Directive) ['‘]([\w-]+)")


def gap(kind: str, name: str, cause: str, place: nodes.Element) -> nodes.raw:
    """A node in place of an "Image" or a "Diagram"."""
    node = nodes.raw("", "", format=GAP, kind=kind, name=name, cause=cause)
    node.source, node.line = place.get("source", place.source), place.get("line", place.line)
    return node


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _place_diagrams)
    # Before Sphinx drops the messages.
    app.connect("doctree-read", _mark_rejected, priority=420)


def _place_diagrams(app: Sphinx) -> None:
    registered = registered_directives()
    for name in _UNPLACED:
        known = registered.get(name)
        if isinstance(known, type) and not issubclass(known, _Placed):
            app.add_directive(name, type(known.__name__, (_Placed, known), {}), override=True)


class _Placed(Directive):
    def run(self) -> Sequence[nodes.Node]:
        try:
            made: Sequence[nodes.Node] = super().run()
        except UnicodeDecodeError:
            message = f"The file {' '.join(self.arguments)} is not in UTF-8. Save it so."
            made = [self.reporter.warning(message, line=self.lineno)]
        place = self.state_machine.get_source_and_line(self.lineno)
        for node in made:
            if isinstance(node, nodes.system_message):
                node["directive"] = self.name
            for drawn in [node, *(node.children[:1] if isinstance(node, nodes.figure) else ())]:
                drawn.source, drawn.line = place
        return made


def _mark_rejected(app: Sphinx, doctree: nodes.document) -> None:
    for message in list(doctree.findall(nodes.system_message)):
        if message["level"] < 2 or not message.children:
            continue
        said, source = message.children[0].astext(), message.next_node(nodes.literal_block)
        match = _IN_MYST.match(said) or (source is not None and _IN_REST.match(source.astext()))
        name = message.get("directive") or (match and match[1])
        # A figure with a bad caption keeps its picture.
        if name in _IMAGES + _DIAGRAMS and not said.startswith("Figure caption"):
            lines = said.strip().splitlines()
            cause = " ".join(lines[:1] + lines[1:][-1:]).replace(f"{app.srcdir}/", "").rstrip(".")
            kind = "Image" if name in _IMAGES else "Diagram"
            mark = gap(kind, name, f"{cause}. Correct the directive", message)
            message.parent.insert(message.parent.index(message), mark)
