"""LaTeX maths to Typst, by way of MathML.

The HTML pages show MathML from the same parser, so the two outputs cannot read a formula
differently. Going through a tree also keeps the content of ``\\text`` a string.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import groupby
from xml.etree.ElementTree import Element

from sphinx_safety.extension.builders.paper.layout.mathml import (
    ACCENTS,
    TEXT_COMMANDS,
    TEXT_ESCAPE,
    FormulaError,
    is_fenced,
    merged_row,
    token_text,
)
from sphinx_safety.extension.builders.paper.typst.code import NOTHING, array, call, join, string

#: A bracket that holds more characters than this may break across lines, and does not stretch.
LONG_BRACKET = 45

_VARIANTS = {
    "normal": "math.upright",
    "italic": "math.italic",
    "bold": "math.bold",
    "bold-italic": "math.bold",
    "double-struck": "math.bb",
    "script": "math.cal",
    "fraktur": "math.frak",
    "sans-serif": "math.sans",
    "monospace": "math.mono",
}
_SPANS = {
    ("mover", "―"): "math.overline",
    ("munder", "―"): "math.underline",
    ("mover", "⏞"): "math.overbrace",
    ("munder", "⏟"): "math.underbrace",
}
_SCRIPTS = {
    "msub": "b",
    "msup": "t",
    "msubsup": "bt",
    "munder": "b",
    "mover": "t",
    "munderover": "bt",
}
_ALIGN = "align-point"
_NEWLINE = "linebreak()"


def inline_formula(latex: str) -> str:
    terms = join(_terms(latex))
    displayed = latex.startswith("\\displaystyle")
    return call("math.equation", call("math.display", terms) if displayed else terms)


def display_formula(latex: str, number: str | None = None) -> str:
    """A displayed formula, given as lines of terms so that the page can break or scale it."""
    formulas = []
    for equation in re.split(r"\n\s*\n", latex.strip()):
        runs = groupby(_terms(equation), lambda term: term == _NEWLINE)
        lines = array(array(terms) for is_break, terms in runs if not is_break)
        formulas.append(call("formula", lines, number=string(number) if number else None))
        number = None
    return join(formulas)


@lru_cache(maxsize=4096)
def _terms(latex: str) -> tuple[str, ...]:
    from latex2mathml.converter import convert_to_element

    try:
        tree = convert_to_element(latex, display="block")
    except Exception as error:  # Its errors share no base class.
        raise FormulaError(f"it is not valid LaTeX ({type(error).__name__})") from error
    return tuple(_outer_terms(tree))


def _outer_terms(row: Iterable[Element]) -> Iterator[str]:
    """The terms between which a line may break."""
    for element in merged_row(row):
        if element.tag == "mtable" and element.get("displaystyle") == "true":
            for line in element:
                for index, cell in enumerate(line):
                    yield from [_ALIGN] if index else []
                    yield from _outer_terms(cell)
                yield _NEWLINE
        elif element.tag in ("mrow", "mstyle") and not _stays_whole(element):
            yield from _outer_terms(element)
        else:
            yield _convert(element)


def _stays_whole(row: Element) -> bool:
    if not is_fenced(row):
        return False
    length = sum(len(token_text(element)) for element in row.iter())
    return length <= LONG_BRACKET or row.find(".//mtable") is not None


def _convert(element: Element) -> str:
    converted = _CONVERTERS.get(element.tag, _row)(element)
    variant = _VARIANTS.get(element.get("mathvariant", ""))
    return call(variant, converted) if variant else converted


def _row(element: Element) -> str:
    body = join(map(_convert, merged_row(element)))
    return call("math.lr", body) if is_fenced(element) else body


def _arguments(element: Element, count: int) -> list[str]:
    if len(element) != count:
        raise FormulaError("a command in it lacks an argument")
    return [_convert(child) for child in element]


def _token(element: Element) -> str:
    text = token_text(element)
    if text == "&" and element.text == "&":
        return _ALIGN
    if len(text) > 1 and text.startswith("\\"):
        raise FormulaError(f"the command {text} is not known")
    if not text:
        return NOTHING
    if text.isascii() and text.isalpha() and text != element.text:
        # The parser's only sign of a lone \mathrm letter is that it writes it as an entity.
        return call("math.upright", call("glyph", string(text)))
    if len(text) == 1:
        return call("glyph", string("⋅" if text == "·" else text))
    if element.tag == "mn" or element.get("mathvariant"):
        return call("text", string(text))
    return call("math.op", string(text))


def _words(element: Element) -> str:
    text = token_text(element)
    for command, character in TEXT_COMMANDS.items():
        text = text.replace(command, character)
    return call("text", string(TEXT_ESCAPE.sub(r"\1", text.replace("\xa0", " "))))


def _space(element: Element) -> str:
    if element.get("linebreak") == "newline":
        return _NEWLINE
    width = element.get("width", "")
    return call("h", width) if re.fullmatch(r"-?\d*\.?\d+(em|pt|mm|cm|in)", width) else NOTHING


def _fraction(element: Element) -> str:
    parts = _arguments(element, 2)
    if element.get("linethickness") == "0":
        return call("math.vec", *parts, delim="none")
    return call("math.frac", *parts)


def _scripts(element: Element) -> str:
    places = _SCRIPTS[element.tag]
    base, *scripts = _arguments(element, 1 + len(places))
    mark = token_text(element[1]) if element[1].tag == "mo" else ""
    if (element.tag, mark) in _SPANS:
        return call(_SPANS[element.tag, mark], base)
    if element.tag == "mover" and mark in ACCENTS:
        return call("math.accent", base, f'"\\u{{{ord(ACCENTS[mark]):x}}}"')
    if element.tag == "msup" and set(token_text(element[1])) == {"′"}:
        return call("math.attach", base, tr=f"math.primes({len(token_text(element[1]))})")
    if element.tag.startswith(("munder", "mover")):
        base = call("math.limits", base, inline="false" if element[0].tag == "mo" else None)
    return call("math.attach", base, **dict(zip(places, scripts, strict=True)))


def _matrix(element: Element) -> str:
    rows = [array(_row(cell) for cell in row) for row in element]
    left = any(cell.get("columnalign") == "left" for cell in element.iter("mtd"))
    return call("matrix", *rows, align="left" if left else None)


def _enclosure(element: Element) -> str:
    struck = "strike" in element.get("notation", "")
    return call("math.cancel" if struck else "boxed", _row(element))


_CONVERTERS: dict[str, Callable[[Element], str]] = {
    "mi": _token,
    "mn": _token,
    "mo": _token,
    "mtext": _words,
    "mspace": _space,
    "mfrac": _fraction,
    "msqrt": lambda element: call("math.sqrt", _row(element)),
    "mroot": lambda element: call("math.root", *reversed(_arguments(element, 2))),
    "mtable": _matrix,
    "mfenced": lambda element: call("math.lr", join(map(_convert, element))),
    "menclose": _enclosure,
    "mphantom": lambda element: call("hide", _row(element)),
    **dict.fromkeys(_SCRIPTS, _scripts),
}
