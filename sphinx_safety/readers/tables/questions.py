"""Everything that keeps a table from being read, reported at once and with the options to paste.

Code that meets a choice which only the user can make raises a ``Question``. ``settled`` then reads
on with a trial answer, to find what lies behind it. A trial never gives a result.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables.options import NO_COLUMN, OPEN, Options, Spelling

T = TypeVar("T")
U = TypeVar("U")

#: What sets off the lines of a message that are there to be pasted.
INDENT = "    "
_SHEET = re.compile(r'Sheet ".{1,200}?": ')
_MOST_TRIALS = 20
_MOST_FAULTS = 20
_MOST_ANSWERS = 200


class Answer(NamedTuple):
    """One entry of an option."""

    option: str
    name: str = ""
    """The column that it is about, in ``columns``, ``units`` and ``values``."""
    trial: str | None = None
    """What to read on with."""
    offer: str = OPEN
    """What to propose. It stays open wherever a wrong choice would give a wrong number."""
    word: str = ""
    """The text that it is about, in ``values``, ``ignore`` and ``skip``."""

    @property
    def subject(self) -> tuple[str, str, str]:
        return self.option, self.name, self.word


def to_confirm(option: str, text: str) -> Answer:
    """An entry of ``ignore`` or ``skip``."""
    return Answer(option, "", text, f"{OPEN} {text}", text)


class Question(InputError):
    """An error that an option settles."""

    def __init__(self, error: InputError, *answers: Answer) -> None:
        super().__init__(error.message, line=error.line, file=error.file)
        self.answers = answers


@dataclass
class Inquiry:
    """What one attempt at a table has met."""

    faults: list[InputError] = field(default_factory=list)
    advice: list[Question] = field(default_factory=list)
    """Questions that stop nothing. They join a report of faults, and are warnings otherwise."""
    partial: bool = False
    """Whether faulty rows have been left out."""
    over: bool = False

    def note(self, fault: InputError) -> None:
        """Keep a fault for the report. Once none is to come, raise it."""
        if self.over:
            raise fault
        self.faults.append(fault.with_traceback(None))

    def each(self, things: Iterable[T], read: Callable[[T], U]) -> list[U]:
        """What ``read`` makes of each thing. One that fails is noted, and so fails the table."""
        results = []
        for thing in things:
            try:
                results.append(read(thing))
            except InputError as error:
                self.note(error)
                self.partial = True
        return results


def settled(attempt: Callable[[Options, Inquiry], T], options: Options) -> T:
    """The result of ``attempt`` with the user's own options, or one error with all that is open."""
    trial = options
    asked: list[Question] = []
    tried: set[Answer] = set()
    for _ in range(_MOST_TRIALS):
        inquiry = Inquiry()
        try:
            result = attempt(trial, inquiry)
        except InputError as error:
            # What follows from rows that were left out is no fault of its own.
            if isinstance(error, Question) or not inquiry.partial:
                inquiry.faults.append(error)
        else:
            if not inquiry.faults and not asked:
                inquiry.over = True
                return result
        before = trial
        guessed: dict[str | None, str] = {}
        for question in (fault for fault in inquiry.faults if isinstance(fault, Question)):
            # Two questions may guess at one column. The second is put again, without it.
            wanted = {a.trial: a.name for a in question.answers if a.option == "columns"}
            if any(
                guessed.setdefault(t, name) != name for t, name in wanted.items() if t != NO_COLUMN
            ):
                continue
            asked.append(question)
            for answer in question.answers:
                if answer.trial and answer not in tried:
                    tried.add(answer)
                    trial = trial.with_entry(*answer.subject, answer.trial)
        if trial is before or options.spelling is Spelling.NOWHERE:
            break
    faults = [fault for fault in inquiry.faults if not isinstance(fault, Question)]
    raise _report([*asked, *inquiry.advice], faults, options)


def as_warning(question: Question, options: Options) -> str:
    """A question that stops nothing, with the options that settle it."""
    lines, how = _proposal([question], options)
    return " ".join([str(question), *(f"(To paste: {line})" for line in lines), *how])


def _report(
    questions: Sequence[Question], faults: Sequence[InputError], options: Options
) -> InputError:
    # One question stands for all about the same column: the options list the rest.
    topics = {tuple(a.subject[:2] for a in q.answers[:1]) or q.message: q for q in questions[::-1]}
    chosen = set(map(id, topics.values()))
    points = [
        *{id(question): question for question in questions if id(question) in chosen}.values(),
        *_merged(faults),
    ]
    first, shown = points[0], points[: len(topics) + _MOST_FAULTS]
    lines = [first.message]
    if len(points) > 1:
        sheets = {found[0] for point in points if (found := _SHEET.match(point.message))}
        sheet = sheets.pop() if len(sheets) == 1 else ""
        lines = [f"{sheet}{len(points)} things keep the table from being read."]
        if any(
            answer.trial and answer.offer == OPEN
            for q in questions
            for answer in q.answers[:1]
            if answer.option != "values"
        ):
            lines[0] += " Where one is a choice, the rest suppose the first that it names."
        lines += [
            f"{number}. {_place(point, first)}{point.message.removeprefix(sheet)}"
            for number, point in enumerate(shown, 1)
        ]
        lines += [f"There are {len(points) - len(shown)} more."] if points[len(shown) :] else []
    options_, how = _proposal(questions, options)
    lines += ["Options to paste:"] * bool(options_) + [f"{INDENT}{line}" for line in options_]
    return InputError("\n".join([*lines, *how]), file=first.file, line=first.line)


def _merged(faults: Sequence[InputError]) -> Iterator[InputError]:
    """One fault for all that differ only in their row."""
    alike: dict[tuple[str | None, str], list[InputError]] = {}
    for fault in faults:
        pattern = re.sub(rf"(?<=[A-Z]){fault.line}\b", "", fault.message, count=1)
        alike.setdefault((fault.file, pattern), []).append(fault)
    for first, *others in alike.values():
        rows = sorted({other.line for other in others if other.line and other.line != first.line})
        more = f" So too in {runs(rows)}." if rows else ""
        yield InputError(first.message + more, file=first.file, line=first.line)


def _place(point: InputError, first: InputError) -> str:
    if point.file is not None and point.file != first.file:
        return str(point).removesuffix(point.message)
    named = point.line is None or point.file is None or "Cell " in point.message[:60]
    return "" if named else f"Row {point.line}: "


def _proposal(questions: Sequence[Question], options: Options) -> tuple[list[str], list[str]]:
    """Each option whole, with what the user has given already, and what is left to do."""
    answers = list({a.subject: a for q in questions for a in q.answers}.values())[:_MOST_ANSWERS]
    if not answers:
        return [], []
    if options.spelling is Spelling.NOWHERE:
        return [], ["This table takes no options, so settle that in the file itself."]
    for answer in answers:
        options = options.with_entry(*answer.subject, answer.offer)
    names = dict.fromkeys(answer.option for answer in answers)
    lines = [options.spelling.written(name, options.entries(name)) for name in names]
    how = []
    if any(answer.offer == OPEN for answer in answers):
        how.append(f"Put your choice in the place of a lone {OPEN}.")
    if any(answer.offer.startswith(f"{OPEN} ") for answer in answers):
        how.append(f"Confirm a text by taking off the {OPEN} before it.")
    joined = [" ".join(lines)] if options.spelling is Spelling.COMMAND else lines
    return joined, [" ".join(how) or "Check them first."]


def runs(numbers: Iterable[int], most: int = 20) -> str:
    """Ascending row numbers in words: "rows 2–4, 9"."""
    spans: list[list[int]] = []
    for number in numbers:
        if spans and number == spans[-1][1] + 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    texts = [str(first) if first == last else f"{first}–{last}" for first, last in spans]
    more = sum(last - first + 1 for first, last in spans[most:])
    word = "row" if len(spans) == 1 and spans[0][0] == spans[0][1] else "rows"
    return f"{word} {', '.join(texts[:most])}" + (f" and {more} more" if more else "")
