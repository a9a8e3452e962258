"""The ``safety-xlsx`` builder."""

from collections.abc import Set
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.builders.dummy import DummyBuilder
from sphinx.util import logging

from sphinx_safety.diagnostics import InputError
from sphinx_safety.exports.delivery.deliverables import deliver, withdraw
from sphinx_safety.extension.state import assessment_of

logger = logging.getLogger(__name__)

FILE_NAME = "safety-case.xlsx"


class WorkbookBuilder(DummyBuilder):
    name = "safety-xlsx"
    format = "xlsx"
    epilog = ""

    def init(self) -> None:
        # Before anything is read, so that no later failure can leave an old workbook behind.
        withdraw(Path(self.outdir, FILE_NAME))

    def write_documents(self, docnames: Set[str]) -> None:
        """The workbook needs no document, only the assessment."""


def _write(app: Sphinx, exception: Exception | None) -> None:
    if exception is None and isinstance(app.builder, WorkbookBuilder):
        from sphinx_safety.exports.workbook import as_workbook

        try:
            deliver(Path(app.outdir, FILE_NAME), as_workbook(assessment_of(app.env)))
        except (InputError, OSError) as error:
            logger.error("No workbook was written. %s", error)
            app.statuscode = 2


def setup(app: Sphinx) -> None:
    app.add_builder(WorkbookBuilder)
    app.connect("build-finished", _write, priority=990)
