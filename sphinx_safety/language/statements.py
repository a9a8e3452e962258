"""The body of a calculation as statements."""

import re
from collections.abc import Iterator
from functools import lru_cache

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import UNIT_WORDS
from sphinx_safety.language.separators import QUOTED
from sphinx_safety.language.syntax import Assignment, Requirement, Statement, Transition

MAX_LINES = 100_000

_NAME = r"[^\W\d]\w*(?:\.\w+)*"
_ASSIGNMENT = re.compile(rf"({_NAME})\s*=(?!=)\s*(.*)", re.DOTALL)
_TRANSITION = re.compile(rf"({_NAME})\s*(?:->|→)\s*({_NAME})\s*(?::\s*(every\s+)?(.*))?", re.DOTALL)
_REQUIREMENT = re.compile(r"require\b\s*(?!=)(.*)", re.DOTALL)
_KEYWORDS = frozenset({"and", "or", "xor", "not", "require", "every"})


@lru_cache(maxsize=64)
def parse_statements(body: str, first_line: int = 1) -> tuple[Statement, ...]:
    """One statement a line; a statement goes on while a bracket is open."""
    statements = []
    for line, code, comment in _logical_lines(body, first_line):
        try:
            statements.append(_statement(code, comment, line))
        except InputError as error:
            raise error.at(line) from None
    return tuple(statements)


def _logical_lines(body: str, first_line: int) -> Iterator[tuple[int, str, str]]:
    lines = body.split("\n")
    if len(lines) > MAX_LINES:
        raise InputError(f"The calculation has more than {MAX_LINES:,} lines. Split it.")
    code: list[str] = []
    comments: list[str] = []
    start = depth = 0
    for number, line in enumerate(lines, first_line):
        masked = QUOTED.sub(lambda match: " " * len(match[0]), line).partition("#")[0]
        statement, comment = line[: len(masked)].strip(), line[len(masked) + 1 :].strip()
        if not statement and not code:
            continue
        if not code:
            start = number
        code.append(statement)
        if comment:
            comments.append(comment)
        depth += sum(map(masked.count, "([")) - sum(map(masked.count, ")]"))
        if depth <= 0:
            yield start, " ".join(filter(None, code)), " ".join(comments)
            code, comments, depth = [], [], 0
    if code:
        raise InputError(f"A bracket in '{code[0][:60]}' is never closed. Close it.", line=start)


def _statement(code: str, comment: str, line: int) -> Statement:
    if match := _ASSIGNMENT.fullmatch(code):
        name, text = match.groups()
        if name in UNIT_WORDS or name in _KEYWORDS:
            kind = "a unit" if name in UNIT_WORDS else "a keyword"
            raise InputError(f"'{name}' is {kind}, so it cannot be a name. Choose another name.")
        if not text:
            raise InputError(f"'{name}' has no value. Write one after the = sign.")
        return Assignment(name, parse_expression(text), text, comment, line)
    if match := _TRANSITION.fullmatch(code):
        source, target, every, text = match.groups()
        expression = None if text is None else parse_expression(text)
        return Transition(source, target, expression, bool(every), text or "", comment, line)
    if match := _REQUIREMENT.fullmatch(code):
        return Requirement(parse_expression(match[1]), match[1], comment, line)
    if code.startswith(":"):
        raise InputError(
            f"The option '{code[:60]}' stands in the calculation's body, where it has no effect. "
            "Move it up to the other options, with no blank line between them."
        )
    raise InputError(
        f"'{code[:60]}' is not a statement. Write 'name = value' or 'require …', "
        "and start a comment with #."
    )
