"""Everything that keeps a table from being read, reported at once and with the options to paste.

Code that meets a choice which only the user can make raises a ``Question``. ``settled`` then reads
on with a trial answer, to find what lies behind it. A trial never gives a result.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables.options import OPEN, Options, Spelling

T = TypeVar("T")
U = TypeVar("U")

_MOST_TRIALS = 12
_MOST_FAULTS = 20
_MOST_ANSWERS = 60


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


def to_confirm(option: str, text: str, *, sure: bool = False) -> Answer:
    """An entry of ``ignore`` or ``skip``."""
    return Answer(option, "", text, text if sure else f"{OPEN} {text}", text)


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

    def each(self, things: Iterable[T], read: Callable[[T], U]) -> list[U]:
        """What ``read`` makes of each thing. One that fails is noted, and so fails the table."""
        results = []
        for thing in things:
            try:
                results.append(read(thing))
            except InputError as error:
                self.faults.append(error.with_traceback(None))
        return results


def settled(attempt: Callable[[Options, Inquiry], T], options: Options) -> T:
    """The result of ``attempt`` with the user's own options, or one error with all that is open."""
    trial = options
    asked: list[Question] = []
    answers: dict[tuple[str, str, str], Answer] = {}
    for _ in range(_MOST_TRIALS):
        inquiry = Inquiry()
        try:
            result = attempt(trial, inquiry)
        except InputError as error:
            # What follows from rows that were left out is no fault of its own.
            if isinstance(error, Question) or not inquiry.faults:
                inquiry.faults.append(error)
        else:
            if not inquiry.faults and not asked:
                return result
        before = trial
        for question in (fault for fault in inquiry.faults if isinstance(fault, Question)):
            asked.append(question)
            for answer in question.answers:
                if answers.setdefault(answer.subject, answer) is answer and answer.trial:
                    trial = trial.with_entry(*answer.subject, answer.trial)
        if trial is before or options.spelling is Spelling.NOWHERE:
            break
    faults = [fault for fault in inquiry.faults if not isinstance(fault, Question)]
    raise _report([*asked, *inquiry.advice], faults, options)


def as_warning(question: Question, options: Options) -> str:
    """A question that stops nothing, with the options that settle it."""
    return " ".join([str(question), *_proposal([question], options)])


def _report(
    questions: Sequence[Question], faults: Sequence[InputError], options: Options
) -> InputError:
    # One question stands for all about the same column: the options list the rest.
    topics = {tuple(a.subject[:2] for a in q.answers[:1]) or q.message: q for q in questions[::-1]}
    chosen = set(map(id, topics.values()))
    points = [
        *(question for question in questions if id(question) in chosen),
        *{(fault.line, fault.message): fault for fault in faults}.values(),
    ]
    first, shown = points[0], points[: len(topics) + _MOST_FAULTS]
    lines = [first.message]
    if len(points) > 1:
        lines = [f"{len(points)} things stand in the way of reading it."]
        lines += [
            f"{number}. {_place(point, first)}{point.message}"
            for number, point in enumerate(shown, 1)
        ]
        lines += [f"There are {len(points) - len(shown)} more."] if points[len(shown) :] else []
    if proposal := _proposal(questions, options):
        lines += [proposal[0], *(f"    {line}" for line in proposal[1:])]
    return InputError("\n".join(lines), file=first.file, line=first.line)


def _place(point: InputError, first: InputError) -> str:
    if point.file is not None and point.file != first.file:
        return str(point).removesuffix(point.message)
    named = point.line is None or point.file is None or "Cell " in point.message[:60]
    return "" if named else f"Row {point.line}: "


def _proposal(questions: Sequence[Question], options: Options) -> list[str]:
    """A sentence, and then each option whole, with what the user has given already."""
    answers = list({a.subject: a for q in questions for a in q.answers}.values())[:_MOST_ANSWERS]
    if not answers:
        return []
    if options.spelling is Spelling.NOWHERE:
        return ["This table takes no options, so settle that in the file itself."]
    for answer in answers:
        options = options.with_entry(*answer.subject, answer.offer)
    names = dict.fromkeys(answer.option for answer in answers)
    lines = [options.spelling.written(name, options.entries(name)) for name in names]
    steps = []
    if any(answer.offer == OPEN for answer in answers):
        steps.append(f"with your choice for each {OPEN}")
    if any(answer.offer.startswith(f"{OPEN} ") for answer in answers):
        steps.append(f"taking off the {OPEN} before each text that you confirm")
    joint = " " if options.spelling is Spelling.COMMAND else "\n"
    return [", ".join(["Paste this", *steps]) + ":", *joint.join(lines).splitlines()]
