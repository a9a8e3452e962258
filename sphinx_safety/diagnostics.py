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
    """A rule's public name, its default level and what it detects."""

    def __init__(self, label: str, level: Level, meaning: str) -> None:
        self.label = label
        self.level = level
        self.meaning = meaning

    # Reading the case
    LOST_ITEM = ("lost-item", Level.FIXED, "An item or report was written but could not be read.")
    INVALID_SETTING = ("invalid-setting", Level.FIXED, "A setting in conf.py cannot be used.")
    INVALID_OPTION = ("invalid-option", Level.ERROR, "An item's option is missing or unreadable.")
    TABLE_CAUTION = ("table-caution", Level.WARNING, "A table of items was read, but needs a look.")
    EMPTY_CASE = ("empty-case", Level.INCOMPLETE, "The case holds no hazard.")
    DANGLING_LINK = ("dangling-link", Level.ERROR, "A link names an item that does not exist.")
    WRONG_LINK = ("wrong-link", Level.ERROR, "A link points to the wrong kind of item.")
    CIRCULAR_LINK = ("circular-link", Level.ERROR, "Links lead in a circle.")
    UNKNOWN_VALUE = ("unknown-value", Level.ERROR, "Prose or a report quotes a missing value.")
    FORGED_VALUE = ("forged-value", Level.FIXED, "A computed field was set by hand.")
    ANSWER_UNUSED = ("answer-unused", Level.WARNING, "An answer is unfinished, or fits no doubt.")

    # Calculations
    CALCULATION_ERROR = ("calculation-error", Level.ERROR, "A calculation cannot be evaluated.")
    REQUIRE_FALSE = ("require-false", Level.ERROR, "A require line does not hold.")
    METHOD_CAUTION = (
        "method-caution",
        Level.WARNING,
        "A method is used near the edge of its assumptions.",
    )
    VALUE_IMPLAUSIBLE = (
        "value-implausible",
        Level.DOUBT,
        "A rate is too small to be physical, or a factor claims perfection.",
    )
    MODEL_IN_DOUBT = (
        "model-in-doubt",
        Level.DOUBT,
        "Part of a model has no effect, or a state or an event may not be what it seems.",
    )
    TIMES_DISAGREE = (
        "times-disagree",
        Level.DOUBT,
        "A mission is so short that its end acts as a test which nobody carries out.",
    )
    SHARED_CAUSE = (
        "shared-cause",
        Level.ERROR,
        "Values are combined as independent, but rest on the same event.",
    )
    UNUSED_PFH = ("unused-pfh", Level.INCOMPLETE, "A rate, or a part of one, reaches no verdict.")
    SECOND_OPINION = (
        "second-opinion",
        Level.WARNING,
        "The Markov model of an architecture would change a THR verdict.",
    )
    SINGLE_FAULT = (
        "single-fault",
        Level.ERROR,
        "One fault alone defeats a SIL 3 or SIL 4 function, without a justification.",
    )
    PROPAGATION_LOOP = ("propagation-loop", Level.WARNING, "A propagation loop was cut.")
    PART_OVERSTRESSED = ("part-overstressed", Level.ERROR, "A part is used beyond its rating.")
    THREAT_UNDEFENDED = (
        "threat-undefended",
        Level.ERROR,
        "A threat to a transmission system has no defence.",
    )

    # Tolerable hazard rates
    THR_UNMET = ("thr-unmet", Level.ERROR, "The achieved rate is above the THR.")
    THR_NOT_DEMONSTRATED = (
        "thr-not-demonstrated",
        Level.ERROR,
        "Nothing, or something broken, stands behind a THR.",
    )
    CHILD_UNUSED = (
        "child-unused",
        Level.DOUBT,
        "A calculated THR has numbers of its own in place of its children's.",
    )
    THR_OVER_BUDGET = ("thr-over-budget", Level.ERROR, "Child THRs exceed their parent's budget.")
    THR_UNATTACHED = (
        "thr-unattached",
        Level.ERROR,
        "A THR neither limits a hazard nor apportions another THR.",
    )

    # Integrity levels
    SIL_TOO_LOW = ("sil-too-low", Level.ERROR, "An allocated SIL is lower than its THR needs.")
    SIL_RATE = ("sil-rate", Level.ERROR, "The achieved rate does not reach the SIL.")
    SIL_ARCHITECTURE = (
        "sil-architecture",
        Level.ERROR,
        "The architecture does not reach the SIL by Route 1H.",
    )
    SIL_DERIVATION = (
        "sil-derivation",
        Level.ERROR,
        "A SIL has no THR behind it, or one of a hazard that its function does not mitigate.",
    )
    SIL_BEYOND_BANDS = (
        "sil-beyond-bands",
        Level.WARNING,
        "A function's THR is below 1e-9 /h, so it must be split or needs measures beyond SIL 4.",
    )
    REQUIREMENT_SIL = (
        "requirement-sil",
        Level.ERROR,
        "A requirement's SIL is below that of what it refines.",
    )

    # Hazards and risk
    HAZARD_OPEN = ("hazard-open", Level.INCOMPLETE, "A hazard is still open.")
    HAZARD_UNCLASSIFIED = (
        "hazard-unclassified",
        Level.INCOMPLETE,
        "A live hazard has no frequency.",
    )
    HAZARD_WITHOUT_THR = ("hazard-without-thr", Level.INCOMPLETE, "A live hazard has no THR.")
    HAZARD_UNMITIGATED = (
        "hazard-unmitigated",
        Level.INCOMPLETE,
        "Nothing mitigates a live hazard.",
    )
    HAZARD_NOT_CONTROLLED = (
        "hazard-not-controlled",
        Level.ERROR,
        "A hazard is marked controlled or closed, but has neither a THR nor a mitigation.",
    )
    REQUIREMENT_UNTRACED = (
        "requirement-untraced",
        Level.INCOMPLETE,
        "A safety requirement neither refines nor mitigates anything.",
    )
    FUNCTION_WITHOUT_REQUIREMENT = (
        "function-without-requirement",
        Level.INCOMPLETE,
        "No requirement refines a safety function.",
    )
    RISK_INTOLERABLE = ("risk-intolerable", Level.ERROR, "A residual risk is intolerable.")
    RISK_UNDESIRABLE = (
        "risk-undesirable",
        Level.INCOMPLETE,
        "A residual risk is undesirable and has no recorded acceptance.",
    )

    # Roles
    ROLE_INDEPENDENCE = (
        "role-independence",
        Level.ERROR,
        "Two roles are not as independent as the SIL needs.",
    )
    ROLE_REPORTING = (
        "role-reporting",
        Level.ERROR,
        "A reporting line names an unknown person, or leads in a circle.",
    )
    ROLE_MISSING = ("role-missing", Level.INCOMPLETE, "Nobody holds a role that the case needs.")
    OWN_WORK = ("own-work", Level.ERROR, "Someone verifies, validates or reviews their own work.")
    PERSON_UNKNOWN = (
        "person-unknown",
        Level.INCOMPLETE,
        "An author or a reviewer holds no role, so their independence cannot be checked.",
    )

    # The argument
    CLAIM_MISSING = ("claim-missing", Level.INCOMPLETE, "The case makes no claim.")
    CLAIM_UNSUPPORTED = ("claim-unsupported", Level.INCOMPLETE, "A claim lacks support.")
    CLAIM_UNDERMINED = ("claim-undermined", Level.ERROR, "A claim rests on something that fails.")
    ARGUMENT_MISSING = (
        "argument-missing",
        Level.INCOMPLETE,
        "Evidence stands under a claim with no argument between them.",
    )
    SUPPORT_UNTIED = (
        "support-untied",
        Level.INCOMPLETE,
        "Evidence or an argument supports nothing.",
    )
    ASSUMPTION_OPEN = (
        "assumption-open",
        Level.INCOMPLETE,
        "An assumption has neither support nor an application condition.",
    )
    EVIDENCE_OPEN = (
        "evidence-open",
        Level.INCOMPLETE,
        "Evidence names no file, tests or document.",
    )
    EVIDENCE_UNREADABLE = (
        "evidence-unreadable",
        Level.ERROR,
        "A file of evidence or of test results is missing or unreadable.",
    )
    TEST_NOT_PASSED = (
        "test-not-passed",
        Level.ERROR,
        "A cited test failed, was skipped, retried or absent, or its run was faulty.",
    )
    TESTS_IN_DOUBT = (
        "tests-in-doubt",
        Level.WARNING,
        "The cited tests passed, but the results may be incomplete.",
    )
    REQUIREMENT_UNVERIFIED = (
        "requirement-unverified",
        Level.INCOMPLETE,
        "A requirement lacks evidence.",
    )
    TOOL_UNQUALIFIED = (
        "tool-unqualified",
        Level.INCOMPLETE,
        "A tool of class T2 or T3 lacks qualification evidence.",
    )
    TECHNIQUE_UNJUSTIFIED = (
        "technique-unjustified",
        Level.INCOMPLETE,
        "A technique is left out or used against its recommendation, without a rationale.",
    )
    TECHNIQUE_MANDATORY = ("technique-mandatory", Level.ERROR, "A mandatory technique is not used.")

    # The life cycle
    HAZARD_CLOSURE = (
        "hazard-closure",
        Level.ERROR,
        "A hazard is closed without a met THR and verified requirements.",
    )
    HAZARD_TRANSFER = (
        "hazard-transfer",
        Level.ERROR,
        "A hazard is transferred without a receiver and an application condition.",
    )
    PHASE_INCOMPLETE = ("phase-incomplete", Level.INCOMPLETE, "A phase lacks a report or its date.")
    PHASE_ORDER = ("phase-order", Level.ERROR, "The reports of a phase are dated out of order.")
    REVIEW_SUSPECT = ("review-suspect", Level.ERROR, "Something has changed since it was reviewed.")
    REVIEWS_UNREADABLE = ("reviews-unreadable", Level.FIXED, "The file of reviews cannot be read.")
    RELATED_CASE = (
        "related-case",
        Level.ERROR,
        "A related case fails, is unreadable, or is not the one that was pinned.",
    )
    RELATED_CASE_DRAFT = (
        "related-case-draft",
        Level.INCOMPLETE,
        "A related case passed only as a draft, or with rules relaxed.",
    )
    CONDITION_OPEN = (
        "condition-open",
        Level.ERROR,
        "An application condition of a related case is neither closed nor passed on.",
    )
    SECTION_MISSING = (
        "section-missing",
        Level.INCOMPLETE,
        "A part or section that EN 50129 asks for is missing or empty.",
    )
    TEMPLATE_TEXT = ("template-text", Level.INCOMPLETE, "Guidance or a to-do is left in the text.")

    # The outputs
    PICTURE_MISSING = (
        "picture-missing",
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


def subject_of(names: Iterable[str]) -> str:
    """The subject of one doubt about several things. It changes with them, so no answer outlasts them."""
    ordered = sorted(set(names))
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
