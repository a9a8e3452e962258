import math
import pickle

import pytest

from sphinx_safety.diagnostics import InputError, Rule
from sphinx_safety.methods.framework import calculate
from tests.support.prediction import exactly, predict, rates, shown

FUSES = 'Reference,Qty\n"F1,F2,F3",3\n'
FUSE = "F,,fuse\n"
CAPACITOR = "Reference,Value\nC1,100nF\n"


@pytest.fixture
def board(tmp_path):
    return {"BOARD": predict(tmp_path, FUSES, FUSE)}


def test_outputs(tmp_path):
    result = predict(tmp_path, FUSES, FUSE, "fan = part(rate = 1 fpmh, quantity = 2)  # Maker")
    assert result["part_count"] == 5
    assert result["failure_rate"] == exactly(2.06e-6)
    assert result["mtbf"] == exactly(1 / 2.06e-6)
    assert {share.label: share.value for share in result.shares} == {
        "supplier": exactly(2e-6),
        "fuse": exactly(6e-8),
    }
    assert pickle.loads(pickle.dumps(result)) == result


def test_each_part_shows_its_factors_and_which_values_are_defaults(tmp_path):
    (row,) = shown(predict(tmp_path, CAPACITOR, "C,,capacitor CDR,quality = M\n"), "Parts")
    factors = row["Factors"].replace("\u00a0", " ")
    assert factors == "λb 0.002, πT 1.92, πC 0.813, πV 1.58, πSR 1, πQ 1, πE 10"
    assert row["Conditions"] == "capacitance 100 nF; stress 50 %*; quality M"


def test_a_parts_count_needs_no_temperature_and_a_stress_analysis_does(tmp_path):
    rules = "C,,capacitor CK\n"
    counted = predict(tmp_path, CAPACITOR, rules, "analysis = count", "environment = GM")
    assert counted["failure_rate"] == pytest.approx(0.064e-6 * 10, rel=0.02, abs=0)
    with pytest.raises(InputError, match=r"needs temperature\. Add that to the calculation"):
        predict(tmp_path, CAPACITOR, rules, settings="environment = GM")


def test_idle_parts_fail_at_their_dormant_rate(tmp_path):
    extra = "duty_cycle = 75 %\ndormant_ratio = 10 %"
    result = predict(tmp_path, FUSES, FUSE + "F3,,,duty_cycle = 100 %\n", extra)
    assert rates(result) == {"F1": exactly(15.5), "F2": exactly(15.5), "F3": exactly(20)}


def test_the_multiplier_reaches_the_rates_that_are_handed_on(tmp_path, board):
    extra = "multiplier = 0.8\nboards = assembly(BOARD, quantity = 2)"
    result = predict(tmp_path, FUSES, FUSE, extra, others=board)
    assert result["failure_rate"] == exactly(0.8 * 3 * 60e-9)
    handed_on = math.fsum(part.quantity * part.rate for part in result.model.parts)
    assert handed_on == exactly(result["failure_rate"])


def test_assemblies_nest(board):
    rack = calculate("prediction", "a = assembly(BOARD, quantity = 4)", others=board)
    body = "racks = assembly(RACK, quantity = 2)\nspare = assembly(BOARD)"
    cabinet = calculate("prediction", body, others=board | {"RACK": rack})
    assert cabinet["failure_rate"] == exactly(9 * 60e-9)
    assert [row["Share"] for row in shown(cabinet, "Assemblies")] == exactly([8 / 9, 1 / 9])


def test_a_multiplier_is_never_applied_twice(tmp_path):
    others = {"BOARD": predict(tmp_path, FUSES, FUSE, "multiplier = 0.8")}
    others["RACK"] = calculate("prediction", "a = assembly(BOARD)", others=others)
    with pytest.raises(InputError, match="RACK has a multiplier already"):
        calculate("prediction", "multiplier = 0.8\na = assembly(RACK)", others=others)


def test_an_assembly_keeps_its_own_conditions_and_says_so(tmp_path, board):
    with pytest.raises(InputError, match="does not reach into an assembly"):
        calculate("prediction", "environment = GM\na = assembly(BOARD)", others=board)
    result = predict(tmp_path, FUSES, FUSE, "a = assembly(BOARD)", "environment = GM", board)
    assert "BOARD is predicted for GF" in result.cautions[0].message


def test_the_assemblies_of_one_bill_have_subtotals(tmp_path):
    result = predict(tmp_path, "Assembly,Reference\nCPU,F1-F3\nPSU,F1\n", FUSE)
    subtotals = {row["Assembly"]: row["All (FIT)"] for row in shown(result, "Assemblies")}
    assert subtotals == {"CPU": exactly(60), "PSU": exactly(20)}


@pytest.mark.parametrize(
    ("model", "parameters", "message"),
    [
        (
            "capacitor CDR",
            "applied_voltage = 60 V; rated_voltage = 50 V",
            "120 % of its rated volt",
        ),
        ("capacitor CDR", "applied_voltage = 50.001 V; rated_voltage = 50 V", "100.002 %"),
        ("capacitor CDR", "stress = 110 %; analysis = count", "110 %"),
        ("capacitor CDR", "rated_temperature = 35 °C", "40 °C, above the rated 35 °C"),
        ("resistor RM", "dissipation = 0.2 W; rated_power = 0.1 W", "200 % of its rated power"),
        ("resistor RM", "rated_power = 1 W; applied_voltage = 99 V; rated_voltage = 75 V", "132 %"),
        ("opto led", "rated_temperature = 45 °C", "50 °C, above the rated 45 °C"),
        ("opto led", "dissipation = 5 W; thermal_resistance = 100 K/W", "540 °C, above the limit"),
        ("opto led", "stress = 150 %", "150 % of its rating"),
        ("fuse", "applied_current = 2 A; rated_current = 1 A", "200 % of its rated current"),
    ],
)
def test_overstress_is_a_finding(tmp_path, model, parameters, message):
    (caution,) = predict(tmp_path, CAPACITOR, f"C1,,{model},{parameters}\n").cautions
    assert caution.rule is Rule.PART_OVERSTRESSED
    assert caution.message.startswith("C1 (bill.csv, line 2) runs at")
    assert message in caution.message


def test_a_part_with_a_suppliers_rate_can_be_overstressed_too(tmp_path):
    rule = "C1,,supplier,applied_voltage = 6 V; rated_voltage = 5 V,1,Maker\n"
    assert predict(tmp_path, CAPACITOR, rule).cautions[0].rule is Rule.PART_OVERSTRESSED


def test_at_its_rating_a_part_is_only_past_the_derating(tmp_path):
    rule = "C1,,capacitor CDR,applied_voltage = 3.3 V; rated_voltage = 3300 mV\n"
    assert not predict(tmp_path, CAPACITOR, rule).cautions
    (caution,) = predict(tmp_path, CAPACITOR, rule, "derating = 80 %").cautions
    assert caution.rule is Rule.METHOD_CAUTION


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("dutycycle = 50 %", "Did you mean 'duty_cycle'"),
        ("duty_cycle = 50 %", "needs a dormant_ratio"),
        ("multiplier = 0", "above zero"),
        ("a -> b", "no transitions"),
        ("fan = part()", r"fan \(line 5 of the document\): No rule"),
        ("fan = part(5 FIT)", "Name what"),
        ("fan = part(rate = 5 FIT)", "needs its source"),
        ("fan = part(rate = 5)  # x", "must be a failure rate"),
        ("fan = part(rate = 0 FIT)  # x", "above 0"),
        ("fan = part(rate = 5 FIT, qty = 2)  # x", "takes no 'qty'"),
        ("fan = part(rate = 5 FIT, quantity = 0)  # x", "above zero"),
        ('F1 = part(model = "fuse")', "in the bill already"),
        ("a = assembly()", "Name one prediction"),
        ("a = assembly(OTHER)", "not a prediction"),
    ],
)
def test_a_faulty_statement_is_an_error(tmp_path, statement, message):
    others = {"OTHER": calculate("formula", "failure_rate = 1 FIT")}
    with pytest.raises(InputError, match=message):
        predict(tmp_path, FUSES, FUSE, statement, others=others)


def test_nothing_is_not_a_rate_of_zero(tmp_path):
    with pytest.raises(InputError, match="No part counts"):
        calculate("prediction", "")
    with pytest.raises(InputError, match="No part counts"):
        predict(tmp_path, "Reference,DNP\nF1,DNP\n", FUSE)


def test_a_rival_model_does_not_hide_a_hot_junction(tmp_path):
    rule = "C1,,wear | opto led,b10 = 1000; cycle_rate = 1 /h; rated_temperature = 45 °C\n"
    (caution,) = predict(tmp_path, CAPACITOR, rule).cautions
    assert "50 °C, above the rated 45 °C" in caution.message


def test_a_hot_junction_is_a_finding_in_a_parts_count_without_an_ambient(tmp_path):
    rule = "C1,,opto led,junction_temperature = 130 °C; rated_temperature = 100 °C\n"
    (caution,) = predict(tmp_path, CAPACITOR, rule, "analysis = count", "environment = GF").cautions
    assert caution.rule is Rule.PART_OVERSTRESSED


def test_the_multiplier_of_any_assembly_is_handed_on(tmp_path, board):
    board["GRADED"] = predict(tmp_path, FUSES, FUSE, "multiplier = 0.8")
    rack = calculate("prediction", "a = assembly(BOARD)\nb = assembly(GRADED)", others=board)
    assert rack.model.multiplier == 0.8


def test_the_tables_of_the_card_add_up_to_the_rate(tmp_path):
    result = predict(tmp_path, FUSES, FUSE)
    (row,) = shown(result, "Parts")
    assert (row["Each (FIT)"], row["All (FIT)"]) == exactly((20, 60))


def test_a_part_belongs_to_the_family_with_the_highest_rate(tmp_path):
    result = predict(tmp_path, FUSES, "F,,fuse | wear,b10 = 1e6; cycle_rate = 1 /h\n")
    assert {part.family for part in result.model.parts} == {"wear"}


def test_the_stress_of_a_model_is_held_to_the_derating_although_it_is_a_default(tmp_path):
    (caution,) = predict(tmp_path, CAPACITOR, "C,,capacitor CDR\n", "derating = 40 %").cautions
    assert "50 % of its rated voltage" in caution.message
