"""WordprocessingML as text, with properties in the order that the schema asks for.

python-docx's own paragraphs and tables take time that grows with the square of their number.
Every piece of a document's text passes through `escape`, so none can be read as markup.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from sphinx_safety.extension.builders.paper.typst.code import code_point

#: The ID of each style, by its name.
StyleIds = Mapping[str, str]

TAB = "<w:r><w:tab/></w:r>"
BREAK = "<w:r><w:br/></w:r>"
#: In points, on each side of a cell's text.
CELL_MARGIN = 4.0

_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LONE_FORMULA = re.compile(r"<m:oMath>(?:(?!</m:oMath>).)*</m:oMath>", re.DOTALL)


def printable(text: str) -> str:
    """With its code in place of each character that XML cannot hold."""
    return _UNPRINTABLE.sub(lambda match: code_point(match[0]), text)


def escape(text: str) -> str:
    return printable(text).translate(_ESCAPES)


def twips(points: float) -> int:
    return round(points * 20)


def tag(element: str, content: str = "", /, **attributes: object) -> str:
    """An element of Word's namespace. An attribute of None is left out."""
    given = "".join(f' w:{k}="{escape(str(v))}"' for k, v in attributes.items() if v is not None)
    return f"<w:{element}{given}>{content}</w:{element}>" if content else f"<w:{element}{given}/>"


def shading(colour: str) -> str:
    return tag("shd", val="clear", color="auto", fill=colour)


def borders(element: str, sides: str, colour: str, points: float = 0.5, space: int = 0) -> str:
    line = {"val": "single", "sz": round(points * 8), "space": space, "color": colour}
    return tag(element, "".join(tag(side, **line) for side in sides.split()))


@dataclass(frozen=True)
class Look:
    """How a run of text differs from its paragraph."""

    style: str | None = None
    face: str | None = None
    bold: bool = False
    italic: bool = False
    strike: bool = False
    underline: bool = False
    size: float | None = None
    #: "superscript" or "subscript".
    position: str | None = None

    def xml(self, ids: StyleIds) -> str:
        parts = (
            self.style and tag("rStyle", val=ids[self.style]),
            self.face and tag("rFonts", ascii=self.face, hAnsi=self.face),
            self.bold and "<w:b/>",
            self.italic and "<w:i/>",
            self.strike and "<w:strike/>",
            self.size and tag("sz", val=round(self.size * 2)),
            self.underline and tag("u", val="single"),
            self.position and tag("vertAlign", val=self.position),
        )
        return _properties("rPr", parts)


def _properties(element: str, parts: Iterable[object]) -> str:
    content = "".join(part for part in parts if isinstance(part, str))
    return tag(element, content) if content else ""


def run(text: str, look: str = "") -> str:
    return f'<w:r>{look}<w:t xml:space="preserve">{escape(text)}</w:t></w:r>' if text else ""


def field_start(instruction: str, look: str = "") -> str:
    code = f'<w:instrText xml:space="preserve"> {escape(instruction)} </w:instrText>'
    parts = (tag("fldChar", fldCharType="begin"), code, tag("fldChar", fldCharType="separate"))
    return "".join(f"<w:r>{look}{part}</w:r>" for part in parts)


FIELD_END = tag("r", tag("fldChar", fldCharType="end"))


def computed(instruction: str, shown: str, look: str = "") -> str:
    """A field, with the runs that stand for it until it is updated."""
    return field_start(instruction, look) + shown + FIELD_END


@dataclass
class Paragraph:
    style: str
    content: str = ""
    #: Bookmarks, which stand before the content.
    anchors: str = ""
    keep_next: bool = False
    new_page: bool = False
    #: The list's number, and the level in it.
    numbering: tuple[int, int] | None = None
    #: In points from the left of the page's text or of the cell. None leaves it to the style.
    indent: float | None = None
    hanging: float = 0
    #: In points, from the right.
    inset: float = 0
    #: In points: where a tab aligns what follows it to the right.
    right_tab: float | None = None
    align: str | None = None
    landscape: bool = False
    #: The properties of the section that ends here.
    section: str = ""

    def xml(self, ids: StyleIds) -> str:
        number, level = self.numbering or (None, None)
        left = None if self.indent is None else twips(self.indent)
        right, hanging = twips(self.inset) or None, twips(self.hanging) or None
        properties = (
            tag("pStyle", val=ids[self.style]),
            self.keep_next and "<w:keepNext/>",
            self.new_page and "<w:pageBreakBefore/>",
            self.numbering and tag("numPr", tag("ilvl", val=level) + tag("numId", val=number)),
            self.right_tab and tag("tabs", tag("tab", val="right", pos=twips(self.right_tab))),
            (left is not None or right) and tag("ind", left=left, right=right, hanging=hanging),
            self.align and tag("jc", val=self.align),
            self.section,
        )
        content = self.content
        if _LONE_FORMULA.fullmatch(content):
            # Word would centre it.
            side = f'<m:oMathParaPr><m:jc m:val="{self.align or "left"}"/></m:oMathParaPr>'
            content = f"<m:oMathPara>{side}{content}</m:oMathPara>"
        return f"<w:p>{_properties('pPr', properties)}{self.anchors}{content}</w:p>"


@dataclass
class Cell:
    blocks: list[Block]
    span: int = 1
    #: "restart" in the first of the rows that it joins, and "continue" in the others.
    merge: str | None = None
    #: Its borders, then its shading, then its vertical alignment.
    look: str = ""


@dataclass
class Row:
    cells: list[Cell]
    repeats: bool = False
    may_break: bool = True
    #: In points, at least.
    height: float | None = None


@dataclass
class Table:
    style: str
    #: In points.
    widths: Sequence[float]
    rows: list[Row] = field(default_factory=list)
    indent: float = 0
    has_head: bool = False
    landscape: bool = False

    def xml(self, ids: StyleIds) -> str:
        widths = [max(twips(width), 1) for width in self.widths]
        properties = (
            tag("tblStyle", val=ids[self.style]),
            tag("tblW", w=sum(widths), type="dxa"),
            tag("tblInd", w=twips(self.indent), type="dxa"),
            tag("tblLayout", type="fixed"),
            tag("tblLook", val="0620" if self.has_head else "0600"),
        )
        grid = tag("tblGrid", "".join(tag("gridCol", w=width) for width in widths))
        rows = "".join(_row(row, widths, ids) for row in self.rows)
        return f"<w:tbl>{_properties('tblPr', properties)}{grid}{rows}</w:tbl>"


Block = Paragraph | Table


def _row(row: Row, widths: Sequence[int], ids: StyleIds) -> str:
    properties = (
        not row.may_break and "<w:cantSplit/>",
        row.height and tag("trHeight", val=twips(row.height)),
        row.repeats and "<w:tblHeader/>",
    )
    parts, column = [_properties("trPr", properties)], 0
    for cell in row.cells:
        own = (
            f'<w:tcW w:w="{sum(widths[column : column + cell.span])}" w:type="dxa"/>',
            cell.span > 1 and tag("gridSpan", val=cell.span),
            cell.merge and tag("vMerge", val=cell.merge),
            cell.look,
        )
        content = blocks_xml(cell.blocks or [Paragraph("Table Text")], ids)
        parts.append(f"<w:tc>{_properties('tcPr', own)}{content}</w:tc>")
        column += cell.span
    return f"<w:tr>{''.join(parts)}</w:tr>"


def spaced(blocks: Sequence[Block]) -> list[Block]:
    """With a paragraph after each table: Word joins tables that touch, and no cell may end in one."""
    result: list[Block] = []
    for index, block in enumerate(blocks):
        result.append(block)
        following = blocks[index + 1] if index + 1 < len(blocks) else None
        is_spaced = isinstance(following, Paragraph) and following.style == "Table Gap"
        if isinstance(block, Table) and not is_spaced:
            result.append(Paragraph("Table Gap", landscape=block.landscape))
    return result


def blocks_xml(blocks: Sequence[Block], ids: StyleIds) -> str:
    return "".join(block.xml(ids) for block in spaced(blocks))


def paragraphs(blocks: Iterable[Block]) -> Iterator[Paragraph]:
    for block in blocks:
        if isinstance(block, Paragraph):
            yield block
        else:
            for cell in (cell for row in block.rows for cell in row.cells):
                yield from paragraphs(cell.blocks)
