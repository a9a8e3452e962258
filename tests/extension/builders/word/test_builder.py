"""The Word files as controlled documents, and among the other outputs of a build."""

import json
import shutil

import docx
import pytest

from tests.cli.test_open_files import held_open
from tests.support.printing import ITEMS, Pdf, write_project
from tests.support.projects import cli
from tests.support.word import Docx, find, text_of, write, write_page

CONF = """
safety_pdf = {
    "number": "TS-001",
    "organisation": "Company A",
    "logo": "logo.svg",
    "paper": "letter",
    "approvals": [{"role": "Verifier", "name": "Engineer B", "date": "2026-01-10"}],
}
"""
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><circle r="9"/></svg>'


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOURCE_DATE_EPOCH", "1700000000")
        return write_page(tmp_path_factory.mktemp("case"), ITEMS, CONF, {"logo.svg": LOGO})


def test_each_file_identifies_itself(written):
    done, case, report = written
    assert done.status == 0, done.warnings
    assert "Company A Train stop Safety Case Document number TS-001" in case
    assert "Verifier Engineer B 2026-01-10" in case
    assert "Technical Safety Report Document number TS-001-TSR" in report
    assert case.find(".//wp:docPr/@descr")[0] == "Logo"
    assert case.find("w:sectPr/w:pgSz/@w:w") == ["12240"]
    assert {text_of(footer) for footer in case.parts("footer")} == {
        "TS-001 · 2023-11-14Page 1 of 1"
    }
    assert docx.Document(case.path).core_properties.title == "Train stop: Safety Case"


def test_the_index_leads_to_an_item_with_its_text(written):
    case = written[1]
    cell = case.find(".//w:tc[.//w:t='HAZ_SPAD']/following-sibling::w:tc[1][.//w:instrText]")[-1]
    kind, bookmark, _ = find(cell, ".//w:instrText")[0].text.split()
    title = case.at(bookmark)
    assert (kind, case.style(title)) == ("PAGEREF", "Item Title")
    assert text_of(title).startswith("HAZ_SPAD\u2002The train passes a signal at danger")
    assert text_of(title.getnext()) == "Nothing stops the train."


def test_builds_are_identical_byte_for_byte(written, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    moved = shutil.copytree(written[0].out.parent / "source", tmp_path / "another place")
    _, *files = write(moved, tmp_path / "out")
    assert [file.data for file in files] == [file.data for file in written[1:]]
    assert {entry.date_time for entry in files[0].archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}


def test_an_open_file_is_marked_and_a_later_build_removes_the_old_ones(tmp_path):
    source = write_project(
        tmp_path, {"index.rst": "Title\n=====\n", "_build/safety-case.docx": "old"}
    )
    built = source / "_build"
    with held_open(built / "safety-case.docx"):
        run = cli("build", source, "--format", "docx", "--all")
    assert (run.status, "safety-case.docx is out of date" in run.err) == (2, True)
    assert "Wrote technical-safety-report.docx" in run.out
    assert cli("build", source, "--format", "reqif").status == 0
    assert not list(built.glob("*.docx*"))


@pytest.mark.parametrize(
    ("only", "formats"), [("docx", "html,pdf,docx"), ("pdf or docx", "pdf,docx")]
)
def test_a_missing_picture_is_one_finding_and_fails_every_output(tmp_path, only, formats):
    page = f"Title\n=====\n\n.. only:: {only}\n\n   .. image:: broken.png\n"
    conf = 'safety_rules = {"picture-missing": "error"}'
    source = write_project(tmp_path, {"index.rst": page, "broken.png": "no picture"}, conf)
    run, built = cli("build", source, "--format", formats), source / "_build"
    assert run.status == 1, run.err
    findings = json.loads((built / "safety.json").read_text(encoding="utf-8"))["findings"]
    assert [finding["rule"] for finding in findings].count("picture-missing") == 1
    case = Docx(built / "safety-case.docx")
    assert "Image not included: broken.png" in case
    assert all("FAILS ITS CHECKS" in text_of(header) for header in case.parts("header"))
    assert "FAILS ITS CHECKS" in Pdf(built / "safety-case.pdf")
