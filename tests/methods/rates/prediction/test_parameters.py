import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.rates.prediction.handbook.handbooks import shipped
from sphinx_safety.methods.rates.prediction.handbook.parameters import read_settings


def read(text):
    return read_settings(text, shipped().parameters)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("rated_voltage = 6.3 V", 6.3),
        ("Rated voltage=6,3V", 6.3),
        ("rated_voltage = 1.5\u00a0kV", 1500),
        ("rated_power = 125 mW", 0.125),
        ("rated_power = 0,125 W", 0.125),
        ("capacitance = 100 nF", 0.1),
        ("capacitance = 4.7 \u03bcF", 4.7),
        ("frequency = 32.768 kHz", 0.032768),
        ("stress = 40 %", 0.4),
        ("stress = 0.4", 0.4),
        ("temperature = −25 °C", -25),
        ("temperature_rise = 15 °C", 15),
        ("design_life = 30 years", 262800),
        ("cycle_rate = 12 per day", 0.5),
        ("gates = 10 000", 10000),
        ("die_area = 30 mm²", 0.3),
        ("cycle_rate = 2 h⁻¹", 2),
        ("bits = 128 Ki", 131072),
        ("b10 = 2×10^6", 2e6),
        ("element_rate = 96.6 FIT", 0.0966),
        ("joint_height = 5 mil", 0.127),
    ],
)
def test_value(text, value):
    assert list(read(text).values()) == [pytest.approx(value, rel=1e-12, abs=0)]


@pytest.mark.parametrize("separator", [";", "; ", "\n", ";\r\n", ", "])
def test_separators(separator):
    assert read(f"stress = 0,5{separator}environment = gm") == {"stress": 0.5, "environment": "GM"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stress = 50", "like 50 %"),
        ("rated_voltage = 25", "like 50 V"),
        ("rated_voltage = 25 W", "like 50 V"),
        ("rated_power = 1 MW", "like 50 W"),
        ("rated_voltage = 0 V", "above zero"),
        ("applied_voltage = -5 V", "negative"),
        ("rated_voltage = 1,000 V", "thousands or decimals"),
        ("mtbf = 200.000 h", "thousands or decimals"),
        ("rated_voltage = 1,234 V", "thousands or decimals"),
        ("mtbf = 200.125 h", "thousands or decimals"),
        ("mtbf = 5 FIT", "Cannot read"),
        ("quality = M = R", "Cannot read"),
        ("analysis = quick", "Choose from: stress"),
        ("gates = 10.000", "thousands or decimals"),
        ("applied_voltage = 1.500 V", "thousands or decimals"),
        ("rated_voltage = 1e999 V", "too large"),
        ("pins = 7.5", "whole number"),
        ("temperature = 313 K", "like 50 °C"),
        ("temperature = 313 °C", "between"),
        ("duty_cycle = 120 %", "at most 100 %"),
        ("duty_cycle = 0 %", "above zero"),
        ("stress = nan", "Cannot read"),
        ("stress = tbd", "Cannot read"),
        ("stress =", "no value"),
        ("design_life = 1e308 years", "too large"),
        ("stres = 0.5", "Did you mean 'stress'"),
        ("stress = 0.5; stress = 0.6", "twice"),
        ("stress = 0.5 pins = 8", "Cannot read"),
        ("environment = train", "Choose from: GB"),
    ],
)
def test_refusal(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
