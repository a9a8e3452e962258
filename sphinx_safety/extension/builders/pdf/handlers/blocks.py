"""Handlers for paragraphs, lists, boxes, code and items."""

from collections.abc import Sequence
from itertools import takewhile

from docutils import nodes
from sphinx.locale import admonitionlabels

from sphinx_safety.extension.builders.paper.content.making import has_class
from sphinx_safety.extension.builders.paper.layout.kinds import (
    TRANSPARENT,
    UNSEEN,
    footnote_text,
    tone_of_box,
)
from sphinx_safety.extension.builders.paper.typst.code import (
    NOTHING,
    array,
    call,
    join,
    string,
    value,
)
from sphinx_safety.extension.builders.paper.typst.measure import MONOSPACE, break_word
from sphinx_safety.extension.builders.paper.walk import elements
from sphinx_safety.extension.builders.pdf.handlers.inlines import literal, styled
from sphinx_safety.extension.builders.pdf.handlers.translator import Handler, Translator

#: In points, as library.typ sets them.
INDENT = 18.0
BOX_PADDING = 16.0
CARD_PADDING = 10.0
SIDE_WIDTH = 110.0
#: In characters.
MAX_UNBROKEN_TITLE = 600
MAX_UNBROKEN_PARAGRAPHS = 8

_COUNTERS = {"loweralpha": "a", "upperalpha": "A", "lowerroman": "i", "upperroman": "I"}


def _paragraph(translator: Translator, node: nodes.Element) -> str:
    body = translator.children(node)
    if body == NOTHING:
        return NOTHING
    if "safety-note" in node["classes"]:
        return call("small-print", body)
    if "safety-facts" in node["classes"]:
        return call("facts", body)
    return call("para", body)


def _rubric(translator: Translator, node: nodes.rubric) -> str:
    following = node.next_node(descend=False, siblings=True)
    if isinstance(following, nodes.footnote) and _is_cited(translator, following):
        return NOTHING  # Its footnotes are at the foot of the pages that cite them.
    return call("rubric", translator.children(node))


def _container(translator: Translator, node: nodes.container) -> str:
    if "safety-card" in node["classes"]:
        return _card(translator, node)
    if "safety-beside" in node["classes"]:
        table, picture = node.children
        side = node["picture_width"]
        right = translator.indented([picture], translator.frame.width - side)
        left = translator.indented([table], side + BOX_PADDING)
        return call("beside", left, right, f"{side}pt", long=_is_long([table]))
    return translator.children(node)


def _card(translator: Translator, node: nodes.container) -> str:
    titles = [child for child in node.children if has_class(child, "safety-card-title")]
    rest = [child for child in node.children if not has_class(child, "safety-card-title")]
    parts = [part for title in titles for part in title.children if part.astext().strip()]
    labels = [part for part in parts if has_class(part, "safety-kind", "safety-id")]
    statuses = [part for part in parts if has_class(part, "safety-status")]
    name = [part for part in parts if not any(part is other for other in labels + statuses)]
    anchors = translator.anchors(node, *(t for t in titles if isinstance(t, nodes.Element)))
    if node.get("safety_brief"):
        head = join([anchors, translator.indented(_spaced(labels[:1] + name), SIDE_WIDTH)])
        state = translator.each(_spaced(labels[1:] + statuses))
        text = list(takewhile(lambda child: isinstance(child, nodes.paragraph), rest))
        if (
            text[MAX_UNBROKEN_PARAGRAPHS:]
            or _is_long(text)
            or any(isinstance(node, nodes.image) for node in elements(text))
        ):
            text = []
        body = [translator.indented(part, 0) for part in (text, rest[len(text) :])]
        return call("item", head, state, *body, long=_is_long(titles))
    return call(
        "card",
        join([anchors, translator.indented(name, CARD_PADDING)]),
        translator.indented(rest, CARD_PADDING),
        labels=array(map(translator.render, labels)),
        statuses=array(map(translator.render, statuses)),
        long=_is_long(titles),
    )


def _spaced(parts: Sequence[nodes.Node]) -> list[nodes.Node]:
    return [node for part in parts for node in (nodes.Text("\u2002"), part)][1:]


def _is_long(title: Sequence[nodes.Node]) -> str | None:
    """Typst would cut off a title that may not break and is taller than a page."""
    return "true" if sum(len(part.astext()) for part in title) > MAX_UNBROKEN_TITLE else None


def need_card(translator: Translator, table: nodes.table) -> str:
    """A need that sphinx-needs laid out as a table, in the look of our own items."""
    rows = [row for body in table[-1].children for row in body.children]
    cells = [cell for row in rows for cell in row.children]
    sides = [cell for cell in cells if has_class(cell, "side")]
    cells = [cell for cell in cells if not has_class(cell, "side")]
    head = [cell for cell in cells if has_class(cell.parent, "head")]
    # A picture at the side of the layout, such as a portrait, stays small.
    narrowing = max(CARD_PADDING, translator.frame.width - SIDE_WIDTH)
    parts = [translator.anchors(table.parent, table)]
    parts += [translator.indented(cell.children, CARD_PADDING) for cell in head]
    body = [translator.indented(cell.children, narrowing) for cell in sides]
    for cell in (cell for cell in cells if not has_class(cell.parent, "head")):
        content = translator.indented(cell.children, CARD_PADDING)
        if content != NOTHING:
            body.append(content if has_class(cell, "content") else call("small-print", content))
    return call("card", join(parts), join(body), long=_is_long(head))


def _list(translator: Translator, node: nodes.Element) -> str:
    items = [translator.indented([item], INDENT) for item in node.children]
    if not isinstance(node, nodes.enumerated_list):
        return call("list", *items)
    counter = _COUNTERS.get(node.get("enumtype", ""), "1")
    pattern = f"{node.get('prefix', '')}{counter}{node.get('suffix', '.')}"
    return call("enum", *items, numbering=string(pattern), start=str(int(node.get("start", 1))))


def _definition(translator: Translator, node: nodes.Element) -> str:
    """An entry of a definition, field or option list: its terms, then what is said of them."""
    terms: list[str] = []
    for term in node.children[:-1]:
        if isinstance(term, nodes.classifier):
            terms += [string(" : "), call("emph", translator.render(term))]
        else:
            terms += ["linebreak()" if terms else NOTHING, call("strong", translator.render(term))]
    return call("definition", join(terms), translator.indented(node.children[-1:], INDENT))


def _line_block(translator: Translator, node: nodes.line_block) -> str:
    lines = []
    for child in node.children:
        if isinstance(child, nodes.line_block):
            lines.append(call("pad", translator.indented([child], INDENT), left=f"{INDENT}pt"))
        elif (line := translator.render(child)) != NOTHING:
            lines.append(call("verse-line", line))
    return call("block", join(lines)) if lines else NOTHING


def _line(translator: Translator, node: nodes.line) -> str:
    """sphinx-needs puts each kind of link on a line within a line."""
    body = translator.children(node)
    if isinstance(node.parent, nodes.line_block) or body == NOTHING:
        return body
    return join([body, "h(1em, weak: true)"])


def _admonition(translator: Translator, node: nodes.Element) -> str:
    content: Sequence[nodes.Node] = node.children
    if content and isinstance(first := content[0], nodes.title):
        title, content = translator.children(first), content[1:]
    else:
        title = value(admonitionlabels.get(node.tagname))
    body = translator.indented(content, BOX_PADDING)
    return call("callout", string(tone_of_box(node)), title, body)


def _indented(translator: Translator, node: nodes.Element) -> str:
    return call("pad", translator.indented(node.children, INDENT), left=f"{INDENT}pt")


def _code(translator: Translator, node: nodes.Element) -> str:
    room = (translator.frame.width - BOX_PADDING) / translator.frame.size
    lines = [
        " ".join("\u200b".join(break_word(word, room, MONOSPACE)) for word in line.split(" "))
        for line in node.astext().split("\n")
    ]
    language = node.get("language")
    first_line = node.attributes.get("highlight_args", {}).get("linenostart", 1)
    return call(
        "listing",
        string("\n".join(lines)),
        language=string(language) if language not in (None, "default", "none", "text") else None,
        first=str(int(first_line)) if node.get("linenos") else None,
    )


def _is_cited(translator: Translator, note: nodes.footnote) -> bool:
    return not translator.referenced.isdisjoint(note["ids"])


def _labelled(translator: Translator, node: nodes.Element) -> str:
    """A citation, or a footnote that nothing in this PDF cites."""
    if isinstance(node, nodes.footnote) and _is_cited(translator, node):
        return NOTHING
    label = "".join(child.astext() for child in node.children if isinstance(child, nodes.label))
    marker = join([translator.anchors(node), string(f"[{label}]")])
    return call("labelled", marker, translator.indented(footnote_text(node), 4 * INDENT))


def _signature(translator: Translator, node: nodes.Element) -> str:
    anchors = translator.anchors(*elements([node]))
    return call("signature", join([anchors, literal(translator, node)]))


HANDLERS: dict[str, Handler] = {
    "paragraph": _paragraph,
    "rubric": _rubric,
    "subtitle": styled("rubric"),
    "centered": styled("centred"),
    "attribution": styled("attribution"),
    "container": _container,
    "bullet_list": _list,
    "enumerated_list": _list,
    "definition_list_item": _definition,
    "field": _definition,
    "option_list_item": _definition,
    "option_group": literal,
    "line_block": _line_block,
    "line": _line,
    "Admonition": _admonition,
    "topic": _admonition,
    "sidebar": _admonition,
    "block_quote": _indented,
    "desc_content": _indented,
    "desc_signature": _signature,
    "desc_inline": literal,
    "literal_block": _code,
    "doctest_block": _code,
    "productionlist": _code,
    "footnote": _labelled,
    "citation": _labelled,
    "transition": lambda _, node: NOTHING if has_class(node, "footnotes") else "divider-line",
    **dict.fromkeys(TRANSPARENT.split(), Translator.children),
    **dict.fromkeys(UNSEEN.split(), lambda translator, node: NOTHING),
}
