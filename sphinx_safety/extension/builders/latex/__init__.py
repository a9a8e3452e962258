"""Support for Sphinx's own LaTeX builder."""

from docutils import nodes
from sphinx.application import Sphinx

PACKAGE = "sphinxsafety"


def setup(app: Sphinx) -> None:
    app.add_latex_package(PACKAGE, after_hyperref=True)
    # Late, when our items and reports have become standard nodes.
    app.connect("doctree-resolved", _adapt, priority=900)


def _adapt(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format == "latex":
        from sphinx_safety.extension.builders.latex.adapting import adapt

        adapt(app, doctree)
