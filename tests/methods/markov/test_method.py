import math
import pickle
from xml.etree import ElementTree

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import Plot, calculate
from sphinx_safety.methods.markov.details import StateDiagram
from sphinx_safety.views.figures.markov import blocks
from tests.support.calculations import close, rounded, table

TESTED = """\
mission_time = 30 years
start = ok
hazardous = [accident]
ok -> dormant : 1e-6 /h
dormant -> accident : 1e-5 /h
dormant -> ok : every 1 year
ok -> accident : 1e-9 /h
"""
REPAIRED = """\
start = ok
hazardous = [failed]
down = [tripped]
ok -> failed : 1e-6 /h
failed -> ok : 1 / 8 h
ok -> tripped : 1e-4 /h
tripped -> ok : 1 / 2 h
"""


def markov(body):
    return calculate("markov", body)


def test_the_low_demand_model_of_tang():
    result = markov("""
        start = ok
        hazardous = [accident]
        demand = 1e-5 /h
        ok -> dormant : 1e-6 /h
        dormant -> ok : 1e-2 /h
        dormant -> accident : demand
        accident -> ok : 0.1 /h
        ok -> stopped : demand
        stopped -> ok : 1 /h
    """)
    assert rounded(result["pfh"], 7) == 9.988912e-10


def test_every_measure_of_the_steady_state():
    result = markov(REPAIRED)
    ok = 1 / (1 + 8e-6 + 2e-4)
    assert {name: result[name] for name in result.outputs} == close(
        {
            "pfh": ok * 1e-6,
            "pfd": ok * 8e-6,
            "availability": ok,
            "unavailability": ok * 2.08e-4,
            "mttf": (1 + 2e-4) / 1e-6,
            "mtbf": (1 + 2e-4) / 1e-6 + 8,
        }
    )
    assert set(result.absent) == {"probability", "reliability", "unreliability"}
    assert not result.cautions
    assert result.objection is None
    states = {row[0]: row for row in table(result, "States").rows}
    assert states["tripped"][1:3] == ("down", close(ok * 2e-4))
    assert states["ok"][3].value == close(ok * 1.01e-4)
    taken = {row[:2]: row[-1].value for row in table(result, "Transitions").rows}
    assert taken["failed", "ok"] == close(result["pfh"])


def test_every_measure_of_a_mission():
    result = markov(
        "mission_time = 10 h\nstart = ok\nhazardous = failed\n"
        "ok -> failed : 1e-3 /h\nfailed -> ok : 0.1 /h"
    )
    limit, settled = 1e-3 / 0.101, -math.expm1(-1.01)
    assert result["probability"] == close(limit * settled)
    assert result["pfd"] == close(limit * (1 - settled / 1.01))
    assert result["pfh"] == close(1e-3 * (1 - result["pfd"]))
    assert result["reliability"] == close(math.exp(-0.01))
    assert result["unreliability"] == close(-math.expm1(-0.01))
    assert result["mttf"] == close(1000)


def test_a_periodic_test_is_not_a_rate():
    body = "mission_time = 30 years\nstart = ok\nhazardous = failed\nok -> failed : 1e-7 /h\n"
    exposure = 1e-7 * 8760
    periodic = markov(body + "failed -> ok : every 1 year")
    assert periodic["pfd"] == close(1 + math.expm1(-exposure) / exposure, 1e-9)
    assert periodic["probability"] == close(-math.expm1(-exposure))
    assert markov(body + "failed -> ok : 1 / 1 year")["pfd"] > 1.9 * periodic["pfd"]


def test_a_step_between_hazardous_states_does_not_count():
    worse = REPAIRED.replace("[failed]", "[failed, worse]")
    result = markov(worse + "failed -> worse : 1 /h\nworse -> ok : 1 / 8 h")
    assert result["pfh"] == close(markov(REPAIRED)["pfh"])


def test_the_shares_are_the_ways_into_the_hazard():
    result = markov(TESTED)
    assert [share.label for share in result.shares] == ["dormant → accident", "ok → accident"]
    assert sum(share.value for share in result.shares) == close(result["pfh"])


def test_a_system_that_has_probably_failed_demonstrates_nothing():
    result = markov("mission_time = 30 years\nstart = ok\nhazardous = bad\nok -> bad : 1e-3 /h")
    assert rounded(result["pfh"], 2) == 3.8e-6
    assert "has failed already" in result.objection


def test_the_peak_counts_and_not_the_mean():
    body = "mission_time = 10 years\nstart = ok\nhazardous = bad\nbad -> ok : every 1 year\n"
    above, below = (markov(f"{body}ok -> bad : {rate} / 1 year") for rate in (0.106, 0.105))
    assert above["pfd"] < 0.06
    assert "10.1 %" in above.objection
    assert below.objection is None


def test_a_system_that_is_out_of_service_demonstrates_nothing():
    retired = markov(TESTED + "down = [scrapped]\nok -> scrapped : 1e-4 /h")
    assert "out of service" in retired.objection
    assert "is down" in markov(REPAIRED.replace("1e-4", "1e4")).objection
    often = markov(REPAIRED.replace("1e-4", "1e-1"))
    assert often.objection is None
    assert "is down 16.7 %" in often.cautions[0].message


def test_a_lost_minus_sign_towards_an_undeclared_safe_state_is_pointed_out():
    (caution,) = markov(REPAIRED.replace("down = [tripped]", "").replace("1e-4", "1e4")).cautions
    assert (caution.line, "minus sign" in caution.message) == (6, True)


@pytest.mark.parametrize("slip", ["acident", "accidnet", "Accident", "accidents", "axcident"])
def test_a_misspelt_hazard_is_refused_although_another_path_reaches_it(slip):
    with pytest.raises(InputError, match="Did you mean 'accident'") as caught:
        markov(TESTED.replace("dormant -> accident", f"dormant -> {slip}"))
    assert caught.value.line == 5


@pytest.mark.parametrize("state", ["scrapped", "dormant2"])
def test_any_other_dead_end_is_a_caution_until_it_is_declared(state):
    body = f"{TESTED}ok -> {state} : 1e-8 /h\n"
    (caution,) = markov(body).cautions
    assert (caution.line, "taken as safe" in caution.message) == (8, True)
    declared = markov(f"{body}down = [{state}]")
    assert not declared.cautions
    assert "come to rest" in declared.absent["mttf"]


@pytest.mark.parametrize(
    ("body", "old", "new", "line", "words"),
    [
        (TESTED, "dormant -> ok", "dormnt -> ok", 6, "state dormnt cannot be reached"),
        (TESTED, "[accident]", "[acident]", 3, "acident is in no transition"),
        (TESTED, "[accident]", "[]", 3, "PFH would be zero"),
        (TESTED, "hazardous = [accident]", "", None, "'hazardous' is missing"),
        (TESTED, "start = ok", "", None, "'start' is missing"),
        (TESTED, "start = ok", "start = okay", 2, "okay is in no transition"),
        (TESTED, "start = ok", "start = accident", 2, "start state accident is hazardous"),
        (TESTED, "1e-6 /h", "-1e-6 /h", 4, "is negative"),
        (TESTED, "1e-6 /h", "0 /h", 4, "dormant cannot be reached"),
        (TESTED, "1e-6 /h", "1e-6", 4, "must be a rate"),
        (TESTED, " : 1e-6 /h", "", 4, "has no rate"),
        (TESTED, "every 1 year", "1 year", 6, "must be a rate"),
        (TESTED, "every 1 year", "every 1 /h", 6, "must be a time"),
        (TESTED, "every 1 year", "every 0 h", 6, "must be positive"),
        (TESTED, "every 1 year", "every 1 s", None, "periodic tests, and the limit"),
        (TESTED, "dormant -> ok", "dormant -> dormant", 6, "leads nowhere"),
        (TESTED, "ok -> accident", "ok -> dormant", 7, "given twice, here and on line 4"),
        (TESTED, "ok -> accident : 1e-9 /h", "dormant -> x : every 1 year", 7, "two tests"),
        (TESTED, "mission_time = 30 years", "", 6, "no steady state"),
        (TESTED, "mission_time", "mision_time", 1, "Did you mean 'mission_time'"),
        (TESTED, "1e-5 /h", "1e15 /h", None, "too fast to follow"),
        (REPAIRED, "failed -> ok : 1 / 8 h", "", 4, "absorbing"),
        (REPAIRED, "ok -> failed : 1e-6 /h", "", 5, "hazardous state failed cannot be reached"),
        (REPAIRED, "1e-6 /h", "0 /h", 4, "hazardous state failed cannot be reached"),
        (REPAIRED, "1e-6 /h", "1e-200 /h", None, "PFH is zero or under"),
        (REPAIRED, "[tripped]", "[failed]", 3, "both hazardous and safely down"),
        ("start = a\nhazardous = b", "", "", None, "no transition"),
    ],
)
def test_slips_are_refused_on_their_line(body, old, new, line, words):
    with pytest.raises(InputError) as caught:
        markov(body.replace(old, new))
    assert words in caught.value.message
    assert (caught.value.line or None) == line


def ring(size):
    lines = (f"s{n} -> s{(n + 1) % size} : 1 /h" for n in range(size))
    return "\n".join(["start = s0", "hazardous = [s1]", *lines])


def test_too_many_states_are_refused():
    with pytest.raises(InputError, match="2,501 states and the limit is 2,500"):
        markov(ring(2501))


def test_a_large_model_lists_its_hazardous_states_and_draws_nothing():
    result = markov(ring(300))
    assert result["pfh"] == close(1 / 300)
    states = table(result, "States")
    assert "250 of 300" in states.note
    assert ("s1", "hazardous") in [row[:2] for row in states.rows]
    assert not any(isinstance(detail, StateDiagram) for detail in result.details)
    assert "too many to draw" in result.notes[0]


def test_the_figures_show_the_model_and_keep_every_peak():
    result = pickle.loads(pickle.dumps(markov(TESTED.replace("1 year", "1 week"))))
    (figure,) = blocks(next(d for d in result.details if isinstance(d, StateDiagram)))
    texts = {text.strip() for text in ElementTree.fromstring(figure.svg).itertext()}
    assert {"ok", "dormant", "accident", "every 168 h", "1 × 10⁻⁶ /h"} <= texts
    _, frequency = (detail for detail in result.details if isinstance(detail, Plot))
    (curve,) = frequency.curves
    assert len(curve.x) <= 1202
    assert max(curve.y) == close(1e-9 + 1e-6 * 168 * 1e-5, 2e-3)


@pytest.mark.parametrize("slip", ["dea", "daed"])
def test_a_name_of_four_letters_can_be_misspelt(slip):
    body = TESTED.replace("accident", "dead").replace("dormant -> dead", f"dormant -> {slip}")
    with pytest.raises(InputError, match="Did you mean 'dead'"):
        markov(body)
