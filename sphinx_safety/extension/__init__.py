"""The Sphinx extension: directives in, nodes out. No other package imports Sphinx."""

import zlib

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from sphinx_safety import __version__
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.extension import document_records, gate, registration
from sphinx_safety.extension.accounting import encodings, ledger, lost_items
from sphinx_safety.extension.builders import latex, paper, pdf, word, workbook
from sphinx_safety.extension.needs.computed_fields import COMPUTED
from sphinx_safety.extension.reading import imports, sections
from sphinx_safety.extension.writing import cards, lists_page, search, source_files, stale_pages
from sphinx_safety.extension.writing.explorer import page as explorer


def setup_extension(app: Sphinx) -> ExtensionMetadata:
    app.setup_extension("sphinx_needs")
    for part in (
        *(registration, document_records, encodings, lost_items, ledger, sections, imports),
        *(gate, stale_pages, cards, lists_page, source_files, search, explorer),
        *(paper, pdf, latex, word, workbook),
    ):
        part.setup(app)
    # A changed field, link or record must make Sphinx read every document again.
    stored = (document_records.Record.__annotations__, document_records.Written.__annotations__)
    schema = repr((__version__, ITEM_TYPES, LINK_TYPES, COMPUTED, stored))
    return {
        "version": __version__,
        "env_version": zlib.crc32(schema.encode()),
        "parallel_read_safe": True,
        "parallel_write_safe": True,
    }
