"""What stands before and after the authors' text: the summary, the index and the build record."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from docutils import nodes
from sphinx.builders import Builder

from sphinx_safety import __version__
from sphinx_safety.case.model.items import natural
from sphinx_safety.extension.builders.paper.content.commit import source_commit
from sphinx_safety.extension.builders.paper.content.making import (
    Entry,
    page_number,
    row,
    section,
    table,
)
from sphinx_safety.extension.builders.paper.settings import Control
from sphinx_safety.extension.builders.paper.walk import elements
from sphinx_safety.extension.state import assessment_of

_TOOLS = ("Sphinx", "sphinx-needs", "typst", "python-docx")
_INDEX_COLUMNS, _LONG_ID = 4, 18


@dataclass(frozen=True)
class Matter:
    """What both documents say about the assessment."""

    passed: bool
    stage: str
    rule_set: int
    changed_rules: int
    #: The title of the root document, which is no chapter if it heads no text of its own.
    subject: str
    commit: str
    files: Mapping[str, str]

    @property
    def verdict(self) -> str:
        verdict = "Passed" if self.passed else "Failed"
        rules = "1 rule" if self.changed_rules == 1 else f"{self.changed_rules} rules"
        return f"{verdict}, with {rules} changed" if self.changed_rules else verdict


def page_mark(*, passed: bool, stage: str) -> str | None:
    """The words of the band across every page, if it has one."""
    marks = ["DRAFT"] if stage == "draft" else []
    marks += [] if passed else ["THIS SAFETY CASE FAILS ITS CHECKS"]
    return " · ".join(marks) or None


def matter_of(builder: Builder) -> Matter:
    assessment = assessment_of(builder.env)
    return Matter(
        passed=assessment.passed,
        stage=str(assessment.settings.stage),
        rule_set=assessment.settings.rule_set,
        changed_rules=len(assessment.settings.rule_overrides),
        subject=_subject(builder),
        commit=source_commit(Path(builder.srcdir), assessment.files),
        files=assessment.files,
    )


def _subject(builder: Builder) -> str:
    title = builder.env.get_doctree(builder.config.root_doc).next_node(nodes.title)
    return title.astext() if title is not None else str(builder.config.project)


def _identity(control: Control) -> str:
    number = control.number or "no number assigned"
    revision = f"revision {control.revision}" if control.revision else ""
    return ", ".join(filter(None, (control.title, number, revision, control.date)))


def document_control(matter: Matter, control: Control, part_of: Control | None) -> nodes.section:
    facts = {
        "Document": _identity(control),
        **({"Part of": _identity(part_of)} if part_of else {}),
        "Subject": matter.subject,
        "Source commit": matter.commit,
        "Checks": f"{matter.verdict}. sphinx-safety {__version__}, stage {matter.stage}, "
        f"rule set {matter.rule_set}.",
        "Further detail": "The whole working of each calculation is in this case's HTML and workbook.",
    }
    made = section("Document control")
    made += table((), map(row, facts.items()), "safety-fields", widths=(1, 5))
    if control.history:
        made += nodes.rubric("", "Revision history")
        made += table(("Revision", "Date", "Change"), (row(r.values()) for r in control.history))
    return made


def index_of_items(content: Sequence[nodes.Node]) -> list[nodes.Node]:
    places = {n["safety_item"]: n["ids"][0] for n in elements(content) if "safety_item" in n}
    cells: list[Entry] = []
    for item in sorted(places, key=natural):
        cells += [nodes.reference("", item, key=places[item]), page_number(key=places[item])]
    width = 2 * (_INDEX_COLUMNS if max(map(len, places), default=0) <= _LONG_ID else 2)
    cells += [""] * (-len(cells) % width)
    rows = [row(cells[start : start + width]) for start in range(0, len(cells), width)]
    if not rows:
        return [nodes.paragraph("", "This document holds no item.")]
    return [
        table(("ID", "Page") * (width // 2), rows, "safety-index", widths=(3, 1) * (width // 2))
    ]


def build_record(matter: Matter, gaps: Sequence[tuple[str, str]]) -> list[nodes.Node]:
    """`gaps` are the place and name of each picture that is left out."""
    tools = [f"sphinx-safety {__version__}", *(f"{name} {version(name)}" for name in _TOOLS)]
    files = (
        row((path, nodes.literal("", digest))) for path, digest in sorted(matter.files.items())
    )
    record: list[nodes.Node] = [
        nodes.paragraph("", f"Source commit: {matter.commit}. Built with {', '.join(tools)}."),
        table(("Input file", "SHA-256"), files, "safety-digests", widths=(1, 2)),
    ]
    if gaps:
        record += [nodes.rubric("", "Left out of this document")]
        record += [table(("Source", "What"), map(row, gaps))]
    return record
