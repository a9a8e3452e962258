"""The type ``sil-allocation``."""

from sphinx_safety.case.model.declaration import ItemType, Option
from sphinx_safety.case.model.types.design import CHOICES, LEVELS

TYPE = ItemType(
    "sil-allocation", "SIL allocation", "#ddd0f2", "The safety integrity level of a function.",
    (
        Option(
            "sil", "SIL", "The level; derived from the THR when left out.", CHOICES, plain=False,
            synonyms=("safety integrity level",), attributes=("sil level",),
        ),
    ),
    ("allocated_to", "derived_from"), order=40, computed=LEVELS, guards=False,
    sheet="SIL allocations",
)  # fmt: skip
