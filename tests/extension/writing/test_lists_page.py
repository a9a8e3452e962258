"""The lists behind the counts, through real builds."""

import io
from urllib.parse import urljoin

import openpyxl
import pytest
from bs4 import BeautifulSoup

from tests.support.browser import violations
from tests.support.printing import Pdf
from tests.support.projects import CONF, Project, cli

CONCLUSION = "Conclusion\n==========\n\n.. safety-section:: conclusion\n"
UNVERIFIED = "1 requirement has no evidence yet"


def concluded(project):
    project.write("end/conclusion.rst", CONCLUSION)
    return project.replace("   calculations\n", "   calculations\n   end/conclusion\n")


def followed(run, page, link):
    """The element that a link leads to."""
    path, _, fragment = urljoin(page, link["href"]).partition("#")
    soup = BeautifulSoup(run.read(path + "index.html" * path.endswith("/")), "html.parser")
    (target,) = soup.select(f'[id="{fragment}"]') if fragment else soup.select("[role=main] h1")
    return target


@pytest.mark.parametrize(
    ("builder", "pages"),
    [
        ("html", ["index.html", "end/conclusion.html", "safety-lists.html"]),
        ("dirhtml", ["index.html", "end/conclusion/index.html", "safety-lists/index.html"]),
        ("singlehtml", ["index.html"]),
    ],
)
def test_every_link_of_the_counts_and_the_lists_leads_somewhere(project, builder, pages):
    run = concluded(project).sphinx("-W", builder=builder)
    assert run.status == 0
    for page in pages:
        soup = BeautifulSoup(run.read(page), "html.parser")
        links = soup.select(".safety-report a, .safety-banner a")
        targets = {link.text: followed(run, page, link) for link in links}
        assert targets[UNVERIFIED].text == UNVERIFIED
        assert targets[UNVERIFIED].find_next("a").text == "REQ_STOP"
    explorer = run.page("index").find("a", string="Trace explorer")
    assert followed(run, "index.html", explorer).text == "Trace explorer"


def test_the_page_follows_a_data_file_and_gives_way_to_a_document(project):
    assert "is not met" not in project.sphinx().text("safety-lists")
    project.replace("9000,600", "9000,6000")
    assert "THR_BRAKE is not met: achieved" in project.sphinx().text("safety-lists")
    project.write("safety-lists.rst", ":orphan:\n\nOur own lists\n=============\n")
    run = project.sphinx()
    assert "Our own lists" in run.text("safety-lists") and UNVERIFIED in run.text("safety-lists-2")
    assert run.page("index").find("a", string=UNVERIFIED)["href"].startswith("safety-lists-2.html#")
    (project.root / "safety-lists.rst").unlink()
    run = project.sphinx()
    assert [path.name for path in run.folder.glob("safety-lists*")] == ["safety-lists.html"]
    assert run.page("index").find("a", string=UNVERIFIED)["href"].startswith("safety-lists.html#")


def test_a_project_without_a_case_has_no_lists(tmp_path):
    project = Project(tmp_path / "plain", {"conf.py": CONF, "index.rst": "Plain\n=====\n"})
    assert not list(project.sphinx().folder.glob("safety-lists*"))
    assert "Open points" not in project.sphinx(builder="singlehtml").text("index")


@pytest.mark.parametrize(("builder", "name"), [("text", "index.txt"), ("latex", "trainstop.tex")])
def test_other_builders_print_what_the_conclusion_counts(project, builder, name):
    text = " ".join(concluded(project).sphinx(builder=builder).read(name).split())
    assert "Nobody is project manager" in text.partition("Open points and lists")[2]


def test_the_author_gets_the_remedy_and_the_assessor_the_facts(project, tmp_path):
    concluded(project).replace("30 FIT", "30 FITS").append("hazards.rst", ".. safety-findings::")
    run = cli("build", project.root, "--output", tmp_path / "out", "--format", "html,pdf,xlsx")
    run.folder = tmp_path / "out"
    advice = ["Give evidence", "Write a vv-role", "Reduce it", "Mark each"]
    for whole in (run.err, run.read("safety.json"), run.read("junit.xml")):
        assert all(words in whole for words in advice)
    book = openpyxl.load_workbook(io.BytesIO((run.folder / "safety-case.xlsx").read_bytes()))
    cells = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    pages = " ".join(
        run.text(f"html/{page}") for page in ("index", "hazards", "calculations", "safety-lists")
    )
    for text in (cells, pages, Pdf(run.folder / "safety-case.pdf")):
        assert all(fact in text for fact in (UNVERIFIED, "FITS", "Nobody is project manager"))
        assert not any(words in text for words in advice)


def test_the_front_page_of_a_failing_case_fits_two_screens(project, tabs):
    broken = "\n\n".join(
        f".. hazard:: Hazard {n}\n   :id: HAZ_{n}\n   :severity: critical\n   :frequency: 1e-{n % 9 + 1} /h\n\n"
        f".. thr:: Limit {n}\n   :id: THR_{n}\n   :limits: HAZ_{n}\n   :value: 1e-7 /h"
        for n in range(60)
    )
    project.append("hazards.rst", broken).configure(html_theme="furo", safety_stage="release")
    run = project.sphinx()
    assert len(run.data["findings"]) > 200
    page = tabs.open(run.folder, "index.html")
    assert page.evaluate("document.documentElement.scrollHeight") < 2 * 900
    page.get_by_role("link", name="60 THRs are not demonstrated").click()
    assert page.locator(":target").inner_text() == "60 THRs are not demonstrated"
    assert violations(page) == []
