"""The verdict: assess the case once, print its findings, and set the exit status."""

import re
import sys
from collections.abc import Mapping
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.builders import Builder
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx_needs.data import NeedsMutable

from sphinx_safety.case.assess import assess, with_problems
from sphinx_safety.case.assessment import Assessment, Project
from sphinx_safety.case.model.items import Item, Lost
from sphinx_safety.diagnostics import Severity
from sphinx_safety.exports.console.legacy_numbers import is_legacy, plain_numbers
from sphinx_safety.exports.delivery.atomic import FileInUseError
from sphinx_safety.exports.delivery.deliverables import deliver
from sphinx_safety.exports.records import RECORDS, remove_records
from sphinx_safety.extension.accounting.unread_files import unparsed_items
from sphinx_safety.extension.document_records import digest_or_nothing, records_of
from sphinx_safety.extension.host.private_names import write_warning
from sphinx_safety.extension.needs.collection import displaced, items_of
from sphinx_safety.extension.needs.computed_fields import forged, write_computed
from sphinx_safety.extension.needs.implied_thrs import check_yielded, settle
from sphinx_safety.extension.needs.needextend import failed_extensions
from sphinx_safety.extension.reading.reports import check_reports
from sphinx_safety.extension.state import CACHE_FOLDER, assessment_of, label_of, state_of
from sphinx_safety.views.terminal import told, verdict_lines

logger = logging.getLogger(__name__)


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _prepare)
    app.connect("env-before-read-docs", _forget, priority=50)
    app.connect("env-updated", settle, priority=100)
    # Earlier, the needs have no backlinks and no extensions.
    app.connect("needs-before-sealing", _assess, priority=900)
    app.connect("write-started", _close_if_failed)
    app.connect("build-finished", _finish, priority=980)


def _prepare(app: Sphinx) -> None:
    remove_records(Path(app.outdir))
    state_of(app).cache = Path(app.doctreedir, CACHE_FOLDER)


def _forget(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """An editor may build again with one application, and nothing of the last build may stay."""
    remove_records(Path(app.outdir))
    state_of(app).case = None
    vars(app.builder).pop("safety_shipped", None)


def _assess(app: Sphinx, needs: NeedsMutable) -> None:
    env, state = app.env, state_of(app)
    records = [record for _, record in sorted(records_of(env).items())]
    items = items_of(env, needs)
    lost = [entry for record in records for entry in record.lost]
    lost += [entry for _, entry in displaced(env, needs)]
    lost += failed_extensions(env, needs, items)
    lost += [entry for record in records for entry in record.suspects if _joins(entry, items)]
    unparsed, problems = unparsed_items(env, Path(app.confdir), Path(app.outdir), items)
    lost += unparsed
    # Whoever runs our own command has a case, even if all of it was lost.
    if lost or state.silent or any(item.safety for item in items.values()):
        lost += [entry for record in records for entry in record.doubts]
    problems += [*state.problems, *forged(needs, items, state.naming.fields)]
    problems += [problem for record in records for problem in record.problems]
    case = assess(items.values(), state.settings, _project(app, env), lost, problems)
    case = with_problems(case, check_yielded(env, case))
    write_computed(case, needs, state.naming.fields)
    state.case = check_reports(env, case, needs)


def _joins(entry: Lost, items: Mapping[str, Item]) -> bool:
    return entry.item not in items and any(key in items for key in re.split(r"[\s,;]+", entry.text))


def _project(app: Sphinx, env: BuildEnvironment) -> Project:
    records = [record for _, record in sorted(records_of(env).items())]
    conf = Path(app.confdir, "conf.py")
    sources = {label: digest for record in records for label, digest in record.sources.items()}
    sources[label_of(env, conf)] = digest_or_nothing(conf)
    return Project(
        root=Path(app.srcdir),
        name=str(app.config.project),
        version=str(app.config.release or app.config.version),
        conf=label_of(env, conf),
        sources={label: digest for label, digest in sources.items() if digest},
        quotes=tuple(quote for record in records for quote in record.quotes),
        sections=tuple(section for record in records for section in record.sections),
        to_do=tuple(place for record in records for place in record.to_do),
        cache=state_of(app).cache,
        progress=state_of(app).progress or logger.info,
    )


def _close_if_failed(app: Sphinx, builder: Builder) -> None:
    if not assessment_of(app.env).passed:
        app.statuscode = app.statuscode or 1


def _finish(app: Sphinx, exception: Exception | None) -> None:
    if exception is not None:
        return
    case = assessment_of(app.env)
    _close_if_failed(app, app.builder)
    for name, render in RECORDS.items():
        try:
            deliver(Path(app.outdir, name), render(case))
        except FileInUseError as error:
            logger.error("%s is out of date. %s", name, error)
            app.statuscode = 2
    if not state_of(app).silent:
        _print(app, case)


def _print(app: Sphinx, case: Assessment) -> None:
    """Every finding, unfolded: the same stream fills the file of -w, which other tools read."""
    # The streams are the host's, and stay in their encoding.
    legible = plain_numbers if is_legacy(sys.stdout) or is_legacy(sys.stderr) else str
    for finding in case.findings:
        place = f"{Path(app.srcdir, finding.location.path)}:{finding.location.line or ''}"
        text = legible(told(case, finding))
        if finding.severity is Severity.ERROR:
            # Without a type, so that suppress_warnings cannot hide it.
            logger.error("%s", text, location=place)
        else:
            write_warning(app, f"{place.rstrip(':')}: warning: {text}")
    if not (case.empty and case.passed):
        logger.info(legible("\n".join(verdict_lines(case, rest_in="safety.json"))))
