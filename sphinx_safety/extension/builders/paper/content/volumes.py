"""The two documents, each as a doctree that is ready to be set."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from docutils import nodes
from sphinx.builders import Builder

from sphinx_safety.extension.builders.paper.content import numbering
from sphinx_safety.extension.builders.paper.content.items import set_close
from sphinx_safety.extension.builders.paper.content.long_tables import mark_last, set_aside
from sphinx_safety.extension.builders.paper.content.making import rendered, section
from sphinx_safety.extension.builders.paper.content.matter import (
    Matter,
    build_record,
    document_control,
    index_of_items,
    matter_of,
)
from sphinx_safety.extension.builders.paper.content.report import annexes, report_sections
from sphinx_safety.extension.builders.paper.settings import Control, PdfSettings
from sphinx_safety.extension.builders.paper.walk import elements
from sphinx_safety.extension.state import assessment_of
from sphinx_safety.extension.writing.plain_nodes import list_key
from sphinx_safety.views.parts.methods import list_name, methods_in_use, title_of
from sphinx_safety.views.reports import Request
from sphinx_safety.views.reports.overview.lists import list_parts
from sphinx_safety.views.reports.overview.summary import summary


@dataclass(frozen=True)
class Volume:
    """In reading order: a cover, ``front``, the contents, ``body`` and ``back``."""

    control: Control
    matter: Matter
    front: Sequence[nodes.Node]
    body: Sequence[nodes.Node]
    #: Every place in the whole case by its key, for the links that leave this volume too.
    targets: Mapping[str, nodes.Element]
    #: The last appendices: the build record, still empty, and those of the long tables.
    last: Sequence[nodes.section]

    @property
    def referenced(self) -> set[str]:
        """The keys that its body refers to."""
        return _keys(self.body)

    def back(self, gaps: Sequence[tuple[str, str]]) -> list[nodes.Node]:
        """`gaps` are the place and name of each picture that setting the body has left out."""
        record, *tables = self.last
        back: list[nodes.Node] = [_with(record, build_record(self.matter, gaps)), *tables]
        mark_last(back)
        return back


def volumes_of(
    builder: Builder, settings: PdfSettings, content: list[nodes.Node]
) -> tuple[Volume, Volume]:
    """The safety case and the technical safety report.

    The report is cut from the case, so that a section, figure or table has one number in both.
    """
    case, matter, home = assessment_of(builder.env), matter_of(builder), nodes.container()
    home.children += content
    set_close(home)
    long, chapters = set_aside(home), home.children
    overview = section("Summary", *rendered(builder, summary(case)))
    parts = (
        section(part.title, *rendered(builder, part.blocks), ids=[list_key(part.name)])
        for part in list_parts(case, Request())
    )
    lists = section("Open points and other lists", *parts)
    used = _cited(_methods(builder), _keys(chapters))
    methods, index, record = (
        section("Methods", *used),
        section("Index of items"),
        section("Build record"),
    )
    numbering.letter([*_filled(lists, methods), index, record, *long])
    whole = [*chapters, *_filled(lists, methods), *long]
    numbering.number([overview, *whole])
    targets = {key: node for node in elements(whole) for key in node["ids"]}

    def volume(control: Control, own: list[nodes.Node], is_part: bool) -> Volume:
        keys = _keys(own)
        tables = _filled(*(_with(each, _cited(each.children[1:], keys)) for each in long))
        annex = annexes(builder, chapters, [*own, *tables]) if is_part else []
        listed = _filled(lists, _with(methods, _cited(used, keys)))
        body = [*own, *annex, *listed, _with(index, index_of_items(own))]
        front = [document_control(matter, control, settings.case if is_part else None), overview]
        return Volume(control, matter, front, body, targets, [record, *tables])

    report = report_sections(chapters)
    return volume(settings.case, chapters, False), volume(settings.report, report, True)


def _methods(builder: Builder) -> Iterator[nodes.Element]:
    for name, blocks in methods_in_use(assessment_of(builder.env)).items():
        yield section(title_of(name), *rendered(builder, blocks), ids=[list_key(list_name(name))])


def _keys(content: Sequence[nodes.Node]) -> set[str]:
    return {node["key"] for node in elements(content) if "key" in node}


def _cited(places: Iterable[nodes.Node], keys: set[str]) -> list[nodes.Node]:
    return [p for p in places if isinstance(p, nodes.Element) and not keys.isdisjoint(p["ids"])]


def _with(appendix: nodes.section, content: Sequence[nodes.Node]) -> nodes.section:
    """An appendix of the same title and letter."""
    made = appendix.copy()
    made.children += [appendix.children[0], *content]
    return made


def _filled(*appendices: nodes.section) -> list[nodes.section]:
    return [appendix for appendix in appendices if len(appendix) > 1]
