"""The frequency of each event model, against a second way to the same number."""

import math

import pytest
from scipy.integrate import quad, solve_ivp

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import calculate
from tests.support.calculations import close
from tests.support.trees import single_faults


def tree(top, *lines, hours=2000):
    return calculate("fault-tree", "\n".join([f"mission_time = {hours} h", f"top = {top}", *lines]))


def both(result):
    return result["pfh"], result["pfd"]


@pytest.mark.parametrize(
    "model",
    [
        "weibull(scale = 9000 h, shape = 2.5)",
        "weibull(scale = 9e5 h, shape = 0.5)",
        "weibull(scale = 9e5 h, shape = 0.3, delay = 700 h)",
        "weibull(scale = 30 h, shape = 40, delay = 700 h)",
        "m_of_n(failed = 3, count = 5, each = exponential(rate = 1e-4 /h))",
        "m_of_n(failed = 2, count = 100000, each = exponential(rate = 1e-3 /h))",
        "spares(rate = 1e-4 /h, units = 10, spares = 3)",
        "spares(rate = 0.5 /h, units = 1000, spares = 3)",
        "exponential(rate = 1 /h)",
    ],
)
def test_what_is_never_repaired_fails_at_most_once(model):
    result = tree(model)
    assert result["pfh"] * 2000 == close(result["probability"], 1e-7)


def test_a_restocked_store_runs_out_at_most_once_an_interval():
    model = "spares(rate = 1e-4 /h, units = 10, spares = 1{})"
    once = tree(model.format(""), hours=500)
    assert both(tree(model.format(", restock = 500 h"))) == close(both(once), 1e-7)


@pytest.mark.parametrize(
    "model", ["repairable(rate = 1e-3 /h, mttr = 50 h)", "tested(rate = 1e-4 /h, interval = 700 h)"]
)
def test_m_of_n_is_a_vote_over_like_events(model):
    voted = tree("atleast(2, a, b, c, d)", *(f"{name} = {model}" for name in "abcd"))
    assert both(tree(f"m_of_n(failed = 2, count = 4, each = {model})")) == close(both(voted), 1e-7)


@pytest.mark.parametrize(("rate", "mrt"), [(1e-3, 400), (1e-2, 300), (1e-4, 0.1)])
def test_repair_after_a_test_against_its_differential_equations(rate, mrt):
    def change(_, state):
        up, _, repair, *_ = state
        return [repair / mrt - rate * up, rate * up, -repair / mrt, rate * up, 1 - up]

    state = [1.0, 0.0, 0.0, 0.0, 0.0]
    for span in (200, 700, 700, 400):
        solved = solve_ivp(change, (0, span), state, method="Radau", rtol=1e-10, atol=1e-14)
        up, dormant, repair, failures, down = solved.y[:, -1]
        state = [up, 0.0, repair + dormant, failures, down]
    model = f"tested(rate = {rate} /h, interval = 700 h, first_test = 200 h, mrt = {mrt} h)"
    assert both(tree(model)) == close((failures / 2000, down / 2000), 1e-7)


def test_an_overhaul_finds_what_the_tests_miss():
    def down(t):
        return -math.expm1(-9e-5 * (t % 300) - 1e-5 * (t % 1100))

    mean = quad(down, 0, 2000, points=[*range(300, 2000, 300), 1100], epsabs=0)[0] / 2000
    model = "tested(rate = 1e-4 /h, interval = 300 h, coverage = 90 %, overhaul = 1100 h)"
    assert both(tree(model)) == close((1e-4 * (1 - mean), mean), 1e-7)


def test_the_highest_chance_within_the_mission_decides_whether_it_demonstrates():
    model = "tested(rate = {} /h, interval = 1999 h)"
    assert tree(model.format(5.3e-5)).objection
    assert not tree(model.format(5.2e-5)).objection


@pytest.mark.parametrize(
    ("model", "alone"),
    [
        ("m_of_n(failed = 1, count = 3, each = exponential(rate = 1 FIT))", True),
        ("m_of_n(failed = 2, count = 3, each = exponential(rate = 1 FIT))", False),
        ("spares(rate = 1 FIT, units = 3, spares = 0)", True),
        ("spares(rate = 1 FIT, units = 3, spares = 1)", False),
    ],
)
def test_which_models_are_one_fault(model, alone):
    assert single_faults(tree("a", f"a = {model}")) == (("a",) if alone else ())


def test_a_member_of_a_group_is_still_a_single_fault():
    events = ("a = exponential(1 FIT)", "b = exponential(1 FIT)", "c = exponential(1 FIT)")
    result = tree("a or (b and c)", *events, "g = beta_factor(a, b, c, beta = 0.1)")
    assert single_faults(result) == ("a (independent)",)


@pytest.mark.parametrize(
    ("group", "named"),
    [
        ("multiple_greek_letter(a, b, c, letters = [0.1])", "needs 2 value"),
        ("multiple_greek_letter(a, b, c, letters = [0.1, 0.1, 0.1])", "needs 2 value"),
        ("modified_beta(a, b, c, betas = [0.1, 0.1, 0.1])", "needs 2 value"),
        ("modified_beta(a, b, c, betas = [0.9, 0.1])", "negative rate"),
        ("alpha_factor(a, b, c, alphas = [0.9, 0.1])", "needs 3 value"),
        ("alpha_factor(a, b, c, alphas = [0.9, 0.01, 0.01])", "add up to 1"),
        ("basic_parameter(a, b, c, common = [1 FIT])", "needs 2 value"),
        ("beta_factor(a, beta = 0.1)", "two or more"),
        ("beta_factor(a, a, b, beta = 0.1)", "two or more"),
        ("beta_factor(a, d, beta = 0.1)", "unequal numbers"),
        ("beta_factor(a, d, beta = 0.1, mean = harmonic)", "arithmetic"),
        ("beta_factor(a, e, beta = 0.1)", "differ only in their rate"),
        ("beta_factor(a, top, beta = 0.1)", "no basic event"),
        ("beta_factor(a, b, beta = 0.1)\ni = beta_factor(a, c, beta = 0.1)", "one group"),
        ("beta_factor(a, f, beta = 0.1)\nf = exponential(1 FIT)", "no gate uses"),
        ("binomial(a, b, shocks = 1 /h, p = 1, lethal = 1 /h)", "above 1"),
    ],
)
def test_a_group_that_would_share_out_too_little_is_refused(group, named):
    events = [f"{name} = exponential(1 FIT)" for name in "abc"]
    events += ["d = exponential(4 FIT)", "e = repairable(rate = 1 FIT, mttr = 1 h)"]
    with pytest.raises(InputError, match=named):
        tree("a and b and c and d and e", *events, f"g = {group}")


@pytest.mark.parametrize(("mean", "fit"), [("arithmetic", 2.5), ("geometric", 2)])
def test_the_common_cause_of_unlike_members(mean, fit):
    events = ("a = exponential(1 FIT)", "b = exponential(4 FIT)")
    result = tree("a and b", *events, f"g = beta_factor(a, b, beta = 0.1, mean = {mean})", hours=1)
    assert result["pfh"] == close(fit * 1e-10, 1e-6)


def test_a_common_cause_waits_for_the_last_members_test():
    model = "tested(rate = 1e-6 /h, interval = 1000 h, first_test = {} h)"
    pair = (f"a = {model.format(100)}", f"b = {model.format(600)}")
    grouped = tree("a and b", *pair, "g = beta_factor(a, b, beta = 1)")
    assert both(grouped) == close(both(tree(model.format(600))), 1e-7)


def test_modified_beta_keeps_each_members_rate():
    events = (f"{name} = exponential(1 FIT)" for name in "abcd")
    group = "g = modified_beta(a, b, c, d, betas = [0.1, 0.3, 0.6])"
    result = tree("a or (false and b and c and d)", *events, group, hours=1)
    assert result["pfh"] == close(1e-9, 1e-6)
