"""The technical safety report: its sections of the case, and an annex of what they cite."""

from collections.abc import Iterable, Iterator, Sequence

from docutils import nodes
from sphinx.builders import Builder

from sphinx_safety.case.model.sections import REPORT_SECTIONS
from sphinx_safety.extension.builders.paper.content.assembly import promote
from sphinx_safety.extension.builders.paper.content.making import has_class, rendered, section
from sphinx_safety.extension.builders.paper.walk import elements
from sphinx_safety.extension.state import assessment_of
from sphinx_safety.views.parts.cited import cited_risks

SECTION_MARK = "technical-safety-report"
ANNEX_TITLE = "Annex: Hazards and THRs that this report cites"
_ELSEWHERE = "The safety case holds these in full, and any other item whose ID is no link here."


def is_item(node: nodes.Node) -> bool:
    """Whether the node is one of our cards, or a need as sphinx-needs lays it out."""
    return isinstance(node, nodes.container) and has_class(node, "safety-card", "need_container")


def report_sections(case: Sequence[nodes.Node]) -> list[nodes.Node]:
    """They are the whole case if no section is marked as the report or as a section of it."""
    body: list[nodes.Node] = []
    for marked in _marked(case):
        body += promote(marked) if marked["safety_section"] == SECTION_MARK else [marked]
    return body or list(case)


def _marked(content: Iterable[nodes.Node]) -> Iterator[nodes.section]:
    for node in content:
        if isinstance(node, nodes.section):
            is_marked = node.get("safety_section") in (SECTION_MARK, *REPORT_SECTIONS)
            yield from [node] if is_marked else _marked(node.children)


def annexes(
    builder: Builder, case: Sequence[nodes.Node], report: Sequence[nodes.Node]
) -> list[nodes.Node]:
    """The hazards, THRs and works outside the `report` that it cites."""
    inside = list(elements(report))
    keys = {node.get("key") for node in inside} - {key for node in inside for key in node["ids"]}
    outside = [node for node in elements(case) if not keys.isdisjoint(node["ids"])]
    items = {node["safety_item"] for node in outside if "safety_item" in node}
    made: list[nodes.Node] = []
    if (cited := cited_risks(assessment_of(builder.env), items)).rows:
        (table,) = rendered(builder, [cited])
        for line in table.children[-1].children[-1].children:
            link = line.children[0].next_node(nodes.reference)
            if isinstance(line, nodes.row) and link is not None and "key" in link:
                line["ids"].append(link["key"])
        made.append(section(ANNEX_TITLE, nodes.paragraph("", _ELSEWHERE), table))
    if works := [node for node in outside if isinstance(node, nodes.citation)]:
        made.append(section("References", *works))
    return made
