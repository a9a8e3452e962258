"""Numbers for figures, tables and appendices, and for the references that cite them."""

from collections import Counter
from collections.abc import Sequence
from string import ascii_uppercase

from docutils import nodes
from sphinx.addnodes import number_reference

from sphinx_safety.extension.builders.paper.content.long_tables import POINTER
from sphinx_safety.extension.builders.paper.walk import elements


def letter(appendices: Sequence[nodes.section]) -> None:
    for index, appendix in enumerate(appendices):
        name = ascii_uppercase[index % 26] * (index // 26 + 1)
        appendix["printed_number"] = f"Appendix {name}"
        parts = (child for child in appendix.children if isinstance(child, nodes.section))
        for number, part in enumerate(parts, 1):
            part["printed_number"] = f"{name}.{number}"
            part["cited_as"] = f"Appendix {name}.{number}"


def number(content: Sequence[nodes.Node]) -> None:
    """Number all that has a caption, in reading order, and add the number to each link to it.

    What Sphinx has numbered keeps its number, as in the HTML. The rest then counts from S1.
    """
    everything = list(elements(content))
    captioned = [(node, kind) for node in everything if (kind := _kind(node))]
    taken = {kind for node, kind in captioned if "printed_number" in node}
    counts = Counter[str]()
    for node, kind in captioned:
        if "printed_number" not in node:
            counts[kind] += 1
            node["printed_number"] = f"{kind} {'S' * (kind in taken)}{counts[kind]}"
        node["cited_as"] = node["printed_number"]
    for report in (node for node in everything if node.get("safety_report") and node["ids"]):
        # Its first figure or table, which may have moved to the appendix.
        firsts = (n for n in elements(report.children) if "cited_as" in n or _is_pointer(n))
        if (first := next(firsts, None)) is not None:
            report["cited_like"] = first
    _cite(everything)


def _kind(node: nodes.Element) -> str | None:
    if isinstance(node, nodes.table) and isinstance(node.children[0], nodes.title):
        return "Table"
    is_figure = isinstance(node, nodes.figure)
    return "Figure" if is_figure and any(isinstance(n, nodes.caption) for n in node) else None


def _is_pointer(node: nodes.Element) -> bool:
    return str(node.get("key", "")).startswith(POINTER)


def _cite(everything: list[nodes.Element]) -> None:
    targets = {key: node for node in everything for key in node["ids"]}

    def cited_as(node: nodes.Element | None) -> str | None:
        if node is None or "cited_as" in node:
            return node and node["cited_as"]
        if _is_pointer(node):
            return cited_as(targets.get(node["key"]))
        return cited_as(node.get("cited_like"))

    for node in everything:
        is_link = isinstance(node, nodes.reference) and not isinstance(node, number_reference)
        if is_link and (said := cited_as(targets.get(node.get("key")))):
            said = said.replace(" ", "\u00a0")
            node += nodes.Text(f" ({said})" if node.children else said)
