"""Rates that no part has, and factors that claim perfection."""

import pytest

from sphinx_safety.diagnostics import InputError, Rule
from sphinx_safety.methods.framework import calculate
from tests.support.prediction import predict
from tests.support.tables import analyse, exactly

PAIR = (
    "architecture = 1oo2\nlambda_du = 4e-6 /h\nlambda_dd = 1e-5 /h\nbeta = 2 %\nbeta_d = 1 %\n"
    "mttr = 8 h\nt1 = 1 year"
)
SWITCHED = PAIR.replace("1oo2", "1oo2D") + "\nlambda_sd = 0 /h\nk = 0.98"
GROUP = "architecture = 1oo3\nrate = 4000 FIT\nmodel = "
SOUND = {
    "formula": "lam = 500 FIT\nbeta = 2 %\ndc = 99 %\npfh = beta * (1 - dc) * lam",
    "iec61508": SWITCHED,
    "markov-koon": PAIR + "\non_detection = report",
    "pds": "architecture = 2oo3\nlambda_du = [40 FIT, 30 FIT, 20 FIT]\nbeta = 5 %\nt1 = 1 year",
    "markov": "start = ok\nhazardous = [x]\nok -> a : 1e-6 /h\na -> ok : 1 / 730 h\n"
    "a -> x : 2e-6 /h\nok -> x : 1e-8 /h\nx -> ok : 1 /h",
    "markov-low-demand": "lambda_du = 1e-6 /h\ndemand_rate = 1 /day\nrestore_rate = 2 /year\n"
    "recovery_rate = 1 /day\nreset_rate = 1 /h",
    "fault-tree": "mission_time = 1 year\ntop = a or b\na = exponential(rate = 4 FIT)\n"
    "b = exponential(rate = 9 FIT)",
    "common-cause": GROUP + "multiple-greek-letter\nletters = [0.1, 0.3]",
    "field-data": "failures = 2\ntime = 5 years\nunits = 1200\nconfidence = 90 %",
    "bochkov": "route_time = 5 min\nlambda_hw = 1e-6 /h\nnu_hw = 0.9\nlambda_sw = 1e-7 /h\n"
    "software_activity = 0.5\nlambda_op = 0 /h\nnu_op = 0.8\np_interference = 0\nsequences = 0.1",
}


def doubts(result):
    return [caution.doubt for caution in result.cautions]


@pytest.mark.parametrize("method", SOUND)
def test_a_sound_calculation_raises_nothing(method):
    assert not calculate(method, SOUND[method]).cautions


@pytest.mark.parametrize(
    ("method", "old", "new", "about"),
    [
        *(
            ("formula", "500 FIT", slip, "lam")
            for slip in ("5e-7 FIT", "500 FIT * 1e-9", "5e-7 * 1 FIT", "5e-6 fpmh", "0 /h")
        ),
        ("formula", "2 %", "0.02 %", "beta"),
        ("formula", "99 %", "1", "dc"),
        ("iec61508", "4e-6 /h", "1 / 1e16 h", "lambda_du"),
        ("iec61508", "4e-6 /h", "lognormal(median = 4e-15 /h, error_factor = 3)", "lambda_du"),
        ("iec61508", "4e-6 /h", "0 /h", "lambda_du"),
        ("iec61508", "2 %", "0", "beta"),
        ("iec61508", "0.98", "100 %", "k"),
        ("iec61508", "1 year", "12 min", "t1"),
        ("markov-koon", "1 %", "0", "beta_d"),
        ("pds", "30 FIT", "3e-8 FIT", "lambda_du_2"),
        ("pds", "5 %", "0.05 %", "beta"),
        ("pds", "5 %", "5 %\nc_moon = 0.1", "c_moon"),
        ("markov", "2e-6 /h", "2e-6 FIT", "a.x.rate"),
        ("markov", "1e-8 /h", "(1 - c) * 1e-6 /h\nc = 1", "ok.x.rate"),
        ("markov", "1 / 730 h", "730 /h", "a.ok.rate"),
        ("markov-low-demand", "2 /year", "8 /h", "restore_rate"),
        ("markov-low-demand", "reset_rate = 1 /h", "reset_rate = 2 /day", "reset_rate"),
        ("fault-tree", "4 FIT", "4e-9 FIT", "a.rate"),
        ("fault-tree", "4 FIT", "0 FIT", "a.rate"),
        ("common-cause", "0.1,", "0,", "letters"),
        ("field-data", "5 years", "6000 years", "time"),
        ("bochkov", "0.9", "100 %", "nu_hw"),
    ],
)
def test_one_slip_is_one_doubt(method, old, new, about):
    assert doubts(calculate(method, SOUND[method].replace(old, new))) == [about]


def test_a_redundant_system_may_be_tiny_and_so_may_what_is_taken_from_it():
    triple = calculate("formula", "lambda_a = 10 FIT\nt = 8 h\npfh = 3 * lambda_a^3 * t^2")
    assert triple["pfh"] < 1e-20
    body = SOUND["fault-tree"].replace("4 FIT", "2 * X.pfh")
    assert not triple.cautions + calculate("fault-tree", body, others={"X": triple}).cautions
    assert not calculate("formula", "thr = 1e-14 /h\nlambda_dd = 0 /h\nlam = 0.001 FIT").cautions


def test_a_zero_is_doubted_where_a_sum_would_hide_it():
    others = {"X": calculate("formula", "pfh = 0 /h")}
    assert doubts(calculate("formula", "pfh = X.pfh + 5 FIT", others=others)) == ["pfh"]


def test_many_slips_of_one_kind_are_one_doubt():
    body = "\n".join(f"part_{n} = {n}e-8 FIT" for n in range(1, 200))
    assert doubts(calculate("formula", body)) == ["rates"]


def test_a_count_with_three_decimals_is_refused():
    with pytest.raises(InputError, match="Write 2000 if"):
        calculate("field-data", SOUND["field-data"].replace("1200", "2.000"))


MODES = "Component,Rate (1/h),Failure mode,Fraction,Effect,Coverage\n"
MODULES = "Module,Lambda DD (1/h),Lambda DU (1/h)\nCPU,9e-7,1e-8\n"


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (MODES + "K1,5e-16,Welds,100%,D,90%\nK2,5e-7,Welds,100%,D,90%", ["table"]),
        (MODES + "R1,1e-11,Open,99.95%,S,0%\n,,Short,0.05%,D,99.9%", []),
        (MODES + "K1,0,Welds,100%,D,90%\nK2,5e-7,Welds,100%,D,90%", ["zero_rates"]),
        (MODES + "K1,5e-7,Welds,100%,D,100%", ["lambda_du"]),
        (MODULES + "IO,5e-14,5e-16", ["table"]),
        (MODULES + "IO,5e-7,5e-16", ["table"]),
        (MODULES + "R1,5e-11,5e-13", []),
    ],
)
def test_the_rates_of_an_fmeda(tmp_path, table, expected):
    assert doubts(analyse(tmp_path, table)) == expected


@pytest.mark.parametrize("rate", ["0", "5e-16"])
def test_one_more_odd_row_is_another_doubt(tmp_path, rate):
    table, subjects = MODES + "K0,5e-7,Welds,100%,D,90%", []
    for n in range(1, 7):
        table += f"\nK{n},{rate},Welds,100%,D,90%"
        subjects += doubts(analyse(tmp_path, table))
    assert len(set(subjects)) == len(subjects) == 6


def test_the_rates_of_an_fmeca(tmp_path):
    table = "Component,Rate (1/h),Failure mode,Severity,Effect probability\nK1,5e-16,Welds,I,1"
    (caution,) = analyse(tmp_path, table, "operating_time = 1 h", "fmeca").cautions
    assert (caution.rule, "cell B2" in caution.message) == (Rule.VALUE_IMPLAUSIBLE, True)


@pytest.mark.parametrize(
    ("rate", "extra", "expected"),
    [("50", "", []), ("5e-16 /h", "", ["table"]), ("50", "multiplier = 1e-9", ["failure_rate"])],
)
def test_the_rates_of_a_prediction(tmp_path, rate, extra, expected):
    result = predict(tmp_path, "Reference,Value\nU1,X\n", f"U1,,,,{rate},Data sheet\n", extra)
    assert doubts(result) == expected


@pytest.mark.parametrize(("effect", "expected"), [("", ["safety_related"]), ("no effect", [])])
def test_a_dangerous_part_type_is_not_dismissed_in_silence(tmp_path, effect, expected):
    table = (
        f"Reference,Part type,FIT,Safety related,Effect\nK1,Relay,100,no,{effect}\nK2,Relay,7,yes,"
    )
    types = "Part type,Failure mode,Fraction,Effect,Coverage\nRelay,Welds,100%,D,0%"
    result = analyse(tmp_path, table, distributions=types)
    assert (doubts(result), result["lambda_du"]) == (expected, exactly(7e-9))


@pytest.mark.parametrize(
    ("header", "early", "late"),
    [("Failure rate hot (FIT)", "see note", "900"), ("Assessment", "as in the last issue", "D")],
)
def test_a_rival_column_is_seen_however_far_down_it_begins(tmp_path, header, early, late):
    rows = [f"K{n},10,Welds,S,0%,{early if n < 430 else late}" for n in range(500)]
    table = f"Component,Rate (FIT),Failure mode,Effect,Coverage,{header}\n" + "\n".join(rows)
    with pytest.raises(InputError, match="could each be"):
        analyse(tmp_path, table)
