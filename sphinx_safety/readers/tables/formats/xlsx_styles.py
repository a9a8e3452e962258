"""What the styles and the rich text of an xlsx workbook say about the meaning of a cell."""

import re
from xml.etree.ElementTree import Element

from sphinx_safety.readers.tables.formats.cells import Run, Style
from sphinx_safety.readers.tables.formats.number_formats import built_in_format, number_format
from sphinx_safety.readers.tables.grid import clean

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")

#: A string in one font, or its runs.
String = str | list[Run]


def read_styles(stylesheet: Element) -> list[Style]:
    """The styles, in the order in which cells number them."""
    codes = {
        int(entry.attrib["numFmtId"]): entry.get("formatCode", "")
        for entry in stylesheet.iterfind("{*}numFmts/{*}numFmt")
    }
    # Some programs wrap a font or a style in a choice of two, which counts as one.
    struck = {
        index
        for index, font in enumerate(stylesheet.iterfind("{*}fonts/*"))
        if _is_on(font.find(".//{*}strike"))
    }
    styles = []
    for wrapped in stylesheet.iterfind("{*}cellXfs/*"):
        entry = next(wrapped.iterfind(".//{*}xf"), wrapped)
        number = int(entry.get("numFmtId", 0))
        code = codes.get(number) or built_in_format(number)
        styles.append(Style(number_format(code), int(entry.get("fontId", 0)) in struck))
    return styles


def _is_on(flag: Element | None) -> bool:
    return flag is not None and flag.get("val") not in ("0", "false")


def read_string(element: Element) -> String:
    runs = []
    for child in element:
        name = child.tag.rpartition("}")[2]
        if name == "t":
            runs.append(Run(unescape(child.text or "")))
        elif name == "r":
            text, font = unescape(child.findtext("{*}t", "")), child.find("{*}rPr")
            if font is None:
                runs.append(Run(text))
            else:
                raised = font.find("{*}vertAlign[@val='superscript']") is not None
                runs.append(Run(text, _is_on(font.find("{*}strike")), raised))
    return clean(runs[0].text) if len(runs) == 1 and runs[0].struck is None else runs


def unescape(text: str) -> str:
    """A workbook writes control codes as ``_x000D_``."""
    if "_x" in text:
        text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text
