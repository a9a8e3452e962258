"""The type ``calculation``."""

from sphinx_safety.case.model.declaration import Computed, ItemType, Option

_OUTPUT = "A calculation's output of this name"
TYPE = ItemType(
    "calculation", "Calculation", "#dde3ea",
    "Statements in the calculation language, evaluated at build time.",
    (
        Option("method", "Method", "The method; formula when left out.", plain=False),
        Option("single_faults", "Single faults", "Why the single faults of a tree are acceptable."),
    ),
    ("demonstrates", "compares_with", "supports", "assumes", "closes"), order=60,
    computed=(
        Computed("pfh", "number", f"{_OUTPUT}, per hour."),
        Computed("pfd", "number", f"{_OUTPUT}."),
        Computed("sff", "number", f"{_OUTPUT}."),
        Computed("lambda_du", "number", f"{_OUTPUT}, per hour."),
        Computed("thr"),
        Computed("outputs", "string", "All outputs of a calculation, as text."),
    ),
    guards=False, sheet="Calculations",
)  # fmt: skip
