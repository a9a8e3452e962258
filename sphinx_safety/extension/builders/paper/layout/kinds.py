"""What the nodes of docutils and Sphinx mean on paper."""

import re

from docutils import nodes

_TONES = ("good", "bad", "open", "neutral")
_ADMONITION_TONES = {
    "attention": "open",
    "caution": "open",
    "important": "open",
    "warning": "open",
    "danger": "bad",
    "error": "bad",
}
TRANSPARENT = (
    "acks classifier compound decoration definition definition_list desc description field_body "
    "field_list field_name footer glossary header hlist hlistcol legend list_item "
    "option_list term versionmodified Need PassthroughTextElement"
)
TRANSPARENT_INLINE = "acronym generated problematic target pending_xref NeedPart NeedRef"
UNSEEN = "comment index meta pending substitution_definition system_message tabular_col_spec"
URL = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]+:")
LINE_BREAK = re.compile(r"<br\s*/?>|</(li|p|div)>", re.IGNORECASE)


def footnote_text(note: nodes.Element) -> list[nodes.Node]:
    return [child for child in note.children if not isinstance(child, nodes.label)]


def tone_of(node: nodes.Element) -> str | None:
    return next((name for name in _TONES if f"safety-{name}" in node["classes"]), None)


def tone_of_box(node: nodes.Element) -> str:
    names = (node.tagname, *node["classes"])
    return tone_of(node) or next(filter(None, map(_ADMONITION_TONES.get, names)), "neutral")


def is_said_to_be_elsewhere(target: nodes.Element | None) -> bool:
    """Whether a link that leaves its document says so. An ID says by itself where to look."""
    return target is not None and "safety_item" not in target
