"""Handlers for sections, and the choice of which content goes on landscape pages."""

from collections.abc import Sequence
from itertools import groupby

from docutils import nodes

from sphinx_safety.extension.builders.paper.layout.frame import Frame
from sphinx_safety.extension.builders.paper.layout.pages import (
    plain_title,
    turned_places,
    unwrapped,
)
from sphinx_safety.extension.builders.paper.typst.code import NOTHING, call, join, string
from sphinx_safety.extension.builders.pdf.handlers.translator import Handler, Translator


def flow(translator: Translator, content: Sequence[nodes.Node]) -> str:
    """A run of blocks and sections, with each wide table on landscape pages."""
    if translator.frame.boxed:
        return translator.each(content)
    blocks = list(unwrapped(content))
    turned = turned_places(blocks)
    parts = []
    for is_turned, run in groupby(enumerate(blocks), lambda pair: pair[0] in turned):
        members = [block for _, block in run]
        if is_turned:
            with translator.within(Frame(translator.landscape_width)):
                parts.append(call("landscape", translator.each(members)))
        else:
            parts.append(translator.each(members))
    return join(parts)


def _section(translator: Translator, node: nodes.section) -> str:
    translator.sections.append(node)
    try:
        return flow(translator, node.children)
    finally:
        translator.sections.pop()


def _title(translator: Translator, node: nodes.title) -> str:
    section = translator.sections[-1] if translator.sections else None
    if section is None or section.children[0] is not node:
        return call("rubric", translator.children(node))
    is_chapter = len(translator.sections) == 1 and not translator.frame.boxed
    number, group = section.get("printed_number"), section.get("group")
    heading = call(
        "section",
        str(len(translator.sections)),
        string(plain_title(node)),
        join([translator.anchors(section), translator.children(node)]),
        number=string(number) if number else None,
        group=string(group) if group else None,
    )
    return join(["needs-room(130pt)" if is_chapter else NOTHING, heading])


HANDLERS: dict[str, Handler] = {"section": _section, "title": _title}
