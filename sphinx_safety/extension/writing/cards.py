"""Putting the assessment into the documents: cards, reports and quoted values."""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.builders import Builder
from sphinx_needs.config import NeedsSphinxConfig
from sphinx_needs.data import SphinxNeedsData
from sphinx_needs.functions.functions import find_and_replace_node_content
from sphinx_needs.need_item import NeedItem
from sphinx_needs.nodes import Need
from sphinx_needs.roles.need_func import NeedFunc

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.extension.document_records import records_of
from sphinx_safety.extension.reading.nodes import safety_html, safety_report
from sphinx_safety.extension.state import assessment_of, state_of
from sphinx_safety.extension.writing.blocks import render_blocks, render_head, render_text
from sphinx_safety.extension.writing.plain_nodes import PAPER, NodeWriter
from sphinx_safety.views.cards import blocks_of, card_of
from sphinx_safety.views.model import Block, Paragraph, Status, Tone
from sphinx_safety.views.quotes import quoted
from sphinx_safety.views.reports import reports
from sphinx_safety.views.reports.overview.summary import summary
from sphinx_safety.views.verdict import verdict_banner

STATIC = Path(__file__).parent / "static"


def setup(app: Sphinx) -> None:
    app.add_node(safety_html, html=(_write_html, None), epub=(_write_html, None))
    app.connect("config-inited", _add_static_files)
    # After needextract has copied content at 100, and before sphinx-needs lays needs out at 500.
    app.connect("doctree-resolved", _resolve, priority=450)


def _write_html(writer: Any, node: safety_html) -> None:
    writer.body.append(node["html"])
    raise nodes.SkipNode


def _add_static_files(app: Sphinx, config: Any) -> None:
    config.html_static_path = [str(STATIC), *config.html_static_path]
    app.add_css_file("sphinx-safety.css")
    app.add_js_file("sphinx-safety.js", loading_method="defer")


def _resolve(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    case, builder = assessment_of(app.env), app.builder
    found: list[nodes.Element] = []
    stack: list[nodes.Element] = [doctree]
    while stack:
        node = stack.pop()
        if isinstance(node, Need | safety_report) or "safety_quote" in node.attributes:
            found.append(node)
        stack += [child for child in node.children if isinstance(child, nodes.Element)]
    # Inner nodes first, since a card takes over its need's children.
    for node in reversed(found):
        if isinstance(node, safety_report):
            node.parent.replace(node, _report(builder, case, node, docname))
        elif isinstance(node, Need):
            _replace_need(builder, case, node, docname)
        else:
            text = render_text(quoted(case, node["safety_quote"]), builder, docname)
            node.parent.replace(node, text)
    if docname == app.config.root_doc and builder.format not in PAPER:
        _add_summary(builder, case, doctree, docname)


def _report(
    builder: Builder, case: Assessment, node: safety_report, docname: str
) -> nodes.container:
    use = node["use"]
    request = state_of(builder.env).requests.get((node["docname"], use.request.location))
    blocks: list[Block] = [
        Paragraph(
            (Status("error", Tone.BAD), f" This {use.name} cannot be shown: see the findings.")
        )
    ]
    if request is not None:
        blocks = list(reports()[use.name].build(case, request))
    rendered = render_blocks(blocks, builder, docname)
    return nodes.container(
        "", *rendered, ids=node["ids"], classes=["safety-report"], safety_report=use.name
    )


def _replace_need(builder: Builder, case: Assessment, node: Need, docname: str) -> None:
    env, key = builder.env, node["refid"]
    need: NeedItem = SphinxNeedsData(env).get_needs_view()[key]
    record = records_of(env).get(node.get("docname", ""))
    ours = (
        record
        and (key in record.written or need["is_import"])
        and node["docname"] == need["docname"]
    )
    if not (record and ours) or need["hide"] or not NeedsSphinxConfig(env.config).include_needs:
        return
    item = case.items[key]
    if not item.safety:
        return
    if next(node.findall(NeedFunc), None) is not None:
        find_and_replace_node_content(node, env, need)
    content = [
        child
        for child in node.children
        if not (isinstance(child, nodes.literal_block) and child.get("safety_listing"))
    ]
    chosen = record.written[key].detail if key in record.written else ""
    brief = builder.format in PAPER and (chosen or case.settings.detail) == "brief"
    keeps_layout = need["layout"] or need["is_import"]
    # Such a layout would not say where the formulas stand.
    brief = brief and not (keeps_layout and item.kind == "calculation")
    below = render_blocks(blocks_of(case, item, brief), builder, docname)
    if keeps_layout:
        # It keeps a layout of sphinx-needs, and the working follows that.
        node.children = content
        node.parent.insert(node.parent.index(node) + 1, nodes.container("", *below))
        return
    classes = ["safety-card", f"safety-{item.type}", *node["classes"][2:]]
    ids = list(dict.fromkeys(node["ids"]))
    card = nodes.container("", ids=ids, classes=classes, safety_item=key, safety_brief=brief)
    card.source, card.line = node.source, node.line
    if brief:
        card += NodeWriter(builder, docname).brief(card_of(case, item, brief), content)
    else:
        card += [*render_head(card_of(case, item), builder, docname), *content]
    card += below
    node.parent.replace(node, card)


def _add_summary(builder: Builder, case: Assessment, doctree: nodes.document, docname: str) -> None:
    """The front page always tells the verdict, and all the rest unless the author places it."""
    title = doctree.next_node(nodes.title)
    if (case.empty and case.passed) or not doctree.get("source"):
        return
    records = records_of(builder.env)
    placed = {d for d, r in records.items() for use in r.reports if use.name == "safety-summary"}
    if docname in placed:
        return
    blocks = [verdict_banner(case)] if placed else summary(case)
    first, rest = (render_blocks(part, builder, docname) for part in (blocks[:1], blocks[1:]))
    section = title.parent if title is not None else doctree
    section.insert(0 if title is None else 1, nodes.container("", *first))
    later = (i for i, child in enumerate(section.children) if _leads_on(child))
    if rest and builder.format == "html":
        section.insert(
            next(later, len(section)), nodes.container("", *rest, classes=["safety-report"])
        )


def _leads_on(node: nodes.Node) -> bool:
    is_toctree = isinstance(node, nodes.compound) and "toctree-wrapper" in node["classes"]
    return is_toctree or isinstance(node, nodes.section)
