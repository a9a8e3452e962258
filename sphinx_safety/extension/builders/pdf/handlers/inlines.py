"""Handlers for text and what stands within a line."""

import re

from docutils import nodes

from sphinx_safety.extension.builders.paper.layout.frame import Frame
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
from sphinx_safety.extension.builders.paper.typst.code import NOTHING, call, join, string
from sphinx_safety.extension.builders.paper.typst.measure import (
    MONOSPACE,
    QUANTITY,
    SUPERSCRIPTS,
    break_word,
    text_width,
)
from sphinx_safety.extension.builders.pdf.handlers.images import missing
from sphinx_safety.extension.builders.pdf.handlers.maths import display_formula, inline_formula
from sphinx_safety.extension.builders.pdf.handlers.translator import Handler, Translator

#: Typst refuses a longer address.
MAX_URL_LENGTH = 8000


_SPACE = re.compile(r"[ \t\r\n]+")
#: Unicode allows no line break before these, even after a space.
_CLINGING = tuple(":;,./!?)]}")
_MAY_BREAK = "box()"
_CLASS_STYLES = {
    "safety-kind": "kind",
    "safety-title": "strong",
    "safety-id": "identifier",
    "safety-label": "muted",
    "needs_type_name": "kind",
    "needs_title": "strong",
    "needs_label": "muted",
    **{line: line for line in ("strike", "underline", "overline")},
    "guilabel": "strong",
    "menuselection": "emph",
    "versionmodified": "emph",
}


def _runs(text: str, frame: Frame, pitch: float | None = None) -> list[str]:
    """The text, cut wherever a word would otherwise run out of the frame."""
    room = frame.width / frame.size
    if len(text) <= room:
        return [text]
    runs = [""]
    for word in re.split("( )", text):
        first, *rest = break_word(word, room, pitch) if len(word) > room else [word]
        if runs[-1] and word.startswith(_CLINGING):
            runs.append("")
        runs[-1] += first
        runs += rest
    return runs


def _breakable(runs: list[str]) -> str:
    return join(part for run in runs for part in (run, _MAY_BREAK)) if runs[1:] else runs[0]


def _with_exponents(text: str) -> str:
    parts = enumerate(SUPERSCRIPTS.split(text))
    return join(call("exponent", string(p)) if i % 2 else string(p) for i, p in parts if p)


def _text(translator: Translator, node: nodes.Text) -> str:
    parts = []
    for index, part in enumerate(QUANTITY.split(_SPACE.sub(" ", node.astext()))):
        if index % 2:
            fits = text_width(part) * translator.frame.size <= translator.frame.width
            parts.append(call("box", _with_exponents(part)) if fits else _with_exponents(part))
        elif part:
            parts.append(_breakable(list(map(_with_exponents, _runs(part, translator.frame)))))
    return join(parts)


def literal(translator: Translator, node: nodes.Element) -> str:
    runs = _runs(_SPACE.sub(" ", node.astext()), translator.frame, MONOSPACE)
    return _breakable([call("raw", string(run)) for run in runs])


def styled(function: str) -> Handler:
    return lambda translator, node: call(function, translator.children(node))


def _inline(translator: Translator, node: nodes.Element) -> str:
    body = translator.children(node)
    if "safety-status" in node["classes"]:
        return call("status", string(tone_of(node) or "neutral"), body)
    if node.children and _is_label(node.children[0]):
        return join([body, "h(1em, weak: true)"])  # sphinx-needs parts its fields by CSS alone.
    style = next(filter(None, map(_CLASS_STYLES.get, node["classes"])), None)
    return call(style, body) if style else body


def _is_label(node: nodes.Node) -> bool:
    return isinstance(node, nodes.inline) and "needs_label" in node["classes"]


def _reference(translator: Translator, node: nodes.Element) -> str:
    body = translator.children(node)
    if key := node.get("key"):
        in_case = "true" if is_said_to_be_elsewhere(translator.targets.get(key)) else None
        return call("refer", translator.links.label(key), body, elsewhere=in_case)
    address = node.get("refuri") or ""
    if URL.match(address) and len(address.encode()) < MAX_URL_LENGTH:
        return call("refer", string(address), body)
    return body


def _footnote_reference(translator: Translator, node: nodes.Element) -> str:
    note = translator.targets.get(node.get("key", ""))
    if not isinstance(note, nodes.footnote):
        return call("super", translator.children(node))
    if id(note) in translator.footnotes:
        return call("footnote", translator.footnotes[id(note)])
    label = translator.footnotes[id(note)] = f"<note{len(translator.footnotes)}>"
    content = footnote_text(note)
    if content and isinstance(content[0], nodes.paragraph):
        content[:1] = content[0].children  # On the line of the footnote's number.
    body = join([translator.anchors(note), translator.indented(content, 0)])
    return f"[#footnote({body}){label}]"


def _abbreviation(translator: Translator, node: nodes.Element) -> str:
    explanation = node.get("explanation")
    return join(
        [translator.children(node), string(f" ({explanation})") if explanation else NOTHING]
    )


def _formula(translator: Translator, node: nodes.Element) -> str:
    latex = node.astext()
    displayed = isinstance(node, nodes.math_block)
    if not latex.strip():
        return NOTHING
    try:
        if displayed:
            return display_formula(latex, f"({node['number']})" if node.get("number") else None)
        return inline_formula(latex)
    except FormulaError as error:
        translator.warn(
            f"The PDF prints the formula '{latex.strip()}' as its source: {error}.", node
        )
        return call("raw", string(latex), block="true" if displayed else None)


def _raw(translator: Translator, node: nodes.raw) -> str:
    """Raw content is for another builder. A Markdown table has no other way to break a line."""
    if node.get("format") == GAP:
        return missing(translator, node, node["kind"], node["name"], node["cause"])
    return "linebreak()" if LINE_BREAK.fullmatch(node.astext().strip()) else NOTHING


HANDLERS: dict[str, Handler] = {
    "Text": _text,
    "emphasis": styled("emph"),
    "title_reference": styled("emph"),
    "manpage": styled("emph"),
    "strong": styled("strong"),
    "subscript": styled("sub"),
    "superscript": styled("super"),
    "literal": literal,
    "inline": _inline,
    "reference": _reference,
    "citation_reference": _reference,
    "footnote_reference": _footnote_reference,
    "abbreviation": _abbreviation,
    "math": _formula,
    "math_block": _formula,
    "raw": _raw,
    "page_number": lambda translator, node: call("page-of", translator.links.label(node["key"])),
    **dict.fromkeys(TRANSPARENT_INLINE.split(), Translator.children),
}
