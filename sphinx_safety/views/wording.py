"""Findings in the assessor's words: the facts, without the remedy or the syntax of an option.

Every message says what is wrong, and then in the imperative what to do. So the mood of a sentence
parts the two, also in the messages of a related case and of a project's own method. Whatever is not
recognised as an order stays.
"""

import re
from collections.abc import Iterator

from sphinx_safety.diagnostics import Problem

_VERBS = (
    "add|annotate|apply|appoint|break|bring|build|call|change|check|choose|clear|close|combine|"
    "complete|confirm|connect|convert|copy|correct|count|declare|define|delete|do|enter|export|get|give|have|"
    "ignore|indent|install|introduce|join|keep|leave|let|list|look|lower|make|map|mark|mend|move|"
    "name|observe|pin|predict|put|quote|raise|reduce|remove|rename|resolve|restore|retype|rewrite|"
    "run|save|say|score|set|shorten|show|simplify|skip|solve|split|start|take|tighten|unindent|"
    "unpack|upgrade|use|write|"
    # These are as often nouns.
    "(?:claim|issue|model|open|point|review|state|work)(?= (?:it|one|only|so|the|to|:))"
)
#: "Check valve V1 is …" and "Set A has …" state facts.
_ORDER = rf"(?:{_VERBS}) (?!(?:[\w.-]+ ){{1,2}}(?:is|are|has|was|were|cannot|does) )"
#: For a sentence whose first letter is made small.
_ADVICE = re.compile(
    rf"{_ORDER}|(?:{_VERBS}) (?:an?|it|the|them|what(?:ever)?|which(?:ever)?|whose|that|one) |"
    rf"(?:(?:if|to|for|once|where) .*?,|or|otherwise) (?:{_VERBS}) |did you mean "
)
#: An order that ends a sentence of fact.
_TAIL = re.compile(rf"[;:] (?:(?:if|to|for) [^,;]*, )?{_ORDER}.*")
_END = re.compile(r"(?<=[.?])(?<! \?)(?<!\be\.g\.)(?<!\bi\.e\.) +(?![a-z]+ )|\s*\n\s*")
#: Brackets and quotes hold what the team wrote, which may read like anything.
_ENCLOSED = re.compile(r"""(?<!\w)'[^\n]*?'(?!\w)|"[^"\n]*"|\((?:[^()]|\([^()]*\))*\)""")
#: An opening that is an order has no fact before it, so it must stand for one.
_OPENING = re.compile(r"^((?:[^.]*?: )?)(?:Give|Write) ")
_OPTION = re.compile(r"""(?<![\w:]):([a-z][a-z0-9_-]*):(?=[\s.,;)'"]|$)""")
#: One message within another, as the reason why a THR is not demonstrated.
_NESTED = re.compile(r"(?<=demonstrates nothing \()(?:[^()]|\((?:[^()]|\([^()]*\))*\))*(?=\))")
#: Remedies that hold a fact, and facts that hold a command.
_RESTATED = [
    (re.compile(pattern), words)
    for pattern, words in (
        (r"(?<=\. )Check ([^\n]+?) too\.", r"The same doubt holds for \1."),
        (r"(?<=\. )Answer, if only with no: ", "Unanswered: "),
        (r"(?<=\. )If not, complete it: ", ""),
        (r"\nOptions to paste:(?:\n +.*)*| \(To paste: .*\)(?= [A-Z]|$)", ""),
        (r"no calculation has ':demonstrates: [^']*'", "no calculation demonstrates it"),
        (r"; 'sphinx-safety explain [^']*' shows what would meet it", ""),
    )
]


def for_assessor(said: Problem | str) -> str:
    """The facts of a finding, or of any message of the tool."""
    message = said if isinstance(said, str) else said.message
    for pattern, words in _RESTATED:
        message = pattern.sub(words, message)
    message = _NESTED.sub(lambda inner: for_assessor(inner[0]).rstrip("."), message)
    facts = re.sub(" +\n", "\n", "".join(_facts(message))).strip()
    return _OPTION.sub(lambda name: name[1].replace("_", " "), facts)


def _facts(message: str) -> Iterator[str]:
    masked = _ENCLOSED.sub(lambda found: "·" * len(found[0]), message)
    start = 0
    for end, after in (*(gap.span() for gap in _END.finditer(masked)), (len(message),) * 2):
        sentence, gap = message[start:end], "\n" if "\n" in message[end:after] else " "
        if start and _ADVICE.match(masked[start : start + 1].lower() + masked[start + 1 : end]):
            sentence, gap = "", gap.strip(" ")
        elif (tail := _TAIL.search(masked, start, end)) and _is_statement(
            masked[start : tail.start()]
        ):
            sentence = f"{message[start : tail.start()]}."
        elif not start:
            sentence = _OPENING.sub(r"\1Expected: ", sentence)
        yield sentence + gap
        start = after


def _is_statement(text: str) -> bool:
    """Not a mere place, such as "CALC: In 'beta'"."""
    return len(text.rpartition(": ")[2].split()) > 2


def numbered(heading: str, count: int) -> str:
    """A heading in the notation of ``Rule``, for so many."""

    def form(choice: re.Match[str]) -> str:
        one, _, several = choice[1].rpartition("|")
        return one if count == 1 else several

    return re.sub(r"\[(.*?)\]", form, heading).format(f"{count:,}")
