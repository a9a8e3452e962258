"""The lists to which the counts of the summary lead: a page of their own, written in every build.

An output that has no such page holds them at the end of its root document.
"""

from collections.abc import Iterator
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from sphinx_safety.exports.html.blocks import HtmlWriter
from sphinx_safety.extension.document_records import records_of
from sphinx_safety.extension.reading.nodes import safety_html
from sphinx_safety.extension.state import assessment_of
from sphinx_safety.extension.writing.addresses import (
    LISTS,
    PAGED,
    PageAddresses,
    has_lists,
    lists_page,
    remove_old_page,
)
from sphinx_safety.extension.writing.blocks import render_blocks
from sphinx_safety.extension.writing.explorer.page import explorer_page
from sphinx_safety.extension.writing.plain_nodes import PAPER
from sphinx_safety.views.model import ListLink, Paragraph, WebLink, joined
from sphinx_safety.views.reports import Request
from sphinx_safety.views.reports.overview.lists import list_parts, lists
from sphinx_safety.views.verdict import verdict_banner

_TITLE = "Open points and lists"
_MARK = '<section class="safety-report safety-lists">'
_COUNTING = ("safety-summary", "safety-conclusion")


def setup(app: Sphinx) -> None:
    app.connect("html-collect-pages", _page)
    # After the summary has found its place.
    app.connect("doctree-resolved", _append, priority=460)
    app.connect("doctree-resolved", _lead_on, priority=460)


def _page(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    if app.builder.name not in PAGED:
        return
    remove_old_page(app.builder, LISTS, _MARK)
    if (name := lists_page(app.builder)) is None:
        return
    case, writer = assessment_of(app.env), HtmlWriter(PageAddresses(app.builder, name))
    parts = list_parts(case, Request())
    contents = Paragraph(joined((ListLink(part.name, part.title) for part in parts), " · "))
    sections = (
        f'<section id="{part.name}"><h2>{escape(part.title)}</h2>{writer.blocks(part.blocks)}</section>'
        for part in parts
    )
    # The headings of the lists stand under those of the parts.
    listed = "".join(sections).replace('aria-level="2"', 'aria-level="3"')
    head = writer.blocks([verdict_banner(case), contents])
    body = f"{_MARK}<h1>{_TITLE}</h1>{head}{listed}</section>"
    yield name, {"title": _TITLE, "body": body}, "page.html"


def _lead_on(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """No table of contents holds the pages that we write, so the front page leads to them."""
    builder = app.builder
    if docname != app.config.root_doc:
        return
    pages = {"Trace explorer": explorer_page(builder), _TITLE: lists_page(builder)}
    links = joined(
        (WebLink(builder.get_target_uri(name), title) for title, name in pages.items() if name),
        " · ",
    )
    verdicts = (node for node in doctree.findall(safety_html) if "safety-banner" in node["html"])
    if links and (verdict := next(verdicts, None)) is not None:
        after = verdict.parent.index(verdict) + 1
        verdict.parent[after:after] = render_blocks([Paragraph(links)], builder, docname)


def _append(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    builder = app.builder
    if docname != app.config.root_doc or builder.name in PAGED or builder.format in PAPER:
        return
    used = (use.name for record in records_of(app.env).values() for use in record.reports)
    has_counts = builder.format == "html" or any(name in _COUNTING for name in used)
    if has_counts and has_lists(builder) and doctree.get("source"):
        blocks = render_blocks(lists(assessment_of(app.env)), builder, docname)
        report = nodes.container("", *blocks, classes=["safety-report"])
        tops = [child for child in doctree.children if isinstance(child, nodes.section)]
        section = nodes.section("", nodes.title("", _TITLE), report, ids=[f"{LISTS}-section"])
        (tops[-1] if tops else doctree).append(section)
