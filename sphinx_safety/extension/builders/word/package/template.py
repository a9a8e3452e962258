"""The file that a document starts from: a company's template, or an empty one."""

import io
import re
import zipfile
import zlib
from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.package import Package
from docx.parts.document import DocumentPart
from lxml import etree

from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.extension.builders.word.markup import printable, tag, twips
from sphinx_safety.extension.builders.word.package.parts import Parts, empty_document, parsed
from sphinx_safety.extension.builders.word.package.styles import DEFAULTS, Styles

#: The paragraph of a template in whose place the document stands.
CONTENT = "{{content}}"
#: In points. Nothing can be set in less.
MIN_TEXT_WIDTH = 144

_TEMPLATE_TYPE = CONTENT_TYPE.WML_DOCUMENT_MAIN.replace("document.main", "template.main")
_PLACEHOLDER = re.compile(r"\{\{\s*(\w+)\s*\}\}")
_SAVE = "Save it from Word as a Word Document (.docx) or a Word Template (.dotx)."
_UNITS = {"": 0.05, "pt": 1, "pc": 12, "pi": 12, "mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72}
_MARGINS = {"top": 72, "right": 62, "bottom": 62, "left": 62, "header": 28, "footer": 30}
#: What only the text of a document refers to.
_OF_THE_TEXT = ("image", "hyperlink", "oleObject", "package", "chart", "header", "footer")
_MODERN = tag(
    "compatSetting",
    name="compatibilityMode",
    uri="http://schemas.microsoft.com/office/word",
    val=15,
)


class Template:
    """An open file whose body holds only what is kept: a cover, and what closes the document."""

    def __init__(
        self, path: Path | None, paper: tuple[float, float], facts: Mapping[str, str]
    ) -> None:
        self._path = path
        try:
            self._open(paper, facts)
        except (
            zipfile.BadZipFile,
            zlib.error,
            etree.XMLSyntaxError,
            KeyError,
            ValueError,
        ) as error:
            raise self._fault(f"is damaged, or is not a Word file. {_SAVE}") from error

    def _open(self, paper: tuple[float, float], facts: Mapping[str, str]) -> None:
        self.parts = Parts(self._read(self._path) if self._path else empty_document(""))
        if not self._path:
            self.parts.root("styles").extend(parsed(DEFAULTS))
            self.parts.root("settings").extend(parsed(tag("compat", _MODERN)))
        self.styles = Styles(self.parts.root("styles"))
        self.body = self.parts.main.element.find(qn("w:body"))
        if self.body is None:
            raise ValueError("no body")
        self._complete_sections(paper)
        marks = [child for child in self.body if text_of(child).replace(" ", "") == CONTENT]
        #: Whether the template's own text stands before the document's.
        self.has_cover = bool(marks) and self.body[0] is not marks[0]
        #: The index in the body at which the document's text goes.
        self.place = self._clear(marks[0] if marks else None)
        #: The properties of the section that the document's text stands in.
        self.section = next(s for child in self.body[self.place :] for s in sections(child))
        self._drop_unused()
        for root in (self.body, *self.margins("header"), *self.margins("footer")):
            for paragraph in root.iter(qn("w:p")):
                self._fill(paragraph, facts)
        #: In points: the width and the height of the text on an upright and on a turned page.
        self.upright, self.turned = self._room(turned=False), self._room(turned=True)
        if min(*self.upright, *self.turned) < MIN_TEXT_WIDTH:
            raise self._fault("leaves less than 5 cm for the text. Give it smaller margins.")

    def margins(self, kind: str) -> list[Any]:
        """The XML of every "header" or "footer"."""
        related = self.parts.main.rels.values()
        return [each.target_part.element for each in related if each.reltype.endswith(f"/{kind}")]

    def next_id(self, element: str, attribute: str, *roots: Any) -> int:
        """A number above all that the template has given to such elements."""
        roots = roots or (self.body, *self.margins("header"), *self.margins("footer"))
        given = (node.get(attribute, "") for root in roots for node in root.iter(qn(element)))
        return 1 + max((int(number) for number in given if number.isdecimal()), default=0)

    def _fault(self, what: str) -> InputError:
        return InputError(f"The template {self._path} in safety_docx {what}")

    def _read(self, path: Path) -> DocumentPart:
        data = path.read_bytes()
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise self._fault(f"has a password, or is in the format of Word 2003. {_SAVE}")
        plain = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(plain, "w") as target:
            if b"macroEnabled" in source.read("[Content_Types].xml"):
                raise self._fault(f"may hold macros. {_SAVE}")
            if b"purl.oclc.org/ooxml" in source.read("_rels/.rels"):
                raise self._fault(f"is in the format Strict Open XML. {_SAVE}")
            for name in dict.fromkeys(source.namelist()):
                content = source.read(name)
                if name == "[Content_Types].xml":
                    document_type = CONTENT_TYPE.WML_DOCUMENT_MAIN.encode()
                    content = content.replace(_TEMPLATE_TYPE.encode(), document_type)
                target.writestr(name, content)
        main = Package.open(plain).main_document_part
        if not isinstance(main, DocumentPart):
            raise ValueError(main.content_type)
        return main

    def _complete_sections(self, paper: tuple[float, float]) -> None:
        """Make each section say all that it would inherit or leave to Word."""
        self.body.get_or_add_sectPr()
        inherited: dict[tuple[str, str], Any] = {}
        for section in sections(self.body):
            for reference in references(section):
                inherited[reference.tag, reference.get(qn("w:type"))] = reference
                section.remove(reference)
            section[:0] = map(deepcopy, inherited.values())
            defaults = (
                (section.get_or_add_pgSz(), {"w": paper[0], "h": paper[1]}),
                (section.get_or_add_pgMar(), {**_MARGINS, "gutter": 0}),
            )
            for element, lengths in defaults:
                for name, length in lengths.items():
                    if qn(f"w:{name}") not in element.attrib:
                        element.set(qn(f"w:{name}"), str(twips(length)))

    def _clear(self, mark: Any) -> int:
        if mark is None:
            if any(CONTENT in text_of(p).replace(" ", "") for p in self.body.iter(qn("w:p"))):
                raise self._misplaced()
            del self.body[:-1]
            return 0
        if mark.tag == qn("w:tbl"):
            raise self._misplaced()
        place = int(self.body.index(mark))
        ending = "".join(etree.tostring(s, encoding="unicode") for s in sections(mark))
        self.body[place : place + 1] = parsed(tag("p", tag("pPr", ending))) if ending else []
        return place

    def _misplaced(self) -> InputError:
        return self._fault(
            f"has {CONTENT} in the wrong place. Give it once, in a paragraph of its own, outside "
            "tables, headers and footers."
        )

    def _drop_unused(self) -> None:
        """What belonged to the text that has gone must not travel on, unseen, in the file."""
        main = self.parts.main
        used = {value for node in self.body.iter(etree.Element) for value in node.attrib.values()}
        has_comments = self.body.find(f".//{qn('w:commentReference')}") is not None
        for key, related in list(main.rels.items()):
            kind = related.reltype.rpartition("/")[2]
            is_comment = kind.startswith("comments") or kind == "people"
            is_of_text = kind in _OF_THE_TEXT or kind.startswith("diagram")
            if (is_of_text and key not in used) or (is_comment and not has_comments):
                del main.rels[key]
            elif kind in ("footnotes", "endnotes"):
                cited = self.body.iter(qn(f"w:{kind[:-1]}Reference"))
                kept = {reference.get(qn("w:id")) for reference in cited}
                notes = self.parts.root(kind)
                notes[:] = [n for n in notes if n.get(qn("w:type")) or n.get(qn("w:id")) in kept]
        for key, related in list(main.package.rels.items()):
            if related.reltype == RELATIONSHIP_TYPE.THUMBNAIL:
                del main.package.rels[key]

    def _fill(self, paragraph: Any, facts: Mapping[str, str]) -> None:
        """Word cuts text into runs where it likes, so a placeholder may lie in several."""
        texts = [
            t for t in paragraph.iter(qn("w:t")) if next(t.iterancestors(qn("w:p"))) is paragraph
        ]
        owners = [(t, index) for t in texts for index in range(len(t.text or ""))]
        for match in reversed(list(_PLACEHOLDER.finditer("".join(t.text or "" for t in texts)))):
            if match[1] == "content":
                raise self._misplaced()
            if match[1] not in facts:
                raise self._fault(f"has the unknown name {match[0]}.{suggest(match[1], facts)}")
            for position in reversed(range(*match.span())):
                text, index = owners[position]
                value = printable(facts[match[1]]) if position == match.start() else ""
                text.text = text.text[:index] + value + text.text[index + 1 :]
                text.set(qn("xml:space"), "preserve")

    def _room(self, *, turned: bool) -> tuple[float, float]:
        width, height = (_points(self.section.pgSz, side) for side in "wh")
        if turned:
            width, height = max(width, height), min(width, height)
        across, down = ("left", "right", "gutter"), ("top", "bottom")
        margins = [sum(_points(self.section.pgMar, s) for s in sides) for sides in (across, down)]
        return width - margins[0], height - margins[1]


def references(section: Any) -> list[Any]:
    """Those of a section to its headers and footers."""
    return list(section.iterchildren(qn("w:headerReference"), qn("w:footerReference")))


def sections(root: Any) -> list[Any]:
    found = root.iter(qn("w:sectPr"))
    return [section for section in found if section.getparent().tag != qn("w:sectPrChange")]


def text_of(element: Any) -> str:
    return "".join(text.text or "" for text in element.iter(qn("w:t")))


def _points(element: Any, attribute: str) -> float:
    match = re.fullmatch(r"-?([\d.]+)([a-z]*)", element.get(qn(f"w:{attribute}")))
    if match is None:
        raise ValueError(attribute)
    return float(match[1]) * _UNITS[match[2]]
