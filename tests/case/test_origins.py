"""The rules on an element reach it through the formulas that carry its rate to a THR."""

import pytest

from tests.support.cases import errors, item, judge, thread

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
        ("pfh = T.thr / 50 + X.a + D.pfh", "a = T.thr / 50"),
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
