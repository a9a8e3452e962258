"""What a tag and its ``style`` do to the text within, as far as its meaning goes."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from docutils import nodes

HIDDEN = "hidden"
WRAPPERS: dict[str, Callable[[], nodes.Element]] = {
    "super": nodes.superscript,
    "sub": nodes.subscript,
    "bold": nodes.strong,
    "italic": nodes.emphasis,
    "line-through": partial(nodes.inline, classes=["strike"]),
    **{line: partial(nodes.inline, classes=[line]) for line in ("underline", "overline")},
}
_TAGS = {
    "sup": "super",
    "sub": "sub",
    **dict.fromkeys(("b", "strong"), "bold"),
    **dict.fromkeys(("i", "em"), "italic"),
    **dict.fromkeys(("s", "del", "strike"), "line-through"),
    **dict.fromkeys(("u", "ins"), "underline"),
}
#: ``vertical-align`` places these as a whole, and does not raise their text.
_BOXES = re.compile(r"t[dhr]|t(able|head|body|foot)|p|div|li|[ou]l|h[1-6]|img|svg")
_ZERO = r"0[0.]*[a-z%]*"
_POSITIVE, _NEGATIVE = r"\+?[0.]*[1-9].*", r"-[0.]*[1-9].*"
#: Declarations as "name:value". "relative-" marks an offset under ``position: relative``.
_MARKS = {
    HIDDEN: f"display:none|visibility:(hidden|collapse)|opacity:{_ZERO}",
    "super": f"vertical-align:(super|{_POSITIVE})|font-variant-position:super"
    f"|relative-(top:{_NEGATIVE}|bottom:{_POSITIVE})",
    "sub": f"vertical-align:(sub|{_NEGATIVE})|font-variant-position:sub"
    f"|relative-(top:{_POSITIVE}|bottom:{_NEGATIVE})",
    "bold": "font-weight:(bold|[6-9]00)",
    "italic": "font-style:italic",
    **{
        line: f"text-decoration(-line)?:.*{line}.*"
        for line in ("line-through", "underline", "overline")
    },
}
_HARMLESS = re.compile(
    r"(margin|padding|border|background|font|(min-|max-)?(width|height)|text-(align|indent)"
    r"|(line|letter|word|page|break|flex|grid|align|justify|box|table|column|overflow)\b"
    r"|color|display|float|clear|gap|white-space|cursor|mso-)[\w-]*:.*"
    r"|text-decoration[\w-]*:none|position:(static|relative)|vertical-align:(baseline|middle)"
)
#: Values with which even a harmless property changes or hides what is read.
_SUSPECT = re.compile(
    rf"font[\w-]*:.*(symbol|wingdings|webdings).*|(font-size|(max-)?height):{_ZERO}"
    r"|color:(transparent|rgba.*, *0\))|text-indent:-\d{3}.*|.*var\(.*"
)
_TELLING_CLASS = re.compile(r"(?i)strike|struck|through|hid(e|den)|invisible|\b(del|su[pb]|d-none)")


class Look(NamedTuple):
    """``marks`` are HIDDEN or keys of WRAPPERS. ``doubts`` is the styling that is not understood."""

    marks: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


def look_of(lineage: list[Any]) -> Look:
    """Of text within all these HTML elements, the innermost first."""
    found = [entry for element in lineage for entry in _effects(element)]
    marks = tuple(entry for entry in found if entry in _MARKS)
    return Look(marks, tuple(dict.fromkeys(entry for entry in found if entry not in _MARKS)))


def changes_meaning(sheet: str) -> bool:
    """Whether a style sheet, which is not applied, holds more than layout."""
    return any(
        effect not in ("bold", "italic")
        for rule in re.findall(r"\{([^{}]*)\}", sheet)
        for effect in _declared(rule, is_box=False)
    )


def _effects(element: Any) -> Iterator[str]:
    style = element.get("style", "")
    if face := element.get("face"):
        style += f";font-family:{face}"
    declared = list(_declared(style, is_box=bool(_BOXES.fullmatch(element.tag))))
    yield from dict.fromkeys([*declared, *([_TAGS[element.tag]] if element.tag in _TAGS else [])])
    if element.get("hidden") is not None:
        yield HIDDEN
    if element.tag in ("math", "bdo") or element.get("reversed") is not None:
        yield f"<{element.tag}>"
    if _TELLING_CLASS.search(element.get("class", "")):
        yield f'class="{element.get("class")}"'


def _declared(style: str, *, is_box: bool) -> Iterator[str]:
    """A mark for each declaration that is understood, and each other that is not harmless."""
    entries = re.sub(r"(?s)/\*.*?\*/|! *important", "", style.lower()).split(";")
    pairs = (entry.partition(":") for entry in entries if entry.strip())
    values = {name.strip(): " ".join(value.split()) for name, _, value in pairs}
    for name, value in values.items():
        if is_box and name == "vertical-align":
            continue
        written = f"{name}:{value}"
        moved = name in ("top", "bottom") and values.get("position") == "relative" and not is_box
        meant = f"relative-{written}" if moved else written
        if marks := [mark for mark, pattern in _MARKS.items() if re.fullmatch(pattern, meant)]:
            yield from marks
        elif _SUSPECT.fullmatch(written) or not _HARMLESS.fullmatch(written):
            yield written
