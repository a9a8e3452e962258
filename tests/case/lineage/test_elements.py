"""The rules on an element reach it through the formulas that carry its rate to a THR."""

import pytest

from tests.support.cases import errors, item, judge, thread
from tests.support.lineage import calc, case_of, pinned, said, strength

WEAK = (
    "architecture = 1oo1\nelement_type = B\nlambda_du = 20 FIT\nlambda_dd = 300 FIT\n"
    "lambda_sd = 0 FIT\nlambda_su = 0 FIT\nt1 = 1 year\nmttr = 8 h"
)
ALONE = "mission_time = 1 year\nsystem = series(a)\na = exponential(20 FIT)"
PARTS = "mission_time = 1 year\nu.fault = exponential(20 FIT)\nlost = hazard(u.fault)"


def found(method, model, body, between="x = 1", budget="5e-8 /h"):
    others = (item("calculation", "D", model, method=method), item("calculation", "X", between))
    return errors(judge([*thread(budget, body), *others]))


@pytest.mark.parametrize(
    ("body", "between"),
    [
        ("pfh = X.pfh", "pfh = D.pfh"),
        ("pfh = X.sum", "sum = a + u.b\na = 1 FIT\nu.b = c + c\nc = D.pfh / 2"),
        ("pfh = X.a + X.a - D.pfh", "a = D.pfh"),
        ("pfh = 1 FIT + X.a + D.pfh", "a = 1 FIT\nb = T.thr / 50"),
    ],
)
def test_through_any_name(body, between):
    assert found("iec61508", WEAK, body, between) == {"sil-architecture"}
    assert found("rbd", ALONE, body, between) == {"single-fault"}


def test_through_any_form_of_the_frequency():
    assert found("iec61508", WEAK, "pfh = D.pfh_markov") == {"sil-architecture"}
    assert found("rbd", ALONE, "pfh = 1 / D.mtbf") == {"single-fault"}
    assert found("failure-propagation", PARTS, "pfh = D.lost.pfh") == {"single-fault"}


def test_not_through_a_value_that_does_not_rest_on_it():
    assert found("iec61508", WEAK, "pfh = X.a", "a = 1 FIT\nb = D.pfh") == set()
    assert found("iec61508", WEAK, "pfh = D.sff * 1 FIT") == set()


def test_a_thr_is_not_demonstrated_by_the_rate_that_sets_it_under_another_name():
    items = [*thread("X.a"), item("calculation", "X", "a = 2 * C.pfh")]
    assert errors(judge(items)) == {"thr-not-demonstrated"}


def at_sil_4(body, *others, method="formula", **given):
    return case_of(body, *others, method=method, budget="5e-9 /h", **given)


DEMANDS = "initiating_rate = 1e-5 /h\nhit = accident(b)\nok = safe(not b)\n"


@pytest.mark.parametrize(
    ("method", "body"),
    [
        ("formula", "pfh = D.pfd * 0.1 /year"),
        ("formula", "pfh = D.pfd / 10 years"),
        ("formula", "lambda_demand = 1e-3 /h\npfh = lambda_demand * D.pfd / 100"),
        ("fault-tree", "mission_time = 1 year\ntop = exponential(D.pfh / 10)"),
        ("iec61508", "architecture = 1oo1\nlambda_du = D.pfh / 10\nlambda_dd = 0 FIT"),
        ("event-tree", "initiating_rate = D.pfh / 10\nb = 1\nhit = accident(b)\nok = safe(not b)"),
    ],
)
def test_through_demands_and_other_methods(method, body):
    weak, alone = calc("D", WEAK, "iec61508"), calc("D", ALONE, "rbd")
    assert "sil-architecture" in errors(at_sil_4(body, weak, method=method))
    faults = said(at_sil_4(body, alone, method=method), "single-fault")
    assert any(fault.item == "D" and not fault.doubt for fault in faults)


def test_a_tree_that_is_the_only_barrier_against_a_demand():
    alone = calc("D", ALONE, "rbd")
    case = at_sil_4(DEMANDS + "mission_time = 1 year\nb = D.system", alone, method="event-tree")
    assert errors(case) == {"single-fault"}
    assert not errors(at_sil_4(DEMANDS + "b = 1e-4", method="event-tree"))
    assert strength(at_sil_4("pfh = D.pfd * 1e-8 /h", alone), "single-fault") == "doubt"


@pytest.mark.parametrize(
    ("method", "body"),
    [
        ("formula", "pfh = D.pfh * E.pfd"),
        ("formula", "lambda_b = 1e-5 /h\npfh = lambda_b * D.pfd"),
        ("and-combination", "rates = [D.pfh, 1e-5 /h]\nsafe_down_times = [8 h, 8 h]"),
        ("pds", "architecture = 1oo2\nlambda_du = D.pfh\nbeta = 2 %\nt1 = 1 year"),
    ],
)
def test_a_fault_of_one_channel_is_no_single_fault(method, body):
    channels = [calc(key, ALONE, "rbd") for key in "DE"]
    assert not said(at_sil_4(body, *channels, method=method), "single-fault")


CHAIN = "start = ok\nhazardous = bad\nbad -> ok : 0.1 /h\nok -> one : D.pfh\none -> ok : 0.1 /h\n"


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("one -> bad : D.pfh", None),
        ("one -> bad : D.pfh\nok -> bad : 2 % * D.pfh", None),
        ("one -> bad : D.pfh\nok -> bad : common\ncommon = 2 % * D.pfh", None),
        ("one -> bad : 1 FIT\nok -> bad : D.pfh", "certain"),
        ("one -> bad : 1 FIT\nok -> bad : 0.1 * E.pfh", "certain"),
        ("one -> bad : 1e-3 /h", "certain"),
    ],
)
def test_a_markov_model_tells_how_many_faults_it_takes(rest, expected):
    case = at_sil_4(CHAIN + rest, *(calc(key, ALONE, "rbd") for key in "DE"), method="markov")
    assert strength(case, "single-fault") == expected


def test_channels_in_parallel_reach_one_level_more_than_the_best():
    def shortfall(safe, budget, other="E.pfh"):
        model = WEAK.replace("lambda_sd = 0", f"lambda_sd = {safe}")
        channels = [calc(key, model, "iec61508") for key in "DE"]
        body = f"rates = [D.pfh, {other}]\nsafe_down_times = [8 h, 8 h]"
        case = case_of(body, *channels, method="and-combination", budget=budget)
        return strength(case, "sil-architecture")

    # Type B with an SFF of 93.75 % and no fault tolerance is SIL 2.
    assert [shortfall(0, budget) for budget in ("5e-8 /h", "5e-9 /h")] == [None, "certain"]
    assert shortfall(9000, "5e-9 /h") is None
    assert shortfall(0, "5e-9 /h", "1e-6 /h") == "doubt"


def test_a_strong_pair_does_not_hide_a_weak_one():
    strong = WEAK.replace("lambda_sd = 0", "lambda_sd = 9000")
    pairs = [calc(k, WEAK if k in "DE" else strong, "iec61508") for k in "DEGJ"]
    case = at_sil_4("pfh = (D.pfh * E.pfh + G.pfh * J.pfh) * 16 h", *pairs)
    assert strength(case, "sil-architecture") == "doubt"


def test_an_allocation_to_the_parent_still_holds_each_channel_to_its_thr():
    no_sil = WEAK.replace("300 FIT", "20 FIT")
    channels = [calc(key, no_sil, "iec61508", demonstrates=f"T{key}") for key in "DE"]
    children = [item("thr", f"T{key}", value="2e-6 /h", apportions="T") for key in "DE"]
    allocation = item("sil-allocation", "S", allocated_to="F", derived_from="T")
    options = {"scope": "calculated", "independence": "Apart"}
    case = at_sil_4("pfh = D.pfh * E.pfh * 16 h", *channels, *children, allocation, thr=options)
    assert errors(case) == {"sil-architecture"}


def test_a_justification_covers_all_that_lies_behind_it():
    between = calc("X", "pfh = D.pfh / 10", single_faults="See R-12")
    assert not errors(at_sil_4("pfh = X.pfh", between, calc("D", ALONE, "rbd")))


@pytest.mark.parametrize("reference", ["P.C.pfh", "P.T.achieved", "P.T.thr / 1000"])
def test_into_the_case_above(tmp_path, reference):
    def found(method, model, edit=None):
        product = pinned(case_of(model, method=method, budget="2e-5 /h"), tmp_path, edit=edit)
        return errors(case_of(f"pfh = {reference}", product, budget="5e-8 /h", root=tmp_path))

    def as_stored_before(data):
        for each in data["items"].values():
            each.pop("rests_on", None)

    assert found("iec61508", WEAK) == {"sil-architecture"}
    assert found("iec61508", WEAK, as_stored_before) == {"sil-architecture"}
    assert found("rbd", ALONE) == {"single-fault"}
