import math
import random

import pytest
from scipy.integrate import quad

from sphinx_safety.methods.framework import calculate
from sphinx_safety.methods.markov.details import StateDiagram
from sphinx_safety.solvers.markov.chain import Chain
from tests.support import markov_reference as reference
from tests.support.calculations import close, refusal, rounded, run, table

YEAR = 8760
KOON = {
    "architecture": "1oo2",
    "on_detection": "shutdown",
    "lambda_du": "[1e-7 /h, 4e-7 /h]",
    "lambda_dd": "0 /h",
    "beta": "2 %",
    "beta_d": "1 %",
    "t1": "1 year",
    "mttr": "8 h",
}
LOW_DEMAND = {
    "lambda_du": "1e-6 /h",
    "demand_rate": "1e-5 /h",
    "restore_rate": "1e-2 /h",
    "recovery_rate": "0.1 /h",
    "reset_rate": "1 /h",
}


def channels(share):
    return f"[{share} * 2204.989 FIT, {share} * 14846.36 FIT]"


COMPUTER = {
    "lambda_du": channels("60 % * 1 %"),
    "lambda_dd": channels("60 % * 99 %"),
    "lambda_sd": channels("40 % * 99 %"),
    "lambda_su": channels("40 % * 1 %"),
    "beta": "2 %",
    "beta_d": "2 %",
    "t1": "20 years",
    "shutdown_time": "1 s",
    "mttr": "8 h",
}


def koon(**changes):
    return run("markov-koon", KOON, **changes)


def listed(rates):
    return f"[{', '.join(f'{rate} /h' for rate in rates)}]"


def chain_of(result):
    diagram = next(detail for detail in result.details if isinstance(detail, StateDiagram))
    return Chain(diagram.transitions, diagram.start, frozenset(diagram.hazardous))


def test_the_low_demand_model_of_tang():
    result = run("markov-low-demand", LOW_DEMAND)
    assert rounded(result["pfh"], 7) == 9.988912e-10
    assert result["pfh_approximate"] == close(1e-9)
    assert result["pfd"] == close(1e-6 / (1e-6 + 1e-2 + 1e-5))


def test_the_diverse_computer_of_dogruguven():
    printed = run("markov-diverse", COMPUTER, variant="printed")
    mended = run("markov-diverse", COMPUTER)
    assert len(table(printed, "States").rows) == 22
    assert rounded(printed["pfh"], 5) == 1.1231e-9
    assert rounded(mended["pfh"], 6) == 1.12369e-9
    assert rounded(printed["probability_per_hour"], 3) == 2.80e-10
    assert mended.shares[0].label == "S0 OK/OK → S12 DU/DU by λCDU"
    assert mended.shares[0].value == close(1.023e-9 * table(mended, "States").rows[0][2], 1e-4)
    assert not mended.cautions
    chain = chain_of(mended)
    exact = reference.entry_rate(chain, reference.steady_state(chain))
    assert mended["pfh"] == close(float(exact))
    assert mended["mttf"] == close(reference.mttf(chain))


def test_the_credit_for_diagnostics_must_be_stated_and_justified():
    result = run(
        "markov-diverse", COMPUTER, diagnostic_credit="2 %", credit_justification='"A supervisor"'
    )
    assert result["pfh"] == close(0.02 * result["pfh_model"])
    assert sum(share.value for share in result.shares) == close(result["pfh"])
    assert "takes credit" in result.cautions[0].message
    for justification, words in ((None, "is missing"), ('" "', "is empty")):
        changes = {"diagnostic_credit": "2 %", "credit_justification": justification}
        assert words in refusal("markov-diverse", COMPUTER, **changes)


def test_the_diverse_model_over_a_mission_leaves_out_what_cannot_happen():
    nothing = dict.fromkeys(("lambda_dd", "lambda_sd", "lambda_su"), "0 /h")
    result = run("markov-diverse", COMPUTER, mission_time="20 years", **nothing)
    assert len(table(result, "States").rows) == 4
    assert result["pfh"] == close(reference.mission(chain_of(result), 20 * YEAR)[2], 1e-9)


def at_least(count, chances):
    exactly = [1.0]
    for chance in chances:
        pairs = zip([*exactly, 0], [0, *exactly], strict=True)
        exactly = [same * (1 - chance) + fewer * chance for same, fewer in pairs]
    return sum(exactly[count:])


@pytest.mark.parametrize("seed", range(12))
def test_unlike_channels_follow_the_combinatorial_law_until_the_first_test(seed):
    chance = random.Random(seed)
    n = chance.randint(2, 4)
    k = chance.randint(1, n - 1)
    rates, beta = [10 ** chance.uniform(-9, -5) for _ in range(n)], chance.choice([0, 0.02, 0.1])

    def failed(time):
        alone = at_least(n - k + 1, [-math.expm1(-(1 - beta) * rate * time) for rate in rates])
        return alone - (1 - alone) * math.expm1(-beta * sum(rates) / n * time)

    result = koon(
        architecture=f"{k}oo{n}", lambda_du=listed(rates), beta=beta, mission_time="5000 h"
    )
    assert result["pfh"] == close(failed(5000) / 5000, 1e-9)
    assert result["pfd"] == close(quad(failed, 0, 5000, epsabs=0)[0] / 5000, 1e-9)


def test_the_long_run_is_the_limit_of_a_long_mission():
    changes = {"lambda_dd": "1e-5 /h", "proof_test_coverage": "80 %", "t2": "4 years"}
    assert koon(**changes)["pfh"] == close(koon(**changes, mission_time="400 years")["pfh"], 1e-5)


def test_like_channels_merge_their_states_and_keep_the_result():
    changes = {"architecture": "2oo3", "on_detection": "degrade", "lambda_dd": "1e-5 /h"}
    alike = koon(**changes, lambda_du="1e-6 /h")
    unlike = koon(**changes, lambda_du="[1e-6 /h, 1.0000000001e-6 /h, 0.9999999999e-6 /h]")
    assert len(table(alike, "States").rows) < len(table(unlike, "States").rows) / 2
    assert alike["pfh"] == close(unlike["pfh"], 1e-9)


def test_each_reaction_to_a_detected_fault_adds_its_own_paths():
    du, dd, mttr = 1e-9, 1e-7, 100
    paths = {
        "shutdown": 2 * du * YEAR / 2 * du,
        "last-channel": 2 * dd * mttr * du + 2 * du * mttr * du,
        "degrade": 2 * du * YEAR / 2 * dd,
        "report": 2 * (dd + du) * mttr * dd,
    }
    expected = 0
    for reaction, added in paths.items():
        expected += added
        result = koon(
            on_detection=reaction,
            lambda_du=f"{du} /h",
            lambda_dd=f"{dd} /h",
            mttr=f"{mttr} h",
            beta=0,
            beta_d=0,
        )
        assert result["pfh"] == close(expected, 0.025)


def test_1oo2d_with_unlike_channels_is_the_model_that_one_would_type():
    generated = koon(
        architecture="1oo2D",
        on_detection=None,
        lambda_dd="[2e-6 /h, 0 /h]",
        lambda_sd="[0 /h, 3e-6 /h]",
        k=0.9,
        beta=0,
        beta_d=0,
        mission_time="0.9 years",
    )
    typed = calculate(
        "markov",
        """
        mission_time = 0.9 years
        start = ok_ok
        hazardous = [du_du, du_s, dd_du, dk_ok, dk_du, dk_s_hazard]
        ok_ok -> du_ok : 1e-7 /h
        ok_ok -> ok_du : 4e-7 /h
        ok_ok -> dd_ok : 0.9 * 2e-6 /h
        ok_ok -> dk_ok : 0.1 * 2e-6 /h
        ok_ok -> ok_s : 3e-6 /h
        du_ok -> du_du : 4e-7 /h
        du_ok -> du_s : 3e-6 /h
        ok_du -> du_du : 1e-7 /h
        ok_du -> dd_du : 0.9 * 2e-6 /h
        ok_du -> dk_du : 0.1 * 2e-6 /h
        dd_ok -> dd_du : 4e-7 /h
        dd_ok -> dd_s : 3e-6 /h
        ok_s -> du_s : 1e-7 /h
        ok_s -> dd_s : 0.9 * 2e-6 /h
        ok_s -> dk_s_hazard : 0.1 * 2e-6 /h
        dd_ok -> ok_ok : 1 / 8 h
        dk_ok -> ok_ok : 1 / 8 h
        ok_s -> ok_ok : 1 / 8 h
        du_s -> du_ok : 1 / 8 h
        dd_du -> ok_du : 1 / 8 h
        dk_du -> ok_du : 1 / 8 h
        dd_s -> ok_s : 1 / 8 h
        dd_s -> dd_ok : 1 / 8 h
        dk_s_hazard -> ok_s : 1 / 8 h
        dk_s_hazard -> dk_ok : 1 / 8 h
        """,
    )
    assert generated["pfh"] == close(typed["pfh"], 1e-9)
    assert generated["pfd"] == close(typed["pfd"], 1e-9)


def test_two_pairs_double_the_hazard_and_square_the_outage():
    rates = {"lambda_dd": "1e-6 /h", "lambda_sd": "2e-6 /h", "lambda_su": "1e-6 /h", "beta_d": 0}
    pair = koon(**rates, lambda_du="1e-9 /h")
    pairs = koon(**rates, lambda_du="1e-9 /h", architecture="2x2oo2", on_detection=None)
    assert pairs["pfh"] == close(2 * pair["pfh"], 1e-3)
    assert pairs["unavailability"] - pairs["pfd"] == close((2 * 4e-6 * 8) ** 2, 2e-3)
    assert "availability" in pair.absent


@pytest.mark.parametrize(
    ("method", "inputs", "changes", "words"),
    [
        ("markov-koon", KOON, {"on_detection": None}, "'on_detection' is missing"),
        ("markov-koon", KOON, {"architecture": None}, "'architecture' is missing"),
        ("markov-koon", KOON, {"architecture": "2oo3"}, "2 values for 3 channel"),
        ("markov-koon", KOON, {"architecture": "1oo2D"}, "'lambda_sd' is missing"),
        ("markov-koon", KOON, {"architecture": "1oo2D", "lambda_sd": "0 /h"}, "'k' is missing"),
        ("markov-koon", KOON, {"architecture": "2x2oo2", "lambda_sd": "0 /h"}, "'lambda_su' is"),
        ("markov-koon", KOON, {"lambda_du": "[0 /h, 1 FIT]"}, "is zero"),
        ("markov-koon", KOON, {"lambda_du": "[]"}, "0 values"),
        ("markov-koon", KOON, {"lambda_du": "[1e7 /h, 1 FIT]"}, "minus sign"),
        ("markov-koon", KOON, {"beta": None}, "'beta' is missing"),
        (
            "markov-koon",
            KOON,
            {"architecture": "1oo12", "lambda_du": listed(n * 1e-8 for n in range(1, 13))},
            "more than 500 states",
        ),
        ("markov-diverse", COMPUTER, {"lambda_du": "0 /h"}, "is zero"),
        ("markov-diverse", COMPUTER, {"lambda_su": None}, "'lambda_su' is missing"),
        ("markov-diverse", COMPUTER, {"mttr": "0 h"}, "above zero"),
        ("markov-low-demand", LOW_DEMAND, {"demand_rate": "0 /h"}, "above zero"),
    ],
)
def test_slips_are_refused(method, inputs, changes, words):
    assert words in refusal(method, inputs, **changes)


def rates_by_label(result):
    return {row[2]: row[3].value for row in table(result, "Transitions").rows if row[2] != "T1"}


def test_the_rates_of_a_generated_chain():
    result = koon(architecture="1oo2", lambda_du="1 FIT", lambda_dd="1e-6 /h", mrt="50 h")
    expected = {"2 × (1−βD)·λDD": 1.98e-6, "βD·λDD": 1e-8, "1/MTTR": 1 / 8, "1/MRT": 1 / 50}
    assert {label: rates_by_label(result)[label] for label in expected} == close(expected)


def test_nothing_fails_in_a_pair_that_is_out_of_service():
    result = koon(
        architecture="2x2oo2", on_detection=None, lambda_du="1 FIT", lambda_dd="1 FIT", beta_d=0
    )
    assert not any("DD/DD" in row[0] for row in table(result, "States").rows)


def test_the_rates_of_the_diverse_model():
    given = {f"lambda_{kind}": "[100 FIT, 300 FIT]" for kind in ("du", "dd", "sd", "su")}
    result = run("markov-diverse", COMPUTER, **given, beta="10 %", beta_d="5 %")
    expected = {"λCDU": 20e-9, "λCDD": 10e-9, "λCSD": 10e-9, "λSU": 380e-9}
    assert {label: rates_by_label(result)[label] for label in expected} == close(expected)
    assert result["availability"] + result["unavailability"] < 1 + 1e-12
