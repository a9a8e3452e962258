"""Support, evidence and the life cycle. The self-test also fires every rule in a real build."""

import subprocess
import sys

import pytest

from sphinx_safety.case.assess import assess
from sphinx_safety.case.assessment import Project
from sphinx_safety.case.model.items import Lost
from sphinx_safety.diagnostics import Location
from tests.support.cases import changed, errors, item, judge, rules, thread

ARGUMENT = [
    *changed(thread(supports="A"), "R", supports="A"),
    item("claim", "G", assumes="U"),
    item("argument", "A", kind="probabilistic", supports="G"),
    item("assumption", "U"),
    item("evidence", "E", reference="Document 1", supports="R"),
]
BROKEN = item("evidence", "X", file="absent.pdf")


@pytest.mark.parametrize(
    ("items", "state"),
    [
        (ARGUMENT, "supported"),
        (changed(ARGUMENT, "E", reference=None), "unsupported"),
        (ARGUMENT[:-1], "unsupported"),
        (changed(ARGUMENT, "C", demonstrates=None), "unsupported"),
        ([*ARGUMENT, item("claim", "G2", supports="A")], "unsupported"),
        ([*ARGUMENT, item("safety-requirement", "R2", refines="R")], "unsupported"),
        (changed(ARGUMENT, "C", "pfh = 2e-7 /h"), "undermined"),
        (changed([*ARGUMENT, BROKEN], "X", supports="R"), "undermined"),
        (changed([*ARGUMENT, BROKEN], "X", supports="U"), "undermined"),
        (changed([*ARGUMENT, BROKEN], "X", closes="U"), "undermined"),
        ([*ARGUMENT, item("calculation", "D", "x = 2\nrequire x < 1", supports="A")], "undermined"),
        ([*ARGUMENT, item("calculation", "D", "x = y", supports="A")], "undermined"),
        (changed(ARGUMENT, "G", supports="A"), "undermined"),
    ],
)
def test_support_flows_up(items, state):
    case = judge(items)
    assert case.support["G"] == state
    assert ("claim-undermined" in errors(case)) == (state == "undermined")
    assert ("claim-unsupported" in rules(case)) == (state == "unsupported")


def test_a_calculation_of_an_unmet_thr_undermines_what_it_supports():
    items = changed(changed(ARGUMENT, "T", supports=None), "C", "pfh = 2e-7 /h", supports="A")
    assert judge(items).support["G"] == "undermined"


def test_lost_evidence_undermines_what_it_named():
    assert (
        assess(
            ARGUMENT, None, Project(), [Lost(Location("a.rst"), "", None, ":supports: R")]
        ).support["G"]
        == "undermined"
    )


def with_results(tmp_path, xml, **options):
    (tmp_path / "r.xml").write_text(xml)
    return judge(changed(ARGUMENT, "E", reference=None, junit="r.xml", **options), tmp_path)


GOOGLETEST = """<testsuites tests="3" failures="0" disabled="1"><testsuite name="Brake" tests="3">
<testcase name="Applies" status="run" result="completed" classname="Brake" requirements="R"/>
<testcase name="DISABLED_Holds" status="notrun" result="suppressed" classname="Brake"/>
<testcase name="Skips" status="run" result="skipped" classname="Brake"/></testsuite></testsuites>"""
ANT = """<testsuite name="org.BrakeTest" tests="2" errors="1"><properties><property name="os" value="x"/></properties>
<testcase classname="org.BrakeTest" name="applies"/>
<testcase classname="org.BrakeTest" name="holds"><error type="x"/></testcase><system-out/></testsuite>"""


@pytest.mark.parametrize(
    ("xml", "tests", "passes"),
    [
        (GOOGLETEST, "Brake.Applies", True),
        (GOOGLETEST, "*Holds", False),
        (GOOGLETEST, "Skips", False),
        (GOOGLETEST, None, False),
        (GOOGLETEST, "Applies, Releases", False),
        (GOOGLETEST, "applies", False),
        (ANT, "*::applies", True),
        (ANT, "org.BrakeTest.*", False),
        (ANT.replace('<error type="x"/>', ""), "applies", False),
        (ANT.replace('errors="1"', "").replace("<system-out/>", "<error/>"), "applies", False),
        (ANT.replace('name="holds"', 'name="holds" requirement="R"'), "applies", False),
        ('<testsuite><testcase name="a" status="fail"/></testsuite>', None, False),
        ("<testsuites/>", None, False),
    ],
)
def test_only_passed_tests_are_evidence(tmp_path, xml, tests, passes):
    case = with_results(tmp_path, xml, tests=tests)
    assert errors(case) == (set() if passes else {"test-not-passed", "claim-undermined"})


@pytest.mark.parametrize(
    "xml",
    [
        "",
        "passed",
        "<html/>",
        '<!DOCTYPE a [<!ENTITY b "c">]><testsuite>&b;</testsuite>',
        '<testsuites><x><testcase name="a"/></x></testsuites>',
    ],
)
def test_unreadable_results_are_named(tmp_path, xml):
    case = with_results(tmp_path, xml)
    assert errors(case) == {"evidence-unreadable", "claim-undermined"}
    assert any("r.xml" in finding.message for finding in case.errors)


def test_results_of_a_real_pytest_run_name_their_requirements(tmp_path):
    (tmp_path / "test_brake.py").write_text(
        "import pytest\n@pytest.mark.parametrize('n', ['1,2'])\n"
        "def test_applies(record_property, n): record_property('requirements', 'R')\n"
        "@pytest.mark.xfail\ndef test_holds(): assert False\n"
    )
    subprocess.run(
        [sys.executable, "-m", "pytest", "--junitxml=out.xml"],
        cwd=tmp_path,
        capture_output=True,
        check=True,
    )
    xml = (tmp_path / "out.xml").read_text()
    assert (
        with_results(tmp_path, xml, tests="test_applies[1,2]", supports=None).support["R"]
        == "supported"
    )
    assert with_results(tmp_path, xml, supports=None).support["R"] == "undermined"
    assert "dangling-link" in errors(
        with_results(tmp_path, xml.replace('value="R"', 'value="Q"'), tests="*applies*")
    )


def test_a_pattern_without_results_is_an_error():
    assert "evidence-unreadable" in errors(judge(changed(ARGUMENT, "E", tests="a*")))


def test_a_designer_does_not_verify_even_what_another_wrote():
    items = [
        *changed(changed(ARGUMENT, "R", author="B"), "E", author="a"),
        item("vv-role", "P", role="implementer", person="A"),
    ]
    assert "own-work" in errors(judge(items))
    assert "own-work" not in errors(judge(changed(items, "P", role="verifier")))


def test_a_hazard_is_closed_only_with_its_thr_met_and_its_requirements_verified():
    items = changed(ARGUMENT, "H", status="closed")
    assert errors(judge(items)) == set()
    for broken in (
        items[:-1],
        changed(items, "C", "pfh = 2e-7 /h"),
        changed(items, "T", limits=None),
        changed(changed(items, "R", refines=None), "E", supports="F"),
    ):
        assert "hazard-closure" in errors(judge(broken))


def test_a_hazard_is_transferred_only_with_a_receiver_and_a_condition():
    items = [
        item("hazard", "H", severity="critical", status="transferred", receiver="Operator A"),
        item("srac", "S", mitigates="H"),
    ]
    assert errors(judge(items)) == set()
    assert (
        errors(judge(items[:1]))
        == errors(judge(changed(items, "H", receiver=None)))
        == {"hazard-transfer"}
    )


def test_the_reports_of_a_phase_come_in_order():
    kinds = (
        "verification",
        "Validation report",
        "safety management",
        "quality-assurance",
        "assessment",
    )
    reports = [
        item(
            "evidence",
            f"P{n}",
            kind=kind,
            phase="Design",
            date="2030-01-05",
            reference="x",
            supports="A",
        )
        for n, kind in enumerate(kinds)
    ]
    assert not rules(judge([*ARGUMENT, *reports])) & {"phase-order", "phase-incomplete"}
    for n in range(1, 5):
        assert errors(judge(changed([*ARGUMENT, *reports], f"P{n}", date="2030-01-04"))) == {
            "phase-order"
        }
    assert errors(judge(changed([*ARGUMENT, *reports], "P1", date="05/01/2030"))) == {
        "invalid-option"
    }
    assert "phase-incomplete" in rules(judge(changed([*ARGUMENT, *reports], "P1", date=None)))


@pytest.mark.parametrize(
    ("marks", "used", "rationale", "found"),
    [
        ("R, HR, R, R", "no", None, {"technique-unjustified"}),
        ("R, HR, R, R", "no", "Why", set()),
        ("HR, R, HR, M", "no", None, set()),
        ("- NR - -", "yes", None, {"technique-unjustified"}),
        ("R, M, R, R", "no", "Why", {"technique-mandatory"}),
        ("R, R, R", "yes", None, {"invalid-option"}),
        ("R, X, R, R", "yes", None, {"invalid-option"}),
    ],
)
def test_a_technique_at_sil_2(marks, used, rationale, found):
    case = judge(
        [*thread(), item("technique", "Q", recommendation=marks, used=used, rationale=rationale)]
    )
    assert rules(case) - rules(judge(thread())) == found


@pytest.mark.parametrize(("tool_class", "found"), [("T1", False), ("t2", True), ("T3", True)])
def test_tools_from_class_t2_need_evidence(tool_class, found):
    assert ("tool-unqualified" in rules(judge([item("tool", "W", tool_class=tool_class)]))) is found


def test_an_application_condition_is_no_requirement():
    items = changed(changed(ARGUMENT, "H", status="closed"), "F", mitigates=None)
    assert "hazard-closure" in errors(judge([*items, item("srac", "S", mitigates="H")]))


def test_a_function_is_no_condition_for_a_transfer():
    items = changed(thread(), "H", status="transferred", receiver="Operator A")
    assert errors(judge(items)) == {"hazard-transfer"}
