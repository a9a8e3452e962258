"""Handlers for text and what stands within a line."""

import re
from collections.abc import Callable
from itertools import groupby
from typing import Any
from urllib.parse import quote

from docutils import nodes

from sphinx_safety.extension.builders.paper.content.making import has_class
from sphinx_safety.extension.builders.paper.layout.kinds import (
    LINE_BREAK,
    TRANSPARENT_INLINE,
    URL,
    footnote_text,
    is_said_to_be_elsewhere,
    tone_of,
)
from sphinx_safety.extension.builders.paper.layout.mathml import FormulaError
from sphinx_safety.extension.builders.paper.pictures.directives import GAP
from sphinx_safety.extension.builders.paper.typst.measure import QUANTITY, SUPERSCRIPTS
from sphinx_safety.extension.builders.word.handlers.images import label_key, missing
from sphinx_safety.extension.builders.word.handlers.maths import equations, overlined
from sphinx_safety.extension.builders.word.handlers.translator import (
    Frame,
    Handler,
    Piece,
    Space,
    Translator,
    Unseen,
)
from sphinx_safety.extension.builders.word.markup import (
    BREAK,
    CELL_MARGIN,
    Cell,
    Paragraph,
    Row,
    Table,
    escape,
    paragraphs,
    tag,
)

#: Word refuses a file with a much longer address.
MAX_URL_LENGTH = 2000
#: In points: the column for an equation's number.
NUMBER_WIDTH = 48.0
#: What stands for a page number until the fields are updated.
UNKNOWN_PAGE = "→"

_SPACE = re.compile(r"[ \t\r\n]+")
_CLASS_LOOKS: dict[str, dict[str, Any]] = {
    "safety-id": {"style": "Item ID"},
    **{name: {"style": "Item Kind"} for name in ("safety-kind", "needs_type_name")},
    **{name: {"style": "Label"} for name in ("safety-label", "needs_label")},
    **{name: {"bold": True} for name in ("safety-title", "needs_title", "guilabel")},
    **{name: {"italic": True} for name in ("menuselection", "versionmodified")},
    **{name: {name: True} for name in ("strike", "underline")},
}


def _text(translator: Translator, node: nodes.Text) -> list[Piece]:
    text = _SPACE.sub(" ", node.astext())
    if text in ("", " "):
        return [Space(translator.run(text))]
    if text.isascii():
        return [translator.run(text)]
    text = QUANTITY.sub(lambda match: match[0].replace(" ", "\xa0"), text)
    # A font's own raised digits are too small for the most important part of a rate, and many
    # fonts lack some. They stay the same characters, so that 10⁸ is never copied as 108.
    raised = {"face": "Calibri", "size": 1.2 * translator.em}
    parts = enumerate(SUPERSCRIPTS.split(text))
    return [translator.run(part, **(raised if index % 2 else {})) for index, part in parts if part]


def literal(translator: Translator, node: nodes.Element) -> list[Piece]:
    # Courier New is wider than the font for which a table's columns are estimated.
    smaller = {"size": int(1.8 * size) / 2} if (size := translator.frame.size) else {}
    return [translator.run(_SPACE.sub(" ", node.astext()), style="Inline Code", **smaller)]


def _styled(**look: Any) -> Handler:
    return lambda translator, node: translator.styled(node.children, **look)


def _inline(translator: Translator, node: nodes.Element) -> list[Piece]:
    if "safety-status" in node["classes"]:
        style = f"Status {(tone_of(node) or 'neutral').title()}"
        return translator.styled(node.children, style=style)
    if "needs_collapse" in node["classes"]:
        return []  # A button, which sphinx-needs leaves out only for builders named PDF or LaTeX.
    if "overline" in node["classes"]:
        # Word has no such format for text, and a bar may well mean "not".
        return [overlined(node.astext(), translator.frame.size)]
    look = {k: v for name in node["classes"] for k, v in _CLASS_LOOKS.get(name, {}).items()}
    body = translator.styled(node.children, **look) if look else translator.children(node)
    if node.children and has_class(node.children[0], "needs_label"):
        return [
            *body,
            Space(translator.run("\u2003")),
        ]  # sphinx-needs parts its fields by CSS alone.
    return body


def _linked(
    translator: Translator, content: list[nodes.Node], style: str, wrap: Callable[[str], str]
) -> list[Piece]:
    with translator.within(in_link=True):
        pieces = translator.styled(content, style=translator.frame.look.style or style)
    result: list[Piece] = []
    for is_text, members in groupby(pieces, lambda piece: isinstance(piece, str)):
        stretch = list(members)
        if is_text and not all(isinstance(piece, Unseen | Space) for piece in stretch):
            result.append(wrap("".join(map(str, stretch))))
            continue
        for paragraph in paragraphs(piece for piece in stretch if not isinstance(piece, str)):
            paragraph.content = wrap(paragraph.content)
        result += stretch
    return result


def _reference(translator: Translator, node: nodes.Element) -> list[Piece]:
    if translator.frame.in_link:
        return translator.children(node)
    if key := node.get("key"):
        return _cross_reference(translator, node, key)
    address = quote(node.get("refuri") or "", safe="%/:?#[]@!$&'()*+,;=~", errors="replace")
    if not URL.match(address) or len(address) > MAX_URL_LENGTH:
        return translator.children(node)
    address, _, fragment = address.partition("#")
    target = f'r:id="{translator.template.parts.address(address)}"'
    target += f' w:anchor="{escape(fragment)}"' if fragment else ""
    return _linked(
        translator,
        node.children,
        "Hyperlink",
        lambda text: f"<w:hyperlink {target}>{text}</w:hyperlink>",
    )


def _cross_reference(translator: Translator, node: nodes.Element, key: str) -> list[Piece]:
    """A link. The number of a table or a figure that ends it is a field of its own."""
    target, link = translator.targets.get(key), translator.links.link
    is_told = is_said_to_be_elsewhere(target)
    note = translator.run(" (in the safety case)", style="Label")
    content, field = node.children, []
    if isinstance(target, nodes.table | nodes.figure) and content:
        label, last = target.get("printed_number"), content[-1].astext()
        number = last.strip(" ()")
        if number.replace("\xa0", " ") == label:
            before, _, after = last.partition(number)
            shown, look = translator.run(number), translator.look()
            code = "REF {} \\h \\* MERGEFORMAT"
            cited = link(label_key(target), shown, instruction=code, look=look)
            content = content[:-1]
            field = [translator.run(before), cited, translator.run(after)]
    text = _linked(translator, content, "Cross-Reference", lambda runs: link(key, runs))
    return [*text, *field, *([translator.links.unless_held(key, note)] if is_told else [])]


def _page_number(translator: Translator, node: nodes.Element) -> list[Piece]:
    shown, look = translator.run(UNKNOWN_PAGE), translator.look()
    return [translator.links.link(node["key"], shown, instruction="PAGEREF {} \\h", look=look)]


def _footnote_reference(translator: Translator, node: nodes.Element) -> list[Piece]:
    note = translator.targets.get(node.get("key", ""))
    if not isinstance(note, nodes.footnote):
        return translator.styled(node.children, position="superscript")
    key, look = ("footnote", id(note)), translator.look(style="footnote reference")
    if id(note) in translator.footnotes:
        number = translator.footnotes[id(note)][0] - translator.first_footnote + 1
        shown = translator.run(str(number), style="footnote reference")
        if translator.frame.in_link:
            return [shown]
        return [translator.links.link(key, shown, instruction="NOTEREF {} \\f \\h", look=look)]
    if translator.frame.in_footnote:
        return _note_within_note(translator, note)
    number = translator.first_footnote + len(translator.footnotes)
    translator.footnotes[id(note)] = (number, [])
    outer, translator.frame = translator.frame, Frame(*translator.template.upright)
    with translator.within(style="footnote text", boxed=True, in_footnote=True):
        blocks = translator.closed(
            [translator.anchors(note), *translator.each(footnote_text(note))]
        )
        if not isinstance(first := blocks[0], Paragraph) or first.style != "footnote text":
            blocks.insert(0, first := translator.paragraph(""))
        mark = tag("r", translator.look(style="footnote reference") + "<w:footnoteRef/>")
        first.content = mark + translator.run(" ") + first.content
    translator.frame = outer
    translator.footnotes[id(note)] = (number, blocks)
    return [translator.links.bookmark(key, tag("r", look + tag("footnoteReference", id=number)))]


def _note_within_note(translator: Translator, note: nodes.footnote) -> list[Piece]:
    """Word has no footnote to a footnote, so its text stands in brackets."""
    if id(note) in translator.open_notes:
        return []
    translator.open_notes.add(id(note))
    content = footnote_text(note)
    if len(content) == 1 and isinstance(content[0], nodes.paragraph):
        content = content[0].children
    pieces = [translator.run(" ["), *translator.each(content), translator.run("]")]
    translator.open_notes.remove(id(note))
    return list(pieces)


def _abbreviation(translator: Translator, node: nodes.Element) -> list[Piece]:
    explanation = [translator.run(f" ({node['explanation']})")] if node.get("explanation") else []
    return [*translator.children(node), *explanation]


def _formula(translator: Translator, node: nodes.Element) -> list[Piece]:
    latex = node.astext()
    if not latex.strip():
        return []
    displayed = isinstance(node, nodes.math_block)
    try:
        if displayed:
            return _displayed(translator, latex, node.get("number"))
        parts = equations(latex, translator.frame.size, translator.frame.width)
        return [translator.run(" ").join(parts)]
    except FormulaError as error:
        message = f"The Word file shows the formula '{latex.strip()}' as its source: {error}."
        translator.warnings.warn(message, node)
        return translator.render((nodes.literal_block if displayed else nodes.literal)("", latex))


def _displayed(translator: Translator, latex: str, number: object) -> list[Piece]:
    frame = translator.frame
    beside = min(NUMBER_WIDTH, frame.width / 3) if number else 0
    lines = equations(latex, frame.size, frame.width - beside - 2 * CELL_MARGIN)
    if not number:
        return [translator.paragraph(line, "Equation") for line in lines]
    # Word sets an equation small if anything else is in its paragraph.
    label = Paragraph("Equation", translator.run(f"({number})"), align="right")
    cells = [
        Cell([Paragraph("Equation", line) for line in lines]),
        Cell([label], look=tag("vAlign", val="center")),
    ]
    return [Table("Safety Layout", (frame.width - beside, beside), [Row(cells)], frame.indent)]


def _raw(translator: Translator, node: nodes.raw) -> list[Piece]:
    """Raw content is for another builder. A Markdown table has no other way to break a line."""
    if node.get("format") == GAP:
        return missing(translator, node, node["kind"], node["name"], node["cause"])
    return [Space(BREAK)] if LINE_BREAK.fullmatch(node.astext().strip()) else []


HANDLERS: dict[str, Handler] = {
    "Text": _text,
    **dict.fromkeys(("emphasis", "title_reference", "manpage"), _styled(italic=True)),
    "strong": _styled(bold=True),
    "subscript": _styled(position="subscript"),
    "superscript": _styled(position="superscript"),
    "literal": literal,
    "inline": _inline,
    "reference": _reference,
    "citation_reference": _reference,
    "footnote_reference": _footnote_reference,
    "abbreviation": _abbreviation,
    "math": _formula,
    "math_block": _formula,
    "raw": _raw,
    "page_number": _page_number,
    **dict.fromkeys(TRANSPARENT_INLINE.split(), Translator.children),
}
