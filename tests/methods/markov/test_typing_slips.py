"""Misspelt states, missions that end too early, and saturation behind a token way out."""

import math

import pytest

from sphinx_safety.diagnostics import InputError, Rule
from sphinx_safety.methods.framework import calculate
from tests.support.calculations import close

CHAIN = """\
mission_time = 20 years
start = ok
hazardous = [haz]
ok -> degraded : 4e-6 /h
degraded -> ok : every 1 year
degraded -> haz : 2e-6 /h
"""
PAIR = "lambda_du = 2e-6 /h\nlambda_dd = 0 /h\nbeta = 1 %\nbeta_d = 1 %\nmttr = 8 h\nt1 = 5 years\n"
KOON = PAIR + "architecture = 1oo2\non_detection = shutdown\n"
DIVERSE = PAIR + "lambda_sd = 0 /h\nlambda_su = 0 /h\nshutdown_time = 1 s\n"


def doubts(body, method="markov"):
    return [caution.doubt for caution in calculate(method, body).cautions]


def with_state(state, repaired=False):
    return f"{CHAIN}ok -> {state} : 2e-7 /h\n" + repaired * f"{state} -> ok : 1 /day\n"


@pytest.mark.parametrize(
    "state", ["hazard", "hz", "hza", "Haz", "haz2", "accident", "WrongSide", "degr", "degarded"]
)
def test_a_dead_end_like_another_state_is_refused(state):
    with pytest.raises(InputError, match="no way out. Did you mean") as caught:
        calculate("markov", with_state(state))
    assert caught.value.line == 7


@pytest.mark.parametrize("state", ["failed", "s4", "safe", "hazard_averted", "degraded_safe"])
def test_any_other_dead_end_is_a_doubt_until_it_is_declared(state):
    assert doubts(with_state(state)) == [state]
    assert not doubts(with_state(state) + f"down = [{state}]")


def test_a_way_out_does_not_hide_a_misspelling():
    with pytest.raises(InputError, match="Did you mean 'haz'"):
        calculate("markov", with_state("hazard", repaired=True))
    for state in ("hz", "accident", "degarded", "degrade"):
        assert doubts(with_state(state, repaired=True)) == [state]


@pytest.mark.parametrize(
    "state", ["tripped", "dangerous_detected", "degraded_2", "haz_averted", "maintenance"]
)
def test_a_safe_state_with_its_repair_is_ordinary(state):
    assert not doubts(with_state(state, repaired=True))


@pytest.mark.parametrize(
    ("hazard", "slip"), [("S3", "s3"), ("DU", "du"), ("bad", "bda"), ("fail", "fial")]
)
def test_a_slip_in_a_short_name_is_a_doubt(hazard, slip):
    body = with_state(slip, repaired=True).replace("haz]", f"{hazard}]")
    assert doubts(body.replace("> haz", f"> {hazard}")) == [slip]


@pytest.mark.parametrize(
    ("hazard", "safe"),
    [
        ("haz", "signal_at_danger"),
        ("haz", "hazard_negated"),
        ("unlocked", "locked"),
        ("WSF", "RSF"),
    ],
)
def test_a_safe_dead_end_with_a_railway_name_is_only_a_doubt(hazard, safe):
    body = with_state("end").replace("haz]", f"{hazard}]").replace("> haz", f"> {hazard}")
    assert doubts(body.replace("> end", f"> {safe}")) == [safe]


@pytest.mark.parametrize(("hazard", "safe"), [("du_du", "du_dd"), ("faila", "failb"), ("AB", "Ab")])
def test_systematic_names_differ_on_purpose(hazard, safe):
    assert not doubts(
        with_state(safe, repaired=True)
        .replace("haz]", f"{hazard}]")
        .replace("> haz", f"> {hazard}")
    )


@pytest.mark.parametrize("instead", ["", "haz -> degraded : 2e-6 /h"])
def test_a_lost_or_reversed_path_to_the_hazard_is_a_doubt(instead):
    assert doubts(with_state("haz").replace("degraded -> haz : 2e-6 /h", instead)) == ["degraded"]


@pytest.mark.parametrize(
    ("method", "body"),
    [
        ("markov", CHAIN.replace("mission_time = 20 years\n", "").replace("1 year", "5 years")),
        (
            "markov",
            CHAIN.replace("mission_time = 20 years\n", "").replace("every 1 year", "1 / 5 years"),
        ),
        ("markov-koon", KOON),
        ("markov-koon", KOON.replace("5 years", "1 year\nproof_test_coverage = 0.9\nt2 = 5 years")),
        ("markov-diverse", DIVERSE),
    ],
)
def test_a_mission_must_reach_the_slowest_test(method, body):
    (caution,) = calculate(method, body + "mission_time = 2 years").cautions
    assert (caution.rule, caution.doubt) == (Rule.TIMES_DISAGREE, "mission_time")
    assert not doubts(body + "mission_time = 60 months", method)


def test_one_test_cycle_gives_the_long_run():
    one_cycle = calculate("markov-koon", KOON + "mission_time = 5 years")["pfh"]
    assert one_cycle == close(calculate("markov-koon", KOON)["pfh"], rel=2e-3)


DEMAND = """\
mission_time = 30 years
start = ok
hazardous = [collision]
ok -> collision : 1e-3 * 1e-3 /h
ok -> stopped : 0.999e-3 /h
"""


@pytest.mark.parametrize(
    "way_out",
    [
        "down = [stopped]",
        "stopped -> collision : 1e-11 /h",
        "stopped -> ok : 1e-7 /h",
        "stopped -> b : 1 /h\nb -> stopped : 1 /h\nb -> collision : 1e-11 /h",
    ],
)
def test_a_demand_that_comes_only_once_demonstrates_nothing(way_out):
    result = calculate("markov", DEMAND + way_out)
    assert result["pfh"] < 1e-8
    assert result.objection


def test_a_slow_way_back_is_a_doubt_and_a_quick_one_gives_the_product():
    assert doubts(DEMAND + "stopped -> ok : 1 /year") == ["stopped"]
    result = calculate("markov", DEMAND.replace("30 years", "1 year") + "stopped -> ok : 1 /min")
    assert (result.cautions, result.objection) == ((), None)
    assert result["pfh"] == close(-math.expm1(-1e-6 * 8760) / 8760, rel=1e-4)


def test_a_long_stay_on_the_way_to_the_hazard_is_no_idling():
    body = (
        "mission_time = 30 years\nstart = new\nhazardous = [three]\nnew -> ok : 1 /day\n"
        "ok -> one : 3e-6 /h\none -> two : 2e-6 /h\ntwo -> three : 1e-6 /h"
    )
    result = calculate("markov", body)
    assert (result.cautions, result.objection) == ((), None)


def test_a_protection_that_is_seldom_reset_demonstrates_nothing():
    body = (
        "lambda_du = 1e-6 /h\ndemand_rate = 1 /day\nrestore_rate = 2 /year\n"
        "recovery_rate = 1 /day\nreset_rate = 1 /year"
    )
    assert "waits for its reset" in calculate("markov-low-demand", body).objection
