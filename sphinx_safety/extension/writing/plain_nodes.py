"""Blocks as standard docutils nodes, for the PDF and for Sphinx's other builders."""

from collections.abc import Iterable, Sequence

from docutils import nodes
from sphinx.builders import Builder
from sphinx.errors import NoUri
from sphinx.util.nodes import make_refnode
from sphinx_needs.data import SphinxNeedsData

from sphinx_safety.extension.reading.nodes import safety_figure
from sphinx_safety.views import model
from sphinx_safety.views.cards import Card

#: The formats of the two controlled documents, and all that can set figures and formulas.
PAPER = ("pdf", "docx")
TYPESET = (*PAPER, "latex")
#: On paper, what stands for a document's name in the address of a list behind the summary.
LISTS = "safety-lists"
_NARROWEST = 20


class NodeWriter:
    def __init__(self, builder: Builder, docname: str) -> None:
        self._builder, self._docname = builder, docname
        self._needs = SphinxNeedsData(builder.env).get_needs_view()

    def head(self, card: Card) -> list[nodes.Node]:
        title = nodes.paragraph(classes=["safety-card-title"])
        for text, name in ((card.label, "kind"), (card.title, "title"), (card.item, "id")):
            title += [nodes.inline("", text, classes=[f"safety-{name}"]), nodes.Text(" ")]
        title += self.text(card.status)
        return [title, *self.blocks([card.fields])]

    def blocks(self, blocks: Iterable[model.Block]) -> list[nodes.Node]:
        return [node for block in blocks for node in self._block(block)]

    def _block(self, block: model.Block) -> Sequence[nodes.Node]:
        match block:
            case model.Table():
                return [*_heading(block.title), self._table(block)]
            case model.Fields(rows):
                return [self._grid((), rows, (1, 3), ["safety-fields"])] if rows else []
            case model.Heading(text, name):
                return [nodes.rubric("", text, ids=[f"{LISTS}-{name}"] if name else [])]
            case model.Paragraph(text, small):
                classes = ["safety-note"] if small else []
                return [nodes.paragraph("", "", *self.text(text), classes=classes)]
            case model.Formula(latex):
                return [nodes.math_block(latex, latex, nowrap=False, number=None, docname="")]
            case model.Listing(text):
                return [nodes.literal_block(text, text, language="text")]
            case model.Figure(svg, caption):
                if self._builder.format not in TYPESET:
                    return [nodes.paragraph("", f"[Figure: {caption}]")]
                drawing = safety_figure(svg=svg, alt=caption)
                return [nodes.figure("", drawing, nodes.caption("", caption))]
            case model.Banner(headline, text, tone):
                head = self.text(model.Status(headline, tone))
                paragraphs = (nodes.paragraph("", "", *part) for part in (head, self.text(text)))
                return [nodes.container("", *paragraphs, classes=["safety-banner"])]
            case model.Folded(on_paper=shorter) if shorter is not None:
                return self.blocks(shorter)
            case model.Folded(title, inner):
                return [*_heading(title), *self.blocks(inner)]

    def _table(self, table: model.Table) -> nodes.table:
        classes = ["safety-table", *(["safety-wide"] if table.wide else [])]
        return self._grid(table.columns, table.rows, table.widths, classes)

    def _grid(
        self,
        columns: Sequence[str],
        rows: Sequence[Sequence[model.Cell]],
        widths: Sequence[int],
        classes: list[str],
    ) -> nodes.table:
        shares = widths or [1] * len(columns)
        # The text builder takes these for characters, and in Sphinx 8 never ends on a narrow column.
        scale = -(-_NARROWEST // min(shares, default=1))
        specs = (nodes.colspec(colwidth=scale * share) for share in shares)
        group = nodes.tgroup("", *specs, cols=len(shares))
        if columns:
            head = self._row(columns)
            for entry, cell in zip(head.children, rows[0] if rows else (), strict=False):
                if isinstance(cell, model.Number) and isinstance(entry, nodes.entry):
                    entry["classes"].append("safety-number")
            group += nodes.thead("", head)
        group += nodes.tbody(
            "", *(self._row(row, bool(columns)) for row in rows or [[None] * len(shares)])
        )
        return nodes.table("", group, classes=[*classes, *(["colwidths-given"] if widths else [])])

    def _row(self, cells: Sequence[model.Cell], align: bool = False) -> nodes.row:
        row = nodes.row()
        for cell in cells:
            entry = nodes.entry()
            if isinstance(cell, model.Shaded):
                entry["classes"].append(f"safety-{cell.tone}")
            elif isinstance(cell, model.Number) and align:
                entry["classes"].append("safety-number")
            for line in model.lines(cell):
                entry += nodes.paragraph("", "", *self.text(line))
            row += entry
        return row

    def text(self, cell: model.Cell) -> list[nodes.Node]:
        return [self._span(span) for span in model.spans(cell)]

    def _span(self, span: model.Span) -> nodes.Node:
        match span:
            case model.Number(item=item):
                number = nodes.inline(
                    "", str(span).replace(" ", "\u00a0"), classes=["safety-value"]
                )
                return self._link(item, number) if item else number
            case model.Link(item):
                return self._link(item, nodes.Text(str(span)))
            case model.ListLink(name, text) if self._builder.format in PAPER:
                return nodes.reference("", text, key=f"{LISTS}-{name}")
            case model.WebLink(url, text):
                return nodes.reference("", text, refuri=url) if "://" in url else nodes.Text(text)
            case model.Status(text, tone):
                return nodes.inline("", text, classes=["safety-status", f"safety-{tone}"])
            case model.Math(latex, text):
                typeset = self._builder.format in TYPESET
                latex = f"\\displaystyle {latex}" if "\\frac" in latex else latex
                return nodes.math(latex, latex) if typeset else nodes.Text(text)
            case model.Code(text):
                return nodes.literal("", text)
            case model.Strong(text):
                return nodes.strong("", text)
        return nodes.Text(str(span))

    def _link(self, item: str, child: nodes.Node) -> nodes.Node:
        item = item.partition(".")[0] if item not in self._needs else item  # Of a related case
        need = self._needs.get(item)
        if need is None or need["hide"]:
            return child
        if need["is_external"]:
            return nodes.reference("", "", child, refuri=need["external_url"])
        if self._builder.name == "singlehtml":
            return nodes.reference("", "", child, internal=True, refuri=f"#{item}")
        try:
            return make_refnode(self._builder, self._docname, need["docname"] or "", item, child)
        except NoUri:
            return child


def _heading(text: str) -> list[nodes.Node]:
    return [nodes.rubric("", text)] if text else []
