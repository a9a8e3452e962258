"""Running Sphinx on a project, for the command line."""

import io
import re
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util.console import nocolor
from sphinx.util.docutils import docutils_namespace, patch_docutils

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import InputError, Problem
from sphinx_safety.extension.accounting.unread_files import refuse_unread_items
from sphinx_safety.extension.host.collector_tuning import tuned_collector
from sphinx_safety.extension.host.local_modules import fresh_local_modules
from sphinx_safety.extension.host.private_names import shorten_debug_log
from sphinx_safety.extension.host.source_root import Layout, find_project, text_of
from sphinx_safety.extension.state import CACHE_FOLDER, assessment_of, state_of

__all__ = ["Layout", "Outcome", "build", "check", "find_project"]

#: Never documents, wherever the source root is.
_EXCLUDED = ("_build", "**/_build", ".*", "**/site-packages", "**/node_modules")


@dataclass(frozen=True)
class Outcome:
    """``complete`` is False where the builder could not write its files."""

    case: Assessment
    complete: bool


def check(layout: Layout) -> Assessment:
    """Read and assess. Only the cache of an earlier build is written to."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        _application(layout, "dummy", Path(folder, "out"), Path(folder, "doctrees")) as app,
    ):
        cache = layout.named / "_build" / ".doctrees" / CACHE_FOLDER
        state_of(app).cache = cache if cache.is_dir() else None
        builder: Any = app.builder
        builder.write_doctree = lambda *arguments, **options: None
        builder.read()
        return assessment_of(app.env)


def build(
    layout: Layout, builder: str, output: Path, doctrees: Path, problems: Iterable[Problem] = ()
) -> Outcome:
    """``problems`` are what another builder has found, which this one is to show too."""
    with _application(layout, builder, output, doctrees) as app:
        state_of(app).problems.extend(problems)
        app.build()
        return Outcome(assessment_of(app.env), complete=app.statuscode < 2)


@contextmanager
def _application(layout: Layout, builder: str, output: Path, doctrees: Path) -> Iterator[Sphinx]:
    if layout.doubt:
        raise InputError(layout.doubt)
    nocolor()
    try:
        # Standard output belongs to the command, whatever conf.py prints.
        with (
            redirect_stdout(sys.stderr),
            patch_docutils(layout.conf),
            docutils_namespace(),
            fresh_local_modules(),
            tuned_collector() as follow,
        ):
            app = Sphinx(
                *(layout.root, layout.conf, output, doctrees, builder),
                confoverrides=_overrides(layout),
                status=io.StringIO(),
                warning=sys.stderr,
            )
            if "sphinx_safety" not in app.extensions:
                raise InputError(f'Add "sphinx_safety" to extensions in {layout.conf / "conf.py"}.')
            _exclude(app, layout, doctrees.parent)
            state = state_of(app)
            state.silent, state.progress = True, lambda text: print(text, file=sys.stderr)
            if layout.top != layout.root:
                paths = (*state.settings.data_paths, str(layout.top))
                state.settings = replace(state.settings, data_paths=paths)
            follow(app)
            shorten_debug_log(app.env)
            yield app
    except SphinxError as error:
        if isinstance(error.__cause__, InputError):
            raise error.__cause__ from None
        raise InputError(f"Sphinx stopped. {_cause(error, layout)}") from error


def _overrides(layout: Layout) -> dict[str, Any]:
    """Defaults that suit a safety case, for what conf.py leaves open."""
    text = text_of(layout.conf / "conf.py")
    overrides: dict[str, Any] = {}
    if not re.search(r"\bhtml_theme\b|\bimport\b", text):
        overrides["html_theme"] = "furo"
    if "html_show_search_summary" not in text:
        # A browser does not let a page in a folder fetch the pages that it has found.
        overrides["html_show_search_summary"] = False
    if layout.root_doc:
        overrides["root_doc"] = layout.root_doc
    return overrides


def _exclude(app: Sphinx, layout: Layout, output: Path) -> None:
    """At the moment of the search, so that the stored configuration stays as the project has it."""
    inside = output.is_relative_to(app.srcdir) and output != app.srcdir
    patterns = [*_EXCLUDED, *([output.relative_to(app.srcdir).as_posix()] if inside else [])]
    builder: Any = app.builder
    assets = builder.get_asset_paths
    # Only the HTML builder leaves its assets out, and all must read the same documents.
    patterns += map(str, (*app.config.html_static_path, *app.config.html_extra_path))
    builder.get_asset_paths = lambda: [*assets(), *patterns]
    app.connect("env-updated", lambda _, env: refuse_unread_items(env, layout, patterns))


def _cause(error: SphinxError, layout: Layout) -> str:
    """Sphinx puts a whole traceback into its message about conf.py."""
    text = str(error).strip()
    if "Traceback" not in text:
        return text
    lines = re.findall(r'conf\.py", line (\d+)', text)
    place = f"{layout.conf / 'conf.py'}:{lines[-1]}: " if lines else ""
    return f"{place}{text.splitlines()[-1]}. Correct conf.py."
