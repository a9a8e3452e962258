"""Brief items set close: requirements in a row as one table, and a small picture beside its inputs."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from docutils import nodes

from sphinx_safety.extension.builders.paper.content.making import has_class, row, table
from sphinx_safety.extension.builders.paper.walk import elements
from sphinx_safety.extension.reading.nodes import safety_figure
from sphinx_safety.extension.writing.plain_nodes import SEPARATOR

#: In points, the widest picture that stands beside a table.
SMALL_PICTURE = 175
#: In points, the room that its caption needs.
_CAPTION = 130
#: What a cell is too narrow for.
_BULKY = (nodes.table, nodes.figure, nodes.image, nodes.literal_block, nodes.math_block)
_SVG_WIDTH = re.compile(r'<svg[^>]*? width="([\d.]+)pt"')


def set_close(home: nodes.Element) -> None:
    for parent in [node for node in elements([home]) if not isinstance(node, nodes.TextElement)]:
        if any(map(_fits_a_row, parent.children)):
            parent[:] = list(_with_tables(parent.children))
        if parent.get("safety_brief"):
            _put_beside(parent)
            _name_figures(parent)


def _fits_a_row(node: nodes.Node) -> bool:
    return (
        isinstance(node, nodes.container)
        and has_class(node, "safety-safety-requirement")
        and node["safety_brief"]
        and not any(
            isinstance(inner, (nodes.section, nodes.container, *_BULKY))
            for inner in elements(node.children)
        )
    )


def _with_tables(children: Sequence[nodes.Node]) -> Iterator[nodes.Node]:
    for is_run, members in groupby(children, lambda node: _fits_a_row(node) or _is_unseen(node)):
        run = list(members)
        if not is_run or sum(not _is_unseen(node) for node in run) < 2:
            yield from run
            continue
        rows, unseen = [], []
        for node in run:
            if _is_unseen(node):
                unseen.append(node)
            elif isinstance(node, nodes.Element):
                rows.append(_as_row(node, unseen))
                unseen = []
        yield table(
            ("ID", "Requirement", "State and links"), rows, "safety-items", widths=(3, 12, 6)
        )
        yield from unseen


def _is_unseen(node: nodes.Node) -> bool:
    return isinstance(node, nodes.comment | nodes.target)


def _as_row(card: nodes.Element, before: list[nodes.Node]) -> nodes.row:
    """`before` are the labels that stood above the card."""
    head, *rest = card.children

    def part(name: str) -> list[nodes.Node]:
        return [node for node in head.children if has_class(node, f"safety-{name}")]

    text = [node for node in rest if not has_class(node, "safety-facts")]
    facts = [node for each in rest if has_class(each, "safety-facts") for node in each.children]
    line: list[nodes.Node] = [*part("status"), nodes.Text(" "), *facts]
    fields = (run for is_gap, run in groupby(line, lambda n: n.astext() == SEPARATOR) if not is_gap)
    state = [nodes.paragraph("", "", *field, classes=["safety-facts"]) for field in fields]
    title = nodes.paragraph("", "", *part("title"))
    made = row([nodes.paragraph("", "", *part("id")), [title, *text], state])
    labels = [key for node in elements(before) for key in node["ids"]]
    made.attributes |= {"ids": [*card["ids"], *labels], "safety_item": card["safety_item"]}
    made.source, made.line = card.source, card.line
    return made


def _put_beside(card: nodes.Element) -> None:
    for index, (first, second) in enumerate(pairwise(card.children)):
        drawing = second.next_node(safety_figure) if has_class(first, "safety-inputs") else None
        width = _SVG_WIDTH.search(drawing["svg"]) if drawing is not None else None
        if width and isinstance(second, nodes.figure) and float(width[1]) <= SMALL_PICTURE:
            halves = (nodes.container("", node) for node in (first, second))
            room = max(float(width[1]) + 1, _CAPTION)
            both = nodes.container("", *halves, classes=["safety-beside"], picture_width=room)
            card[index : index + 2] = [both]
            return


def _name_figures(card: nodes.Element) -> None:
    """A figure may come to stand on the next page, away from its item."""
    for figure in (child for child in card.children if isinstance(child, nodes.figure)):
        if isinstance(figure[0], safety_figure) and isinstance(said := figure[-1], nodes.caption):
            said.insert(0, nodes.Text(f"{card['safety_item']}: "))
