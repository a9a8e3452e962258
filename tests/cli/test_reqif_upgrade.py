"""Projects that were written, and reviewed, when less of a ReqIF file was read."""

from pathlib import Path

import pytest

from tests.support.projects import CONF, Project, cli
from tests.support.reqif import Thing, reqif, text

HAZARD = Thing(
    "H1", {"Title": "Door", "Severity": "marginal", "Frequency": "rare", "THR": "1e-8 /h"}, "Hazard"
)
IMPORT = ".. safety-import:: in.reqif\n"


def thr(value, key="THR_H1"):
    return f".. thr:: Own\n   :id: {key}\n   :limits: H1\n   :value: {value}\n"


def project_of(tmp_path, *pages, key="THR_H1"):
    names = [f"p{n}" for n in range(len(pages))]
    index = "In\n==\n\n.. toctree::\n   :glob:\n\n   p*\n\n"
    index += f".. calculation:: Lock\n   :id: C\n   :demonstrates: {key}\n\n   pfh = 5 FIT\n"
    files = {f"{name}.rst": f"P\n=\n\n{page}" for name, page in zip(names, pages, strict=True)}
    files |= {"conf.py": CONF, "index.rst": index, "in.reqif": reqif(HAZARD)}
    return Project(tmp_path / "case", files)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("apart", [True, False])
def test_the_projects_own_thr_stands_for_the_imported_one(tmp_path, order, apart):
    pages = [IMPORT, thr("2 * 5 FIT")][::order]
    run = project_of(tmp_path, *(pages if apart else ["\n".join(pages)])).sphinx("-W")
    assert (run.status, run.data["items"]["THR_H1"]["title"]) == (0, "Own")
    assert sum(len(run.page(f"p{n}").select("#THR_H1")) for n in range(1 + apart)) == 1


def test_it_may_have_another_id(tmp_path):
    project = project_of(tmp_path, IMPORT, thr("10 FIT", "T"), key="T")
    run = project.check()
    assert (run.status, set(run.data["items"])) == (0, {"H1", "T", "C"})
    run = project.append("p1.rst", ".. needextend:: T\n   :value: 20 FIT").check()
    assert run.rules() == {"lost-item"}
    assert "THR_H1" in project.replace("10 FIT", "20 FIT").check().data["items"]


def test_either_thr_may_change_between_builds(tmp_path):
    project = project_of(tmp_path, IMPORT, "Nothing")

    def build(page):
        run = project.write("p1.rst", f"P\n=\n\n{page}").sphinx()
        return run.status, run.data["items"]["THR_H1"]["title"], run.messages()

    assert build("Nothing") == (0, "Door", "")
    assert build(thr("10 FIT")) == (0, "Own", "")
    project.write("in.reqif", reqif(HAZARD).replace("1e-8", "1e-9"))
    status, _, message = build(thr("10 FIT"))
    assert status == 1
    for words in ("1e-9 /h (in.reqif:7)", "THR_H1 (p1.rst:4) has 10 FIT", ":columns: thr: none"):
        assert words in message
    assert build("Nothing")[:2] == (1, "Door")
    project.replace(IMPORT, f"{IMPORT}   :columns: thr: none\n")
    assert build(thr("10 FIT")) == (0, "Own", "")


ROW = "<tr><td>Speed</td><td>80</td>{}</tr>"
REVIEWED = reqif(
    text("LIST", "<p>It shall</p><ul><li>stop</li><li>lock</li></ul>"),
    text("SUB", "T<sub>1</sub> is 10<sup>3</sup> h", Remark="Long"),
    text("TABLE", f"<table>{ROW.format('')}</table>"),
    Thing("NAMED", {"Name": "Horn", "ReqIF.Text": "It sounds."}),
    text("GAP", f"<table>{ROW.format('<td></td>')}</table>"),
    text("LINK", '<a href="a.pdf">Plan</a>'),
    text("STRUCK", "<ul><li>Do <del>not</del> go</li></ul>"),
    HAZARD,
    relations=[("LIST", "refines", "NAMED"), ("SUB", "Satisfies", "LIST")],
).replace("reqif-xhtml", "xhtml")
#: Written by commit e192d46 for ``reviewed_project``.
STORED = Path(__file__).with_name("reqif-reviews.txt")
NEVER_HELD = {"GAP", "LINK", "STRUCK"}


def reviewed_project(tmp_path):
    project = project_of(tmp_path, IMPORT, thr("10 FIT"), ".. needextend:: SUB\n   :tags: late\n")
    return project.write("in.reqif", REVIEWED)


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        ("", "", set()),
        (">lock<", ">open<", {"LIST", "NAMED"}),
        (
            "10<xhtml:sup>3</xhtml:sup>",
            "1<xhtml:sub>0</xhtml:sub><xhtml:sup>3</xhtml:sup>",
            {"SUB"},
        ),
        ("is 10", "is_ 10", {"SUB"}),
        (":tags: late", ":tags: soon", {"SUB"}),
        (">80<", ">90<", {"TABLE"}),
        ('"Horn"', '"Bell"', {"NAMED"}),
        ('"1e-8 /h"', '"10 FIT"', {"H1"}),
    ],
)
def test_a_stored_review_matches_where_only_layout_is_new(tmp_path, old, new, changed):
    project = reviewed_project(tmp_path).write("in.reqif", REVIEWED.replace(old, new))
    project.write("p2.rst", project.read("p2.rst").replace(old, new))
    project.write("safety-reviews.txt", STORED.read_bytes())
    reviews = project.check().data["reviews"]
    assert len(reviews) == 8
    assert {review["item"] for review in reviews if review["changed"]} == changed | NEVER_HELD


def test_reviewing_again_ends_the_doubt(tmp_path):
    project = reviewed_project(tmp_path).write("safety-reviews.txt", STORED.read_bytes())
    assert cli("review", *NEVER_HELD, "--by", "Engineer A", "-C", project.root).status == 0
    assert project.check().status == 0
    assert project.write("in.reqif", REVIEWED.replace("a.pdf", "b.pdf")).check().status == 1
