"""Handlers for pictures, figures and captions."""

from __future__ import annotations

import hashlib
import re
from pathlib import Path

from docutils import nodes
from sphinx.util.images import parse_data_uri

from sphinx_safety.extension.pdf.code import NOTHING, call, join, string
from sphinx_safety.extension.pdf.engine import IMAGE_TYPES, Engine, PdfError
from sphinx_safety.extension.pdf.pictures.rasters import raster_as_svg
from sphinx_safety.extension.pdf.translator import Handler, Translator

#: The folder of our own files in Typst's view. The rest is the folder of a project's template.
FOLDER = "/_sphinx_safety"

_POINTS = {"": 0.75, "px": 0.75, "pt": 1, "pc": 12, "mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72}
_LENGTH = re.compile(r"([0-9]*\.?[0-9]+)\s*([a-z%]*)")


class Images:
    """The pictures of both PDFs, by their path in Typst's view."""

    def __init__(self, srcdir: Path, engine: Engine) -> None:
        self._srcdir = srcdir
        self._engine = engine
        self.files: dict[str, bytes] = {}
        #: The SVG text of the diagrams that were drawn for this build.
        self.drawings: dict[str, str] = {}

    def add_drawing(self, svg: str) -> str:
        path = _path(svg.encode())
        self.drawings[path] = svg
        return path

    def add_file(self, data: bytes) -> str:
        """Raises PdfError for a picture that would stop the whole PDF."""
        path = _path(data)
        if path not in self.files:
            if not data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
                data = raster_as_svg(data).encode()
            self._engine.picture(data)
            self.files[path] = data
        return path

    def read(self, node: nodes.image) -> bytes:
        candidates: dict[str, str] = node.attributes.get("candidates", {})
        address: str = next(filter(None, map(candidates.get, IMAGE_TYPES)), node["uri"])
        if address.startswith("data:") and (embedded := parse_data_uri(address)):
            return embedded.data
        if "://" in address:
            raise PdfError("a build downloads nothing")
        return (self._srcdir / address).read_bytes()


def _path(data: bytes) -> str:
    return f"{FOLDER}/{hashlib.sha256(data).hexdigest()}"


def reason(error: Exception) -> str:
    """The first line of Typst's or the system's complaint."""
    if isinstance(error, OSError):
        return error.strerror or str(error)
    return str(error).splitlines()[0].removeprefix("error: ")


def _length(given: object, translator: Translator) -> str | None:
    match = _LENGTH.fullmatch(str(given or "").strip())
    if match is None:
        return None
    units = {**_POINTS, "%": translator.frame.width / 100, "em": translator.frame.size}
    points = float(match[1]) * units.get(match[2], translator.frame.size / 2)
    return f"{points:.2f}pt" if points >= 0.01 else None


def _image(translator: Translator, node: nodes.image) -> str:
    alt = node.get("alt")
    try:
        path = translator.images.add_file(translator.images.read(node))
    except (PdfError, OSError, ValueError) as error:
        name = node["uri"][:100]
        translator.warn(
            f"The PDF leaves out the image {name}: {reason(error)}. "
            "Give an SVG, PNG, JPEG, GIF or WebP file in the project.",
            node,
        )
        return call("absent", string(f"Image not included: {alt or name}"))
    parent = node.parent.parent if isinstance(node.parent, nodes.reference) else node.parent
    picture = call(
        "picture",
        string(path),
        room=f"{translator.frame.width:.1f}pt",
        alt=string(alt) if alt else None,
        width=_length(node.get("width"), translator),
        height=_length(node.get("height"), translator),
        zoom=str(float(node["scale"]) / 100) if node.get("scale") else None,
    )
    if isinstance(parent, nodes.TextElement):
        return picture
    side = node.get("align")
    return call("align", side if side in ("left", "right") else "center", call("block", picture))


def _drawing(translator: Translator, svg: str, alt: str | None) -> str:
    path = string(translator.images.add_drawing(svg))
    room = f"{translator.frame.width:.1f}pt"
    return call("centred", call("picture", path, room=room, alt=string(alt) if alt else None))


def _graphviz(translator: Translator, node: nodes.Element) -> str:
    import pygraphviz

    layout = Path(node.attributes.get("options", {}).get("graphviz_dot", "dot")).name
    try:
        svg = pygraphviz.AGraph(string=node["code"]).draw(format="svg", prog=layout)
    except (ValueError, OSError) as error:
        translator.warn(f"The PDF prints a Graphviz diagram as its source: {error}", node)
        return call("listing", string(node["code"]))
    return _drawing(translator, svg.decode(), node.get("alt"))


def caption(translator: Translator, node: nodes.Element, *, above: bool) -> str:
    number = node.parent.get("printed_number")
    return call(
        "caption",
        join([translator.anchors(node.parent) if above else NOTHING, translator.children(node)]),
        number=string(number) if number else None,
        above="true" if above else None,
    )


def _figure(translator: Translator, node: nodes.figure) -> str:
    labels = [child for child in node.children if isinstance(child, nodes.caption | nodes.legend)]
    pictures = [child for child in node.children if not any(child is label for label in labels)]
    body = join([translator.anchors(node), translator.indented(pictures, 0)])
    return call("illustration", body, translator.indented(labels, 0))


HANDLERS: dict[str, Handler] = {
    "image": _image,
    "figure": _figure,
    "caption": lambda translator, node: caption(
        translator, node, above=not isinstance(node.parent, nodes.figure)
    ),
    "graphviz": _graphviz,
    "safety_figure": lambda translator, node: _drawing(translator, node["svg"], node.get("alt")),
}
