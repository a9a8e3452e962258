"""Handlers for pictures, diagrams, figures and captions."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from docutils import nodes

from sphinx_safety.extension.builders.paper.pictures.programs import Drawing
from sphinx_safety.extension.builders.paper.pictures.store import Picture
from sphinx_safety.extension.builders.paper.pictures.vectors import locate, read, short
from sphinx_safety.extension.builders.paper.typst.code import NOTHING, call, join, string
from sphinx_safety.extension.builders.paper.typst.engine import IMAGE_TYPES, PdfError
from sphinx_safety.extension.builders.pdf.handlers.translator import Handler, Translator

FORMATS = "an SVG, PDF, PNG, JPEG, GIF, WebP, BMP or TIFF file"

_POINTS = {"": 0.75, "px": 0.75, "pt": 1, "pc": 12, "mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72}
_LENGTH = re.compile(r"([0-9]*\.?[0-9]+)\s*([a-z%]*)")


def _length(given: object, translator: Translator) -> str | None:
    match = _LENGTH.fullmatch(str(given or "").strip())
    if match is None:
        return None
    units = {**_POINTS, "%": translator.frame.width / 100, "em": translator.frame.size}
    points = float(match[1]) * units.get(match[2], translator.frame.size / 2)
    return f"{points:.2f}pt" if points >= 0.01 else None


def _is_inline(node: nodes.Element) -> bool:
    parent = node.parent.parent if isinstance(node.parent, nodes.reference) else node.parent
    return isinstance(parent, nodes.TextElement)


def _mark(translator: Translator, node: nodes.Element, text: str) -> str:
    mark = call("absent", translator.render(nodes.Text(text)))
    return mark if _is_inline(node) else call("block", mark)


def missing(translator: Translator, node: nodes.Element, kind: str, name: str, cause: str) -> str:
    """Report an "Image" or a "Diagram" that is left out, and give the mark for its place."""
    what = f"the image {name}" if kind == "Image" else f"a diagram ({name})"
    translator.warnings.left_out(f"{kind}: {name}", f"The PDF leaves out {what}: {cause}.", node)
    return _mark(translator, node, f"{kind} not included: {node.get('alt') or name}")


def _shown(
    translator: Translator,
    node: nodes.Element,
    picture: Picture,
    name: str,
    *,
    zoom: float = 1,
    gaps: Sequence[str] = (),
) -> str:
    width, height = (_length(node.get(side), translator) for side in ("width", "height"))
    zoom = (1 if width or height else zoom) * float(node.get("scale") or 100) / 100
    shown = call(
        "picture",
        string(picture.path),
        room=f"{max(translator.frame.width, 1):.1f}pt",
        headroom=f"{translator.frame.headroom:.1f}pt" if translator.frame.headroom else None,
        alt=string(node["alt"]) if node.get("alt") else None,
        width=width,
        height=height,
        zoom=f"{zoom:.4f}" if zoom != 1 else None,
    )
    if not _is_inline(node):
        side = node.get("align")
        shown = call("align", side if side in ("left", "right") else "center", call("block", shown))
    translator.warnings.unprintable(picture.unprintable, node)
    if not (gaps := [*picture.gaps, *gaps]):
        return shown
    translator.warnings.left_out(
        f"Part of a picture: {name}",
        f"The PDF leaves out part of the picture {name}: {'; '.join(gaps)}. "
        "Correct the picture, or give it as one PNG file.",
        node,
    )
    return join([shown, _mark(translator, node, f"Part of this picture not included: {name}")])


def _image(translator: Translator, node: nodes.image) -> str:
    candidates: dict[str, str] = node.attributes.get("candidates", {})
    preferred = [candidates[kind] for kind in IMAGE_TYPES if kind in candidates]
    srcdir, faults = translator.srcdir, []
    for address in dict.fromkeys([*preferred, *sorted(candidates.values())]) or [node["uri"]]:
        name = short(address)
        try:
            data = read(address, srcdir)
            folder = srcdir if address.startswith("data:") else locate(address, srcdir).parent
            return _shown(translator, node, translator.pictures.add(data, folder), name)
        except PdfError as error:
            faults.append((name, f"{error}. Give {FORMATS} in the project"))
    return missing(translator, node, "Image", *faults[0])


def _diagram(
    translator: Translator, node: nodes.Element, name: str, draw: Callable[[], Drawing]
) -> str:
    try:
        drawing = draw()
        pictures = [translator.pictures.add(data, drawing.folder) for data in drawing.pictures]
    except PdfError as error:
        return missing(translator, node, "Diagram", name, str(error))
    return join(
        _shown(translator, node, picture, name, zoom=drawing.zoom, gaps=drawing.gaps)
        for picture in pictures
    )


def _graphviz(translator: Translator, node: nodes.Element) -> str:
    options = node.attributes.get("options", {})
    beside = node.get("filename") or options.get("docname", "")
    code = node["code"] if "code" in node else _class_tree(node)
    return _diagram(
        translator,
        node,
        node.get("name") or node.get("filename") or "Graphviz",
        lambda: translator.programs.graphviz(
            code, beside=beside, layout=options.get("graphviz_dot")
        ),
    )


def _class_tree(node: nodes.Element) -> str:
    """The DOT source of an ``inheritance-diagram``."""
    return str(node["graph"].generate_dot("classes"))


def _plantuml(translator: Translator, node: nodes.Element) -> str:
    file = Path(node.get("filename", ""))
    name = file.name if file.suffix not in ("", ".rst", ".md") else "PlantUML"
    return _diagram(translator, node, name, lambda: translator.programs.plantuml(node))


def _mermaid(translator: Translator, node: nodes.Element) -> str:
    return _diagram(translator, node, "Mermaid", lambda: translator.programs.mermaid(node["code"]))


def _own_figure(translator: Translator, node: nodes.Element) -> str:
    return _shown(translator, node, translator.pictures.add_drawing(node["svg"]), "")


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
    "plantuml": _plantuml,
    "mermaid": _mermaid,
    "safety_figure": _own_figure,
}
