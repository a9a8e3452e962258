"""Handlers for pictures, diagrams, figures and captions."""

import re
from collections.abc import Sequence

from docutils import nodes

from sphinx_safety.extension.builders.paper.pictures.sources import (
    NODES,
    is_inline,
    pictures_of,
    size_of,
)
from sphinx_safety.extension.builders.word.handlers.translator import (
    Handler,
    Piece,
    Translator,
    keep_with_next,
)
from sphinx_safety.extension.builders.word.markup import computed, escape
from sphinx_safety.extension.builders.word.package.pictures import Picture

#: In points: what the tallest picture leaves of a page, for a heading and a caption.
HEADROOM = 90
#: Word's unit of length in drawings, in a point.
_EMU = 12700
_NUMBER = re.compile(r"(.*?)([1-9][0-9]*)(\D*)", re.DOTALL)
_SEQUENCES = {"table": "Table", "figure": "Figure"}


def drawing(translator: Translator, picture: Picture, factor: float, alt: str) -> str:
    """The picture within a line, at `factor` times its own size."""
    number = next(translator.drawing_ids)
    key = translator.template.parts.picture(picture.data, picture.media_type)
    width, height = (
        max(round(side * factor * _EMU), 1) for side in (picture.width, picture.height)
    )
    size = f'cx="{width}" cy="{height}"'
    names = f'id="{number}" name="Picture {number}" descr="{escape(alt)}"'
    return (
        '<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0">'
        f"<wp:extent {size}/><wp:docPr {names}/>"
        '<wp:cNvGraphicFramePr><a:graphicFrameLocks noChangeAspect="1"/></wp:cNvGraphicFramePr>'
        '<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture">'
        f"<pic:pic><pic:nvPicPr><pic:cNvPr {names}/><pic:cNvPicPr/></pic:nvPicPr>"
        f'<pic:blipFill><a:blip r:embed="{key}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
        f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm>'
        '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr></pic:pic>'
        "</a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )


def _mark(translator: Translator, node: nodes.Element, text: str) -> list[Piece]:
    mark = translator.run(text, style="Status Bad")
    return [mark if is_inline(node) else translator.paragraph(mark)]


def _alternative(node: nodes.Element, name: str) -> str:
    siblings = node.parent.children if isinstance(node.parent, nodes.figure) else []
    captions = (other.astext() for other in siblings if isinstance(other, nodes.caption))
    return str(node.get("alt") or next(captions, name))


def _shown(
    translator: Translator,
    node: nodes.Element,
    picture: Picture,
    name: str,
    *,
    zoom: float = 1,
    gaps: Sequence[str] = (),
) -> list[Piece]:
    frame = translator.frame
    width, height = size_of(node, frame.width, translator.em)
    wanted = width / picture.width if width else height / picture.height if height else zoom
    factor = min(
        wanted * float(node.get("scale") or 100) / 100,
        frame.width / picture.width,
        max(frame.height - HEADROOM, 60) / picture.height,
    )
    shown: Piece = drawing(translator, picture, factor, _alternative(node, name))
    if isinstance(shown, str) and not is_inline(node):
        shown = translator.paragraph(shown, "Picture")
        shown.align = node["align"] if node.get("align") in ("left", "right") else None
    translator.warnings.unprintable(picture.unprintable, node)
    if not (gaps := [*picture.gaps, *gaps]):
        return [shown]
    return [shown, *_mark(translator, node, translator.warnings.incomplete(node, name, gaps))]


def missing(
    translator: Translator, node: nodes.Element, kind: str, name: str, cause: str
) -> list[Piece]:
    return _mark(translator, node, translator.warnings.missing(node, kind, name, cause))


def _picture(translator: Translator, node: nodes.Element) -> list[Piece]:
    found = pictures_of(node, translator.srcdir, translator.programs, translator.pictures.add)
    if found.fault is not None:
        return missing(translator, node, found.kind, found.name, found.fault)
    shown = (
        _shown(translator, node, each, found.name, zoom=found.zoom, gaps=found.gaps)
        for each in found.pictures
    )
    return [piece for pieces in shown for piece in pieces]


def _own_figure(translator: Translator, node: nodes.Element) -> list[Piece]:
    picture = translator.pictures.add(node["svg"].encode(), translator.srcdir)
    return _shown(translator, node, picture, "")


def label_key(owner: nodes.Element) -> tuple[str, int]:
    """The key of the bookmark round a caption's "Table 12"."""
    return "label", id(owner)


def _label(translator: Translator, owner: nodes.Element) -> str:
    """The number as a field that gives the same again when Word updates it."""
    label = str(owner.get("printed_number") or "")
    if match := _NUMBER.fullmatch(label):
        name, number = _SEQUENCES.get(owner.tagname, "Listing"), int(match[2])
        is_next = translator.counters.get(name) == number - 1
        translator.counters[name] = number
        instruction = f"SEQ {name} \\* ARABIC" + ("" if is_next else f" \\r {number}")
        field = computed(instruction, translator.run(match[2]), translator.look())
        content = translator.run(match[1]) + field + translator.run(match[3])
    else:
        content = translator.run(label)
    return translator.links.bookmark(label_key(owner), content) if label else ""


def caption(translator: Translator, node: nodes.Element) -> list[Piece]:
    is_below = isinstance(node.parent, nodes.figure)
    with translator.within(style="caption", align="center" if is_below else None):
        label = _label(translator, node.parent)
        start = [label, translator.run(":\u2002")] if label else []
        blocks = translator.gathered([*start, *translator.children(node)])
    return blocks if is_below else keep_with_next(blocks)


def _figure(translator: Translator, node: nodes.figure) -> list[Piece]:
    labels = [child for child in node.children if isinstance(child, nodes.caption | nodes.legend)]
    pictures = [child for child in node.children if not any(child is label for label in labels)]
    shown = translator.blocks(pictures, boxed=True)
    return [*(keep_with_next(shown) if labels else shown), *translator.blocks(labels, boxed=True)]


HANDLERS: dict[str, Handler] = {
    **dict.fromkeys(NODES, _picture),
    "figure": _figure,
    "caption": caption,
    "safety_figure": _own_figure,
}
