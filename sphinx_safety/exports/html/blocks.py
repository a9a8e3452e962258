"""Blocks as HTML. Every string is escaped on its way in."""

from __future__ import annotations

import re
from collections.abc import Iterable
from html import escape, unescape
from typing import Protocol

from sphinx_safety.exports.html.maths import mathml
from sphinx_safety.exports.html.tables import table_html
from sphinx_safety.views import model
from sphinx_safety.views.cards import Card
from sphinx_safety.views.model import ITEM_SCHEME, Block, Cell, FileLink, Span

#: A field with more characters than this has a line of the card to itself.
_SHORT_FIELD = 56
_SVG_LINK = re.compile(rf'(?:xlink:)?href="{ITEM_SCHEME}([^"<>]*)"(?=[^<>]*>)')


class Addresses(Protocol):
    """Each address is None where there is nothing to link to."""

    def item(self, item: str) -> str | None: ...

    def title(self, item: str) -> str: ...

    def file(self, link: FileLink) -> str | None: ...

    def web(self, url: str) -> str: ...

    def listed(self, name: str) -> str | None: ...


class HtmlWriter:
    def __init__(self, addresses: Addresses) -> None:
        self._addresses = addresses

    def head(self, card: Card) -> str:
        key = escape(card.item)
        return (
            f'<p class="safety-card-title"><span class="safety-kind">{card.label}</span> '
            f'<span class="safety-title">{escape(card.title)}</span> '
            f'<a class="safety-id" href="#{key}">{key}</a> {self.text(card.status)}</p>\n'
            + self._block(card.fields)
        )

    def blocks(self, blocks: Iterable[Block]) -> str:
        inner = "\n".join(map(self._block, blocks))
        return f'<div class="safety-blocks">{inner}</div>' if inner else ""

    def _block(self, block: Block) -> str:
        match block:
            case model.Table():
                return table_html(block, self.text)
            case model.Fields(rows):
                pairs = "".join(self._field(name, cell) for name, cell in rows)
                return f'<dl class="safety-fields">{pairs}</dl>' if rows else ""
            case model.Heading(text, name):
                marks = 'role="heading" aria-level="2"' + (f' id="{escape(name)}"' if name else "")
                return f'<p class="safety-heading" {marks}>{escape(text)}</p>'
            case model.Paragraph(text, small):
                return ('<p class="safety-note">' if small else "<p>") + f"{self.text(text)}</p>"
            case model.Formula(latex):
                return f'<div class="safety-scroll safety-formula"><div>{mathml(latex)}</div></div>'
            case model.Listing(text):
                return f'<pre class="safety-listing">{escape(text)}</pre>'
            case model.Figure(svg, caption):
                return (
                    '<figure class="safety-figure"><div class="safety-canvas" role="group" '
                    f'aria-label="{escape(caption)}">{self._svg(svg)}</div>'
                    f"<figcaption>{escape(caption)}</figcaption></figure>"
                )
            case model.Banner(headline, text, tone):
                return (
                    f'<div class="safety-banner safety-{tone}" role="status">'
                    f"<strong>{escape(headline)}</strong> {self.text(text)}</div>"
                )
            case model.Folded(title, inner):
                return (
                    f'<details class="safety-folded"><summary>{escape(title)}</summary>'
                    f"{self.blocks(inner)}</details>"
                )

    def _field(self, name: str, cell: Cell) -> str:
        mark = ' class="safety-long"' if len(model.plain(cell)) > _SHORT_FIELD else ""
        return f"<div{mark}><dt>{escape(name)}</dt><dd>{self.text(cell)}</dd></div>"

    def _svg(self, svg: str) -> str:
        def address(match: re.Match[str]) -> str:
            target = self._addresses.item(unescape(match[1]))
            return f'href="{escape(target)}"' if target else ""

        return _SVG_LINK.sub(address, svg[svg.index("<svg") :])

    def text(self, cell: Cell) -> str:
        return "".join(map(self._span, model.spans(cell)))

    def _span(self, span: Span) -> str:
        if isinstance(span, str):
            return escape(span).replace("\n", "<br>")
        if isinstance(span, model.Math):
            return mathml(span.latex)
        text = escape(str(span))
        match span:
            case model.Link(item):
                return self._link(item, text)
            case model.Number(item=source):
                number = f'<span class="safety-value">{text}</span>'
                return self._link(source, number) if source else number
            case model.FileLink() | model.ListLink():
                at = self._addresses
                address = at.file(span) if isinstance(span, FileLink) else at.listed(span.name)
                return f'<a href="{escape(address)}">{text}</a>' if address else text
            case model.WebLink(url):
                return f'<a href="{escape(self._addresses.web(url))}">{text}</a>'
            case model.Status(tone=tone):
                return f'<span class="safety-status safety-{tone}">{text}</span>'
            case model.Code():
                return f"<code>{text}</code>"
        return f"<strong>{text}</strong>"

    def _link(self, item: str, text: str) -> str:
        address, title = self._addresses.item(item), escape(self._addresses.title(item))
        return f'<a href="{escape(address)}" title="{title}">{text}</a>' if address else text
