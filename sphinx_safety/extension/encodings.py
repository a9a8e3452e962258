"""Documents as Notepad and PowerShell may save them: in a code page, or in UTF-16."""

from __future__ import annotations

import re
from pathlib import Path

import sphinx
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError

from sphinx_safety.case.items import Lost
from sphinx_safety.diagnostics import Location
from sphinx_safety.extension.records import current_record
from sphinx_safety.extension.state import label_of

_WIDE_LETTERS = re.compile(r"\0[A-Za-z]\0[A-Za-z]\0")


def setup(app: Sphinx) -> None:
    # Earlier releases warn at the line, and read on.
    if sphinx.version_info >= (9,):
        app.connect("env-before-read-docs", _name_undecodable, priority=950)
    app.connect("source-read", _check_document)
    app.connect("include-read", _check_included)


def _name_undecodable(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Sphinx would stop at it too, but without saying which file it is."""
    for path in (Path(env.doc2path(docname)) for docname in docnames):
        try:
            path.read_bytes().decode(app.config.source_encoding)
        except OSError:
            continue
        except UnicodeDecodeError as error:
            line = error.object.count(b"\n", 0, error.start) + 1
            raise SphinxError(
                f"{Location(label_of(env, path), line)}: This is not {error.encoding.upper()} text. "
                "Save the document again in that encoding."
            ) from None


def _check_document(app: Sphinx, docname: str, source: list[str]) -> None:
    _check(app.env, Path(app.env.doc2path(docname)), source[0])


def _check_included(app: Sphinx, path: Path, docname: str, source: list[str]) -> None:
    _check(app.env, Path(app.srcdir, path), source[0])


def _check(env: BuildEnvironment, path: Path, text: str) -> None:
    """Read as UTF-8, UTF-16 has a NUL beside each letter, and no directive in it is recognised."""
    if _WIDE_LETTERS.search(text):
        message = "This file is in UTF-16, so nothing in it was read. Save it as UTF-8."
        current_record(env).doubts.append(Lost(Location(label_of(env, path), 1), message))
