"""The type ``assumption``."""

from sphinx_safety.case.model.declaration import ItemType

TYPE = ItemType(
    "assumption", "Assumption", "#f1ead8", "What the case takes as given.", order=110,
    supported=True, guards=False, sheet="Evidence",
)  # fmt: skip
