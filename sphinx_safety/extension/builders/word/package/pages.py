"""Sections, headers and footers, and the mark on every page."""

from collections.abc import Sequence
from copy import deepcopy
from itertools import groupby
from typing import Any

from docx.oxml.ns import qn
from lxml import etree

from sphinx_safety.extension.builders.paper.content.matter import page_mark
from sphinx_safety.extension.builders.word.markup import (
    TAB,
    Block,
    Paragraph,
    blocks_xml,
    borders,
    computed,
    run,
    shading,
    spaced,
    tag,
)
from sphinx_safety.extension.builders.word.package.parts import parsed
from sphinx_safety.extension.builders.word.package.styles import TONES
from sphinx_safety.extension.builders.word.package.template import (
    Template,
    references,
    sections,
    text_of,
)

_MARKS = {page_mark(passed=p, stage=s) for p in (True, False) for s in ("draft", "release")}
_PAGES = ("default", "first", "even")
_PAGE_X_OF_Y = (
    run("Page ") + computed("PAGE", run("1")) + run(" of ") + computed("NUMPAGES", run("1"))
)


class Pages:
    """Gives a template the header and the footer that it lacks, and lays blocks out on its pages."""

    def __init__(self, template: Template, *, header: str, footer: str) -> None:
        self._template = template
        for margin in template.margins("header"):
            # A file that we built may serve as a template, and its mark was for another case.
            for old in [child for child in margin[:-1] if text_of(child) in _MARKS]:
                margin.remove(old)
        lines = {"header": run(header), "footer": run(footer) + TAB + _PAGE_X_OF_Y}
        ours = [kind for kind in lines if not any(map(_shows, template.margins(kind)))]
        if len(ours) == len(lines) and not template.has_cover:
            template.section.titlePg_val = True
        for kind in lines:
            added: dict[str, str] = {}
            for section in sections(template.body):
                given = {
                    r.get(qn("w:type")) for r in section.iterchildren(qn(f"w:{kind}Reference"))
                }
                for page in _PAGES:
                    if kind not in ours and (page in given or kind == "footer"):
                        continue
                    # An empty header is a place for the mark.
                    is_empty = kind not in ours or (kind, page) == ("header", "first")
                    line = "" if is_empty else lines[kind]
                    if line not in added:
                        added[line] = self._add(kind, line, template.upright[0])
                    _refer(section, kind, page, added[line])
        self._upright, self._turned = deepcopy(template.section), deepcopy(template.section)
        size = self._turned.pgSz
        size.w, size.h = max(size.w, size.h), min(size.w, size.h)
        size.set(qn("w:orient"), "landscape")
        if "footer" in ours:
            wide = self._add("footer", lines["footer"], template.turned[0])
            for page in _PAGES:
                _refer(self._turned, "footer", page, wide)

    def _add(self, kind: str, line: str, width: float) -> str:
        parts = self._template.parts
        key = parts.add(kind)
        paragraph = Paragraph(kind, line, right_tab=width) if line else Paragraph("Table Gap")
        xml = paragraph.xml(self._template.styles.ids)
        if line:
            # A template's style has tab stops of its own, which would catch the tab.
            stops = self._template.styles.tab_stops(kind)
            cleared = "".join(tag("tab", val="clear", pos=stop) for stop in stops)
            xml = xml.replace("<w:tabs>", f"<w:tabs>{cleared}")
        parts.main.rels[key].target_part.element.extend(parsed(xml))
        return key

    def mark(self, words: str, tone: str) -> None:
        """In no style, so that none of a template's can hide it."""
        fill, ink = TONES[tone]
        layout = (
            borders("pBdr", "top left bottom right", ink, space=1)
            + shading(fill)
            + tag("spacing", before=0, after=100, line=240, lineRule="auto")
            + tag("jc", val="center")
        )
        look = tag("rPr", "<w:b/>" + tag("color", val=ink) + tag("sz", val=16))
        for header in self._template.margins("header"):
            header[:0] = parsed(tag("p", tag("pPr", layout) + run(words, look)))

    def lay_out(self, blocks: Sequence[Block]) -> str:
        """The blocks, with a new section wherever the page turns. The template's ends the last."""
        runs = [
            (turned, spaced(list(run))) for turned, run in groupby(blocks, lambda b: b.landscape)
        ]
        for index, (turned, members) in enumerate(runs):
            section = deepcopy(self._turned if turned else self._upright)
            for columns in section.findall(qn("w:cols")):
                section.remove(columns)
            if index:
                _continue(section)
            if index == len(runs) - 1:
                self._template.section[:] = list(section)
            else:
                last = members[-1]
                assert isinstance(last, Paragraph)
                last.section = etree.tostring(section, encoding="unicode")
        return "".join(blocks_xml(members, self._template.styles.ids) for _, members in runs)


def _shows(margin: Any) -> bool:
    kinds = ("w:t", "w:drawing", "w:pict", "w:object", "w:fldSimple", "w:instrText")
    return next(margin.iter(*map(qn, kinds)), None) is not None


def _refer(section: Any, kind: str, page: str, key: str) -> None:
    for old in references(section):
        if (old.tag, old.get(qn("w:type"))) == (qn(f"w:{kind}Reference"), page):
            section.remove(old)
    section[:0] = parsed(f'<w:{kind}Reference w:type="{page}" r:id="{key}"/>')


def _continue(section: Any) -> None:
    """Only the first section has a title page, or starts the page numbers anew."""
    for element in list(section.iterchildren(qn("w:titlePg"), qn("w:type"))):
        section.remove(element)
    for numbers in section.iterchildren(qn("w:pgNumType")):
        numbers.attrib.pop(qn("w:start"), None)
