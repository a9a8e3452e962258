"""The FMEDA of Macii et al. (2015), and exact arithmetic as a second algorithm."""

import random
from fractions import Fraction

import pytest

from sphinx_safety.diagnostics import InputError
from tests.support.environment import shared
from tests.support.tables import analyse, exactly, workbook

RATES = ("lambda_sd", "lambda_su", "lambda_dd", "lambda_du")


def rates(result):
    return [result[name] for name in RATES]


@pytest.fixture
def relay():
    return shared("reference/tables/relay-output-fmeda.csv").read_text()


@pytest.fixture
def modules():
    return shared("example/modules.csv").read_text()


@pytest.mark.parametrize("saved", [str, workbook])
def test_the_relay_output(tmp_path, relay, saved):
    result = analyse(tmp_path, saved(relay))
    assert rates(result) == exactly([5.843e-8, 4.315e-8, 1.461942e-6, 1.15878e-7])
    assert result["dc"] == exactly(1.461942e-6 / (1.461942e-6 + 1.15878e-7))
    assert not result.cautions


@pytest.mark.parametrize(
    ("chosen", "expected", "sff"),
    [
        ("S1 S2 S3 S5 L1 L2 L3 F1 PCB", [1.893e-6, 2.090e-6, 6.376e-6, 5.91e-7], 94.60),
        ("S1 S2 S3 S4 S5 L1 L2 L3 F2 F3 F4 PCB", [2.351e-6, 2.478e-6, 1.0776e-5, 8.72e-7], 94.71),
    ],
    ids=["zero-velocity detection", "vigilance detection"],
)
def test_the_two_functions(tmp_path, modules, chosen, expected, sff):
    result = analyse(tmp_path, modules, f"modules = [{', '.join(chosen.split())}]")
    assert rates(result) == exactly(expected)
    assert round(100 * result["sff"], 2) == sff


def test_a_stated_total_catches_the_misprinted_module(tmp_path, modules):
    total = "Total,2.4e-6,2.5e-6,1.2e-5,9.8e-7\n"
    assert analyse(tmp_path, modules + total)["lambda_du"] == exactly(9.82e-7)
    with pytest.raises(InputError, match="Cell E15 .*states a total"):
        analyse(tmp_path, modules.replace("8.9e-8", "8.9e-7") + total)


def test_a_stated_rate_catches_the_misprinted_coverage(tmp_path):
    table = (
        "Component,Rate (1/h),Failure mode,Fraction,Effect,Coverage,λDD (1/h),λDU (1/h)\n"
        "MOSFET,9.4e-9,Short circuit,73%,D,100%,6.9e-9,0\n,,Open circuit,27%,D,{},0,2.5e-9\n"
    )
    assert analyse(tmp_path, table.format("0%"))["lambda_du"] == exactly(2.538e-9)
    with pytest.raises(InputError, match="Cell G3 .*other cells of its row give"):
        analyse(tmp_path, table.format("100%"))


@pytest.mark.parametrize("seed", range(10))
def test_random_tables_match_exact_arithmetic_in_any_order(tmp_path, seed):
    draw = random.Random(seed)
    lines, exact = [], dict.fromkeys(("sd", "su", "dd", "du", "ned", "neu"), Fraction(0))
    for number in range(30):
        pieces, fit = draw.randint(1, 9), draw.randint(1, 5000)
        cuts = [0, *sorted(draw.sample(range(1, 100), draw.randint(0, 3))), 100]
        for mode in range(len(cuts) - 1):
            share, coverage = cuts[mode + 1] - cuts[mode], draw.randint(0, 100)
            effect = draw.choice(("s", "d", "ne"))
            lines.append(f"Part {number},{pieces},{fit},Mode {mode},{share}%,{effect},{coverage}%")
            rate = Fraction(pieces * fit * share, 10**13)
            exact[f"{effect}d"] += rate * coverage
            exact[f"{effect}u"] += rate * (100 - coverage)
    draw.shuffle(lines)
    header = "Component,Qty,FIT,Failure mode,Fraction,Effect,Coverage"
    result = analyse(tmp_path, "\n".join([header, *lines]))
    relevant = [exact[name.removeprefix("lambda_")] for name in RATES]
    assert rates(result) == exactly(list(map(float, relevant)))
    assert result["lambda_ne"] == exactly(float(exact["ned"] + exact["neu"]))
    assert result["sff"] == exactly(float(1 - exact["du"] / sum(relevant)))
