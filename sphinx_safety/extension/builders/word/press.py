"""From the nodes of one document to its Word file."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

from docx.oxml.ns import qn
from sphinx.builders import Builder

from sphinx_safety.diagnostics import Rule
from sphinx_safety.extension.builders.paper.builder import Workshop
from sphinx_safety.extension.builders.paper.content.matter import page_mark
from sphinx_safety.extension.builders.paper.content.volumes import Volume
from sphinx_safety.extension.builders.paper.settings import PAPERS, dictionary_setting, path_setting
from sphinx_safety.extension.builders.word import front
from sphinx_safety.extension.builders.word.handlers import (
    blocks,
    images,
    inlines,
    structure,
    tables,
)
from sphinx_safety.extension.builders.word.handlers.translator import Translator
from sphinx_safety.extension.builders.word.markup import (
    Block,
    blocks_xml,
    paragraphs,
    printable,
    tag,
)
from sphinx_safety.extension.builders.word.package.pages import Pages
from sphinx_safety.extension.builders.word.package.parts import parsed
from sphinx_safety.extension.builders.word.package.pictures import Pictures
from sphinx_safety.extension.builders.word.package.template import Template
from sphinx_safety.extension.state import assessment_of

HANDLERS = inlines.HANDLERS | blocks.HANDLERS | structure.HANDLERS | tables.HANDLERS
HANDLERS |= images.HANDLERS

#: python-docx refuses a longer title or author in a file's properties.
MAX_PROPERTY = 255


class DocxPress:
    """Writes documents that are drawn from one safety case."""

    def __init__(self, workshop: Workshop, builder: Builder) -> None:
        self._workshop = workshop
        self._config = builder.config
        self._srcdir = Path(builder.srcdir)
        self._pictures = Pictures(workshop)
        #: Where the PDF of the same build lacks a picture. One finding tells of both formats.
        self._reported = {
            finding.location
            for finding in assessment_of(builder.env).findings
            if finding.rule is Rule.PICTURE_MISSING
        }
        given = dictionary_setting(self._config.safety_docx, "safety_docx", ["template"])
        self._template = None
        if "template" in given:
            name = "safety_docx['template']"
            self._template = path_setting(given["template"], name, Path(builder.confdir))

    def __call__(self, volume: Volume) -> Callable[[], bytes]:
        self._workshop.warnings.gaps.clear()
        facts = self._facts(volume)
        template = Template(self._template, PAPERS[self._workshop.settings.paper][1:], facts)
        translator = Translator(
            HANDLERS, volume, template, self._workshop, self._pictures, self._srcdir
        )
        content = self._content(translator, volume)
        problems = self._workshop.warnings.problems
        for known in [problem for problem in problems if problem.location in self._reported]:
            del problems[known]

        def finish() -> bytes:
            body = translator.links.settle(_pages(template, volume, facts).lay_out(content))
            template.body[template.place : template.place] = parsed(body)
            template.parts.relate(body)
            template.parts.add_lists(translator.lists.definitions, translator.lists.instances)
            template.parts.add_footnotes(translator.links.settle(_footnotes(translator)))
            template.parts.update_fields_on_opening()
            self._describe(template, facts)
            return template.parts.archive()

        return finish

    def _content(self, translator: Translator, volume: Volume) -> list[Block]:
        if translator.template.has_cover:
            cover = []
        else:
            logo = self._workshop.settings.logo
            cover = front.cover(translator, volume, self._config.project, logo)
        # The body first, so that an ID which the summary repeats leads to the body.
        main = structure.flow(translator, volume.body)
        main += structure.flow(translator, volume.back(list(self._workshop.warnings.gaps)))
        later, translator.headings = translator.headings, []
        translator.counters.clear()
        summary = translator.closed(structure.flow(translator, volume.front))
        body = translator.closed(main)
        for part in (summary, body):
            next(paragraphs(part)).new_page = True
        return [*cover, *summary, *front.contents(translator, translator.headings + later), *body]

    def _facts(self, volume: Volume) -> dict[str, str]:
        """What a template may name between double braces."""
        names = ("title", "number", "revision", "date", "organisation", "classification")
        return {name: getattr(volume.control, name) for name in names} | {
            "project": self._config.project,
            "stage": volume.matter.stage.title(),
            "verdict": volume.matter.verdict,
        }

    def _describe(self, template: Template, facts: dict[str, str]) -> None:
        properties = template.parts.main.package.core_properties
        texts = {
            "title": f"{facts['project']}: {facts['title']}",
            "author": facts["organisation"],
            "identifier": facts["number"],
            "version": facts["revision"],
            "last_modified_by": "sphinx-safety",
        }
        for name, text in texts.items():
            setattr(properties, name, printable(text)[:MAX_PROPERTY])
        properties.created = datetime.fromtimestamp(self._workshop.timestamp, UTC)
        properties.modified = properties.created
        language = re.match(r"[A-Za-z]{2,3}([_-][A-Z]{2})?\b", self._config.language or "")
        if language and self._template is None:
            defaults = template.parts.root("styles").find(f".//{qn('w:rPr')}")
            defaults.extend(parsed(tag("lang", val=language[0].replace("_", "-"))))


def _pages(template: Template, volume: Volume, facts: dict[str, str]) -> Pages:
    revision = facts["revision"] and f"Revision {facts['revision']}"
    identity = (facts["number"], revision, facts["date"], facts["classification"])
    pages = Pages(
        template,
        header=f"{facts['project']} · {facts['title']}",
        footer=" · ".join(filter(None, identity)),
    )
    if mark := page_mark(passed=volume.matter.passed, stage=volume.matter.stage):
        pages.mark(mark, "open" if volume.matter.passed else "bad")
    return pages


def _footnotes(translator: Translator) -> str:
    ids = translator.template.styles.ids
    notes = (
        tag("footnote", blocks_xml(content, ids), id=number)
        for number, content in translator.footnotes.values()
    )
    return "".join(notes)
