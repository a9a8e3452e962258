"""The type ``argument``."""

from sphinx_safety.case.model.declaration import ItemType, Option

TYPE = ItemType(
    "argument", "Argument", "#e3eef8", "Why what stands below it shows the claim above it.",
    (
        Option(
            "kind", "Kind", "The kind of reasoning.",
            ("deterministic", "probabilistic", "qualitative"), required=True,
        ),
    ),
    ("supports", "assumes"), order=90, supported=True, guards=False, sheet="Argument",
)  # fmt: skip
