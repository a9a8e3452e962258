"""The type ``technique``."""

from sphinx_safety.case.model.declaration import ItemType, Option

TYPE = ItemType(
    "technique", "Technique", "#e4ecdc",
    "A technique or measure whose recommendation depends on the SIL.",
    (
        Option(
            "recommendation", "For SIL 1 to 4",
            "Four of M, HR, R, - and NR between commas, for SIL 1 to 4.", required=True,
        ),
        Option("used", "Used", "Whether the project uses it.", ("yes", "no"), required=True),
        Option("rationale", "Rationale", "Why the project departs from the recommendation."),
    ),
    ("covers",), order=150, guards=False, sheet="Techniques",
)  # fmt: skip
