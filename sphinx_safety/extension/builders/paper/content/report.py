"""The technical safety report: its section of the case, and an annex that makes it stand alone."""

from collections.abc import Iterable, Iterator, Sequence

from docutils import nodes

from sphinx_safety.extension.builders.paper.content.assembly import promote
from sphinx_safety.extension.builders.paper.walk import elements

SECTION_MARK = "technical-safety-report"
ANNEX_TITLE = "Annex: Items that this report relies on"

#: The verdict rests on every item of these types, so the annex holds them linked or not.
RELIED_ON = {
    "safety-hazard": "Hazards",
    "safety-thr": "Tolerable hazard rates",
    "safety-safety-function": "Safety functions",
    "safety-sil-allocation": "SIL allocations",
    "safety-safety-requirement": "Safety requirements",
    "safety-calculation": "Calculations",
}
_OTHER_ITEMS = "Other items"
_REFERENCES = "References"


def is_item(node: nodes.Node) -> bool:
    """Whether the node is one of our cards, or a need as sphinx-needs lays it out."""
    return isinstance(node, nodes.container) and not {"safety-card", "need_container"}.isdisjoint(
        node["classes"]
    )


def technical_report(case: Sequence[nodes.Node]) -> list[nodes.Node]:
    """The report's content. It is the whole case if no section is marked as the report."""
    marked = [node for node in _outermost(case) if isinstance(node, nodes.section)]
    if not marked:
        return list(case)
    body = [node for section in marked for node in promote(section)]
    outside = [node for node in _outermost(case) if not isinstance(node, nodes.section)]
    wanted = _closure(body, outside)
    return [*body, _annex(wanted)] if wanted else body


def _outermost(content: Iterable[nodes.Node]) -> Iterator[nodes.Element]:
    """The report's sections, and the items and citations outside them."""
    for node in content:
        if not isinstance(node, nodes.Element):
            continue
        is_report = isinstance(node, nodes.section) and node.get("safety_section") == SECTION_MARK
        if is_report or is_item(node) or isinstance(node, nodes.citation):
            yield node
        else:
            yield from _outermost(node.children)


def _closure(body: list[nodes.Node], outside: list[nodes.Element]) -> list[nodes.Element]:
    """Those of `outside` that the report relies on or leads to, in the order of the case."""
    owners = {key: item for item in outside for node in elements([item]) for key in node["ids"]}
    relied_on = [
        item
        for item in outside
        if any(name in RELIED_ON for node in elements([item]) for name in node["classes"])
    ]
    taken = set(map(id, relied_on))
    unread = [*body, *relied_on]
    while unread:
        for node in elements([unread.pop()]):
            owner = owners.get(node.get("key"))
            if owner is not None and id(owner) not in taken:
                taken.add(id(owner))
                unread.append(owner)
    return [item for item in outside if id(item) in taken]


def _annex(items: list[nodes.Element]) -> nodes.section:
    annex = nodes.section("", nodes.title("", ANNEX_TITLE))
    annex += nodes.paragraph(
        "", "These stand elsewhere in the safety case, and are repeated here without change."
    )
    for heading in [*RELIED_ON.values(), _OTHER_ITEMS, _REFERENCES]:
        if members := [item for item in items if _heading(item) == heading]:
            group = nodes.section("", nodes.title("", heading))
            group.children += members  # Not `+=` on the node, which would take them from the case.
            annex += group
    return annex


def _heading(item: nodes.Element) -> str:
    if isinstance(item, nodes.citation):
        return _REFERENCES
    return next((RELIED_ON[name] for name in item["classes"] if name in RELIED_ON), _OTHER_ITEMS)
