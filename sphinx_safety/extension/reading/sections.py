"""The directives that mark the structure of the case, and what is still to do in it."""

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from sphinx_safety.case.model.items import Lost, folded
from sphinx_safety.case.model.sections import SECTIONS, Section
from sphinx_safety.diagnostics import suggest
from sphinx_safety.extension.document_records import ReportUse, current_record, place_of
from sphinx_safety.extension.reading.items import lost_notice
from sphinx_safety.extension.reading.nodes import safety_report
from sphinx_safety.views.reports import Request

_BY_WORDS = {folded(words): name for name, title in SECTIONS.items() for words in (name, title)}


class section_mark(nodes.Invisible, nodes.Element):
    """Stands in a section until the whole of the section has been read."""


class SectionDirective(SphinxDirective):
    optional_arguments = 1
    final_argument_whitespace = True
    has_content = True

    def run(self) -> list[nodes.Node]:
        written, place, record = " ".join(self.arguments), place_of(self), current_record(self.env)
        name = _BY_WORDS.get(folded(written))
        if name is None or self.content:
            fault = f"It does not know '{written}'.{suggest(written, SECTIONS)}"
            message = f"The safety-section was not read. {'Unindent the text.' if name else fault}"
            record.lost.append(Lost(place, message))
            return [lost_notice(message, self.block_text)]
        made: list[nodes.Node] = [section_mark(name=name, place=place)]
        if name == "conclusion":
            record.reports.append(ReportUse("safety-conclusion", Request(location=place), ""))
            made.append(safety_report(use=record.reports[-1], docname=self.env.docname))
        return made


class ToDoDirective(SphinxDirective):
    has_content = True

    def run(self) -> list[nodes.Node]:
        current_record(self.env).to_do.append(place_of(self))
        title = nodes.title("", "To do")
        return [
            nodes.admonition(
                "", title, *self.parse_content_to_nodes(), classes=["warning", "safety-todo"]
            )
        ]


def setup(app: Sphinx) -> None:
    app.add_directive("safety-section", SectionDirective)
    app.add_directive("safety-todo", ToDoDirective)
    app.connect("doctree-read", _settle, priority=410)


def _settle(app: Sphinx, doctree: nodes.document) -> None:
    for mark in list(doctree.findall(section_mark)):
        section = mark.parent
        while section.parent is not None and not isinstance(section, nodes.section):
            section = section.parent
        section["safety_section"] = mark["name"]
        found = Section(mark["name"], mark["place"], empty=not _has_content(section))
        current_record(app.env).sections.append(found)
        mark.parent.remove(mark)


def _has_content(node: nodes.Node) -> bool:
    if isinstance(node, nodes.section | nodes.document | nodes.compound):
        return any(map(_has_content, node.children))
    if isinstance(node, addnodes.toctree):
        return bool(node["entries"])
    unseen = nodes.Invisible | nodes.title | nodes.system_message | nodes.transition
    if isinstance(node, unseen) or not isinstance(node, nodes.Element):
        return False
    placeholder = folded(node.astext()).strip(" .…[]<>") in ("tbd", "tbc", "todo", "to do", "")
    return "safety-todo" not in node["classes"] and not (
        isinstance(node, nodes.paragraph) and placeholder
    )
