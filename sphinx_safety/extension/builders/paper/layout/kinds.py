"""What the nodes of docutils and Sphinx mean on paper."""

import re

from docutils import nodes

ADMONITION_TONES = {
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
UNSEEN = "comment index meta pending substitution_definition system_message tabular_col_spec"
URL = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]+:")
LINE_BREAK = re.compile(r"<br\s*/?>|</(li|p|div)>", re.IGNORECASE)


def footnote_text(note: nodes.Element) -> list[nodes.Node]:
    return [child for child in note.children if not isinstance(child, nodes.label)]
