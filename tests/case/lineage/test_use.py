"""A rate is used only if the whole of it reaches a verdict, and a THR rests on all its children."""

import pytest

from tests.support.cases import errors, item
from tests.support.lineage import CHA, WEAK, calc, case_of, said, strength, tree

RELAY = calc("RELAY", "pfh = 5e-7 /h")
TREE = "mission_time = 20 years\n"
SEQUENCES = "initiating_rate = 1e-6 /h\nb = 0.01\nhit = accident(b)\nok = safe(not b)"
HAZARDS = (
    TREE + "u.a = exponential(1 FIT)\nu.b = exponential(2 FIT)\nx = hazard(u.a)\ny = hazard(u.b)"
)


def use(body, *others, **given):
    return strength(case_of(body, *others, **given), "unused-pfh")


@pytest.mark.parametrize(
    "body",
    [
        "relay = RELAY.pfh\npfh = 2e-8 /h",
        "relay = 2 * RELAY.pfh\nall = relay + pfh\npfh = 2e-8 /h",
        "relay = RELAY.pfh\npfh = 2e-8 /h\nrequire relay < 1e-6 /h",
        "pfh = 5.2e-7 /h - RELAY.pfh",
    ],
)
def test_a_term_that_is_never_added_stops_a_release(body):
    assert use(body, RELAY) == "certain"
    assert "unused-pfh" in errors(case_of(body, RELAY, stage="release"))


def test_it_is_a_doubt_where_it_would_not_turn_the_verdict_or_is_only_compared():
    assert use("relay = RELAY.pfh\npfh = 2e-8 /h", RELAY, budget="1e-6 /h") == "doubt"
    assert use("fitted = 0\npfh = 2e-8 /h + fitted * RELAY.pfh", RELAY) == "doubt"
    assert use("pfh = 2e-8 /h\ngain = RELAY.pfh / pfh", RELAY) == "doubt"
    assert use("pfh = 2e-8 /h", RELAY, calc("S", "total = RELAY.pfh + C.pfh")) == "doubt"


def test_a_part_does_not_use_the_rest():
    case = case_of(TREE + "top = CHA.psu", CHA, method="fault-tree", budget="1e-6 /h")
    (finding,) = said(case, "unused-pfh")
    assert "and not CHA.cpu." in finding.message
    assert not finding.doubt
    parts = calc("X", "pfh_a = 1 FIT\npfh_b = 5e-7 /h\npfh = pfh_a + pfh_b")
    assert use("pfh = X.pfh_a", parts) == "certain"
    assert use("pfh = X.pfh_a + X.pfh_b", parts, budget="1e-6 /h") is None
    assert use(
        TREE + "top = a or (CHA.top and false)\na = exponential(1 FIT)", CHA, method="fault-tree"
    )
    assert use("pfh = X.x.pfh", calc("X", HAZARDS, "failure-propagation")) == "doubt"
    assert use("pfh = 1 / X.mtbf * 0 + 1 FIT", calc("X", HAZARDS, "failure-propagation"))


@pytest.mark.parametrize(
    ("body", "method", "other"),
    [
        ("pfh = X.pfd * 0.1 /year", "formula", calc("X", WEAK, "iec61508")),
        ("pfh = X.hit.frequency", "formula", calc("X", SEQUENCES, "event-tree")),
        ("pfh = X.x.pfh + X.y.pfh", "formula", calc("X", HAZARDS, "failure-propagation")),
        (TREE + "top = CHA.psu and CHA.cpu", "fault-tree", CHA),
        (TREE + "top = CHA.top", "fault-tree", CHA),
        (SEQUENCES.replace("0.01", "CHA.top") + "\n" + TREE, "event-tree", CHA),
        (TREE + "top = exponential(rate = RELAY.pfh / 10)", "fault-tree", RELAY),
    ],
)
def test_what_reaches_a_verdict_is_used(body, method, other):
    assert use(body, other, method=method) is None


def test_one_term_of_a_method_does_not_use_the_rest():
    body = "architecture = 1oo2\nlambda_du = 2e-6 /h\nlambda_dd = 0 /h\nbeta = 10 %\nbeta_d = 5 %\nt1 = 1 year\nmttr = 8 h"
    pair = calc("X", body, "iec61508")
    assert use("pfh = X.pfh_ind", pair) == "certain"
    assert use("pfh = X.pfh_ind + X.pfh_ccf", pair) is None


def test_an_availability_target_does_not_excuse_a_part():
    service = calc("S", "x = 1\nrequire X.availability > 0.99")
    block = calc("X", CHA.content.replace("top = cpu or psu", "system = series(cpu, psu)"), "rbd")
    assert use(TREE + "top = X.psu", block, service, method="fault-tree") == "doubt"


def test_a_variant_that_is_switched_off_is_a_doubt():
    body = TREE + "top = a or (fitted and CHA.top)\na = exponential(1 FIT)\nfitted = house(false)"
    assert use(body, CHA, method="fault-tree") == "doubt"


def test_a_forgotten_term_of_any_total_but_not_of_a_data_sheet():
    rates = "cpu = 5 FIT\nrelay = 500 FIT\n"
    assert use("pfh = 2 * X.total", calc("X", rates + "total = cpu")) == "doubt"
    assert use("pfh = 2 * X.cpu", calc("X", rates)) is None
    for name in ("lambda_sensor", "throw_bar"):
        assert use(f"n = 4\n{name} = n * 300 FIT\npfh = n * 5 FIT") == "doubt"


def test_other_verdicts():
    hazard = item("hazard", "H2", severity="critical", frequency="RELAY.pfh")
    assert use("pfh = 1 FIT", RELAY, hazard) is None
    assert use("pfh = 1 FIT", RELAY, calc("ALT", "pfh = RELAY.pfh", compares_with="T")) is None
    assert use("pfh = 1 FIT", RELAY, calc("S", "sum = RELAY.pfh\nrequire sum < 1e-6 /h")) is None
    service = calc("S", TREE + "system = series(CHA.top)\nrequire availability > 0.99", "rbd")
    assert use("pfh = 1 FIT", CHA, service) is None


def test_a_chain_that_leads_nowhere_is_told_once():
    case = case_of("pfh = 1 FIT", RELAY, calc("X", "pfh = RELAY.pfh"))
    assert [finding.item for finding in said(case, "unused-pfh")] == ["X"]


def test_typed_terms_and_constants_that_nothing_heeds():
    body = "relay = 5e-7 /h\nbeta = 2 %\nsensor = 1 FIT\npfh = sensor\nyearly = pfh * 1 year"
    assert [f.doubt for f in said(case_of(body), "unused-pfh")] == ["relay", "beta"]
    assert use(body + "\nrequire beta < 1", calc("X", "copy = C.relay")) is None


def with_children(body, method="and-combination", third="pfh = 5e-8 /h"):
    children = [item("thr", f"T{key}", value="2e-6 /h", apportions="T") for key in "ABS"]
    channels = [
        calc("A", "pfh = DATA.rate", demonstrates="TA"),
        tree("B", "top = repairable(rate = 1e-6 /h, mttr = 8 h)", demonstrates="TB"),
        calc("S", third, demonstrates="TS"),
        calc("DATA", "rate = 1e-6 /h"),
    ]
    options = {"scope": "calculated", "independence": "Separate boards"}
    return case_of(body, *children, *channels, method=method, thr=options)


@pytest.mark.parametrize(
    ("body", "method"),
    [
        ("pfh = TA.thr * TB.thr * 16 h + S.pfh", "formula"),
        ("pfh = DATA.rate * B.pfh * 16 h + S.pfh", "formula"),
        (
            TREE + "top = (a and B.top) or u\na = exponential(A.pfh / 9)\nu = exponential(S.pfh)",
            "fault-tree",
        ),
    ],
)
def test_a_calculated_thr_that_rests_on_every_child(body, method):
    case = with_children(body, method)
    assert (case.thrs["T"].verdict, said(case, "child-unused")) == ("met", [])


@pytest.mark.parametrize(
    ("body", "third"),
    [
        ("pfh = TA.thr * TB.thr * 16 h", "pfh = 5e-8 /h"),
        ("supply = S.pfh\npfh = A.pfh * B.pfh * 16 h", "pfh = 5e-8 /h"),
        ("pfh = A.pfh * B.pfh * 16 h + S.a", "a = 1 FIT\npfh = a + 5e-8 /h"),
        ("pfh = TA.thr * TB.thr * 16 h", "pfh = DATA.rate"),
    ],
)
def test_one_that_forgets_a_child(body, third):
    thr = with_children(body, "formula", third).thrs["T"]
    assert thr.verdict == "not-demonstrated"
    assert "child TS" in thr.reasons[0]


def test_rates_typed_in_by_hand_are_doubts():
    def doubts(body):
        case = with_children(body, "formula")
        assert case.thrs["T"].verdict == "met"
        return [finding.doubt for finding in said(case, "child-unused")]

    assert doubts("pfh = 9e-7 /h * 9e-7 /h * 16 h") == ["TA", "TB", "TS"]
    assert doubts("pfh = A.pfh * B.pfh * 16 h + 5e-8 /h") == ["TS"]
