"""The lines at and after an item that belong to it, but that it did not get."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from sphinx_safety.case.model.declaration import ANSWERS, Option
from sphinx_safety.extension.accounting.belonging import (
    STATEMENT,
    Body,
    Fit,
    depth_of,
    parsed,
    statement_at,
)
from sphinx_safety.extension.accounting.outline import COMMENT, Block, Outline, indent_of
from sphinx_safety.language import syntax
from sphinx_safety.methods.framework import Method

_OPTION = re.compile(r"\s*(:?)([\w-]+):(?:\s+(.*))?$")
_COMMENTED = re.compile(r"(?:\.\. (?:[\w-]+::)?|%|<!--)\s*(.*?)(?:-->)?$")
_GOES_ON = re.compile(r"[,+*/×·^]|(?:-|and|or|xor) ")
#: With more paragraphs between, a line is hardly the rest of an item.
_NEAR = 2


@dataclass(frozen=True)
class Taken:
    """What an item got. ``options`` are all that it can have, with None for a link."""

    given: Sequence[str]
    values: str
    content: str
    options: Mapping[str, Option | None]
    #: The names of the options of every kind of item.
    any_option: frozenset[str]


@dataclass(frozen=True)
class Remnant:
    """``subject`` is the option or the name that the line gives."""

    line: int
    subject: str
    certain: bool


@dataclass(frozen=True)
class _Line:
    """A line of text, and what lies between it and the item.

    ``gap`` counts the paragraphs of other text up to and with its own. ``touches`` is whether no
    blank line lies between, and ``glued`` whether a blank line is missing where one belongs.
    """

    number: int
    text: str
    gap: int
    touches: bool
    glued: bool
    in_prose: bool
    around: tuple[Block, ...]

    @property
    def code(self) -> Block | None:
        return next((block for block in self.around if block.is_code or block.name == "math"), None)


class Remains:
    def __init__(self, outline: Outline, item: Block, taken: Taken) -> None:
        self.outline, self.lines, self.item, self.taken = outline, outline.lines, item, taken

    def options(self, stop: int, has_options: Callable[[Block, str], bool]) -> Iterator[Remnant]:
        """``has_options`` tells whether another directive takes an option for itself."""
        unseen, first = set(self.taken.given), self.item.line + 1
        is_yaml = first < len(self.lines) and self.lines[first].strip() == "---"
        head = first
        while head < stop and (match := _OPTION.match(self.lines[head])) and match[2] in unseen:
            unseen.remove(match[2])
            head += 1
        is_whole = head == stop or not self.lines[head]
        if is_whole and not any(line.lstrip().startswith(":") for line in self.lines[head:stop]):
            return
        for line in self._after(first - 1, stop, _OPTION.match):
            match = _OPTION.match(line.text)
            if line.number < head:
                continue
            if not match or not (match[1] or (is_yaml and line.touches)):
                yield from self._rest_of_value(line)
            elif match[2] in unseen and line.touches:
                unseen.remove(match[2])
            elif self._is_option(line, match[2], match[3] or "") and not (
                line.around and has_options(line.around[0], match[2])
            ):
                yield Remnant(line.number, f":{match[2]}:", certain=True)

    def _rest_of_value(self, line: _Line) -> Iterator[Remnant]:
        above = _OPTION.match(self.lines[line.number - 1])
        if not (line.touches and above and above[2] in self.taken.options) or line.around:
            return
        option, value = self.taken.options[above[2]], above[3] or ""
        goes_on = value.endswith(",") or (
            _GOES_ON.match(line.text) and (line.text[0] == "," or parsed(f"x = 1 {line.text}"))
        )
        is_read = "".join(line.text.split()) in "".join(self.taken.values.split())
        is_fence = self.item.marks and line.number == self.item.end
        if goes_on and not (is_read or is_fence or (option and option.plain)):
            yield Remnant(line.number, f":{above[2]}:", certain=True)

    def _is_option(self, line: _Line, name: str, value: str) -> bool:
        """Rather than an entry of an ordinary field list."""
        if name not in self.taken.any_option:
            return False
        is_own, lacks = name in self.taken.options, name not in self.taken.given
        if line.touches:
            return is_own if line.number <= self.item.end else is_own or not line.around
        inside = line.number <= self.item.end
        if not line.around and name != ANSWERS:
            before = range(self.item.end + 1, line.number)
            follows = not inside and all(_is_field(self.lines[number]) for number in before)
            if follows or line.gap == 0:
                return True
        if not (is_own and lacks and line.gap <= _NEAR + (not inside)):
            return False
        if line.code and (line.code.name or line.code.argument) and not line.glued:
            return False
        option = self.taken.options[name]
        if not (inside or line.code) and indent_of(self.lines[line.number]) > self.item.indent:
            return True
        if option and option.choices:
            return not option.plain and value.casefold() in option.choices
        return not (option and option.plain)

    def statements(
        self, stop: int, method: str, own: Sequence[Method], demonstrates: bool
    ) -> Iterator[Remnant]:
        first, last = self._span(stop)
        outside = [*self.lines[self.item.line + 1 : first], *self.lines[last + 1 : stop]]
        is_open = sum(map(depth_of, self._content)) > 0
        touched = last + 1 < stop and self.lines[last + 1]
        if not (is_open or touched or any(map(STATEMENT.search, [self.item.argument, *outside]))):
            return
        body, seen = Body(self.taken.content, method, own, demonstrates), 0
        for number in range(self.item.line, first):
            text = self.item.argument if number == self.item.line else self.lines[number].strip()
            statement = parsed(text) if STATEMENT.match(text) else None
            if statement and body.fit(statement) is Fit.EFFECTIVE:
                yield Remnant(
                    number, syntax.subject_of(statement, " -> "), certain=number > self.item.line
                )
        for line in self._after(last, stop, STATEMENT.match):
            if line.number <= seen:
                continue
            if self._continues(line, last, is_open):
                yield Remnant(line.number, line.text.split()[0], certain=True)
                return
            statement, end = None, line.number
            if commented := _COMMENTED.match(line.text):
                statement = parsed(commented[1]) if STATEMENT.match(commented[1]) else None
            elif STATEMENT.match(line.text):
                statement, end = statement_at(self.lines, line.number)
                is_next = not (statement or line.gap or line.code)
                if is_next and (subject := body.lacks_broken(line.text)):
                    yield Remnant(line.number, subject, certain=False)
            seen = end if statement else seen
            certain = self._certainty(line, end, body.fit(statement)) if statement else None
            if statement and certain is not None:
                yield Remnant(
                    line.number, syntax.subject_of(statement, " -> "), certain and not commented
                )

    def _continues(self, line: _Line, last: int, is_open: bool) -> bool:
        """Whether a line is the calculation's by its place alone."""
        if is_open and line.gap <= _NEAR and depth_of(line.text) < 0:
            return True
        if not line.touches or self.item.marks or any(b.name != COMMENT for b in line.around):
            return False
        if line.number == last + 1 and _GOES_ON.match(line.text):
            return bool(parsed(f"x = 1 {line.text}"))
        return bool(STATEMENT.match(line.text))

    def _certainty(self, line: _Line, end: int, fit: Fit) -> bool | None:
        """True where a statement is lost, False where it may be, and None where it is only text."""
        quoted = self.outline.quoted
        if fit is Fit.NONE or quoted.get(line.number, 0) > quoted.get(self.item.line, 0):
            return None
        in_prose = line.in_prose or self._prose_follows(line.number, end)
        if fit is Fit.POSSIBLE:
            is_next = line.gap == 0 or (line.glued and line.gap == 1)
            # A closed fence is a clear end, which no indent is.
            is_cut = not self.item.marks or self.outline.has_spare_fence(self.item)
            return line.glued if is_next and is_cut and not (line.code or in_prose) else None
        if line.glued and line.gap <= _NEAR:
            return True
        if line.code:
            return self._certainty_in(line.code, line.gap)
        in_item = any("id" in self.outline.options(block) for block in line.around)
        return line.gap <= _NEAR and not (in_prose or in_item or self._is_set_off(line))

    def _is_set_off(self, line: _Line) -> bool:
        """As an example is: by a sentence that leads to it, or by a closed fence of its own."""
        above = next(text for text in reversed(self.lines[: line.number]) if text)
        is_led_to = above.endswith(":") and not above.endswith("::") and len(above.split()) > 3
        is_led_to &= not above.lstrip().startswith(("#", ".."))
        return is_led_to or any(block.marks and block.closed for block in line.around)

    def _certainty_in(self, code: Block, gap: int) -> bool | None:
        if code.name or code.argument:
            return False if gap <= 1 or code.name == "math" else None
        # A fence inside a calculation leaves two halves, and no sentence leads to the second.
        above = next(line for line in reversed(self.lines[: code.line]) if line)
        is_half = code.marks and code.marks == self.item.marks and not above.endswith(":")
        return bool(is_half or self.lines[code.line].strip() == "::") if gap <= _NEAR else None

    def _prose_follows(self, start: int, end: int) -> bool:
        below = "".join(self.lines[end + 1 : end + 2])
        is_words = below.lstrip()[:1].isalpha() and not STATEMENT.match(below.lstrip())
        return is_words and indent_of(below) == indent_of(self.lines[start])

    @cached_property
    def _content(self) -> list[str]:
        return [line for line in self.taken.content.splitlines() if line.strip()]

    def _span(self, stop: int) -> tuple[int, int]:
        """The first and the last line of the content, or else the line at which the head ends."""
        found: list[int] = []
        for number in range(self.item.line + 1, stop):
            if len(found) == len(self._content):
                break
            if self.lines[number].split() == self._content[len(found)].split():
                found.append(number)
        head = self.item.line + len(self.outline.head(self.item))
        return (found[0], found[-1]) if found else (head + 1, head)

    def _after(self, last: int, stop: int, is_part: Callable[[str], object]) -> Iterator[_Line]:
        """The lines after ``last``. ``is_part`` tells those that look like the item's own."""
        mine = set(self.item.outwards())
        gap, touches, glued, prose, depth = 0, True, False, None, 0
        for number in range(last + 1, stop):
            text, owner = self.lines[number].strip(), self.outline.owners[number]
            if not text:
                touches, prose, depth = False, None, 0
                continue
            around = tuple(b for b in owner.outwards() if b not in mine) if owner else ()
            if any(block.is_aside and not glued for block in around):
                continue
            opens = bool(owner and owner.line == number)
            closes = bool(owner and owner.marks and number in (owner.end, owner.reach))
            above = self.outline.owners[number - 1]
            if self.item.marks:
                follows_fence = number - 1 == self.item.reach
                glued |= follows_fence and not (owner and opens and (owner.name or owner.argument))
            else:
                glued |= touches and number > self.item.end and not closes
                # The content of a directive of reStructuredText begins after a blank line.
                lacks_blank = above and above.line == number - 1 and above.name and not above.marks
                glued |= bool(lacks_blank and around and is_part(text) and gap <= 1)
            is_remark = text[0] == "#" and not self.outline.markdown
            is_remark |= opens and owner is not None and owner.name == COMMENT
            indent = indent_of(self.lines[number])
            in_prose = prose == indent
            if not (is_remark or closes or depth > 0 or is_part(text)):
                gap += prose is None and not (touches and number <= self.item.end)
                prose = -1 if opens else indent
            depth += depth_of(text) if depth > 0 or is_part(text) else 0
            yield _Line(number, text, gap, touches, glued, in_prose, around)


def _is_field(line: str) -> bool:
    return not line or line.lstrip().startswith(":")
