"""Formatted text as plain lines that say the same.

A superscript becomes ``10^-8``, a subscript ``λ_DU``, a list entry ``• text`` and a table row
``| a | b |``. Text that is struck out or hidden is dropped, and a picture leaves its name behind.
"""

import re
import string
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import unquote

from sphinx_safety.diagnostics import InputError

_BLOCKS = frozenset(
    {"p", "div", "br", "hr", "pre", "blockquote", "address", "caption", "center", "table"}
    | {"tr", "td", "th", "ul", "ol", "li", "dl", "dt", "dd", "h1", "h2", "h3", "h4", "h5", "h6"}
    | {"section", "article", "header", "footer", "figure", "figcaption"}
)
_EMBEDDED = {"img": "picture", "svg": "picture", "math": "formula", "oMath": "formula"}
_EMBEDDED |= dict.fromkeys(("object", "embed", "iframe", "video", "audio"), "object")
#: What opens and closes a raised and a lowered run. XML cannot hold these characters.
_RAISED, _LOWERED = "\x01\x02", "\x03\x04"
_SHIFTED = re.compile(r"([\x01\x03])([^\x01-\x04]*)[\x02\x04]")
#: Word processors write µs as "ms" and ≤ as "£" in the font Symbol, or move them to U+F000 up.
_GLYPHS = dict(
    zip(
        string.ascii_lowercase + string.ascii_uppercase + "£³´¹¸»®¥×·",
        "αβχδεφγηιϕκλμνοπθρστυϖωξψζΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ≤≥×≠÷≈→∞⋅•",
        strict=True,
    )
)
_SYMBOL = {ord(key): glyph for key, glyph in _GLYPHS.items()}
_SYMBOL |= {0xF000 + code: _SYMBOL.get(code, chr(code)) for code in (*_SYMBOL, *range(32, 64))}
_DINGBATS = ("wingdings", "webdings", "zapfdingbats", "zapf dingbats", "mt extra")
#: What a style sheet, or a class that one styles elsewhere, may do to the meaning of a text.
_TELLING_STYLE = re.compile(
    r"line-through|overline|vertical-align|relative|symbol|display\s*:\s*none|hidden|@import", re.I
)
_TELLING_CLASS = re.compile(r"strike|struck|line-?through|\bdel(eted)?\b|su(per|b)script", re.I)
#: A table may have this many places for each cell that it holds.
_MAX_SPREAD = 100


@dataclass
class PlainText:
    """``remarks`` say what ``text`` lacks, each as the end of a sentence."""

    text: str = ""
    remarks: list[str] = field(default_factory=list)
    struck: bool = False


def plain_text(value: Any) -> PlainText:
    """The content of an XML element."""
    writer = _Writer()
    writer.result.text = "\n".join(_lines(writer.content(value, _Within())))
    return writer.result


def table_row(cells: list[str]) -> str:
    texts = ("; ".join(cell.splitlines()).replace("|", "\\|") for cell in cells)
    return f"| {' | '.join(texts)} |"


@dataclass(frozen=True)
class _Within:
    """What an element takes over from those around it."""

    preformatted: bool = False
    symbols: bool = False
    entry: str = ""

    def text(self, text: str | None) -> str:
        spaced = (text or "") if self.preformatted else re.sub(r"\s+", " ", text or "")
        return spaced.translate(_SYMBOL) if self.symbols else spaced


class _Writer:
    def __init__(self) -> None:
        self.result = PlainText()

    def content(self, element: Any, within: _Within) -> str:
        parts = [within.text(element.text)]
        for child in element:
            parts += (self._element(child, within), within.text(child.tail))
        return "".join(parts)

    def _element(self, element: Any, within: _Within) -> str:
        name, style = _name(element), _style(element)
        edge = "\n" if name in _BLOCKS or style.get("display") == "block" else ""
        if name in ("style", "script", "head", "link"):
            if _TELLING_STYLE.search("".join(element.itertext())) or name == "link":
                self.result.remarks.append(
                    "a style sheet is not applied, though it may strike out, hide or raise text"
                )
            return edge
        if self._is_dropped(element):
            return edge
        if name in _EMBEDDED:
            return self._left_out(element)
        font = _font(element, style)
        if font.startswith(_DINGBATS):
            self.result.remarks.append(f"signs in the font {font} are read as letters")
        within = _Within(
            within.preformatted or name == "pre" or style.get("white-space", "")[:3] == "pre",
            font.startswith("symbol") if font else within.symbols,
            within.entry,
        )
        if name == "table":
            return self._table(element, within)
        if name in ("ul", "ol"):
            return self._list(element, within)
        text = self.content(element, within)
        address = element.get("href", "") if name == "a" else ""
        if address and not address.startswith(("#", "data:")) and address != text.strip():
            text += f" ({address})"
        if name == "q":
            text = f"“{text}”"
        if "overline" in _decoration(style):
            text = re.sub(r"[^\s\x01-\x04\u0305]", "\\g<0>\u0305", text)
        marks = _shift(name, "" if edge else style.get("vertical-align", ""))
        if not (marks or edge) and (marks := _nudge(style, text)):
            how = "a superscript" if marks == _RAISED else "a subscript"
            self.result.remarks.append(f"'{text.strip()}' is off the line, and is read as {how}")
        if marks:
            text = marks[0] + text.replace("\n", " ") + marks[1]
        before, after = ("" if marks else _gap(style, side) for side in ("left", "right"))
        return edge + before + text + after + edge

    def _is_dropped(self, element: Any) -> bool:
        style = _style(element)
        lines, classes = _decoration(style), element.get("class", "")
        hidden = style.get("display") == "none" or style.get("visibility") == "hidden"
        if not (hidden or "line-through" in lines or _name(element) in ("del", "s", "strike")):
            if _TELLING_CLASS.search(classes) and _name(element) not in ("sup", "sub"):
                self.result.remarks.append(f"text of the class '{classes[:60]}' is read as plain")
            return False
        if text := " ".join("".join(element.itertext()).split()):
            shown = text if len(text) <= 60 else f"{text[:59]}…"
            how = "hidden" if hidden else "struck-out"
            self.result.remarks.append(f"the {how} text '{shown}' is dropped")
            self.result.struck = True
        for inner in element.iter(*(f"{{*}}{name}" for name in _EMBEDDED)):
            self._left_out(inner)
        return True

    def _left_out(self, element: Any) -> str:
        what = _EMBEDDED[_name(element)]
        if element.get("type", "").startswith("image/"):
            what = "picture"
        address = element.get("data") or element.get("src") or ""
        if not address or address.startswith("data:"):
            address = element.get("name") or element.get("alt") or "without a name"
        name = " ".join(re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", unquote(address)).split())[:300]
        self.result.remarks.append(f"the {what} {name} is left out")
        return f" [{what.capitalize()} left out: {name}] "

    def _list(self, element: Any, within: _Within) -> str:
        parts, number = [within.text(element.text)], _whole(element.get("start"), 1)
        for child in element:
            mark = "◦" if within.entry else "•"
            if _name(child) == "li" and _name(element) == "ol":
                number = _whole(child.get("value"), number)
                outer = within.entry if within.entry.endswith(".") else ""
                mark, number = f"{outer}{_numeral(number, element)}.", number + 1
            text = self._element(child, _Within(within.preformatted, within.symbols, mark))
            if _name(child) == "li" and text.strip():
                gap = "\n" if text.lstrip().startswith("| ") else " "
                text = f"\n{mark}{gap}{text.lstrip()}"
            parts += (text, within.text(child.tail))
        return f"\n{''.join(parts)}\n"

    def _table(self, table: Any, within: _Within) -> str:
        """A place that a merged cell covers holds an arrow that points to it."""
        rows: list[list[Any]] = []
        outside: list[str] = []
        self._gather(table, within, rows, outside)
        grid: list[dict[int, str]] = [{} for _ in rows]
        room = _MAX_SPREAD * sum(map(len, rows))
        left = room
        for number, cells in enumerate(rows):
            column = 0
            for cell in cells:
                while column in grid[number]:
                    column += 1
                across = max(1, _whole(cell.get("colspan"), 1))
                down = _whole(cell.get("rowspan"), 1) or len(rows)
                left -= across * min(down, len(rows) - number)
                if left < 0 or (column + across) * len(rows) > max(room, 10_000):
                    raise InputError(
                        "A table is nearly all merged or missing cells. Simplify it.",
                        line=table.sourceline,
                    )
                for below, row in enumerate(grid[number : number + down]):
                    row |= dict.fromkeys(range(column, column + across), "↑" if below else "←")
                grid[number][column] = "\n".join(_lines(self._element(cell, within)))
        width = max((max(row) + 1 for row in grid if row), default=0)
        filled = [[row.get(n, "") for n in range(width)] for row in grid if any(row.values())]
        lines = (table_row(row) if width > 1 else row[0] for row in filled)
        return "\n".join(("", *outside, *lines, ""))

    def _gather(
        self, parent: Any, within: _Within, rows: list[list[Any]], outside: list[str]
    ) -> None:
        """The cells of each row, and the text that stands in no cell, such as a caption."""
        outside += map(within.text, (parent.text, *(child.tail for child in parent)))
        for child in sorted(parent, key=lambda child: _name(child) == "tfoot"):
            name = _name(child)
            if name == "tr":
                rows.append([])
            if name in ("td", "th") and rows:
                rows[-1].append(child)
            elif name not in ("tr", "thead", "tbody", "tfoot"):
                outside.append(self._element(child, within))
            elif not self._is_dropped(child):
                self._gather(child, within, rows, outside)


def _name(element: Any) -> str:
    name: str = element.tag.rpartition("}")[2]
    return name if name in _EMBEDDED else name.lower()


def _style(element: Any) -> dict[str, str]:
    pairs = (entry.partition(":") for entry in element.get("style", "").lower().split(";"))
    return {name.strip(): value.replace("!important", "").strip() for name, _, value in pairs}


def _decoration(style: dict[str, str]) -> str:
    return style.get("text-decoration", "") + style.get("text-decoration-line", "")


def _gap(style: dict[str, str], side: str) -> str:
    """A margin of 4 pt or more, or of 1 em or more, parts two numbers as a space does."""
    widths = (style.get(f"{name}-{side}", "") for name in ("margin", "padding"))
    return " " * any(re.match(r"[4-9]|[1-9]\d|[1-3][.\d]*(em|cm|in)", width) for width in widths)


def _font(element: Any, style: dict[str, str]) -> str:
    """The first family. In the shorthand, the families follow the size."""
    short = re.split(r"(?:\d[a-z%]*|small|medium|large)e?r?\s", style.get("font", ""))[-1]
    families: str = style.get("font-family") or short or element.get("face", "").lower()
    return families.partition(",")[0].strip("'\" ")


def _whole(text: str | None, default: int) -> int:
    return int(text) if text and re.fullmatch(r"\s*[0-9]{1,9}\s*", text) else default


def _numeral(number: int, entries: Any) -> str:
    kind = entries.get("type") or _style(entries).get("list-style-type", "")
    numeral = str(number)
    if 0 < number <= 26 and (kind in ("a", "A") or kind.endswith(("alpha", "latin"))):
        numeral = string.ascii_lowercase[number - 1]
    elif 0 < number < 40 and (kind in ("i", "I") or kind.endswith("roman")):
        ones = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
        numeral = "x" * (number // 10) + ones[number % 10]
    return numeral.upper() if kind.isupper() or kind.startswith("upper") else numeral


def _shift(name: str, alignment: str) -> str:
    if name == "sup" or re.match(r"super|\+?[0.]*[1-9]", alignment):
        return _RAISED
    return _LOWERED if name == "sub" or re.match(r"sub|-[0.]*[1-9]", alignment) else ""


def _nudge(style: dict[str, str], text: str) -> str:
    """These styles also align pictures and whole phrases, so only a short run counts."""
    if not re.fullmatch(r"[^\s\x01-\x04]{1,8}|[\d\s+−–-]{0,7}\d", text.strip()):
        return ""
    if style.get("position") == "relative":
        downwards = _shift("", style.get("top", ""))
        upwards = {_RAISED: _LOWERED, _LOWERED: _RAISED}.get(downwards)
        if marks := upwards or _shift("", style.get("bottom", "")):
            return marks
    edge = style.get("vertical-align", "").removeprefix("text-")
    return {"top": _RAISED, "bottom": _LOWERED}.get(edge, "")


def _lines(text: str) -> list[str]:
    # A word processor may split one exponent into several runs.
    text = text.replace(_RAISED[::-1], "").replace(_LOWERED[::-1], "")
    count = 1
    while count:
        text, count = _SHIFTED.subn(_spelt_out, text)
    return [line for line in (" ".join(line.split()) for line in text.split("\n")) if line]


def _spelt_out(match: re.Match[str]) -> str:
    inner, after = match[2].strip(), " " if match[2][-1:].isspace() else ""
    if not inner:
        return match[2]
    runs_on = not after and re.match(r"\w|[.,]\d", match.string[match.end() : match.end() + 2])
    if runs_on or not re.fullmatch(r"[-+−–]?[^\W_]+", inner):
        inner = f"({inner})"
    return f"{'^' if match[1] == _RAISED[0] else '_'}{inner}{after}"
