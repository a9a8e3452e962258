"""Blocks as nodes: finished HTML for the web, which is much quicker, and plain nodes elsewhere."""

from collections.abc import Iterable

from docutils import nodes
from sphinx.builders import Builder

from sphinx_safety.exports.html.blocks import HtmlWriter
from sphinx_safety.extension.reading.nodes import safety_html
from sphinx_safety.extension.writing.addresses import PageAddresses
from sphinx_safety.extension.writing.plain_nodes import NodeWriter
from sphinx_safety.views.cards import Card
from sphinx_safety.views.model import Block, Text, plain


def render_blocks(blocks: Iterable[Block], builder: Builder, docname: str) -> list[nodes.Node]:
    if builder.format != "html":
        return NodeWriter(builder, docname).blocks(blocks)
    html = HtmlWriter(PageAddresses(builder, docname)).blocks(blocks)
    return [safety_html(html=html)] if html else []


def render_head(card: Card, builder: Builder, docname: str) -> list[nodes.Node]:
    if builder.format != "html":
        return NodeWriter(builder, docname).head(card)
    html = HtmlWriter(PageAddresses(builder, docname)).head(card)
    texts = (cell for _, cell in card.fields.rows if isinstance(cell, str))
    words = " ".join([card.item, card.title, *map(plain, texts)])
    return [safety_html("", nodes.Text(words), html=html)]


def render_text(text: Text, builder: Builder, docname: str) -> list[nodes.Node]:
    return NodeWriter(builder, docname).text(text)
