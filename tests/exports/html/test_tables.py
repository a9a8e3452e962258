"""Long tables in Chromium: their room, their filters and the address of a view."""

import runpy
from functools import cache
from urllib.parse import urlsplit

import pytest

from tests.support.environment import shared
from tests.support.projects import Project

pytestmark = pytest.mark.xdist_group("tables in a browser")
THEMES = ["furo", "sphinx_rtd_theme"]
LOG = "table[data-name=hazards]"
HEADINGS = [
    *("ID", "Hazard", "Cause", "Consequence", "Severity", "Initial risk", "Mitigated by", "THR"),
    *("Residual risk", "Owner", "Status"),
]
SECOND = """
Once more
---------

.. hazard-log::
   :columns: id, title

.. hazard:: <img src=x onerror=fail()> & "more"
   :id: HAZ_ODD
   :severity: marginal
   :frequency: 1e-6 /h
   :status: open
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Two subsystems of the large case, with a second hazard log that has other columns."""
    project = Project(tmp_path_factory.mktemp("tables") / "case", {})
    runpy.run_path(shared("tools/large_case.py"))["write"](project.root, 2)
    project.append("management.rst", SECOND)
    return cache(lambda theme="furo": project.sphinx("-D", f"html_theme={theme}", output=theme))


def view(page, name="hazards"):
    return page.locator(f"#table-{name}")


def ids(table):
    return table.locator("tbody tr:visible td:first-child").all_inner_texts()


def headings(table):
    return table.locator("th:visible").all_inner_texts()


def choose(table, menu, word):
    table.locator("summary", has_text=menu).click()
    table.get_by_role("group", name=menu).get_by_label(word).click()
    table.page.keyboard.press("Escape")


def hazards(run, **wanted):
    return [
        key
        for key, item in run.data["items"].items()
        if item["type"] == "hazard"
        and all({**item["options"], **item["values"]}.get(k) == v for k, v in wanted.items())
    ]


@pytest.mark.parametrize("theme", THEMES)
def test_the_hazard_log_has_room_for_all_its_columns(tabs, built, theme):
    # 1,400 px, less the scroll bar that this browser does not draw.
    page = tabs.open(built(theme).folder, "management.html", width=1385)
    table = page.locator(LOG).first
    assert headings(table) == HEADINGS
    box, side = table.bounding_box(), page.locator(".sidebar-drawer, .wy-nav-side").bounding_box()
    assert side["x"] + side["width"] <= box["x"] < 340
    assert 1340 < box["x"] + box["width"] <= 1385
    assert table.evaluate("it => it.offsetWidth <= it.parentElement.clientWidth")
    words_a_line = """cells => cells.map((cell) => {
        const range = new Range();
        range.selectNodeContents(cell);
        return cell.textContent.split(" ").length / range.getClientRects().length;
    })"""
    assert min(table.locator("td:nth-child(2)").evaluate_all(words_a_line)[:20]) >= 2.5

    table.locator("tbody tr").nth(8).evaluate("it => it.scrollIntoView({behavior: 'instant'})")
    head, count = table.locator("thead").bounding_box(), view(page).locator("output").bounding_box()
    assert 0 <= count["y"] < count["y"] + count["height"] <= head["y"] < 60


@pytest.mark.parametrize("theme", THEMES)
@pytest.mark.parametrize("width", [390, 900, 1400, 1920])
def test_text_keeps_its_measure_and_nothing_leaves_the_column(tabs, built, theme, width):
    page = tabs.open(built(theme).folder, "report.html", width=width)
    assert page.get_by_text("This part is kept short").first.bounding_box()["width"] < 820
    right = "all => Math.max(...all.map((it) => it.getBoundingClientRect().right))"
    beside = page.locator(".toc-drawer").evaluate_all("all => all.map((it) => it.offsetLeft)")
    edge = page.locator(".safety-scroll, .safety-fits > table, .safety-tools").evaluate_all(right)
    assert 0.8 * width < edge <= min([width, *beside])
    scrolls = page.locator(".safety-scroll[tabindex='0']").count()
    assert scrolls > 0 if width == 390 else width < 1400 or scrolls == 0


def test_a_view_is_kept_in_the_address(tabs, built):
    run = built()
    page = tabs.open(run.folder, "management.html?other=kept")
    log, second = view(page), view(page, "hazards-2")
    everything = ids(log)
    choose(log, "Status", "controlled")
    choose(log, "Initial risk", "intolerable")
    choose(log, "Columns", "SIL")
    choose(log, "Columns", "Owner")
    log.get_by_label("Filter rows").fill("points:")
    for _ in range(2):
        log.get_by_role("button", name="ID", exact=True).click()
    wanted = hazards(run, status="controlled", initial_risk="intolerable")
    wanted = sorted((key for key in wanted if "S02" in key), key=lambda key: -int(key[8:]))
    assert len(wanted) > 1 and ids(log) == wanted
    choose(second, "SIL", "SIL 4")

    address = urlsplit(page.url)
    assert "other=kept" in address.query
    sent = tabs.open(run.folder, f"management.html?{address.query}#{address.fragment}")
    log, second = view(sent), view(sent, "hazards-2")
    assert ids(log) == wanted
    assert log.locator("output").inner_text() == f"{len(wanted)} of 21 rows, 1 column hidden"
    assert headings(log) == [*HEADINGS[:-2], "Status", "SIL"]
    assert headings(second) == ["ID", "Hazard"]
    levels = {
        key: run.values(key.replace("HAZ", "SF"))["sil"] for key in hazards(run, owner="Engineer B")
    }
    assert set(levels.values()) == {3, 4}
    assert set(ids(second)) == {key for key, level in levels.items() if level == 4}
    sent.wait_for_function("document.querySelector(':target').getBoundingClientRect().top < 500")

    sent.emulate_media(media="print")
    assert log.locator("output").is_visible() and log.get_by_text("Status: controlled").is_visible()
    sent.emulate_media(media="screen")
    log.get_by_role("button", name="Reset").click()
    assert ids(log) == everything and headings(log) == HEADINGS
    assert "hazards." not in sent.url and "hazards-2.sil=SIL+4" in sent.url


def test_going_back_restores_the_view(tabs, built):
    page = tabs.open(built().folder, "management.html?hazards.status=open")
    page.locator(".safety-id").first.click()
    view(page).get_by_role("button", name="Reset").click()
    page.go_back()
    page.wait_for_selector("#table-hazards.safety-partial")
    assert set(ids(view(page))) == set(hazards(built(), status="open"))


def test_an_outdated_or_mangled_address_hides_nothing_in_silence(tabs, built):
    query = "hazards.status=<b>gone&hazards-2.columns=nothing&hazards-2.sort=%&hazards-2.colour=red"
    page = tabs.open(built().folder, f"management.html?{query}")
    assert view(page).locator("output").inner_text() == "0 of 21 rows"
    assert view(page).locator("summary").first.inner_text() == "Status: <b>gone"
    second = view(page, "hazards-2")
    assert len(ids(second)) == 21 and headings(second) == ["ID", "Hazard"]
    choose(second, "SIL", "(blank)")
    assert ids(second) == ["HAZ_ODD"]


def test_other_long_tables_get_filters_of_their_own(tabs, built):
    page = tabs.open(built().folder, "calculations/S01.html")
    modes = view(page, "calc_s01-failure-modes")
    choose(modes, "Effect", "safe")
    assert modes.locator("output").inner_text() == "20 of 60 rows"


def test_without_a_script_the_whole_table_is_there(tabs, built):
    page = tabs.open(
        built().folder, "management.html?hazards.status=open", java_script_enabled=False
    )
    table = page.locator(LOG).first
    assert len(ids(table)) == 21 and headings(table) == HEADINGS
    assert page.locator(".safety-tools").count() == 0


@pytest.mark.parametrize("theme", THEMES)
def test_a_project_without_safety_content_looks_as_before(tabs, tmp_path, theme):
    text = (
        "Title\n=====\n\nSee ``this`` `link <index.html>`_.\n\n.. note:: A note.\n\n= =\na b\n= =\n"
    )
    conf = f"extensions = ['sphinx_safety']\nhtml_theme = {theme!r}\n"
    run = Project(tmp_path / "plain", {"conf.py": conf, "index.rst": text}).sphinx()
    page = tabs.open(run.folder, "index.html")
    look = """all => all.map((it) => {
        const { color, backgroundColor, textDecoration, maxWidth, margin, padding } = getComputedStyle(it);
        return [color, backgroundColor, textDecoration, maxWidth, margin, padding, it.offsetWidth];
    })"""
    with_ours = page.locator("body *").evaluate_all(look)
    page.locator("link[href*='sphinx-safety.css']").evaluate("it => it.remove()")
    assert page.locator("body *").evaluate_all(look) == with_ours
