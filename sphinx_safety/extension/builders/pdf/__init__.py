"""The `safety-pdf` builder: the safety case and the technical safety report, set by Typst."""

from sphinx.application import Sphinx

from sphinx_safety.extension.builders.pdf.builder import PdfBuilder, set_exit_status
from sphinx_safety.extension.builders.pdf.pictures import directives


def setup(app: Sphinx) -> None:
    app.add_builder(PdfBuilder)
    directives.setup(app)
    app.add_config_value("safety_pdf", {}, "", description="Cover, paper and look of the PDFs")
    # After the verdict has set its status: a PDF that is missing is the graver news.
    app.connect("build-finished", set_exit_status, priority=990)
