"""``safety.json`` holds all that a case which rests on this one must know."""

import hashlib
import json
from dataclasses import replace

import pytest

from sphinx_safety.case.assessment import Project, Quote
from sphinx_safety.case.queries.snapshot import as_data
from sphinx_safety.diagnostics import Location
from tests.support.calculations import close
from tests.support.cases import changed, errors, item, judge, thread

ITEMS = [
    *changed(thread(body="pfh = uniform(10 FIT, 30 FIT)"), "H", frequency="1e-4 /h"),
    item("calculation", "E", "architecture = 1oo1\nlambda_d = 9 FIT\ndc = 0", method="iec61508"),
    item("calculation", "SPENT", "mission_time = 1 h\ntop = exponential(0.5 /h)", method="fault-tree"),
    item("evidence", "V", junit="r.xml", supports="R,OWN"),
    item("srac", "S"),
    replace(item("req", "OWN"), safety=False),
    replace(item("req", "OTHER"), safety=False),
    replace(item("req", "CHILD", refines="F"), safety=False),
]  # fmt: skip


@pytest.fixture
def items(tmp_path):
    (tmp_path / "r.xml").write_text('<testsuite><testcase name="a"/></testsuite>')
    return as_data(judge(ITEMS, tmp_path))["items"]


def test_the_items_of_the_case_and_the_needs_that_are_traced(items):
    assert items.keys() == {found.id for found in ITEMS} - {"OTHER"}
    verdicts = {key: found["verdict"] for key, found in items.items() if found["verdict"]}
    assert verdicts == {"T": "met", "R": "supported", "V": "supported", "S": "exported"}


def test_values(items):
    spread = {"mean": 20e-9, "p5": 11e-9, "p50": 20e-9, "p95": 29e-9}
    verdict = {"thr": 1e-7, "achieved": 2e-8, "margin": 5, "chance_met": 1}
    assert items["T"]["values"] == close(verdict | spread, 1e-3)
    assert items["C"]["uncertainty"] == {"pfh": close(spread | {"samples": 10_000}, 1e-3)}
    assert items["H"]["values"] == {
        "initial_rate": 1e-4,
        "residual_rate": close(2e-8),
        "initial_risk": "intolerable",
        "residual_risk": "tolerable",
    }
    assert (items["V"]["values"], items["S"]["values"]) == ({"support": "supported"}, {})
    assert (items["V"]["tests"], items["V"]["files"]) == ({"a": "passed"}, ["r.xml"])


def test_inputs_units_and_objections(items):
    given = {"architecture": "1oo1", "edition": "2010", "lambda_d": 9e-9, "dc": 0}
    assert items["E"]["inputs"] == given
    assert items["E"]["units"] == {"lambda_d": "/h", "pfh": "/h"}
    assert items["E"]["objection"] is None
    assert "has failed already" in items["SPENT"]["objection"]


def resting_on(folder, *more, quote="B.OK.pfh"):
    calculation = {"type": "calculation", "values": {"pfh": 1e-9, "edition": "2010"}}
    others = {"OK": calculation, "COOL": {"type": "srac", "verdict": "exported"}}
    data = {"format": 1, "project": {"name": "B", "version": "1"}, "passed": True}
    content = json.dumps(data | {"stage": "release", "findings": [], "items": others}).encode()
    (folder / "b.json").write_bytes(content)
    pin = {"file": "b.json", "version": 1, "sha256": hashlib.sha256(content).hexdigest()}
    listed = [
        *thread(),
        item("related-case", "B", **pin),
        item("srac", "S", closes="B.COOL"),
        *more,
    ]
    return judge(listed, project=Project(folder, quotes=(Quote(quote, Location("a.rst")),)))


def test_a_related_case_and_its_conditions(tmp_path):
    case = resting_on(tmp_path, item("calculation", "D", "x = 1\nrequire B.OK.pfh < x"))
    related = as_data(case)["items"]["B"]
    assert (related["files"], related["conditions"]) == (["b.json"], {"B.COOL": "passed on"})
    assert errors(case) == set()


def test_a_word_of_a_related_case_is_no_number(tmp_path):
    assert errors(resting_on(tmp_path, quote="B.OK.edition")) == {"unknown-value"}


def test_a_sample_may_use_a_related_case(tmp_path):
    tree = "mission_time = 1 h\ntop = a and b\na = fixed(B.OK.pfh)\nb = fixed(uniform(0, 1))"
    case = resting_on(tmp_path, item("calculation", "D", tree, method="fault-tree"))
    assert case.spreads["D"]["pfd"].mean == close(5e-10, 1e-9)
