"""The type ``srac``."""

from sphinx_safety.case.model.declaration import ItemType, Option

TYPE = ItemType(
    "srac", "Application condition", "#f5dcc6",
    "A safety-related application condition, which whoever uses the system must meet.",
    (Option("receiver", "Addressed to", "Who must meet the condition."),),
    ("mitigates", "supports", "closes"), order=120, sheet="Conditions",
)  # fmt: skip
