"""The commands build, check, init and selftest."""

import json
import os
from importlib.resources import files

import jsonschema
import openpyxl
import pytest

from sphinx_safety.case.model.settings import KINDS
from sphinx_safety.selftest import checks
from tests.support.printing import Pdf
from tests.support.projects import PASSING, Project, cli, process

OUTPUTS = (
    "safety-case.pdf",
    "technical-safety-report.pdf",
    "safety-case.xlsx",
    "safety.json",
    "junit.xml",
)


def test_a_failing_case_is_written_and_says_so(project):
    run = cli("build", project.replace("beta = 2 %", "beta = 20 %").root)
    built = project.root / "_build"
    assert run.status == 1
    assert "hazards.rst:12: error: THR_BRAKE is not met" in run.err
    assert "fails its checks" in (built / "html/index.html").read_text(encoding="utf-8")
    assert (
        "fails its checks"
        in openpyxl.load_workbook(built / "safety-case.xlsx")["Summary"]["A4"].value
    )
    for pdf in (Pdf(built / name) for name in OUTPUTS[:2]):
        assert len(pdf.pages_with("THIS SAFETY CASE FAILS ITS CHECKS")) == len(pdf.pages)


@pytest.mark.parametrize("severity", ["warning", "error"])
def test_a_missing_picture_is_a_finding_in_every_output(project, severity):
    project.append("conf.py", f'safety_rules = {{"picture-missing": "{severity}"}}')
    project.append("index.rst", ".. safety-summary::\n\n.. image:: plan.png")
    line = (project.root / "index.rst").read_text(encoding="utf-8").splitlines().index(
        ".. image:: plan.png"
    ) + 1
    run, built, fails = cli("build", project.root), project.root / "_build", severity == "error"
    assert run.status == fails
    assert run.err.count(f"index.rst:{line}: {severity}: The PDF leaves out the image") == 1
    assert run.err.count("The PDF leaves out") == 1
    for name in ("safety.json", "junit.xml"):
        assert (built / name).read_bytes() == (built / "html" / name).read_bytes()
        assert b"leaves out the image plan.png" in (built / name).read_bytes()
    data = json.loads((built / "safety.json").read_bytes())
    assert f"{sum(f['severity'] == severity for f in data['findings'])} {severity}" in run.out
    page, pdf = (built / "html/index.html").read_text(encoding="utf-8"), Pdf(built / OUTPUTS[0])
    cell = openpyxl.load_workbook(built / "safety-case.xlsx")["Summary"]["A4"].value
    assert ("fails its checks" in page, "fails its checks" in cell) == (fails, fails)
    assert "1 picture is missing" in page
    assert "leaves out the image" in (built / "html/safety-lists.html").read_text(encoding="utf-8")
    # The summary in front, the one that the author placed, and the list behind them.
    assert "".join(pdf.pages).count("1pictureismissing") == 3
    assert "leaves out the image" in pdf
    assert len(pdf.pages_with("FAILS ITS CHECKS")) == fails * len(pdf.pages)


def test_two_builds_in_two_places_give_the_same_bytes(tmp_path):
    for seed, name in enumerate(("one", "other")):
        project = Project(tmp_path / name).append(
            "index.rst", ".. thr-tree::\n\n.. tornado:: THR_BRAKE"
        )
        environment = os.environ | {"SOURCE_DATE_EPOCH": "1900000000", "PYTHONHASHSEED": str(seed)}
        assert process("build", project.root, env=environment).status == 0
    for name in OUTPUTS:
        assert (tmp_path / "one/_build" / name).read_bytes() == (
            tmp_path / "other/_build" / name
        ).read_bytes(), name


@pytest.mark.parametrize(
    ("conf", "formats", "left"),
    [
        ("safety_pdf = {'paper': 'A0'}", "pdf", {"safety.json", "junit.xml"}),
        ("1 / 0", "html,pdf", set()),
        ("", "xlsx", set(OUTPUTS[2:])),
    ],
)
def test_no_file_of_an_earlier_build_stays_to_look_current(project, conf, formats, left):
    built = project.root / "_build"
    for name in (*OUTPUTS, "html/index.html"):
        project.write(f"_build/{name}", "old")
    run = cli("build", project.append("conf.py", conf).root, "--format", formats)
    found = {
        path.name: path.read_bytes()
        for path in built.glob("**/*.*")
        if path.is_file() and ".doctrees" not in path.parts
    }
    assert (run.status, found.keys()) == (2 if conf else 0, left)
    assert b"old" not in found.values()


def test_check_json_prints_that_alone_and_writes_nothing(project):
    run = process("check", project.append("conf.py", "print('noise')").root, "--json")
    assert (run.status, run.data["passed"]) == (0, True)
    assert {path.name for path in project.root.iterdir()} == PASSING.keys()


def test_safety_json_meets_its_schema(project):
    schema = json.loads(files("sphinx_safety").joinpath("safety.schema.json").read_text())
    project.replace("= 30 FIT", "= uniform(1 FIT, 30 FIT)").replace("9000,600", "9000,x")
    data = project.check().data
    jsonschema.validate(data, schema)
    assert data.keys() == schema["properties"].keys()


def test_findings_become_github_annotations(project, monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(project.root.parent))
    run = cli("check", project.replace("beta = 2 %", "beta = 2").root)
    assert "::error file=case/calculations.rst,line=18,title=calculation-error::" in run.out
    assert "add the %25 sign" in run.out


@pytest.mark.parametrize(
    ("conf", "arguments", "named"),
    [
        ("extensions = []", ["check"], 'Add "sphinx_safety"'),
        ("x = (", ["check"], "conf.py"),
        ("\n\nimport nonesuch", ["check"], "conf.py:4"),
        ("extensions = ['sphinx_safety', 'nonesuch']", ["check"], "nonesuch"),
        ("root_doc = 'nonesuch'", ["check"], "nonesuch"),
        ("", ["build", "--format", "doc"], "no format 'doc'"),
        ("", ["build", "-o", "ROOT"], "holds the sources"),
        ("", ["build", "-o", "ROOT/conf.py/out"], "conf.py"),
        ("", ["check", "--nonesuch"], "nonesuch"),
    ],
)
def test_a_run_that_cannot_be_made_exits_2(project, conf, arguments, named):
    project.append("conf.py", conf)
    run = cli(
        arguments[0], project.root, *(a.replace("ROOT", str(project.root)) for a in arguments[1:])
    )
    assert (run.status, named in run.err) == (2, True), run.err


def test_a_folder_without_a_project(tmp_path):
    assert (cli("check", tmp_path).status, cli("check", tmp_path / "absent").status) == (2, 2)


def test_conf_and_index_may_stand_in_docs_beside_a_virtual_environment(tmp_path):
    moved = {
        f"docs/{name}" if name in ("conf.py", "index.rst") else name: text
        for name, text in PASSING.items()
    }
    moved["docs/index.rst"] = moved["docs/index.rst"].replace("\n   ", "\n   ../")
    project = Project(
        tmp_path,
        moved | {".venv/lib/a.rst": PASSING["hazards.rst"], "_build/b.rst": PASSING["hazards.rst"]},
    )
    assert cli("build", project.root, "--format", "html").status == 0
    assert "url=docs/index.html" in project.read("_build/html/index.html")


@pytest.mark.parametrize("kind", KINDS)
def test_a_new_case_passes_as_a_draft_and_not_as_a_release(tmp_path, kind):
    assert cli("init", tmp_path / "new", "--kind", kind).status == 0
    project = Project(tmp_path / "new", {})
    run = project.check()
    assert (run.status, run.data["kind"]) == (0, kind)
    assert "No section is marked" not in run.messages("section-missing")
    assert {"template-text", "section-missing"} <= project.append(
        "docs/conf.py", "safety_stage = 'release'"
    ).check().rules()


def test_init_overwrites_nothing(project):
    assert cli("init", project.root).status == 2
    assert {path.name for path in project.root.iterdir()} == PASSING.keys()


def test_the_selftest_passes_and_its_report_is_evidence(project):
    run = cli("selftest", "-o", project.root)
    assert run.status == 0, run.out
    assert "6.6449e−08" in project.read("validation-report.html")
    tool = ".. tool:: sphinx-safety\n   :id: TOOL\n   :tool_class: T2\n\n.. evidence:: Self-test\n   :id: EV\n   :junit: validation-report.xml\n   :supports: TOOL"
    assert project.append("index.rst", tool).check().data["items"]["TOOL"]["verdict"] == "supported"


def test_the_selftest_notices_a_wrong_number_and_a_dead_rule(tmp_path, monkeypatch):
    from sphinx_safety.case.judgement import thr_verdicts
    from sphinx_safety.methods.framework import Result

    entries = checks._entries
    monkeypatch.setattr(
        checks,
        "_entries",
        lambda name: [
            e for e in entries(name) if e.get("rule") == "thr-unmet" or e.get("method") == "pds"
        ],
    )
    monkeypatch.setattr(thr_verdicts, "at_most", lambda *_: True)
    monkeypatch.setattr(
        Result, "__getitem__", lambda result, name: result.outputs[name].value * 1.001
    )
    run = cli("selftest", "-o", tmp_path)
    assert run.status == 1
    for words in (
        "FAILED pds, pfh_ccf",
        "FAILED thr-unmet",
        "FAILED markov, coverage",
        "FAILED own-work, coverage",
    ):
        assert words in run.out


def test_an_interrupt_is_no_verdict(project):
    project.append("conf.py", "raise KeyboardInterrupt")
    assert cli("check", project.root).status == 2


def test_no_page_or_print_of_an_earlier_build_stays(project):
    for name in ("html/.buildinfo", "html/hazards.html", ".doctrees/pdf/safety-case.pdf"):
        project.write(f"_build/{name}", "old")
    tree = ".. calculation:: Tree\n   :id: TREE\n   :method: fault-tree\n\n   top = fixed(0.1)"
    assert cli("build", project.append("index.rst", tree).root, "--format", "open-psa").status == 0
    left = {path.name for path in (project.root / "_build").iterdir()}
    assert left == {".doctrees", "fault-trees.xml", "safety.json", "junit.xml"}


def test_outputs_of_two_different_cases_are_no_build(project):
    project.append(
        "conf.py",
        """
        def setup(app):
            table = app.srcdir / "modules.csv"
            app.connect("build-finished", lambda *_: table.write_text(table.read_text() + "\\n"))
        """,
    )
    project.write("_build/safety.json", "old")
    run = cli("build", project.root, "--format", "html,pdf")
    assert (run.status, "different cases" in run.err) == (2, True)
    assert not (project.root / "_build/safety.json").exists()
