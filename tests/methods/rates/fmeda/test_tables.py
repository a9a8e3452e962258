"""The shapes that an FMEDA takes, and the slips in it that must not lower a rate."""

import pytest
from openpyxl.styles import Font

from sphinx_safety.diagnostics import InputError
from sphinx_safety.views.figures import fmeda as view
from sphinx_safety.views.model import Figure, FileLink, Table, plain
from tests.support.tables import analyse, exactly, workbook

MODES = """\
Module,Function,Component,Qty,Rate (FIT),Failure mode,Fraction,Effect,Coverage
Input,"Brake, Door",Resistor,2,10,Open,60%,S,100%
,,,,,Drift,40%,D,50%
Output,Brake,Relay,1,100,Welds,30%,D,90%
,,,,,Drops,50%,S,0%
,,,,,Hums,20%,no effect,
,Door,Diode,1,5,Short,100%,D,0%
"""
MODULES = "Module,λSD (FIT),λSU (FIT),λDD (FIT),λDU (FIT)\nA,1,2,30,4\nB,5,6,70,8\n"


def fit(result, *names):
    return [result[f"lambda_{name}"] * 1e9 for name in names]


def test_a_component_without_its_name_still_counts(tmp_path):
    nameless = analyse(tmp_path, MODES.replace(",Door,Diode", ",Door,"))
    assert fit(nameless, "dd", "du") == exactly([31, 12])


def test_rates_ratios_and_the_sums_by_module_and_function(tmp_path):
    result = analyse(tmp_path, MODES)
    assert fit(result, "sd", "su", "dd", "du", "ne") == exactly([12, 50, 31, 12, 20])
    assert (result["dc"], result["sff"]) == exactly((31 / 43, 1 - 12 / 105))
    (detail,) = result.details
    assert {k: v.du for k, v in detail.by_module.items()} == exactly(
        {"Input": 4e-9, "Output": 8e-9}
    )
    assert {k: v.du for k, v in detail.by_function.items()} == exactly(
        {"Brake": 7e-9, "Door": 9e-9}
    )


@pytest.mark.parametrize(
    ("extra", "expected"),
    [
        ("modules = [output]", 8),
        ("functions = [Door]", 9),
        ("modules = Output\nfunctions = Door", 5),
    ],
)
def test_a_selection_counts_its_rows_and_names_the_others(tmp_path, extra, expected):
    result = analyse(tmp_path, MODES, extra)
    assert fit(result, "du") == exactly([expected])
    assert any("are not counted" in note for note in result.notes)


def test_a_row_without_a_function_counts_for_each(tmp_path):
    result = analyse(tmp_path, MODES.replace(",Door,Diode", ",,Diode"), "functions = [Brake]")
    assert fit(result, "du") == exactly([12])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("40%", "4%", 'fractions of "Resistor" add up to 64 %'),
        (",,,,,Drift,40%,D,50%\n", "", "add up to 60 %"),
        ("Output,Brake,Relay", ",,", "differs from cell E2"),
        ("Relay,1,100", "Relay,1,", "Cell E4 .*is empty"),
        ("Relay,1,100", "Relay,,100", "Cell D4 .*is empty"),
        ("Resistor,2", '"R1, R2, R3",2', "lists 3 references"),
        ("30%,D,90%", "30%,,90%", "Cell H4 .*is empty"),
        ("30%,D,90%", "30%,S/D,90%", 'is "S/D"'),
        ("30%,D,90%", "30%,safe?,90%", 'is "safe."'),
        ("30%,D,90%", "30%,DU,90%", "says undetected"),
        ("30%,D,90%", "30%,D,", "Cell I4 .*is empty"),
        ("30%,D,90%", "30%,D,90", "no % sign"),
        (",Qty,", ",Pieces fitted,", '"Pieces fitted" is not read'),
        ("Rate (FIT)", "Rate", "has no unit"),
        ("Rate (FIT)", "Total failure rate (FIT)", "one piece or of them all"),
        ("Coverage", "Covrage", "could be the coverage"),
        ("Fraction", "Fractoin", "no such column"),
        ("100%,D,0%\n", "100%,D,0%\nTotal,,,,150,,,,\n", "states a total"),
        ("100%,D,0%\n", "100%,D,0%\nTotal,,,,125,,,,90%\n", "states 90 %"),
    ],
)
def test_a_slip_in_a_table_of_failure_modes_is_an_error(tmp_path, old, new, message):
    assert old in MODES
    with pytest.raises(InputError, match=message):
        analyse(tmp_path, MODES.replace(old, new))


@pytest.mark.parametrize(
    ("table", "extra", "message"),
    [
        (MODULES, "modules = [A, C]", "no module 'C'"),
        (MODULES, "modules = [A, a]", "twice"),
        (MODULES, "functions = [Brake]", "names no function"),
        (MODULES, 'columns = ["rate"]', "must have the form"),
        (MODULES.replace("B,", "A,"), "", '"A" again'),
        (MODULES.replace("B,", ","), "", "no name"),
        (MODULES.replace(",8", ","), "", "Cell E3 .*is empty"),
        (MODULES.replace("λSU", "λUS"), "", "λUS"),
        (MODULES + "C,1,1,11,1\nAll,7,9,111,13\n", "", "sum of the rows above"),
        ("Module,λDD (FIT),λDU (FIT),DC\nA,90,10,99%\n", "", "states 99 %"),
        ("Module,λDD (FIT),λDU (FIT)\nA,0,0\n", "", "Every rate .* is zero"),
    ],
)
def test_a_slip_in_a_table_of_modules_is_an_error(tmp_path, table, extra, message):
    with pytest.raises(InputError, match=message):
        analyse(tmp_path, table, extra)


@pytest.mark.parametrize("new", ["Relay,0,100", "Relay,1,0"])
def test_a_component_that_counts_nothing_is_reported(tmp_path, new):
    (caution,) = analyse(tmp_path, MODES.replace("Relay,1,100", new)).cautions
    assert caution.message.startswith("Relay: the rate or the quantity is zero")


def test_without_safe_rates_there_is_no_sff(tmp_path):
    result = analyse(tmp_path, "Module,Qty,λDD (FIT),λDU (FIT)\nA,2,90,10\n")
    assert fit(result, "du") == exactly([20])
    assert {"sff", "lambda_sd", "lambda_s"} <= result.absent.keys() - result.outputs.keys()


def test_a_blank_coverage_is_zero_only_when_that_is_stated(tmp_path):
    result = analyse(tmp_path, MODES.replace("D,90%", "D,"), "blank_coverage = undetected")
    assert fit(result, "du") == exactly([39])


def test_rates_by_failure_mode_and_designators_as_quantities(tmp_path):
    table = "Reference,Failure mode,Mode rate (FIT),Effect\nR1-R4,Open,3,DU\n,Short,1,SD\n"
    assert fit(analyse(tmp_path, table), "du", "sd") == exactly([12, 4])


def test_rounded_thirds_lose_no_rate(tmp_path):
    rows = "".join(f"R1,9,Mode {n},33.3%,DU\n" for n in range(3))
    result = analyse(tmp_path, "Component,FIT,Failure mode,Fraction,Effect\n" + rows)
    assert fit(result, "du") == exactly([9])


def test_a_table_in_another_language_needs_only_options(tmp_path):
    table = "Parça;Oran;Etki;Kapsam\nRöle;1,500;tehlikeli;90 %\nHazırlayan: A\n".encode("cp1254")
    extra = """
        columns = ["component: Parça", "rate: Oran", "effect: Etki", "coverage: D"]
        units = ["rate: FIT"]
        decimal = comma
        encoding = "cp1254"
        skip = ["Hazırlayan"]
    """
    assert fit(analyse(tmp_path, table, extra), "du") == exactly([0.15])


def test_the_card_links_each_number_to_its_row_and_ranks_the_contributors(tmp_path):
    blocks = view.blocks(analyse(tmp_path, MODES).details[0])
    modes = blocks[-1]
    drift = dict(zip(modes.columns, modes.rows[1], strict=True))
    assert drift["λ"] == FileLink("table.csv", 2, "10", column=5)
    assert drift["Fraction"] == FileLink("table.csv", 3, "40 %", column=7)
    assert plain(drift["λDU"]) == "4"
    titles = [block.title.split(",")[0] for block in blocks if isinstance(block, Table)]
    assert titles == ["By function", "By module", "Failure modes"]
    assert sum(isinstance(block, Figure) for block in blocks) == 1
    shares = view.ranked([("small", 1.0), ("none", 0.0), ("large", 3.0)])
    assert shares == [("large", 0.75), ("small", 0.25)]


STATED = "Module,λSD (FIT),λSU (FIT),λDD (FIT),λDU (FIT),λS (FIT),λD (FIT),FIT,DC (%),SFF (%)\nA,300.0,100.0,540.0,60.0,{},{},{},{},{}\n"
RESULTS = (400.0, 600.0, 1000.0, 90.0, 94.0)


@pytest.mark.parametrize("wrong", range(len(RESULTS)))
@pytest.mark.parametrize("step", [-1, 1])
def test_each_result_that_a_module_states_is_checked(tmp_path, wrong, step):
    assert analyse(tmp_path, STATED.format(*RESULTS))["sff"] == exactly(0.94)
    stated = (value + step * (index == wrong) for index, value in enumerate(RESULTS))
    with pytest.raises(InputError, match="Correct whichever"):
        analyse(tmp_path, STATED.format(*stated))


def test_the_safe_rates_come_as_a_pair_or_as_their_sum(tmp_path):
    table = "Module,λ{} (FIT),λDD (FIT),λDU (FIT)\nA,400,540,60\n"
    assert analyse(tmp_path, table.format("S"))["sff"] == exactly(0.94)
    with pytest.raises(InputError, match="only one of the two"):
        analyse(tmp_path, table.format("SD"))


def test_a_module_cannot_be_chosen_while_a_row_has_none(tmp_path):
    table = "Module,Component,FIT,Effect\n,K0,9,DU\nA,K1,100,DU\n"
    with pytest.raises(InputError, match="module"):
        analyse(tmp_path, table, "modules = [A]")


@pytest.mark.parametrize(
    ("table", "fit"),
    [
        ("Component,FIT,Failure mode,Fraction,Effect\n" + "R,10,Open,50%,DU\nR,10,Short,50%,SD\n" * 2, 10),
        ("Component,FIT,Effect\n" + "R,10,DU\n" * 2, 20),
        ("Component,FIT,Failure mode,Fraction,Effect\nR,30,A,33.3%,DU\n,,B,33.3%,SD\n,,C,33.3%,SD\n", 10),
    ],
)  # fmt: skip
def test_nothing_of_a_components_rate_is_lost(tmp_path, table, fit):
    assert analyse(tmp_path, table)["lambda_du"] == exactly(fit * 1e-9)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Module,Component,FIT,Effect\nA,R1,1,DU\nA,R2,1,DU\nB,R3,1,DU\nB,R4,1,DU\n,R5,1,DU\n", "has no module"),
        ("Component,Pieces fitted here,FIT,Effect\nR1,4,1,DU\nR2,1,1,DU\n", "could be the quantity"),
        ("Component,FIT,Effect,λDU (FIT)\nR1,100.0,DU,90.0\n", "Correct whichever"),
        ("Module,λDD (FIT),λDU (FIT),DC (%)\nA,90.0,10.0,90\nB,90.0,10.0,90\nTotal,180.0,20.0,99\n", "Correct whichever"),
    ],
)  # fmt: skip
def test_a_table_that_could_count_too_little_is_refused(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        analyse(tmp_path, table)


RATES = "λSD (FIT),λSU (FIT),λDD (FIT),λDU (FIT)"
TWO_MODES = "{},1,Open,50%,DU\n,,,Short,50%,DU\n"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Component,FIT,Effect\n,9,DU\nR1,1,DU\n", "Name the component"),
        ("Component,FIT,Fraction,Effect\nR1,9,50%,DU\n", "add up to 50 %"),
        ("Component,Fitted here,FIT,Effect\nR1,12,1,DU\nR2,1,1,DU\n", "whole numbers"),
        ("Component,Fitted here,FIT,Effect\nR1,2,1,DU\nR2,3,1,DU\n", "whole numbers"),
        (workbook([["Component", "Fitted here", "FIT", "Effect"], ["R1", 4, 1, "DU"]]), "whole numbers"),
        ("Component,Qty,Total failure rate (FIT),Effect,λDU (FIT)\nR1,2,9,DU,9\n", "one piece or of them all"),
        ("Module,Component,FIT,Failure mode,Fraction,Effect\n" + "".join(map(TWO_MODES.format, ("A,R1", "A,R2", "B,R3", ",R4"))), "has no module"),
        (f"Component,Mode rate (FIT),Effect,{RATES}\nR1,9.0,DU,0,0,8.0,1.0\n", "Correct whichever"),
        (f"Module,Component,{RATES}\nA,,1,1,1,1\nB,R1,1,1,1,1\n", "no name"),
        (f"Module,Reference,{RATES}\nA,,1,1,1,1\nB,R1,1,1,1,1\n", "no name"),
        (f"Module,Component,{RATES}\n,R1,1,1,1,1\nB,R2,1,1,1,1\n", "no name"),
        (f"Component,Failure mode,Mode rate (FIT),{RATES}\nR1,Open,9.0,1,1,1,1\n", "Correct whichever"),
        (f"Component,Fraction,Mode rate (FIT),{RATES}\nR1,100%,9.0,1,1,1,1\n", "Correct whichever"),
        (f"Module,{RATES},DC (%),SFF (%)\nA,1.0,1.0,1.0,1.0,,99\n", "states 99 %"),
        (f"Module,{RATES},DC (%)\nA,1.0,1.0,1.0,1.0,99\n", "states 99 %"),
        (workbook(MODULES.replace(",8", ","), lambda sheet: sheet.merge_cells("E2:E3")), "merged"),
    ],
    ids=lambda value: value[:60] if isinstance(value, str) else "workbook",
)  # fmt: skip
def test_a_table_that_leaves_a_doubt_is_refused(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        analyse(tmp_path, table)


@pytest.mark.parametrize("functions", ["All", '"Door, all"'])
def test_a_row_may_serve_all_functions(tmp_path, functions):
    table = MODES.replace(",Door,Diode", f",{functions},Diode")
    assert fit(analyse(tmp_path, table, "functions = [Brake]"), "du") == exactly([12])


def test_fractions_just_over_the_whole_are_not_scaled_down(tmp_path):
    table = "Component,FIT,Failure mode,Fraction,Effect\nR1,1000,A,50.1%,DU\n,,B,50%,SD\n"
    assert fit(analyse(tmp_path, table), "du") == exactly([501])


def test_a_further_row_without_a_name_or_a_mode_is_not_dropped(tmp_path):
    with pytest.raises(InputError):
        analyse(tmp_path, "Component,FIT,Effect\nR1,9,SD\n,,DU\n")


def test_a_stated_decimal_point_holds(tmp_path):
    table = "Component;FIT;Effect\nR1;1.500;DU\n"
    assert fit(analyse(tmp_path, table, "decimal = point"), "du") == exactly([1.5])


def test_what_the_reader_warns_of_is_a_caution(tmp_path):
    def strike(sheet):
        sheet["E2"].font = Font(strike=True)

    (caution,) = analyse(tmp_path, workbook(MODULES, strike)).cautions
    assert "struck through" in caution.message
