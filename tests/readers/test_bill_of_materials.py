import random

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.bill_of_materials import (
    bill_layout,
    compress_references,
    designator_prefix,
    expand_references,
    read_bill,
)
from sphinx_safety.readers.tables import read_table
from tests.support.environment import shared


@pytest.fixture
def read(tmp_path):
    def read(text):
        path = tmp_path / "bill.csv"
        path.write_text(text, encoding="utf-8")
        return read_bill(read_table(path, bill_layout()))

    return read


@pytest.mark.parametrize(
    ("text", "references"),
    [
        ("C1", "C1"),
        ("C1,C2, C7,", "C1 C2 C7"),
        ("C1 C2;C3\nC4/C5", "C1 C2 C3 C4 C5"),
        ("R1-R3, R9", "R1 R2 R3 R9"),
        ("R1 – R3", "R1 R2 R3"),
        ("r8..10", "r8 r9 r10"),
        ("R08~R10", "R08 R09 R10"),
        ("U1A, U$2, R3_1", "U1A U$2 R3_1"),
        ("R1, R_PULL1, SW_RESET", "R1 R_PULL1 SW_RESET"),
        ("R_PULL1 R_PULL2", "R_PULL1 R_PULL2"),
        ("LED_PWR1-LED_PWR3", "LED_PWR1 LED_PWR2 LED_PWR3"),
        ("", ""),
    ],
)
def test_reference_lists(text, references):
    assert expand_references(text) == tuple(references.split())


@pytest.mark.parametrize(
    "name", ["Fan", "Fan, 24 V", "Relay K1", "DC/DC 5 V", "10-way cable", "Main_board Rev_A"]
)
def test_other_text_is_one_name(name):
    assert expand_references(name) == (name,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("R9-R3", "must rise"),
        ("R101-3", "both ends in full"),
        ("R1-R999999999", "at most 10,000"),
        ("R1, R2, etc.", "among its designators"),
        ("R1 R2 and R3", "among its designators"),
        ("R1-C5, R7", "among its designators"),
        ("R?,R?", "Annotate"),
        (",".join(["R1-R9999"] * 60), "more than 500,000"),
    ],
    ids=lambda text: text[:20],
)
def test_an_unclear_list_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        expand_references(text)


def test_a_compressed_list_expands_to_itself():
    draw = random.Random(5)
    for _ in range(200):
        references = [f"{kind}{n}" for kind in ("R", "RT") for n in range(1, 15)]
        references = [name for name in references if draw.random() < 0.7]
        assert expand_references(compress_references(references)) == tuple(references)
    assert compress_references(["C1", "C2", "C3", "C5", "C6"]) == "C1–C3, C5, C6"


def test_a_real_kicad_export():
    lines = read_bill(read_table(shared("reference/tables/kicad-bom.csv"), bill_layout()))
    assert len(lines) == 69
    assert sum(len(line.references) for line in lines) == 209
    assert all(line.fitted and line.each == 1 for line in lines)
    assert (lines[1].value, lines[1].part_number) == ("47µF", "CL31A476MPHNNNE")


@pytest.mark.parametrize(
    "text",
    [
        'Comment,Designator,Footprint,Quantity\n10k,"R1, R2",0603,2\n',
        'Qty;Value;Package;Parts\n2;10k;0603;"R1, R2"\n',
        'Item,Quantity,Reference,Part,PCB Footprint\n1,2,"R1,R2",10k,0603\n',
        "Part;Value;Package\nR1 R2;10k;0603\n",
        "Ref Des\tValue\tFootprint\nR1-R2\t10k\t0603\n",
    ],
)
def test_the_headers_of_other_tools(read, text):
    (line,) = read(text)
    assert (line.references, line.value, line.footprint) == (("R1", "R2"), "10k", "0603")


@pytest.mark.parametrize(
    ("column", "cell", "fitted"),
    [
        ("DNP", "DNP", False),
        ("DNP", "x", False),
        ("DNP", "", True),
        ("DNP", "no", True),
        ("Fitted", "No", False),
        ("Fitted", "Not Fitted", False),
        ("Fitted", "Fitted", True),
        ("Fitted", "", True),
        ("Value", "DNP", False),
        ("Value", "NC", True),
        ("Qty", "0", False),
    ],
)
def test_parts_not_fitted(read, column, cell, fitted):
    assert read(f"Reference,{column}\nR1,{cell}\n")[0].fitted is fitted


@pytest.mark.parametrize(
    ("cell", "quantity", "references", "each"),
    [
        ("R1, R2, R_PULL1", 3, "R1 R2 R_PULL1", 1),
        ("TP1, GND, +5V, J-USB1", 4, "TP1 GND +5V J-USB1", 1),
        ("R_PULL1", "", "R_PULL1", 1),
        ("Fan_1", 3, "Fan_1", 3),
    ],
)
def test_designators_may_have_names(read, cell, quantity, references, each):
    (line,) = read(f'Reference,Qty\n"{cell}",{quantity}\n')
    assert (line.references, line.each) == (tuple(references.split()), each)


def test_the_letters_of_a_named_designator_select_its_rule():
    assert [designator_prefix(name) for name in ("RT12", "R_PULL1", "GND")] == ["RT", "R", None]


def test_a_line_without_designators_counts_by_its_quantity(read):
    (line,) = read("Description,Qty\nCooling fan,3\n")
    assert (line.references, line.each) == (("Cooling fan",), 3)


@pytest.mark.parametrize("levels", [("1", "2", "2", "1"), ("1", "1.1", "2", "3")])
def test_an_indented_bill_with_single_subassemblies_is_read(read, levels):
    rows = "Level,Description,Qty\n{},Tray,1\n{},Fan,3\n{},Fuse,2\n{},Lamp,2\n"
    assert [line.each for line in read(rows.format(*levels))] == [1, 3, 2, 2]


def test_assemblies_may_repeat_designators_and_continue_over_blank_cells(read):
    lines = read("Assembly,Reference\nCPU,R1\n,R2\nPSU,R1\n")
    assert [line.assembly for line in lines] == ["CPU", "CPU", "PSU"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('Reference,Qty\n"R1,R2",3\n', "is 3, but the row lists 2"),
        ('Reference,Qty\n"R1,R2",1\n', "is 1, but the row lists 2"),
        ("Reference,Qty\nR1-R3,3\nr2,1\n", "in row 2 already"),
        ('Reference,DNP\n"R1,R2",",DNP"\n', "does not say whether"),
        ("Reference,DNP\nR1,variant B\n", "does not say whether"),
        ("Reference,DNP,Fitted\nR1,yes,yes\n", "contradicted"),
        ("Reference,Qty,Fitted\nR1,0,yes\n", "says that it is fitted"),
        ("Level,Description,Qty\n1,Fan tray,2\n2,Fan,3\n", "of which there are 2"),
        ("Level,Description,Qty\n1,Rack,1\n1.1,Tray,4\n1.1.1,Fan,3\n", "of which there are 4"),
        ("Reference,Qty\nFan,\n", "is empty"),
        ("Reference,Qty\nCooling_fan,\n", "is empty"),
        ('Reference,Qty\n"R1,R_PULL1",3\n', "is 3, but the row lists 2"),
        ('Reference,Qty\n"R1,R2,GND",2\n', "among its designators"),
        ('Reference\n"R1,R2,GND"\n', "among its designators"),
        ('Reference,Qty\n"R1, R2, etc.",3\n', "among its designators"),
        ('Reference,Qty\nR_PULL1,1\n"R1,R_PULL1",2\n', "in row 2 already"),
        ("Reference,Menge\nFan,4\n", "needs a value for quantity"),
        ("Reference,Qty\nFan,1.5\n", "whole number"),
        ("Reference,Qty,Remarks\nR1,1,\n,,a part\n", "nothing else names the part"),
    ],
)
def test_a_bill_that_could_lose_a_part_is_refused(read, text, message):
    with pytest.raises(InputError, match=message) as caught:
        read(text)
    assert caught.value.file == "bill.csv"
    assert caught.value.line
