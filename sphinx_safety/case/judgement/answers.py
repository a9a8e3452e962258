"""Doubts, and the answers that authors give to them in ``:answers:``.

An answer is ``RULE SUBJECT: reason``. Line breaks do not outlive the parsers, so each answer runs
up to the next such head, wherever on a line that stands.
"""

import difflib
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from sphinx_safety.case.model.declaration import ANSWERS
from sphinx_safety.case.model.items import Item
from sphinx_safety.diagnostics import Finding, Problem, Rule

_LABELS = frozenset(rule.label for rule in Rule)
_RULE_LIKE = re.compile(r"(?<![\w-])[A-Za-z]+(?:[-_][A-Za-z0-9]+)+(?= |$)")
_ARTICLE = re.compile(r"(?:^| )(?:[Aa]n?|[Tt]he|[Tt]his|[Nn]o) $")
_COLON = re.compile(r":(?= |$)|(?<=\w):(?=[^\W\d])")
_UNFINISHED = re.compile(r"\b(?:todo|tbd|tbc|fixme)\b", re.IGNORECASE)
_STAND_IN = re.compile(
    r"[\W\d_]*+(?:x+|n/?a|none|to ?do|t\.b\.[cd]|(?:your )?(?:reason|answer)|to be \w+)?[\W\d_]*",
    re.IGNORECASE,
)
#: The most characters before a colon that can be a head.
_LONGEST_HEAD = 500


@dataclass(frozen=True)
class Answer:
    """``head`` is the rule and the subject, and empty for text that names none."""

    head: str
    reason: str


@dataclass(frozen=True)
class Answered:
    """A doubt that is no finding, since its item answers it."""

    doubt: Finding
    answer: str


def _plain(head: str) -> str:
    """Without what would end a head, or start a comment in MyST."""
    return " ".join(re.sub("[:#]", " ", head).split())


def head_of(doubt: Problem) -> str:
    return _plain(f"{doubt.rule.label} {doubt.doubt}")


def read_answers(text: str, expected: Collection[str] = ()) -> list[Answer]:
    """``expected`` are the heads of the item's doubts, which are found whatever they look like."""
    text = " ".join(text.split())
    heads, after = [], 0
    for colon in _COLON.finditer(text):
        after = max(after, colon.start() - _LONGEST_HEAD)
        if (start := _head_in(text[after : colon.start()], expected)) is not None:
            heads.append((after + start, colon.start()))
        after = colon.end()
    starts = [*(start for start, _ in heads), len(text)]
    answers = [
        Answer(_plain(text[start:colon]), text[colon + 1 : end].strip(" ;,"))
        for (start, colon), end in zip(heads, starts[1:], strict=True)
    ]
    stray = text[: starts[0]].strip()
    return [Answer("", stray), *answers] if stray else answers


def _head_in(text: str, expected: Collection[str]) -> int | None:
    """Where a head starts in the text before a colon. A misspelt rule starts one too."""
    words = list(_RULE_LIKE.finditer(text))
    for word in words:
        if word[0] in _LABELS and _plain(text[word.start() :]) in expected:
            return word.start()
    for word in reversed(words):
        is_prose = _ARTICLE.search(text[: word.start()])  # "The single-fault analysis shows:"
        if not is_prose and difflib.get_close_matches(word[0].lower(), _LABELS, 1, 0.85):
            return word.start()
    return None


def holds_answers(text: str) -> bool:
    """Whether a text starts as our answers do. A team's own column of that name does not."""
    first = next(iter(read_answers(text)), Answer("", ""))
    return first.head.partition(" ")[0] in _LABELS


def settle(
    items: Mapping[str, Item], findings: Sequence[Finding], without_result: Collection[str]
) -> tuple[list[Answered], list[Problem]]:
    """The doubts that have an answer, and a problem for each answer that does not count.

    Nobody knows the doubts of a calculation that is ``without_result``, so its answers may stay.
    """
    own: dict[str | None, list[Finding]] = {
        key: [] for key, item in items.items() if ANSWERS in item.options
    }
    for finding in findings:
        own.get(finding.item, []).append(finding)
    answered, problems = [], []
    for item in (item for key, item in items.items() if key in own):
        doubts = [(head_of(finding), finding) for finding in own[item.id] if finding.doubt]
        heads, reasons = {head for head, _ in doubts}, dict[str, str]()
        for answer in read_answers(item.options[ANSWERS], heads):
            fault = _fault_of_form(answer)
            if not fault and answer.head in heads:
                reasons[answer.head] = f"{reasons.get(answer.head, '')} {answer.reason}".strip()
            elif fault or item.kind != "calculation" or item.id not in without_result:
                fault = fault or _why_unused(answer, heads, own[item.id])
                problems.append(item.problem(Rule.ANSWER_UNUSED, f"{item.id}: {fault}"))
        answered += [Answered(doubt, reasons[head]) for head, doubt in doubts if head in reasons]
    return answered, problems


def _fault_of_form(answer: Answer) -> str | None:
    if not answer.head:
        said = answer.reason if len(answer.reason) < 60 else f"{answer.reason[:57]}..."
        return (
            f"The answer '{said}' does not count, since it names no doubt. Start it with the rule, "
            "what is in question, and a colon."
        )
    if _UNFINISHED.search(answer.reason) or _STAND_IN.fullmatch(answer.reason):
        fault = "is not finished" if answer.reason else "is empty"
        return f"The answer to '{answer.head}' {fault}, and does not count. Write the reason."
    return None


def _why_unused(answer: Answer, heads: Collection[str], findings: Iterable[Finding]) -> str:
    said, label = f"The answer to '{answer.head}'", answer.head.partition(" ")[0]
    if close := difflib.get_close_matches(answer.head, sorted(heads), 1, 0.6):
        return f"{said} fits no doubt of this item. Remove it, unless it is meant for '{close[0]}'."
    if any(finding.rule.label == label and not finding.doubt for finding in findings):
        return f"{said} does not count, since that finding is no doubt. Mend what it names."
    return f"{said} fits no doubt of this item. Remove it."
