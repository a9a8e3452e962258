"""LaTeX as the MathML that browsers lay out well.

They implement MathML Core, which lacks some of what the converter writes and leaves the rest to
the font. The PDF reads the same LaTeX, so the repairs are made to the tree.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from html import unescape
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

#: A formula of more characters than this may break across lines.
_LONG = 36
_BREAKS = frozenset("=+−·≤≥<>≠,")
_TALL = frozenset({"mfrac", "mtable", "msqrt", "mroot", "munder", "munderover"})
_PRIMES = frozenset("′″‴")
_ACCENTS = {"¯": "¯", "^": "ˆ", "~": "˜"}


@lru_cache(maxsize=8192)
def mathml(latex: str) -> str:
    """One ``math`` element, or for a long formula one for each part that must stay on a line."""
    from latex2mathml.converter import convert_to_element

    row = convert_to_element(latex)[0]
    for element in row.iter():
        _decode(element)
    _mend(row)
    parts = _parts(_terms(row)) if _is_long(row) else [list(row)]
    return "<wbr>".join(
        tostring(_element("math", part, displaystyle="true"), "unicode", method="html")
        for part in parts
    )


def _element(tag: str, children: Iterable[Element], **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.extend(children)
    return element


def _decode(element: Element) -> None:
    """The converter writes entities as text, which is also its only sign of a lone upright letter."""
    written = element.text or ""
    element.text = re.sub(r"\\([_%&#${}])", r"\1", unescape(written))
    if (
        element.tag == "mi"
        and element.text != written
        and re.fullmatch("[A-Za-zΑ-Ω]", element.text)
    ):
        element.set("mathvariant", "normal")


def _mend(element: Element) -> None:
    for child in element:
        _mend(child)
    if element.tag in ("msup", "msubsup") and _is_prime(element[-1]):
        _lower_prime(element)
    elif element.tag == "msub" and element[0].tag == "mi":
        # Or the tail of a letter such as β pushes its subscript below the others.
        element[0] = _element("mpadded", [element[0]], depth="0")
    elif element.tag == "mover" and element[1].text in _ACCENTS:
        element.set("accent", "true")
        element[1].text = _ACCENTS[element[1].text]
        element[1].set("stretchy", "false")
    elif element.tag == "mrow":
        _mark_signs(element)
        if _is_fenced(element) and not _is_tall(element):
            element[0].set("stretchy", "false")
            element[-1].set("stretchy", "false")


def _is_prime(script: Element) -> bool:
    text = "".join(script.itertext())
    return bool(text) and set(text) <= _PRIMES


def _lower_prime(scripts: Element) -> None:
    """A font's prime is small and raised already, so as a superscript it floats away."""
    base, *below, above = scripts
    prime = Element("mtext")
    prime.text = "".join(above.itertext())
    if below:
        scripts.tag = "msub"
        scripts[:] = [_element("mrow", [base, _element("mpadded", [prime], width="0")]), *below]
    else:
        scripts.tag = "mrow"
        scripts[:] = [base, prime]


def _mark_signs(row: Element) -> None:
    """A minus after a bracket or a relation is a sign, and takes no space."""
    for before, element in pairwise(row):
        opens = before.tag == "mo" and before.text in (*_BREAKS, "(", "[")
        if opens and element.tag == "mo" and element.text == "−":
            element.set("form", "prefix")


def _is_fenced(row: Element) -> bool:
    return len(row) > 1 and row[0].get("fence") == row[-1].get("fence") == "true"


def _is_tall(element: Element) -> bool:
    """Scripts alone do not make brackets grow, whatever is in them."""
    if element.tag in ("msub", "msup", "msubsup"):
        return _is_tall(element[0])
    return element.tag in _TALL or any(map(_is_tall, element))


def _is_long(element: Element) -> bool:
    return sum(map(len, element.itertext())) > _LONG


def _terms(row: Element) -> Iterator[Element]:
    """A long bracket is opened up too, unless it has to stretch."""
    for element in row:
        if element.tag == "mrow" and _is_long(element) and not _is_tall(element):
            yield from _terms(element)
        else:
            yield element


def _parts(terms: Iterable[Element]) -> list[list[Element]]:
    parts: list[list[Element]] = [[]]
    for term in terms:
        parts[-1].append(term)
        if len(parts[-1]) > 1 and term.tag == "mo" and term.text in _BREAKS:
            term.set("form", "infix")
            parts.append([])
    return [part for part in parts if part]
