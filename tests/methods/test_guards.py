"""Input that a method would otherwise take for something milder."""

import math

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import calculate
from sphinx_safety.solvers.markov.logic import Condition, KooN, OnDetection, Status
from tests.support.calculations import close, run
from tests.support.trees import single_faults

AB = "\na = fixed(0.1)\nb = fixed(0.2)"
HOUR = "mission_time = 1 h\n"
BARRIER = "initiating_rate = 1 /h\nbad = accident(a)\ngood = safe(not a)\n"
UNIT = "u.fault = fixed(0.1)\nlost = hazard(u.out.omission)\n"
SINGLE = "architecture = 1oo1\nlambda_du = 1 FIT\nlambda_dd = 1 FIT\nt1 = 1 year\nmttr = 8 h\n"
GROUP = "architecture = 2oo3\nrate = 1 FIT\n"


@pytest.mark.parametrize(
    ("method", "body", "named"),
    [
        ("formula", "a -> b : 1 /h", "no transitions"),
        ("thr-interval", "period = 1 h\na -> b : 1 /h", "transition"),
        ("thr-interval", "period = 1 h\nperiods = 2", "periods"),
        ("thr-interval", "period = 1 h\nthr = 1 FIT", "thr"),
        ("fault-tree", f"top = a or b{AB}\na -> b", "no arrows"),
        ("fault-tree", f"top = atleast(2, a, a, b){AB}", "twice"),
        ("fault-tree", f"top = a xor a xor b{AB}", "twice"),
        ("fault-tree", f"top = atleast(0, a, b){AB}", "at least 1"),
        ("fault-tree", f"top = atleast(1, a, b, k = 2){AB}", "atleast"),
        ("fault-tree", f"top = a + b{AB}", "not a number or arithmetic"),
        ("fault-tree", f"{HOUR}top = repairable(1 FIT, 8 h)", "name the arguments"),
        ("fault-tree", f"{HOUR}top = exponential(9 FIT, rate = 1 FIT)", "name the arguments"),
        ("fault-tree", f"{HOUR}top = tested(rate = 1 FIT, interval = 1 h, overhaul = 9 h)", "no coverage"),
        ("fault-tree", f"{HOUR}top = m_of_n(failed = 3, count = 2, each = fixed(0.1))", "3 of 2"),
        ("fault-tree", f"{HOUR}top = m_of_n(failed = 1, count = 2, each = min(1, 2))", "event model"),
        ("fault-tree", f'top = a or b{AB}\nwhy = single_fault(a, justification = " ")', "justification"),
        ("fault-tree", f'top = a or b{AB}\nwhy = single_fault(justification = "x")', "must name"),
        ("fault-tree", f'top = a or b{AB}\nwhy = single_fault(top, justification = "x")', "as a whole"),
        ("event-tree", "initiating_rate = 1 /h\na = 0.1\nx = safe(a)\ny = safe(not a)", "No sequence is an accident"),
        ("event-tree", f"{BARRIER}a = 0.1\nb = 0.5", "Nothing uses 'b'"),
        ("event-tree", "initiating_rate = 1 /h\na = 0.1\nx = accident(a, not a)\ny = safe(not a)", "once"),
        ("event-tree", f"initiating_rate = 1 /h{AB}\nx = accident(a, b)\ny = safe(not a, b)\nz = safe(not a, not b)", "not b"),
        ("failure-propagation", f"{UNIT}u.out.omission = fault or not back.omission\nu.out -> u.back", "through a not"),
        ("failure-propagation", f"{UNIT}u.out.omission = fault or back.omission\nu.out -> u.back : 1 /h", "no rate"),
        ("failure-propagation", f"{UNIT}u.out.omission = fault\nx = hazard(u.out.omission, u.fault)", "one expression"),
        ("rbd", f"system = series(a){AB}", "Nothing uses 'b'"),
        ("rbd", "a = fixed(0.1)", "no system"),
        ("thr-shares", "total = 1 FIT\na = 10 %\na -> b", "share"),
        ("common-cause", "model = beta-factor\narchitecture = 3oo2\nrate = 1 FIT\nbeta = 0.1", "KooN"),
        ("common-cause", f"model = basic-parameter\n{GROUP}common = [1 FIT]", "needs 2"),
        ("common-cause", "model = counted\nevents = [0, 0]", "events"),
        ("common-cause", "model = counted\nevents = [5]", "events"),
        ("common-cause", "model = beta-factor\narchitecture = 1oo1\nrate = 1 FIT\nbeta = 0.1", "N from 2"),
        ("thr-shares", "total = 1 FIT\na.b = 10 %", "names a part"),
        ("formula", "pfh = 2 /h", "minus sign"),
        ("formula", "pfh = uniform(1 /h, 3 /h)", "minus sign"),
        ("iec61508", "architecture = 1oo2\nlambda_du = 1 FIT\nlambda_dd = 1 FIT", "missing"),
        ("iec61508", f"{SINGLE}proof_test_coverage = 1\nt2 = 1 h", "shorter than 't1'"),
        ("markov-koon", f"{SINGLE.replace('1oo1', '2x2oo2')}lambda_su = 1 FIT", "'lambda_sd' is missing"),
    ],
)  # fmt: skip
def test_it_is_refused(method, body, named):
    with pytest.raises(InputError, match=named):
        calculate(method, body)


@pytest.mark.parametrize(
    ("top", "probability"),
    [
        ("atleast(2, true, a, b)", 0.28),
        ("atleast(2, false, a, b)", 0.02),
        ("atleast(3, a, b, true)", 0.02),
        ("atleast(1, a, b)", 0.28),
        ("atleast(1, true, a, b)", 1),
        ("atleast(1, a, b) and atleast(2, a, b)", 0.02),
        ("a xor b xor true", 0.74),
    ],
)
def test_votes_with_settled_inputs(top, probability):
    assert calculate("fault-tree", f"top = {top}{AB}")["probability"] == close(probability)


def test_a_shock_adds_to_each_members_own_rate():
    body = f"{HOUR}top = a or (false and b)\na = exponential(1 FIT)\nb = exponential(1 FIT)\n"
    group = "g = binomial(a, b, shocks = 10 FIT, p = 0.4, lethal = 2 FIT)"
    assert calculate("fault-tree", body + group)["pfh"] == close(7e-9, 1e-6)


def test_a_justified_member_of_a_group_is_no_single_fault():
    body = f"{HOUR}top = a or b\na = exponential(1 FIT)\nb = exponential(1 FIT)\ng = beta_factor(a, b, beta = 0.1)\n"
    result = calculate("fault-tree", body + 'why = single_fault(a, justification = "Inherent")')
    assert single_faults(result) == ("b (independent)",)


def test_a_group_in_a_block_diagram_counts():
    body = f"system = parallel(a, b){AB.replace('0.2', '0.1')}\ng = beta_factor(a, b, beta = 1)"
    assert calculate("rbd", body)["probability"] == close(0.1)


def test_hidden_faults_of_all_channels_are_hazardous_although_one_is_then_detected():
    logic = KooN(2, 3, OnDetection.SHUTDOWN)
    group = (Condition.UNDETECTED, Condition.UNDETECTED, Condition.DETECTED)
    assert logic.status((group,), Status.HAZARDOUS, detected=True) is Status.HAZARDOUS


def koon(**changes):
    given = {
        "architecture": "1oo2", "on_detection": "report", "lambda_du": "1e-12 /h", "lambda_dd": "0 /h",
        "beta": "10 %", "beta_d": "5 %", "t1": "1 year", "mttr": "1 s",
    }  # fmt: skip
    return run("markov-koon", given, **changes)


def test_each_common_cause_of_a_generated_model_reaches_its_pfh():
    assert koon(lambda_dd="1e-9 /h")["pfh"] == close(5e-11 + 1e-13, 1e-6)
    assert koon(proof_test_coverage="60 %", t2="9 years")["pfh"] == close(1e-13, 1e-6)


def test_a_long_repair_after_a_test_raises_the_pfd():
    single = {"architecture": "1oo1", "beta": None, "beta_d": None, "lambda_du": "1e-9 /h"}
    assert koon(**single, mrt="1000 h")["pfd"] == close(1e-9 * (8760 / 2 + 1000), 1e-3)


def test_the_reliability_of_a_repaired_chain_ends_at_its_first_hazard():
    body = (
        "mission_time = 100 h\nstart = up\nhazardous = [bad]\nup -> bad : 1e-4 /h\nbad -> up : 1 /h"
    )
    assert calculate("markov", body)["reliability"] == close(math.exp(-0.01), 1e-9)


@pytest.mark.parametrize(
    ("barrier", "caution"),
    [("OTHER.top", False), ("OTHER.probability", True), ("uniform(0.2, 0.36)", False)],
)
def test_a_barrier_is_a_tree_or_a_number(barrier, caution):
    other = calculate("fault-tree", f"top = a or b{AB}")
    result = calculate("event-tree", f"{BARRIER}a = {barrier}", others={"OTHER": other})
    assert (result["pfh"], bool(result.cautions)) == (close(0.28), caution)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("1oo2", "any 1 of the 2"),
        ("2oo2", "all 2 channels must act"),
        ("1oo2D", "follows the other"),
    ],
)
def test_each_architecture_is_said_in_words(name, words):
    given = {
        "lambda_du": "1 FIT",
        "lambda_dd": "1 FIT",
        "lambda_sd": "1 FIT",
        "beta": 0.1,
        "beta_d": 0.1,
    }
    result = run("iec61508", given, architecture=name, t1="1 h", mttr="1 h", k=0.9)
    assert words in result.notes[0]


def test_the_independent_rate_of_a_group():
    result = calculate("common-cause", f"model = beta-factor\n{GROUP}beta = 0.1")
    assert result["lambda_independent"] == close(0.9e-9)


def test_every_undefended_threat_is_counted():
    body = "category = 3\ndefences = [time-out]\nsafety_code_bits = 64\ntransmission_code_bits = 1"
    body += "\nhardware_rate = 1 FIT\ncycle = 1 s\ncorrupted_messages = 4"
    assert calculate("en50159", body)["undefended_threats"] == 6
