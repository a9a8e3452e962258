"""The diagrams of sphinx-needs, taken in hand before it would drop them from a PDF."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.ext.graphviz import graphviz
from sphinx_needs.config import NeedsSphinxConfig
from sphinx_needs.directives.needflow import (
    NeedflowGraphiz,
    NeedflowPlantuml,
    process_needflow_graphviz,
    process_needflow_plantuml,
)
from sphinx_needs.directives.needgantt import Needgantt
from sphinx_needs.directives.needsequence import Needsequence
from sphinx_needs.directives.needuml import Needuml

from sphinx_safety.extension.builders.paper.pictures.directives import gap
from sphinx_safety.extension.builders.paper.pictures.programs import Programs
from sphinx_safety.extension.builders.paper.typst.engine import PdfError
from sphinx_safety.extension.builders.paper.walk import elements

PLANTUML = "sphinxcontrib.plantuml"

_FLOWS = (NeedflowGraphiz, NeedflowPlantuml)
_PLANTUML_ONLY = (Needgantt, Needsequence, Needuml)


def resolve(programs: Programs, app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """For ``doctree-resolved``."""
    if not NeedsSphinxConfig(app.config).include_needs:
        return
    has_plantuml = PLANTUML in app.extensions
    for node in [node for node in elements([doctree]) if isinstance(node, _FLOWS + _PLANTUML_ONLY)]:
        if isinstance(node, NeedflowGraphiz):
            _by_graphviz(app, doctree, docname, node)
        elif isinstance(node, NeedflowPlantuml):
            if not (has_plantuml and _by_plantuml(programs, app, doctree, docname, node)):
                _by_graphviz(app, doctree, docname, _for_graphviz(app, node))
        elif not has_plantuml:
            cause = f"it needs PlantUML. Add '{PLANTUML}' to extensions in conf.py"
            node.replace_self(gap("Diagram", node.tagname.lower(), cause, node))


def _by_plantuml(
    programs: Programs, app: Sphinx, doctree: nodes.document, docname: str, flow: nodes.Element
) -> bool:
    """Whether PlantUML could draw it. If not, the tree is as it was."""
    trial = nodes.container("", copy := flow.deepcopy())
    process_needflow_plantuml(app, doctree, docname, [copy])
    try:
        for node in elements([trial]):
            if node.tagname == "plantuml":
                programs.plantuml(node)
    except PdfError:
        return False
    flow.parent.replace(flow, trial.children)
    return True


def _for_graphviz(app: Sphinx, flow: nodes.Element) -> nodes.Element:
    """Put in the flow's place what its directive would have made for the other engine."""
    styles = NeedsSphinxConfig(app.config).graphviz_styles
    twin = flow.copy()
    twin.__class__, twin.tagname = NeedflowGraphiz, NeedflowGraphiz.__name__
    twin["graphviz_style"], twin["ids"] = styles.get("default", {}), []
    # The model then writes out the direction that only PlantUML's settings held.
    twin["direction"] = flow["direction"] or flow["config_direction"]
    twin["config_direction"] = None
    figure = nodes.figure("", twin, ids=flow["ids"])
    if flow["caption"]:
        figure += nodes.caption("", flow["caption"])
    flow.parent.replace(flow, figure)
    return twin


def _by_graphviz(app: Sphinx, doctree: nodes.document, docname: str, flow: nodes.Element) -> None:
    # It writes the DOT source only for HTML, although nothing in it depends on that.
    vars(app.builder)["format"] = "html"
    try:
        process_needflow_graphviz(app, doctree, docname, [flow])
    finally:
        del vars(app.builder)["format"]
    if code := flow.get("resolved_content"):
        drawn = graphviz(code=code, options={"docname": docname}, alt=flow["alt"], name="needflow")
        drawn.source, drawn.line = flow.source, flow.line
        flow.replace_self(drawn)
