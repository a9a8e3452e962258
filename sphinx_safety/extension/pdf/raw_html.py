"""Raw HTML as ordinary nodes: its pictures and tables, and in Markdown its text too."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from docutils import nodes
from sphinx.application import Sphinx

from sphinx_safety.extension.pdf.pictures.directives import gap
from sphinx_safety.extension.pdf.walk import elements

_STYLES: dict[str, Callable[[], nodes.Element]] = {
    "sup": nodes.superscript,
    "sub": nodes.subscript,
    **dict.fromkeys(("b", "strong"), nodes.strong),
    **dict.fromkeys(("i", "em"), nodes.emphasis),
    **dict.fromkeys(("s", "del", "strike"), partial(nodes.inline, classes=["strike"])),
}
_PICTURES = ("img", "svg", "object", "embed", "iframe", "video", "canvas")
_UNSEEN = ("script", "style", "template", "title", "button")
_BLOCKS = re.compile("p|div|li|d[dt]|h[1-6]|pre|summary|(fig)?caption|blockquote")
_OPENING = re.compile(r"<(\w+)(?:\s[^<>]*)?>")
_SVG = re.compile(r"<svg\b.*?</svg>", re.DOTALL | re.IGNORECASE)
#: As HTML itself limits a cell.
_MAX_SPAN = 1000


def adopt_html(app: Sphinx, tree: nodes.document, docname: str) -> None:
    """For ``doctree-resolved``."""
    is_markdown = str(tree.get("source")).endswith(".md")
    for raw in [node for node in elements([tree]) if isinstance(node, nodes.raw)]:
        if "html" in raw.get("format", "").split() and not _pair(raw):
            converted = _Fragment(raw, partial(_source_of, app, docname)).content(whole=is_markdown)
            if converted:
                raw.parent.replace(raw, converted)


def _source_of(app: Sphinx, docname: str, address: str) -> str:
    """The file that a web page gets at this address, from the source folder."""
    if re.match("data:|.*//", address):
        return address
    path = posixpath.normpath(posixpath.join(posixpath.dirname(docname), address)).lstrip("/")
    folder, _, name = path.partition("/")
    copies: list[str] = []
    if folder == "_images":
        copies = [str(file) for file, (_, copy) in app.env.images.items() if copy == name]
    elif folder == "_static":
        files = (Path(app.confdir, static, name) for static in app.config.html_static_path)
        copies = [str(file) for file in files if file.is_file()]
    return copies[-1] if copies else path


def _pair(raw: nodes.raw) -> bool:
    """Markdown gives ``<sup>`` and ``</sup>`` as two nodes. Put what is between them in one."""
    opening = _OPENING.fullmatch(raw.astext())
    if opening is None or (tag := opening[1].lower()) not in _STYLES:
        return False
    parent, start = raw.parent, raw.parent.index(raw)
    for end, sibling in enumerate(parent.children[start:], start):
        if isinstance(sibling, nodes.raw) and sibling.astext().lower() == f"</{tag}>":
            styled = _STYLES[tag]()
            styled += parent.children[start + 1 : end]
            parent[start:end] = [styled]
            return True
    return False


class _Fragment:
    def __init__(self, raw: nodes.raw, source_of: Callable[[str], str]) -> None:
        self._raw = raw
        self._source_of = source_of

    def content(self, *, whole: bool) -> list[nodes.Node]:
        from lxml import html

        # An HTML parser would put the names within an SVG in lower case.
        source = _SVG.sub(_as_image, self._raw.astext())
        root = html.document_fromstring(f"<html><body><div>{source}</div></body></html>").body
        if whole:
            found = list(self._children(root))
        else:
            outermost = (
                e for e in root.iter("table", *_PICTURES) if not e.xpath("ancestor::table")
            )
            found = [node for element in outermost for node in self._node(element)]
        if not any(node.astext().strip() or node.next_node(_is_picture, True) for node in found):
            return []
        return found if isinstance(self._raw.parent, nodes.TextElement) else _blocks(found)

    def _children(self, element: Any) -> Iterator[nodes.Node]:
        yield from [nodes.Text(element.text)] if element.text else []
        for child in element:
            yield from self._node(child)
            yield from [nodes.Text(child.tail)] if child.tail else []

    def _node(self, element: Any) -> Iterator[nodes.Node]:
        tag = element.tag
        if not isinstance(tag, str) or tag in _UNSEEN:
            return
        if tag in _PICTURES:
            yield self._picture(element)
        elif tag == "table":
            yield self._table(element)
        elif tag == "br":
            yield nodes.raw("", "<br>", format="html")
        elif tag in _STYLES:
            styled = _STYLES[tag]()
            styled.extend(self._children(element))
            yield styled
        elif _BLOCKS.fullmatch(tag):
            yield from _blocks(list(self._children(element)))
        else:
            yield from self._children(element)

    def _picture(self, element: Any) -> nodes.Element:
        address = element.get("src") or element.get("data") or ""
        if element.tag not in ("img", "object", "embed") or not address:
            cause = "only a browser can show it. Put it under '.. only:: html'"
            return gap("Image", address or f"<{element.tag}>", cause, self._raw)
        given = {name: element.get(name) for name in ("alt", "width", "height", "align")}
        image = nodes.image(
            uri=self._source_of(address), **{name: text for name, text in given.items() if text}
        )
        image.source, image.line = self._raw.source, self._raw.line
        return image

    def _table(self, element: Any) -> nodes.table:
        head, body = nodes.thead(), nodes.tbody()
        for line in element.xpath("tr | */tr"):
            row, cells = nodes.row(), line.xpath("td | th")
            for cell in cells:
                entry = nodes.entry("", *_blocks(list(self._children(cell))))
                for ours, theirs in (("morecols", "colspan"), ("morerows", "rowspan")):
                    if (span := cell.get(theirs, "").strip()).isdecimal() and int(span) > 1:
                        entry[ours] = min(int(span), _MAX_SPAN) - 1
                row += entry
            is_head = not len(body) and all(cell.tag == "th" for cell in cells)
            (head if is_head else body).append(row)
        titles = (nodes.title("", "", *self._children(c)) for c in element.xpath("caption"))
        return nodes.table("", *titles, nodes.tgroup("", head, body))


def _as_image(svg: re.Match[str]) -> str:
    return f'<img src="data:image/svg+xml,{quote(svg[0])}">'


def _is_picture(node: nodes.Node) -> bool:
    return isinstance(node, nodes.image) or (isinstance(node, nodes.raw) and "cause" in node)


def _blocks(content: list[nodes.Node]) -> list[nodes.Node]:
    """Each run of text as a paragraph."""
    blocks: list[nodes.Node] = []
    run: nodes.paragraph | None = None
    for node in content:
        if isinstance(node, nodes.paragraph | nodes.table):
            blocks.append(node)
            run = None
        elif run is not None:
            run += node
        elif not isinstance(node, nodes.Text) or node.strip():
            blocks.append(run := nodes.paragraph("", "", node))
    return blocks
