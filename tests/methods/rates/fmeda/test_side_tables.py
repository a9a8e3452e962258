"""Distributions by part type, named diagnostics, and rates from a prediction."""

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import Result
from sphinx_safety.methods.rates.prediction.result import PartRate, Prediction
from sphinx_safety.views.figures import fmeda as view
from sphinx_safety.views.model import plain
from tests.support.tables import analyse, exactly

DISTRIBUTIONS = """\
Part type,Failure mode,Fraction,Effect,Coverage
Resistor,Open,80%,S,0%
,Short,20%,D,50%
Relay,Welds,100%,D,0%
"""
PARTS = """\
Module,Reference,Part type,FIT,Failure mode,Effect,Diagnostic
Input,R1,Resistor,10,,,
Output,R2,Resistor,20,Open,D,Read-back
,,,,Short,S,none
,K1,Relay,100,,D,"Read-back, Test pulse"
"""
DIAGNOSTICS = """\
Diagnostic,Coverage,Modules,Source
Read-back,90%,Output,Fault injection
Test pulse,60%,all,
"""


def run(folder, table=PARTS, distributions=DISTRIBUTIONS, diagnostics=DIAGNOSTICS):
    return analyse(folder, table, distributions=distributions, diagnostics=diagnostics)


def test_types_give_the_modes_and_the_best_diagnostic_the_coverage(tmp_path):
    result = run(tmp_path)
    assert result["lambda_du"] == exactly((2 * 0.5 + 16 * 0.1 + 100 * 0.1) * 1e-9)
    assert result["lambda_su"] == exactly((8 + 4) * 1e-9)
    (caution,) = result.cautions
    assert "distributions.csv, line 3 claims coverage" in caution.message
    (table,) = [
        b for b in view.blocks(result.details[0]) if getattr(b, "title", "") == "Diagnostics"
    ]
    assert [list(map(plain, row[:4])) for row in table.rows] == [
        ["Read-back", "Output", "2", "104.4"],
        ["Test pulse", "not claimed", "0", "0"],
    ]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("table", "R1,Resistor", "R1,Resistr", "no distribution for .*Did you mean 'Resistor'"),
        ("table", ",,,,Short,S,none\n", "", 'Add a row for "Short"'),
        ("table", ",Short,", ",Shrot,", 'not a failure mode of "Resistor"'),
        ("table", "D,Read-back", "D,Readbak", "which the diagnostics lack"),
        ("table", "D,Read-back", "D,", "needs a coverage"),
        ("diagnostics", "90%,Output", "90%,Input", "it covers only Input"),
        ("diagnostics", "Test pulse", "read-back", "again"),
        ("diagnostics", "90%", "high", "not a number"),
        ("distributions", "80%", "70%", 'fractions of "Resistor" add up to 90 %'),
        ("distributions", "Short", "Open", "again"),
        ("distributions", "Short", "", "Enter a name"),
        ("diagnostics", "Source\n", "Source\n,50%,,x\n", "Name the diagnostic"),
    ],
)
def test_a_slip_in_any_of_the_three_tables_is_an_error(tmp_path, name, old, new, message):
    files = {"table": PARTS, "distributions": DISTRIBUTIONS, "diagnostics": DIAGNOSTICS}
    with pytest.raises(InputError, match=message):
        run(tmp_path, **files | {name: files[name].replace(old, new)})


def test_a_row_cannot_claim_more_than_its_diagnostic_gives(tmp_path):
    table = "Module,Component,FIT,Effect,Coverage,Diagnostic\nOutput,K1,100,D,{},Read-back\n"
    lower = analyse(tmp_path, table.format("80%"), diagnostics=DIAGNOSTICS)
    assert lower["lambda_du"] == exactly(2e-8)
    with pytest.raises(InputError, match='claims 99 %, but "Read-back" gives only 90 %'):
        analyse(tmp_path, table.format("99%"), diagnostics=DIAGNOSTICS)


def predicted(folder, table, **side_tables):
    parts = (
        PartRate("R1", 1, 1e-8, "resistor"),
        PartRate("R2", 1, 3e-8, "resistor"),
        PartRate("K1", 1, 1e-7, "relay"),
    )
    others = {"BOM": Result("prediction", (), model=Prediction(parts, not_fitted=("R3",)))}
    return analyse(folder, table, "prediction = BOM", others=others, **side_tables)


def test_a_prediction_gives_the_rates(tmp_path):
    assert predicted(tmp_path, None, distributions=DISTRIBUTIONS)["lambda_du"] == exactly(1.04e-7)
    result = predicted(tmp_path, "Reference,Effect\nR1-R3,DU\nK1,DD\n")
    assert (result["lambda_du"], result["lambda_dd"]) == exactly((4e-8, 1e-7))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Reference,Effect\nR1-R2,DU\n", "predicts K1, which no row"),
        ("Reference,Effect\nR1-R2,DU\nK1,DU\nK2,DU\n", '"K2" has no rate here'),
        ("Reference,Effect\nR1-R2,DU\nK1,DU\nR2,SD\n", "R2 is analysed here and in row 2"),
        ("Reference,FIT,Effect\nR1-R2,,DU\nK1,50,DU\n", "gives less than"),
        ("Reference,Qty,Effect\nR1-R2,1,DU\nK1,1,DU\n", "is 1, but BOM has 2"),
    ],
)
def test_the_table_and_the_prediction_must_agree(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        predicted(tmp_path, table)


def test_quantities_and_boards_of_a_prediction_count(tmp_path):
    parts = (
        PartRate("R1", 4, 1e-8, "resistor", assembly="A"),
        PartRate("R1", 1, 1e-7, "resistor", assembly="B"),
        PartRate("R2", 2, 1e-9, "resistor", assembly="B"),
    )

    def analysed(table):
        others = {"BOM": Result("prediction", (), model=Prediction(parts))}
        return analyse(tmp_path, table, "prediction = BOM", others=others)

    table = "Module,Reference,Qty,FIT,Effect\nA,R1,4,{},DU\nB,R1-R2,3,,DD\n"
    for stated in ("", "10.0"):
        result = analysed(table.format(stated))
        assert (result["lambda_du"], result["lambda_dd"]) == exactly((4e-8, 1.02e-7))
    with pytest.raises(InputError, match="gives less than"):
        analysed(table.format("9.0"))


def test_only_a_prediction_gives_rates(tmp_path):
    with pytest.raises(InputError, match="not a prediction"):
        analyse(tmp_path, PARTS, "prediction = X", others={"X": Result("formula", ())})


def test_no_diagnostic_gives_no_coverage(tmp_path):
    table = "Component,FIT,Effect,Coverage,Diagnostic\nK1,100,D,90%,{}\n"
    with pytest.raises(InputError, match="claims coverage"):
        analyse(tmp_path, table.format("none"))
    result = analyse(tmp_path, table.format(""), diagnostics=DIAGNOSTICS)
    assert "names no diagnostic" in result.cautions[0].message


def test_a_row_of_several_parts_takes_the_sum_of_their_rates(tmp_path):
    result = predicted(tmp_path, "Reference,FIT,Effect\nR1-R2,30,DU\nK1,,DD\n")
    assert result["lambda_du"] == exactly(6e-8)


def test_a_row_overrides_the_coverage_of_its_type_which_may_be_its_name(tmp_path):
    typical = "Part type,Failure mode,Fraction,Effect,Coverage\nRelay,Welds,100%,D,99%\n"
    table = "Component,FIT,Failure mode,Coverage\nRelay,100,Welds,60%\n"
    assert analyse(tmp_path, table, distributions=typical)["lambda_du"] == exactly(4e-8)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Component,Qty,Total failure rate (FIT)\nRelay,2,9\n", "one piece or of them all"),
        ("Component,λDD (FIT),λDU (FIT)\nRelay,1,1\n", "column"),
        ("Component,Mode rate (FIT),Effect\nRelay,1,DU\n", "column"),
        ("Part type,FIT\nRelay,1\n", "column"),
    ],
)
def test_a_table_beside_distributions_needs_a_clear_rate(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        analyse(tmp_path, table, distributions=DISTRIBUTIONS)


def test_rates_that_a_table_gives_outright_do_not_replace_a_prediction(tmp_path):
    with pytest.raises(InputError, match="Correct whichever"):
        predicted(tmp_path, "Reference,Effect,λDD (FIT),λDU (FIT)\nR1-R2,DU,0,1.0\nK1,DU,0,1.0\n")


@pytest.mark.parametrize(
    ("rows", "fit"),
    [
        ('"R1, R2, K1",,', 104),
        ('"R1, R2, K1",Relay,', 140),
        ("R1-R2,,20\nK1,,", 104),
        ("R1-R2,Relay,20\nK1,,", 140),
    ],
)
def test_a_parts_type_is_that_of_its_row_or_else_of_the_prediction(tmp_path, rows, fit):
    result = predicted(tmp_path, f"Reference,Part type,FIT\n{rows}\n", distributions=DISTRIBUTIONS)
    assert result["lambda_du"] == exactly(fit * 1e-9)


def test_a_rate_stated_for_one_piece_of_a_mixed_row_is_their_mean(tmp_path):
    table = 'Reference,λDU (FIT)\n"R1, R2, K1",34.67\n'
    assert predicted(tmp_path, table, distributions=DISTRIBUTIONS)["lambda_du"] == exactly(104e-9)


def test_the_module_and_the_quantity_of_a_predicted_part(tmp_path):
    parts = PartRate("R1", 4, 1e-8, "resistor", assembly="A"), PartRate("R2", 1, 1e-9, "resistor", assembly="A")  # fmt: skip
    others = {"BOM": Result("prediction", (), model=Prediction(parts))}

    def rate(quantity):
        table = f"Module,Reference,Qty,Effect\n,R1,{quantity},DU\nB,R2,1,DU\n"
        return analyse(tmp_path, table, "prediction = BOM\nmodules = A", others=others)["lambda_du"]

    assert rate(4) == exactly(4e-8)
    with pytest.raises(InputError, match="is 1, but BOM has 4"):
        rate(1)


def test_a_table_beside_a_prediction_names_its_parts(tmp_path):
    with pytest.raises(InputError, match="column"):
        predicted(tmp_path, "Module,Effect\nA,DU\n")
