"""An Open-PSA file as elements that know their line. What is not supported is refused by name."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.xml_text import as_declared

MAX_BYTES = 50_000_000
MAX_DEPTH = 100

#: Every supported element, under its required attributes and its optional ones.
_VOCABULARY = {
    ("", "name pure"): "opsa-mef",
    ("name", ""): "define-fault-tree define-event-tree define-functional-event define-sequence "
    "define-branch define-rule gate basic-event house-event sequence branch rule event-tree",
    ("name", "role"): "define-component define-gate define-basic-event define-house-event",
    ("name", "role unit"): "define-parameter",
    ("name model", "role"): "define-CCF-group",
    ("name", "event-tree"): "define-initiating-event",
    ("name", "type"): "event",
    ("name", "unit"): "parameter",
    ("name", "direction"): "set-house-event",
    ("name value", "type"): "attribute",
    ("value", ""): "float int bool constant",
    ("min", ""): "atleast",
    ("min max", ""): "cardinality",
    ("", "level"): "factor",
    ("", "unit"): "system-mission-time",
    ("functional-event", ""): "fork",
    ("state", ""): "path",
    ("", ""): "model-data label attributes and or not xor nand nor iff imply members distribution "
    "factors initial-state collect-formula collect-expression block exponential GLM Weibull "
    "periodic-test neg add sub mul div pi abs exp log log10 pow sqrt min max mean uniform-deviate "
    "normal-deviate lognormal-deviate gamma-deviate beta-deviate histogram bin mod ceil floor "
    "sin cos tan asin acos atan sinh cosh tanh eq df lt gt leq geq ite switch case",
}
#: What XFTA's dialect writes, and the element and attributes of the standard that it stands for.
_XFTA = {
    "open-psa": ("opsa-mef", {}),
    "mission-time": ("system-mission-time", {}),
    "true": ("constant", {"value": "true"}),
    "false": ("constant", {"value": "false"}),
}
_ATTRIBUTES = {
    tag: (frozenset(required.split()), frozenset(f"{required} {optional}".split()))
    for (required, optional), tags in _VOCABULARY.items()
    for tag in tags.split()
}
_EMPTY = frozenset(
    "gate basic-event house-event event parameter float int bool constant system-mission-time pi "  # noqa: SIM905
    "sequence branch rule event-tree attribute label".split()
)


@dataclass(slots=True, eq=False)
class Element:
    """``children`` leaves out labels and attribute lists, which have no effect on a result."""

    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    children: list[Element] = field(default_factory=list)
    label: str = ""

    @property
    def name(self) -> str:
        return self.attributes["name"]

    def error(self, message: str) -> InputError:
        return InputError(message, file=self.file, line=self.line)

    def misplaced(self, expected: str) -> InputError:
        return self.error(f"<{self.tag}> is not supported here, where {expected} belongs.")

    def only_child(self, expected: str) -> Element:
        if len(self.children) != 1:
            name = f" '{self.name}'" if "name" in self.attributes else ""
            raise self.error(
                f"<{self.tag}>{name} must hold one {expected}, but holds {len(self.children)}."
            )
        return self.children[0]

    def whole_number(self, attribute: str) -> int:
        text = self.attributes[attribute]
        if not (text.isascii() and text.isdigit() and len(text) < 10):
            raise self.error(f"<{self.tag}> needs a whole number as '{attribute}', not '{text}'.")
        return int(text)

    def truth(self) -> bool:
        text = self.attributes.get("value")
        if self.tag not in ("constant", "bool") or text not in ("true", "false", "1", "0"):
            raise self.error('Write <constant value="true"/> or <constant value="false"/> here.')
        return text in ("true", "1")


class _Parser:
    """Expat is driven directly, since ElementTree forgets line numbers."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._open = [Element("", {}, file, 0)]
        self._expat = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.StartDoctypeDeclHandler = self._doctype

    def parse(self, content: bytes) -> Element:
        try:
            self._expat.Parse(as_declared(content), True)
        except expat.ExpatError as error:
            raise InputError(
                f"This is not well-formed XML: {expat.ErrorString(error.code)}. "
                "Check that line, and that the file is saved as UTF-8 or declares its encoding.",
                file=self._file,
                line=error.lineno,
            ) from None
        except (ValueError, LookupError):
            self._refuse("The declared encoding is not supported. Save the file as UTF-8.")
        return self._open[0].children[0]

    def _refuse(self, message: str) -> NoReturn:
        raise InputError(message, file=self._file, line=self._expat.CurrentLineNumber)

    def _doctype(self, name: str, system: str | None, public: str | None, inline: int) -> None:
        if system or public or inline:
            self._refuse("A DOCTYPE that defines or loads entities is not supported. Remove it.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self._open[-1]
        if tag in _XFTA:
            if attributes and parent.tag:
                self._refuse(f"The attribute '{min(attributes)}' of <{tag}> is not supported.")
            tag, implied = _XFTA[tag]
            attributes |= implied
        if not parent.tag:
            if tag != "opsa-mef":
                self._refuse(
                    f"This is not an Open-PSA model: its root is <{tag}>, not <opsa-mef> or "
                    "<open-psa>. Give the model's file, not a script or a report."
                )
            attributes = {
                k: v for k, v in attributes.items() if not k.startswith(("xmlns", "xsi:"))
            }
        if tag not in _ATTRIBUTES:
            self._refuse(f"The element <{tag}> is not supported. Rewrite the model without it.")
        if parent.tag in _EMPTY or (parent.tag == "attributes") != (tag == "attribute"):
            self._refuse(f"<{parent.tag}> cannot hold <{tag}>. Move or remove it.")
        if len(self._open) > MAX_DEPTH:
            self._refuse(f"Elements are nested more than {MAX_DEPTH} deep. Name the inner parts.")
        required, allowed = _ATTRIBUTES[tag]
        if not required <= attributes.keys() <= allowed:
            if unknown := attributes.keys() - allowed:
                self._refuse(f"The attribute '{min(unknown)}' of <{tag}> is not supported.")
            self._refuse(f"<{tag}> needs the attribute '{min(required - attributes.keys())}'.")
        for key, value in attributes.items():
            attributes[key] = value.strip()
        if tag != "attribute" and not _is_name(attributes.get("name", "x")):
            self._refuse(f"'{attributes['name']}' cannot be a name: it is empty or holds a '#'.")
        element = Element(tag, attributes, self._file, self._expat.CurrentLineNumber)
        if tag not in ("label", "attributes"):
            parent.children.append(element)
        self._open.append(element)

    def _end(self, tag: str) -> None:
        element = self._open.pop()
        if tag == "label":
            self._open[-1].label = " ".join(element.label.split())

    def _text(self, text: str) -> None:
        element = self._open[-1]
        if element.tag == "label":
            element.label += text
        elif text.strip():
            self._refuse(f"<{element.tag}> cannot hold the text '{text.strip()[:40]}'. Remove it.")


def _is_name(text: str) -> bool:
    return bool(text) and "#" not in text


def read_elements(path: Path, label: str) -> Element:
    try:
        with path.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.", file=label) from None
    if len(content) > MAX_BYTES:
        raise InputError(f"The file is larger than {MAX_BYTES:,} bytes. Split it.", file=label)
    return _Parser(label).parse(content)
