import math

import mpmath
import pytest

from sphinx_safety.methods.framework import calculate
from tests.support.calculations import close, refusal, rounded, run

MODURBAN = {
    "severity": "catastrophic",
    "exposure": 1,
    "accident_probability": 1,
    "consequence_probability": 1,
}
LOW_DEMAND = {"target": "1e-9 /h", "demand_rate": "1e-5 /h"}
SERVICE = {"failures": 3, "time": "5 years", "units": 200, "random_share": "40 %"}
FLEET = {"failures": 0, "time": "11000 h", "units": 50, "confidence": "95 %"}
SHARES = {"total": "2e-9 /h", "on_board": "1 / 3", "trackside": "1 / 3"}
ROUTE = {
    "route_thr": "0.5e-9 /h",
    "trip_time": "2 h",
    "wayside_sets": 4,
    "trains": 10,
    "wayside_share": "50 %",
    "computer_share": "10 %",
}
PAIR = {"rates": "[1e-6 /h, 3e-6 /h]", "safe_down_times": "[12 h, 1 h]"}


def test_once_in_175_years():
    assert rounded(run("thr-interval", {"period": "175 years"})["thr"], 5) == 6.5232e-7


def test_modurban():
    bases = {"catastrophic": 1e-9, "critical": 1e-8, "marginal": 1e-7, "insignificant": 1e-6}
    for severity, base in bases.items():
        assert run("thr-modurban", MODURBAN, severity=severity)["thr"] == close(base)
    for factor in list(MODURBAN)[1:]:
        assert run("thr-modurban", MODURBAN, **{factor: "1 %"})["thr"] == close(1e-7)


def test_low_demand():
    result = run("thr-low-demand", LOW_DEMAND, restore_time="100 h")
    assert result["allowed_unavailability"] == close(1e-4)
    assert (result["sil"], result["thr"]) == (3, close(1e-6))
    assert "thr" in run("thr-low-demand", LOW_DEMAND).absent


def test_a_thr_from_systems_in_service():
    result, rate = run("thr-field-data", SERVICE), 3 / (5 * 8760 * 200)
    assert [result[f"thr{part}"] for part in ("", "_random", "_systematic")] == close(
        [rate, 0.4 * rate, 0.6 * rate]
    )
    assert "pfh" not in result.outputs


def test_no_failure_in_550_000_hours_is_far_from_sil_4():
    result = run("field-data", FLEET, target="1e-9 /h")
    assert rounded(result["pfh"], 5) == 5.4468e-6
    assert (result["observed_rate"], result["sil_by_rate"]) == (0, 1)
    assert result["experience_needed"] == close(math.log(20) * 1e9)


@pytest.mark.parametrize("failures", [0, 1, 7, 250])
@pytest.mark.parametrize("confidence", [0.7, 0.99])
def test_at_the_bound_so_few_failures_are_as_unlikely_as_stated(failures, confidence):
    mean = mpmath.mpf(run("field-data", FLEET, failures=failures, confidence=confidence)["pfh"])
    mean *= 550_000
    chance = sum(mean**n / mpmath.factorial(n) for n in range(failures + 1)) * mpmath.exp(-mean)
    assert float(chance) == close(1 - confidence, 1e-9)


def test_shares_and_their_reserve():
    result = run("thr-shares", SHARES)
    assert {name: result[name] for name in result.outputs} == close(
        dict.fromkeys(("thr_on_board", "thr_trackside", "reserve"), 2e-9 / 3)
    )
    assert sum(share.value for share in result.shares) == close(2e-9)
    assert run("thr-shares", SHARES, on_board="30 %", trackside="70 %")["reserve"] == 0


def test_the_cbtc_route():
    result = run("thr-cbtc-route", ROUTE)
    assert [result[f"thr_{part}"] for part in ("wayside", "train", "computer")] == close(
        [3.125e-11, 1.25e-11, 1.25e-12]
    )
    assert run("thr-cbtc-route", ROUTE, trip_time="20 min")["thr_train"] == close(2.5e-11)


def test_parts_in_series():
    result = calculate(
        "formula",
        """
        electronics = 4e-10 /h + 6e-10 /h + 4e-10 /h + 2e-10 /h
        pfh = electronics + 40 * 2e-10 /h + 6 * 1e-11 /h + 12 * 4e-11 /h
        """,
    )
    assert (result["electronics"], result["pfh"]) == close((1.6e-9, 1.014e-8))


def test_the_and_combination_agrees_with_its_markov_model():
    model = calculate(
        "markov",
        """
        start = ok
        hazardous = both
        ok -> a : 1e-6 /h
        ok -> b : 3e-6 /h
        a -> both : 3e-6 /h
        b -> both : 1e-6 /h
        a -> ok : 1 / 12 h
        b -> ok : 1 / 1 h
        both -> b : 1 / 12 h
        both -> a : 1 / 1 h
        """,
    )
    assert run("and-combination", PAIR)["pfh"] == close(model["pfh"] * (1 + 12e-6) * (1 + 3e-6))


def test_two_items_tested_together():
    result = run("and-combination", PAIR, safe_down_times="[1 year / 2, 1 year / 2]")
    assert result["pfh"] == close(1e-6 * 3e-6 * 8760)
    assert not result.cautions
    assert run("and-combination", PAIR, safe_down_times="[20 years, 1 h]").cautions


@pytest.mark.parametrize("count", range(2, 13))
def test_the_apportioned_rate_just_meets_the_target(count):
    times = {"safe_down_times": f"[{', '.join(f'{n + 1} h' for n in range(count))}]"}
    each = run("and-combination", times, target="1e-9 /h")["thr"]
    rates = f"[{', '.join([f'{each} /h'] * count)}]"
    assert run("and-combination", times, rates=rates)["pfh"] == close(1e-9)


@pytest.mark.parametrize(
    ("method", "inputs", "changes", "words"),
    [
        ("thr-interval", {}, {"period": "175"}, "must be a time"),
        ("thr-interval", {}, {"period": "175 s"}, "at most 1 /h"),
        ("thr-modurban", MODURBAN, {"exposure": 0.5}, "only 1, 0.1 and 0.01"),
        ("thr-modurban", MODURBAN, {"exposure": None}, "'exposure' is missing"),
        ("thr-modurban", MODURBAN, {"severity": "severe"}, "cannot be 'severe'"),
        ("thr-low-demand", LOW_DEMAND, {"demand_rate": "1e-10 /h"}, "asks nothing"),
        ("thr-field-data", SERVICE, {"failures": 0}, "would be zero"),
        ("field-data", FLEET, {"failures": 0.5}, "whole number"),
        ("field-data", FLEET, {"confidence": "5 %"}, "at least 0.7"),
        ("field-data", FLEET, {"confidence": None}, "'confidence' is missing"),
        ("field-data", FLEET, {"units": 0}, "above zero"),
        ("thr-shares", SHARES, {"radio": "33.34 %"}, "add up to 100.01 %"),
        ("thr-shares", SHARES, {"radio": 30}, "add the % sign"),
        ("thr-shares", SHARES, {"radio": "1e-9 /h"}, "must be a fraction"),
        ("thr-shares", SHARES, {"reserve": "10 %"}, "Choose another name"),
        ("thr-shares", SHARES, {"on_board": None, "trackside": None}, "No share"),
        ("thr-cbtc-route", ROUTE, {"trains": 0}, "above zero"),
        ("and-combination", PAIR, {"rates": "1e-6 /h"}, "one of each"),
        ("and-combination", PAIR, {"rates": None}, "'rates' is missing"),
        ("and-combination", PAIR, {"safe_down_times": "1 h"}, "each of 2 to 12"),
    ],
)
def test_slips_are_refused(method, inputs, changes, words):
    assert words in refusal(method, inputs, **changes)
