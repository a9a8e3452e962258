"""The repository's own safety case, built once, and read as an assessor would in Chromium."""

import json
import os
from functools import partial
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urldefrag, urljoin, urlparse
from urllib.request import url2pathname

import pytest
from bs4 import BeautifulSoup

from tests.support.calculations import close
from tests.support.environment import ROOT
from tests.support.printing import Pdf
from tests.support.projects import process
from tests.support.reading_back import fullness, lost, phrases_in

pytestmark = pytest.mark.xdist_group("worked case")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("worked")
    first_run = os.environ | {"MPLCONFIGDIR": str(tmp_path_factory.mktemp("matplotlib"))}
    run = process("build", ROOT, "-o", folder, "--format", "html,pdf,docx,xlsx", env=first_run)
    assert run.status == 0, run.err
    assert all(
        ": warning: " in line for line in run.err.splitlines() if not line.startswith("Calculating")
    ), run.err
    return folder


def test_the_figures_of_macii(built):
    data = json.loads((built / "safety.json").read_bytes())
    expected = {
        "": (3.9558e-8, 6.6449e-8),
        "_SINGLE": (5.91e-7, 8.72e-7),
        "_IDENTICAL": (7.7323e-8, 1.2899e-7),
        "_2010": (2.6272e-7, 4.4361e-7),
    }
    for suffix, rates in expected.items():
        assert [
            data["items"][f"CALC_{f}{suffix}"]["values"]["pfh"] for f in ("ZVD", "OVD")
        ] == close(list(rates), 5e-5)
    assert data["items"]["CALC_RELAY"]["values"]["lambda_du"] == close(1.15878e-7)
    assert data["items"]["CALC_OVD_UNROUNDED"]["values"]["pfh"] < 1e-7
    assert {f["rule"] for f in data["findings"]} == {
        "claim-unsupported",
        "evidence-open",
        "risk-undesirable",
        "tool-unqualified",
    }


@pytest.mark.parametrize("name", ["safety-case.pdf", "safety-case.docx"])
def test_every_phrase_is_printed_as_often_as_it_was_written(built, name):
    folders = ("docs", "hazards", "requirements", "calculations")
    files = [path for folder in folders for path in (ROOT / folder).iterdir()]
    phrases = phrases_in(path for path in files if path.suffix in (".rst", ".md", ".csv"))
    assert phrases.total() > 450
    assert lost(phrases, built / name) == []


def test_it_is_under_30_pages_and_the_report_is_no_second_copy(built):
    pages = fullness(built / "safety-case.pdf")
    assert len(pages) < 30
    assert min(pages) > 0.25
    report = Pdf(built / "technical-safety-report.pdf")
    assert "HAZ_RUNAWAY The train runs on with an incapacitated driver; catastrophic" in report
    assert "Collision or derailment." not in report
    assert "The people are placeholders" not in report


def test_no_link_is_dead_and_nothing_comes_from_the_network(built):
    pages = {
        p: BeautifulSoup(p.read_text(encoding="utf-8"), "html.parser")
        for p in built.rglob("*.html")
        if "_static" not in p.parts
    }
    anchors = {path: {tag["id"] for tag in page.select("[id]")} for path, page in pages.items()}
    count = 0
    for path, page in pages.items():
        for tag in page.select("a[href], link[href], script[src], img[src]"):
            address, fragment = urldefrag(
                urljoin(path.as_uri(), tag.get("href") or tag.get("src") or "")
            )
            if not address.startswith("file:"):
                assert tag.name == "a", (path, tag)
                continue
            target, count = Path(url2pathname(urlparse(address).path)), count + 1
            assert target.exists(), (path, tag)
            assert not fragment or unquote(fragment) in anchors[target], (path, tag)
    assert count > 1500


@pytest.fixture
def visit(tabs, built):
    return partial(tabs.open, built / "html")


def follow(page, card, text):
    page.locator(f"#{card} a:visible", has_text=text).first.click()
    page.wait_for_load_state()
    return page.locator(":target").first.get_attribute("id")


@pytest.mark.parametrize("script", [True, False])
def test_from_a_hazard_to_its_evidence_and_back(visit, script):
    page = visit("docs/index.html", java_script_enabled=script)
    page.locator(".safety-matrix a").last.click()
    page.wait_for_url("**/safety-lists.html#*")
    page.locator(":target + p a", has_text="HAZ_RUNAWAY").click()
    thread = ["HAZ_RUNAWAY", "SF_OVD", "REQ_BRAKE", "EV_BENCH"]
    walk = [*thread, *thread[-2::-1]]
    assert [follow(page, here, there) for here, there in pairwise(walk)] == walk[1:]


def test_from_a_number_to_its_cell(visit):
    page = visit("hazards/hazards.html")
    assert follow(page, "THR_OVD", "6.64 × 10⁻⁸ /h") == "CALC_OVD"
    assert follow(page, "CALC_OVD", "8.72 × 10⁻⁷ /h") == "CALC_OVD_CHANNEL"
    assert follow(page, "CALC_OVD_CHANNEL", "89") == "L9C6"
    assert page.locator(":target").inner_text() == "89"


def test_tables_sort_by_keyboard(visit):
    thrs = visit("docs/effects-of-faults.html").locator("table.safety-sortable").first
    assert thrs.locator("tbody a").first.inner_text() == "THR_OVD"
    thrs.get_by_role("button", name="Achieved").press("Enter")
    assert thrs.locator("tbody a").first.inner_text() == "THR_ZVD"


def test_diagrams_zoom_and_their_nodes_are_links(visit):
    page = visit("docs/argument.html")
    drawing = page.locator(".safety-canvas svg").first
    before = drawing.bounding_box()["width"]
    page.get_by_role("button", name="Zoom in").first.press("Enter")
    assert drawing.bounding_box()["width"] > 1.4 * before
    drawing.locator("a", has_text="EV_TRIAL").click()
    page.wait_for_url("**/qualification-tests.html#EV_TRIAL")


def test_search_finds_an_id(visit):
    page = visit("search.html?q=SRAC_DIVERSE")
    assert page.locator("ul.search a").first.get_attribute("href").endswith("#SRAC_DIVERSE")


def test_dark_mode_keeps_cards_readable(visit):
    colour = "element => getComputedStyle(element).color"
    pages = (visit("hazards/hazards.html", color_scheme=scheme) for scheme in ("light", "dark"))
    light, dark = (
        int(page.locator(".safety-status").first.evaluate(colour)[4:].split(",")[0])
        for page in pages
    )
    assert light < 100 < 180 < dark
