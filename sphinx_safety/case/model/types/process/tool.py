"""The type ``tool``."""

from sphinx_safety.case.model.declaration import ItemType, Option

TYPE = ItemType(
    "tool", "Tool", "#e4e4e4", "A tool that the work relies on.",
    (
        Option("tool_class", "Class", "What its faults can do.", ("T1", "T2", "T3"), required=True),
        Option("version", "Version", "The version in use."),
    ),
    ("supports",), order=140, supported=True, guards=False, sheet="Evidence",
)  # fmt: skip
