"""All documents of a project as one tree, in reading order."""

from collections.abc import Iterator
from urllib.parse import unquote

from docutils import nodes
from sphinx import addnodes
from sphinx.environment import BuildEnvironment

from sphinx_safety.extension.writing.plain_nodes import LISTS

#: What the builder puts before a document's name to make its address.
DOCUMENT_PREFIX = "%"


def key(docname: str, identifier: str = "") -> str:
    """The name of a place in the assembled tree. IDs are unique only within a document."""
    return identifier if identifier.startswith(LISTS) else f"{docname}#{identifier}"


def localise(tree: nodes.Element, docname: str) -> None:
    """Turn the tree's IDs into keys, and give each internal reference the `key` that it means."""
    for node in tree.findall(nodes.Element):
        if node["ids"]:
            node["local_ids"] = node["ids"]
            node["ids"] = [key(docname, identifier) for identifier in node["ids"]]
        if isinstance(node, nodes.Referential):
            address = node.get("refuri") or ""
            if node.get("refid"):
                node["key"] = key(docname, node["refid"])
            elif address.startswith("#"):
                node["key"] = key(docname, unquote(address[1:]))
            elif address.startswith(DOCUMENT_PREFIX):
                target, _, identifier = address[1:].partition("#")
                node["key"] = key(target, unquote(identifier))


def assemble(env: BuildEnvironment) -> list[nodes.Node]:
    """The resolved content of the root document, with every other document in its place.

    Documents that no toctree holds come last: their items count, so they must be printed.
    """
    seen: set[str] = set()
    content = _document(env, env.config.root_doc, seen)
    included = set().union(*env.included.values())
    in_toctrees = set().union(*env.toctree_includes.values())
    for docname in sorted(env.found_docs - included, key=lambda name: (name in in_toctrees, name)):
        if docname not in seen:
            content += _document(env, docname, seen)
    return content


def _document(env: BuildEnvironment, docname: str, seen: set[str]) -> list[nodes.Node]:
    seen.add(docname)
    tree = env.get_doctree(docname)
    # One document at a time, as for HTML: handlers take the name to be that of every node's home.
    env.apply_post_transforms(tree, docname)
    _number(env, docname, tree)
    localise(tree, docname)
    is_root = docname == env.config.root_doc
    for toctree in list(tree.findall(addnodes.toctree)):
        _splice(toctree, list(_entries(env, toctree, seen)), to_top=is_root and toctree["hidden"])
    first = next((child for child in tree.children if isinstance(child, nodes.section)), None)
    if first is None:
        return [nodes.target(ids=[key(docname)]), *tree.children]
    first["ids"].append(key(docname))
    return _as_chapters(first, tree) if is_root else list(tree.children)


def _as_chapters(first: nodes.section, root: nodes.document) -> list[nodes.Node]:
    """The root's title is the whole project's, so its subsections are the chapters."""
    content: list[nodes.Node] = []
    for child in root.children:
        content += promote(first) if child is first else [child]
    return content


def promote(section: nodes.section) -> list[nodes.Node]:
    """The section's own content under its title, then its subsections on the same level."""
    lead = section.copy()
    subsections: list[nodes.Node] = []
    for child in section.children:
        # The children keep their parent, and the section stays whole for the other PDF.
        in_lead = not subsections and not isinstance(child, nodes.section)
        (lead.children if in_lead else subsections).append(child)
    if len(lead.children) > 1 or not subsections:
        return [lead, *subsections]
    return [nodes.target(ids=section["ids"]), *subsections]


def _entries(
    env: BuildEnvironment, toctree: addnodes.toctree, seen: set[str]
) -> Iterator[nodes.Node]:
    caption = toctree.get("caption")
    for docname in toctree["includefiles"]:
        if docname in seen or docname not in env.all_docs:
            continue
        for node in _document(env, docname, seen):
            if caption and isinstance(node, nodes.section):
                node["group"], caption = caption, None
            yield node


def _splice(toctree: addnodes.toctree, content: list[nodes.Node], *, to_top: bool) -> None:
    """Put the documents after the text of the toctree's section, as subsections of it.

    Text that follows a toctree would otherwise seem to belong to the last document.
    """
    wrapper: nodes.Element = toctree
    if "toctree-wrapper" in toctree.parent["classes"]:
        wrapper = toctree.parent
    home = wrapper.parent
    while not isinstance(home, nodes.section | nodes.document):
        home = home.parent
    # A hidden toctree of the root is site navigation, whichever section it happens to end.
    while to_top and isinstance(home.parent, nodes.section):
        home = home.parent
    links = [
        nodes.paragraph("", "", nodes.reference("", title or address, refuri=address))
        for title, address in toctree["entries"]
        if "://" in address
    ]
    anchors = [nodes.target(ids=ids)] if (ids := wrapper["ids"]) else []
    wrapper.parent.replace(wrapper, [*anchors, *links])
    own_sections = (
        index
        for index, child in enumerate(home.children)
        if isinstance(child, nodes.section) and not child.get("spliced")
    )
    position = len(home) if to_top else next(own_sections, len(home))
    for node in content:
        if isinstance(node, nodes.section):
            node["spliced"] = True
    home[position:position] = content


def _number(env: BuildEnvironment, docname: str, tree: nodes.document) -> None:
    """Give sections, figures, tables and equations the numbers that they have in the HTML."""
    sections = env.toc_secnumbers.get(docname, {})
    for index, section in enumerate(tree.findall(nodes.section) if sections else ()):
        anchor = f"#{section['ids'][0]}" if index and section["ids"] else ""
        if number := sections.get(anchor):
            section["printed_number"] = ".".join(map(str, number))
    kinds = env.toc_fignumbers.get(docname, {}) if env.config.numfig else {}
    for kind, numbers in kinds.items():
        for identifier, number in numbers.items():
            if (node := tree.ids.get(identifier)) is None:
                continue
            dotted = ".".join(map(str, number))
            if kind != "displaymath":
                node["printed_number"] = env.config.numfig_format.get(kind, "%s") % dotted
            elif env.config.math_numfig:
                node["number"] = env.config.math_numsep.join(dotted.rsplit(".", 1))
