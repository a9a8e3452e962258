"""Ordinary Sphinx content comes through, and what cannot is reported."""

import re
import subprocess
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

from tests.support.environment import program
from tests.support.printing import build, print_page

ORDINARY = Path(__file__).parent / "ordinary"


@pytest.fixture(scope="module")
def ordinary(tmp_path_factory):
    return build(ORDINARY, tmp_path_factory.mktemp("ordinary"), "-W")


def test_it_builds_without_a_warning(ordinary):
    assert ordinary.status == 0, ordinary.warnings


def test_all_text_of_the_doctrees_reaches_the_pdf(ordinary, tmp_path):
    """The oracle is Sphinx's own XML builder, which shares no code with the translator."""
    build(ORDINARY, tmp_path, builder="xml")
    checked = 0
    for path in set(tmp_path.glob("*.xml")) - {tmp_path / "junit.xml"}:
        tree = BeautifulSoup(path.read_bytes(), "xml")
        for unprinted in tree.select(
            "math, math_block, raw, compound[classes~=toctree-wrapper], rubric"
        ):
            unprinted.decompose()
        for text in tree.find("document").stripped_strings:
            for line in text.splitlines():
                assert line in ordinary.case, path.name
                checked += 1
    assert checked > 150


@pytest.mark.parametrize(
    "text",
    [
        "Doğrugüven, ığüşöç İĞÜŞÖÇ",
        "интенсивность отказов",
        "ρυθμός αστοχίας",
        "6.64 × 10⁻⁸ /h",
        "$x$ <label> @ref [bracket] {brace} // slashes \\ back =equal",
        "ETCS (European Train Control System)",
        "Stop aspect",
        "Actuator",
        "c) Third letter",
        "Fig. 1.1 A signal at danger",
        "Table 2.1 Cells that span",
        "2.1 A wide table",
        "First volume",
    ],
)
def test_text_is_printed_as_written(ordinary, text):
    assert text in ordinary.case


def test_maths_is_typeset(ordinary):
    (page,) = ordinary.case.pages_with("otherwise")
    text = ordinary.case.pages[page]
    assert "\\" not in text
    assert all(part in text for part in ("∑", "∫", "𝜆", "(3.1)", 'if"x"&#y'))


def test_cross_references_lead_to_the_right_pages(ordinary):
    pdf = ordinary.case
    (source,) = pdf.pages_with("Markup stays text")
    for target in ("Cells that span", "A signal at danger", "otherwise", "A cited work"):
        assert pdf.pages_with(target)[0] in pdf.links(source), target
    assert "https://example.org/page" in pdf.links(pdf.pages_with("An introduction")[0])


def test_a_footnote_is_printed_once_on_the_page_that_cites_it(ordinary):
    pdf = ordinary.case
    assert pdf.pages_with("The text of the first footnote") == pdf.pages_with("A footnote1")


def test_text_after_a_toctree_stays_with_its_own_section(ordinary):
    pdf = ordinary.case
    assert pdf.pages_with("follows the toctree") == pdf.pages_with("An introduction")


def test_only_the_wide_table_is_turned_and_its_heading_with_it(ordinary):
    pdf = ordinary.case
    turned = [index for index in range(len(pdf.pages)) if pdf.is_landscape(index)]
    assert turned == pdf.pages_with("A wide table Its introduction turns with it. Hazard")


def test_long_content_breaks_across_pages_and_stays_inside_the_margins(tmp_path):
    words = [f"w{number}x" for number in range(1500)]
    prose = " ".join(words)
    terms = " + ".join(f"x_{{{number}}}" for number in range(80))
    columns = ",".join(f"COLUMN_NAME_{number}" for number in range(25))
    printed = print_page(
        tmp_path,
        f".. hazard:: Long\n   :id: HAZ_LONG\n   :severity: marginal\n\n   {prose}\n\n"
        f".. list-table::\n\n   * - One row\n     - {prose.replace('w', 'c')}\n\n"
        f".. note:: {prose.replace('w', 'n')}\n\n"
        f"{'W' * 300} ``{'m' * 300}``\n\n::\n\n   {'k' * 300}\n\n"
        f".. math:: y = \\left({terms}\\right) + \\frac{{{terms}}}{{2}}\n\n"
        f".. csv-table::\n\n   {columns}\n",
    )
    text = "".join(printed.case.pages)
    for letter in "wcn":
        assert re.findall(rf"{letter}\d+x", text) == [word.replace("w", letter) for word in words]
        assert printed.case.pages_with(f"{letter}0x") != printed.case.pages_with(f"{letter}1499x")
    assert re.findall(r"COLUMN_NAME_\d\d?(?=\D|20\d\d-)", text) == columns.split(",")
    command = [program("pdftotext"), "-bbox", printed.out / "safety-case.pdf", "-"]
    boxes = subprocess.run(command, capture_output=True, check=True, text=True).stdout
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', boxes))) < 595.3 - 62 + 4


UNKNOWN_NODE = """
from docutils import nodes

class oddity(nodes.General, nodes.Element):
    pass

def add(app, doctree, docname):
    doctree[0] += oddity("", nodes.paragraph("", "Kept from the unknown node"))

def setup(app):
    app.connect("doctree-resolved", add)
"""


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    return print_page(
        tmp_path_factory.mktemp("faulty"),
        "Plain.\n\nThe sign 中 is Chinese.\n\n"
        ".. image:: broken.png\n\n.. image:: absent.png\n\n"
        ".. image:: https://example.invalid/remote.png\n   :alt: A remote picture\n\n"
        ".. math:: \\nosuchcommand{x}\n\n"
        '.. math:: \\text{" #panic() "}\n\n'
        ".. only:: html\n\n   For the web.\n\n.. only:: pdf\n\n   For paper.\n",
        UNKNOWN_NODE,
        {"broken.png": "not a picture", "orphan.rst": ":orphan:\n\nApart\n=====\n\nIn no toctree."},
    )


@pytest.mark.parametrize(
    ("warning", "printed"),
    [
        (r"no layout for the node .*oddity", "Kept from the unknown node"),
        (r"index.rst:6: WARNING: No font .* 中 \[U\+4E2D\]", "The sign [U+4E2D] is Chinese"),
        (r"leaves out the image broken.png", "Image not included: broken.png"),
        (r"leaves out the image absent.png", "Image not included: absent.png"),
        (r"remote.png: a build downloads nothing", "Image not included: A remote picture"),
        (r"index.rst:\d+: .* \\nosuchcommand is not known", "\\nosuchcommand{x}"),
    ],
)
def test_what_cannot_be_printed_is_reported_once_and_marked(faulty, warning, printed):
    assert len(re.findall(warning, faulty.warnings)) == 1, faulty.warnings
    assert printed in faulty.case


def test_text_in_a_formula_stays_text(faulty):
    assert '" #panic() "' in faulty.case


def test_only_selects_by_the_pdf_tag(faulty):
    assert "For paper." in faulty.case
    assert "For the web." not in faulty.case


def test_a_document_outside_every_toctree_is_printed(faulty):
    assert "In no toctree." in faulty.case
