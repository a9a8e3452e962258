"""The explorer and the previews, from a folder and with no network."""

import pytest

from tests.support.browser import violations
from tests.support.environment import package
from tests.support.projects import Project

MARKUP = "<img src=x onerror=a()> '\\ </noscript></script> &amp;"
MORE = f"""
.. evidence:: {MARKUP}
   :id: EV_LOST
   :file: absent.pdf
   :supports: REQ_STOP

   ``{MARKUP}``

.. safety-requirement:: Slip of the pen
   :id: REQ_SLIP
   :refines: SF_STOP, SF_GONE

.. spec:: Brake valve
   :id: SPEC_VALVE
   :status: agreed
   :links: REQ_STOP

The valve is in :need:`SPEC_VALVE`.

.. thr-tree::
"""
MANY = "\n".join(
    f".. safety-requirement:: Detail {n}\n   :id: REQ_{n}\n   :refines: REQ_SLIP\n"
    for n in range(40)
)
FORMS = [("html", "furo"), ("dirhtml", "sphinx_rtd_theme"), ("singlehtml", "furo")]


def case(folder):
    project = Project(folder / "case").append("hazards.rst", MORE)
    return project.append("calculations.rst", MANY).replace("9000,600", "9000,tbd")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project, folders = case(tmp_path_factory.mktemp("explorer")), {}

    def build(builder="html", theme="furo"):
        package(theme)
        if builder not in folders:
            folders[builder] = project.sphinx("-D", f"html_theme={theme}", builder=builder).folder
        return folders[builder]

    return build


def explorer(tabs, folder, address="", **options):
    page = tabs.open(folder, f"safety-explorer.html{address}", **options)
    page.wait_for_selector(".safety-node")
    return page


def node(page, key):
    return page.locator(f'.safety-node[data-id="{key}"]')


def shown(page):
    return page.eval_on_selector_all(".safety-node", "all => all.map(it => it.dataset.id)")


def wait_for(page, key, mark="chosen"):
    page.wait_for_selector(f'.safety-{mark}[data-id="{key}"]')


def walk(page, steps):
    found = []
    for step in range(1, steps + 1):
        page.locator("button.safety-main").press("Enter")
        page.get_by_text(f"Broken link {step} of").wait_for()
        found.append(page.locator(".safety-stop").get_attribute("data-id"))
    return found


@pytest.mark.parametrize(("builder", "theme"), FORMS)
def test_from_a_card_to_the_explorer_and_back(tabs, built, builder, theme):
    start = {"html": "hazards.html", "dirhtml": "hazards/index.html", "singlehtml": "index.html"}
    page = tabs.open(built(builder, theme), start[builder])
    page.locator("#THR_BRAKE a", has_text="HAZ_SPAD").first.hover()
    assert "Nothing stops the train." in page.get_by_role("tooltip").inner_text()
    page.get_by_role("link", name="Trace THR_BRAKE").click()
    wait_for(page, "THR_BRAKE")
    above, chosen, below = (
        node(page, key).bounding_box() for key in ("HAZ_SPAD", "THR_BRAKE", "CALC_LOGIC")
    )
    assert above["y"] < chosen["y"] < below["y"]
    assert "not demonstrated" in node(page, "THR_BRAKE").inner_text()
    assert page.locator(".safety-explorer").bounding_box()["width"] > 1000
    node(page, "CALC_LOGIC").get_by_role("link", name="CALC_LOGIC").click()
    page.wait_for_selector("#CALC_LOGIC.safety-card:target")


def test_the_navigation_beside_the_single_page_leads_back_to_it(tabs, built):
    page = explorer(tabs, built("singlehtml"))
    page.locator(".sidebar-tree").get_by_role("link", name="Calculations").click()
    page.wait_for_selector("#CALC_LOGIC.safety-card")
    assert "/index.html#" in page.url


def test_search_by_keyboard_and_the_address(tabs, built):
    page = explorer(tabs, built())
    search = page.get_by_role("combobox")
    search.press_sequentially("calculation channel")
    assert page.get_by_role("option").count() == 2
    search.press("ArrowDown")
    search.press("Enter")
    wait_for(page, "CALC_LOGIC")
    assert page.url.endswith("#item=CALC_LOGIC")
    assert "gives lambda_du, lambda_dd to" in page.locator(".safety-graph").inner_text()
    search.fill("valve")
    page.get_by_role("option").click()
    wait_for(page, "SPEC_VALVE")
    assert "agreed" in node(page, "SPEC_VALVE").inner_text()
    assert "REQ_STOP" in shown(page)
    page.go_back()
    wait_for(page, "CALC_LOGIC")
    page.goto(page.url.replace("CALC_LOGIC", "OLD"))
    page.get_by_text("This case has no item OLD.").wait_for()


def test_root_causes_come_first_and_each_has_an_address(tabs, built):
    page = explorer(tabs, built())
    assert walk(page, 4) == ["REQ_SLIP", "EV_LOST", "CALC_CHANNEL", "REQ_0"]
    page.get_by_role("button", name="Previous").click()
    wait_for(page, "CALC_CHANNEL", "stop")
    page.reload()
    wait_for(page, "CALC_CHANNEL", "stop")
    assert shown(page) == ["", "HAZ_SPAD", "THR_BRAKE", "CALC_LOGIC", "CALC_CHANNEL"]
    assert "tbd" in page.locator(".safety-details").inner_text()


def test_broken_links_are_those_below_the_chosen_item(tabs, built):
    page = explorer(tabs, built(), "#item=THR_BRAKE")
    assert walk(page, 1) == ["CALC_CHANNEL"]
    assert page.locator("button.safety-main").is_disabled()
    page = explorer(tabs, built(), "#item=REQ_SLIP")
    assert walk(page, 1) == ["REQ_SLIP"]
    assert "missing" in node(page, "SF_GONE").inner_text()
    page = explorer(tabs, built(), "#item=CALC_RELAY")
    assert page.locator(".safety-progress").inner_text() == "No broken link at or below CALC_RELAY."


def test_circles_and_the_links_of_the_project(tabs, project):
    project.append(
        "hazards.rst",
        """
        .. thr:: Half
           :id: THR_HALF
           :apportions: THR_BRAKE
           :value: THR_BRAKE.thr / 2

        .. claim:: One
           :id: ONE
           :supports: TWO, ONE

        .. claim:: Two
           :id: TWO
           :supports: ONE

        .. spec:: Valve
           :id: SPEC_VALVE
           :links: REQ_GONE
        """,
    )
    page = tabs.open(project.sphinx().folder, "hazards.html")
    page.get_by_role("link", name="Trace SPEC_VALVE").click()
    wait_for(page, "SPEC_VALVE")
    assert "It links to REQ_GONE" in page.locator(".safety-details").inner_text()
    page.get_by_role("button", name="Whole case").click()
    wait_for(page, "")
    assert set(walk(page, 2)) == {"ONE", "THR_HALF"}
    page.goto(page.url.partition("#")[0] + "#item=THR_HALF")
    wait_for(page, "THR_HALF")
    assert node(page, "THR_BRAKE").bounding_box()["y"] < node(page, "THR_HALF").bounding_box()["y"]


def test_a_lost_item_is_a_broken_link_of_the_whole_case(tabs, project):
    page = explorer(
        tabs, project.replace(".. safety-requirement::", ".. safety-requirement:").sphinx().folder
    )
    assert walk(page, 1) == [""]
    assert "REQ_STOP" in page.locator(".safety-details").inner_text()


def test_many_neighbours_open_a_few_at_a_time_by_keyboard(tabs, built):
    page = explorer(tabs, built(), "#item=REQ_SLIP")

    def details():
        return [key for key in shown(page) if key[4:].isdigit()]

    assert details() == [f"REQ_{n}" for n in range(5)]
    page.get_by_role("button", name="35 more below REQ_SLIP").press("Enter")
    assert len(details()) == 10
    assert page.locator(":focus").inner_text() == "Detail 5"
    page.get_by_role("button", name="40 below REQ_SLIP").press("Enter")
    assert details() == []
    page.keyboard.press("Enter")
    assert len(details()) == 5
    page.locator(".safety-details").get_by_role("button", name="10 more").click()
    page.locator(".safety-details").get_by_role("link", name="REQ_39").press("Enter")
    wait_for(page, "REQ_39")
    assert page.locator(":focus").inner_text() == "Detail 39"


def test_fit_shows_all_that_is_open(tabs, built):
    page = explorer(tabs, built(), "#item=REQ_SLIP")
    page.get_by_role("button", name="35 more below REQ_SLIP").click()
    overflows = "it => it.scrollWidth > it.clientWidth"
    assert page.locator(".safety-graph").evaluate(overflows)
    page.get_by_role("button", name="Fit").click()
    assert not page.locator(".safety-graph").evaluate(overflows)


def test_a_preview_on_hover_loads_late_can_be_hovered_and_replaces_the_tooltip(tabs, built):
    page = tabs.open(built(), "hazards.html")
    assert page.evaluate("sphinxSafety.data") is None
    link, preview = (
        page.locator("#THR_BRAKE a", has_text="CALC_RELAY").first,
        page.get_by_role("tooltip"),
    )
    link.hover()
    words = " ".join(preview.text_content().split())
    assert all(
        part in words for part in ("Calculation", "CALC_RELAY", "Brake relay", "pfh = 3 × 10⁻⁸ /h")
    )
    assert link.get_attribute("title") is None
    preview.hover()
    page.wait_for_timeout(400)
    assert preview.is_visible()
    page.mouse.move(0, 0)
    preview.wait_for(state="detached")
    assert link.get_attribute("title") == "Brake relay"


@pytest.mark.parametrize(
    ("selector", "words"),
    [("p > a.reference[href$='#SPEC_VALVE']", "agreed"), ("svg a[href$='#THR_BRAKE']", "not demonstrated")],
)  # fmt: skip
def test_a_preview_on_focus_goes_with_escape(tabs, built, selector, words):
    page = tabs.open(built(), "hazards.html")
    link, preview = page.locator(selector).first, page.get_by_role("tooltip")
    link.focus()
    assert words in preview.inner_text()
    assert link.get_attribute("aria-describedby") == preview.get_attribute("id")
    page.keyboard.press("Escape")
    assert preview.count() == 0
    assert link.evaluate("it => it === document.activeElement")


def test_text_stays_text(tabs, built):
    page = explorer(tabs, built(), "#item=EV_LOST")
    node(page, "EV_LOST").get_by_role("link", name="EV_LOST").hover()
    assert page.get_by_role("tooltip").inner_text().count(MARKUP) == 2
    assert MARKUP in node(page, "EV_LOST").text_content()
    page.get_by_role("combobox").fill("onerror")
    assert MARKUP in page.get_by_role("option").inner_text()
    assert page.locator("img[src=x]").count() == 0


def test_without_javascript_it_is_an_index(tabs, built):
    page = tabs.open(built(), "index.html", java_script_enabled=False)
    page.get_by_role("link", name="Trace explorer").first.click()
    page.wait_for_url("**/safety-explorer.html")
    assert page.locator("tbody tr").count() == 52
    assert MARKUP in page.locator("tr", has_text="EV_LOST").inner_text()
    assert "not demonstrated" in page.locator("tr", has_text="THR_BRAKE").inner_text()
    page.get_by_role("link", name="THR_BRAKE").click()
    page.wait_for_selector("#THR_BRAKE:target")


def test_without_its_data_it_is_an_index_too(tabs, project):
    folder = project.sphinx().folder
    (folder / "_static/safety-explorer/data.js").unlink()
    page = tabs.open(folder, "safety-explorer.html")
    page.get_by_text("could not be loaded").wait_for()
    assert page.locator("tbody tr").count() == 8
    assert "ERR_FILE_NOT_FOUND" in tabs.faults.pop()


def test_new_data_has_a_new_address_which_no_cache_can_hold(tabs, project):
    page, addresses = explorer(tabs, project.sphinx().folder, "#item=THR_BRAKE"), []
    for state in ("met", "unmet"):
        assert node(page, "THR_BRAKE").locator(".safety-status").first.inner_text() == state
        addresses += page.eval_on_selector_all(
            "script[src*='/version.js'], script[src*='/data.js']", "all => all.map(it => it.src)"
        )
        if state == "met":
            project.replace("9000,600", "9000,9000").sphinx()
            page.reload()
    assert len(set(addresses)) == 4


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(tabs, built, scheme):
    page = explorer(tabs, built(), "#item=HAZ_SPAD&broken=REQ_SLIP", color_scheme=scheme)
    node(page, "SF_STOP").get_by_role("link", name="SF_STOP").focus()
    page.get_by_role("tooltip").wait_for()
    assert violations(page) == []
    page.get_by_role("combobox").fill("re")
    assert violations(page) == []


def test_axe_finds_nothing_serious_in_the_other_theme(tabs, built):
    page = tabs.open(built(*FORMS[1]), "safety-explorer/index.html#item=THR_BRAKE")
    wait_for(page, "THR_BRAKE")
    assert violations(page) == []
