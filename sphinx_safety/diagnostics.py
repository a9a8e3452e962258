"""Every diagnostic that the tool can give, and the error that bad input raises."""

from __future__ import annotations

import difflib
import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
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
    """A rule's default level and what it detects. Its public name is its own, as ``lost-item``.

    ``heading`` tells the assessor of its findings: ``{}`` is their number, ``[is|are]`` the singular
    and the plural, and ``[s]`` a plural alone. ``bare_heading`` is for those that are bare, if they
    need other words.
    """

    def __init__(self, level: Level, meaning: str, heading: str, bare_heading: str = "") -> None:
        self.label = self.name.lower().replace("_", "-")
        self.level = level
        self.meaning = meaning
        self.heading = heading
        self.bare_heading = bare_heading

    # Reading the case
    LOST_ITEM = (
        Level.FIXED,
        "An item or report was written but could not be read.",
        "{} passage[s] of the source could not be read",
    )
    INVALID_SETTING = (
        Level.FIXED,
        "A setting in conf.py cannot be used.",
        "The project's settings have {} fault[s]",
    )
    INVALID_OPTION = (
        Level.ERROR,
        "An item's option is missing or unreadable.",
        "{} attribute[s] [is|are] missing or unreadable",
    )
    TABLE_CAUTION = (
        Level.WARNING,
        "A table of items was read, but needs a look.",
        "{} point[s] in imported tables need[s|] a look",
    )
    EMPTY_CASE = (Level.INCOMPLETE, "The case holds no hazard.", "The case holds no hazard")
    DANGLING_LINK = (
        Level.ERROR,
        "A link names an item that does not exist.",
        "{} link[s] lead[s|] to no item",
    )
    WRONG_LINK = (
        Level.ERROR,
        "A link points to the wrong kind of item.",
        "{} link[s] join[s|] the wrong kinds of item",
    )
    CIRCULAR_LINK = (
        Level.ERROR,
        "Links lead in a circle.",
        "{} chain[s] of links lead[s|] in a circle",
    )
    UNKNOWN_VALUE = (
        Level.ERROR,
        "Prose or a report quotes a missing value.",
        "{} quoted value[s] [is|are] missing",
    )
    FORGED_VALUE = (
        Level.FIXED,
        "A computed field was set by hand.",
        "{} computed value[s] [was|were] set by hand",
    )
    ANSWER_UNUSED = (
        Level.WARNING,
        "An answer is unfinished, or fits no doubt.",
        "{} answer[s] [is|are] unfinished or fit[s|] no doubt",
    )

    # Calculations
    CALCULATION_ERROR = (
        Level.ERROR,
        "A calculation cannot be evaluated.",
        "{} calculation[s] cannot be evaluated",
    )
    REQUIRE_FALSE = (
        Level.ERROR,
        "A require line does not hold.",
        "{} required condition[s] [does|do] not hold",
    )
    METHOD_CAUTION = (
        Level.WARNING,
        "A method is used near the edge of its assumptions.",
        "{} caution[s] concern[s|] the limits of a method",
    )
    VALUE_IMPLAUSIBLE = (
        Level.DOUBT,
        "A rate is too small to be physical, or a factor claims perfection.",
        "{} doubt[s] concern[s|] implausible values",
    )
    MODEL_IN_DOUBT = (
        Level.DOUBT,
        "Part of a model has no effect, or a state or an event may not be what it seems.",
        "{} doubt[s] concern[s|] the structure of a model",
    )
    TIMES_DISAGREE = (
        Level.DOUBT,
        "A mission is so short that its end acts as a test which nobody carries out.",
        "{} mission time[s] may be too short",
    )
    SHARED_CAUSE = (
        Level.ERROR,
        "Values are combined as independent, but rest on the same event.",
        "{} combination[s] treat[s|] dependent values as independent",
    )
    UNUSED_PFH = (
        Level.INCOMPLETE,
        "A rate, or a part of one, reaches no verdict.",
        "{} rate[s] [does|do] not count in full towards a THR",
    )
    SECOND_OPINION = (
        Level.WARNING,
        "The Markov model of an architecture would change a THR verdict.",
        "{} THR verdict[s] would differ by a Markov model",
    )
    SINGLE_FAULT = (
        Level.ERROR,
        "One fault alone defeats a SIL 3 or SIL 4 function, without a justification.",
        "{} finding[s] concern[s|] single faults at SIL 3 or SIL 4",
    )
    PROPAGATION_LOOP = (
        Level.WARNING,
        "A propagation loop was cut.",
        "{} finding[s] concern[s|] loops in failure propagation",
    )
    PART_OVERSTRESSED = (
        Level.ERROR,
        "A part is used beyond its rating.",
        "{} finding[s] concern[s|] parts used beyond their rating",
    )
    THREAT_UNDEFENDED = (
        Level.ERROR,
        "A threat to a transmission system has no defence.",
        "{} finding[s] concern[s|] undefended threats to transmission",
    )

    # Tolerable hazard rates
    THR_UNMET = (Level.ERROR, "The achieved rate is above the THR.", "{} THR[s] [is|are] not met")
    THR_NOT_DEMONSTRATED = (
        Level.ERROR,
        "Nothing, or something broken, stands behind a THR.",
        "{} THR[s] [is|are] not demonstrated",
    )
    CHILD_UNUSED = (
        Level.DOUBT,
        "A calculated THR has numbers of its own in place of its children's.",
        "{} doubt[s] concern[s|] THRs that do not use their children's rates",
    )
    THR_OVER_BUDGET = (
        Level.ERROR,
        "Child THRs exceed their parent's budget.",
        "{} THR[s] [is|are] apportioned beyond [its|their] budget",
    )
    THR_UNATTACHED = (
        Level.ERROR,
        "A THR neither limits a hazard nor apportions another THR.",
        "{} THR[s] belong[s|] to no hazard",
    )

    # Integrity levels
    SIL_TOO_LOW = (
        Level.ERROR,
        "An allocated SIL is lower than its THR needs.",
        "{} allocated SIL[s] [is|are] lower than the THR needs",
    )
    SIL_RATE = (
        Level.ERROR,
        "The achieved rate does not reach the SIL.",
        "{} allocated SIL[s] [is|are] not reached by the achieved rate",
    )
    SIL_ARCHITECTURE = (
        Level.ERROR,
        "The architecture does not reach the SIL by Route 1H.",
        "{} architecture[s] [does|do] not reach an allocated SIL",
    )
    SIL_DERIVATION = (
        Level.ERROR,
        "A SIL has no THR behind it, or one of a hazard that its function does not mitigate.",
        "{} derivation[s] of a SIL [is|are] missing or unsound",
    )
    SIL_BEYOND_BANDS = (
        Level.WARNING,
        "A function's THR is below 1e-9 /h, so it must be split or needs measures beyond SIL 4.",
        "{} allocated SIL[s] rest[s|] on a THR below the SIL 4 band",
    )
    REQUIREMENT_SIL = (
        Level.ERROR,
        "A requirement's SIL is below that of what it refines.",
        "{} requirement[s] [has|have] a lower SIL than what [it|they] refine[s|]",
    )

    # Hazards and risk
    HAZARD_OPEN = (Level.INCOMPLETE, "A hazard is still open.", "{} hazard[s] [is|are] still open")
    HAZARD_UNCLASSIFIED = (
        Level.INCOMPLETE,
        "A live hazard has no frequency.",
        "{} hazard[s] [has|have] no initial risk",
    )
    HAZARD_WITHOUT_THR = (
        Level.INCOMPLETE,
        "A live hazard has no THR.",
        "{} hazard[s] [has|have] no THR",
    )
    HAZARD_UNMITIGATED = (
        Level.INCOMPLETE,
        "Nothing mitigates a live hazard.",
        "{} hazard[s] [has|have] no mitigation",
    )
    HAZARD_NOT_CONTROLLED = (
        Level.ERROR,
        "A hazard is marked controlled or closed, but has neither a THR nor a mitigation.",
        "{} hazard[s] [is|are] marked as controlled or closed with no THR or mitigation",
    )
    REQUIREMENT_UNTRACED = (
        Level.INCOMPLETE,
        "A safety requirement neither refines nor mitigates anything.",
        "{} requirement[s] trace[s|] to no function or hazard",
    )
    FUNCTION_WITHOUT_REQUIREMENT = (
        Level.INCOMPLETE,
        "No requirement refines a safety function.",
        "{} safety function[s] [has|have] no requirement",
    )
    RISK_INTOLERABLE = (
        Level.ERROR,
        "A residual risk is intolerable.",
        "{} hazard[s] [has|have] an intolerable residual risk",
    )
    RISK_UNDESIRABLE = (
        Level.INCOMPLETE,
        "A residual risk is undesirable and has no recorded acceptance.",
        "{} hazard[s] [has|have] an undesirable residual risk with no recorded acceptance",
    )

    # Roles
    ROLE_INDEPENDENCE = (
        Level.ERROR,
        "Two roles are not as independent as the SIL needs.",
        "The independence of roles has {} breach[es]",
    )
    ROLE_REPORTING = (
        Level.ERROR,
        "A reporting line names an unknown person, or leads in a circle.",
        "{} reporting line[s] [is|are] unclear",
    )
    ROLE_MISSING = (
        Level.INCOMPLETE,
        "Nobody holds a role that the case needs.",
        "The assignment of roles has {} gap[s]",
    )
    OWN_WORK = (
        Level.ERROR,
        "Someone verifies, validates or reviews their own work.",
        "{} check[s] [is|are] not independent of the work checked",
    )
    PERSON_UNKNOWN = (
        Level.INCOMPLETE,
        "An author or a reviewer holds no role, so their independence cannot be checked.",
        "{} [author or reviewer|authors or reviewers] hold[s|] no role",
    )

    # The argument
    CLAIM_MISSING = (Level.INCOMPLETE, "The case makes no claim.", "The case makes no claim")
    CLAIM_UNSUPPORTED = (Level.INCOMPLETE, "A claim lacks support.", "{} claim[s] lack[s|] support")
    CLAIM_UNDERMINED = (
        Level.ERROR,
        "A claim rests on something that fails.",
        "{} claim[s] rest[s|] on something that fails",
    )
    ARGUMENT_MISSING = (
        Level.INCOMPLETE,
        "Evidence stands under a claim with no argument between them.",
        "{} claim[s] [has|have] evidence with no argument",
    )
    SUPPORT_UNTIED = (
        Level.INCOMPLETE,
        "Evidence or an argument supports nothing.",
        "{} [argument or item|arguments or items] of evidence support[s|] nothing",
    )
    ASSUMPTION_OPEN = (
        Level.INCOMPLETE,
        "An assumption has neither support nor an application condition.",
        "{} assumption[s] [is|are] neither shown nor passed on as a condition",
    )
    EVIDENCE_OPEN = (
        Level.INCOMPLETE,
        "Evidence names no file, tests or document.",
        "{} item[s] of evidence [is|are] not at hand yet",
    )
    EVIDENCE_UNREADABLE = (
        Level.ERROR,
        "A file of evidence or of test results is missing or unreadable.",
        "{} source[s] of evidence [is|are] missing or unreadable",
    )
    TEST_NOT_PASSED = (
        Level.ERROR,
        "A cited test failed, was skipped, retried or absent, or its run was faulty.",
        "{} item[s] of evidence cite[s|] tests that did not pass",
    )
    TESTS_IN_DOUBT = (
        Level.WARNING,
        "The cited tests passed, but the results may be incomplete.",
        "{} finding[s] concern[s|] test results that may be incomplete",
    )
    REQUIREMENT_UNVERIFIED = (
        Level.INCOMPLETE,
        "A requirement lacks evidence.",
        "{} requirement[s] [has|have] evidence that is incomplete or fails",
        "{} requirement[s] [has|have] no evidence yet",
    )
    TOOL_UNQUALIFIED = (
        Level.INCOMPLETE,
        "A tool of class T2 or T3 lacks qualification evidence.",
        "{} tool[s] [is|are] not qualified",
    )
    TECHNIQUE_UNJUSTIFIED = (
        Level.INCOMPLETE,
        "A technique is left out or used against its recommendation, without a rationale.",
        "{} choice[s] of technique depart[s|] from the recommendation with no rationale",
    )
    TECHNIQUE_MANDATORY = (
        Level.ERROR,
        "A mandatory technique is not used.",
        "{} mandatory technique[s] [is|are] not used",
    )

    # The life cycle
    HAZARD_CLOSURE = (
        Level.ERROR,
        "A hazard is closed without a met THR and verified requirements.",
        "{} hazard[s] [is|are] closed without sufficient grounds",
    )
    HAZARD_TRANSFER = (
        Level.ERROR,
        "A hazard is transferred without a receiver and an application condition.",
        "The transfer of hazards has {} gap[s]",
    )
    PHASE_INCOMPLETE = (
        Level.INCOMPLETE,
        "A phase lacks a report or its date.",
        "The reports of the phases have {} gap[s]",
    )
    PHASE_ORDER = (
        Level.ERROR,
        "The reports of a phase are dated out of order.",
        "{} pair[s] of reports [is|are] dated out of order",
    )
    REVIEW_SUSPECT = (
        Level.ERROR,
        "Something has changed since it was reviewed.",
        "{} review[s] [is|are] out of date",
    )
    REVIEWS_UNREADABLE = (
        Level.FIXED,
        "The file of reviews cannot be read.",
        "The record of reviews cannot be read",
    )
    RELATED_CASE = (
        Level.ERROR,
        "A related case fails, is unreadable, or is not the one that was pinned.",
        "{} related safety case[s] cannot be relied on",
    )
    RELATED_CASE_DRAFT = (
        Level.INCOMPLETE,
        "A related case passed only as a draft, or with rules relaxed.",
        "{} related safety case[s] passed only as a draft or with rules relaxed",
    )
    CONDITION_OPEN = (
        Level.ERROR,
        "An application condition of a related case is neither closed nor passed on.",
        "{} application condition[s] of related cases [is|are] open",
    )
    SECTION_MISSING = (
        Level.INCOMPLETE,
        "A part or section that EN 50129 asks for is missing or empty.",
        "The structure that EN 50129 asks for has {} gap[s]",
    )
    TEMPLATE_TEXT = (
        Level.INCOMPLETE,
        "Guidance or a to-do is left in the text.",
        "{} passage[s] [is|are] still to be written",
    )

    # The outputs
    PICTURE_MISSING = (
        Level.WARNING,
        "A PDF or a Word file lacks a picture or a diagram. Only building one can find this.",
        "{} picture[s] [is|are] missing",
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
    It is ``bare`` if its message tells no fact but its item and what its rule's heading says.
    """

    rule: Rule
    item: str | None
    location: Location
    message: str
    doubt: str = field(default="", kw_only=True)
    bare: bool = field(default=False, kw_only=True)

    def as_bare(self) -> Problem:
        return replace(self, bare=True)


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
