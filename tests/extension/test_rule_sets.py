"""Rule sets and answers, through real builds."""

import json
from importlib.resources import files
from xml.etree import ElementTree

import jsonschema
import openpyxl
import pytest

from sphinx_safety.case.model.digests import portable_digest
from tests.support.printing import Pdf
from tests.support.projects import Project, cli

SELFTEST = files("sphinx_safety.selftest") / "case"
METHOD = """
from sphinx_safety.diagnostics import Rule
from sphinx_safety.methods.framework import Kind, Method

def compute(sheet):
    sheet.record("pfh", sheet.number("x"), kind=Kind.RATE, output=True)
    sheet.doubt(Rule.TIMES_DISAGREE, "life", "Its life ends before its test.")
    sheet.doubt(Rule.VALUE_IMPLAUSIBLE, "x", "It hardly ever fails.")

safety_methods = [Method("own", "A method of the team.", compute, model=True)]
"""
LIFE = "times-disagree life: It is replaced every year."
RATE = "value-implausible x: See the maker's test."
RST = ".. calculation:: Lamp\n   :id: LAMP\n   :method: own\n   :demonstrates: THR\n{}\n   x = 1 FIT\n"
MYST = "```{{calculation}} Lamp\n{}\n\nx = 1 FIT\n```\n"
COLONS = ":id: LAMP\n:method: own\n:demonstrates: THR\n"
YAML = "---\nid: LAMP\nmethod: own\ndemonstrates: THR\n"


def release(root, options="", name="lamp.rst", **settings):
    """A complete case at release under set 2, in which LAMP has two doubts."""
    texts = {path.name: path.read_bytes() for path in SELFTEST.iterdir() if path.is_file()}
    conf, index = (texts.pop(name).decode() for name in ("conf.txt", "index.txt"))
    project = Project(root, texts)
    project.write("index.rst", index.replace("PINNED", portable_digest(root / "product.json")))
    project.append("index.rst", ".. toctree::\n\n   lamp").write("conf.py", conf + METHOD)
    project.configure(release="1.0", **settings)
    if name.endswith(".md"):
        project.append("conf.py", 'extensions.append("myst_parser")')
        return project.write(name, "# Lamp\n\n" + MYST.format(options))
    return project.write(name, "Lamp\n====\n\n" + RST.format(options))


def answers(run):
    return {entry["doubt"]: entry["answer"] for entry in run.data["answered_doubts"]}


BOTH = {"life": "It is replaced every year.", "x": "See the maker's test."}


def test_the_author_is_told_how_to_answer_and_the_assessor_is_not(tmp_path):
    project = release(tmp_path / "case")
    checked, built = project.check(), project.sphinx()
    assert (checked.status, built.status) == (1, 1)
    assert checked.rules() == {"times-disagree", "value-implausible"}
    for told in (checked.err, built.err, built.read("junit.xml")):
        assert "\n    :answers: times-disagree life: …" in told
    assert ":answers:" not in built.text("index") + built.text("lamp") + built.read("safety.json")
    assert "safety_rule_set" not in built.out


def test_set_1_warns_and_says_that_set_2_exists(tmp_path):
    project = release(tmp_path / "case").replace("safety_rule_set = 2", "")
    built = project.sphinx("-W")
    assert (built.status, built.data["rule_set"]) == (0, 1)
    assert built.out.count("safety_rule_set = 2") == 1
    assert "rule set 1" in built.text("index")
    strict = project.sphinx("-D", "safety_rule_set=2")
    assert (strict.status, strict.data["rule_set"]) == (1, 2)


def test_the_front_page_follows_a_change_of_set_alone(project):
    assert "rule set 1" in project.sphinx().text("index")
    assert "rule set 2" in project.sphinx("-D", "safety_rule_set=2").text("index")


@pytest.mark.parametrize("value", ["3", "True", "2.5"])
def test_a_bad_set_on_the_command_line_fails(project, value):
    built = project.sphinx("-D", f"safety_rule_set={value}", builder="dummy")
    assert (built.status, built.rules()) == (1, {"invalid-setting"})


def test_a_new_case_is_under_set_2(tmp_path):
    cli("init", tmp_path / "new")
    run = cli("check", tmp_path / "new", "--json")
    assert (run.status, run.data["rule_set"]) == (0, 2)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("lamp.rst", f"   :answers:\n      {LIFE}\n      {RATE}\n"),
        ("lamp.rst", f"   :answers: {LIFE.replace(' every', chr(10) + '      every')}; {RATE}\n"),
        ("lamp.md", f"{COLONS}:answers: {LIFE} {RATE}"),
        ("lamp.md", f"{COLONS}:answers: {LIFE}\n:  {RATE}"),
        ("lamp.md", f"{YAML}answers: |\n  {LIFE}\n  {RATE}\n---"),
    ],
)
def test_several_answers_in_one_option(tmp_path, name, options):
    built = release(tmp_path / "case", options, name).sphinx("-W", builder="dummy")
    assert (built.status, built.data["findings"], answers(built)) == (0, [], BOTH)


def test_every_output_names_the_set_and_shows_the_answers(tmp_path):
    text = "=1+1 <b>x</b> *y* #panic() $z$ [[copy('id')]] \\input{a}"
    project = release(tmp_path / "case", f"   :answers: {LIFE} value-implausible x: {text}\n")
    out = tmp_path / "out"
    built = cli("build", project.root, "--output", out, "--format", "html,pdf,xlsx,reqif")
    built.folder = out
    assert built.status == 0, built.err
    tally = "0 warnings, 2 doubts answered; stage release, rule set 2."
    assert tally in built.out
    schema = json.loads((files("sphinx_safety") / "safety.schema.json").read_bytes())
    jsonschema.validate(built.data, schema)
    assert tally in built.page("html/index").select_one(".safety-banner").get_text()
    for page in ("html/safety-lists", "html/lamp"):
        assert f"It hardly ever fails. {'Answer ' * (page == 'html/lamp')}{text}" in built.text(
            page
        )
    for name in ("safety-case.pdf", "technical-safety-report.pdf"):
        pdf = Pdf(out / name)
        assert all(said in pdf for said in ("Rule set 2", "Answered doubts", text))
        assert "times-disagree life" not in pdf
    book = openpyxl.load_workbook(out / "safety-case.xlsx")
    assert any(tally in str(cell.value) for cell in book["Summary"]["A"])
    assert (text, "s") in [(cell.value, cell.data_type) for cell in book["Answered doubts"]["C"]]
    junit = ElementTree.parse(out / "junit.xml")
    assert junit.find(".//property[@name='rule set']").get("value") == "2"
    latex = project.sphinx(builder="latex")
    assert "{Checked under rule set 2}" in latex.read("sphinxsafety.sty")
    for name in ("safety-case.xlsx", "safety-case.reqif"):
        assert cli("import", out / name, "--output", out / f"{name}.rst").status == 0
        assert f":answers: {LIFE} value-implausible x: {text}" in built.read(f"{name}.rst")


def pinning(root, other, options=""):
    project = release(root, f"   :answers: {LIFE} {RATE}\n").write("other.json", other.check().out)
    pin = f"   :version: 1.0\n   :sha256: {portable_digest(root / 'other.json')}\n"
    passed_on = ".. srac:: Passed on\n   :id: ON\n   :closes: OTHER.SRAC\n"
    case = f".. related-case:: Other\n   :id: OTHER\n   :file: other.json\n{pin}{options}"
    return project.append("lamp.rst", f"{case}\n{passed_on}")


def test_a_case_learns_of_the_open_doubts_of_a_related_case(tmp_path):
    other = release(tmp_path / "other", f"   :answers: {RATE}\n", safety_rule_set=1)
    other.write("index.rst", other.read("index.rst").replace("PRODUCT", "RELAY_CASE"))
    run = pinning(tmp_path / "open", other).check()
    doubts = [(f["item"], f["doubt"], f["severity"]) for f in run.data["findings"] if "doubt" in f]
    assert (run.status, doubts) == (1, [("OTHER", "LAMP.life", "error")])
    answer = "   :answers: times-disagree LAMP.life: We replace it.\n"
    built = pinning(tmp_path / "answered", other, answer).sphinx()
    assert (built.status, answers(built)["LAMP.life"]) == (0, "We replace it."), built.messages()
    assert "Doubts answered in that case" in built.text("lamp")


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ({"needs_fields": {"answers": {"nullable": True}}}, "Question 12"),
        ({"needs_fields": {"answers": {"nullable": True, "schema": {"type": "integer"}}}}, "12"),
        ({"needs_links": {"answers": {"incoming": "answered by", "outgoing": "answers"}}}, "REQ"),
        ({"safety_names": {"author": "answers"}}, "Engineer B"),
    ],
)
def test_a_project_keeps_its_own_meaning_of_answers(tmp_path, setting, value):
    project = release(tmp_path / "case", f"   :answers: {value}\n", **setting)
    if "safety_names" in setting:
        project.write("index.rst", project.read("index.rst").replace(":author:", ":answers:"))
    run = project.check()
    assert {finding["rule"] for finding in run.data["findings"]} == {
        "times-disagree",
        "value-implausible",
    }
    assert "answers" not in run.data["items"]["LAMP"]["options"]
    assert ":safety_answers: times-disagree life: …" in run.err
    project.replace("   :id: LAMP\n", f"   :id: LAMP\n   :safety_answers: {LIFE} {RATE}\n")
    run = project.check()
    assert (run.status, answers(run)) == (0, BOTH)


@pytest.mark.parametrize("header", ["answers", "Answers"])
def test_a_column_of_that_name_is_ours_only_where_it_reads_so(project, header):
    rows = f"H1,Door,marginal,cancelled,Question 12: yes\nH2,Step,marginal,cancelled,{LIFE}\n"
    project.write("log.csv", f"ID,Title,Severity,Status,{header}\n{rows}")
    project.append("hazards.rst", ".. safety-import:: log.csv")
    built = project.configure(safety_hazard_columns=["id", header]).sphinx()
    theirs, ours = (built.data["items"][key] for key in ("H1", "H2"))
    assert built.status == 0
    assert (theirs["extras"], ours["options"]["answers"]) == ({header: "Question 12: yes"}, LIFE)
    assert [f["item"] for f in built.data["findings"] if f["rule"] == "answer-unused"] == ["H2"]
