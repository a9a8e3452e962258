"""What the styles and the rich text of a workbook say about the meaning of a cell."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from sphinx_safety.readers.tables.grid import clean


class Style(NamedTuple):
    percent: bool = False
    date: bool = False
    unit: str = ""
    """Text that the number format prints after the number, as in ``0.0 "FIT"``."""
    struck: bool = False


PLAIN = Style()

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")


def read_styles(stylesheet: Element) -> list[Style]:
    """The styles, in the order in which cells number them."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    formats = dict(BUILTIN_FORMATS)
    for entry in stylesheet.iterfind("{*}numFmts/{*}numFmt"):
        formats[int(entry.attrib["numFmtId"])] = entry.get("formatCode", "")
    struck = {
        index
        for index, font in enumerate(stylesheet.iterfind("{*}fonts/{*}font"))
        if _is_on(font.find("{*}strike"))
    }
    return [
        _style(
            formats.get(int(entry.get("numFmtId", 0)), "General"),
            struck=int(entry.get("fontId", 0)) in struck,
        )
        for entry in stylesheet.iterfind("{*}cellXfs/{*}xf")
    ]


def _is_on(flag: Element | None) -> bool:
    return flag is not None and flag.get("val") not in ("0", "false")


def _style(number_format: str, *, struck: bool) -> Style:
    from openpyxl.styles.numbers import is_date_format

    positive = number_format.split(";")[0]
    bare = _LITERAL.sub("", positive)
    last_digit = [match.end() for match in re.finditer(r'"[^"]*"|\\.|[0#?]|General', positive)
                  if match[0][0] not in '"\\']  # fmt: skip
    after = positive[last_digit[-1] :] if last_digit else ""
    unit = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(after))
    return Style("%" in bare, is_date_format(bare), clean(unit), struck)


def rich_text(element: Element) -> str:
    """The text of a string, with raised digits kept raised: 10⁻⁸ must not become 10-8."""
    parts = []
    for child in element:
        name = child.tag.rpartition("}")[2]
        if name == "t":
            parts.append(child.text or "")
        elif name == "r":
            text = child.findtext("{*}t", "")
            raised = child.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            parts.append(text.translate(_RAISED) if raised else text)
    return unescape("".join(parts))


def unescape(text: str) -> str:
    """Clean text from a string in which a workbook writes control codes as ``_x000D_``."""
    if "_x" in text:
        text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return clean(text)
