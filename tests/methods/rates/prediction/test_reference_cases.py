"""The handbook's worked examples and printed generic rates. It rounds its factors: allow 6 %."""

import csv

import pytest

from tests.support.environment import shared
from tests.support.prediction import factor, fpmh, generic_rate

GENERIC = {
    "diode_general": "diode general",
    "diode_transient_suppressor": "diode suppressor",
    "hf_diode_pin": "rf-diode pin",
    "bjt_small_signal": "transistor signal",
    "gaas_fet_power": "gaas-fet power",
    "opto_display": "display segment",
    "resistor_rcr": "resistor RCR",
    "capacitor_cy": "capacitor CY",
    "capacitor_ck": "capacitor CK",
    "capacitor_cdr": "capacitor CDR",
    "transformer_switching": "transformer switching",
    "transformer_audio": "transformer audio",
    "coil_fixed": "coil fixed",
    "motor_general": "motor general",
    "relay_general": "relay general-balanced",
    "switch_toggle": "switch toggle",
    "connector_circular": "connector circular",
    "pth_board": "board printed",
    "quartz_crystal": "crystal",
    "lamp_ac": "lamp ac",
    "filter_ceramic_ferrite": "filter ceramic-ferrite",
    "fuse": "fuse",
}
# The reference file's names for inputs, and ours with the unit that the file implies.
NAMES = {
    "pins": "pins = {}",
    "T_junction": "junction_temperature = {} °C",
    "T_ambient": "temperature = {} °C",
    "pi_Q": "quality = custom; quality_factor = {}",
    "quality": "quality = {}",
    "years_in_production": "time_in_production = {} years",
    "environment": "environment = {}",
    "package": "package = {}",
    "programming_cycles": "write_cycles = {}; design_life = 10000 h",
    "active_elements": "transistors = {}",
    "application": "application = {}",
    "sum_Ni_lambda_ci": "element_rate = {} fpmh",
    "capacitance_microfarads": "capacitance = {} µF",
    "voltage_stress": "stress = {}",
    "life_cycle_hours": "design_life = {} h",
}


def rows(kind):
    with shared("reference/mil-hdbk-217f-cases.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["kind"].startswith(kind)]


def printed(row):
    return pytest.approx(float(row["printed_per_million_h"]), rel=0.06, abs=0)


def worked_example(row):
    if row["part"].startswith("dual BJT"):
        common = "application = linear; rated_power = 0.35 W; quality = JAN; environment = NS"
        sides = (
            "stress = 0.5; junction_temperature = 62 °C",
            "stress = 0.3; junction_temperature = 59 °C",
        )
        return sum(fpmh("transistor signal", common, side) for side in sides)
    given = dict(pair.split("=") for pair in row["inputs"].split("; "))
    parameters = [NAMES[name].format(value) for name, value in given.items() if name in NAMES]
    if row["part"] == "Microcircuit":
        memory = given["device_type"] == "memory"
        model = f"memory {given['memory_type']}" if memory else f"logic {given['technology']}"
        parameters.append(f"{'bits' if memory else 'gates'} = {given['complexity']}")
    else:
        family, key = {
            "GaAsMicrocircuit": ("gaas-circuit", "device_type"),
            "HybridMicrocircuit": ("hybrid", "function"),
            "Capacitor": ("capacitor", "style"),
            "Motor": ("motor", "motor_type"),
        }[row["part"]]
        model = f"{family} {given[key]}"
    return fpmh(model, *parameters)


def test_every_row_of_the_reference_file_is_covered():
    assert len(rows("")) == 7 + len(GENERIC)


@pytest.mark.parametrize("index", range(7))
def test_worked_example(index):
    row = rows("handbook example")[index]
    assert worked_example(row) == printed(row)


@pytest.mark.parametrize("part", GENERIC)
def test_generic_rate(part):
    (row,) = [row for row in rows("Appendix A") if row["part"] == part]
    assert generic_rate(GENERIC[part]) == printed(row)


CHIP = "gates = 1; transistors = 1; bits = 8; pins = 8; package = hermetic; quality = B"


def temperature_factor(model, celsius):
    rest = f"time_in_production = 2 years; junction_temperature = {celsius} °C"
    return factor("pi_T", model, CHIP, rest)


@pytest.mark.parametrize(
    ("model", "celsius", "expected"), [("logic mos", 70, "0.598"), ("linear", 100, "16.2")]
)
def test_recomputed_temperature_factor(model, celsius, expected):
    assert f"{temperature_factor(model, celsius):.3g}" == expected


@pytest.mark.parametrize(
    ("model", "at_50_100_150"),
    [
        ("logic bipolar", (0.33, 2.3, 10)),
        ("logic lsttl", (0.45, 5.0, 32)),
        ("logic i2l", (0.61, 11, 100)),
        ("processor mos", (0.29, 1.5, 5.6)),
        ("linear", (0.71, 16, 180)),
        ("memory sram", (0.61, 11, 100)),
    ],
)
def test_temperature_factors_printed_in_section_5_8(model, at_50_100_150):
    computed = [temperature_factor(model, celsius) for celsius in (50, 100, 150)]
    assert tuple(float(f"{value:.2g}") for value in computed) == at_50_100_150


@pytest.mark.parametrize(("celsius", "expected"), [(50, 6.8e-7), (100, 5.9e-4), (150, 0.1)])
def test_temperature_factors_printed_for_gallium_arsenide(celsius, expected):
    computed = temperature_factor("gaas-circuit digital", celsius)
    assert computed == pytest.approx(expected, rel=0.06, abs=0)
