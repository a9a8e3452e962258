"""A complete case has no finding. Each change to it gives exactly the findings listed."""

import hashlib
import json
from dataclasses import replace

import pytest

from sphinx_safety.case.assessment import Project, Quote
from sphinx_safety.case.model.sections import SECTIONS, Section
from sphinx_safety.case.queries.review_states import Fingerprints, made_by
from sphinx_safety.case.standing import standing_of
from sphinx_safety.diagnostics import Location
from tests.support.calculations import close
from tests.support.cases import changed, errors, item, judge, rules, thread

HERE = Location("case.rst", 1)
PROJECT = Project(sections=tuple(Section(name, HERE, False) for name in SECTIONS))
ROLES = ("project manager", "designer", "verifier", "validator", "assessor")
COMPLETE = [
    *thread("5e-8 /h", "pfh = 2e-8 /h", supports="A"),
    item("claim", "G"),
    item("argument", "A", kind="probabilistic", supports="G"),
    item("evidence", "E", reference="Document 1", supports="R"),
    *(item("vv-role", f"P{n}", role=r, person=f"Engineer {n}", organisation=f"Company {n}") for n, r in enumerate(ROLES)),
]  # fmt: skip
VOTED = "architecture = 1oo2D\nedition = 2000\nlambda_du = 100 FIT\nlambda_dd = 2000 FIT\nlambda_sd = 0 FIT\nbeta = 2 %\nbeta_d = 1 %\nt1 = 1 year\nmttr = 8 h\nk = {}"


def case_of(items, project=PROJECT, **settings):
    return judge(items, project=project, **settings)


def edit(key, content=None, **given):
    return changed(COMPLETE, key, content, **given)


def plus(*more):
    return [*COMPLETE, *more]


def without(*keys):
    return [old for old in COMPLETE if old.id not in keys]


def hazard(**given):
    return item("hazard", "H2", **{"severity": "insignificant", "frequency": "rare"} | given)


BROKEN = "thr-not-demonstrated claim-unsupported risk-undesirable"
CHANGES = {
    "nothing": (COMPLETE, ""),
    "no hazard": ([], "empty-case"),
    "no claim": (changed(without("G", "A"), "T", supports=None), "claim-missing"),
    "loose evidence": (plus(item("evidence", "X", reference="D")), "support-untied"),
    "closing evidence": (plus(item("assumption", "U"), item("evidence", "X", reference="D", closes="U")), ""),
    "evidence to come": (edit("E", reference=None), "evidence-open requirement-unverified"),
    "open hazard": (edit("H", status="open"), "hazard-open"),
    "no frequency": (edit("H", frequency=None), "hazard-unclassified"),
    "no severity": (edit("H", severity=None), "invalid-option"),
    "odd frequency": (edit("H", frequency="seldom"), "invalid-option"),
    "bare hazard": (plus(hazard()), "hazard-open hazard-without-thr hazard-unmitigated"),
    "bare but controlled": (plus(hazard(status="controlled")), "hazard-not-controlled"),
    "bare but cancelled": (plus(hazard(status="cancelled", severity=None, frequency=None)), ""),
    "cancelled, odd severity": (plus(hazard(status="cancelled", severity="grave")), "invalid-option"),
    "no mitigation": (without("F", "R", "E"), "hazard-unmitigated"),
    "a THR's own words": (edit("T", "After the contract."), ""),
    "a calculation in support": (edit("C", supports="A"), ""),
    "require of an achieved rate": (plus(item("calculation", "D", "x = 30 FIT\nrequire T.achieved < x")), ""),
    "no requirement": (edit("R", refines=None, mitigates="H"), "function-without-requirement"),
    "loose requirement": (changed(plus(item("safety-requirement", "R2")), "E", supports="R,R2"), "requirement-untraced"),
    "loose thr": (plus(item("thr", "T2", value="1 FIT"), item("calculation", "D", "pfh = 1 FIT", demonstrates="T2")), "thr-unattached"),
    "loose pfh": (plus(item("calculation", "D", "pfh = 1 FIT")), "unused-pfh"),
    "alternative": (plus(item("calculation", "D", "pfh = 1 FIT", compares_with="T")), ""),
    "pfh in use": (changed(plus(item("calculation", "D", "pfh = 20 FIT")), "C", "pfh = D.pfh"), ""),
    "only another output in use": (changed(plus(item("calculation", "D", "pfh = 1 FIT\nx = 20 FIT")), "C", "pfh = D.x"), "unused-pfh"),
    "availability target": (plus(item("calculation", "D", "pfh = 1 FIT\nmtbf = 9 h\nrequire mtbf > 1 h")), ""),
    "another calculation's availability": (plus(item("calculation", "D", "pfh = 1 FIT\nrequire X.mtbf > 1 h"), item("calculation", "X", "mtbf = 9 h")), "unused-pfh"),
    "another target": (plus(item("calculation", "D", "pfh = 1 FIT\nx = 9 h\nrequire x > 1 h")), "unused-pfh"),
    "zero pfh": (edit("C", "pfh = 0 /h"), BROKEN),
    "no pfh": (edit("C", "x = 1 FIT"), BROKEN),
    "no statements": (plus(item("calculation", "D")), "calculation-error"),
    "from its budget": (edit("C", "pfh = T.thr / 2"), BROKEN),
    "from its achieved rate": (plus(item("calculation", "D", "x = T.achieved")), "calculation-error"),
    "from a hazard": (plus(item("calculation", "D", "x = H.rate")), "calculation-error"),
    "from itself": (plus(item("calculation", "D", "x = 1\ny = D2.x"), item("calculation", "D2", "x = D.y")), "calculation-error"),
    "require of a word": (plus(item("calculation", "D", "x = 1\nrequire T.verdict > 0")), "calculation-error"),
    "beyond the bands": (changed(edit("T", value="9e-10 /h"), "C", "pfh = 1e-10 /h"), "sil-beyond-bands"),
    "at the end of the bands": (changed(edit("T", value="1e-9 /h"), "C", "pfh = 1e-10 /h"), ""),
    "the model disagrees": (edit("C", VOTED.format(0.9), method="iec61508"), "second-opinion"),
    "the model agrees": (edit("C", VOTED.format(0.9999), method="iec61508"), ""),
    "strange option": (edit("F", severity="critical"), "invalid-option"),
    "a class written like a SIL": (plus(item("tool", "W", tool_class="T1.0")), "invalid-option tool-unqualified"),
    "missing option": (edit("A", kind=None), "invalid-option"),
    "strange link": (edit("E", limits="H"), "wrong-link"),
    "mitigates a thr": (edit("F", mitigates="H,T"), "wrong-link"),
    "closes a claim": (edit("E", closes="G"), "wrong-link"),
    "closes itself": (plus(item("srac", "S", closes="S")), "wrong-link"),
    "no validator": (without("P3"), "role-missing"),
    "no organisation": (edit("P1", organisation=None), "role-missing"),
    "a reporting line": (edit("P1", reports_to="Engineer 0"), ""),
    "a stranger's work": (edit("E", author="Engineer 9"), "person-unknown"),
    "the author's own test": (changed(edit("E", author="Engineer 2"), "R", author="engineer 2"), "own-work"),
}  # fmt: skip


@pytest.mark.parametrize(("items", "found"), CHANGES.values(), ids=CHANGES)
def test_exactly_these_findings(items, found):
    assert rules(case_of(items)) == set(found.split())


def test_sections_and_quotes():
    assert rules(case_of(COMPLETE, replace(PROJECT, sections=PROJECT.sections[1:]))) == {
        "section-missing"
    }
    quotes = {"C.pfh": False, "T.value": False, "T.verdict": False, "R.support": False, '"C".pfh': False, "C.pf": True, "C": True, "X.pfh": True, "T.sil": True, "F.value": True, "R2.sil": True}  # fmt: skip
    for written, unknown in quotes.items():
        project = replace(PROJECT, quotes=(Quote(written, HERE),))
        assert errors(case_of(plus(item("safety-requirement", "R2")), project)) == (
            {"unknown-value"} if unknown else set()
        ), written


@pytest.mark.parametrize(
    "setting",
    [
        {"stage": "Release"},
        {"rules": ["thr-unmet"]},
        {"rules": {"thr-unmet": "off"}},
        {"names": {"hazzard": "a"}},
        {"names": {"hazard": "A B"}},
        {"names": {"hazard": "thr"}},
        {"names": {"hazard": "a", "thr": "a"}},
        {"methods": [1]},
        {"samples": 999},
        {"data_paths": "/"},
        {"hazard_columns": ["colour"]},
        {"risk_matrix": {"severities": [], "frequencies": {"any": ("0 /h", "")}}},
        {"risk_matrix": {"severities": ["critical", "Critical"], "frequencies": {"rare": ("0 /h", "tolerable tolerable")}}},
        {"risk_matrix": {"severities": ["critical", "b"], "frequencies": {"rare": ("0 /h", "tolerable tolerable"), "b": ("1 /h", "intolerable negligible")}}},
    ],
)  # fmt: skip
def test_an_unusable_setting_fails(setting):
    assert errors(case_of(COMPLETE, **setting)) == {"invalid-setting"}


def test_a_rule_can_be_made_stricter():
    assert errors(case_of(edit("H", status="open"), rules={"hazard-open": "error"})) == {
        "hazard-open"
    }


UNCERTAIN = "pfh = uniform(10 FIT, 30 FIT)"


@pytest.mark.parametrize(("percentile", "verdict"), [(99.5, "met"), (99.6, "not-demonstrated")])
def test_a_percentile_needs_five_samples_beyond_it(percentile, verdict):
    case = judge(thread(body=UNCERTAIN, percentile=percentile), samples=1000)
    assert case.thrs["T"].verdict == verdict


def test_uncertain_contributions_add_up_and_the_fewest_draws_count():
    tree = "mission_time = 1 h\ntop = a or b\na = exponential(uniform(10 FIT, 30 FIT))\nb = exponential(0 FIT)"
    items = [*thread(body=UNCERTAIN), item("calculation", "D", UNCERTAIN, demonstrates="T")]
    assert judge(items).thrs["T"].achieved == close(4e-8, 1e-6)
    assert judge(changed(items, "T", scope="each")).thrs["T"].achieved == close(7e-8 / 3, 1e-2)
    mixed = changed(changed(items, "D", tree, method="fault-tree"), "T", percentile=99)
    assert judge(mixed, samples=1000).thrs["T"].verdict == "not-demonstrated"


@pytest.mark.parametrize(
    "more",
    [
        item("calculation", "D", "x = 1\nrequire x > 0\nrequire x > 1", supports="A"),
        item("calculation", "D", "category = 1\ndefences = [feedback-message]\nsafety_code_bits = 64\ntransmission_code_bits = 1\nhardware_rate = 1 FIT\ncycle = 1 s\ncorrupted_messages = 4", method="en50159", supports="A"),
    ],
)  # fmt: skip
def test_one_fault_in_a_calculation_undermines_its_claim(more):
    assert case_of(plus(more)).support["G"] == "undermined"


def test_an_empty_file_is_no_evidence(tmp_path):
    (tmp_path / "report.pdf").touch()
    assert "evidence-unreadable" in errors(judge(edit("E", file="report.pdf"), tmp_path))


#: One function against two hazards, at SIL 3 and SIL 1.
TWO = [
    *COMPLETE,
    item("hazard", "H2", severity="insignificant", frequency="rare", status="controlled"),
    item("thr", "T2", value="5e-6 /h", limits="H2"),
    item("calculation", "C2", "pfh = 2e-6 /h", demonstrates="T2"),
    item("safety-function", "F2", mitigates="H2"),
]


def test_the_worst_of_two_thrs_gives_the_sil_that_is_reached():
    items = changed(changed(TWO, "T2", value="5e-8 /h"), "C2", "pfh = 2e-9 /h")
    items = [
        *changed(items, "F", mitigates="H,H2"),
        item("sil-allocation", "S", sil=4, allocated_to="F"),
    ]
    assert "sil-rate" in errors(judge(items))


@pytest.mark.parametrize("covers", [None, "H,H2", "C"])
def test_the_highest_sil_that_two_roles_share_decides(covers):
    items = changed(TWO, "P3", person="Engineer 0", covers=covers)
    case = judge(items)
    assert "role-independence" in errors(case)
    assert [standing_of(case, case.items[key]).verdict() for key in ("P0", "P1", "P3")] == ["not-independent", "independent", "not-independent"]  # fmt: skip
    assert "role-independence" not in errors(judge(changed(items, "P3", covers="H2")))


def test_an_allocated_sil_reaches_down_to_the_calculation():
    items = [*TWO, item("sil-allocation", "S", sil=3, allocated_to="F2")]
    assert judge(items).integrity.levels["C2"] == 3


@pytest.mark.parametrize(("covers", "fails"), [(None, True), ("F,F2", True), ("F2", False)])
def test_a_technique_is_judged_at_the_highest_sil_that_it_covers(covers, fails):
    technique = item("technique", "Q", recommendation="R, R, M, M", used="no", covers=covers)
    assert ("technique-mandatory" in errors(judge([*TWO, technique]))) == fails


def related(folder, *more, version="1.0", pin=None, **changes):
    values = {"type": "calculation", "values": {"pfh": 1e-9}, "units": {"pfh": "/h"}}
    data = {
        "format": 1, "project": {"name": "B", "version": "1.0"}, "passed": True, "stage": "release", "findings": [],
        "items": {
            "OK": values, "SPENT": values | {"objection": "it has failed"},
            "PART": values | {"values": {"lost.pfh": 1e-9, "mtbf": 1e9, "pfd": 0.5}, "objection": "It has failed"},
            "HEIR": values | {"values": {"x": 1e-9}, "objection": "it uses SPENT.pfh, which demonstrates nothing"},
            "WIDE": values | {"uncertainty": {"pfh": {}}},
            "HELD": {"type": "claim", "verdict": "supported"}, "OPEN": {"type": "claim", "verdict": "unsupported"},
            "DONE": {"type": "srac", "verdict": "closed"},
        } | changes.pop("items", {}),
    } | changes  # fmt: skip
    (folder / "b.json").write_text(json.dumps(data))
    digest = pin or hashlib.sha256((folder / "b.json").read_bytes()).hexdigest()
    other = item("related-case", "B", file="b.json", version=version, sha256=digest)
    return case_of(plus(other, *more), replace(PROJECT, root=folder))


FINDING = {"rule": "thr-unmet", "severity": "error", "item": None, "location": "a", "message": "m"}
CONDITION = {"items": {"COOL": {"type": "srac", "verdict": "exported"}}}


@pytest.mark.parametrize(
    ("more", "changes", "found"),
    [
        ([], {}, ""),
        ([], {"passed": False}, "related-case"),
        ([], {"findings": [FINDING]}, "related-case"),
        ([], {"version": "1.1"}, "related-case"),
        ([], {"pin": "0" * 64}, "related-case"),
        ([], {"stage": "draft"}, "related-case-draft"),
        ([], {"changed_rules": {"thr-unmet": "warning"}}, "related-case-draft"),
        ([], CONDITION, "condition-open"),
        ([item("evidence", "X", reference="D", closes="COOL")], CONDITION, ""),
        ([item("evidence", "X", closes="B.COOL")], CONDITION, "condition-open evidence-open"),
        ([item("srac", "X", closes="B.COOL")], CONDITION, ""),
        ([item("calculation", "D", "x = B.OK.pfh\ny = B.PART.pfd")], {}, ""),
        *(([item("calculation", "D", f"x = B.{name}")], {}, "calculation-error") for name in ("SPENT.pfh", "PART.lost.pfh", "PART.mtbf", "HEIR.x", "WIDE.pfh", "OK.pf", "NO.pfh")),
    ],
)  # fmt: skip
def test_a_related_case(tmp_path, more, changes, found):
    assert rules(related(tmp_path, *more, **changes)) == set(found.split())


def test_nothing_of_a_changed_related_case_is_used(tmp_path):
    user = item("calculation", "D", "x = B.OK.pfh")
    sound, moved = related(tmp_path, user), related(tmp_path, user, pin="0" * 64)
    assert [sound.support[key] for key in ("B", "B.HELD", "B.OPEN")] == [
        "supported",
        "supported",
        "unsupported",
    ]
    assert [moved.support[key] for key in ("B", "B.HELD")] == ["undermined"] * 2
    assert moved.evaluated["D"].result is None


def test_a_condition_is_closed_only_by_what_is_supported():
    def verdict(*closers):
        case = judge([item("srac", "S"), *closers])
        return standing_of(case, case.items["S"]).verdict()

    assert verdict(item("evidence", "X", reference="D", closes="S")) == "closed"
    assert {
        verdict(),
        verdict(item("evidence", "X", closes="S")),
        verdict(item("srac", "X", closes="S")),
    } == {"exported"}


REVIEWED = [
    *changed(changed(changed(COMPLETE, "C", "pfh = D.x\nrequire pfh < L.x", assumes="U"), "H", frequency="Q.x"), "E", file="e.txt"),
    *(item("calculation", key, "x = 20 FIT") for key in "DLQ"),
    item("assumption", "U"),
    item("sil-allocation", "S", allocated_to="F"),
]  # fmt: skip


@pytest.mark.parametrize(
    ("reviewed", "part"),
    [("C", "item D"), ("C", "item L"), ("C", "item U"), ("C", "its SIL"), ("H", "item Q"), ("H", "item F"), ("R", "file e.txt"), ("F", "item T"), ("S", "item C")],
)  # fmt: skip
def test_what_a_review_covers(tmp_path, reviewed, part):
    (tmp_path / "e.txt").write_text("Result")
    assert part in Fingerprints(judge(REVIEWED, tmp_path)).of(reviewed)


def test_a_review_sees_a_statement_that_moves_into_a_comment():
    first, second = (
        Fingerprints(judge(edit("C", f"pfh = 1 FIT  # Source{gap}x = 1"))).of("C") for gap in "\n "
    )
    assert first["its text"] != second["its text"]


def test_the_designer_made_what_has_no_author():
    case = judge(COMPLETE)
    assert made_by(case, case.items["C"], "Engineer 1")
    assert not made_by(case, case.items["C"], "Engineer 2")


@pytest.mark.parametrize(
    ("items", "rule"),
    [
        (edit("C", demonstrates="T,H"), "wrong-link"),
        (plus(replace(item("req", "X", refines="Y"), safety=False), item("safety-requirement", "Y", refines="X")), "circular-link"),
        (plus(replace(item("req", "X", demonstrates="T"), safety=False)), "wrong-link"),
        (changed(plus(replace(item("req", "X", refines="R"), safety=False)), "R", refines="F,X"), "circular-link"),
        (changed(edit("P3", person="Engineer 1", reviewer="Engineer 4"), "P3", organisation="Company 1"), "role-independence"),
        (plus(item("calculation", "D", "x = uniform(1, 2)\ny = 2 * x\nz = uniform(0, y)")), "calculation-error"),
        (plus(item("calculation", "D", "prediction = T\ndistributions = \"d.csv\"", method="fmeda")), "calculation-error"),
        (changed(changed([*TWO, item("claim", "G2")], "C2", demonstrates="T2,T", supports="G2"), "T", supports=None), "claim-undermined"),
    ],
)  # fmt: skip
def test_it_is_an_error(items, rule):
    assert rule in errors(case_of(items))


def test_vacant_roles_are_named_without_any_function():
    assert "role-missing" in rules(case_of(without("P4", "F", "R", "E")))


def test_the_strictest_thr_is_held_against_the_end_of_the_bands():
    items = changed(changed(TWO, "T", value="5e-9 /h"), "T2", value="5e-10 /h")
    items = changed(changed(items, "F", mitigates="H,H2"), "F2", mitigates=None)
    assert "sil-beyond-bands" in rules(judge(items))


def test_the_rows_of_a_matrix_may_come_in_any_order():
    rows = {"rare": ("0 /h", "tolerable"), "often": ("1e-8 /h", "intolerable")}
    matrix = {"severities": ["critical"], "frequencies": rows}
    assert errors(case_of(COMPLETE, risk_matrix=matrix)) == {"risk-intolerable"}


def test_the_second_opinion_adds_the_other_contributions():
    items = changed(edit("C", VOTED.format(0.995), method="iec61508"), "T", value="4e-8 /h")
    voted = judge(items).evaluated["C"].result
    rest = 4e-8 - (voted["pfh"] + voted["pfh_markov"]) / 2
    more = item("calculation", "D", f"pfh = {rest} /h", demonstrates="T")
    assert "second-opinion" in rules(case_of([*items, more]))


def test_a_short_name_that_two_related_cases_have_closes_neither(tmp_path):
    first = related(tmp_path, **CONDITION).items["B"]
    closer = item("evidence", "X", reference="D", closes="COOL")
    case = related(tmp_path, replace(first, id="B2"), closer, **CONDITION)
    assert [f.item for f in case.errors if f.rule.label == "condition-open"] == ["B", "B2"]


def test_a_review_covers_the_file_of_a_related_case(tmp_path):
    case = related(tmp_path, item("calculation", "D", "x = B.OK.pfh"))
    assert "file b.json" in Fingerprints(case).of("D")


def test_a_related_case_is_published_at_no_script(tmp_path):
    other = related(tmp_path).items["B"]
    other = replace(other, options={**other.options, "published": "javascript:x"})
    assert errors(judge(plus(other), tmp_path)) == {"invalid-option"}
