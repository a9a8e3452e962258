"""A quick walk over a doctree."""

from collections.abc import Iterable, Iterator

from docutils import nodes


def elements(content: Iterable[nodes.Node]) -> Iterator[nodes.Element]:
    # Not `findall`, which is several times slower.
    stack = list(content)[::-1]
    while stack:
        node = stack.pop()
        if isinstance(node, nodes.Element):
            yield node
            stack += node.children[::-1]
