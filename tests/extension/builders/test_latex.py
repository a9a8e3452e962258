"""Sphinx's own LaTeX builder prints our directives."""

import re
import subprocess

import pytest

from tests.support.environment import program
from tests.support.printing import ITEMS, Pdf, build, write_project

REPORTS = """Reports
=======

The rate is :safety:`CALC_STOP.pfh`, with β ≤ 2 %.

.. hazard-log::

.. risk-matrix::

.. thr-summary::

.. traceability-matrix::

.. safety-findings::

.. calculation:: A tree with a diagram
   :id: CALC_TREE
   :method: fault-tree
   :supports: SF_STOP

   mission_time = 1 year
   top = a and b
   a = exponential(rate = 1e-6 /h)
   b = exponential(rate = 1e-6 /h)
"""


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("latex")
    files = {
        "index.rst": "Case\n====\n\n.. toctree::\n\n   items\n   reports\n",
        "items.rst": f"Items\n=====\n{ITEMS}",
        "reports.rst": REPORTS,
    }
    return build(write_project(folder / "source", files), folder / "out", "-W", builder="latex")


@pytest.fixture(scope="module")
def tex(written):
    assert written.status == 0, written.warnings
    return (written.out / "trainstop.tex").read_text(encoding="utf-8")


def test_an_exponent_keeps_its_sign(tex):
    assert "{}^{-10}" in tex
    assert "⁻" not in tex


def test_every_link_has_its_label(tex):
    links = set(re.findall(r"\\hyperref\[\\detokenize\{(.*?)\}", tex))
    assert any("HAZ_SPAD" in link or "haz-spad" in link for link in links)
    assert links <= set(re.findall(r"\\label\{\\detokenize\{(.*?)\}", tex))


def test_a_diagram_becomes_a_pdf_file(written, tex):
    names = re.findall(r"\\sphinxincludegraphics\{(safety-\w+\.pdf)\}", tex)
    assert names
    assert all(len(Pdf(written.out / name).pages) == 1 for name in names)


def test_pdflatex_prints_it(written, tex):
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "trainstop.tex"]
    run = subprocess.run(command, cwd=written.out, capture_output=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    pdf = Pdf(written.out / "trainstop.pdf")
    assert "Nothing stops the train." in pdf
    assert "10−10" in pdf
    assert pdf.pages_with("DRAFT") == list(range(len(pdf.pages)))
