"""Handlers for sections, and the choice of which content goes on landscape pages."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from docutils import nodes

from sphinx_safety.extension.builders.paper.content.report import is_item
from sphinx_safety.extension.builders.paper.typst.code import NOTHING, call, join, string
from sphinx_safety.extension.builders.pdf.handlers.translator import Frame, Handler, Translator

#: A heading and up to so many characters of introduction move to the page of a wide table.
MAX_INTRODUCTION = 900


def flow(translator: Translator, content: Sequence[nodes.Node]) -> str:
    """A run of blocks and sections, with each wide table on landscape pages."""
    if translator.frame.boxed:
        return translator.each(content)
    blocks = list(_unwrapped(content))
    turned = _turned(blocks)
    parts = []
    for is_turned, run in groupby(enumerate(blocks), lambda pair: pair[0] in turned):
        members = [block for _, block in run]
        if is_turned:
            with translator.within(Frame(translator.landscape_width)):
                parts.append(call("landscape", translator.each(members)))
        else:
            parts.append(translator.each(members))
    return join(parts)


def _is_wide(node: nodes.Node) -> bool:
    return isinstance(node, nodes.table) and "safety-wide" in node["classes"]


def _unwrapped(content: Sequence[nodes.Node]) -> Iterator[nodes.Node]:
    """The blocks, without the plain containers round wide tables."""
    for node in content:
        is_wrapper = isinstance(node, nodes.container | nodes.compound) and not is_item(node)
        if isinstance(node, nodes.Element) and is_wrapper and node.next_node(_is_wide):
            yield nodes.target(ids=node["ids"])
            yield from _unwrapped(node.children)
        else:
            yield node


def _turned(blocks: list[nodes.Node]) -> set[int]:
    """The places of the wide tables, and of short text that would be left alone on a page."""
    turned = set()
    for index in (index for index, block in enumerate(blocks) if _is_wide(block)):
        turned.add(index)
        for neighbours in (range(index - 1, -1, -1), range(index + 1, len(blocks))):
            length = 0
            for other in neighbours:
                block = blocks[other]
                if not isinstance(block, nodes.paragraph | nodes.Titular | nodes.Special):
                    break
                length += 0 if isinstance(block, nodes.Special) else len(block.astext())
                introduces_next = other > index and isinstance(block, nodes.Titular)
                if length > MAX_INTRODUCTION or introduces_next:
                    break
                turned.add(other)
    return turned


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
        string(_plain(node)),
        join([translator.anchors(section), translator.children(node)]),
        number=string(number) if number else None,
        group=string(group) if group else None,
    )
    return join(["needs-room(130pt)" if is_chapter else NOTHING, heading])


def _plain(title: nodes.title) -> str:
    """The title for the contents, the bookmarks and the running header."""
    parts = (child for child in title.children if not isinstance(child, nodes.footnote_reference))
    return " ".join("".join(part.astext() for part in parts).split())


HANDLERS: dict[str, Handler] = {"section": _section, "title": _title}
