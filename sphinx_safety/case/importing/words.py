"""A team's own words and ranks, where an option takes one of ours."""

import re
from collections.abc import Iterable, Sequence

from sphinx_safety.case.model.items import Item, natural
from sphinx_safety.case.model.risk_matrix import RiskMatrix
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language import syntax
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import PLAIN
from sphinx_safety.readers.tables import OPEN, Answer, Question, words_of
from sphinx_safety.readers.tables.options import spoken

_SHOWN = 8


def is_rate(text: str) -> bool:
    """Whether the text could give a rate: it has a unit, or is worked out from something."""
    try:
        expression = parse_expression(text)
    except InputError:
        return False
    if isinstance(expression, syntax.Number):
        return expression.quantity.dimension != PLAIN
    return bool(re.search(r"\w\.[^\W\d]|\d.*(?:/ ?[a-z]|FIT)", text))


def offer_for(text: str, ours: Sequence[str]) -> str:
    """Our word, where the cell is that word with a rank, as "3 - Critical" is."""
    words = (
        w for w in words_of(text).split() if not re.fullmatch(r"[a-z]?\d*|[ivx]+|cat\w*|class", w)
    )
    rest = " ".join(words)
    return next((word for word in ours if words_of(word) == rest), OPEN)


def _strange(item: Item, matrix: RiskMatrix) -> Iterable[tuple[str, str, Sequence[str]]]:
    """Each option that the case would refuse, with its text and what it may be."""
    for option in ITEM_TYPES[item.type].options:
        text = item.options.get(option.name)
        if text and option.choices and item.choice(option.name) is None:
            yield option.name, text, option.choices
    if (text := item.options.get("severity")) and matrix.severity(text) is None:
        yield "severity", text, matrix.severities
    if (text := item.options.get("frequency")) and not (matrix.frequency(text) or is_rate(text)):
        yield "frequency", text, [row.name for row in matrix.frequencies]


def unknown_words(items: Iterable[Item], matrix: RiskMatrix, file: str) -> list[Question]:
    """A question for each option, with all the words in it that are not ours."""
    found: dict[str, tuple[Sequence[str], dict[str, None]]] = {}
    for item in items:
        for name, text, ours in _strange(item, matrix):
            found.setdefault(name, (ours, {}))[1][spoken(text)] = None
    questions = []
    for name, (ours, words) in found.items():
        listed = ", ".join([f'"{word[:40]}"' for word in words][:_SHOWN])
        problem = InputError(
            f"The {name} is {listed}{' and more' * (len(words) > _SHOWN)}. Say which of these "
            f"each means: {', '.join(ours)}.",
            file=file,
        )
        answers = (
            Answer("values", name, None, offer_for(w, ours), w)
            for w in sorted(words, key=natural)
            if w
        )
        questions.append(Question(problem, *answers))
    return questions
