"""Whether a line of text is a statement that a calculation lacks.

Layout cannot tell the cut-off end of a calculation from a formula in a block quote. The
calculation can: a statement that belongs to it is new to it, and fits its names and its method.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from enum import IntEnum
from itertools import islice

from sphinx_safety.case.model.items import folded
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language import syntax
from sphinx_safety.language.statements import parse_statements
from sphinx_safety.language.syntax import Assignment
from sphinx_safety.methods.framework import Method
from sphinx_safety.methods.framework.registry import find_method

#: How a statement begins, even one with a mistake in it.
STATEMENT = re.compile(r"[^\W\d][\w.]*\s*(?:=(?!=)|->|→)|require\b.*[<>=≤≥≠]")
#: In these, a name that nothing uses changes no result. In other models it may be a part of a sum.
_BY_NAME = ("formula", "fault-tree", "event-tree", "rbd", "markov")
_LONGEST_STATEMENT = 200


class Fit(IntEnum):
    NONE = 0
    #: It could stand in the calculation.
    POSSIBLE = 1
    #: It would change a result, or what is checked.
    EFFECTIVE = 2


def depth_of(line: str) -> int:
    """How many more brackets a line opens than it closes."""
    code = re.sub(r'"[^"]*"', "", line).partition("#")[0]
    return sum(map(code.count, "([")) - sum(map(code.count, ")]"))


def statement_at(lines: Sequence[str], start: int) -> tuple[syntax.Statement | None, int]:
    """The statement that begins at a line, and its last line."""
    depth = 0
    for end in range(start, min(start + _LONGEST_STATEMENT, len(lines))):
        depth += depth_of(lines[end])
        if depth <= 0:
            return parsed("\n".join(lines[start : end + 1])), end
    return None, start


def parsed(text: str) -> syntax.Statement | None:
    try:
        return next(iter(parse_statements(text)), None)
    except InputError:
        return None


class Body:
    """What a calculation has. It may be cut short, so what cannot be read is passed over."""

    def __init__(self, text: str, method: str, own: Sequence[Method], demonstrates: bool) -> None:
        lines = text.splitlines()
        starts = (n for n, line in enumerate(lines) if STATEMENT.match(line.strip()))
        statements = [found for n in starts if (found := statement_at(lines, n)[0])]
        self.method: Method | None = None
        with suppress(InputError):
            name = method if any(m.name == method for m in own) else folded(method)
            self.method = find_method(name.replace(" ", "-"), own)
        self.inputs = {given.name: given for given in self.method.inputs} if self.method else {}
        self.said = set(map(_subject, statements))
        self.names = {name for statement in statements for name in _names(statement)}
        #: The names that stand for values, unlike a state or the word that an input takes.
        self.needed = {"pfh"} if demonstrates and method == "formula" else set()
        for statement in statements:
            given = self.inputs.get(statement.name) if isinstance(statement, Assignment) else None
            if statement.expression and (not given or given.kind.numeric):
                self.needed |= _used(statement.expression)

    def fit(self, statement: syntax.Statement) -> Fit:
        if _subject(statement) in self.said:
            return Fit.NONE
        if isinstance(statement, Assignment):
            return self._fit_of_value(statement)
        if isinstance(statement, syntax.Transition):
            # Without a rate, an arrow connects two ports, or is prose.
            is_statement = statement.expression or "." in statement.source
            # One that is there already, with a rate in other words, is a legend.
            ends = (statement.source, statement.target)
            unknown = statement.expression and not _used(statement.expression) <= self.names
            if unknown and any(said[:2] == ends for said in self.said if isinstance(said, tuple)):
                return Fit.NONE
            fits = is_statement and not self.names.isdisjoint(islice(_names(statement), 2))
        else:
            fits = any(isinstance(p, syntax.Comparison) for p in syntax.walk(statement.expression))
        return Fit.EFFECTIVE if fits else Fit.NONE

    def lacks_broken(self, text: str) -> str | None:
        """What a line is about that has a number and starts as a missing statement would."""
        match = re.match(r"([\w.]+)\s*(=|->|→).*\d", text)
        if match and match[2] != "=":
            return match[1] if match[1] in self.names else None
        is_input = match and match[1] in self.inputs and match[1] not in self.said
        is_group = match and any(f"{group}(" in text for group in _groups())
        return match[1] if match and (is_input or is_group) else None

    def _fit_of_value(self, statement: Assignment) -> Fit:
        name, value = statement.name, statement.expression
        used = _used(value)
        if given := self.inputs.get(name):
            # A formula in other symbols explains the input, and the default changes nothing.
            is_value = used <= self.names or not given.kind.numeric
            return Fit.EFFECTIVE if is_value and statement.text != given.default else Fit.NONE
        if not (self.method and self.method.model):
            return Fit.EFFECTIVE if name in self.needed else Fit.NONE
        call = value.function if isinstance(value, syntax.Call) else ""
        joins = not self.names.isdisjoint(_names(statement))
        if (
            name in self.needed
            or (joins and ("." in name or (call and call in _groups())))
            or (self.method.name not in _BY_NAME and (joins if call else not used))
        ):
            return Fit.EFFECTIVE
        is_prose = re.fullmatch(r"[\d.]+", statement.text) or name.lower() in self.said
        return Fit.POSSIBLE if used <= self.names and not is_prose else Fit.NONE


def _used(expression: syntax.Expression) -> set[str]:
    return {part.name for part in syntax.walk(expression) if isinstance(part, syntax.Name)}


def _groups() -> Collection[str]:
    from sphinx_safety.methods.trees.statements.group_statements import (
        GROUP_MODELS,  # Slow to import
    )

    return GROUP_MODELS


def _subject(statement: syntax.Statement) -> object:
    """A second statement on the same subject quotes the first, or offers another value."""
    if isinstance(statement, Assignment):
        return statement.name
    if isinstance(statement, syntax.Transition):
        return statement.source, statement.target, "".join(statement.text.split())
    return ("".join(statement.text.split()),)


def _names(statement: syntax.Statement) -> Iterator[str]:
    if isinstance(statement, Assignment):
        yield statement.name.partition(".")[0]
    elif isinstance(statement, syntax.Transition):
        yield from (end.partition(".")[0] for end in (statement.source, statement.target))
    for part in syntax.walk(statement.expression) if statement.expression else ():
        if isinstance(part, syntax.Name):
            yield part.name
        elif isinstance(part, syntax.Reference):
            yield part.parts[0]
