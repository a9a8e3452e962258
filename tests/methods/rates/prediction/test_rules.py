import itertools

import openpyxl
import pytest
from openpyxl.styles import Font

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import calculate
from tests.support.prediction import SETTINGS, exactly, fpmh, predict, rates, shown
from tests.support.tables import workbook

CAPACITORS = 'Reference,Value\n"C1,C2",100nF\nC3,10uF\n'


def capacitor(value, parameters="", model="capacitor CDR"):
    usual = "quality = commercial; stress = 50 %; environment = GF; temperature = 40 °C"
    return exactly(1e3 * fpmh(model, usual, f"capacitance = {value}", parameters))


def test_the_closer_rule_wins_in_any_order(tmp_path):
    rules = ["C,,capacitor CDR,stress = 20 %\n", "C,100*,,stress = 30 %\n", "C2,,,stress = 40 %\n"]
    for order in itertools.permutations(rules):
        assert rates(predict(tmp_path, CAPACITORS, "".join(order))) == {
            "C1": capacitor("100 nF", "stress = 30 %"),
            "C2": capacitor("100 nF", "stress = 40 %"),
            "C3": capacitor("10 uF", "stress = 20 %"),
        }


def test_of_two_rules_alike_the_later_wins(tmp_path):
    result = predict(tmp_path, CAPACITORS, "C,,capacitor CDR\nC,,capacitor CK\n")
    assert rates(result)["C3"] == capacitor("10 uF", model="capacitor CK")


def test_the_bill_itself_beats_every_rule(tmp_path):
    bill = "Reference;Value;Applied voltage (V);Rated voltage\nC1;1uF;3,3;10 V\nC2;1uF;;16 V\n"
    result = predict(tmp_path, bill, "C1-C2,,capacitor CDR,stress = 10 %\n")
    assert rates(result) == {
        "C1": capacitor("1 uF", "stress = 33 %"),
        "C2": capacitor("1 uF", "stress = 10 %"),
    }


def test_the_value_in_the_bill_beats_a_capacitance_in_a_rule(tmp_path):
    bill = "Reference,Value\nC1,10uF\nC2,special\n"
    result = predict(tmp_path, bill, "C,,capacitor CDR,capacitance = 1 nF\n")
    assert rates(result) == {"C1": capacitor("10 uF"), "C2": capacitor("1 nF")}


def test_the_calculation_beats_a_project_default_but_not_a_closer_rule(tmp_path):
    rules = "*,,,temperature = 20 °C\nC,,capacitor CDR\nC3,,,temperature = 70 °C\n"
    found = rates(predict(tmp_path, CAPACITORS, rules))
    assert found["C1"] == capacitor("100 nF")
    assert found["C3"] == capacitor("10 uF", "temperature = 70 °C")


def test_a_project_default_may_choose_the_analysis(tmp_path):
    result = predict(tmp_path, CAPACITORS, "*,,,analysis = count\nC,,capacitor CDR\n")
    assert rates(result)["C1"] == capacitor("1 pF", "analysis = count")


@pytest.mark.parametrize("letters", ["L", "L*", "l"])
def test_letters_select_only_their_own_kind(tmp_path, letters):
    with pytest.raises(InputError, match=r"^LED1 \(bill.csv, line 3\): No rule gives a model"):
        predict(tmp_path, "Reference,Value\nL1,1uH\nLED1,red\n", f"{letters},,coil fixed\n")


@pytest.mark.parametrize(
    ("pattern", "selected"),
    [("1n4148", "D1"), ("1N*", "D1 D2"), ("1N400? | [x]", "D2 D3"), ("1N4148|1N4007", "D1 D2")],
)
def test_patterns(tmp_path, pattern, selected):
    bill = "Reference,Value\nD1,1N4148\nD2,1N4007\nD3,[x]\nF1,x\n"
    result = predict(tmp_path, bill, f'"D,F",,fuse\nD,{pattern},excluded,,,why\n')
    assert result.model.excluded == tuple(selected.split())


def test_parts_not_fitted_and_excluded_are_listed_and_not_counted(tmp_path):
    bill = "Reference,DNP\nF1,\nF2,DNP\nTP1,\nX1,DNP\n"
    result = predict(tmp_path, bill, "F,,fuse\nTP,,excluded,,,Bare pad\n")
    assert rates(result) == {"F1": exactly(20)}
    assert (result.model.not_fitted, result.model.excluded) == (("F2", "X1"), ("TP1",))
    assert [row["Reason"] for row in shown(result, "Not counted")] == [
        "Not fitted",
        "Bare pad",
        "Not fitted",
    ]


def test_a_rule_may_name_a_part_that_is_not_fitted_or_a_range_with_gaps(tmp_path):
    bill = "Reference,DNP\nF1,\nF4,\nF9,DNP\n"
    assert predict(tmp_path, bill, "F1-F5,,fuse\nF9,,fuse\n")["part_count"] == 2


def test_all_faults_are_reported_at_once(tmp_path):
    bill = "Reference,Value\nU1,x\nU2,y\nC1,big\n"
    with pytest.raises(InputError) as caught:
        predict(tmp_path, bill, "C,,capacitor CDR\n")
    first, second = caught.value.message.splitlines()
    assert first.startswith("U1 (bill.csv, line 2), U2 (bill.csv, line 3): No rule")
    assert second.startswith("C1 (bill.csv, line 4): The model 'capacitor CDR' needs capacitance")


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("C4,,,stress = 90 %", "line 4: the rule selects no C4"),
        ('"C1,C4",,,stress = 90 %', "selects no C4"),
        ("C1,220nF,,stress = 90 %", "selects no C1"),
        ("C1,,,temperature_rise = 30 K", "no part that the rule selects has a model that takes"),
        ("C1,,,dissipation = 1 W", "takes dissipation"),
        ("C1,,,applied_voltage = 5 V", "needs rated_voltage"),
        ("C1,,,stres = 90 %", "Did you mean 'stress'"),
        ("C1,,capacitor", "needs a type"),
        ("C1,,capacitor X7R", "has no type 'X7R'"),
        ("C1,,capaciter CDR", "Did you mean 'capacitor'"),
        ("C1,,fuse slow", "has no types"),
        ("C1,,|", "no family"),
        ("C1,,supplier", "No rule gives a model or a rate"),
        ("C1,,excluded", "needs its reason"),
        ("C1,,excluded,,5,why", "has no rate"),
        ("C1,,,,5,", "needs its source"),
        ("C1,,,,0,Maker", "above 0"),
        ("C1,,,,tbd,Maker", "not a number"),
        ("C1,,,mtbf = 1e6 h,5,Maker", "Both a rate and an mtbf"),
        ("C1,,,rate_environment = GB", "in the same row"),
        ("C1*,,,stress = 90 %", "Write letters"),
        ("C1,,,,,A remark", "says nothing else"),
        (",,,stress = 10 %", "For all, write"),
        ("*,,fuse", "selects every part"),
        ("*,,excluded,,,why", "selects every part"),
        (",*,,,1,Guess", "selects every part"),
    ],
)
def test_a_rule_that_misses_its_mark_is_an_error(tmp_path, rule, message):
    with pytest.raises(InputError, match=message):
        predict(tmp_path, CAPACITORS, f"C,,capacitor CDR\n{rule}\n")


def test_a_parameter_in_the_bill_that_its_model_ignores_is_an_error(tmp_path):
    bill = "Reference,Value,Parameters\nC1,1uF,temperature_rise = 30 K\n"
    with pytest.raises(InputError, match="takes no temperature_rise"):
        predict(tmp_path, bill, "C,,capacitor CDR\n")


def test_a_misspelt_column_does_not_widen_a_rule(tmp_path):
    rules = "Reference,Footprnt,Model,Source\nC,*0402*,excluded,why\n"
    with pytest.raises(InputError, match="Did you mean 'footprint'"):
        predict(tmp_path, CAPACITORS, rules)


def test_bill_and_rules_may_be_sheets_of_one_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Reference", "Qty", "Rate (FIT)", "Source"], ["F1", 1], ["Fan", 2, 900, "Maker"]):
        book.active.append(row)
    book.active.title = "Bill"
    rules = book.create_sheet("Rules")
    for row in (["Reference", "Model", "Notes"], ["F", "fuse", "any"]):
        rules.append(row)
    book.save(tmp_path / "board.xlsx")
    body = f'table = "board.xlsx"\nsheet = "Bill"\nrules = "board.xlsx"\n{SETTINGS}'
    assert calculate("prediction", body, tmp_path)["failure_rate"] == exactly(1820e-9)


def test_a_rule_by_value_keeps_to_its_kind(tmp_path):
    rules = '"D,F",,fuse\nD,x,excluded,,,why\n'
    assert predict(tmp_path, "Reference,Value\nD1,x\nF1,x\n", rules).model.excluded == ("D1",)


@pytest.mark.parametrize(
    ("rules", "named"),
    [
        ("C,,supplier,pins = 8,5,Maker\n", "takes pins"),
        ("C,,capacitor CDR\nC1,,,applied_current = 9 A\n", "takes applied_current"),
        ("C,,capacitor CDR,dissipation = 1 W\nC3,,resistor RM\nC3,,excluded,,,why\n", "takes dissipation"),
    ],
)  # fmt: skip
def test_a_parameter_that_no_counted_part_takes_is_an_error(tmp_path, rules, named):
    with pytest.raises(InputError, match=named):
        predict(tmp_path, CAPACITORS, rules)


def test_a_rule_that_is_struck_through_is_pointed_out(tmp_path):
    def strike(sheet):
        sheet["B2"].font = Font(strike=True)

    (tmp_path / "rules.xlsx").write_bytes(workbook("Reference,Model\nF,fuse\n", strike))
    body = f'F1 = part()\nrules = "rules.xlsx"\n{SETTINGS}'
    (caution,) = calculate("prediction", body, tmp_path).cautions
    assert "struck through" in caution.message
