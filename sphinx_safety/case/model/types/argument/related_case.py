"""The type ``related-case``."""

from sphinx_safety.case.model.declaration import ItemType, Option

TYPE = ItemType(
    "related-case", "Related case", "#e0dcec", "Another safety case that this one rests on.",
    (
        Option("file", "File", "Its safety.json.", required=True, plain=False),
        Option("version", "Version", "The release that the file must state.", required=True),
        Option("sha256", "SHA-256", "The hash that the file must have."),
        Option("published", "Published at", "The address of its HTML, for links to its items."),
    ),
    ("supports",), order=130, supported=True, sheet="Evidence",
)  # fmt: skip
