"""Where a part's conditions can be read in two ways, the worse one counts."""

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.rates.prediction.handbook.parameters import _prefixed
from tests.support.prediction import conditions, exactly, predict


def test_of_two_ways_to_the_temperature_in_one_rule_the_hotter_counts():
    for rise, junction in ((10, 60), (35, 40)):
        given = conditions(f"temperature_rise = {rise} K; junction_temperature = {junction} °C")
        assert given.find("junction_temperature", None)[0] == 60
        assert given.find("temperature_rise", None)[0] == 35


def test_of_a_ratio_and_a_pair_in_one_rule_the_higher_counts():
    given = conditions("stress = 90 %; applied_voltage = 5 V; rated_voltage = 50 V")
    assert given.find("stress", "voltage")[0] == exactly(0.9)


@pytest.mark.parametrize(
    ("rule", "ratios"),
    [
        ("stress = 120 %", [1.2]),
        ("junction_temperature = 130 °C; rated_temperature = 125 °C", [None]),
    ],
)
def test_a_part_without_a_model_can_be_overstressed(rule, ratios):
    assert [load.ratio for load in conditions(rule).loads(None, heats=True)] == ratios


def test_prefixes():
    assert _prefixed("F", "pm", held_in="µ") == exactly({"F": 1e6, "pF": 1e-6, "mF": 1e3})


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("Reference,Model,Parameters,Stress\nF1,fuse,stress = 90 %,10 %\n", "Keep one"),
        ("Reference,Model,Parameters\nF1,fuse,stress = 10 % = 90 %\n", "Cannot read"),
        ('Reference,Model\nF,fuse\n",",fuse\n', "names no part"),
    ],
)
def test_a_rule_with_two_readings_is_refused(tmp_path, rules, message):
    with pytest.raises(InputError, match=message):
        predict(tmp_path, "Reference,Value\nF1,1A\n", rules)


def test_a_stress_column_that_is_not_read_is_refused_although_partly_blank(tmp_path):
    with pytest.raises(InputError, match="could change the rates"):
        predict(tmp_path, "Reference,Value,Aplied voltage (V)\nF1,1A,\nF2,1A,90\n", "F,,fuse,,,\n")
