"""The two documents, each as a doctree that is ready to be set."""

from collections.abc import Sequence
from dataclasses import dataclass

from docutils import nodes
from sphinx.builders import Builder

from sphinx_safety.extension.builders.paper.content.matter import (
    Matter,
    back_matter,
    front_matter,
    matter_of,
)
from sphinx_safety.extension.builders.paper.content.report import technical_report
from sphinx_safety.extension.builders.paper.settings import Control, PdfSettings


@dataclass(frozen=True)
class Volume:
    """In reading order: a cover, ``front``, the contents, ``body`` and ``back``."""

    control: Control
    matter: Matter
    front: Sequence[nodes.Node]
    body: Sequence[nodes.Node]
    #: The body of the whole case, where a link that leaves this volume finds its target.
    case: Sequence[nodes.Node]

    def back(self, gaps: Sequence[tuple[str, str]]) -> list[nodes.Node]:
        """`gaps` are the place and name of each picture that setting the body has left out."""
        return back_matter(self.matter, self.body, gaps)


def volumes_of(
    builder: Builder, settings: PdfSettings, case: list[nodes.Node]
) -> tuple[Volume, Volume]:
    """The safety case and the technical safety report."""
    matter = matter_of(builder)

    def volume(control: Control, body: list[nodes.Node]) -> Volume:
        return Volume(control, matter, front_matter(matter, control), body, case)

    return volume(settings.case, case), volume(settings.report, technical_report(case))
