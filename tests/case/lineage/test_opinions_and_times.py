"""Second opinions, cautions, missions and spreads travel with a value."""

import json

import pytest

from sphinx_safety.case.assessment import Project
from sphinx_safety.case.queries.snapshot import as_data
from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.baseline import parse_baseline
from tests.support.cases import item, judge, thread
from tests.support.lineage import CHA, DISPUTED, calc, case_of, pinned, said, strength, tree

IEC = calc("D", DISPUTED, "iec61508")
PAIR = "top = a and b\na = exponential(2e-7 /h)\nb = exponential(2e-7 /h)"


@pytest.mark.parametrize(
    ("method", "body", "share"),
    [
        ("formula", "pfh = D.pfh", 1),
        ("formula", "pfh = X.half", 0.5),
        ("fault-tree", "mission_time = 1 h\ntop = exponential(X.half)", 0.5),
        ("iec61508", "architecture = 1oo1\nlambda_du = D.pfh\nlambda_dd = 0 /h", 1),
    ],
)
def test_the_second_opinion_is_calculated_through(method, body, share):
    case = case_of(body, IEC, calc("X", "half = D.pfh / 2"), method=method)
    expected = share * case.evaluated["D"].result["pfh_markov"]
    assert case.second_opinions["T"]["achieved"] == pytest.approx(expected, rel=1e-5, abs=0)
    assert strength(case, "second-opinion") == "doubt"


def test_it_is_not_raised_by_a_mention_or_a_percentile():
    assert not said(case_of("a = D.pfh\npfh = 1 FIT", IEC), "second-opinion")
    child = item("thr", "TA", value="1e-7 /h", apportions="T")
    rate = calc("A", "pfh = lognormal(mean = 6e-8 /h, error_factor = 5)", demonstrates="TA")
    case = judge([*thread(percentile=95)[:-1], child, rate])
    assert (case.thrs["T"].verdict, said(case, "second-opinion")) == ("unmet", [])


def test_a_kept_result_does_not_hide_it(tmp_path):
    items = [*thread(body="pfh = D.pfh"), IEC]
    cases = [judge(items, project=Project(tmp_path, cache=tmp_path)) for _ in range(2)]
    assert [strength(case, "second-opinion") for case in cases] == ["doubt", "doubt"]
    assert cases[0].thrs["T"].achieved == cases[1].thrs["T"].achieved < 1e-7


def test_opinions_and_cautions_of_a_related_case(tmp_path):
    stretched = calc("W", "architecture = 1oo2\nlambda_du = 1e-6 /h\nbeta = 1 %", "pds")
    product = pinned(case_of("pfh = D.pfh", IEC, stretched, budget="1e-5 /h"), tmp_path)
    case = case_of("pfh = P.T.achieved", product, root=tmp_path)
    assert (strength(case, "second-opinion"), said(case, "method-caution")) == ("doubt", [])
    (caution,) = said(case_of("pfh = P.W.pfh", product, root=tmp_path), "method-caution")
    assert caution.message.startswith("In P, W: Only common causes")


@pytest.mark.parametrize(
    ("method", "body"),
    [
        ("fault-tree", "mission_time = 20 years\ntop = exponential(D.pfh)"),
        ("formula", "pfh = D.pfh + CHA.pfh / 100"),
    ],
)
def test_a_rate_from_a_shorter_mission(method, body):
    def doubts(source):
        return [
            (f.item, f.doubt)
            for f in said(case_of(body, source, CHA, method=method), "times-disagree")
        ]

    assert doubts(tree("D", PAIR, "1 year")) == [("D", "mission_time")]
    assert doubts(tree("D", PAIR, "20 years")) == []
    # One test cycle stands for any number of them.
    cycle = PAIR.replace("exponential(2e-7 /h)", "tested(2e-7 /h, interval = 1 year)")
    assert doubts(tree("D", cycle, "1 year")) == []


def test_a_shorter_mission_in_a_related_case(tmp_path):
    product = pinned(case_of("pfh = D.pfh", tree("D", PAIR, "1 year")), tmp_path)
    body = "mission_time = 20 years\ntop = exponential(P.T.achieved)"
    (finding,) = said(case_of(body, product, method="fault-tree", root=tmp_path), "times-disagree")
    assert (finding.item, finding.doubt) == ("P", "P.D")


@pytest.mark.parametrize(("theirs", "expected"), [({}, "doubt"), ({"percentile": 95}, None)])
def test_a_percentile_does_not_rest_on_a_mean(tmp_path, theirs, expected):
    body = "pfh = lognormal(mean = 1e-8 /h, error_factor = 5)"
    product = pinned(case_of(body, thr=theirs), tmp_path)
    case = case_of("pfh = P.T.achieved", product, root=tmp_path, thr={"percentile": 95})
    assert strength(case, "model-in-doubt") == expected


def test_a_mean_does_not_rest_on_a_median(tmp_path):
    body = "pfh = lognormal(mean = 1e-8 /h, error_factor = 5)"
    product = pinned(case_of(body, thr={"percentile": 50}), tmp_path)
    case = case_of("pfh = P.T.achieved", product, root=tmp_path)
    assert strength(case, "model-in-doubt") == "doubt"


def test_missions_agree_across_the_thrs_of_a_hazard():
    other = item("thr", "T2", value="1e-7 /h", limits="H"), tree("D", PAIR, demonstrates="T2")
    case = case_of(f"mission_time = 1 year\n{PAIR}", *other, method="fault-tree")
    assert [finding.item for finding in said(case, "times-disagree")] == ["C"]


@pytest.mark.parametrize(
    "damage",
    [{"source": "rumour"}, {"causes": [1]}, {"level": 9}, {"order": "2"}, {"single_faults": []}],
)
def test_a_damaged_lineage_is_refused(damage):
    data = as_data(case_of("pfh = CHA.pfh", CHA))
    parse_baseline(json.dumps(data).encode(), "safety.json")
    data["items"]["C"]["rests_on"][0]["rises_with"][0] |= damage
    with pytest.raises(InputError, match="usual form"):
        parse_baseline(json.dumps(data).encode(), "safety.json")
