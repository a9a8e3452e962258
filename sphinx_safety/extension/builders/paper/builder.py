"""What a builder of the two documents does, whatever sets them."""

from __future__ import annotations

from collections.abc import Callable, Set
from dataclasses import dataclass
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
from sphinx_safety.extension.builders.paper.content.assembly import DOCUMENT_PREFIX, assemble
from sphinx_safety.extension.builders.paper.notices import Warnings
from sphinx_safety.extension.builders.paper.typst.engine import (
    IMAGE_TYPES,
    Engine,
    PdfError,
    open_engine,
)
from sphinx_safety.extension.state import assessment_of, state_of

if TYPE_CHECKING:
    from sphinx_safety.extension.builders.paper.content.volumes import Volume
    from sphinx_safety.extension.builders.paper.pictures.programs import Programs
    from sphinx_safety.extension.builders.paper.settings import PdfSettings

logger = logging.getLogger(__name__)

NAMES = ("safety-case", "technical-safety-report")
#: The exit status for "the tool could not run".
COULD_NOT_RUN = 2

_RESOLVED = "doctree-resolved"


@dataclass(frozen=True)
class Workshop:
    """What setting a document needs."""

    engine: Engine
    programs: Programs
    settings: PdfSettings
    warnings: Warnings
    timestamp: int


#: Translates a volume, which reports what is wrong with it, and gives a function for its bytes.
Press = Callable[["Volume"], Callable[[], bytes]]


class PaperBuilder(Builder):
    """Its ``format`` is the suffix of its files."""

    #: What messages call one of its files.
    noun: ClassVar[str]
    supported_image_types: ClassVar[list[str]] = IMAGE_TYPES
    # Both true so that Sphinx passes such images on as they are, and never downloads one.
    supported_remote_images = True
    supported_data_uri_images = True

    def init(self) -> None:
        self.failed = False
        self.imagedir = "_images"  # Where other extensions put the charts that they draw.
        # Before anything is read, so that no later failure can leave an old file behind.
        self._remove_outputs()

    def press(self, workshop: Workshop) -> Press:
        raise NotImplementedError

    @property
    def _files(self) -> list[str]:
        return [f"{name}.{self.format}" for name in NAMES]

    def get_outdated_docs(self) -> str:
        return "all documents"

    def get_target_uri(self, docname: str, typ: str | None = None) -> str:
        return DOCUMENT_PREFIX + docname

    def get_relative_uri(self, from_: str, to: str, typ: str | None = None) -> str:
        return self.get_target_uri(to, typ)

    def write_documents(self, docnames: Set[str]) -> None:
        """The files are written in `finish`, which Sphinx calls even if no document changed."""

    def finish(self) -> None:
        try:
            for name, data in zip(self._files, self._print(), strict=True):
                self._deliver(name, data)
        except (PdfError, InputError, OSError) as error:
            self._fail(f"No {self.noun} was written. {error}")
            self._remove_outputs()

    def _print(self) -> list[bytes]:
        # Every build registers this builder, and few use it.
        from sphinx_safety.extension.builders.paper.content.volumes import volumes_of
        from sphinx_safety.extension.builders.paper.pictures.programs import Programs
        from sphinx_safety.extension.builders.paper.settings import read_settings

        moment = build_time()
        settings = read_settings(
            self.config.safety_pdf,
            Path(self.confdir),
            revision=str(self.config.release or self.config.version),
            date=moment.date().isoformat(),
        )
        with open_engine(settings.fonts) as engine:
            programs = Programs(self.env, engine.scratch)
            warnings = Warnings(Path(self.srcdir), assessment_of(self.env).project.conf, self.noun)
            stamp = int(moment.timestamp())
            press = self.press(Workshop(engine, programs, settings, warnings, stamp))
            case, report = volumes_of(self, settings, self._assemble(programs, warnings))
            finish = press(case)
            if warnings.problems:
                # The cover, the summary and the reports must tell of what has just been found.
                found = with_problems(assessment_of(self.env), warnings.problems)
                state_of(self.env).case = found
                with logging.suppress_logging():
                    case, report = volumes_of(self, settings, self._assemble(programs, warnings))
                finish = press(case)
            return [finish(), press(report)()]

    def _assemble(self, programs: Programs, warnings: Warnings) -> list[nodes.Node]:
        from sphinx_safety.extension.builders.paper.content.raw_html import adopt_html
        from sphinx_safety.extension.builders.paper.pictures import needs_diagrams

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

    def _deliver(self, name: str, data: bytes) -> None:
        try:
            deliver(self.outdir / name, data)
        except FileInUseError as error:
            self._fail(f"{name} is out of date. {error}")
        else:
            logger.info("wrote %s", self.outdir / name)

    def _remove_outputs(self) -> None:
        for name in self._files:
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
    if isinstance(app.builder, PaperBuilder) and app.builder.failed:
        app.statuscode = COULD_NOT_RUN
