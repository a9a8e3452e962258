"""Which content goes on landscape pages, and what names a section in the contents."""

from collections.abc import Iterator, Sequence

from docutils import nodes

from sphinx_safety.extension.builders.paper.content.making import is_wide
from sphinx_safety.extension.builders.paper.content.report import is_item

#: A heading and up to so many characters of introduction move to the page of a wide table.
MAX_INTRODUCTION = 900


def unwrapped(content: Sequence[nodes.Node]) -> Iterator[nodes.Node]:
    """The blocks, without the plain containers round wide tables."""
    for node in content:
        is_wrapper = isinstance(node, nodes.container | nodes.compound) and not is_item(node)
        if isinstance(node, nodes.Element) and is_wrapper and node.next_node(is_wide):
            yield nodes.target(ids=node["ids"])
            yield from unwrapped(node.children)
        else:
            yield node


def turned_places(blocks: list[nodes.Node]) -> set[int]:
    """The places of the wide tables, and of short text that would be left alone on a page."""
    turned = set()
    for index in (index for index, block in enumerate(blocks) if is_wide(block)):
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


def plain_title(title: nodes.title) -> str:
    """The title for the contents, the bookmarks and the running header."""
    parts = (child for child in title.children if not isinstance(child, nodes.footnote_reference))
    return " ".join("".join(part.astext() for part in parts).split())
