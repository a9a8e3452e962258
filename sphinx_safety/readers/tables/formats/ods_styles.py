"""The styles of an OpenDocument spreadsheet, with its number formats as codes of Excel."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from sphinx_safety.readers.tables.formats.cells import Style
from sphinx_safety.readers.tables.formats.number_formats import number_format

OFFICE, TABLE, TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_CONDITION = re.compile(r"value\(\)\s*(<=|>=|!=|<|>|=)\s*(\S+)")
_MOST_DIGITS = 30


class Styles:
    """What the named styles say, their parents' settings included."""

    def __init__(self) -> None:
        self._settings: dict[tuple[str, str], dict[str, str]] = {}
        self._formats: dict[str, Element] = {}
        self._cells: dict[str | None, Style] = {}

    def add(self, styles: Element) -> None:
        for style in styles:
            name = style.get(f"{_STYLE}name", "")
            if style.tag.startswith(_NUMBER):
                self._formats[name] = style
            elif style.tag == f"{_STYLE}style":
                self._settings[style.get(f"{_STYLE}family", ""), name] = {
                    key.rpartition("}")[2]: value
                    for part in (style, *style)
                    for key, value in part.attrib.items()
                }

    def _lineage(self, family: str, name: str | None) -> Iterator[dict[str, str]]:
        for _ in range(20):
            settings = self._settings.get((family, name or ""))
            if settings is None:
                return
            yield settings
            name = settings.get("parent-style-name")

    def _setting(self, family: str, name: str | None, key: str) -> str | None:
        return next((found[key] for found in self._lineage(family, name) if key in found), None)

    def cell(self, name: str | None) -> Style:
        if name not in self._cells:
            code = self._code(self._setting("table-cell", name, "data-style-name"))
            self._cells[name] = Style(number_format(code), bool(self.strikes("table-cell", name)))
        return self._cells[name]

    def strikes(self, family: str, name: str | None) -> bool | None:
        """None where the style leaves it as it is around it."""
        for settings in self._lineage(family, name):
            lines = {settings.get(f"text-line-through-{what}") for what in ("style", "type")}
            if lines != {None}:
                return "none" not in lines
        return None

    def raises(self, family: str, name: str | None) -> bool | None:
        position = self._setting(family, name, "text-position")
        return None if position is None else re.match(r"super|0*[1-9]", position) is not None

    def hides_sheet(self, name: str | None) -> bool:
        return self._setting("table", name, "display") == "false"

    def _code(self, name: str | None) -> str:
        style = self._formats.get(name or "")
        if style is None:
            return ""
        sections = []
        for link in style.iterfind(f"{_STYLE}map"):
            condition = _CONDITION.fullmatch(link.get(f"{_STYLE}condition", ""))
            other = self._formats.get(link.get(f"{_STYLE}apply-style-name", ""))
            if condition and other is not None:
                sections.append(
                    f"[{condition[1].replace('!=', '<>')}{condition[2]}]{_section(other)}"
                )
        return ";".join([*sections, _section(style)])


def _section(style: Element) -> str:
    kind = style.tag.removeprefix(_NUMBER)
    if kind == "time-style" and style.get(f"{_NUMBER}truncate-on-overflow") == "false":
        return "[h]"
    if kind in ("date-style", "time-style"):
        return "yyyy-mm-dd"
    if kind == "boolean-style":
        return '[=0]"FALSE";"TRUE"'
    pieces = []
    for part in style:
        name = part.tag.removeprefix(_NUMBER)
        if name in ("text", "currency-symbol"):
            literal = _quoted(part.text)
            pieces.append(literal.replace("%", '"%"') if kind == "percentage-style" else literal)
        elif name == "number":
            pieces.append(_digits(part))
        else:
            codes = {"scientific-number": "0E+0", "fraction": "?/?", "text-content": "@"}
            pieces.append(codes.get(name, ""))
    return "".join(pieces)


def _quoted(text: str | None) -> str:
    return '"' + (text or "").replace('"', '"\\""') + '"'


def _digits(number: Element) -> str:
    settings = {key.rpartition("}")[2]: value for key, value in number.attrib.items()}
    least, places = (
        min(int(settings.get(key, 0)), _MOST_DIGITS)
        for key in ("min-integer-digits", "decimal-places")
    )
    if "decimal-places" not in settings and least <= 1 and not len(number):
        return "General"
    texts = {
        min(int(text.get(f"{_NUMBER}position", 0)), _MOST_DIGITS): _quoted(text.text)
        for text in number.iterfind(f"{_NUMBER}embedded-text")
    }
    whole = "".join(
        ("0" if place < least else "#") + texts.get(place, "")
        for place in range(max(least - 1, 0, *texts), -1, -1)
    )
    fixed = 0 if settings.get("decimal-replacement") == "" else places
    fixed = min(int(settings.get("min-decimal-places", fixed)), places)
    decimals = "." + "0" * fixed + "#" * (places - fixed) if places else ""
    return whole + decimals + "," * (settings.get("display-factor", "1").count("0") // 3)
