import math
import random

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.rates.prediction.handbook.factors import Formula
from sphinx_safety.methods.rates.prediction.handbook.handbooks import shipped
from sphinx_safety.methods.rates.prediction.handbook.parameters import ENVIRONMENTS
from tests.support.prediction import conditions, estimate, exactly, factor, fpmh

EVERYTHING = (
    "quality = commercial; stress = 50 %; temperature_rise = 10 K; rated_power = 0.5 W; "
    "rated_voltage = 28 V; rated_current = 1 A; rated_temperature = 85 °C; gates = 100; "
    "transistors = 100; bits = 8; pins = 8; package = nonhermetic; time_in_production = 2 years; "
    "write_cycles = 100; design_life = 30 years; die_area = 0.3 cm²; feature_size = 1 µm; "
    "element_rate = 0.1 fpmh; application = switching; junctions = 3; matching = none; "
    "frequency = 5 GHz; characters = 2; capacitance = 1 µF; series_resistance = 1 Ω/V; "
    "load = resistive; contact_form = SPST; cycle_rate = 1 /day; poles = 1; planes = 4; "
    "machine_holes = 10; hand_holes = 0; joint_distance = 5 mm; joint_height = 0.1 mm; "
    "leads = leadless; temperature_swing = 26 K; utilisation = 50 %; b10 = 1e6"
)
SPECIAL = {
    "vhsic": "package = nonhermetic-smt",
    "smt-board": "package = plastic",
    "gaas-circuit": "application = unknown",
    "gaas-fet": "application = pulsed",
    "rf-diode": "application = other",
    "breaker": "application = protection",
}
MODELS = [
    model
    for family in shipped().families.values()
    for model in family.models.values()
    if model.name != "transformer switching"
]


def arrhenius(energy, celsius):
    return math.exp(energy / 8.617e-5 * (1 / 298 - 1 / (celsius + 273)))


# Points of the handbook's printed factor tables.
@pytest.mark.parametrize(
    ("name", "model", "parameters", "printed"),
    [
        ("pi_T", "resistor RC", "temperature = 90 °C", "4.8"),
        ("pi_T", "resistor RM", "temperature = 140 °C", "2.5"),
        ("pi_P", "resistor RM", "dissipation = 0.25 W; rated_power = 1 W", "0.58"),
        ("pi_P", "resistor RW", "dissipation = 25 W; rated_power = 100 W", "3.5"),
        ("pi_P", "resistor RM", "dissipation = 0 W", "0.068"),
        ("pi_S", "resistor RM", "stress = 90 %", "1.9"),
        ("pi_S", "resistor RW", "stress = 90 %", "3.4"),
        ("pi_T", "capacitor CQ", "temperature = 100 °C", "3.2"),
        ("pi_T", "capacitor CDR", "temperature = 70 °C", "6"),
        ("pi_C", "capacitor CK", "capacitance = 1 nF", "0.54"),
        ("pi_C", "capacitor CU", "capacitance = 1 mF", "4.9"),
        ("pi_V", "capacitor CU", "stress = 90 %", "8.6"),
        ("pi_V", "capacitor CM", "stress = 90 %", "59"),
        ("pi_V", "capacitor CDR", "stress = 90 %", "4.4"),
        ("pi_V", "capacitor CWR", "stress = 90 %", "990"),
        ("pi_V", "capacitor CV", "stress = 90 %", "6.8"),
        ("pi_SR", "capacitor CWR", "series_resistance = 0.1 Ω/V", "3.3"),
        ("pi_SR", "capacitor CSR", "series_resistance = 0.8 Ω/V", "1"),
        ("pi_T", "coil fixed", "temperature = 45 °C; temperature_rise = 50 K", "2.4"),
        ("lambda_b", "relay signal-reed", "temperature = 80 °C", "0.019"),
        (
            "lambda_b",
            "relay signal-reed",
            "temperature = 85 °C; rated_temperature = 125 °C",
            "0.018",
        ),
        ("pi_L", "relay signal-reed", "stress = 60 %; load = inductive", "9.5"),
        ("pi_L", "switch rocker", "stress = 40 %; load = lamp", "55"),
        ("pi_C", "switch toggle", "contact_form = 6PDT", "2.3"),
        ("pi_T", "connector power", "temperature = 60 °C; temperature_rise = 40 K", "3"),
        ("pi_K", "connector power", "cycle_rate = 0.0005 /h", "1.5"),
        ("pi_K", "connector power", "cycle_rate = 1 /day", "3"),
        ("pi_P", "socket ic", "pins = 40", "5.5"),
        ("pi_C", "board printed", "planes = 8", "2.4"),
        ("lambda_b", "crystal", "frequency = 10 MHz", "0.022"),
        ("C2", "linear", "pins = 64", "0.032"),
        ("C2", "linear", "pins = 24; package = flatpack", "0.0098"),
        ("C2", "linear", "pins = 16; package = can", "0.0079"),
        ("pi_L", "linear", "time_in_production = 1 year", "1.5"),
        ("lambda_BP", "vhsic logic", "pins = 144; package = hermetic-pga", "0.0047"),
        ("lambda_EOS", "vhsic logic", "package = hermetic-pga", "0.065"),
        ("pi_CD", "vhsic logic", "die_area = 2.5 cm²; package = hermetic-pga", "31"),
    ],
)
def test_printed_factor(name, model, parameters, printed):
    assert float(f"{factor(name, model, EVERYTHING, parameters):.2g}") == float(printed)


def test_models_agree_with_the_formulas_written_out():
    draw = random.Random(217).uniform
    for _ in range(50):
        t, rise, s, size = draw(-40, 85), draw(0, 40), draw(0.31, 1), draw(0.2, 4)
        common = f"quality = commercial; environment = GM; temperature = {t:.9f} °C; "
        common += f"temperature_rise = {rise:.9f} K; stress = {s:.9f}; rated_power = {size:.9f} W; "
        common += (
            f"capacitance = {size:.9f} µF; application = linear; transistors = 200; pins = 8; "
        )
        common += "package = nonhermetic; time_in_production = 3 years"
        junction = 1 / 298 - 1 / (t + rise + 273)
        expected = {
            "resistor RM": 0.0037 * arrhenius(0.08, t + rise) * (s * size) ** 0.39
            * 0.71 * math.exp(1.1 * s) * 10 * 16,
            "capacitor CDR": 0.002 * arrhenius(0.35, t) * size**0.09
            * ((s / 0.6) ** 3 + 1) * 10 * 20,
            "diode rectifier": 0.003 * math.exp(3091 * junction) * s**2.43 * 8 * 9,
            "transistor power": 0.00074 * math.exp(2114 * junction) * 1.5 * size**0.37
            * 0.045 * math.exp(3.1 * s) * 8 * 9,
            "linear": (0.002 * arrhenius(0.65, t + rise) + 3.6e-4 * 8**1.08 * 4) * 10,
        }  # fmt: skip
        for model, rate in expected.items():
            assert fpmh(model, common) == pytest.approx(rate, rel=1e-7, abs=0), model


def test_every_model_gives_a_rate_in_every_environment_that_it_covers():
    for model in MODELS:
        for environment in ENVIRONMENTS:
            part = conditions(
                EVERYTHING, SPECIAL.get(model.family, ""), f"environment={environment}"
            )
            if environment == "CL" and model.family in ("relay", "breaker"):
                with pytest.raises(InputError, match="no factor for environment = CL"):
                    model.estimate(part)
            else:
                assert 0 < model.estimate(part).rate < 1, model.name


@pytest.mark.parametrize("harder", ["temperature = 70 °C", "stress = 80 %", "environment = GM"])
def test_harder_use_never_lowers_a_rate(harder):
    for model in MODELS:
        given = (EVERYTHING, SPECIAL.get(model.family, ""))
        if model.family != "motor":  # Its bearings also suffer from cold.
            assert fpmh(model.name, *given, harder) >= fpmh(model.name, *given), model.name


def test_the_cycling_rate_of_an_eeprom_falls_when_its_cycles_spread_over_a_longer_life():
    short, long = (
        factor("lambda_cyc", "memory eeprom", EVERYTHING, f"design_life = {hours} h")
        for hours in (10000, 100000)
    )
    assert long == exactly(short / 10)


@pytest.mark.parametrize(
    ("power", "expected"), [(1.9, 0.7), (2, 2), (4.9, 2), (5, 4), (50, 8), (250, 10)]
)
def test_a_switching_fet_is_a_power_fet_by_its_rating(power, expected):
    given = f"application = switching; rated_power = {power} W"
    assert factor("pi_A", "fet mosfet", EVERYTHING, given) == expected


def test_b10_life():
    assert estimate("wear", "b10 = 2e6; cycle_rate = 10 /h").rate == exactly(5e-7)


@pytest.mark.parametrize(
    ("model", "parameters", "message"),
    [
        ("processor mos", "bits = 64", "bits is 64, but the handbook's table ends at 32"),
        ("gaas-fet low-power", "frequency = 0.5 GHz", "table starts at 1000 MHz"),
        ("capacitor CDR", "quality = JAN", "no factor for quality = JAN; choose from D, C"),
        ("wear", "cycle_rate = 0 /h", "a rate of 0 /h"),
        ("board printed", "machine_holes = 0", "a rate of 0 /h"),
        ("transformer switching", "", "no stress model"),
        ("switch toggle", "load = lamp; stress = 900 %", "no finite value"),
        ("linear", "junction_temperature = 20 °C", "below the ambient 25 °C"),
    ],
)
def test_outside_the_handbook_there_is_no_rate(model, parameters, message):
    with pytest.raises(InputError, match=message):
        estimate(model, EVERYTHING, parameters)


def test_all_missing_parameters_are_named_at_once():
    with pytest.raises(InputError) as caught:
        estimate("linear")
    for name in ("transistors", "temperature_rise", "package", "quality", "time_in_production"):
        assert name in caught.value.message


class TestWhichValueHolds:
    def stress(self, *rules):
        return conditions(*rules).find("stress", "voltage")[0]

    def junction(self, *rules, stress="voltage"):
        return conditions(*rules).find("junction_temperature", stress)[0]

    def test_the_later_rule(self):
        volts = "applied_voltage = 5 V; rated_voltage = 25 V"
        assert self.stress("stress = 50 %", volts) == 0.2
        assert self.stress(volts, "stress = 10 %") == 0.1

    def test_within_one_rule_the_worse(self):
        assert self.stress("stress = 10 %; applied_voltage = 5 V; rated_voltage = 25 V") == 0.2

    def test_a_rating_that_comes_after_a_ratio_revives_an_earlier_applied_value(self):
        rules = ("applied_voltage = 24 V", "stress = 50 %")
        assert self.stress(*rules, "rated_voltage = 16 V") == 1.5
        assert self.stress(*rules, "rated_voltage = 100 V") == 0.5

    def test_an_applied_voltage_without_its_rating_does_not_fall_back_on_a_default(self):
        with pytest.raises(InputError, match="rated_voltage"):
            self.stress("stress = 50 %", "applied_voltage = 60 V")

    def test_a_dissipation_without_a_thermal_resistance_does_not_fall_back_on_a_default(self):
        with pytest.raises(InputError, match="thermal_resistance"):
            self.junction("temperature_rise = 10 K", "dissipation = 5 W")

    def test_a_junction_heats_by_its_dissipation(self):
        rules = ("temperature_rise = 10 K", "thermal_resistance = 20 K/W", "dissipation = 2 W")
        assert self.junction(*rules) == 65

    def test_a_resistor_heats_by_its_share_of_the_rated_power(self):
        rule = "thermal_resistance = 100 K/W; stress = 50 %; rated_power = 0.5 W"
        assert self.junction(rule, stress="power") == 50


def test_the_fast_arithmetic_agrees_with_the_calculation_language():
    draw = random.Random(3).uniform
    formulas = {
        factor.text: factor
        for model in MODELS
        for factor in (model.detailed.formula, *model.detailed.factors.values())
        if isinstance(factor, Formula)
    }
    assert len(formulas) > 50
    for formula in formulas.values():
        for _ in range(5):
            arguments = tuple(
                draw(300, 400) if n == "kelvin" else draw(1, 5) for n in formula.names
            )
            assert formula.arithmetic(arguments) == formula.checked(arguments), formula.text
