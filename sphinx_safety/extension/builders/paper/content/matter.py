"""What stands before and after the authors' text: the verdict, the index and the build record."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from docutils import nodes
from sphinx.builders import Builder

from sphinx_safety import __version__
from sphinx_safety.extension.builders.paper.content.assembly import localise
from sphinx_safety.extension.builders.paper.content.commit import source_commit
from sphinx_safety.extension.builders.paper.settings import Control
from sphinx_safety.extension.builders.paper.walk import elements
from sphinx_safety.extension.state import assessment_of
from sphinx_safety.extension.writing.blocks import render_blocks
from sphinx_safety.views.reports.overview.summary import summary

_TOOLS = ("Sphinx", "sphinx-needs", "typst")


class page_number(nodes.Inline, nodes.Element):
    """The number of the page that holds the node's `key`."""


@dataclass(frozen=True)
class Matter:
    """What both PDFs say about the assessment."""

    passed: bool
    stage: str
    rule_set: int
    changed_rules: int
    summary: Sequence[nodes.Node]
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
    root = builder.config.root_doc
    rendered = nodes.container("", *render_blocks(summary(assessment), builder, root))
    localise(rendered, root)
    return Matter(
        passed=assessment.passed,
        stage=str(assessment.settings.stage),
        rule_set=assessment.settings.rule_set,
        changed_rules=len(assessment.settings.rule_overrides),
        summary=rendered.children,
        commit=source_commit(Path(builder.srcdir), assessment.files),
        files=assessment.files,
    )


def front_matter(matter: Matter, control: Control) -> list[nodes.Node]:
    section = _section("Verdict")
    section.children += matter.summary
    if control.history:
        section += nodes.rubric("", "Revision history")
        section += _table(("Revision", "Date", "Change"), (r.values() for r in control.history))
    return [section]


def back_matter(
    matter: Matter, content: Sequence[nodes.Node], gaps: Sequence[tuple[str, str]]
) -> list[nodes.Node]:
    """`gaps` are the place and name of each picture that is left out."""
    cards = [node for node in elements(content) if "safety-card" in node["classes"] and node["ids"]]
    rows = sorted(map(_index_row, cards), key=lambda row: row[0].astext())
    index = _section("Appendix: Index of items", _table(("ID", "Kind", "Title", "Page"), rows))
    record = _build_record(matter)
    if gaps:
        record += [nodes.rubric("", "Left out of this document"), _table(("Source", "What"), gaps)]
    return [index, record] if rows else [record]


def _index_row(card: nodes.Element) -> list[nodes.Node]:
    parts = {
        name: node.astext() for node in elements(card.children[:1]) for name in node["classes"]
    }
    return [
        nodes.reference("", parts.get("safety-id", card["local_ids"][0]), key=card["ids"][0]),
        nodes.Text(parts.get("safety-kind", "")),
        nodes.Text(parts.get("safety-title", "")),
        page_number(key=card["ids"][0]),
    ]


def _build_record(matter: Matter) -> nodes.section:
    tools = [("sphinx-safety", __version__), *((name, version(name)) for name in _TOOLS)]
    files = ((path, nodes.literal("", digest)) for path, digest in sorted(matter.files.items()))
    return _section(
        "Appendix: Build record",
        nodes.paragraph("", f"Source commit: {matter.commit}."),
        _table(("Tool", "Version"), tools),
        nodes.rubric("", "Input files"),
        _table(("File", "SHA-256"), files, widths=(1, 2), classes=["safety-digests"]),
    )


def _section(title: str, *content: nodes.Node) -> nodes.section:
    return nodes.section("", nodes.title("", title), *content)


def _table(
    heads: Sequence[str],
    rows: Iterable[Iterable[str | nodes.Node]],
    widths: Sequence[int] = (),
    classes: Sequence[str] = (),
) -> nodes.table:
    def row(cells: Iterable[str | nodes.Node]) -> nodes.row:
        texts = (cell if isinstance(cell, nodes.Node) else nodes.Text(cell) for cell in cells)
        return nodes.row("", *(nodes.entry("", text) for text in texts))

    group = nodes.tgroup("", *(nodes.colspec(colwidth=width) for width in widths))
    group += [nodes.thead("", row(heads)), nodes.tbody("", *map(row, rows))]
    return nodes.table("", group, classes=[*classes, *(["colwidths-given"] if widths else [])])
