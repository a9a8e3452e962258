"""The files behind the numbers, shipped with the HTML so that a reader can follow a link in."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.builders import Builder

from sphinx_safety.exports.delivery.atomic import write_atomically
from sphinx_safety.exports.html.file_pages import redirect_page, write_file_pages
from sphinx_safety.extension.state import assessment_of

WEB_BUILDERS = ("html", "dirhtml", "singlehtml")


def setup(app: Sphinx) -> None:
    app.connect("build-finished", _ship)


def _shipped(builder: Builder) -> frozenset[str]:
    if "safety_shipped" not in vars(builder):
        case = assessment_of(builder.env)
        labels = case.files.keys() - case.project.sources.keys()
        if builder.config.html_copy_source:
            labels |= {item.location.path for item in case.items.values() if item.safety}
            labels |= {finding.location.path for finding in case.findings}
        # conf.py is code, and may hold what its authors would not publish.
        labels = (labels & case.files.keys()) - {case.project.conf}
        vars(builder)["safety_shipped"] = frozenset(labels if builder.name in WEB_BUILDERS else ())
    shipped: frozenset[str] = vars(builder)["safety_shipped"]
    return shipped


def is_shipped(builder: Builder, label: str) -> bool:
    return label in _shipped(builder)


def _ship(app: Sphinx, exception: Exception | None) -> None:
    if exception is not None or app.builder.name not in WEB_BUILDERS:
        return
    case, root = assessment_of(app.env), app.config.root_doc
    write_file_pages(case, _shipped(app.builder), Path(app.outdir))
    if not case.empty and "index" not in app.env.found_docs:
        front = app.builder.get_target_uri(root).partition("#")[0] or f"{root}.html"
        write_atomically(Path(app.outdir, "index.html"), redirect_page(front, case.project.name))
