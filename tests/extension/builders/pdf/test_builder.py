"""The PDFs as controlled documents, and what a failure leaves behind."""

import hashlib
import shutil

import pytest

from sphinx_safety import __version__
from sphinx_safety.extension.builders.paper.content.matter import page_mark
from sphinx_safety.extension.builders.paper.typst import engine
from tests.cli.test_open_files import held_open
from tests.support.printing import ITEMS, build, print_page, write_project

LOGO = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30">'
    '<text y="20">LOGOTYPE</text></svg>'
)
CONTROL = """
safety_pdf = {
    "number": "TS-001",
    "revision": "C",
    "date": "2026-01-15",
    "organisation": "Company A",
    "classification": "Internal",
    "logo": "logo.svg",
    "approvals": [{"role": "Verifier", "name": "Engineer B", "date": "2026-01-10"}],
    "history": [{"revision": "B", "change": "Second channel added"}],
    "report": {"revision": "A"},
}
"""
FAILS = "THIS SAFETY CASE FAILS ITS CHECKS"


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    return print_page(tmp_path_factory.mktemp("case"), ITEMS, CONTROL, {"logo.svg": LOGO})


def test_the_cover_identifies_the_document(printed):
    assert printed.status == 0, printed.warnings
    for text in (
        "LOGOTYPE",
        "Company A",
        "Safety Case",
        "Verifier Engineer B 2026-01-10",
        "Passed",
    ):
        assert 0 in printed.case.pages_with(text), text
    assert "Second channel added" in printed.case


def test_the_report_has_its_own_title_and_number_and_no_borrowed_approval(printed):
    assert 0 in printed.report.pages_with("Technical Safety Report")
    assert "TS-001-TSR · Revision A" in printed.report
    assert "Engineer B" in printed.report
    assert "2026-01-10" not in printed.report
    assert "Nothing stops the train." in printed.report


def test_every_page_is_numbered_identified_and_marked_as_a_draft(printed):
    pdf = printed.case
    every = list(range(len(pdf.pages)))
    assert pdf.pages_with("TS-001 · Revision C · 2026-01-15 · Internal") == every
    assert pdf.pages_with("DRAFT") == every
    assert pdf.pages_with("Train stop · Safety Case") == every[1:]
    assert all(index in pdf.pages_with(f"Page {index + 1} of {len(every)}") for index in every)
    assert FAILS not in pdf


def test_bookmarks_and_contents_lead_to_the_chapters(printed):
    pdf = printed.case
    marks = {
        mark.title: pdf.reader.get_destination_page_number(mark)
        for mark in pdf.reader.outline
        if not isinstance(mark, list)
    }
    assert [" ".join(title.split()) for title in marks] == [
        "Document control",
        "Summary",
        "Contents",
        "Title",
        "Appendix A Open points and other lists",
        "Appendix B Index of items",
        "Appendix C Build record",
    ]
    assert marks["Title"] == pdf.pages_with("Nothing stops the train.")[0]
    parts = (mark for marks in pdf.reader.outline if isinstance(marks, list) for mark in marks)
    below = set(map(pdf.reader.get_destination_page_number, parts))
    contents = marks.pop("Contents")
    assert set(pdf.links(contents)) == {*marks.values(), *below}


def test_the_verdict_page_and_the_index_lead_to_the_items(printed):
    pdf = printed.case
    page = pdf.pages_with("Nothing stops the train.")[0]
    assert page in pdf.links(1)
    assert f"HAZ_SPAD {page + 1} REQ_STOP" in pdf


def test_the_build_record_names_the_tool_and_hashes_the_inputs(printed):
    source = printed.out.parent / "source" / "index.rst"
    assert f"sphinx-safety {__version__}" in printed.case
    assert f"index.rst {hashlib.sha256(source.read_bytes()).hexdigest()}" in printed.case


def test_it_declares_pdf_a_and_embeds_its_fonts(printed):
    reader = printed.case.reader
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("2", "U")
    fonts = [font for page in reader.pages for font in page["/Resources"]["/Font"].values()]
    assert fonts
    for font in fonts:
        descriptor = font["/DescendantFonts"][0]["/FontDescriptor"]
        assert "/FontFile2" in descriptor or "/FontFile3" in descriptor


def test_a_failing_case_is_written_and_marked_whatever_the_template(tmp_path):
    template = (
        '#import "words/motto.typ": motto\n'
        "#let cover(doc) = [Own cover of #doc.title, #motto]\n"
        "#let style(doc, body) = { set page(foreground: none); body }\n"
    )
    printed = print_page(
        tmp_path,
        ITEMS.replace("40 FIT", "40000 FIT") + "\n.. hazard-log::\n",
        'safety_stage = "release"\nsafety_pdf = {"template": "house/style.typ", "paper": "Letter"}',
        {"house/style.typ": template, "house/words/motto.typ": '#let motto = "on time"'},
    )
    assert printed.status == 1
    for pdf in (printed.case, printed.report):
        assert pdf.pages_with(FAILS) == list(range(len(pdf.pages)))
        assert "DRAFT" not in pdf
        assert tuple(pdf.reader.pages[0].mediabox[2:]) == (612, 792)
    assert printed.case.pages_with("Own cover of Safety Case, on time") == [0]


def test_a_passing_release_is_not_marked():
    assert page_mark(passed=True, stage="release") is None


def test_the_hazard_log_is_turned_and_repeats_its_header(tmp_path):
    hazards = "".join(
        f".. hazard:: The points move under train number {number}\n   :id: HAZ_{number:03}\n"
        "   :severity: marginal\n   :frequency: 1e-6 /h\n   :cause: Two cable cores touch in the trench\n"
        "   :consequence: Derailment on the points at low speed\n   :owner: Engineer A\n\n"
        for number in range(40)
    )
    pdf = print_page(tmp_path, f"{hazards}.. hazard-log::\n").case
    turned = [index for index in range(len(pdf.pages)) if pdf.is_landscape(index)]
    assert len(turned) > 1
    assert all("HazardlogIDHazard" in pdf.pages[index] for index in turned)
    assert f"Hazard log: see Table 1, on page {turned[0] + 1}." in pdf
    assert all(f"HAZ_{n:03}" in "".join(pdf.pages[i] for i in turned) for n in range(40))


def test_builds_are_identical_byte_for_byte(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    needs = ".. req:: Plain\n   :id: R_PLAIN\n\n.. needtable::\n"
    first = print_page(tmp_path / "one", ITEMS + "\n" + needs)
    expected = (first.case.data, first.report.data)
    moved = shutil.copytree(tmp_path / "one" / "source", tmp_path / "another place")
    for again in (build(moved, tmp_path / "two"), build(tmp_path / "one" / "source", first.out)):
        assert (again.case.data, again.report.data) == expected
    assert "2023-11-14" in first.case


@pytest.mark.parametrize(
    ("conf", "message"),
    [
        ('safety_pdf = {"template": "bad.typ"}', "unknown variable: nonsense"),
        ('safety_pdf = {"template": "empty.typ"}', "The template defines none of"),
        ('safety_pdf = {"logo": "bad.typ"}', "The logo"),
        ('safety_pdf = {"revison": "A"}', "Did you mean 'revision'?"),
    ],
)
def test_a_failure_leaves_no_pdf_and_no_traceback(tmp_path, printed, conf, message):
    (tmp_path / "out").mkdir()
    for old in printed.out.glob("*.pdf"):
        shutil.copy(old, tmp_path / "out")
    templates = {"bad.typ": "#let cover(doc) = nonsense", "empty.typ": "#let covr(doc) = []"}
    failed = print_page(tmp_path, ITEMS, conf, templates)
    assert failed.status == 2
    assert message in failed.warnings
    assert "Traceback" not in failed.warnings
    assert not list(failed.out.glob("*.pdf*"))


def test_a_pdf_that_is_open_is_marked_and_the_other_is_written(tmp_path):
    old = write_project(tmp_path / "out", {"safety-case.pdf": "old"}) / "safety-case.pdf"
    with held_open(old):
        printed = print_page(tmp_path, ITEMS)
    assert printed.status == 2
    assert "safety-case.pdf is out of date" in printed.warnings
    assert (printed.out / "safety-case.pdf is OUT OF DATE.txt").is_file()
    assert "Nothing stops the train." in printed.report


def test_a_crash_while_reading_leaves_no_old_pdf(tmp_path):
    crash = 'def setup(app):\n    app.connect("source-read", lambda *_: 1 / 0)'
    old = write_project(tmp_path / "out", {"safety-case.pdf": "old"}) / "safety-case.pdf"
    assert print_page(tmp_path, ITEMS, crash).status == 2
    assert not old.exists()


def test_a_long_document_has_the_same_pages_and_links(tmp_path, monkeypatch):
    def printed(name):
        pdf = print_page(tmp_path / name, ITEMS).case
        pages = {page.indirect_reference.idnum: n for n, page in enumerate(pdf.reader.pages)}
        links = (link.get_object() for page in pdf.reader.pages for link in page.get("/Annots", ()))
        places = (link["/Dest"] for link in links if "/Dest" in link)
        return pdf.pages[:-1], [pages[place[0].idnum] for place in places]

    short = printed("short")
    monkeypatch.setattr(engine, "LONG_SOURCE", 0)
    assert printed("long") == short
    assert len(set(short[1])) > 2
