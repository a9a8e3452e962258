"""The type ``hazard``."""

from collections.abc import Sequence

from sphinx_safety.case.model.declaration import Computed, ItemType, Option


def _is_milder(old: str, new: str, severities: Sequence[str]) -> bool:
    return not {old, new} <= set(severities) or severities.index(new) < severities.index(old)


TYPE = ItemType(
    "hazard", "Hazard", "#f6c9c4", "A condition that could lead to an accident.",
    (
        Option(
            "severity", "Severity", "A severity class of the risk matrix.", plain=False,
            synonyms=("initial severity", "severity class", "severity category", "severity level"),
            relaxes=_is_milder,
        ),
        Option(
            "frequency", "Initial frequency", "A frequency class, or a rate.", plain=False,
            synonyms=("initial frequency", "frequency class", "likelihood"),
            headers=("occurrence",),
        ),
        Option(
            "status", "Status", "Where the hazard stands; open when left out.",
            ("open", "controlled", "transferred", "closed", "cancelled"), plain=False,
            headers=("state", "hazard status"),
            relaxes=lambda old, new, _: new in ("cancelled", "transferred"),
        ),
        Option(
            "cause", "Cause", "What brings the hazard about.",
            headers=("causes", "hazard cause", "possible causes"),
        ),
        Option(
            "consequence", "Consequence", "The accident that may follow.",
            headers=("consequences", "accident", "effect", "effects"),
        ),
        Option(
            "principle", "Acceptance principle", "How the risk is accepted.",
            headers=("acceptance principle", "risk acceptance principle"),
        ),
        Option(
            "owner", "Owner", "Who answers for the hazard.",
            headers=("hazard owner", "responsible", "risk owner"),
        ),
        Option("acceptance", "Risk acceptance", "Who accepted an undesirable risk, and where."),
        Option(
            "receiver", "Transferred to", "Who has taken a transferred hazard over.",
            headers=("transferred to",),
        ),
    ),
    order=10,
    computed=(
        Computed("initial_rate"),
        Computed("residual_rate"),
        Computed("initial_risk", "string", "A hazard's risk before mitigation."),
        Computed("residual_risk", "string", "A hazard's risk after mitigation."),
    ),
    sheet="Hazard log", prefix="HAZ",
    frame={
        "id": ("hazard id", "hazard no", "hazard number", "hazard ref", "haz id", "identifier"),
        "title": ("hazard", "hazard title", "hazard name", "name", "summary"),
        "description": ("hazard description", "text", "details"),
    },
    implies=(
        Option("thr", "THR", "", synonyms=("tolerable hazard rate",), headers=("tolerable rate",)),
    ),
)  # fmt: skip
