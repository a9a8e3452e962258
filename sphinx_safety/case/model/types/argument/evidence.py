"""The type ``evidence``."""

from sphinx_safety.case.model.declaration import ItemType, Option

TYPE = ItemType(
    "evidence", "Evidence", "#dcefe0", "A file, test results or a document.",
    (
        Option("file", "File", "A file, which is hashed and shipped with the HTML.", plain=False),
        Option("junit", "Test results", "A JUnit XML file.", plain=False),
        Option("tests", "Tests", "Patterns of test names between commas; all when left out."),
        Option("reference", "Reference", "A document that is kept elsewhere, and not checked."),
        Option("kind", "Kind", "Such as test, analysis, validation test or verification report."),
        Option("phase", "Phase", "The life-cycle phase."),
        Option("date", "Date", "The date, as 2030-01-31."),
    ),
    ("supports", "closes"), order=100, supported=True, guards=False, sheet="Evidence",
)  # fmt: skip
