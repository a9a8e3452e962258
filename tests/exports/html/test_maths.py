"""Formulas as Chromium lays them out."""

import pytest
from bs4 import BeautifulSoup

from sphinx_safety.exports.html.maths import mathml
from sphinx_safety.language.typesetting import upright
from tests.support.projects import Project

pytestmark = pytest.mark.xdist_group("formulas in a browser")
NAMES = [f"contribution_of_part_{n}" for n in range(9)]
CALCULATIONS = f"""
.. calculation:: Switch-over
   :id: CALC_SWITCH
   :method: iec61508

   architecture = 1oo2D
   lambda_du = 100 FIT
   lambda_dd = 900 FIT
   lambda_sd = 900 FIT
   k = 98 %
   beta = 2 %
   beta_d = 1 %
   t1 = 1 year
   mttr = 8 h

.. calculation:: Brackets
   :id: CALC_BRACKETS

   a = 2
   beta_d = 0.5
   flat = a * (1 - beta_d^2)
   tall = a * (1 + a / beta_d)

.. calculation:: A long sum
   :id: CALC_LONG

{"".join(f"   {name} = 1{chr(10)}" for name in NAMES)}   total = 2 * ({" + ".join(NAMES)})
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("maths") / "case").configure(html_theme="furo")
    return project.append("calculations.rst", CALCULATIONS).sphinx().folder


@pytest.fixture
def page(tabs, folder):
    opened = tabs.open(folder, "calculations.html")
    opened.evaluate("document.fonts.ready.then(() => null)")
    return opened


def test_no_font_of_the_system_is_used(page):
    session = page.context.new_cdp_session(page)
    session.send("DOM.enable"), session.send("CSS.enable")
    root = session.send("DOM.getDocument")["root"]["nodeId"]
    signs = {"nodeId": root, "selector": "#CALC_SWITCH .safety-working :is(mi, mo, mn, mtext)"}
    fonts = [
        font
        for node in session.send("DOM.querySelectorAll", signs)["nodeIds"]
        for font in session.send("CSS.getPlatformFontsForNode", {"nodeId": node})["fonts"]
    ]
    assert len(fonts) > 50 and all(font["isCustomFont"] for font in fonts)


def test_brackets_are_as_tall_as_what_they_hold(page):
    working = page.locator("#CALC_BRACKETS .safety-working")
    flat, tall = (it.bounding_box()["height"] for it in working.locator("mo:text-is('(')").all())
    size = working.locator("math").first.evaluate("it => parseFloat(getComputedStyle(it).fontSize)")
    assert flat < 1.1 * size
    assert tall == pytest.approx(working.locator("mfrac").bounding_box()["height"], rel=0.25)


def test_a_prime_stands_beside_its_letter(page):
    formula = page.locator("#CALC_SWITCH .safety-working math", has_text="′").first
    letter, prime = (formula.get_by_text(it, exact=True).first.bounding_box() for it in "t′")
    assert 0 <= letter["y"] - prime["y"] < 0.5 * letter["height"]
    assert prime["y"] + prime["height"] > letter["y"] + 0.2 * letter["height"]
    assert prime["x"] == pytest.approx(letter["x"] + letter["width"], abs=2)


def test_a_long_formula_breaks_and_loses_nothing(page):
    cell = page.locator("#CALC_LONG .safety-working td:has(math)").last
    assert cell.text_content() == f"total=2·({'+'.join(NAMES)})"
    assert page.locator("#CALC_LONG .safety-scroll:not(.safety-fits)").count() == 0


def test_text_in_a_formula_stays_text():
    tree = BeautifulSoup(mathml(upright("a_b") + r" < \text{<i>&amp;lt;</i>}"), "html.parser")
    assert tree.get_text().startswith("a_b<<i>") and tree.find("i") is None
