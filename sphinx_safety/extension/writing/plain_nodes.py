"""Blocks as standard docutils nodes, for the PDF and for Sphinx's other builders."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest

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
LISTS = "safety-lists-"
_NARROWEST = 20
#: In characters. Below a text, fields that say no more than this join the small print.
_SHORT_LEAD = 30
#: Between the fields of a brief card.
SEPARATOR = "\u00a0· "
_NUMERAL = re.compile(r"[\d.]+(?: × 10\S+)?(?: %)?")


def list_key(name: str) -> str:
    """The ID of a named heading. On paper it is the same from every document."""
    return f"{LISTS}{name}"


class NodeWriter:
    def __init__(self, builder: Builder, docname: str) -> None:
        self._builder, self._docname = builder, docname
        self._needs = SphinxNeedsData(builder.env).get_needs_view()

    def head(self, card: Card) -> list[nodes.Node]:
        return [self._title(card, "kind", "title", "id"), *self.blocks([card.fields])]

    def brief(self, card: Card, text: Iterable[nodes.Node]) -> list[nodes.Node]:
        """The author's text first, and then each kind of field run into one paragraph."""
        made: list[nodes.Node] = [self._title(card, "id", "title", "kind"), *text]
        lead, facts = card.lead.rows, card.fields.rows
        if made[1:] and sum(len(model.plain(cell)) for _, cell in lead) <= _SHORT_LEAD:
            lead, facts = (), [*lead, *facts]
        for rows, style in ((lead, "safety-lead"), (facts, "safety-facts")):
            paragraph = nodes.paragraph(classes=[style])
            for label, cell in rows:
                paragraph += [nodes.Text(SEPARATOR)] if paragraph.children else []
                if not model.plain(cell).startswith(f"{label} "):
                    paragraph += nodes.inline("", f"{label}:\u00a0", classes=["safety-label"])
                paragraph += self.text(model.joined(model.lines(cell), " "))
            made += [paragraph] if rows else []
        return made

    def _title(self, card: Card, *order: str) -> nodes.paragraph:
        texts = {"kind": card.label, "title": card.title, "id": card.item}
        title = nodes.paragraph(classes=["safety-card-title"])
        for name in order:
            title += [nodes.inline("", texts[name], classes=[f"safety-{name}"]), nodes.Text(" ")]
        title += self.text(card.status)
        return title

    def blocks(self, blocks: Iterable[model.Block]) -> list[nodes.Node]:
        return [node for block in blocks for node in self._block(block)]

    def _block(self, block: model.Block) -> Sequence[nodes.Node]:
        match block:
            case model.Table(title=title) if title and self._builder.format in PAPER:
                table = self._table(block)
                table.insert(0, nodes.title("", title))
                return [table]
            case model.Table():
                return [*_heading(block.title), self._table(block)]
            case model.Fields(rows):
                return [self._grid((), rows, (1, 3), ["safety-fields"])] if rows else []
            case model.Heading(text, name):
                return [nodes.rubric("", text, ids=[list_key(name)] if name else [])]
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
        if self._builder.format in PAPER and any(map(any, table.rows)):
            table = model.without_empty_columns(table)
        classes = ["safety-table", *(["safety-wide"] if table.wide else [])]
        classes += [f"safety-{table.style}"] if table.style else []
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
        numeric = [bool(columns) and _is_numeric(column) for column in zip(*rows, strict=True)]
        if columns:
            group += nodes.thead("", self._row(columns, numeric))
        group += nodes.tbody(
            "", *(self._row(row, numeric) for row in rows or [[None] * len(shares)])
        )
        return nodes.table("", group, classes=[*classes, *(["colwidths-given"] if widths else [])])

    def _row(self, cells: Sequence[model.Cell], numeric: Sequence[bool]) -> nodes.row:
        row = nodes.row()
        for cell, is_number in zip_longest(cells, numeric):
            entry = nodes.entry()
            if isinstance(cell, model.Shaded):
                entry["classes"].append(f"safety-{cell.tone}")
            elif is_number:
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
                return nodes.reference("", text, key=list_key(name))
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


def _is_numeric(column: Sequence[model.Cell]) -> bool:
    """A short word among numbers is aligned as they are."""
    others = [model.plain(cell) for cell in column if cell and not isinstance(cell, model.Number)]
    words = [text for text in others if not _NUMERAL.fullmatch(text)]
    return len(words) < sum(map(bool, column)) and all(len(word) <= _NARROWEST for word in words)


def _heading(text: str) -> list[nodes.Node]:
    return [nodes.rubric("", text)] if text else []
