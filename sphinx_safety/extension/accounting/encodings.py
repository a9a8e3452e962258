"""Documents as Notepad and PowerShell may save them: in a code page, in UTF-16 or in UTF-32."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

import sphinx
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from sphinx_safety.case.model.items import Lost
from sphinx_safety.diagnostics import Location
from sphinx_safety.extension.document_records import current_record
from sphinx_safety.extension.state import label_of

_WIDE_LETTERS = re.compile(r"(?:\0{1,3}[A-Za-z]){2}\0")


def setup(app: Sphinx) -> None:
    # Earlier releases warn at the line, and read on.
    if sphinx.version_info >= (9,):
        app.connect("builder-inited", _read_on)
    app.connect("source-read", _check_document, priority=100)
    app.connect("include-read", _check_included, priority=100)


def decoded(content: bytes) -> str:
    """A file's text in whichever encoding it seems to have."""
    return content.decode(json.detect_encoding(content), errors="replace")


def _read_on(app: Sphinx) -> None:
    """Sphinx would stop at a document that it cannot decode, without saying which it is."""
    builder: Any = app.builder
    read = builder.read_doc

    def read_anyway(docname: str, **options: Any) -> None:
        settings = app.env.settings
        encoding = settings["input_encoding"]
        if _undecodable(Path(app.env.doc2path(docname)), encoding):
            settings["input_encoding"] = "latin-1"
        try:
            read(docname, **options)
        finally:
            settings["input_encoding"] = encoding

    builder.read_doc = read_anyway


def _undecodable(path: Path, encoding: str) -> int:
    """The first line that is not in the encoding, or 0."""
    try:
        path.read_bytes().decode(encoding)
    except UnicodeDecodeError as error:
        return error.object.count(b"\n", 0, error.start) + 1
    except OSError:
        pass
    return 0


def _check_document(app: Sphinx, docname: str, source: list[str]) -> None:
    path, encoding = Path(app.env.doc2path(docname)), app.config.source_encoding
    if _check_width(app.env, path, source[0]):
        source[0] = decoded(path.read_bytes()).replace("\r\n", "\n")
    elif sphinx.version_info >= (9,) and (line := _undecodable(path, encoding)):
        name = encoding.upper().removesuffix("-SIG")
        message = f"This is not {name} text. Save the document again in that encoding."
        current_record(app.env).lost.append(Lost(Location(label_of(app.env, path), line), message))


def _check_included(app: Sphinx, path: Path, docname: str, source: list[str]) -> None:
    _check_width(app.env, Path(app.srcdir, path), source[0])


def _check_width(env: BuildEnvironment, path: Path, text: str) -> bool:
    """Read as UTF-8, such text has NULs between its letters, and no directive is recognised."""
    found = _WIDE_LETTERS.search(text) if "\0" in text else None
    if found:
        message = "This file is in UTF-16 or UTF-32, which Sphinx cannot read. Save it as UTF-8."
        # PowerShell appends in UTF-16 to a file in any encoding.
        line = text.count("\n", 0, text.index("\0")) + 1
        current_record(env).lost.append(Lost(Location(label_of(env, path), line), message))
    return bool(found)
