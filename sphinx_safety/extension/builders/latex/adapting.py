"""Our items, reports and diagrams in the forms that LaTeX can print."""

import hashlib
from importlib.resources import files
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from sphinx_safety.exports.delivery.atomic import write_atomically
from sphinx_safety.extension.builders.latex import PACKAGE
from sphinx_safety.extension.builders.paper.content.matter import page_mark
from sphinx_safety.extension.builders.paper.layout.frame import Frame
from sphinx_safety.extension.builders.paper.layout.tables import table_layout
from sphinx_safety.extension.builders.paper.settings import font_folders
from sphinx_safety.extension.builders.paper.typst.engine import PdfError, open_engine, reason
from sphinx_safety.extension.builders.paper.typst.measure import SUPERSCRIPTS
from sphinx_safety.extension.reading.nodes import safety_figure
from sphinx_safety.extension.state import assessment_of

logger = logging.getLogger(__name__)


#: In points: the text block of Sphinx's default page, upright and turned, less what LaTeX's
#: wider font and cell padding take.
_WIDTHS = {False: 400.0, True: 570.0}
_PLAIN_DIGITS = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+-0123456789")
_VERBATIM = (nodes.FixedTextElement, nodes.literal, nodes.math, nodes.raw)


def adapt(app: Sphinx, doctree: nodes.document) -> None:
    style = files(__package__).joinpath(f"{PACKAGE}.sty").read_bytes()
    write_atomically(app.outdir / f"{PACKAGE}.sty", style + _mark(app).encode())
    _convert_diagrams(app, doctree)
    for card in list(doctree.findall(nodes.container)):
        if _has_class(card, "safety-card"):
            _adapt_card(card)
    for table in list(doctree.findall(nodes.table)):
        if _is_ours(table):
            _adapt_table(table)
    for text in list(doctree.findall(nodes.Text)):
        if not isinstance(text.parent, _VERBATIM) and SUPERSCRIPTS.search(text):
            _raise_exponents(text)


def _mark(app: Sphinx) -> str:
    assessment = assessment_of(app.env)
    mark = page_mark(passed=assessment.passed, stage=assessment.settings.stage)
    band = f"\\safetymark{{{mark}}}\n" if mark else ""
    return f"{band}\\safetynote{{Checked under rule set {assessment.settings.rule_set}}}\n"


def _has_class(node: nodes.Node, name: str) -> bool:
    return isinstance(node, nodes.Element) and name in node["classes"]


def _latex(code: str) -> nodes.raw:
    return nodes.raw("", code, format="latex")


def _convert_diagrams(app: Sphinx, doctree: nodes.document) -> None:
    """LaTeX cannot read SVG, so Typst turns each diagram into a PDF."""
    diagrams = list(doctree.findall(safety_figure))
    if not diagrams:
        return
    try:
        fonts = font_folders(app.config.safety_pdf, Path(app.confdir))
    except PdfError:
        fonts = ()  # The PDF builder reports it, and this one can do without.
    with open_engine(fonts) as engine:
        for diagram in diagrams:
            svg = diagram["svg"].encode()
            name = f"safety-{hashlib.sha256(svg).hexdigest()[:16]}.pdf"
            try:
                write_atomically(app.outdir / name, engine.picture(svg))
            except PdfError as error:
                message = "The LaTeX output leaves out a diagram: %s"
                logger.warning(
                    message, reason(error), location=diagram, type="safety", subtype="pdf"
                )
                diagram.replace_self(nodes.paragraph("", diagram.get("alt", "")))
            else:
                diagram.replace_self(_latex(f"\\sphinxincludegraphics{{{name}}}"))


def _adapt_card(card: nodes.Element) -> None:
    # The LaTeX writer gives a container no label, so every link to the item would be dead.
    card.insert(0, nodes.target(ids=card["ids"]))
    card["ids"] = []
    for formula in list(card.findall(nodes.math_block)):
        latex = formula.astext()
        if not (formula.get("label") or formula.get("nowrap") or "\\\\" in latex or "&" in latex):
            lines = (line for line in latex.split("\n\n") if line.strip())
            formula.replace_self([_latex(f"\\safetyformula{{{line}\n}}") for line in lines])


def _ancestors(node: nodes.Element) -> list[nodes.Element]:
    return [node.parent, *_ancestors(node.parent)] if node.parent is not None else []


def _is_ours(table: nodes.table) -> bool:
    return any(name.startswith("safety-") for name in table["classes"])


def _adapt_table(table: nodes.table) -> None:
    """Give the columns widths, let the table break across pages, and turn it if it is wide."""
    ancestors = _ancestors(table)
    if any(isinstance(node, nodes.table | nodes.Admonition | nodes.figure) for node in ancestors):
        return
    in_card = any(_has_class(node, "safety-card") for node in ancestors)
    turned = _has_class(table, "safety-wide") and not in_card
    group = table.next_node(nodes.tgroup)
    if group is None:
        return
    size, widths = table_layout(table, group, Frame(_WIDTHS[turned]))
    for spec, width in zip(group.findall(nodes.colspec), widths, strict=False):
        spec["colwidth"] = max(1, round(width))
    table["classes"] += ["colwidths-given"]
    if table.next_node(nodes.table) is None:
        table["classes"] += ["longtable"]
    before, after = f"\\begin{{safetytable}}{{{size}}}", "\\end{safetytable}"
    if turned:
        before, after = "\\begin{landscape}" + before, after + "\\end{landscape}"
    index = table.parent.index(table)
    table.parent.insert(index + 1, _latex(after))
    table.parent.insert(index, _latex(before))


def _raise_exponents(text: nodes.Text) -> None:
    """LaTeX's fonts lack ⁻, and would print 10⁻⁸ as 10⁸."""
    parts = [
        nodes.math("", f"{{}}^{{{part.translate(_PLAIN_DIGITS)}}}")
        if index % 2
        else nodes.Text(part)
        for index, part in enumerate(SUPERSCRIPTS.split(text))
        if part
    ]
    # By identity: `replace` would find an earlier sibling with the same text.
    index = next(i for i, child in enumerate(text.parent.children) if child is text)
    text.parent[index : index + 1] = parts
