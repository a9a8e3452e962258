"""The blocks of a document as its author meant them, in reStructuredText and MyST alike.

A parser takes any text for something. This reading differs from it where the author has slipped:
it knows both syntaxes in any file, and it knows that a fence was never closed.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

_BULLETS = r"\s*(?:(?:[-*+]|[#\d]+[.)]) +)*"
_FENCE = re.compile(rf"({_BULLETS})(`{{3,}}|~{{3,}}|:{{3,}})\s*(?:\{{\s*([^}}\s]+)\s*\}})?(.*)")
_MARKUP = re.compile(rf"({_BULLETS})\.\.(?:$| +(?:([\w:.+-]+?) ?::(?: |$))?(.*))")
_QUOTES = re.compile(r"(?: {0,3}> ?)+")
_OPTION = re.compile(r"^\s*:?[+-]?([\w-]+):(?:[ \t]+(.*))?$", re.M)
#: Directives that show their content as it is written.
_LISTINGS = {"code", "code-block", "code-cell", "sourcecode", "parsed-literal"}
_LISTINGS |= {"uml", "plantuml", "needuml", "needarch", "mermaid", "graphviz", "digraph"}
#: Directives whose content is left out on purpose, always or on a condition.
_ASIDES = {"safety-ignore", "if", "choose", "ifconfig"}
COMMENT = ".."


@dataclass(eq=False)
class Block:
    """A directive, a comment, or code, which has no ``name`` and its language as ``argument``.

    ``marks`` are those of a fence. ``end`` is the last line that the author meant the block to
    have, and ``reach`` the line at which the parser closes a fence, if it does.
    """

    line: int
    indent: int
    name: str
    argument: str
    marks: str
    parent: Block | None
    end: int = 0
    reach: int = 0
    closed: bool = True

    @property
    def is_code(self) -> bool:
        return self.name in _LISTINGS or (not self.name and not self.marks.startswith(":"))

    @property
    def is_aside(self) -> bool:
        return self.name in _ASIDES

    def outwards(self) -> Iterator[Block]:
        """This block and those around it."""
        block: Block | None = self
        while block:
            yield block
            block = block.parent

    @property
    def cover(self) -> Block | None:
        """The block that makes this one an example, or sets it aside."""
        covers = (b for b in self.outwards() if b.closed and (b.is_code or b.is_aside))
        return next(reversed([*covers]), None)


class Outline:
    """Lines count from 1. ``owners`` holds the innermost block of each."""

    def __init__(self, text: str, markdown: bool) -> None:
        self.markdown = markdown
        self.lines = ["", *(line.rstrip() for line in text.expandtabs().splitlines())]
        self.blocks: list[Block] = []
        self.owners: list[Block | None] = [None]
        #: How deep in block quotes a line of Markdown stands. ``lines`` lack their marks.
        self.quoted: dict[int, int] = {}
        self._open: list[Block] = []
        self._last = 0
        for number, line in enumerate(self.lines[1:], 1):
            if markdown and (quotes := _QUOTES.match(line)):
                line = self.lines[number] = line[quotes.end() :]
                self.quoted[number] = quotes[0].count(">")
            self.owners.append(self._read(number, line) if line else None)
            self._last = number if line else self._last
        self._close(0)

    @cached_property
    def directives(self) -> list[Block]:
        return [block for block in self.blocks if block.name not in ("", COMMENT)]

    def has_spare_fence(self, block: Block) -> bool:
        """Whether a later fence, which closes nothing, could have been meant to close this one."""
        spare = (b for b in self.blocks if not (b.closed or b.name or b.argument))
        return any(b.line > block.end and block.marks in b.marks for b in spare if block.marks)

    def head(self, block: Block) -> list[str]:
        """The lines between a directive's name and its content."""
        lines = (self.lines[number] for number in range(block.line + 1, block.end + 1))
        return list(takewhile(lambda line: line and not _FENCE.match(line), lines))

    def options(self, block: Block) -> dict[str, str]:
        found = _OPTION.findall("\n".join(self.head(block)))
        return {name: value.strip("\"'") for name, value in reversed(found)}

    def own_text(self, block: Block) -> str:
        """The lines of a block up to the first block inside it."""
        numbers = range(block.line + 1, block.end + 1)
        own = takewhile(lambda number: self.owners[number] in (block, None), numbers)
        return "\n".join(self.lines[number] for number in own)

    def _read(self, number: int, line: str) -> Block | None:
        indent = indent_of(line)
        for depth, block in enumerate(self._open):
            if not block.marks and indent <= block.indent:
                self._close(depth)
                break
        if (fence := _FENCE.match(line)) and (fenced := self._fence(number, *fence.groups(""))):
            return fenced
        owner = self._open[-1] if self._open else None
        if markup := _MARKUP.match(line):
            prefix, name, argument = markup.groups("")
            return self._begin(number, len(prefix), name.lower() or COMMENT, argument)
        if line.endswith("::") and not fence:
            self._begin(number, indent, "", "")
        elif self.markdown and not owner and indent >= 4 and self._follows_paragraph(number):
            return self._begin(number - 1, 3, "", "")
        return owner

    def _follows_paragraph(self, number: int) -> bool:
        """So that indented text is code, and no part of a list."""
        above = self.lines[self._last]
        return self._last < number - 1 and not re.match(r"\s|[-*+:] |\d+[.)] ", above)

    def _fence(self, number: int, prefix: str, marks: str, name: str, rest: str) -> Block | None:
        rest = rest.strip()
        if marks[0] == "`" and "``" in rest:
            return None
        if not name and not rest:
            ended = [block for block in self._open if block.marks and block.marks in marks]
            for block in ended:
                block.reach = block.reach or number
            if ended:
                block = ended[-1] if ended[-1].marks == marks else ended[0]
                self._close(self._open.index(block))
                block.closed, block.end = True, number
                return block
        # Elsewhere than in Markdown, a row of marks underlines a title.
        if not (name or self.markdown or (marks[0] == "`" and rest)):
            return None
        is_indented = len(prefix) >= 4 and prefix.isspace()
        if self.markdown and is_indented and not self._open and self._follows_paragraph(number):
            self._begin(number - 1, 3, "", "")
        return self._begin(number, len(prefix), name, rest, marks)

    def _begin(self, number: int, indent: int, name: str, argument: str, marks: str = "") -> Block:
        parent = self._open[-1] if self._open else None
        block = Block(number, indent, name, argument.strip(), marks, parent)
        self.blocks.append(block)
        self._open.append(block)
        return block

    def _close(self, depth: int) -> None:
        for block in self._open[depth:]:
            block.end, block.closed = self._last, not block.marks
        del self._open[depth:]


def indent_of(line: str) -> int:
    return len(line) - len(line.lstrip())
