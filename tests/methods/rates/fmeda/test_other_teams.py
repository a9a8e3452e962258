"""Tables as other teams lay them out. No column or row may change a number unseen."""

import random
import re

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import calculate
from tests.support.environment import ROOT
from tests.support.tables import analyse, exactly, workbook


def du(result):
    return result["lambda_du"] * 1e9


def refusal(folder, table, extra="", **more):
    with pytest.raises(InputError) as caught:
        analyse(folder, table, extra, **more)
    return caught.value.message


def pasted(message):
    return "\n".join(line.strip() for line in message.splitlines() if line.startswith("    "))


def one(headers, cells):
    return f"Component,{headers}\nK1,{cells}\n"


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (one("FIT,Effect,DC (safe),DC dangerous", "200,D,100%,90%"), 20),
        (one("FIT,Effect,DC (latent),DC (residual faults)", "200,D,99%,60%"), 80),
        (one("FIT,Effect,Target DC,DC", "200,D,99%,60%"), 80),
        (",,,Safe failures,Dangerous failures\n" + one("FIT,Effect,DC,DC", "200,D,99%,60%"), 80),
        ("Component,FIT,Effect,Coverage,\n,,,safe,dangerous\nK1,200,D,99%,60%\n", 80),
        (one("Qty,FIT,Total FIT,Effect,DC", "3,20,60,D,50%"), 30),
        (one("FIT,Effect,DC,Residual rate (FIT)", "200,D,60%,80"), 80),
        (one("FIT,Failure effect,Classification,DC", "200,Loss of output,D,60%"), 80),
        (one("FIT,Stress factor,Effect,DC", "200,1,D,60%"), 80),
        ("Module,Safe %,λDD (FIT),λDU (FIT)\nA,50,9,1\nB,20,9,2\n", 3),
        ("Pos,Component,FIT,Effect\n10,K1,5,DU\n20,K2,7,DU\n", 12),
        ("No.,Component,FIT,Effect\n1,K1,5,DU\n2,K2,7,DU\n3,K3,1,DU\n", 13),
        ("FMEDA,Current sensor board\n" + one("FIT,Effect,DC", "200,DD,90%"), 20),
        ("Unit 3,,Fail-safe output,\n" + one("FIT,Effect,DC", "200,D,90%"), 20),
        (one("Failure rate/FIT,Effect,DC (SPFM),DC (LFM)", "200,D,90%,99%"), 20),
        (one("Qty,FIT,Fraction,Mode total (FIT),Effect", "4,20,100%,80,DU"), 80),
        (one("FIT,Common cause factor,Effect", "5,2%,DU"), 5),
        ("Component,FIT,Effect\nBC847/857,5,DU\nRS-232/485 driver,2,DU\n", 7),
        (
            "Module,Safe,,Dangerous,\n,Detected,Undetected,Detected,Undetected\nA,1 FIT,2 FIT,60 FIT,7 FIT\n",
            7,
        ),
        ("Reference,λDD (FIT),λDU (FIT)\nK1-K6,10,5\nU1,1,2\n", 32),
        ('Component,λDD (FIT),λDU (FIT)\n"K1, K2",10,5\n', 10),
    ],
)
def test_qualifiers_and_headings_pick_the_right_column(tmp_path, table, expected):
    assert du(analyse(tmp_path, table)) == exactly(expected)


def test_a_merged_heading_covers_only_its_own_columns(tmp_path):
    rows = [["", "", "Latent faults"], ["Component", "FIT", "Test", "DC", "Effect", "DC"], ["K1", 200, "x", "99%", "D", "60%"]]  # fmt: skip
    assert du(analyse(tmp_path, workbook(rows, lambda s: s.merge_cells("C1:D1")))) == exactly(80)


@pytest.mark.parametrize(
    ("table", "named", "answer", "expected"),
    [
        (one("Base failure rate (FIT),πT,Total failure rate (FIT),Effect", "4,3,12,DU"), "could each be the rate", 'columns = ["rate: Total failure rate (FIT)"]', 12),
        (one("FIT,FIT at 85 °C,Effect", "4,12,DU"), "could each be the rate", 'columns = ["rate: C"]\nunits = ["rate: FIT"]', 12),
        (one("FIT,Field data (FPMH),Effect", "4,0.012,DU"), "could each be the rate", 'columns = ["rate: Field data"]', 12),
        (one("FIT,Effect,DC,DC after review", "100,D,99%,90%"), "could each be the coverage", 'columns = ["coverage: DC after review"]', 10),
        (one("FIT,Effect,Verdict,DC", "100,S,D,90%"), "could each be the effect", 'columns = ["effect: Verdict"]', 10),
        (one("FIT,Effect,DC (latent)", "100,D,99%"), "is not the coverage", "blank_coverage = undetected", 100),
        (one("FIT,Effect,DC (multiple-point)", "100,D,99%"), "is not the coverage", "blank_coverage = undetected", 100),
        (one("FIT,Effect,DC (max.)", "100,D,99%"), 'whatever "max."', 'columns = ["coverage: DC"]', 1),
        (",,,Dual-point faults\n" + one("FIT,Effect,DC", "100,DD,99%"), "is not the coverage", 'columns = ["coverage: D"]', 1),
        (one("Qty,FIT,Stressed FIT,Effect", "4,20,50,DU"), "could each be the rate", 'columns = ["rate: Stressed FIT"]', 200),
        ("Component,FIT,Effect,DC\nK1,100,X,90%\nK2,50,,0%\n", "X = ., blank = .", 'values = ["effect: X = dangerous, blank = safe"]', 10),
        ("Component,Number,FIT,Effect\nA,1,5,DU\nB,2,5,DU\n", "whole numbers", 'columns = ["quantity: Number"]', 15),
        ("Component,Per rack,FIT,Effect\nA,10 off,5,DU\n", "whole numbers", 'columns = ["quantity: Per rack"]', 50),
        (one("Qty,No. of boards,FIT,Effect", "1,4,5,DU"), "could each be the quantity", 'columns = ["quantity: No. of boards"]', 20),
        ("Module,λDD (FIT),λDU (FIT),λDU worst case (FIT)\nA,9,1,3\n", "could each be the lambda_du", 'columns = ["lambda_du: D"]', 3),
        (one("FIT,Duty cycle,Effect", "100,150%,DU"), "could change the rates", 'ignore = ["Duty cycle"]', 100),
        (one("FIT,Temperature factor,Effect", "100,2.5,DU"), "could change the rates", 'ignore = ["C"]', 100),
        (one("FIT,Included,Effect", "100,no,SU") + "K2,1,yes,DU\n", "could change the rates", 'columns = ["safety_related: Included"]', 1),
        ("Component,Used,FIT,Effect\nA,10x,5,DU\nB,1,5,DU\n", "whole numbers", 'columns = ["quantity: Used"]', 55),
        ("Component,Used,FIT,Effect\nA,1,5,DU\nB,2,5,DU\nC,3,5,DU\n", "whole numbers", 'columns = ["quantity: Used"]', 30),
        ("Component,Used,FIT,Effect\nA,4,5,DU\nB,-,5,DU\n", "whole numbers", 'columns = ["quantity: Used"]\nvalues = ["quantity: - = 1"]', 25),
        (workbook([["Component", "", "FIT", "Effect"], ["A", 4, 5, "DU"]]), "whole numbers", 'columns = ["quantity: B"]', 20),
        ("Component,Where,FIT,Effect\nRelay,K1-K4,5,DU\n", "lists several parts", 'columns = ["reference: Where"]', 20),
        (one("FIT,Effect", "3e-7,DU"), "far too small for FIT", 'units = ["rate: FIT"]', 3e-7),
        (one("FIT,Effect", "30,DU") + "K2,2E-08,DU\n", "far too small for FIT", 'units = ["rate: FIT"]', 30 + 2e-8),
        ("Module,λDD (FPMH),λDU (FPMH)\nA,9e-7,1e-7\n", "far too small for FPMH", 'units = ["lambda_du: FPMH"]', 1e-4),
        (one("FIT,Effect,DC (%)", "100,D,0.9"), "percentage or a fraction", 'units = ["coverage: fraction"]', 10),
        (one("FIT,Effect,DC", "100,D,High"), "not a number", 'values = ["coverage: high = 99 %"]', 1),
        ("Component,Failure mode,FIT,Effect\nK1,Welds,3,DU\nK1,Sticks,4,DU\n", "mode_rate: . FIT", 'columns = ["mode_rate: FIT", "rate: none"]', 7),
    ],
    ids=lambda value: value[:50] if isinstance(value, str) else "",
)  # fmt: skip
def test_a_doubt_that_could_change_a_number_needs_the_users_word(
    tmp_path, table, named, answer, expected
):
    assert re.search(named, refusal(tmp_path, table))
    assert du(analyse(tmp_path, table, answer)) == exactly(expected)


@pytest.mark.parametrize(
    ("table", "named", "answer"),
    [
        (one("FIT,Effect,Price", "5,DU,0.35"), '"Price"', 'ignore = ["Price"]'),
        (one("FIT,Effect (channel)", "5,DU"), '"channel"', 'columns = ["effect: Effect"]'),
        (",,,Second channel\n" + one("FIT,Effect,DC", "5,D,0%"), '"Second channel"', 'columns = ["coverage: DC"]'),
        (workbook(one("FIT,Effect", "5,DU"), PSU="Teil,Wert,Art\nA,1,B\n"), 'not "PSU"', 'sheet = "Data"'),
        ("Component,FIT,Effect\n4x relay,5,DU\n", "several pieces", 'columns = ["quantity: none"]'),
    ],
)  # fmt: skip
def test_a_lesser_doubt_is_a_warning_that_an_option_ends(tmp_path, table, named, answer):
    (caution,) = analyse(tmp_path, table).cautions
    assert named in caution.message
    assert not analyse(tmp_path, table, answer).cautions


@pytest.mark.parametrize(
    "name", ["Relays K1-K8", "K1 to K8", "K1 & K2", "K1/2/3", "-K1...-K8", "1K1, 1K2", "K1.1-K1.8", "R1, C2, D3"]
)  # fmt: skip
def test_a_name_for_several_pieces_is_not_counted_once(tmp_path, name):
    table = f'Ref,Component,FIT,Effect\n1.1,"{name}",5,DU\n'
    assert "several pieces" in refusal(tmp_path, table)
    assert du(analyse(tmp_path, table, 'columns = ["quantity: none"]')) == exactly(5)


@pytest.mark.parametrize("effect", ["S, D", "S+D", "S D", "D, D"])
def test_two_effects_in_a_cell_are_no_abbreviation(tmp_path, effect):
    assert f'is "{effect}"' in refusal(tmp_path, one("FIT,Effect,DC", f'5,"{effect}",0%'))


def test_a_mean_time_is_never_the_rate(tmp_path):
    table = one("MTTFd (years),Effect", "100,DU")
    assert not pasted(refusal(tmp_path, table))
    assert "is no rate" in refusal(tmp_path, table, 'columns = ["rate: B"]\nunits = ["rate: FIT"]')


def test_a_row_that_slipped_out_of_its_columns_is_reported(tmp_path):
    table = "Component,FIT,Effect,A,B,C\nK1,5,DU\n,,,K2,500,DU\n"
    assert "row 3" in analyse(tmp_path, table).cautions[0].message


def test_a_second_sheet_that_lacks_only_a_known_header_is_a_rival(tmp_path):
    book = workbook(
        one("FIT,Effect", "5,DU"), Board2=one("FIT,Verdict", "70,DU"), Notes="A,B\n1,2\n"
    )
    assert '"Data", "Board2" could each be' in refusal(tmp_path, book)
    assert du(analyse(tmp_path, book, 'sheet = "Data"')) == exactly(5)


@pytest.mark.parametrize("effect", ["S", ""])
def test_a_part_that_is_not_safety_related_has_no_effect(tmp_path, effect):
    table = f"Component,FIT,Safety related?,Effect,DC\nK1,50,Y,D,80%\nH1,450,No,{effect},\n"
    result = analyse(tmp_path, table)
    assert (result["sff"], result["lambda_ne"]) == exactly((0.8, 450e-9))
    assert "not safety related, but" in refusal(tmp_path, table.replace(f"No,{effect},", "No,DU,"))


def test_a_module_that_is_not_safety_related_has_no_effect(tmp_path):
    table = "Module,SR,λS (FIT),λDD (FIT),λDU (FIT)\nA,yes,0,40,10\nB,no,450,0,0\n"
    assert analyse(tmp_path, table)["sff"] == exactly(0.8)
    assert "not safety related, but" in refusal(tmp_path, table.replace("450,0,0", "450,0,1"))


FOREIGN = """\
Prüfbericht Ausgangsstufe
Teil;Stk.;Rate;Fehlerbild;Quote;Verletzt Ziel;Erkennung
Ausgänge
Relais;2;1.200;verschweißt;25;J;hoch
;;;fällt ab;75;N;keine
Diode;1;40;Kurzschluss;100;J;mittel
Erstellt: Ingenieur A
"""


def test_the_first_attempt_reports_all_and_the_second_succeeds(tmp_path):
    message = refusal(tmp_path, FOREIGN)
    proposal = pasted(message)
    for open_ in ("component:", "effect:", "quantity:", "fraction:", "coverage:", "J = ?", "N = ?", "hoch = ?", "mittel = ?", "keine = ?", "rate: ?", "decimal", "Ausgänge", "Erstellt"):  # fmt: skip
        assert open_ in proposal, message
    assert "is still open" in refusal(tmp_path, FOREIGN, re.sub(r"decimal = \?", "", proposal))
    answers = """
        columns = ["component: Teil", "effect: Verletzt Ziel", "quantity: Stk.", "fraction: Quote", "coverage: Erkennung"]
        units = ["rate: FIT", "fraction: %"]
        values = ["effect: J = dangerous, N = safe", "coverage: hoch = 99 %, mittel = 90 %, keine = 0"]
        decimal = comma
        skip = ["Ausgänge", "Erstellt"]
    """
    result = analyse(tmp_path, FOREIGN, answers)
    assert du(result) == exactly(2 * 1200 * 0.25 * 0.01 + 40 * 0.1)
    assert "Words: effect: J = dangerous" in " ".join(result.notes)


def test_every_faulty_cell_is_named_at_once(tmp_path):
    rows = "K1,tbd,DU\nK2,,DU\nK3,5,\nK4,,DU\nK5,5,DU\nK6,5,maybe\n"
    message = refusal(tmp_path, "Component,FIT,Effect\n" + rows)
    for fact in ("B2", "B3", "So too in row 5", "C4", "maybe = ?"):
        assert fact in message


def test_no_unit_is_ever_proposed(tmp_path):
    message = refusal(tmp_path, "Component,Rate,Effect\nK1,4,DU\nK2,2,DU\n")
    assert pasted(message) == 'units = ["rate: ?"]'
    assert "may be ranks" in message


def test_a_side_table_is_told_that_it_takes_no_options(tmp_path):
    diagnostics = "Diagnostic,DC,DC measured\nRead-back,99%,60%\n"
    message = refusal(tmp_path, one("FIT,Effect", "5,DU"), diagnostics=diagnostics)
    assert "takes no options" in message and not pasted(message)


def selecting(folder, column, wanted, other, extra=""):
    table = f'Component,{column},FIT,Effect\nK1,{wanted},5,DU\nK2,"{other}",70,DU\n'
    return analyse(folder, table, f'{column.lower()}s = ["{wanted}"]\n{extra}')


@pytest.mark.parametrize(
    ("wanted", "other"),
    [
        *(("Brake", other) for other in ("Brake/Door", "Door and brake", "Brake + Door", "Brakes", "Braking", "Whole unit", "Barke", "BRK", "Brake (main)", "All functions", "both", "common", "?", "〃", "tbd")),
        *(("SF2", other) for other in ("SF1 SF2", "SF1/2", "SF1-SF3", "SF1 to 4", "SF02", "SF-2", "SF1, 2")),
        ("Output", "Ouput"), ("Power-supply", "Powersupply"), ("Power supply", "PS"), ("Channel A", "Channels A and B"),
        ("Channel A", "Ch A"), ("Channel A", "A+B"), ("Brake control", "Brake/Door"), ("Emergency brake", "EB + Door"),
    ],
)  # fmt: skip
@pytest.mark.parametrize("column", ["Function", "Module"])
def test_a_filter_never_drops_a_row_that_may_be_meant(tmp_path, column, wanted, other):
    with pytest.raises(InputError, match="leaves out the rows of") as caught:
        selecting(tmp_path, column, wanted, other)
    counting, leaving = re.findall(r"\w+ = \[.*?\]", caught.value.message)
    assert du(selecting(tmp_path, column, wanted, other, leaving)) == exactly(5)
    table = (tmp_path / "table.csv").read_text(encoding="utf-8")
    assert du(analyse(tmp_path, table, counting)) == exactly(75)


@pytest.mark.parametrize(
    ("wanted", "other"),
    [("Brake", "Door"), ("SF1", "SF2"), ("SF1", "SF10"), ("SF5", "SF1-SF3"), ("Input", "Output"), ("DI", "DO"), ("Encoder", "Decoder"), ("Channel A", "Channel B"), ("+5 V", "−5 V")],
)  # fmt: skip
def test_a_filter_drops_plainly_other_names_unasked(tmp_path, wanted, other):
    assert du(selecting(tmp_path, "Function", wanted, other)) == exactly(5)


@pytest.mark.parametrize(
    ("column", "wanted", "other", "warns"),
    [
        ("Function", "Brake", "Bremse", True),
        ("Function", "SF1", "SF2", False),
        ("Module", "Output board", "Output card", True),
        ("Module", "Output board", "Input board", False),
    ],
)
def test_a_name_that_could_be_a_synonym_is_a_warning(tmp_path, column, wanted, other, warns):
    assert len(selecting(tmp_path, column, wanted, other).cautions) == warns
    assert not selecting(tmp_path, column, wanted, other, f'leave_out = ["{other}"]').cautions


def test_functions_that_a_cell_lists_together_are_distinct(tmp_path):
    table = 'Component,Function,FIT,Effect\nK1,"Brake, Brake test",5,DU\nK2,Brake test,9,DU\n'
    result = analyse(tmp_path, table, "functions = [Brake]")
    assert du(result) == exactly(5) and not result.cautions


def test_counting_a_shared_row_casts_no_doubt_on_the_other_function(tmp_path):
    table = "Component,Function,FIT,Effect\nK1,Brake,5,DU\nK2,Door,9,DU\nU1,Brake/Door,70,DU\n"
    assert du(analyse(tmp_path, table, 'functions = [Brake, "Brake/Door"]')) == exactly(75)


@pytest.mark.parametrize("seed", range(20))
def test_decoy_columns_in_any_order_never_change_a_result(tmp_path, seed):
    chance = random.Random(seed)
    rows = [
        (chance.randint(1, 9), chance.randint(11, 900), chance.randint(0, 99)) for _ in range(4)
    ]
    columns = {
        "Component": [f"K{n}" for n in range(4)],
        "Qty": [row[0] for row in rows],
        "Failure rate (FIT)": [row[1] for row in rows],
        "Effect": ["D"] * 4,
        "DC (dangerous)": [f"{row[2]}%" for row in rows],
    }
    decoys = {"DC (safe)": "100%", "Latent DC": "99%", "Required DC": "99%", "Latent rate (FIT)": 1, "Remark": "none"}  # fmt: skip
    columns |= {name: [decoys[name]] * 4 for name in chance.sample(sorted(decoys), 3)}
    names = chance.sample(sorted(columns), len(columns))
    lines = [names, *zip(*(columns[name] for name in names), strict=True)]
    table = "".join(",".join(map(str, line)) + "\n" for line in lines)
    assert du(analyse(tmp_path, table)) == exactly(sum(n * r * (100 - c) / 100 for n, r, c in rows))


def test_the_manual_shows_the_report_as_it_is():
    folder = ROOT / "docs/manual/reference/tables"
    with pytest.raises(InputError) as caught:
        calculate("fmeda", 'table = "theirs.csv"', folder)
    assert str(caught.value).split() == (folder / "first-attempt.txt").read_text("utf-8").split()


@pytest.mark.parametrize(
    ("header", "named"), [("Used", "whole numbers"), ("Stress factor", "Stress factor")]
)
def test_an_unread_column_is_judged_by_all_its_rows(tmp_path, header, named):
    rows = "".join(f"K{n},{40 if n == 299 else 1},5,DU\n" for n in range(300))
    assert named in refusal(tmp_path, f"Component,{header},FIT,Effect\n{rows}")


@pytest.mark.parametrize("column", ["λDU", "λDD", "λD"])
def test_a_stated_dangerous_rate_contradicts_not_safety_related(tmp_path, column):
    table = f"Component,FIT,SR,Effect,{column} (FIT)\nK1,5,yes,DU,\nK2,900,no,,900\n"
    assert "not safety related, but" in refusal(tmp_path, table)
    assert du(analyse(tmp_path, table.replace(",,900", ",,0"))) == exactly(5)


def test_a_quantity_does_not_pass_for_the_base_of_a_factor(tmp_path):
    table = one("Qty,Stress factor,FIT,Effect", "2,2.5,5,DU")
    assert "could change the rates" in refusal(tmp_path, table)
