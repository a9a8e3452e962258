"""The type ``thr``."""

from sphinx_safety.case.model.declaration import Computed, ItemType, Option

TYPE = ItemType(
    "thr", "THR", "#fbe3b3", "A tolerable hazard rate.",
    (
        Option(
            "value", "Value", "A rate, or an expression such as CALC.thr.", required=True,
            plain=False, synonyms=("thr", "tolerable hazard rate"),
        ),
        Option(
            "scope", "Scope", "How contributions combine; sum when left out.",
            ("sum", "each", "calculated"), plain=False,
            relaxes=lambda old, new, _: new not in ("", "sum"),
        ),
        Option("independence", "Independence", "Why the children fail independently."),
        Option(
            "percentile", "Judged at percentile",
            "Where inputs are uncertain, such as 95; the mean when left out.", plain=False,
            relaxes=lambda old, new, _: new < old,
        ),
    ),
    ("limits", "apportions", "supports"), order=20,
    computed=(
        Computed(
            "thr", "number", "A THR's tolerable rate, per hour.", relaxed=("rise", "THR loosened"),
        ),
        Computed("achieved", "number", "A THR's achieved rate, per hour."),
        Computed("margin", "number", "The tolerable rate over the achieved rate."),
    ),
    sheet="THRs",
)  # fmt: skip
