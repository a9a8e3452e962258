"""The kinds of item, their options and their links, declared once."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property


@dataclass(frozen=True)
class Option:
    """A ``plain`` option is printed as written; a card shows the others in evaluated form."""

    name: str
    label: str
    meaning: str
    choices: tuple[str, ...] = ()
    required: bool = False
    plain: bool = True


@dataclass(frozen=True)
class LinkType:
    """``target`` is the kind of item that the link must point to, or None for any need."""

    name: str
    outgoing: str
    incoming: str
    target: str | None = None


@dataclass(frozen=True)
class ItemType:
    name: str
    label: str
    colour: str
    meaning: str
    options: tuple[Option, ...] = ()
    links: tuple[str, ...] = ()

    @cached_property
    def option_names(self) -> frozenset[str]:
        return frozenset(option.name for option in self.options)

    @cached_property
    def column_names(self) -> frozenset[str]:
        return self.option_names & COLUMN_NAMES


LINK_TYPES = {
    link.name: link
    for link in (
        LinkType("limits", "limits", "limited by", "hazard"),
        LinkType("apportions", "apportions", "apportioned to", "thr"),
        LinkType("mitigates", "mitigates", "mitigated by"),
        LinkType("allocated_to", "allocated to", "SIL allocation", "safety-function"),
        LinkType("derived_from", "derived from", "basis of", "thr"),
        LinkType("refines", "refines", "refined by"),
        LinkType("demonstrates", "demonstrates", "demonstrated by", "thr"),
        LinkType("compares_with", "compared with", "alternatives", "thr"),
        LinkType("supports", "supports", "supported by"),
        LinkType("covers", "covers", "covered by"),
        LinkType("assumes", "assumes", "assumed by", "assumption"),
        LinkType("closes", "closes", "closed by"),
    )
}

ROLES = (
    "project manager",
    "requirements manager",
    "designer",
    "implementer",
    "integrator",
    "tester",
    "verifier",
    "validator",
    "assessor",
    "safety responsible",
    "customer",
    "other",
)
_LEVELS = ("1", "2", "3", "4", "basic")

_HAZARD = ItemType(
    "hazard",
    "Hazard",
    "#f6c9c4",
    "A condition that could lead to an accident.",
    (
        Option("severity", "Severity", "A severity class of the risk matrix.", plain=False),
        Option("frequency", "Initial frequency", "A frequency class, or a rate.", plain=False),
        Option(
            "status",
            "Status",
            "Where the hazard stands; open when left out.",
            ("open", "controlled", "transferred", "closed", "cancelled"),
            plain=False,
        ),
        Option("cause", "Cause", "What brings the hazard about."),
        Option("consequence", "Consequence", "The accident that may follow."),
        Option("principle", "Acceptance principle", "How the risk is accepted."),
        Option("owner", "Owner", "Who answers for the hazard."),
        Option("acceptance", "Risk acceptance", "Who accepted an undesirable risk, and where."),
        Option("receiver", "Transferred to", "Who has taken a transferred hazard over."),
    ),
)
_THR = ItemType(
    "thr",
    "THR",
    "#fbe3b3",
    "A tolerable hazard rate.",
    (
        Option(
            "value",
            "Value",
            "A rate, or an expression such as CALC.thr.",
            required=True,
            plain=False,
        ),
        Option(
            "scope",
            "Scope",
            "How contributions combine; sum when left out.",
            ("sum", "each", "calculated"),
            plain=False,
        ),
        Option("independence", "Independence", "Why the children fail independently."),
        Option(
            "percentile",
            "Judged at percentile",
            "Where inputs are uncertain, such as 95; the mean when left out.",
            plain=False,
        ),
    ),
    ("limits", "apportions", "supports"),
)
_FUNCTION = ItemType(
    "safety-function",
    "Safety function",
    "#c9e2f6",
    "A function that mitigates hazards.",
    (
        Option("safe_state", "Safe state", "The state that the function falls back to."),
        Option(
            "mode", "Mode", "The mode of operation.", ("continuous", "high demand", "low demand")
        ),
        Option(
            "fail_safety",
            "Fail-safety",
            "How a single fault is made safe.",
            ("composite", "reactive", "inherent"),
        ),
    ),
    ("mitigates",),
)
_ALLOCATION = ItemType(
    "sil-allocation",
    "SIL allocation",
    "#ddd0f2",
    "The safety integrity level of a function.",
    (Option("sil", "SIL", "The level; derived from the THR when left out.", _LEVELS, plain=False),),
    ("allocated_to", "derived_from"),
)
_REQUIREMENT = ItemType(
    "safety-requirement",
    "Safety requirement",
    "#cfe9d6",
    "What the system shall do for a function or against a hazard.",
    (Option("sil", "SIL", "The level; inherited when left out.", _LEVELS, plain=False),),
    ("refines", "mitigates", "supports", "assumes", "closes"),
)
_CALCULATION = ItemType(
    "calculation",
    "Calculation",
    "#dde3ea",
    "Statements in the calculation language, evaluated at build time.",
    (
        Option("method", "Method", "The method; formula when left out.", plain=False),
        Option("single_faults", "Single faults", "Why the single faults of a tree are acceptable."),
    ),
    ("demonstrates", "compares_with", "supports", "assumes", "closes"),
)
_ROLE = ItemType(
    "vv-role",
    "Role",
    "#e9e2d4",
    "One person in one role.",
    (
        Option("role", "Role", "What the person does.", ROLES, required=True),
        Option("person", "Person", "One person's name.", required=True),
        Option("organisation", "Organisation", "Whom the person works for."),
        Option("reports_to", "Reports to", "A person who holds a role."),
        Option("competence", "Competence", "Why the person is fit for the role."),
        Option("approval", "Approval", "Who allowed an assessor of the same organisation."),
        Option("reviewer", "Further reviewer", "Who reviews a validator that also verifies."),
    ),
    ("covers",),
)

_CLAIM = ItemType(
    "claim",
    "Claim",
    "#d6e6f5",
    "A statement that the case sets out to show.",
    links=("supports", "assumes", "closes"),
)
_ARGUMENT = ItemType(
    "argument",
    "Argument",
    "#e3eef8",
    "Why what stands below it shows the claim above it.",
    (
        Option(
            "kind",
            "Kind",
            "The kind of reasoning.",
            ("deterministic", "probabilistic", "qualitative"),
            required=True,
        ),
    ),
    ("supports", "assumes"),
)
_EVIDENCE = ItemType(
    "evidence",
    "Evidence",
    "#dcefe0",
    "A file, test results or a document.",
    (
        Option("file", "File", "A file, which is hashed and shipped with the HTML.", plain=False),
        Option("junit", "Test results", "A JUnit XML file.", plain=False),
        Option("tests", "Tests", "Patterns of test names between commas; all when left out."),
        Option("reference", "Reference", "A document that is kept elsewhere, and not checked."),
        Option("kind", "Kind", "Such as test, analysis, validation test or verification report."),
        Option("phase", "Phase", "The life-cycle phase."),
        Option("date", "Date", "The date, as 2030-01-31."),
    ),
    ("supports", "closes"),
)
_ASSUMPTION = ItemType("assumption", "Assumption", "#f1ead8", "What the case takes as given.")
_CONDITION = ItemType(
    "srac",
    "Application condition",
    "#f5dcc6",
    "A safety-related application condition, which whoever uses the system must meet.",
    (Option("receiver", "Addressed to", "Who must meet the condition."),),
    ("mitigates", "supports", "closes"),
)
_RELATED = ItemType(
    "related-case",
    "Related case",
    "#e0dcec",
    "Another safety case that this one rests on.",
    (
        Option("file", "File", "Its safety.json.", required=True, plain=False),
        Option("version", "Version", "The release that the file must state.", required=True),
        Option("sha256", "SHA-256", "The hash that the file must have."),
        Option("published", "Published at", "The address of its HTML, for links to its items."),
    ),
    ("supports",),
)
_TOOL = ItemType(
    "tool",
    "Tool",
    "#e4e4e4",
    "A tool that the work relies on.",
    (
        Option("tool_class", "Class", "What its faults can do.", ("T1", "T2", "T3"), required=True),
        Option("version", "Version", "The version in use."),
    ),
    ("supports",),
)
_TECHNIQUE = ItemType(
    "technique",
    "Technique",
    "#e4ecdc",
    "A technique or measure whose recommendation depends on the SIL.",
    (
        Option(
            "recommendation",
            "For SIL 1 to 4",
            "Four of M, HR, R, - and NR between commas, for SIL 1 to 4.",
            required=True,
        ),
        Option("used", "Used", "Whether the project uses it.", ("yes", "no"), required=True),
        Option("rationale", "Rationale", "Why the project departs from the recommendation."),
    ),
    ("covers",),
)
_AUTHOR = Option("author", "Author", "Whose work this is.")
#: Projects have fields and columns of this name, which keep their own meaning. Ours then has the
#: second name, as it has in exports.
ANSWERS, SAFETY_ANSWERS = "answers", "safety_answers"
_ANSWERS = Option(ANSWERS, "Answers", "For each doubt: RULE SUBJECT: why all is well.", plain=False)

ITEM_TYPES = {
    kind.name: kind if kind is _ROLE else replace(kind, options=(*kind.options, _AUTHOR, _ANSWERS))
    for kind in (
        *(_HAZARD, _THR, _FUNCTION, _ALLOCATION, _REQUIREMENT, _CALCULATION, _ROLE),
        *(_CLAIM, _ARGUMENT, _EVIDENCE, _ASSUMPTION, _CONDITION, _RELATED, _TOOL, _TECHNIQUE),
    )
}
OPTION_NAMES = frozenset().union(*(kind.option_names for kind in ITEM_TYPES.values()))
#: The options that an imported column or attribute gives by its name alone.
COLUMN_NAMES = OPTION_NAMES - {ANSWERS}
HAZARD_COLUMNS = (
    *("id", "title", "description", "initial_risk", "residual_risk", "thr", "sil", "mitigations"),
    *(option.name for option in ITEM_TYPES["hazard"].options if option.name in COLUMN_NAMES),
)
