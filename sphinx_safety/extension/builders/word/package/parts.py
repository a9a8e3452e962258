"""The parts of a Word file, and the archive that holds them."""

import copy
import hashlib
import io
import re
import zipfile
from typing import Any

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part, XmlPart
from docx.oxml.ns import nsdecls, qn
from docx.oxml.parser import parse_xml
from docx.package import Package
from docx.parts.document import DocumentPart

from sphinx_safety.extension.builders.word.markup import tag

NAMESPACES = nsdecls("w", "r", "m", "wp", "a", "pic")

#: The root element, the content type and the relationship of each kind of part.
_KINDS = {
    "styles": ("styles", CONTENT_TYPE.WML_STYLES, RELATIONSHIP_TYPE.STYLES),
    "settings": ("settings", CONTENT_TYPE.WML_SETTINGS, RELATIONSHIP_TYPE.SETTINGS),
    "numbering": ("numbering", CONTENT_TYPE.WML_NUMBERING, RELATIONSHIP_TYPE.NUMBERING),
    "footnotes": ("footnotes", CONTENT_TYPE.WML_FOOTNOTES, RELATIONSHIP_TYPE.FOOTNOTES),
    "endnotes": ("endnotes", CONTENT_TYPE.WML_ENDNOTES, RELATIONSHIP_TYPE.ENDNOTES),
    "header": ("hdr", CONTENT_TYPE.WML_HEADER, RELATIONSHIP_TYPE.HEADER),
    "footer": ("ftr", CONTENT_TYPE.WML_FOOTER, RELATIONSHIP_TYPE.FOOTER),
}
#: The settings that the schema puts after ``updateFields``.
_LATER_SETTINGS = (
    "hdrShapeDefaults footnotePr endnotePr compat docVars rsids attachedSchema themeFontLang "
    "clrSchemeMapping doNotIncludeSubdocsInStats doNotAutoCompressPictures forceUpgrade captions "
    "readModeInkLockDown smartTagType shapeDefaults doNotEmbedSmartTags decimalSymbol listSeparator"
)
_RELATIONSHIP = re.compile(r' r:(?:id|embed)="(rIdS[0-9a-f]+)"')


def parsed(xml: str) -> list[Any]:
    # Copies, since lxml takes quadratic time to move a large table out of the tree that it is in.
    return list(map(copy.deepcopy, parse_xml(f"<w:body {NAMESPACES}>{xml}</w:body>")))


def empty_document(content: str) -> DocumentPart:
    package = Package()
    root: Any = parse_xml(f"<w:document {NAMESPACES}>{tag('body', content)}</w:document>")
    main = DocumentPart(
        PackURI("/word/document.xml"), CONTENT_TYPE.WML_DOCUMENT_MAIN, root, package
    )
    package.relate_to(main, RELATIONSHIP_TYPE.OFFICE_DOCUMENT)
    return main


class Parts:
    """One file in the making."""

    def __init__(self, main: DocumentPart) -> None:
        self.main: Any = main
        self._targets: dict[str, Part | str] = {}

    def root(self, kind: str) -> Any:
        """The XML of the part that a file has one of. It is added if the file lacks it."""
        relationship = _KINDS[kind][2]
        for key, related in self.main.rels.items():
            if related.reltype == relationship:
                part = related.target_part
                if not isinstance(part, XmlPart):
                    loaded = XmlPart.load(part.partname, part.content_type, part.blob, part.package)
                    loaded.rels.update(part.rels)
                    self.main.load_rel(relationship, loaded, key)
                return self.main.rels[key].target_part.element
        return self.main.rels[self.add(kind)].target_part.element

    def add(self, kind: str) -> str:
        """An empty part, and the ID by which the document refers to it."""
        element, content_type, relationship = _KINDS[kind]
        package = self.main.package
        name = PackURI(f"/word/{kind}.xml")
        if kind in ("header", "footer"):
            name = package.next_partname(f"/word/{kind}%d.xml")
        root = parse_xml(f"<w:{element} {NAMESPACES}/>")
        return str(self.main.relate_to(XmlPart(name, content_type, root, package), relationship))

    def address(self, url: str) -> str:
        """The ID for a link to the web."""
        key = _key(url.encode())
        self._targets[key] = url
        return key

    def picture(self, data: bytes, media_type: str) -> str:
        key = _key(data)
        name = PackURI(f"/word/media/{key.removeprefix('rIdS')}.{media_type.partition('/')[2]}")
        self._targets.setdefault(key, Part(name, media_type, data, self.main.package))
        return key

    def relate(self, xml: str, kind: str | None = None) -> None:
        """Give the document, or its part of that kind, the links and pictures that `xml` uses."""
        part = self.main.part_related_by(_KINDS[kind][2]) if kind else self.main
        for key in dict.fromkeys(_RELATIONSHIP.findall(xml)):
            target = self._targets[key]
            is_link = isinstance(target, str)
            relationship = RELATIONSHIP_TYPE.HYPERLINK if is_link else RELATIONSHIP_TYPE.IMAGE
            part.load_rel(relationship, target, key, is_link)

    def add_lists(self, definitions: str, lists: str) -> None:
        """Word ignores a definition that stands after a list."""
        root = self.root("numbering")
        for xml, later in ((definitions, ("num",)), (lists, ())):
            names = [qn(f"w:{name}") for name in (*later, "numIdMacAtCleanup")]
            place = next((i for i, child in enumerate(root) if child.tag in names), len(root))
            root[place:place] = parsed(xml)

    def add_footnotes(self, xml: str) -> None:
        root = self.root("footnotes")
        if not len(root):
            # The lines above the footnotes of a page, which Word finds by these numbers.
            lines = {-1: "separator", 0: "continuationSeparator"}
            for number, line in lines.items():
                content = tag("p", tag("r", tag(line)))
                root.extend(parsed(tag("footnote", content, type=line, id=number)))
            if self.root("settings").find(qn("w:footnotePr")) is None:
                named = "".join(tag("footnote", id=number) for number in lines)
                self._set(tag("footnotePr", named), _LATER_SETTINGS.partition("footnotePr")[2])
        root.extend(parsed(xml))
        self.relate(xml, "footnotes")

    def update_fields_on_opening(self) -> None:
        settings = self.root("settings")
        for old in settings.findall(qn("w:updateFields")):
            settings.remove(old)
        self._set(tag("updateFields", val="true"), _LATER_SETTINGS)

    def _set(self, xml: str, before: str) -> None:
        settings = self.root("settings")
        later = {qn(f"w:{name}") for name in before.split()}
        places = (
            index
            for index, child in enumerate(settings)
            if child.tag in later or not str(child.tag).startswith(qn("w:"))
        )
        settings.insert(next(places, len(settings)), parsed(xml)[0])

    def archive(self) -> bytes:
        """The same bytes for the same content, whatever the time and the system."""
        saved, result = io.BytesIO(), io.BytesIO()
        self.main.package.save(saved)
        with zipfile.ZipFile(saved) as source, zipfile.ZipFile(result, "w") as target:
            for name in source.namelist():
                entry = zipfile.ZipInfo(name)
                entry.create_system = 0
                target.writestr(entry, source.read(name), zipfile.ZIP_DEFLATED)
        return result.getvalue()


def _key(data: bytes) -> str:
    return "rIdS" + hashlib.sha256(data).hexdigest()[:20]
