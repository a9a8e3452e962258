"""Handlers for paragraphs, lists, boxes, code and items."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Any

from docutils import nodes
from sphinx.locale import admonitionlabels

from sphinx_safety.extension.builders.paper.content.making import has_class
from sphinx_safety.extension.builders.paper.layout.kinds import (
    TRANSPARENT,
    UNSEEN,
    footnote_text,
    tone_of_box,
)
from sphinx_safety.extension.builders.paper.walk import elements
from sphinx_safety.extension.builders.word.handlers.inlines import literal
from sphinx_safety.extension.builders.word.handlers.registers import LEVELS
from sphinx_safety.extension.builders.word.handlers.translator import (
    Handler,
    Piece,
    Space,
    Translator,
    keep_with_next,
)
from sphinx_safety.extension.builders.word.markup import (
    BREAK,
    CELL_MARGIN,
    TAB,
    Cell,
    Paragraph,
    Row,
    Table,
    borders,
    paragraphs,
    shading,
)
from sphinx_safety.extension.builders.word.package.styles import INDENT, TONES

#: In points: the room for a picture at the side of a need's layout, such as a portrait.
SIDE_WIDTH = 110.0
#: In characters. A shorter box, or start of an item, stays on one page.
MAX_UNBROKEN_BOX = 600

_PARAGRAPH_STYLES = {"safety-note": "Small Print", "safety-facts": "Item Facts"}
_COUNTERS = {
    "loweralpha": "lowerLetter",
    "upperalpha": "upperLetter",
    "lowerroman": "lowerRoman",
    "upperroman": "upperRoman",
}


def _paragraph(translator: Translator, node: nodes.Element) -> list[Piece]:
    if "safety-card-title" in node["classes"]:
        return _card_title(translator, node)
    style = next(filter(None, map(_PARAGRAPH_STYLES.get, node["classes"])), None)
    if style and not translator.frame.size:
        return translator.blocks(node.children, style=style)
    return translator.gathered(translator.children(node))


def _set_as(**changes: Any) -> Handler:
    return lambda translator, node: translator.blocks(node.children, **changes)


def _rubric(translator: Translator, node: nodes.rubric) -> list[Piece]:
    following = node.next_node(descend=False, siblings=True)
    if isinstance(following, nodes.footnote) and _is_cited(translator, following):
        return []  # Its footnotes are at the foot of the pages that cite them.
    return translator.blocks(node.children, style="Rubric")


def _container(translator: Translator, node: nodes.container) -> list[Piece]:
    if "safety-card" not in node["classes"]:
        return translator.blocks(node.children)
    blocks = translator.blocks(node.children, boxed=True)
    opening = list(takewhile(lambda child: isinstance(child, nodes.paragraph), node.children))
    if sum(len(paragraph.astext()) for paragraph in opening) <= MAX_UNBROKEN_BOX:
        keep_with_next(blocks[: max(len(opening) - 1, 0)])
    return blocks


def _card_title(translator: Translator, node: nodes.Element) -> list[Piece]:
    """The ID and the title, and at the right the kind and the status."""
    parts = [part for part in node.children if part.astext().strip()]
    states = [part for part in parts if has_class(part, "safety-kind", "safety-status")]
    names = [part for part in parts if not has_class(part, "safety-kind", "safety-status")]
    names.sort(key=lambda part: not has_class(part, "safety-id"))
    with translator.within(style="Item Title"):
        gap = Space(translator.run("\u2002"))
        left, right = (
            [piece for part in side for piece in (gap, *translator.render(part))][1:]
            for side in (names, states)
        )
        title = translator.closed([*left, gap, TAB, *right])
    for paragraph in paragraphs(title):
        paragraph.right_tab = translator.frame.indent + translator.frame.width
    return list(title)


def need_card(translator: Translator, table: nodes.table) -> list[Piece]:
    """A need that sphinx-needs laid out as a table, in the look of our own items."""
    cells = [cell for body in table[-1].children for row in body.children for cell in row.children]
    sides = [cell for cell in cells if has_class(cell, "side")]
    cells = [cell for cell in cells if not has_class(cell, "side")]
    head = [child for cell in cells if has_class(cell.parent, "head") for child in cell.children]
    pieces = translator.blocks(head, style="Item Title", boxed=True)
    for cell in sides:
        width = min(translator.frame.width, SIDE_WIDTH)
        pieces += translator.blocks(cell.children, width=width, boxed=True)
    for cell in (cell for cell in cells if not has_class(cell.parent, "head")):
        style = translator.frame.style if has_class(cell, "content") else "Item Facts"
        pieces += translator.blocks(cell.children, style=style, boxed=True)
    return pieces


def _list(translator: Translator, node: nodes.Element) -> list[Piece]:
    frame, style = translator.frame, "List Bullet"
    if isinstance(node, nodes.enumerated_list):
        style, form = "List Number", _COUNTERS.get(node.get("enumtype", ""), "decimal")
        affixes = node.get("prefix", ""), node.get("suffix", ".")
        number = translator.lists.numbers(form, *affixes, int(node.get("start", 1)))
    else:
        number = translator.lists.bullets()
    is_plain = frame.style == "Body Text" and not frame.indent
    has_own_bullet = (
        is_plain and style == "List Bullet" and translator.template.styles.is_numbered(style)
    )
    # Roman numerals and "(10)" need more room than a bullet.
    step = min(INDENT * (1 if style == "List Bullet" else 1.3), frame.width / 4)
    pieces: list[Piece] = []
    for item in node.children:
        blocks = translator.indented([item], step, depth=frame.depth + 1)
        first = blocks[0] if blocks else None
        if not isinstance(first, Paragraph) or first.style != frame.style or first.hanging:
            blocks.insert(0, first := translator.paragraph(""))
        first.style = style if frame.style == "Body Text" else frame.style
        first.indent = None
        if not has_own_bullet:
            first.numbering = (number, min(frame.depth, LEVELS - 1))
            first.indent, first.hanging = frame.indent + step, step
        pieces += blocks
    return pieces


def _definition(translator: Translator, node: nodes.Element) -> list[Piece]:
    """An entry of a definition, field or option list: its terms, then what is said of them."""
    terms: list[Piece] = []
    with translator.within(style="Definition Term"):
        for term in node.children[:-1]:
            if isinstance(term, nodes.classifier):
                terms += [translator.run(" : "), *translator.styled([term], italic=True)]
            else:
                terms += [Space(BREAK), *translator.render(term)]
        terms = translator.gathered(terms)
    return [*terms, *translator.indented(node.children[-1:], INDENT)]


def _line_block(translator: Translator, node: nodes.line_block) -> list[Piece]:
    pieces: list[Piece] = []
    for child in node.children:
        if isinstance(child, nodes.line_block):
            pieces += translator.indented([child], INDENT)
        elif line := translator.render(child):
            pieces += [Space(BREAK), *line]
    return translator.gathered(pieces)


def _line(translator: Translator, node: nodes.line) -> list[Piece]:
    """sphinx-needs puts each kind of link on a line within a line."""
    body = translator.children(node)
    if isinstance(node.parent, nodes.line_block) or not body:
        return body
    return [*body, Space(translator.run("\u2003"))]


def _admonition(translator: Translator, node: nodes.Element) -> list[Piece]:
    """As a table of one cell, the only box in Word that can hold lists and tables."""
    content: Sequence[nodes.Node] = node.children
    title: Sequence[nodes.Node] = [nodes.Text(str(admonitionlabels.get(node.tagname, "")))]
    if content and isinstance(first := content[0], nodes.title):
        title, content = first.children, content[1:]
    fill, ink = TONES[tone_of_box(node)]
    frame = translator.frame
    with translator.within(width=max(frame.width - 2 * CELL_MARGIN, 20), indent=0, boxed=True):
        heading = keep_with_next(translator.blocks(title, style="Definition Term"))
        blocks = translator.closed([*heading, *translator.each(content)])
    cell = Cell(blocks, look=borders("tcBorders", "left", ink, 2.25) + shading(fill))
    is_short = len(node.astext()) <= MAX_UNBROKEN_BOX and node.next_node(nodes.image) is None
    return [
        Table("Safety Layout", [frame.width], [Row([cell], may_break=not is_short)], frame.indent)
    ]


def _quotation(translator: Translator, node: nodes.Element) -> list[Piece]:
    style = "Quote" if translator.frame.style == "Body Text" else translator.frame.style
    return translator.indented(node.children, INDENT, style=style)


def _attribution(translator: Translator, node: nodes.Element) -> list[Piece]:
    return translator.blocks([nodes.Text("— "), *node.children], align="right")


def _code(translator: Translator, node: nodes.Element) -> list[Piece]:
    lines = node.astext().expandtabs().split("\n")
    first = int(node.attributes.get("highlight_args", {}).get("linenostart", 1))
    digits = len(str(first + len(lines) - 1))
    with translator.within(style="Source Code", align=None):
        numbers = (
            translator.run(f"{number:{digits}}  ", style="Label") if node.get("linenos") else ""
            for number in range(first, first + len(lines))
        )
        shown = (number + translator.run(line) for number, line in zip(numbers, lines, strict=True))
        return [translator.paragraph(BREAK.join(shown))]


def _is_cited(translator: Translator, note: nodes.footnote) -> bool:
    return not translator.referenced.isdisjoint(note["ids"])


def _labelled(translator: Translator, node: nodes.Element) -> list[Piece]:
    """A citation, or a footnote that nothing in this file cites."""
    if isinstance(node, nodes.footnote) and _is_cited(translator, node):
        return []
    label = "".join(child.astext() for child in node.children if isinstance(child, nodes.label))
    step = min(4 * INDENT, translator.frame.width / 4)
    blocks = translator.indented(footnote_text(node), step)
    if not blocks or not isinstance(first := blocks[0], Paragraph) or first.hanging:
        blocks.insert(0, first := translator.paragraph(""))
    first.content = translator.run(f"[{label}] ") + TAB + first.content
    first.indent, first.hanging = translator.frame.indent + step, step
    return [translator.anchors(node), *blocks]


def _signature(translator: Translator, node: nodes.Element) -> list[Piece]:
    with translator.within(style="Definition Term"):
        anchors = translator.anchors(*elements([node]))
        return translator.gathered([anchors, *literal(translator, node)])


def _transition(translator: Translator, node: nodes.Element) -> list[Piece]:
    if has_class(node, "footnotes"):
        return []
    return translator.blocks([nodes.Text("* * *")], align="center")


HANDLERS: dict[str, Handler] = {
    "paragraph": _paragraph,
    "rubric": _rubric,
    "subtitle": _set_as(style="Rubric"),
    "centered": _set_as(align="center"),
    "attribution": _attribution,
    "container": _container,
    "bullet_list": _list,
    "enumerated_list": _list,
    **dict.fromkeys(("definition_list_item", "field", "option_list_item"), _definition),
    **dict.fromkeys(("option_group", "desc_inline"), literal),
    "line_block": _line_block,
    "line": _line,
    **dict.fromkeys(("Admonition", "topic", "sidebar"), _admonition),
    "block_quote": _quotation,
    "desc_content": lambda translator, node: translator.indented(node.children, INDENT),
    "desc_signature": _signature,
    **dict.fromkeys(("literal_block", "doctest_block", "productionlist"), _code),
    **dict.fromkeys(("footnote", "citation"), _labelled),
    "transition": _transition,
    **dict.fromkeys(TRANSPARENT.split(), Translator.children),
    **dict.fromkeys(UNSEEN.split(), lambda translator, node: []),
}
