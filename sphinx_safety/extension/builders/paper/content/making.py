"""Sections and tables of our own, for what stands around the authors' documents."""

from collections.abc import Iterable, Sequence
from typing import Any, cast

from docutils import nodes
from sphinx.builders import Builder

from sphinx_safety.extension.builders.paper.content.assembly import localise
from sphinx_safety.extension.writing.blocks import render_blocks
from sphinx_safety.views.model import Block

Entry = str | nodes.Node | Sequence[nodes.Node]


class page_number(nodes.Inline, nodes.Element):
    """The number of the page that holds the node's `key`."""


def has_class(node: nodes.Node, *names: str) -> bool:
    return isinstance(node, nodes.Element) and any(name in node["classes"] for name in names)


def is_wide(node: nodes.Node) -> bool:
    """Whether it is a table for landscape pages."""
    return isinstance(node, nodes.table) and has_class(node, "safety-wide")


def rendered(builder: Builder, blocks: Iterable[Block]) -> list[nodes.Node]:
    root = builder.config.root_doc
    holder = nodes.container("", *render_blocks(blocks, builder, root))
    localise(holder, root)
    return holder.children


def section(title: str, *content: nodes.Node, ids: Sequence[str] = ()) -> nodes.section:
    made = nodes.section("", nodes.title("", title), ids=list(ids))
    made.children += content  # They keep their parent, since the other volume may hold them too.
    return made


def row(cells: Iterable[Entry]) -> nodes.row:
    made = nodes.row()
    for cell in cells:
        entry = nodes.entry()
        entry += nodes.Text(cell) if type(cell) is str else cast(Any, cell)
        made += entry
    return made


def table(
    heads: Sequence[str], rows: Iterable[nodes.row], *classes: str, widths: Sequence[int] = ()
) -> nodes.table:
    body = nodes.tbody("", *rows)
    shares = widths or [1] * (len(heads) or len(body[0].children))
    group = nodes.tgroup("", *(nodes.colspec(colwidth=share) for share in shares), cols=len(shares))
    group += [nodes.thead("", row(heads)), body] if heads else [body]
    given = ["colwidths-given"] if widths else []
    return nodes.table("", group, classes=["safety-table", *classes, *given])
