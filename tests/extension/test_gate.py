"""The verdict and the exit status of plain sphinx-build."""

import json
import shutil
from xml.etree import ElementTree

import pytest

from tests.support.calculations import close
from tests.support.environment import shared
from tests.support.projects import Project


@pytest.fixture
def example(tmp_path):
    shutil.copytree(shared("example"), tmp_path / "example", copy_function=shutil.copyfile)
    return Project(tmp_path / "example", {})


def test_the_shared_example_passes_unchanged(example):
    run = example.sphinx("-W")
    assert run.status == 0
    assert run.values("CALC_VIGILANCE")["pfh"] == close(6.6449e-8, 1e-5)
    assert "fails dangerously at 6.64 × 10⁻⁸ /h" in run.text("calculations")


def test_a_larger_beta_fails_on_every_build(example):
    assert example.sphinx().status == 0
    example.replace("beta = 1 %", "beta = 2 %").replace("beta_d = 0.5 %", "beta_d = 1 %")
    for run in (example.sphinx(), example.sphinx()):
        assert run.status == 1
        said = "hazards.rst:12: ERROR: THR_VIGILANCE is not met: achieved 1.29 × 10⁻⁷ /h, tolerable 1 ×"
        assert said in run.err
        assert "This safety case fails its checks" in run.text("index")


@pytest.mark.parametrize(
    "builder", ["dummy", "text", "singlehtml", "dirhtml", "needs", "epub", "man"]
)
def test_every_builder_sets_the_status(project, builder):
    assert project.sphinx(builder=builder).status == 0
    assert project.replace("beta = 2 %", "beta = 20 %").sphinx(builder=builder).status == 1


def test_warnings_do_not_change_the_verdict_under_w(project):
    run = project.sphinx("-W")
    assert run.status == 0
    assert "warning: Nobody is project manager" in run.err


def test_suppressed_warnings_do_not_open_the_gate(project):
    project.configure(suppress_warnings=["needs", "docutils", "toc", "safety", "sphinx_safety"])
    run = project.replace("   calculations\n", "   calculations\n   more\n").sphinx()
    assert (run.status, run.rules()) == (1, {"lost-item"})
    assert "[lost-item]" in run.err


@pytest.mark.parametrize(
    ("old", "new"),
    [(":severity:", ":severty:"), (".. thr::", ".. thr:"), (":id: CALC_RELAY", ":id: CALC_LOGIC")],
)
def test_a_lost_item_fails_until_it_is_mended(project, old, new):
    project.replace(old, new)
    assert [project.sphinx().status, project.sphinx().status] == [1, 1]
    assert Project(project.root).sphinx().status == 0


def test_a_changed_rule_is_listed_in_every_output(project):
    project.configure(safety_rules={"require-false": "warning"}).replace("< 50 FIT", "< 20 FIT")
    run = project.sphinx()
    assert run.status == 0
    assert run.data["changed_rules"] == {"require-false": "warning"}
    assert "Changed rule: require-false" in run.out
    assert "changed rule require-false" in run.read("junit.xml")
    assert "Rules whose severity this project has changed" in run.text("index")


def test_a_lost_item_cannot_be_made_a_warning(project):
    run = project.configure(safety_rules={"lost-item": "warning"}).check()
    assert run.rules() == {"invalid-setting"}


def test_incompleteness_is_an_error_at_release(project):
    warned = project.check().rules("warning")
    assert "role-missing" in warned
    assert project.configure(safety_stage="release").check().rules() == warned


def test_junit_fails_just_where_the_gate_does(project):
    root = ElementTree.fromstring(
        project.replace("beta = 2 %", "beta = 20 %").sphinx().read("junit.xml")
    )
    failed = {
        case.get("name") for case in root.iter("testcase") if case.find("failure") is not None
    }
    assert failed == {"THR_BRAKE", "thr-unmet", "sil-rate"}


def test_sphinx_needs_sees_the_computed_values(project):
    project.configure(needs_build_json=True).append(
        "hazards.rst",
        """
        .. needtable::
           :filter: type == "thr" and verdict == "met" and margin > 1
           :columns: id, verdict, demonstrates_back
           :style: table

        See :need:`CALC_LOGIC`.

        .. needextract:: CALC_RELAY
        """,
    )
    run = project.sphinx("-W")
    (needs,) = (v["needs"] for v in json.loads(run.read("needs.json"))["versions"].values())
    assert run.status == 0
    assert needs["THR_BRAKE"]["achieved"] == run.values("THR_BRAKE")["achieved"]
    assert needs["HAZ_SPAD"]["residual_risk"] == "tolerable"
    assert (needs["CALC_RELAY"]["pfh"], needs["CALC_RELAY"]["outputs"]) == (
        3e-8,
        "pfh = 3 × 10⁻⁸ /h",
    )
    assert needs["SIL_STOP"]["required_sil"] == 2
    assert "THR_BRAKE met CALC_LOGIC" in run.text("hazards")
    assert "pfh = 30 FIT" in run.text("hazards")


def test_needextend_changes_what_is_judged(project):
    run = project.append("index.rst", ".. needextend:: THR_BRAKE\n   :value: 1e-8 /h").check()
    assert "thr-unmet" in run.rules()


@pytest.mark.parametrize("target", ["THR_BRAKE", 'type == "thr"'])
def test_needextend_cannot_forge_a_verdict(project, target):
    project.replace("beta = 2 %", "beta = 20 %")
    run = project.append("index.rst", f".. needextend:: {target}\n   :verdict: met").check()
    assert {"forged-value", "thr-unmet"} <= run.rules()


def test_short_and_hyphenated_ids_are_accepted(project):
    project.append("hazards.rst", ".. hazard:: Fire\n   :id: H1\n   :status: cancelled")
    project.append("calculations.rst", ".. calculation:: A\n   :id: C-7\n\n   x = 2")
    project.append("calculations.rst", '.. calculation:: B\n   :id: C-8\n\n   y = "C-7".x + 1')
    run = project.check()
    assert (run.status, run.values("C-8")) == (0, {"y": 3})


def test_a_report_takes_a_filter(project):
    project.append("hazards.rst", ".. hazard:: Fire\n   :id: HAZ_FIRE\n   :status: cancelled")
    project.append("calculations.rst", '.. hazard-log::\n   :filter: status == "cancelled"')
    table = project.sphinx().page("calculations").select_one(".safety-report table").get_text()
    assert "HAZ_FIRE" in table
    assert "HAZ_SPAD" not in table


def test_a_method_of_the_projects_own(project):
    project.append(
        "conf.py",
        """
        from sphinx_safety.methods.framework import Input, Kind, Method, Output

        def _halve(sheet):
            sheet.step("pfh", "rate / 2")

        safety_methods = [Method("halve", "Half", _halve, (Input("rate", Kind.RATE, "A rate"),),
                                 (Output("pfh", Kind.RATE, "Half of it"),))]
        """,
    )
    project.replace("\n\n   pfh = 30 FIT", "\n   :method: halve\n\n   rate = 30 FIT")
    for run in (project.sphinx("-W"), project.sphinx("-W")):
        assert (run.status, run.values("CALC_RELAY")["pfh"]) == (0, close(15e-9))


def test_the_text_builder_keeps_words_whole(project):
    assert "Common cause," in project.sphinx(builder="text").read("calculations.txt")


def test_an_extension_that_resets_the_status_does_not_open_the_gate(project):
    reset = (
        "def setup(app): app.connect('build-finished', lambda *_: setattr(app, 'statuscode', 0))"
    )
    assert (
        project.append("conf.py", reset).replace("beta = 2 %", "beta = 20 %").sphinx().status == 1
    )
