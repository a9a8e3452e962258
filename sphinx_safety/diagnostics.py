"""Every diagnostic that the tool can give, and the error that bad input raises."""

from __future__ import annotations

import difflib
import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, StrEnum


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


class Level(Enum):
    """How a rule's severity follows from the settings."""

    FIXED = "always an error"
    ERROR = "error"
    INCOMPLETE = "warning; error at release"
    DOUBT = "warning; under rule set 2, error at release unless answered"
    WARNING = "warning"


class Rule(Enum):
    """A rule's default level and what it detects. Its public name is its own, as ``lost-item``."""

    def __init__(self, level: Level, meaning: str) -> None:
        self.label = self.name.lower().replace("_", "-")
        self.level = level
        self.meaning = meaning

    # Reading the case
    LOST_ITEM = (Level.FIXED, "An item or report was written but could not be read.")
    INVALID_SETTING = (Level.FIXED, "A setting in conf.py cannot be used.")
    INVALID_OPTION = (Level.ERROR, "An item's option is missing or unreadable.")
    TABLE_CAUTION = (Level.WARNING, "A table of items was read, but needs a look.")
    EMPTY_CASE = (Level.INCOMPLETE, "The case holds no hazard.")
    DANGLING_LINK = (Level.ERROR, "A link names an item that does not exist.")
    WRONG_LINK = (Level.ERROR, "A link points to the wrong kind of item.")
    CIRCULAR_LINK = (Level.ERROR, "Links lead in a circle.")
    UNKNOWN_VALUE = (Level.ERROR, "Prose or a report quotes a missing value.")
    FORGED_VALUE = (Level.FIXED, "A computed field was set by hand.")
    ANSWER_UNUSED = (Level.WARNING, "An answer is unfinished, or fits no doubt.")

    # Calculations
    CALCULATION_ERROR = (Level.ERROR, "A calculation cannot be evaluated.")
    REQUIRE_FALSE = (Level.ERROR, "A require line does not hold.")
    METHOD_CAUTION = (Level.WARNING, "A method is used near the edge of its assumptions.")
    VALUE_IMPLAUSIBLE = (
        Level.DOUBT,
        "A rate is too small to be physical, or a factor claims perfection.",
    )
    MODEL_IN_DOUBT = (
        Level.DOUBT,
        "Part of a model has no effect, or a state or an event may not be what it seems.",
    )
    TIMES_DISAGREE = (
        Level.DOUBT,
        "A mission is so short that its end acts as a test which nobody carries out.",
    )
    SHARED_CAUSE = (Level.ERROR, "Values are combined as independent, but rest on the same event.")
    UNUSED_PFH = (Level.INCOMPLETE, "A rate, or a part of one, reaches no verdict.")
    SECOND_OPINION = (
        Level.WARNING,
        "The Markov model of an architecture would change a THR verdict.",
    )
    SINGLE_FAULT = (
        Level.ERROR,
        "One fault alone defeats a SIL 3 or SIL 4 function, without a justification.",
    )
    PROPAGATION_LOOP = (Level.WARNING, "A propagation loop was cut.")
    PART_OVERSTRESSED = (Level.ERROR, "A part is used beyond its rating.")
    THREAT_UNDEFENDED = (Level.ERROR, "A threat to a transmission system has no defence.")

    # Tolerable hazard rates
    THR_UNMET = (Level.ERROR, "The achieved rate is above the THR.")
    THR_NOT_DEMONSTRATED = (Level.ERROR, "Nothing, or something broken, stands behind a THR.")
    CHILD_UNUSED = (
        Level.DOUBT,
        "A calculated THR has numbers of its own in place of its children's.",
    )
    THR_OVER_BUDGET = (Level.ERROR, "Child THRs exceed their parent's budget.")
    THR_UNATTACHED = (Level.ERROR, "A THR neither limits a hazard nor apportions another THR.")

    # Integrity levels
    SIL_TOO_LOW = (Level.ERROR, "An allocated SIL is lower than its THR needs.")
    SIL_RATE = (Level.ERROR, "The achieved rate does not reach the SIL.")
    SIL_ARCHITECTURE = (Level.ERROR, "The architecture does not reach the SIL by Route 1H.")
    SIL_DERIVATION = (
        Level.ERROR,
        "A SIL has no THR behind it, or one of a hazard that its function does not mitigate.",
    )
    SIL_BEYOND_BANDS = (
        Level.WARNING,
        "A function's THR is below 1e-9 /h, so it must be split or needs measures beyond SIL 4.",
    )
    REQUIREMENT_SIL = (Level.ERROR, "A requirement's SIL is below that of what it refines.")

    # Hazards and risk
    HAZARD_OPEN = (Level.INCOMPLETE, "A hazard is still open.")
    HAZARD_UNCLASSIFIED = (Level.INCOMPLETE, "A live hazard has no frequency.")
    HAZARD_WITHOUT_THR = (Level.INCOMPLETE, "A live hazard has no THR.")
    HAZARD_UNMITIGATED = (Level.INCOMPLETE, "Nothing mitigates a live hazard.")
    HAZARD_NOT_CONTROLLED = (
        Level.ERROR,
        "A hazard is marked controlled or closed, but has neither a THR nor a mitigation.",
    )
    REQUIREMENT_UNTRACED = (
        Level.INCOMPLETE,
        "A safety requirement neither refines nor mitigates anything.",
    )
    FUNCTION_WITHOUT_REQUIREMENT = (Level.INCOMPLETE, "No requirement refines a safety function.")
    RISK_INTOLERABLE = (Level.ERROR, "A residual risk is intolerable.")
    RISK_UNDESIRABLE = (
        Level.INCOMPLETE,
        "A residual risk is undesirable and has no recorded acceptance.",
    )

    # Roles
    ROLE_INDEPENDENCE = (Level.ERROR, "Two roles are not as independent as the SIL needs.")
    ROLE_REPORTING = (
        Level.ERROR,
        "A reporting line names an unknown person, or leads in a circle.",
    )
    ROLE_MISSING = (Level.INCOMPLETE, "Nobody holds a role that the case needs.")
    OWN_WORK = (Level.ERROR, "Someone verifies, validates or reviews their own work.")
    PERSON_UNKNOWN = (
        Level.INCOMPLETE,
        "An author or a reviewer holds no role, so their independence cannot be checked.",
    )

    # The argument
    CLAIM_MISSING = (Level.INCOMPLETE, "The case makes no claim.")
    CLAIM_UNSUPPORTED = (Level.INCOMPLETE, "A claim lacks support.")
    CLAIM_UNDERMINED = (Level.ERROR, "A claim rests on something that fails.")
    ARGUMENT_MISSING = (
        Level.INCOMPLETE,
        "Evidence stands under a claim with no argument between them.",
    )
    SUPPORT_UNTIED = (Level.INCOMPLETE, "Evidence or an argument supports nothing.")
    ASSUMPTION_OPEN = (
        Level.INCOMPLETE,
        "An assumption has neither support nor an application condition.",
    )
    EVIDENCE_OPEN = (Level.INCOMPLETE, "Evidence names no file, tests or document.")
    EVIDENCE_UNREADABLE = (
        Level.ERROR,
        "A file of evidence or of test results is missing or unreadable.",
    )
    TEST_NOT_PASSED = (
        Level.ERROR,
        "A cited test failed, was skipped, retried or absent, or its run was faulty.",
    )
    TESTS_IN_DOUBT = (Level.WARNING, "The cited tests passed, but the results may be incomplete.")
    REQUIREMENT_UNVERIFIED = (Level.INCOMPLETE, "A requirement lacks evidence.")
    TOOL_UNQUALIFIED = (Level.INCOMPLETE, "A tool of class T2 or T3 lacks qualification evidence.")
    TECHNIQUE_UNJUSTIFIED = (
        Level.INCOMPLETE,
        "A technique is left out or used against its recommendation, without a rationale.",
    )
    TECHNIQUE_MANDATORY = (Level.ERROR, "A mandatory technique is not used.")

    # The life cycle
    HAZARD_CLOSURE = (
        Level.ERROR,
        "A hazard is closed without a met THR and verified requirements.",
    )
    HAZARD_TRANSFER = (
        Level.ERROR,
        "A hazard is transferred without a receiver and an application condition.",
    )
    PHASE_INCOMPLETE = (Level.INCOMPLETE, "A phase lacks a report or its date.")
    PHASE_ORDER = (Level.ERROR, "The reports of a phase are dated out of order.")
    REVIEW_SUSPECT = (Level.ERROR, "Something has changed since it was reviewed.")
    REVIEWS_UNREADABLE = (Level.FIXED, "The file of reviews cannot be read.")
    RELATED_CASE = (
        Level.ERROR,
        "A related case fails, is unreadable, or is not the one that was pinned.",
    )
    RELATED_CASE_DRAFT = (
        Level.INCOMPLETE,
        "A related case passed only as a draft, or with rules relaxed.",
    )
    CONDITION_OPEN = (
        Level.ERROR,
        "An application condition of a related case is neither closed nor passed on.",
    )
    SECTION_MISSING = (
        Level.INCOMPLETE,
        "A part or section that EN 50129 asks for is missing or empty.",
    )
    TEMPLATE_TEXT = (Level.INCOMPLETE, "Guidance or a to-do is left in the text.")

    # The outputs
    PICTURE_MISSING = (
        Level.WARNING,
        "The PDF lacks a picture or a diagram. Only a build of the PDF can find this.",
    )


@dataclass(frozen=True, order=True)
class Location:
    """A place in the project: a path relative to the source root, and a line where known."""

    path: str
    line: int = 0
    sheet: str = ""

    def __str__(self) -> str:
        return f"{self.path}:{self.line}" if self.line else self.path


@dataclass(frozen=True)
class Problem:
    """A breach of a rule, before the settings give it a severity.

    With a ``doubt``, which names what is in question, the tool cannot show that anything is wrong.
    The problem then has the level of a doubt, whatever that of its rule.
    """

    rule: Rule
    item: str | None
    location: Location
    message: str
    doubt: str = field(default="", kw_only=True)


@dataclass(frozen=True)
class Finding(Problem):
    severity: Severity


def listed(names: Iterable[str], most: int = 5, quote: str = "") -> str:
    """The first few of some names, for a message."""
    every = list(names)
    more = f" and {len(every) - most:,} more" if every[most:] else ""
    return ", ".join(f"{quote}{name}{quote}" for name in every[:most]) + more


def subject_of(names: Iterable[str], alone: str = "") -> str:
    """The subject of one doubt about several things. It changes with them, so no answer outlasts them.

    ``alone`` is the subject while there is only one, if that is not its name.
    """
    ordered = sorted(set(names))
    if alone and len(ordered) == 1:
        return alone
    if len(ordered) <= 3:
        return ", ".join(ordered)
    digest = hashlib.sha256(ascii(ordered).encode()).hexdigest()[:6]
    return f"{ordered[0]} and {len(ordered) - 1} more ({digest})"


class InputError(Exception):
    """A fault in what the user wrote. The message says what is wrong and what to do.

    ``file`` is given only for a data file; otherwise ``line`` counts in the document at hand.
    """

    def __init__(self, message: str, *, line: int | None = None, file: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.line = line
        self.file = file

    def at(self, line: int) -> InputError:
        """This error, placed on a line of the document unless it has a place already."""
        if self.line is None and self.file is None:
            self.line = line
        return self

    def __str__(self) -> str:
        if self.file is None:
            return self.message
        return f"{Location(self.file, self.line or 0)}: {self.message}"


_LISTED_CHOICES = 24


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or all of them where they are few."""
    by_case = {choice.casefold(): choice for choice in sorted(known)}
    if close := difflib.get_close_matches(word.casefold(), by_case, n=1, cutoff=0.7):
        return f" Did you mean '{by_case[close[0]]}'?"
    if 0 < len(by_case) <= _LISTED_CHOICES:
        return f" Choose from: {', '.join(by_case.values())}."
    return ""
