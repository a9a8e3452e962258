"""Text that an SVG holds as HTML, which only a browser draws, set again as SVG text.

draw.io and Mermaid write every label so. What draw.io adds for other programs is cut short.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from lxml import etree

from sphinx_safety.extension.builders.paper.typst.measure import text_width

SVG = "{http://www.w3.org/2000/svg}"
LINE_HEIGHT = 1.2

_AFTER_MARKER = "\u2002"
_BLOCKS = re.compile("div|p|li|[ou]l|tr|h[1-6]|pre|hr|flowPara|flowDiv")
_FONT_SIZES = dict(zip("1234567", (10, 13, 16, 18, 24, 32, 48), strict=True))
_SHARES = {"center": 0.5, "middle": 0.5, "flex-end": 1.0, "end": 1.0, "right": 1.0}
_ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}
_TAG_STYLES = {
    **dict.fromkeys(("b", "strong", "th", "h1", "h2", "h3"), ("font-weight", "bold")),
    **dict.fromkeys(("i", "em"), ("font-style", "italic")),
    **dict.fromkeys(("s", "strike", "del"), ("text-decoration", "line-through")),
    "u": ("text-decoration", "underline"),
    "sup": ("baseline-shift", "super"),
    "sub": ("baseline-shift", "sub"),
}


@dataclass(frozen=True)
class Look:
    size: float = 16.0
    #: Where a line stands in its box: 0 is left, and 1 is right.
    share: float = 0.0
    wraps: bool = True
    background: str = ""
    attributes: dict[str, str] = field(default_factory=lambda: {"fill": "black"})


Line = list[tuple[str, Look]]


def styles(element: Any) -> dict[str, str]:
    rules = (rule.partition(":") for rule in element.get("style", "").split(";"))
    return {name.strip(): given.replace("!important", "").strip() for name, _, given in rules}


def _number(text: str | None, default: float = 0.0) -> float:
    match = re.fullmatch(r"(-?\d*\.?\d+)(px|pt)?", (text or "").strip())
    return float(match[1]) * (4 / 3 if match[2] == "pt" else 1) if match else default


def _size(given: str, outer: float) -> float:
    if relative := re.fullmatch(r"(\d*\.?\d+)(em|%)", given):
        return outer * float(relative[1]) / (100 if relative[2] == "%" else 1)
    return _FONT_SIZES.get(given) or _number(given) or outer


def _marker(item: Any) -> str:
    parent = item.getparent()
    if etree.QName(parent).localname != "ol":
        return "•"
    before = len(list(item.itersiblings(item.tag, preceding=True)))
    return f"{_number(parent.get('start'), 1) + before:.0f}."


def _look(element: Any, outer: Look) -> Look:
    style, tag = styles(element), etree.QName(element).localname
    attributes = dict(outer.attributes)
    attributes.update([_TAG_STYLES[tag]] if tag in _TAG_STYLES else [])
    for name in ("font-weight", "font-style", "text-decoration"):
        attributes.update({name: style[name]} if style.get(name) else {})
    colour = style.get("color") or element.get("color") or style.get("fill")
    if colour and colour not in ("inherit", "initial"):
        attributes["fill"] = colour
    size = _size(style.get("font-size") or element.get("size", ""), outer.size)
    is_block = _BLOCKS.fullmatch(tag) or tag in ("foreignObject", "flowRoot")
    side = (style.get("text-align") or element.get("align")) if is_block else None
    background = style.get("background-color", "")
    return Look(
        size * 0.75 if tag in ("sup", "sub") else size,
        _SHARES.get(side, 0.0) if side else outer.share,
        style["white-space"] != "nowrap" if "white-space" in style else outer.wraps,
        background if background.startswith(("#", "rgb", "white")) else outer.background,
        attributes,
    )


def _pieces(element: Any, outer: Look) -> Iterator[tuple[str, Look]]:
    """Words and spaces, with a line feed for a line break and a form feed at a block's edge."""
    tag = etree.QName(element).localname
    if tag in ("style", "script", "title") or styles(element).get("display") == "none":
        return
    look = _look(element, outer)
    edge = [("\f", look)] if _BLOCKS.fullmatch(tag) else []
    yield from edge
    lead = {"br": ["\n"], "td": [" "], "th": [" "]}.get(tag, [])
    lead += [f"{_marker(element)}{_AFTER_MARKER}"] if tag == "li" else []
    yield from ((piece, look) for piece in [*lead, *_words(element.text)])
    for child in element:
        yield from _pieces(child, look)
        yield from ((piece, look) for piece in _words(child.tail))
    yield from edge


def _words(text: str | None) -> list[str]:
    return re.findall(" |[^ ]+", re.sub(r"[ \t\r\n\f]+", " ", text or ""))


def _width(line: Line) -> float:
    """Without the margin that the estimate has for tables: a line too many overruns its box."""
    return 0.94 * sum(text_width(text) * look.size for text, look in line)


def _lines(label: Any, room: float) -> list[Line]:
    lines: list[Line] = [[]]
    for text, look in _pieces(label, Look()):
        line = lines[-1]
        if text in "\n\f":
            if text == "\n" or (line and not line[-1][0].endswith(_AFTER_MARKER)):
                line += [] if line else [(" ", look)]
                lines.append([])
        elif text != " ":
            may_break = look.wraps and room > 1 and line and line[-1][0] == " "
            if may_break and _width([*line, (text, look)]) > room:
                lines.append([])
            lines[-1].append((text, look))
        elif line and line[-1][0] != " ":
            line.append((text, look))
    return [line[:-1] if line[1:] and line[-1][0] == " " else line for line in lines if line]


def as_text(label: Any) -> Any:
    """A ``foreignObject``, or Inkscape's ``flowRoot``, as a group of ``text`` elements."""
    region = label.find(f"{SVG}flowRegion/*")
    box = label if region is None else region
    left, top, room, depth = (_number(box.get(name)) for name in ("x", "y", "width", "height"))
    holder = styles(label[0]) if len(label) else {}
    is_placed = holder.get("display") == "flex" and "padding-top" in holder
    if is_placed:
        left += _number(holder.get("margin-left"))
        top += _number(holder["padding-top"])
        room, depth = _number(holder.get("width")), _number(holder.get("height"))
    lines = _lines(label, room)
    heights = [LINE_HEIGHT * max(look.size for _, look in line) for line in lines]
    if is_placed:
        across, down = (
            _SHARES.get(holder.get(name, "").split(" ")[-1], 0.0)
            for name in ("justify-content", "align-items")
        )
        widest = max([room, *map(_width, lines)])
        left, room = left + across * (room - widest), widest
        top += down * (depth - sum(heights))
    elif region is None:
        top += max(0, depth - sum(heights)) / 2 if depth < 4 * sum(heights) else 0
    group = etree.Element(f"{SVG}g", stroke="none", transform=label.get("transform", "scale(1)"))
    for line, height in zip(lines, heights, strict=True):
        _set(group, line, left + line[0][1].share * room, top, height)
        top += height
    return group


def _set(group: Any, line: Line, x: float, top: float, height: float) -> None:
    first, width = line[0][1], _width(line)
    if first.background:
        place = {"x": x - first.share * width, "y": top, "width": width, "height": height}
        sizes = {name: f"{length:.2f}" for name, length in place.items()}
        etree.SubElement(group, f"{SVG}rect", sizes, style=f"fill:{first.background};stroke:none")
    text = etree.SubElement(group, f"{SVG}text", x=f"{x:.2f}", y=f"{top + 0.78 * height:.2f}")
    # As a style, so that no rule of the picture's own style sheet moves it.
    text.set("style", f"text-anchor:{_ANCHORS[first.share]}")
    span, last = text, None
    for word, look in line:
        if (plain := replace(look, share=0, wraps=True)) != last:
            rules = {**look.attributes, "font-size": f"{look.size:.2f}px"}
            style = ";".join(f"{name}:{given}" for name, given in rules.items())
            span, last = etree.SubElement(text, f"{SVG}tspan", style=style), plain
        span.text = (span.text or "") + word
