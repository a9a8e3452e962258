import random
import subprocess
import sys

import pytest

from sphinx_safety.diagnostics import InputError, Rule
from sphinx_safety.methods.architectures.iec61508.route_1h import highest_sil
from sphinx_safety.methods.framework import calculate
from tests.support.calculations import reference_rows

BASE = {
    "architecture": "1oo2",
    "lambda_du": "5e-10 /h",
    "lambda_dd": "4.95e-8 /h",
    "lambda_sd": "4.95e-8 /h",
    "beta": "2 %",
    "beta_d": "1 %",
    "t1": "1 year",
    "mttr": "8 h",
    "k": "0.98",
}
ZVD = {"sd": 1.893e-6, "su": 2.090e-6, "dd": 6.376e-6, "du": 5.91e-7}
OVD = {"sd": 2.351e-6, "su": 2.478e-6, "dd": 1.0776e-5, "du": 8.72e-7}
DIVERSE = {"architecture": "1oo2D", "beta": "1 %", "beta_d": "0.5 %"}


def run(base=BASE, **changes):
    inputs = {**base, **changes}
    return calculate("iec61508", "\n".join(f"{k} = {v}" for k, v in inputs.items() if v))


def vigilance(rates, **changes):
    inputs = {f"lambda_{kind}": f"{rate} /h" for kind, rate in rates.items()}
    return run({**inputs, "t1": "5120 h", "mttr": "30 min"}, **changes)


def run_row(row):
    inputs = {name: row[name] for name in ("architecture", "dc", "beta", "beta_d")}
    inputs |= {"t1": f"{row['t1_h']} h", "mttr": f"{row['mttr_h']} h"}
    inputs["lambda_d"] = f"{row['lambda_d_per_h']} /h"
    inputs["proof_test_coverage"] = row.get("proof_test_coverage")
    inputs["t2"] = row.get("t2_h") and f"{row['t2_h']} h"
    return run(inputs)[row["measure"].lower()]


def digits(value, count):
    return f"{value:.{count - 1}e}"


def test_every_row_of_annex_b():
    table = reference_rows("iec61508-annex-b.csv")
    assert len(table) == 612
    for row in table:
        value = run_row(row)
        assert value == pytest.approx(float(row["by_formula"]), rel=5.1e-5, abs=0), row
        if row["printed"].startswith(">"):
            assert value > float(row["printed"][1:]), row
        elif row["agrees"] == "yes":
            assert value == pytest.approx(float(row["printed"]), rel=0.051, abs=0), row


def test_every_worked_example():
    table = reference_rows("iec61508-examples.csv")
    assert len(table) == 19
    for row in table:
        assert run_row(row) == pytest.approx(float(row["by_formula"]), rel=5.1e-5, abs=0), row


def test_every_row_of_route_1h_at_both_ends_of_its_band():
    ends = {"<60": (0, 59.999), "60-<90": (60, 89.999), "90-<99": (90, 98.999), ">=99": (99, 99.9)}
    table = reference_rows("route-1h.csv")
    assert len(table) == 24
    for row in table:
        for percent in ends[row["sff_percent"]]:
            result = run(
                architecture=f"1oo{int(row['hft']) + 1}",
                element_type=row["type"],
                lambda_du=f"{100 - percent} FIT",
                lambda_dd="0 FIT",
                lambda_sd="0 FIT",
                lambda_su=f"{percent} FIT",
            )
            assert result["hft"] == int(row["hft"])
            expected = 0 if row["max_sil"] == "not allowed" else int(row["max_sil"])
            assert result["sil_by_architecture"] == expected, (row, percent)


def test_route_1h_gives_nothing_for_a_fault_tolerance_above_two():
    assert highest_sil("B", 0.5, 5) == 2


@pytest.mark.parametrize(
    ("changes", "zvd", "ovd"),
    [
        ({"architecture": "1oo1"}, 5.91e-7, 8.72e-7),
        ({**DIVERSE, "edition": 2000, "beta": "2 %", "beta_d": "1 %"}, 7.7323e-8, 1.2899e-7),
        ({**DIVERSE, "edition": 2000}, 3.9558e-8, 6.6449e-8),
        ({**DIVERSE, "k": 0.98}, 2.6272e-7, 4.4361e-7),
    ],
)
def test_the_vigilance_device_of_macii(changes, zvd, ovd):
    assert digits(vigilance(ZVD, **changes)["pfh"], 5) == digits(zvd, 5)
    assert digits(vigilance(OVD, **changes)["pfh"], 5) == digits(ovd, 5)


def test_the_vigilance_device_reaches_sil_3_by_rate_and_by_architecture():
    result = vigilance(OVD, **DIVERSE, edition=2000, element_type="B")
    assert digits(result["sff"], 4) == digits(0.9471, 4)
    assert digits(vigilance(ZVD, architecture="1oo1")["sff"], 4) == digits(0.9460, 4)
    assert (result["hft"], result["sil_by_rate"], result["sil_by_architecture"]) == (1, 3, 3)


def test_the_switch_over_that_the_2010_formula_needs():
    assert vigilance(OVD, **DIVERSE, k=0.99595)["pfh"] < 1e-7
    assert vigilance(OVD, **DIVERSE, k=0.99594)["pfh"] > 1e-7


@pytest.mark.parametrize(
    ("architecture", "pfh"),
    [("1oo2", 1.00025e-11), ("2oo3", 1.00075e-11), ("1oo3", 1.00000e-11), ("1oo2D", 1.99000e-9)],
)
def test_the_base_case_of_dogruguven(architecture, pfh):
    assert digits(run(architecture=architecture)["pfh"], 6) == digits(pfh, 6)


@pytest.mark.parametrize(
    ("fits", "pfh"), [("2204.989 + 14846.36", 1.4674e-9), ("999.608 + 5583.212", 4.6119e-10)]
)
def test_the_on_board_computer_of_dogruguven(fits, pfh):
    result = run(
        {"architecture": "1oo2", "beta": "2 %", "beta_d": "2 %", "t1": "20 years", "mttr": "8 h"},
        lambda_d=f"60 % * ({fits}) / 2 * 1 FIT",
        dc="99 %",
    )
    assert digits(result["pfh"], 5) == digits(pfh, 5)


def test_the_terms_are_the_shares():
    result = run(architecture="1oo2D")
    shares = {share.label: share.value for share in result.shares}
    assert shares["Failed switch-over"] == pytest.approx(2 * 0.02 * 4.95e-8, rel=1e-12, abs=0)
    assert shares["Common cause, undetected"] == pytest.approx(1e-11, rel=1e-12, abs=0)
    assert sum(shares.values()) == pytest.approx(result["pfh"], rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("name", "koon", "railway"),
    [
        ("two-channel-compare", "1oo2", "calls it 2oo2"),
        ("hot-standby", "2oo2", "calls it 1oo2"),
        ("three-channel-vote", "2oo3", "calls it 2oo3"),
        ("single-channel", "1OO1", "a single channel"),
    ],
)
def test_names_and_their_meaning_in_words(name, koon, railway):
    result = run(architecture=name)
    assert result["pfh"] == run(architecture=koon)["pfh"]
    assert railway in result.notes[0]
    assert "forces the safe state" in result.notes[1]


def test_inputs_that_the_architecture_ignores_are_marked_unused():
    result = run(architecture="2oo2")
    assert {v.name for v in result.values if not v.used} == {"beta", "beta_d", "k", "lambda_sd"}


def test_outputs_without_their_inputs_are_absent():
    result = run({"architecture": "1oo1", "lambda_du": "10 FIT"})
    assert set(result.outputs) == {"pfh", "hft", "sil_by_rate"}
    assert {"pfd", "sff", "sil_by_architecture", "pfh_markov"} <= set(result.absent)
    assert "pfd" in run(architecture="1oo2D", edition=2000, k=None).absent


def test_a_pfd_above_one_is_withheld_and_the_pfh_stands():
    for architecture in ("1oo1", "1oo2"):
        result = run(architecture=architecture, lambda_du="1e-4 /h", t1="30 years")
        assert result["pfh"] >= 1e-4
        assert {"pfd", "pfh_markov"} <= set(result.absent)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"lambda_du": "2e-5 /h"}, "λDU·T1 is 0.175"),
        ({"lambda_du": "2e-6 /h", "proof_test_coverage": 0.5, "t2": "20 years"}, "λDU·T2"),
        ({"beta": "0 %"}, "β is zero"),
        ({"lambda_du": "0 /h"}, "λDU is zero"),
        ({"element_type": "B"}, "not assessed without lambda_su"),
    ],
)
def test_cautions(changes, words):
    assert not run().cautions
    (caution,) = run(**changes).cautions
    assert caution.rule is Rule.METHOD_CAUTION
    assert words in caution.message


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        *(
            ({name: None}, f"'{name}' is missing")
            for name in list(BASE)[:-1]
            if name != "lambda_sd"
        ),
        ({"architecture": "1oo2D", "k": None}, "'k' is missing"),
        ({"architecture": "1oo2D", "lambda_sd": None}, "'lambda_sd' is missing"),
        ({"architecture": "3oo2"}, "between 1 and N"),
        ({"architecture": "0oo2"}, "between 1 and N"),
        ({"architecture": "1oo99"}, "at most 12"),
        ({"architecture": "1002"}, "two letters o"),
        ({"architecture": "2oo3D"}, "cannot be '2oo3D'"),
        ({"architecture": "2x2oo2"}, "markov-koon"),
        ({"edition": 2000}, "1oo2D only"),
        ({"edition": 1998}, "cannot be '1998'"),
        ({"dc": "99 %"}, "could disagree"),
        ({"beta": "2"}, "add the % sign"),
        ({"t1": "8760"}, "must be a time"),
        ({"t1": "0 h"}, "above zero"),
        ({"lambda_du": "5e10 /h"}, "minus sign"),
        ({"lambda_du": "0 /h", "lambda_dd": "0 /h"}, "rate is zero"),
        ({"proof_test_coverage": "90 %"}, "'t2' is missing"),
        ({"t2": "10 years"}, "'proof_test_coverage' is missing"),
        ({"proof_test_coverage": "90 %", "t2": "1 month"}, "shorter than 't1'"),
        ({"element_type": "C"}, "cannot be 'C'"),
    ],
)
def test_slips_are_refused(changes, words):
    with pytest.raises(InputError) as caught:
        run(**changes)
    assert words in caught.value.message


def test_formula_and_markov_model_agree_where_the_formula_is_exact_to_first_order():
    """With one kind of fault, rare, and quick repair, the two independent routes must meet."""
    chance = random.Random(61508)
    for _ in range(60):
        n = chance.randint(1, 5)
        result = run(
            architecture=f"{chance.randint(1, n)}oo{n}",
            lambda_du=f"{10 ** chance.uniform(-10, -8)} /h",
            lambda_dd="0 /h",
            beta=chance.choice(["0", "0.02", "0.1"]),
            mttr="1 s",
        )
        assert result["pfh_markov"] == pytest.approx(result["pfh"], rel=1e-3, abs=0)
        assert result["pfd_markov"] == pytest.approx(result["pfd"], rel=1e-3, abs=0)


def test_the_second_opinion_on_1oo2d_counts_the_switch_over_to_a_failed_channel():
    result = run(architecture="1oo2D", k=1, beta="0", beta_d="0")
    missed = 2 * 5e-10 * 8760 / 2 * (2 * 4.95e-8)
    assert result["pfh_markov"] == pytest.approx(result["pfh"] + missed, rel=3e-3, abs=0)
    assert result["pfd"] == result["pfd_markov"]


def test_extreme_but_valid_inputs_keep_the_formula():
    assert run(architecture="1oo12")["pfh"] == pytest.approx(1e-11, rel=1e-9, abs=0)
    assert run(lambda_du="0 /h")["pfh"] == 0
    assert run(mttr="0 h")["pfh_markov"] == pytest.approx(1.0002e-11, rel=1e-3, abs=0)
    assert run(beta="100 %")["pfh_markov"] == pytest.approx(5e-10, rel=1e-3, abs=0)
    for coverage, t2 in (("0", "2.5 years"), ("0.5", "1 year"), ("1", "5 years")):
        result = run(proof_test_coverage=coverage, t2=t2, lambda_dd="0 /h")
        assert result["pfd_markov"] == pytest.approx(result["pfd"], rel=2e-3, abs=0)


def test_the_second_opinion_does_not_import_scipy():
    body = "\n".join(f"{name} = {value}" for name, value in BASE.items())
    script = (
        "import sys; from sphinx_safety.methods.framework import calculate;"
        f"assert calculate('iec61508', {body!r})['pfh_markov']; sys.exit('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_where_the_manual_says_that_the_second_opinion_differs():
    def ratio(**changes):
        result = run(lambda_dd="1e-5 /h", **changes)
        return result["pfh_markov"] / result["pfh"]

    assert ratio(architecture="1oo2", lambda_du="1e-5 /h") < 0.95
    assert 1.15 < ratio(architecture="1oo3", lambda_du="1e-7 /h", beta="1e-12") < 1.3
