"""Any picture as an SVG that stands alone, and that Typst draws as a browser would."""

import gzip
import re
import zlib
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from lxml import etree
from sphinx.util.images import parse_data_uri

from sphinx_safety.extension.builders.paper.pictures.labels import SVG, as_text
from sphinx_safety.extension.builders.paper.pictures.rasters import (
    data_uri,
    has_further_pages,
    printable,
    raster_as_svg,
)
from sphinx_safety.extension.builders.paper.typst.engine import Engine, PdfError, reason

#: An SVG within an SVG within an SVG is as deep as it goes, which also ends a circle of links.
MAX_DEPTH = 3

_FURTHER_PAGES = "its pages after the first"
_XLINK = "{http://www.w3.org/1999/xlink}href"
_REMOTE = re.compile(r"(?!file:)[a-zA-Z][a-zA-Z0-9+.-]+://|//")
_ARGUMENT = r"(?:[^(),]|\((?:[^()]|\([^()]*\))*\))+"
#: The light one of two colours, and the default of a variable. Typst knows neither function.
_CSS_CHOICE = re.compile(rf"light-dark\(({_ARGUMENT}),{_ARGUMENT}\)|var\([^(),]+,({_ARGUMENT})\)")
_FIXED_PITCH = re.compile("mono|courier|consolas", re.IGNORECASE)


def read(address: str, folder: Path) -> bytes:
    """The bytes at a data URI, or of a file."""
    try:
        if embedded := parse_data_uri(address):
            return embedded.data
        if _REMOTE.match(address):
            raise PdfError("a build downloads nothing")
        return locate(address, folder).read_bytes()
    except (OSError, ValueError) as error:
        raise PdfError(reason(error)) from error


def locate(address: str, folder: Path) -> Path:
    """Markdown and SVG write a space in a name as ``%20``."""
    plain = re.sub(r"^file://(/(?=[A-Za-z]:))?", "", address)
    paths = [folder / name for name in (plain, unquote(plain), re.split("[?#]", unquote(plain))[0])]
    return next(filter(Path.is_file, paths), paths[0])


def short(address: str) -> str:
    return address[:30] + "…" if address.startswith("data:") else address


class Converter:
    """Converts one picture, and notes each part of it that cannot be printed."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self.gaps: list[str] = []

    def svg(self, data: bytes, folder: Path, depth: int = 1) -> str | None:
        """None for what is not a vector drawing. Files that it links to are below `folder`."""
        if data.startswith(b"\x1f\x8b"):
            try:
                data = gzip.decompress(data)
            except (OSError, EOFError, zlib.error) as error:
                raise PdfError(f"it is damaged ({error})") from error
        if data.lstrip().startswith(b"%PDF-"):
            svg, has_more = self._engine.first_page(data)
            self.gaps += [_FURTHER_PAGES] if has_more else []
            return svg
        if not data.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
            return None
        if depth > MAX_DEPTH:
            raise PdfError("it lies too deep within other pictures")
        root = _parsed(data)
        _settle_styles(root)
        _settle_labels(root, self.gaps)
        for element in list(root.iter(f"{SVG}image", f"{SVG}feImage")):
            self._embed(element, folder, depth)
        for element in root.iter(f"{SVG}use"):
            if not (address := _address(element)).startswith("#") and address:
                self.gaps.append(f"{short(address)} (a shape from another file)")
        return str(etree.tostring(root, encoding="unicode"))

    def any_svg(self, data: bytes, folder: Path) -> tuple[str, bool]:
        """The SVG, and whether it is only the wrapper of a raster image."""
        if (svg := self.svg(data, folder)) is not None:
            return svg, False
        svg = raster_as_svg(data)
        self.gaps += [_FURTHER_PAGES] if has_further_pages(data) else []
        return svg, True

    def _embed(self, element: Any, folder: Path, depth: int) -> None:
        address = _address(element).strip()
        if not address or address.startswith("#"):
            return
        element.attrib.pop(_XLINK, None)
        element.attrib.pop("href", None)
        try:
            data = read(address, folder)
            home = folder if address.startswith("data:") else locate(address, folder).parent
            svg = self.svg(data, home, depth + 1)
            uri = printable(data)[0] if svg is None else data_uri("image/svg+xml", svg.encode())
        except PdfError as error:
            self.gaps.append(f"{short(address)} ({error})")
            element.getparent().remove(element)
        else:
            element.set("href", uri)


def _address(element: Any) -> str:
    return str(element.get("href") or element.get(_XLINK) or "")


def _parsed(data: bytes) -> Any:
    parser = etree.XMLParser(
        resolve_entities="internal",
        no_network=True,
        huge_tree=True,  # An embedded photograph is one very long attribute.
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(data.lstrip(b" \t\r\n"), parser)
    except etree.XMLSyntaxError as error:
        raise PdfError(f"it is not well-formed SVG ({error.msg})") from error
    if etree.QName(root).localname != "svg":
        raise PdfError("it is not in a format that can be printed")
    if root.tag == "svg":
        for element in root.iter("{}*"):
            element.tag = SVG + element.tag
    root.attrib.pop("content", None)  # The source that draw.io keeps for editing.
    return root


def _settle_styles(root: Any) -> None:
    for element in root.iter(etree.Element):
        for name in ("style", "fill", "stroke", "color"):
            if "(" in element.get(name, ""):
                element.set(name, _chosen(element.get(name)))
        if element.tag == f"{SVG}style":
            element.text = _chosen(element.text or "")
        # An unknown font gives way to the PDF's own, which is too narrow to overrun its box.
        if _FIXED_PITCH.search(family := element.get("font-family", "")):
            element.set("font-family", f"{family},DejaVu Sans Mono")
        elif "textLength" in element.attrib and "sans" in family.lower():
            element.set("font-family", f"{family},DejaVu Sans")


def _chosen(css: str) -> str:
    for _ in range(MAX_DEPTH):
        css = _CSS_CHOICE.sub(lambda match: (match[1] or match[2]).strip(), css)
    return css


def _settle_labels(root: Any, gaps: list[str]) -> None:
    for switch in list(root.iter(f"{SVG}switch")):
        # The empty branch that a browser takes, before draw.io's "Text is not SVG".
        first = switch[0] if len(switch) else switch
        if "#Extensibility" in first.get("requiredFeatures", ""):
            switch.tag = f"{SVG}g"
            del switch[1:]
    for label in list(root.iter(f"{SVG}foreignObject", f"{SVG}flowRoot")):
        parent = label.getparent()
        if label.get("requiredExtensions"):
            continue  # Illustrator's own data, which no browser draws either.
        if parent.tag == f"{SVG}switch":
            parent.tag = f"{SVG}g"
            parent[:] = [label]
        if next(label.iter("{*}img", "{*}svg"), None) is not None:
            gaps.append("a picture or formula within a label")
        parent.replace(label, as_text(label))
