"""LaTeX maths to Word's own equations (OMML), by way of the MathML that the other outputs use.

The converters from MathML that can be installed lose meaning: they box what is struck out, set
an accent as a limit, and cannot read aligned lines.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from sphinx_safety.extension.builders.paper.layout.mathml import (
    ACCENTS,
    TEXT_COMMANDS,
    TEXT_ESCAPE,
    FormulaError,
    is_fenced,
    merged_row,
    token_text,
)
from sphinx_safety.extension.builders.word.markup import escape

#: In points. LibreOffice sets every equation in this size.
WIDEST_TYPE = 12

_FONT = '<w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/>'
#: Stands for the size of the type in a run's properties.
_SIZE = "\x01"
_ALPHABETS = ("double-struck", "script", "fraktur", "sans-serif", "monospace")
_WEIGHTS = {"normal": "p", "italic": "i", "bold": "b", "bold-italic": "bi"}
_LARGE = frozenset("∑∏∐∫∬∭∮⋀⋁⋂⋃⨁⨂")
_RELATIONS = frozenset("=≠<>≤≥≈≡∼∝→⇒⇔")
#: A line may break before these, and they end what a sum or an integral applies to.
_JOINTS = _RELATIONS | frozenset("+−-±")
_PRODUCTS = frozenset("·⋅×")
#: As maths, LibreOffice takes these for its own syntax, and drops what follows a lone bracket.
_AS_TEXT = frozenset("()[]{}⟨⟩|#&_^%\"'`~\\")
_LIMITS = ("lim", "max", "min", "sup", "inf")
_SCRIPTS = {
    **dict.fromkeys(("msub", "munder"), ("sub",)),
    **dict.fromkeys(("msup", "mover"), ("sup",)),
    **dict.fromkeys(("msubsup", "munderover"), ("sub", "sup")),
}
#: The widest first, each with its width in em.
_SPACES = (("\u2003", 1.0), ("\u2002", 0.5), ("\u2005", 0.25), ("\u2009", 0.16))


def overlined(text: str, size: float | None) -> str:
    return _equation(_element("bar", {"pos": "top"}, e=_plain(text)), size)


def equations(latex: str, size: float | None, width: float) -> list[str]:
    """An equation for each line. One that is wider than `width` points breaks between its terms."""
    made, room = [], width / WIDEST_TYPE
    for part in re.split(r"\n\s*\n", latex.strip()):
        if _width(tree := _parsed(part)) <= room and not any(map(_is_newline, tree.iter())):
            made.append(_row(tree))
            continue
        terms = list(_outer_terms(tree, room))
        lines = _split(terms, _is_newline)
        is_aligned = any(map(_is_alignment, terms))
        if is_aligned and max(map(_width, lines)) <= room:
            made.append(_row(terms))
            continue
        for line in lines:
            made += map(_row, _wrapped([t for t in line if not _is_alignment(t)], room))
    return [_equation(equation, size) for equation in made if equation]


def _equation(content: str, size: float | None) -> str:
    sized = f'<w:sz w:val="{round(size * 2)}"/>' if size else ""
    return f"<m:oMath>{content.replace(_SIZE, sized)}</m:oMath>"


@lru_cache(maxsize=4096)
def _parsed(latex: str) -> Element:
    try:
        tree: Element = convert_to_element(latex, display="block")
    except Exception as error:  # Its errors share no base class.
        raise FormulaError(f"it is not valid LaTeX ({type(error).__name__})") from error
    # Once and for all, since merging changes the elements.
    for element in reversed(list(tree.iter())):
        if element.tag in ("math", "mrow", "mstyle", "mtd", "msqrt", "menclose", "mphantom"):
            element[:] = merged_row(element)
    return tree


def _outer_terms(row: Iterable[Element], room: float) -> Iterator[Element]:
    """The terms between which a line may break. What is wider than `room` em is taken apart."""
    for element in row:
        is_wide = _width([element]) > room and element.find(".//mtable") is None
        if element.tag in ("mrow", "mstyle") and (is_wide or not is_fenced(element)):
            yield from _outer_terms(element, room)
        elif is_wide and element.tag == "mfrac" and len(element) == 2 and not element.attrib:
            above, below = ([_operator("("), part, _operator(")")] for part in element)
            yield from _outer_terms(
                [_operator("["), *above, _operator("/"), *below, _operator("]")], room
            )
        elif is_wide and element.tag == "msup" and len(element) and is_fenced(element[0]):
            *terms, bracket = element[0]
            power = Element("msup")
            power.extend([bracket, *element[1:]])
            yield from [*_outer_terms(terms, room), power]
        else:
            yield element


def _operator(text: str) -> Element:
    sign = Element("mo")
    sign.text = text
    return sign


def _is_newline(element: Element) -> bool:
    return element.get("linebreak") == "newline"


def _is_alignment(element: Element) -> bool:
    return element.tag == "mi" and element.text == "&"


def _split(row: Iterable[Element], is_border: Callable[[Element], bool]) -> list[list[Element]]:
    parts: list[list[Element]] = [[]]
    for element in row:
        if is_border(element):
            parts.append([])
        else:
            parts[-1].append(element)
    return parts


def _sign(element: Element) -> str:
    return token_text(element) if element.tag in ("mo", "mi") else ""


def _width(row: Iterable[Element]) -> float:
    """An estimate in em."""
    total = 0.0
    for element in row:
        if element.tag in ("mfrac", "mtable"):
            total += 0.4 + max((_width([part]) for part in element), default=0)
        elif element.tag in _SCRIPTS:
            total += _width(element[:1]) + 0.7 * max((_width([s]) for s in element[1:]), default=0)
        else:
            spaced = _sign(element) in _JOINTS
            total += 0.5 * len(token_text(element)) + 0.7 * spaced + _width(element)
    return total


def _wrapped(terms: Sequence[Element], room: float) -> list[list[Element]]:
    """Word would break a line that is too long, but LibreOffice cuts it off."""
    if _width(terms) <= room:
        return [list(terms)]
    lines: list[list[Element]] = [[]]
    for group in _from_each(terms, _JOINTS):
        for part in [group] if _width(group) <= room else _from_each(group, _PRODUCTS):
            if lines[-1] and _width([*lines[-1], *part]) > room:
                lines.append([])
            lines[-1] += part
    return lines


def _from_each(terms: Sequence[Element], signs: frozenset[str]) -> list[Sequence[Element]]:
    starts = [index for index, term in enumerate(terms) if not index or _sign(term) in signs]
    return [terms[a:b] for a, b in zip(starts, [*starts[1:], len(terms)], strict=True)]


def _element(name: str, settings: dict[str, str] | None = None, /, **parts: str) -> str:
    options = "".join(f'<m:{k} m:val="{escape(v)}"/>' for k, v in (settings or {}).items())
    # The size of a bracket or a fraction's bar is that of its control character.
    properties = (
        f"<m:{name}Pr>{options}<m:ctrlPr><w:rPr>{_FONT}{_SIZE}</w:rPr></m:ctrlPr></m:{name}Pr>"
    )
    content = "".join(f"<m:{part}>{xml}</m:{part}>" for part, xml in parts.items())
    return f"<m:{name}>{properties}{content}</m:{name}>"


def _run(text: str, properties: str = "", font: str = "") -> str:
    own = f"<m:rPr>{properties}</m:rPr>" if properties else ""
    look = f"<w:rPr>{_FONT}{font}{_SIZE}</w:rPr>"
    return f'<m:r>{own}{look}<m:t xml:space="preserve">{escape(text)}</m:t></m:r>'


def _plain(text: str, variant: str = "") -> str:
    # A straight quotation mark would end the text in LibreOffice.
    text = re.sub(r'(?<!\S)"(?=\S)', "“", text).replace('"', "”")
    return _run(text, "<m:nor/>", "<w:b/>" * ("bold" in variant) + "<w:i/>" * ("italic" in variant))


#: Where nothing stands, Word draws a dotted box and LibreOffice a question mark.
_NOTHING = _plain("\u200b")


def _row(row: Iterable[Element]) -> str:
    terms = [term for term in row if len(term) or term.text or term.tag == "mspace"]
    if any(_is_newline(term) or _is_alignment(term) for term in terms):
        lines = [_split(line, _is_alignment) for line in _split(terms, _is_newline) if line]
        return _matrix(lines, ("right", "left") if any(line[1:] for line in lines) else ("left",))
    parts = []
    operators = _JOINTS | _PRODUCTS | {"/", "*"}
    if terms and _sign(terms[0]) in operators - set("+−-±"):
        parts.append(_NOTHING)
    ends_open = bool(terms) and _sign(terms[-1]) in operators
    while terms:
        term = terms.pop(0)
        if _sign(term[0] if term.tag in _SCRIPTS and len(term) else term) in _LARGE:
            end = _end_of_operand(terms)
            parts.append(_large(term, terms[:end]))
            del terms[:end]
        else:
            parts.append(_CONVERTERS.get(term.tag, _group)(term))
    return "".join(parts) + _NOTHING * ends_open


def _end_of_operand(terms: Sequence[Element]) -> int:
    depth = 0
    for index, sign in enumerate(map(_sign, terms)):
        depth += (sign in ("(", "[", "{")) - (sign in (")", "]", "}"))
        if depth < 0 or (index and not depth and sign in _JOINTS):
            return index
    return len(terms)


def _group(element: Element) -> str:
    if not is_fenced(element):
        return _row(element)
    is_closed = element[-1].get("fence") == "true" and element[-1].get("form") == "postfix"
    return _fenced(
        element[0], element[1 : -1 if is_closed else None], element[-1] if is_closed else None
    )


def _fenced(left: Element, content: Sequence[Element], right: Element | None) -> str:
    signs = ["" if side is None else token_text(side).strip(".") for side in (left, right)]
    if any(len(sign) > 1 for sign in signs):
        return _row([left, *content, *([] if right is None else [right])])
    return _element("d", {"begChr": signs[0], "endChr": signs[1]}, e=_row(content) or _NOTHING)


def _stack(element: Element) -> str:
    """A matrix or a binomial between two signs, which need not be brackets."""
    if token_text(element[0]) in "([{|‖⟨" and token_text(element[2]) in ")]}|‖⟩":
        return _fenced(element[0], element[1:2], element[2])
    return _row(element)


def _arguments(element: Element, count: int) -> list[str]:
    if len(element) != count:
        raise FormulaError("a command in it lacks an argument")
    return [_row([child]) or _NOTHING for child in element]


def _token(element: Element) -> str:
    text, variant = token_text(element), element.get("mathvariant", "")
    if len(text) > 1 and text.startswith("\\"):
        raise FormulaError(f"the command {text} is not known")
    if variant in _ALPHABETS:
        return _run(text, f'<m:scr m:val="{variant}"/><m:sty m:val="p"/>')
    if element.tag == "mn":
        return _plain(text, variant) if variant else _run(text)
    if len(text) > 1 and any(map(str.isalpha, text)):
        # The name of a function stands apart from its argument.
        return _plain(text if variant else f"{text}\u2009", variant)
    # The parser's only sign of a lone \mathrm letter is that it writes it as an entity.
    is_upright = text.isascii() and text.isalpha() and text != element.text
    if is_upright or variant == "normal" or text in _AS_TEXT:
        return _plain(text)
    weight = f'<m:sty m:val="{_WEIGHTS[variant]}"/>' if variant in _WEIGHTS else ""
    return _run("⋅" if text == "·" else text, weight)


def _words(element: Element) -> str:
    text = token_text(element)
    for command, character in TEXT_COMMANDS.items():
        text = text.replace(command, character)
    plain = TEXT_ESCAPE.sub(r"\1", text.replace("\xa0", " "))
    return _plain(plain, element.get("mathvariant", ""))


def _space(element: Element) -> str:
    match = re.fullmatch(r"(\d*\.?\d+)(em|pt|mm|cm|in)", element.get("width", ""))
    left = min(float(match[1]), 20) if match and match[2] == "em" else 0.5 * bool(match)
    spaces = ""
    for space, width in _SPACES:
        number, left = divmod(left, width)
        spaces += space * int(number)
    return _plain(spaces) if spaces else ""


def _fraction(element: Element) -> str:
    above, below = _arguments(element, 2)
    settings = {"type": "noBar"} if element.get("linethickness") == "0" else {}
    return _element("f", settings, num=above, den=below)


def _large(element: Element, operand: Sequence[Element]) -> str:
    places = _SCRIPTS.get(element.tag, ())
    limits = (
        dict(zip(places, _arguments(element, 1 + len(places))[1:], strict=True)) if places else {}
    )
    settings = {
        "chr": token_text(element[0] if places else element),
        "limLoc": "subSup" if element.tag.startswith("ms") else "undOvr",
        **{f"{place}Hide": "1" for place in ("sub", "sup") if place not in limits},
    }
    below, above = limits.get("sub", ""), limits.get("sup", "")
    return _element("nary", settings, sub=below, sup=above, e=_row(operand) or _NOTHING)


def _scripts(element: Element) -> str:
    places = _SCRIPTS[element.tag]
    base, *given = _arguments(element, 1 + len(places))
    scripts = dict(zip(places, given, strict=True))
    mark, is_over = token_text(element[1]) if element[1].tag == "mo" else "", places == ("sup",)
    if element.tag in ("mover", "munder"):
        if mark == "―":
            return _element("bar", {"pos": "top" if is_over else "bot"}, e=base)
        if mark in ("⏞", "⏟"):
            sides = ("top", "bot") if is_over else ("bot", "top")
            return _element("groupChr", {"chr": mark, "pos": sides[0], "vertJc": sides[1]}, e=base)
        if is_over and mark in ACCENTS:
            return _element("acc", {"chr": ACCENTS[mark]}, e=base)
    if element.tag == "msup" and set(token_text(element[1])) == {"′"}:
        return base + _run("'" * len(token_text(element[1])))
    if element.tag.startswith("ms") and token_text(element[0]) not in _LIMITS:
        name = "s" + "".join(place.title() for place in places)
        return _element(name, e=base, **scripts)
    for place, script in scripts.items():
        base = _element("limLow" if place == "sub" else "limUpp", e=base, lim=script)
    return base


def _matrix(rows: Sequence[Sequence[Iterable[Element]]], sides: Sequence[str]) -> str:
    count = max(map(len, rows), default=0)
    if not count:
        return ""
    columns = "".join(
        f'<m:mc><m:mcPr><m:count m:val="1"/><m:mcJc m:val="{sides[index % len(sides)]}"/></m:mcPr></m:mc>'
        for index in range(count)
    )
    lines = (
        "".join(
            f"<m:e>{_row(cell) or _NOTHING}</m:e>" for cell in [*row, *[()] * (count - len(row))]
        )
        for row in rows
    )
    content = "".join(f"<m:mr>{line}</m:mr>" for line in lines)
    return f"<m:m><m:mPr><m:mcs>{columns}</m:mcs></m:mPr>{content}</m:m>"


def _table(element: Element) -> str:
    rows = [list(row) for row in element]
    sides = [cell.get("columnalign", "center") for cell in max(rows, key=len, default=[])]
    return _matrix(rows, sides)


def _enclosure(element: Element) -> str:
    notation = element.get("notation", "")
    strikes = {"horizontal": "strikeH", "updiagonal": "strikeBLTR", "downdiagonal": "strikeTLBR"}
    struck = [setting for name, setting in strikes.items() if f"{name}strike" in notation]
    hidden = ["hideTop", "hideBot", "hideLeft", "hideRight"] if struck else []
    return _element(
        "borderBox", dict.fromkeys([*hidden, *struck], "1"), e=_row(element) or _NOTHING
    )


def _root(element: Element) -> str:
    if element.tag == "msqrt":
        return _element("rad", {"degHide": "1"}, deg="", e=_row(element) or _NOTHING)
    base, degree = _arguments(element, 2)
    return _element("rad", deg=degree, e=base)


_CONVERTERS: dict[str, Callable[[Element], str]] = {
    **dict.fromkeys(("mi", "mn", "mo"), _token),
    "mtext": _words,
    "mspace": _space,
    "mfrac": _fraction,
    "msqrt": _root,
    "mroot": _root,
    "mtable": _table,
    "mfenced": _stack,
    "menclose": _enclosure,
    "mphantom": lambda element: _element("phant", {"show": "0"}, e=_row(element)),
    **dict.fromkeys(_SCRIPTS, _scripts),
}
