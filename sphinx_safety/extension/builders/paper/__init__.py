"""What the PDF and the Word file share: the documents as doctrees, their pictures and settings."""

from sphinx.application import Sphinx

from sphinx_safety.extension.builders.paper.builder import set_exit_status
from sphinx_safety.extension.builders.paper.pictures import directives


def setup(app: Sphinx) -> None:
    directives.setup(app)
    app.add_config_value("safety_pdf", {}, "", description="Cover, paper and look of the PDFs")
    # After the verdict has set its status: a document that is missing is the graver news.
    app.connect("build-finished", set_exit_status, priority=990)
