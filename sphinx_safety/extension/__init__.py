"""The Sphinx extension: directives in, nodes out. No other package imports Sphinx."""

from __future__ import annotations

import zlib

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from sphinx_safety import __version__
from sphinx_safety.case.vocabulary import ITEM_TYPES, LINK_TYPES
from sphinx_safety.extension import (
    debug_log,
    freshness,
    gate,
    latex,
    pdf,
    records,
    registration,
    rendering,
    search,
    sections,
    shipping,
    spreadsheet,
    workbook,
)
from sphinx_safety.extension.accounting import encodings, ledger, slips
from sphinx_safety.extension.computed import COMPUTED


def setup_extension(app: Sphinx) -> ExtensionMetadata:
    app.setup_extension("sphinx_needs")
    for part in (
        *(registration, records, encodings, slips, ledger, sections, spreadsheet),
        *(gate, freshness, rendering, shipping, search, pdf, latex, workbook, debug_log),
    ):
        part.setup(app)
    # A changed field, link or record must make Sphinx read every document again.
    stored = (records.Record.__annotations__, records.Written.__annotations__)
    schema = repr((__version__, ITEM_TYPES, LINK_TYPES, COMPUTED, stored))
    return {
        "version": __version__,
        "env_version": zlib.crc32(schema.encode()),
        "parallel_read_safe": True,
        "parallel_write_safe": True,
    }
