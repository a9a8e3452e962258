"""The type ``safety-function``."""

from sphinx_safety.case.model.declaration import ItemType, Option
from sphinx_safety.case.model.types.design import LEVELS

TYPE = ItemType(
    "safety-function", "Safety function", "#c9e2f6", "A function that mitigates hazards.",
    (
        Option("safe_state", "Safe state", "The state that the function falls back to."),
        Option(
            "mode", "Mode", "The mode of operation.", ("continuous", "high demand", "low demand"),
        ),
        Option(
            "fail_safety", "Fail-safety", "How a single fault is made safe.",
            ("composite", "reactive", "inherent"),
        ),
    ),
    ("mitigates",), order=30, computed=LEVELS, aliases=("function",), prefix="SF",
)  # fmt: skip
