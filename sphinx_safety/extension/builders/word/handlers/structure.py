"""Handlers for sections, and for what goes on landscape pages."""

from collections.abc import Sequence

from docutils import nodes

from sphinx_safety.extension.builders.paper.layout.pages import (
    plain_title,
    turned_places,
    unwrapped,
)
from sphinx_safety.extension.builders.word.handlers.translator import (
    Handler,
    Heading,
    Piece,
    Translator,
    keep_with_next,
)
from sphinx_safety.extension.builders.word.markup import Paragraph

#: Word has no further styles for headings.
MAX_LEVEL = 9


def flow(translator: Translator, content: Sequence[nodes.Node]) -> list[Piece]:
    """A run of blocks and sections, with each wide table on landscape pages."""
    if translator.frame.boxed:
        return translator.blocks(content)
    members = list(unwrapped(content))
    wide, (width, height) = turned_places(members), translator.template.turned
    pieces: list[Piece] = []
    for index, node in enumerate(members):
        if index not in wide:
            pieces += translator.render(node)
            continue
        for piece in translator.blocks([node], width=width, height=height):
            if not isinstance(piece, str):
                piece.landscape = True
            pieces.append(piece)
    return translator.gathered(pieces)


def _section(translator: Translator, node: nodes.section) -> list[Piece]:
    translator.sections.append(node)
    try:
        return flow(translator, node.children)
    finally:
        translator.sections.pop()


def _title(translator: Translator, node: nodes.title) -> list[Piece]:
    section = translator.sections[-1] if translator.sections else None
    if section is None or section.children[0] is not node:
        return translator.blocks(node.children, style="Rubric")
    level = min(len(translator.sections), MAX_LEVEL)
    style = f"heading {level}"
    number = f"{section['printed_number']}\u2002" if section.get("printed_number") else ""
    entry = Heading(level, number + plain_title(node), ("heading", id(section)))
    translator.headings.append(entry)
    group = keep_with_next(
        translator.blocks([nodes.Text(section.get("group", ""))], style="Rubric")
    )
    with translator.within(style=style):
        start = [translator.anchors(section), translator.links.bookmark(entry.key)]
        heading = translator.closed([translator.run(number), *translator.children(node)])
    if isinstance(first := heading[0], Paragraph):
        first.anchors = "".join(start) + first.anchors
        if translator.template.styles.is_numbered(style):
            # The text cites the numbers that the PDF has, and the template's would stand beside them.
            first.numbering, first.indent = (0, 0), 0
    return [*group, *heading]


HANDLERS: dict[str, Handler] = {"section": _section, "title": _title}
