"""An item at a glance: the value that matters most, and the start of its text."""

import re

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evaluation.one_item import method_name
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.views.model import plain, rate
from sphinx_safety.views.quotes import quoted
from sphinx_safety.views.status import computed_cells, level

_LONGEST = 200
_OUTPUTS = 2
#: A comment, a directive, a fence, a field or a table, in either markup.
_NOT_PROSE = re.compile(r"\.\.(\s|$)|%|<!--|```|~~~|:::|:[^:`\n]+:(\s|$)|[+=|][-= ]|\|.*\|\s")
_INLINE = re.compile(
    r"``(?P<literal>.+?)``"
    r"|(?::(?P<role>[\w:.+-]+):|\{(?P<myst>[\w:.+-]+)\})?`(?P<quoted>[^`]+)`_{0,2}"
    r"|(?<![\w*])(?P<stars>\*{1,2})(?P<stressed>[^*\s](?:[^*]*[^*\s])?)(?P=stars)(?![\w*])"
    r"|\[(?P<linked>[^\[\]]+)\]\([^()]*\)"
    r"|\\(?P<escaped>[^\w\s]|_)"
)


def key_value(case: Assessment, item: Item) -> str:
    """In lines, none of which parts a number from its unit."""
    return re.sub(r" (?=[×/%])|(?<=×) ", "\u00a0", _value(case, item))


def _value(case: Assessment, item: Item) -> str:
    key = item.id
    if not item.safety:
        return ""
    if thr := case.thrs.get(key):
        achieved, tolerable = (rate(value, thr.digits) for value in (thr.achieved, thr.thr))
        return f"{achieved}\nagainst {tolerable}" if achieved and tolerable else plain(tolerable)
    if hazard := case.hazards.get(key):
        category = hazard.residual and hazard.residual.category
        return f"Residual risk {category}" if category else ""
    if key in case.evaluated:
        if (result := case.evaluated[key].result) is None:
            return ""
        declared = [v.name for v in ITEM_TYPES[item.type].computed if v.name in result.outputs]
        names = ["pfh"] if "pfh" in declared else (declared or list(result.outputs))[:_OUTPUTS]
        return "\n".join(f"{name} = {plain(quoted(case, f'{key}.{name}'))}" for name in names)
    cells = (f"{label} {plain(cell)}" for label, cell in computed_cells(case, item).items() if cell)
    return level(case.integrity.levels.get(key)) or next(cells, "")


def opening_words(case: Assessment, item: Item) -> str:
    """The first paragraph without its markup, if the text starts with one."""
    if item.kind == "calculation":
        return f"Method: {method_name(item)}"
    text = item.content.strip()[: 4 * _LONGEST]
    if _NOT_PROSE.match(text):
        return ""

    def unmarked(match: re.Match[str]) -> str:
        if (match["role"] or match["myst"]) in ("safety", "safety-value"):
            return plain(quoted(case, match["quoted"]))
        words = match[match.lastgroup or 0]
        return re.sub(r"(?<=\S) <[^<>]*>$", "", words) if match["quoted"] else words

    first = re.split(r"\n\s*(?:\n|%|<!--|```|:::)", text)[0]
    words = _INLINE.sub(unmarked, " ".join(first.split()))
    if len(words) <= _LONGEST:
        return words
    # Cut at a word that is no part of a number, which would read as another.
    return re.sub(r"(?:\s+(?:\S*[\d×⁰¹²³⁴-⁹]\S*))*\s+\S*$", "", words[:_LONGEST]) + " …"
