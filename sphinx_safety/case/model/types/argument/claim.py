"""The type ``claim``."""

from sphinx_safety.case.model.declaration import ItemType

TYPE = ItemType(
    "claim", "Claim", "#d6e6f5", "A statement that the case sets out to show.",
    links=("supports", "assumes", "closes"), order=80, supported=True, guards=False,
    sheet="Argument",
)  # fmt: skip
