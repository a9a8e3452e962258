import itertools
import math

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.rates.prediction.supplier import environment_factor, temperature_factor
from tests.support.environment import shared
from tests.support.prediction import exactly, predict, rates, shown

FUSE = "Reference,Value\nF1,1A\n"


def published(caption, size):
    """The body of one of the thesis's square tables, whose diagonal is printed as X."""
    text = shared("papers/dogruguven-2018.txt").read_text(encoding="utf-8")
    lines = text[text.rindex(caption) :].splitlines()
    rows = [line.split("\t")[-size:] for line in lines[:20] if "\tX" in line][:size]
    return [[1.0 if cell == "X" else float(cell) for cell in row] for row in rows]


def test_temperature_table_as_published_but_for_its_misprint():
    table = published("Table 6.7 Temperature", 10)
    assert table[3][7] == 0.04
    table[3][7] = 0.4
    steps = range(10, 101, 10)
    assert [[temperature_factor(stated, used) for used in steps] for stated in steps] == table


def test_environment_table_as_published():
    names = ["GB", "GF", "GM", "NS", "NU", "AIC", "AIF", "AUC", "AUF", "ARW", "SF"]
    computed = [[environment_factor(stated, used) for used in names] for stated in names]
    assert computed == published("Table 6.8 Environment", 11)


def test_between_steps_the_lower_mtbf_is_taken():
    assert temperature_factor(35, 55) == temperature_factor(30, 60)
    assert temperature_factor(45, 42) == 1
    for stated, used in itertools.product(range(10, 101, 3), range(10, 100, 3)):
        assert temperature_factor(stated, used + 1) <= temperature_factor(stated, used)


def test_the_tables_convert_an_mtbf_so_a_harsher_place_raises_the_rate(tmp_path):
    rule = "F1,,,mtbf = 1e6 h; rate_environment = GB; rate_temperature = 40 °C,,Maker\n"
    result = predict(tmp_path, FUSE, rule, settings="environment = GM\ntemperature = 80 °C")
    assert result["mtbf"] == exactly(1e6 * 0.2 * 0.4)


def test_an_activation_energy_converts_between_junction_temperatures(tmp_path):
    rule = (
        "F1,,,rate_temperature = 55 °C; activation_energy = 0.7 eV; temperature_rise = 45 K,2,x\n"
    )
    expected = 2 * math.exp(0.7 / 8.617e-5 * (1 / 328 - 1 / 358))
    assert rates(predict(tmp_path, FUSE, rule)) == {"F1": exactly(expected)}


@pytest.mark.parametrize(
    ("rules", "fit"),
    [
        ("F,,fuse\nF1,,,,5,A\n", 20),
        ("F,,fuse\nF1,,,,50,A\nF1,,,,30,B\n", 50),
        ("F,,,,50,A\nF1,,fuse\n", 50),
        ("F,,fuse,,50,A\nF1,,supplier,,5,B\n", 5),
        ("F,,excluded,,,why\nF1,,,,5,A\n", 5),
        ("F,,fuse | wear,b10 = 1e6; cycle_rate = 1 /h\n", 100),
    ],
)
def test_the_highest_source_counts_unless_a_rule_replaces_the_others(tmp_path, rules, fit):
    assert rates(predict(tmp_path, FUSE, rules)) == {"F1": exactly(fit)}


def test_rival_sources_are_shown_and_the_part_keeps_its_family(tmp_path):
    result = predict(tmp_path, FUSE, "F,,fuse\nF1,,,,50,Report 7\n")
    rivals = [(row["Source"], row["Used"]) for row in shown(result, "Parts with several sources")]
    assert rivals == [("supplier: Report 7", "yes"), ("fuse", "no")]
    assert result.model.parts[0].family == "fuse"


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ("rate_environment = CL", "to or from CL"),
        ("rate_temperature = 0 °C", "between 10 and 100 °C"),
        ("rate_temperature = -100 °C; activation_energy = 3 eV", "converted rate"),
        ("activation_energy = 0.7 eV", "needs the rate_temperature"),
    ],
)
def test_a_conversion_without_a_factor_is_an_error(tmp_path, stated, message):
    with pytest.raises(InputError, match=message):
        predict(tmp_path, FUSE, f"F1,,,{stated},5,Maker\n")
