"""A column that goes unread would leave parts on milder defaults."""

import pytest

from sphinx_safety.diagnostics import InputError, Rule
from tests.support.prediction import exactly, predict, rates

CERAMIC = "C,,capacitor CDR\n"
BY_FOOTPRINT = "Reference,Footprint,Model,Parameters\nF,,fuse,\nC,*Elec*,capacitor CU,\n"


@pytest.mark.parametrize(
    ("header", "column"),
    [
        ("Applied voltge (V)", "applied_voltage"),
        ("Operating voltage", "applied_voltage"),
        ("Voltage stress", "stress"),
        ("Power dissipated", "dissipation"),
        ("Tj (°C)", "junction_temperature"),
        ("Vendor failure rate", "rate"),
        ("Paramters", "parameters"),
    ],
)
def test_a_column_that_could_change_the_rates_must_be_explained(tmp_path, header, column):
    bill = f"Reference,Value,{header}\nC1,1uF,60\n"
    with pytest.raises(InputError, match=f'columns = ."{column}: ') as caught:
        predict(tmp_path, bill, CERAMIC)
    assert caught.value.file == "bill.csv"
    assert predict(tmp_path, bill, CERAMIC, f'columns = ["{column}: none"]')["part_count"] == 1


def test_a_mapped_column_is_read(tmp_path):
    bill = "Reference,Value,Operating voltage,Rated voltage\nC1,1uF,60 V,50 V\n"
    result = predict(tmp_path, bill, CERAMIC, 'columns = ["applied_voltage: Operating voltage"]')
    assert result.cautions[0].rule is Rule.PART_OVERSTRESSED


def test_a_distributors_columns_and_empty_ones_need_no_word(tmp_path):
    bill = "Reference,Value,Voltage,Operating temperature,Price,Vendor stress\nC1,1uF,50V,85,1,\n"
    assert predict(tmp_path, bill, CERAMIC)["part_count"] == 1


def test_an_ambient_temperature_for_each_part(tmp_path):
    bill = "Reference,Value,Ambient temperature (°C)\nC1,1uF,70\nC2,1uF,\n"
    found = rates(predict(tmp_path, bill, CERAMIC + "C2,,,temperature = 70 °C\n"))
    assert found["C1"] == exactly(found["C2"])


def test_a_rule_cannot_select_by_a_column_that_was_not_found(tmp_path):
    bill = "Reference,Bauform\nF1,x\nC1,CP_Elec_10x10\n"
    with pytest.raises(InputError, match=r"no footprint column, which the rule in rules\.csv"):
        predict(tmp_path, bill, BY_FOOTPRINT)
    with pytest.raises(InputError, match=r"^C1 .* No rule gives a model"):
        predict(tmp_path, bill, BY_FOOTPRINT, 'columns = ["footprint: none"]')


def test_a_rule_for_another_kind_of_part_needs_no_column(tmp_path):
    assert predict(tmp_path, "Reference,Qty\nF1,1\n", BY_FOOTPRINT)["part_count"] == 1


def test_a_manufacturers_model_number_is_told_apart(tmp_path):
    bill = "Reference,Value,Model\nC1,1uF,GRM188\n"
    with pytest.raises(InputError, match='"model: none"'):
        predict(tmp_path, bill, CERAMIC)
    assert predict(tmp_path, bill, CERAMIC, 'columns = ["model: none"]')["part_count"] == 1


@pytest.mark.parametrize(
    ("bill", "rules", "message"),
    [
        ("Reference,Price,Voltage stress\nF1,1,90\n", "F,,fuse\n", "could change the rates"),
        (
            "Reference,Qty\nF1,1\n",
            BY_FOOTPRINT.replace("C,*Elec*", ",*Elec*"),
            "no footprint column",
        ),
        ("Reference,Ambient temperature (°C)\nF1,313\n", "F,,fuse\n", "must lie between"),
    ],
)
def test_a_bill_that_would_be_read_too_mildly(tmp_path, bill, rules, message):
    with pytest.raises(InputError, match=message):
        predict(tmp_path, bill, rules)


def test_a_blank_cell_hides_no_later_column(tmp_path):
    bill = "Reference,Stress,Applied current (A),Rated current (A)\nF1,,2,1\n"
    assert predict(tmp_path, bill, "F,,fuse\n").cautions[0].rule is Rule.PART_OVERSTRESSED


@pytest.mark.parametrize(
    ("headers", "cells", "named"),
    [
        ("Manufacturer FIT", "900", "could be the rate"),
        ("Fitted (prototype)", "no", 'whatever "prototype"'),
        ("Fitted,Fitted in series", "no,yes", "could each be the fitted"),
    ],
)
def test_a_column_that_could_lower_the_rate_is_asked_about(tmp_path, headers, cells, named):
    with pytest.raises(InputError, match=named):
        predict(tmp_path, f"Reference,{headers}\nC1,{cells}\n", CERAMIC)


def test_a_quantity_under_another_header_is_a_warning(tmp_path):
    result = predict(tmp_path, "Reference,Value,Qty per board,Order qty\nC1,1uF,4,100\n", CERAMIC)
    (caution,) = (c for c in result.cautions if "quantity" in c.message)
    assert "Qty per board" in caution.message and "Order" not in caution.message


def test_all_faulty_rows_of_a_bill_are_named_at_once(tmp_path):
    bill = "Reference,Qty,Fitted\nC1,2,yes\nC2,tbd,yes\nC3,1,Ja\nC4,1,Nein\n"
    with pytest.raises(InputError) as caught:
        predict(tmp_path, bill, CERAMIC)
    for fact in ("B2", "B3", "fitted: Ja = ?, Nein = ?"):
        assert fact in caught.value.message
