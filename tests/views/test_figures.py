"""Figures in any script, and whatever matplotlib has been told."""

import logging
import os
import random
import re
import warnings

import matplotlib
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from lxml import etree

from sphinx_safety.views.figures.drawing.graph import Node, draw, wrapped
from sphinx_safety.views.figures.drawing.labels import shortened, width_of
from sphinx_safety.views.figures.drawing.lettering import extent, fitted
from sphinx_safety.views.figures.drawing.pareto import draw_pareto
from tests.support.printing import Pdf
from tests.support.projects import cli, process

CHINESE = "列车制动系统主控制器电源模块的第二通道"
SHARES = [("CPU", 0.75), ("Output", 0.25)]


def texts(svg):
    return {element.text: element for element in etree.fromstring(svg).iter("{*}text")}


def test_labels_of_a_chart_are_text_with_room():
    labels = [CHINESE, "ระบบเบรก", "نظام الفرامل", 'a id="b_1" <!-- $c$ --> &', "列<&>", "d\x0be"]
    with warnings.catch_warnings(action="error"):
        drawn = texts(draw_pareto([(label, 1 / 6) for label in labels], "份额"))
    assert {*labels[:-1], "d e", "份额 (%)"} <= drawn.keys()
    assert float(drawn[CHINESE].get("x")) > 8.5 * len(CHINESE)  # Each is one em wide.


def test_wide_characters_stay_inside_their_boxes():
    assert fitted(CHINESE, 7 * 10.5) == [CHINESE[:10], CHINESE[10:]]
    svg = draw([Node("a", wrapped(CHINESE, 7 * 12))], [])
    assert list(texts(svg)) == [CHINESE[:12], CHINESE[12:]]
    assert float(re.search(r'width="([\d.]+)pt"', svg)[1]) > 12 * 7


def test_lines_keep_every_character_and_each_mark_with_its_letter():
    chance = random.Random(4)
    assert fitted("Die Tür öffnet während der Fahrt", 55) == [
        "Die Tür öffnet",
        "während der",
        "Fahrt",
    ]
    for _ in range(300):
        text = "ü" + "".join(chance.choices(["a", " ", "列", "e\u0301", "ที่", "-"], k=40))
        width = chance.randint(4, 20)
        lines = fitted(text, 4 * width)
        assert "".join(lines).replace(" ", "") == text.replace(" ", "")
        assert all(extent(line) <= 4 * width and width_of(line[0]) for line in lines)
        assert width - 1 <= width_of(shortened(text, width)) <= width


def test_a_hosts_settings_neither_change_a_chart_nor_are_changed():
    plain = draw_pareto(SHARES, "Share")
    own = {
        "text.usetex": True,
        "axes.facecolor": "black",
        "savefig.bbox": "tight",
        "font.family": "serif",
    }

    def state():
        loggers = [
            logging.getLogger(name).level for name in ("matplotlib", "matplotlib.font_manager")
        ]
        return (
            dict(dict.items(matplotlib.rcParams)),
            loggers,
            list(warnings.filters),
            dict(os.environ),
        )

    with matplotlib.rc_context(own):
        before = state()
        assert draw_pareto(SHARES, "Share") == plain
        draw([Node("a", "b")], [])
        assert state() == before


@pytest.mark.parametrize(("encoding", "backend"), [("utf-8", ""), ("utf-16", "unknown")])
def test_a_matplotlibrc_changes_nothing(project, encoding, backend):
    def charts():
        return re.findall(
            r'<svg[^>]*pt".*?</svg>', project.read("_build/html/calculations.html"), re.S
        )

    assert (
        cli("build", project.root, "--format", "html", "-o", project.root.parent / "plain").status
        == 0
    )
    page = (project.root.parent / "plain/html/calculations.html").read_text(encoding="utf-8")
    project.write(
        "matplotlibrc", "text.usetex: True\nfigure.facecolor: red\nold.key: 1\n".encode(encoding)
    )
    run = process(
        "build",
        "--format",
        "html",
        cwd=project.root,
        env=os.environ | {"MPLBACKEND": backend},
    )
    assert run.status == 0
    assert "matplotlibrc" not in run.err
    assert charts()
    assert all(chart in page for chart in charts())


def font_with(characters, path):
    pen = TTGlyphPen(None)
    pen.moveTo((100, 0))
    pen.lineTo((500, 700))
    pen.lineTo((900, 0))
    pen.closePath()
    names, shape, font = (
        [".notdef", *(f"g{ord(c)}" for c in characters)],
        pen.glyph(),
        FontBuilder(1000),
    )
    font.setupGlyphOrder(names)
    font.setupCharacterMap({ord(c): f"g{ord(c)}" for c in characters})
    font.setupGlyf(dict.fromkeys(names, shape))
    font.setupHorizontalMetrics(dict.fromkeys(names, (1000, 100)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Wide", "styleName": "Regular", "psName": "Wide"})
    font.setupOS2(fsType=0)
    font.setupPost()
    path.parent.mkdir()
    font.save(path)


def test_figures_in_the_pdf_use_the_projects_fonts(project):
    font_with("列车制动", project.root / "fonts/wide.ttf")
    project.replace("CPU", "列车").replace("Undetected failure to brake", "制动")
    project.append("hazards.rst", ".. thr-tree::").configure(safety_pdf={"fonts": ["fonts"]})
    run = cli("build", project.root, "--format", "pdf")
    pdf = Pdf(project.root / "_build/safety-case.pdf")
    assert "glyph" not in run.err
    assert "列车 Output" in pdf
    assert "THR_BRAKE 制动 budget" in pdf
