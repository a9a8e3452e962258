"""Reading the MathML that a formula is parsed to."""

import html
import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element

ACCENTS = {
    "^": "\u0302",
    "ˆ": "\u0302",
    "~": "\u0303",
    "˜": "\u0303",
    "¯": "\u0304",
    "˘": "\u0306",
    "˙": "\u0307",
    "¨": "\u0308",
    "ˇ": "\u030c",
    "→": "\u20d7",
}
TEXT_ESCAPE = re.compile(r"\\([_%&#${} ])")
TEXT_COMMANDS = {r"\textbackslash{}": "\\", r"\textasciitilde{}": "~", r"\textasciicircum{}": "^"}


class FormulaError(Exception):
    """The LaTeX cannot be read."""


def is_fenced(row: Element) -> bool:
    return len(row) > 1 and row[0].get("fence") == "true" and row[0].get("form") == "prefix"


def token_text(element: Element) -> str:
    return html.unescape(element.text or "")


def merged_row(row: Iterable[Element]) -> list[Element]:
    """The row with each run of styled letters as one word, and with brackets round matrices."""
    merged: list[Element] = []
    for element in row:
        last = merged[-1] if merged else None
        if last is not None and _same_word(last, element):
            last.text = (last.text or "") + (element.text or "")
        elif len(merged) > 1 and element.tag == merged[-2].tag == "mo" and _is_stack(merged[-1]):
            group = Element("mfenced")
            group.extend([*merged[-2:], element])
            merged[-2:] = [group]
        else:
            merged.append(element)
    return merged


def _same_word(left: Element, right: Element) -> bool:
    variant = left.get("mathvariant")
    return left.tag == right.tag == "mi" and bool(variant) and variant == right.get("mathvariant")


def _is_stack(element: Element) -> bool:
    return element.tag == "mtable" or element.get("linethickness") == "0"
