"""Handlers for pictures, diagrams, figures and captions."""

from collections.abc import Sequence

from docutils import nodes

from sphinx_safety.extension.builders.paper.pictures.sources import (
    NODES,
    is_inline,
    pictures_of,
    size_of,
)
from sphinx_safety.extension.builders.paper.pictures.store import Picture
from sphinx_safety.extension.builders.paper.typst.code import NOTHING, call, join, string
from sphinx_safety.extension.builders.pdf.handlers.translator import Handler, Translator


def _mark(translator: Translator, node: nodes.Element, text: str) -> str:
    mark = call("absent", translator.render(nodes.Text(text)))
    return mark if is_inline(node) else call("block", mark)


def _shown(
    translator: Translator,
    node: nodes.Element,
    picture: Picture,
    name: str,
    *,
    zoom: float = 1,
    gaps: Sequence[str] = (),
) -> str:
    width, height = size_of(node, translator.frame.width, translator.frame.size)
    zoom = (1 if width or height else zoom) * float(node.get("scale") or 100) / 100
    shown = call(
        "picture",
        string(picture.path),
        room=f"{max(translator.frame.width, 1):.1f}pt",
        headroom=f"{translator.frame.headroom:.1f}pt" if translator.frame.headroom else None,
        alt=string(node["alt"]) if node.get("alt") else None,
        width=f"{width:.2f}pt" if width else None,
        height=f"{height:.2f}pt" if height else None,
        zoom=f"{zoom:.4f}" if zoom != 1 else None,
    )
    if not is_inline(node):
        side = node.get("align")
        shown = call("align", side if side in ("left", "right") else "center", call("block", shown))
    translator.warnings.unprintable(picture.unprintable, node)
    if not (gaps := [*picture.gaps, *gaps]):
        return shown
    return join([shown, _mark(translator, node, translator.warnings.incomplete(node, name, gaps))])


def missing(translator: Translator, node: nodes.Element, kind: str, name: str, cause: str) -> str:
    return _mark(translator, node, translator.warnings.missing(node, kind, name, cause))


def _picture(translator: Translator, node: nodes.Element) -> str:
    found = pictures_of(node, translator.srcdir, translator.programs, translator.pictures.add)
    if found.fault is not None:
        return missing(translator, node, found.kind, found.name, found.fault)
    shown = (
        _shown(translator, node, each, found.name, zoom=found.zoom, gaps=found.gaps)
        for each in found.pictures
    )
    return join(shown)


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
    **dict.fromkeys(NODES, _picture),
    "figure": _figure,
    "caption": lambda translator, node: caption(
        translator, node, above=not isinstance(node.parent, nodes.figure)
    ),
    "safety_figure": _own_figure,
}
