"""The styles that the documents use. A template's style of the same name takes the place of ours."""

import re
from dataclasses import dataclass
from itertools import count
from typing import Any

from docx.oxml.ns import nsdecls, qn
from docx.oxml.parser import parse_xml

from sphinx_safety.extension.builders.word.markup import CELL_MARGIN, borders, shading, tag, twips

ACCENT, GREY, HAIRLINE, WASH, LINK = "1B3A5C", "555D66", "B9C0C8", "EEF2F6", "17508F"
#: The fill and the ink of each status.
TONES = {
    "good": ("DCF0E0", "14532D"),
    "bad": ("FBDEDB", "991B1B"),
    "open": ("FDF0CD", "713F12"),
    "neutral": ("E7EBF0", "334155"),
}
#: In points.
BODY_SIZE, TABLE_SIZE = 10.0, 8.5
#: In points: how far a list, a definition or a quotation moves its text in.
INDENT = 18.0


def _font(
    size: float | None = None,
    colour: str | None = None,
    *,
    bold: bool = False,
    italic: bool = False,
    face: str | None = None,
) -> str:
    return "".join(
        (
            tag("rFonts", ascii=face, hAnsi=face, cs=face) if face else "",
            "<w:b/>" * bold + "<w:i/>" * italic,
            tag("color", val=colour) if colour else "",
            tag("sz", val=round(size * 2)) if size else "",
        )
    )


def _space(before: float, after: float, lines: float | None = None) -> str:
    line = {"line": round(240 * lines), "lineRule": "auto"} if lines else {}
    return tag("spacing", before=twips(before), after=twips(after), **line)


def _margins(above: float, side: float) -> str:
    sides = {"top": above, "left": side, "bottom": above, "right": side}
    return tag("tblCellMar", "".join(tag(s, w=twips(w), type="dxa") for s, w in sides.items()))


@dataclass(frozen=True)
class _Style:
    #: The content of its paragraph or table properties, and of its run properties.
    layout: str = ""
    font: str = ""
    base: str | None = "Normal"
    kind: str = "paragraph"
    conditions: str = ""


def _character(font: str) -> _Style:
    return _Style(font=font, base=None, kind="character")


def _table(layout: str, conditions: str = "") -> _Style:
    return _Style(layout, base=None, kind="table", conditions=conditions)


def _heading(level: int) -> _Style:
    size, before = {1: (16, 22), 2: (13, 16), 3: (11, 12)}.get(level, (BODY_SIZE, 10))
    layout = "<w:keepNext/><w:keepLines/>" + _space(before, 5) + tag("outlineLvl", val=level - 1)
    return _Style(layout, _font(size, ACCENT, bold=True))


def _contents(level: int) -> _Style:
    layout = _space(6 if level == 1 else 0, 1.5) + tag("ind", left=twips(12 * (level - 1)))
    return _Style(layout, _font(bold=level == 1))


_KEEP = "<w:keepNext/>"
_MONO = "Courier New"
_MARGINAL = _font(7.5, GREY)
_INDENTED = tag("ind", left=twips(INDENT))
_HEAD_ROW = tag("tblStylePr", tag("tcPr", shading(WASH)), type="firstRow")

#: By the names under which Word stores its own styles, in whatever language it shows them.
STYLES = {
    "Normal": _Style(base=None),
    "Body Text": _Style(_space(0, 5, 1.05)),
    **{f"heading {level}": _heading(level) for level in range(1, 10)},
    "Title": _Style(
        borders("pBdr", "bottom", ACCENT, 1.5, 10) + _space(6, 18), _font(28, ACCENT, bold=True)
    ),
    "Subtitle": _Style(_space(130, 6), _font(16, GREY)),
    "Cover Text": _Style(_space(3, 3), _font(11)),
    "Cover Gap": _Style(_space(110, 0)),
    "TOC Heading": _Style(_KEEP + _space(0, 8), _font(16, ACCENT, bold=True)),
    **{f"toc {level}": _contents(level) for level in range(1, 4)},
    "header": _Style(borders("pBdr", "bottom", HAIRLINE, space=4), _MARGINAL),
    "footer": _Style(borders("pBdr", "top", HAIRLINE, space=4), _MARGINAL),
    "caption": _Style("<w:keepLines/>" + _space(7, 5), _font(8.5, ACCENT, bold=True)),
    "footnote text": _Style(_space(0, 2), _font(8.5)),
    **dict.fromkeys(("List Bullet", "List Number"), _Style(_space(0, 3), base="Body Text")),
    "Quote": _Style(_INDENTED, base="Body Text"),
    "Rubric": _Style(_KEEP + _space(9, 3), _font(None, ACCENT, bold=True)),
    "Definition Term": _Style(_KEEP + _space(3, 1), _font(bold=True)),
    "Small Print": _Style(_space(0, 4), _font(8.5, GREY)),
    "Item Title": _Style(
        _KEEP
        + "<w:keepLines/>"
        + borders("pBdr", "top bottom", WASH, space=2)
        + shading(WASH)
        + _space(10, 4)
        + tag("jc", val="left")
    ),
    "Item Facts": _Style(_space(0, 4), _font(8.5)),
    "Source Code": _Style(
        shading(WASH) + _space(2, 8, 1) + tag("jc", val="left"), _font(8.5, face=_MONO)
    ),
    "Equation": _Style(_space(2, 6)),
    "Picture": _Style(_space(9, 4, 1) + tag("jc", val="center")),
    "Table Text": _Style(_space(1, 1, 1) + tag("jc", val="left"), _font(TABLE_SIZE)),
    "Table Heading": _Style(font=_font(bold=True), base="Table Text"),
    "Table Gap": _Style(tag("spacing", before=0, after=0, line=140, lineRule="exact"), _font(2)),
    "Hyperlink": _character(_font(None, LINK) + tag("u", val="single")),
    "Cross-Reference": _character(_font(None, LINK)),
    "footnote reference": _character(tag("vertAlign", val="superscript")),
    "Inline Code": _character(_font(face=_MONO)),
    "Label": _character(_font(None, GREY)),
    "Item ID": _character(_font(8.5, ACCENT, bold=True)),
    "Item Kind": _character(_font(8.5, GREY)),
    **{
        f"Status {tone.title()}": _character(_font(8, ink, bold=True) + shading(fill))
        for tone, (fill, ink) in TONES.items()
    },
    "Safety Table": _table(
        borders("tblBorders", "top left bottom right insideH insideV", HAIRLINE)
        + _margins(1.5, CELL_MARGIN),
        _HEAD_ROW,
    ),
    "Safety List": _table(
        borders("tblBorders", "bottom insideH", HAIRLINE) + _margins(1, CELL_MARGIN),
        tag(
            "tblStylePr", tag("tcPr", borders("tcBorders", "bottom", ACCENT, 0.75)), type="firstRow"
        ),
    ),
    "Safety Fields": _table(
        borders("tblBorders", "bottom insideH", HAIRLINE) + _margins(1.5, CELL_MARGIN)
    ),
    "Safety Layout": _table(_margins(2, CELL_MARGIN)),
}

#: Of a document without a template.
DEFAULTS = tag(
    "docDefaults",
    tag("rPrDefault", tag("rPr", _font(BODY_SIZE)))
    + tag("pPrDefault", tag("pPr", "<w:widowControl/>")),
) + tag(
    # Not among the defaults: in a table, LibreOffice would put their font before a run's style.
    "style",
    tag("name", val="Normal") + "<w:qFormat/>" + tag("rPr", _font(face="Arial")),
    type="paragraph",
    default=1,
    styleId="Normal",
)

_BUILT_IN = re.compile(
    r"[a-z].*|Normal|Body Text|Title|Subtitle|TOC Heading|List \w+|Quote|Hyperlink"
)


class Styles:
    """The styles of one file, once those that it lacks have been added."""

    def __init__(self, root: Any) -> None:
        self._root = root
        self._sizes: dict[str, float] = {}
        own = root.findall(qn("w:style"))
        self._by_id = {style.get(qn("w:styleId")): style for style in own}
        named = {_value(style, "w:name").casefold(): style for style in own}
        for style in own:
            if style.get(qn("w:default")) in ("1", "true", "on") and _kind(style) == "paragraph":
                named["normal"] = style
        self.ids: dict[str, str] = {}
        for name, ours in STYLES.items():
            # A style of another kind may have the name, and no two may share one.
            names = (name if number == 1 else f"{name} ({number})" for number in count(1))
            free = next(
                n for n in names if (s := named.get(n.casefold())) is None or _kind(s) == ours.kind
            )
            if (style := named.get(free.casefold())) is None:
                style = self._new(free, ours)
                root.append(style)
            self.ids[name] = style.get(qn("w:styleId"))

    def is_numbered(self, name: str) -> bool:
        """Whether the style gives its paragraphs a number or a bullet."""
        numbers = (_value(style, "w:pPr/w:numPr/w:numId") for style in self._lineage(name))
        return next(filter(None, numbers), "0") != "0"

    def size(self, name: str) -> float:
        """In points, that of its type."""
        if name not in self._sizes:
            given = [_value(style, "w:rPr/w:sz") for style in self._lineage(name)]
            given.append(_value(self._root, "w:docDefaults/w:rPrDefault/w:rPr/w:sz"))
            self._sizes[name] = next((int(n) / 2 for n in given if n.isdecimal()), BODY_SIZE)
        return self._sizes[name]

    def tab_stops(self, name: str) -> list[str]:
        stops = (stop for style in self._lineage(name) for stop in style.iter(qn("w:tab")))
        return [stop.get(qn("w:pos")) for stop in stops]

    def _lineage(self, name: str) -> list[Any]:
        """The style, and those that it is based on."""
        found: list[Any] = []
        style = self._by_id[self.ids[name]]
        while style is not None and style not in found:
            found.append(style)
            style = self._by_id.get(_value(style, "w:basedOn"))
        return found

    def _new(self, name: str, style: _Style) -> Any:
        identifier = re.sub(r"\W", "", name[0].upper() + name[1:])
        while identifier.casefold() in {str(taken).casefold() for taken in self._by_id}:
            identifier += "1"
        parts = (
            tag("name", val=name),
            tag("basedOn", val=self.ids[style.base]) if style.base else "",
            tag("next", val=self.ids["Body Text"]) if name.startswith("heading") else "",
            "<w:qFormat/>" if style.kind == "paragraph" else "",
            tag("tblPr" if style.kind == "table" else "pPr", style.layout) if style.layout else "",
            tag("rPr", style.font) if style.font else "",
            style.conditions,
        )
        xml = tag(
            "style",
            "".join(parts),
            type=style.kind,
            default=1 if name == "Normal" else None,
            customStyle=None if _BUILT_IN.fullmatch(name) else 1,
            styleId=identifier,
        )
        self._by_id[identifier] = parse_xml(f"<w:styles {nsdecls('w')}>{xml}</w:styles>")[0]
        return self._by_id[identifier]


def _kind(style: Any) -> str:
    return str(style.get(qn("w:type"), "paragraph"))


def _value(style: Any, path: str) -> str:
    found = style.find("/".join(map(qn, path.split("/"))))
    return "" if found is None else str(found.get(qn("w:val"), ""))
