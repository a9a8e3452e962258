import pytest

from tests.support.calculations import close, reference_rows, refusal, rounded, run

PAIR = {"architecture": "1oo2", "lambda_du": "1e-7 /h", "beta": "2 %", "t1": "1 year"}


def test_the_interlocking_of_tang():
    channel = "15 FIT + 1.5 % * 8.2 FIT, 15 FIT + 8.2 FIT"
    inputs = run(
        "pds", {"architecture": "1oo4", "lambda_du": f"[{channel}, {channel}]"},
        beta="1.5 %", c_moon=0.15,
    )  # fmt: skip
    rates = "[19.48 FIT, 10 FIT, 2 * 19.48 FIT, 10 FIT, 19.48 FIT]"
    relays = run("pds", {"architecture": "1oo5", "lambda_du": rates}, beta="1.5 %", c_moon=0.1)
    assert [rounded(part["mean_rate"], 6) for part in (inputs, relays)] == [1.87311e-8, 1.71380e-8]
    assert [rounded(part["pfh"], 5) for part in (inputs, relays)] == [4.2145e-11, 2.5707e-11]
    total = inputs["pfh"] + relays["pfh"] + 6.16e-16  # the independent term of equation 6.7
    assert rounded(total, 5) == 6.7853e-11 < 3.18e-10
    assert "Only common causes" in inputs.cautions[0].message


def test_every_factor_of_the_handbook():
    rows = reference_rows("pds-c-moon.csv")
    assert len(rows) == 15
    for row in rows:
        result = run("pds", PAIR, architecture=row["voting"])
        assert result["pfh_ccf"] == close(float(row["c"]) * 2e-9), row


@pytest.mark.parametrize(
    ("architecture", "rates"),
    [
        ("1oo2", "1e-8 /h"),
        ("2oo4", "1e-8 /h"),
        ("1oo2", "[1 FIT, 9 FIT]"),
        ("2oo3", "[1 FIT, 2 FIT, 9 FIT]"),
    ],
)
def test_independent_failures_are_those_of_the_markov_model_or_more(architecture, rates):
    result = run("pds", PAIR, architecture=architecture, lambda_du=rates)
    upkeep = {"lambda_dd": "0 /h", "beta": 0, "beta_d": 0, "mttr": "1 s", "on_detection": "degrade"}
    model = run("markov-koon", PAIR, architecture=architecture, lambda_du=rates, **upkeep)
    independent = result.named["pfh_ind"].quantity.value
    assert result["pfh"] == close(result["pfh_ccf"] + independent)
    assert model["pfh"] <= independent <= model["pfh"] * (3 if "[" in rates else 1.001)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"architecture": "2oo2"}, "M below N"),
        ({"architecture": "1oo2D"}, "M below N"),
        ({"architecture": "1oo7"}, "Give 'c_moon'"),
        ({"lambda_du": "[1 FIT, 2 FIT, 3 FIT]"}, "3 values for 2"),
        ({"lambda_du": "[1 FIT, 0 FIT]"}, "above zero"),
        ({"beta": 0}, "above zero"),
    ],
)
def test_slips_are_refused(changes, words):
    assert words in refusal("pds", PAIR, **changes)
