"""The Sphinx builder."""

from __future__ import annotations

from collections.abc import Set
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.builders import Builder
from sphinx.util import logging

from sphinx_safety.case.assess import with_problems
from sphinx_safety.diagnostics import InputError
from sphinx_safety.exports.delivery.atomic import FileInUseError
from sphinx_safety.exports.delivery.clock import build_time
from sphinx_safety.exports.delivery.deliverables import deliver, withdraw
from sphinx_safety.extension.builders.pdf.content.assembly import DOCUMENT_PREFIX, assemble
from sphinx_safety.extension.builders.pdf.notices import Warnings
from sphinx_safety.extension.builders.pdf.typst.engine import IMAGE_TYPES, PdfError, open_engine
from sphinx_safety.extension.state import assessment_of, state_of

if TYPE_CHECKING:
    from sphinx_safety.extension.builders.pdf.pictures.programs import Programs

logger = logging.getLogger(__name__)

CASE_FILE = "safety-case.pdf"
REPORT_FILE = "technical-safety-report.pdf"
#: The exit status for "the tool could not run".
COULD_NOT_RUN = 2

_RESOLVED = "doctree-resolved"


class PdfBuilder(Builder):
    name = "safety-pdf"
    format = "pdf"
    supported_image_types: ClassVar[list[str]] = IMAGE_TYPES
    # Both true so that Sphinx passes such images on as they are, and never downloads one.
    supported_remote_images = True
    supported_data_uri_images = True

    def init(self) -> None:
        self.failed = False
        self.imagedir = "_images"  # Where other extensions put the charts that they draw.
        # Before anything is read, so that no later failure can leave an old PDF behind.
        self._remove_outputs()

    def get_outdated_docs(self) -> str:
        return "all documents"

    def get_target_uri(self, docname: str, typ: str | None = None) -> str:
        return DOCUMENT_PREFIX + docname

    def get_relative_uri(self, from_: str, to: str, typ: str | None = None) -> str:
        return self.get_target_uri(to, typ)

    def write_documents(self, docnames: Set[str]) -> None:
        """The PDFs are written in `finish`, which Sphinx calls even if no document changed."""

    def finish(self) -> None:
        try:
            for name, pdf in self._print().items():
                self._deliver(name, pdf)
        except (PdfError, InputError, OSError) as error:
            self._fail(f"No PDF was written. {error}")
            self._remove_outputs()

    def _print(self) -> dict[str, bytes]:
        # Every build registers this builder, and few use it.
        from sphinx_safety.extension.builders.pdf.content.matter import matter_of
        from sphinx_safety.extension.builders.pdf.content.report import technical_report
        from sphinx_safety.extension.builders.pdf.pictures.programs import Programs
        from sphinx_safety.extension.builders.pdf.press import Press
        from sphinx_safety.extension.builders.pdf.settings import read_settings

        moment = build_time()
        settings = read_settings(
            self.config.safety_pdf,
            Path(self.confdir),
            revision=str(self.config.release or self.config.version),
            date=moment.date().isoformat(),
        )
        with open_engine(settings.fonts) as engine:
            programs = Programs(self.env, engine.scratch)
            warnings = Warnings(Path(self.srcdir), assessment_of(self.env).project.conf)
            press = Press(engine, programs, self.env, settings, warnings, int(moment.timestamp()))
            case, matter = self._assemble(programs, warnings), matter_of(self)
            source = press.source(settings.case, matter, case, case)
            if warnings.problems:
                # The cover, the summary and the reports must tell of what has just been found.
                found = with_problems(assessment_of(self.env), warnings.problems)
                state_of(self.env).case = found
                with logging.suppress_logging():
                    case, matter = self._assemble(programs, warnings), matter_of(self)
                source = press.source(settings.case, matter, case, case)
            whole, report = press.print(source, case), technical_report(case)
            source = press.source(settings.report, matter, report, case)
            return {CASE_FILE: whole, REPORT_FILE: press.print(source, report)}

    def _assemble(self, programs: Programs, warnings: Warnings) -> list[nodes.Node]:
        from sphinx_safety.extension.builders.pdf.content.raw_html import adopt_html
        from sphinx_safety.extension.builders.pdf.pictures import needs_diagrams

        listeners = [
            # Just before the handlers of sphinx-needs, and after those of every extension.
            self.events.connect(_RESOLVED, partial(needs_diagrams.resolve, programs), 499),
            self.events.connect(_RESOLVED, partial(adopt_html, warnings), 1000),
        ]
        try:
            return assemble(self.env)
        finally:
            for listener in listeners:
                self.events.disconnect(listener)

    def _deliver(self, name: str, pdf: bytes) -> None:
        try:
            deliver(self.outdir / name, pdf)
        except FileInUseError as error:
            self._fail(f"{name} is out of date. {error}")
        else:
            logger.info("wrote %s", self.outdir / name)

    def _remove_outputs(self) -> None:
        for name in (CASE_FILE, REPORT_FILE):
            try:
                withdraw(self.outdir / name)
            except OSError as error:
                self._fail(
                    f"{self.outdir / name} is out of date and cannot be removed: "
                    f"{error.strerror}. Remove it."
                )

    def _fail(self, message: str) -> None:
        self.failed = True
        logger.error("%s", message)


def set_exit_status(app: Sphinx, exception: Exception | None) -> None:
    if isinstance(app.builder, PdfBuilder) and app.builder.failed:
        app.statuscode = COULD_NOT_RUN
