"""Raw HTML as ordinary nodes: its pictures and tables, and in Markdown its text too."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from html import escape
from itertools import dropwhile
from pathlib import Path
from typing import Any, cast
from urllib.parse import quote

from docutils import nodes
from sphinx.application import Sphinx

from sphinx_safety.extension.builders.paper.content.html_styles import (
    HIDDEN,
    WRAPPERS,
    Look,
    changes_meaning,
    look_of,
)
from sphinx_safety.extension.builders.paper.notices import Warnings
from sphinx_safety.extension.builders.paper.pictures.directives import gap
from sphinx_safety.extension.builders.paper.walk import elements

_PICTURES = ("img", "svg", "object", "embed", "iframe", "video", "canvas")
_UNSEEN = ("script", "style", "template", "title", "button")
_BLOCKS = re.compile("p|div|li|d[dt]|h[1-6]|pre|summary|(fig)?caption|blockquote")
_TAG = re.compile(r"""(?a)<(/?)([a-zA-Z][\w:-]*)(?:\s(?:[^<>"']|"[^"]*"|'[^']*')*)?>""")
_NO_TAGS = re.compile(r"(?is)<!--.*?-->|<(script|style|svg)\b.*?</\1>")
#: No text of the document stands within these, even if they are never closed.
_NEVER_OPEN = re.compile("p|[bh]r|wbr|col|input|link|meta|source|area|img|embed")
_NUMERALS = {"a": "loweralpha", "A": "upperalpha", "i": "lowerroman", "I": "upperroman"}
#: What is printed as a whole.
_LEAVES = (nodes.literal, nodes.math, nodes.FixedTextElement, nodes.image)
_SVG = re.compile(r"<svg\b.*?</svg>", re.DOTALL | re.IGNORECASE)
#: As HTML itself limits a cell.
_MAX_SPAN = 1000


def adopt_html(warnings: Warnings, app: Sphinx, tree: nodes.document, docname: str) -> None:
    """For ``doctree-resolved``."""
    if any(map(_is_html, elements([tree]))):
        is_markdown = str(tree.get("source")).endswith(".md")
        _Page(warnings, partial(_source_of, app, docname), whole=is_markdown).adopt(tree)


def _is_html(node: nodes.Node) -> bool:
    return isinstance(node, nodes.raw) and "html" in node.get("format", "").split()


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


class _Page:
    """A document in its order. Markdown gives ``<del>`` and ``</del>`` as two nodes."""

    def __init__(self, warnings: Warnings, source_of: Callable[[str], str], *, whole: bool) -> None:
        self.warn, self.noun = warnings.warn, warnings.noun
        self.source_of = source_of
        self.whole = whole
        #: The HTML elements that are open, the outermost first.
        self._open: list[Any] = []
        self._look = Look()

    def adopt(self, parent: nodes.Element) -> None:
        outer = list(self._open)
        content = [new for child in parent.children for new in self._adopted(child, parent)]
        if list(map(id, content)) != list(map(id, parent.children)):
            parent[:] = content
        if self._open != outer:
            self._open = [element for element in self._open if element in outer]
            self._look = look_of(self._open[::-1])

    def _adopted(self, node: nodes.Node, parent: nodes.Element) -> list[nodes.Node]:
        if isinstance(node, nodes.raw) and _is_html(node):
            # The tags that are open come first, so that this text may stand in them or close them.
            styled = dropwhile(lambda element: look_of([element]) == Look(), self._open)
            converted = _Fragment(node, self).content("".join(map(_reopened, styled)))
            self._follow(node.astext())
            return converted or [node]
        if not isinstance(node, nodes.Element) or isinstance(node, _LEAVES):
            return self.styled(node, self._look, parent)
        if HIDDEN in self._look.marks and not isinstance(node, nodes.Part):
            inner = list(elements([node]))
            if not any(_is_html(each) or each["ids"] for each in inner):
                return []
            if node["ids"] and node.astext() and not any(map(_is_html, inner)):
                self.warn(
                    f"The {self.noun} prints this, although HTML hides it, as links may lead here.",
                    node,
                )
                return [node]
        self.adopt(node)
        return [node]

    def _follow(self, source: str) -> None:
        from lxml import html

        for tag in _TAG.finditer(_NO_TAGS.sub("", source)):
            name, names = tag[2].lower(), [element.tag for element in self._open]
            if name in names and (tag[1] or name == names[-1] in ("li", "td", "th", "tr")):
                del self._open[len(names) - 1 - names[::-1].index(name) :]
            if not tag[1] and not _NEVER_OPEN.fullmatch(name) and not tag[0].endswith("/>"):
                element = html.fragment_fromstring(f"<span{tag[0][tag.end(2) - tag.start() :]}")
                element.tag = name.replace(":", "-")
                self._open.append(element)
        self._look = look_of(self._open[::-1])

    def styled(self, node: nodes.Node, look: Look, place: nodes.Element) -> list[nodes.Node]:
        if HIDDEN in look.marks:
            return []
        if look == Look() or (isinstance(node, nodes.Text) and not node.strip()):
            return [node]
        doubts = list(look.doubts)
        if isinstance(node, nodes.image | nodes.math | nodes.math_block):
            doubts += ["line-through"] * ("line-through" in look.marks)
        else:
            for mark in look.marks:
                wrapper = WRAPPERS[mark]()
                wrapper += node
                node = wrapper
        self.doubt(doubts, place)
        return [node]

    def doubt(self, styling: Sequence[str], place: nodes.Element) -> None:
        if styling:
            self.warn(
                f"The {self.noun} does not apply {', '.join(styling)}, so it may read otherwise than the "
                "web page. Write the text as it is meant, or with <del>, <sup> or <sub>.",
                place,
            )


def _reopened(element: Any) -> str:
    """Its opening tag. A table or a list that spans several nodes cannot be put together."""
    tag = "div" if element.tag in ("table", "ol", "ul") else element.tag
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in element.items())
    return f"<{tag}{attributes}>"


class _Fragment:
    def __init__(self, raw: nodes.raw, page: _Page) -> None:
        self._raw = raw
        self._page = page

    def content(self, opened: str) -> list[nodes.Node]:
        from lxml import html

        # An HTML parser would put the names within an SVG in lower case.
        source = opened + _SVG.sub(_as_image, self._raw.astext())
        is_inline = isinstance(self._raw.parent, nodes.TextElement)
        tag = "span" if is_inline else "div"
        root = html.document_fromstring(f"<html><body><{tag}>{source}</{tag}></body></html>").body
        if self._page.whole:
            found = list(self._children(root))
        else:
            outermost = (
                e for e in root.iter("table", *_PICTURES) if not e.xpath("ancestor::table")
            )
            found = [node for element in outermost for node in self._node(element)]
        if not any(node.astext().strip() or node.next_node(_is_picture, True) for node in found):
            return []
        return found if is_inline else _blocks(found)

    def _children(self, element: Any) -> Iterator[nodes.Node]:
        look = _look(element)

        def text(given: str | None) -> list[nodes.Node]:
            return self._page.styled(nodes.Text(given), look, self._raw) if given else []

        yield from text(element.text)
        for child in element:
            yield from self._node(child)
            yield from text(child.tail)

    def _node(self, element: Any) -> Iterator[nodes.Node]:
        tag = element.tag
        if tag == "style" and changes_meaning(element.text or ""):
            self._page.doubt(["<style>"], self._raw)
        if not isinstance(tag, str) or tag in _UNSEEN or HIDDEN in _look(element).marks:
            return
        if tag in _PICTURES:
            yield from self._page.styled(self._picture(element), _look(element), self._raw)
        elif tag == "table":
            yield self._table(element)
        elif tag in ("ol", "ul") and element.xpath("li"):
            yield self._list(element)
        elif tag == "li" and element.getparent().tag in ("ol", "ul"):
            yield nodes.list_item("", *_blocks(list(self._children(element))))
        elif tag == "br":
            yield nodes.raw("", "<br>", format="html")
        elif _BLOCKS.fullmatch(tag):
            yield from _blocks(list(self._children(element)))
        else:
            yield from self._children(element)

    def _list(self, element: Any) -> nodes.Element:
        listed: nodes.Element = nodes.bullet_list()
        if element.tag == "ol":
            start = element.get("start", "")
            listed = nodes.enumerated_list(
                start=int(start) if re.fullmatch("[0-9]{1,9}", start) else 1,
                enumtype=_NUMERALS.get(element.get("type"), "arabic"),
            )
            self._page.doubt(["<li value>"] * bool(element.xpath("li[@value]")), self._raw)
        for node in self._children(element):
            if isinstance(node, nodes.list_item):
                listed += node
            elif stray := _blocks([node]):
                if not len(listed):
                    listed += nodes.list_item()
                cast("nodes.list_item", listed[-1]).extend(stray)
        return listed

    def _picture(self, element: Any) -> nodes.Element:
        address = element.get("src") or element.get("data") or ""
        if element.tag not in ("img", "object", "embed") or not address:
            cause = "only a browser can show it. Put it under '.. only:: html'"
            return gap("Image", address or f"<{element.tag}>", cause, self._raw)
        given = {name: element.get(name) for name in ("alt", "width", "height", "align")}
        image = nodes.image(
            uri=self._page.source_of(address),
            **{name: text for name, text in given.items() if text},
        )
        image.source, image.line = self._raw.source, self._raw.line
        return image

    def _table(self, element: Any) -> nodes.table:
        head, body = nodes.thead(), nodes.tbody()
        for line in element.xpath("tr | */tr"):
            if HIDDEN in _look(line).marks:
                continue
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


def _look(element: Any) -> Look:
    return look_of([element, *element.iterancestors()])


def _as_image(svg: re.Match[str]) -> str:
    return f'<img src="data:image/svg+xml,{quote(svg[0])}">'


def _is_picture(node: nodes.Node) -> bool:
    return isinstance(node, nodes.image) or (isinstance(node, nodes.raw) and "cause" in node)


def _blocks(content: list[nodes.Node]) -> list[nodes.Node]:
    """Each run of text as a paragraph."""
    blocks: list[nodes.Node] = []
    run: nodes.paragraph | None = None
    for node in content:
        if isinstance(node, nodes.paragraph | nodes.table | nodes.Sequential):
            blocks.append(node)
            run = None
        elif run is not None:
            run += node
        elif not isinstance(node, nodes.Text) or node.strip():
            blocks.append(run := nodes.paragraph("", "", node))
    return blocks
