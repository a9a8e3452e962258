"""The type ``safety-requirement``."""

from sphinx_safety.case.model.declaration import Computed, ItemType, Option
from sphinx_safety.case.model.types.design import CHOICES, SIL

TYPE = ItemType(
    "safety-requirement", "Safety requirement", "#cfe9d6",
    "What the system shall do for a function or against a hazard.",
    (
        Option(
            "sil", "SIL", "The level; inherited when left out.", CHOICES, plain=False,
            synonyms=("safety integrity level",), attributes=("sil level",),
        ),
    ),
    ("refines", "mitigates", "supports", "assumes", "closes"), order=50,
    computed=(SIL, Computed("inherited_sil", "integer", "The SIL that a requirement takes over.")),
    supported=True, sheet="Requirements", aliases=("requirement",), prefix="REQ",
)  # fmt: skip
