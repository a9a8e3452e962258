"""CSV and TSV files as people save them, and the headers and rows in them."""

import csv
import io
import random

import pytest

from sphinx_safety.diagnostics import InputError
from tests.support.sheets import grid_of
from tests.support.tables import exactly, numbers, parts

CLEAN = "Part,Qty,Rate (FIT)\nRelay,2,1500\nDiode,1,10.5\n"

SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal comma": CLEAN.replace("10.5", '"10,5"'),
    "bars": CLEAN.replace(",", "|"),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Output board, revision C\nExported,2024-05-01\n\n" + CLEAN,
    "blank rows": CLEAN.replace("\nDiode", "\n\n,,\n  \nDiode") + ",,\n",
    "padding": CLEAN.replace(",", " , ").replace("Relay", "\u200bRelay\xa0"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "broken header": CLEAN.replace("Rate (FIT)", '"FAILURE\nRATE\n[fit]"'),
    "synonyms": CLEAN.replace("Part,Qty,Rate (FIT)", "Component,Quantity,λ in FIT"),
    "unit as header": CLEAN.replace("Rate (FIT)", "FIT"),
    "row of units": CLEAN.replace(" (FIT)", "\n,pcs,FIT"),
    "row of dashes": CLEAN.replace("(FIT)", "(FIT)\n,-,"),
    "unit above": ",,Rates (FIT)\n" + CLEAN.replace(" (FIT)", ""),
    "repeated header": CLEAN.replace("\nDiode", "\nPart,Qty,Rate (FIT)\nDiode"),
    "total by piece": CLEAN + "Total,3,1510.5\n",
    "total of all pieces": CLEAN + "Summe:,,3010.5\n",
    "total on top": CLEAN.replace("Relay", "Total,,3010.5\nRelay"),
    "code fence": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_reads_like_the_clean_one(tmp_path, content):
    table = parts(tmp_path, content)
    assert [row.text("part") for row in table.rows] == ["Relay", "Diode"]
    assert numbers(table, "quantity") == [2, 1]
    assert numbers(table) == exactly([1.5e-6, 1.05e-8])
    assert not table.warnings


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Sicherheitsrelais für Tür"),
        ("cp1254", "Güç kaynağı çıkışı"),
        ("cp1250", "Przekaźnik wyjściowy główny"),
        ("cp1251", "Реле безопасности"),
        ("cp1253", "Ρελέ ασφαλείας"),
        ("gb18030", "安全继电器"),
        ("cp932", "安全リレー"),
    ],
)
def test_a_code_page_is_guessed_and_the_guess_reported(tmp_path, encoding, name):
    content = CLEAN.replace("Relay", name).encode(encoding)
    table = parts(tmp_path, content)
    assert table.rows[0].text("part") == name
    assert encoding in table.warnings[0]
    assert not parts(tmp_path, content, encoding=encoding).warnings


REFUSED = {
    "empty": ("", "is empty"),
    "header only": ("Part,Rate (FIT)\n", "no rows"),
    "no such column": ("Part,MTBF\nRelay,5\n", 'needs a column for rate.*"MTBF"'),
    "two candidates": ("Part,Rate (FIT),Lambda (FIT)\nR,1,2\n", "Columns B .* and C .* each be"),
    "unquoted decimal comma": (CLEAN.replace("10.5", "10,5"), "csv:3: .*more cells"),
    "open quote": (CLEAN.replace("Relay", '"Relay'), "csv:2: .*quotation mark"),
    "stray byte": (CLEAN.replace("Relay", "ééé").encode() + b"\xe9,1,1", "csv:4: Byte 0xE9"),
    "old workbook": (b"\xd0\xcf\x11\xe0" + bytes(100), "workbook is damaged"),
    "wrong total": (CLEAN + "Total,,2000\n", r"csv:4: Cell C4 .*total of 2e-06 /h"),
    "wrong count": (CLEAN + "Total,4,\n", "Cell B4 .*add up to 3"),
    "row above the header": ("Fuse,1,20\n" + CLEAN, "csv:1: .*above the header"),
    "rows under a misspelt header": (CLEAN.replace("Rate", "Rtae") + CLEAN, "above the header"),
    "two units": ("Part,Rate (FIT)\n,1/h\nRelay,5\n", "different units"),
}


@pytest.mark.parametrize(("content", "message"), REFUSED.values(), ids=REFUSED)
def test_a_doubtful_file_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        parts(tmp_path, content)


@pytest.mark.parametrize("wanted", ["Supplier's figure", "supplier's figure (FIT)", "C"])
def test_the_column_map_takes_a_header_or_a_letter(tmp_path, wanted):
    content = "Part,Rate (FIT),Supplier's figure (FIT)\nRelay,1,7\n"
    assert numbers(parts(tmp_path, content, columns={"rate": wanted})) == exactly([7e-9])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"rat": "C"}}, 'no column called "rat"'),
        ({"columns": {"quantity": "Pieces"}}, '"Pieces" .given for quantity'),
        ({"units": {"rate": "1/h"}}, "different units"),
        ({"units": {"rate": "volts"}}, "not a unit for rate"),
        ({"decimal": "comma"}, "use the other mark"),
        ({"sheet": "Data"}, "text file has no sheets"),
        ({"encoding": "klingon"}, "not a known encoding"),
    ],
)
def test_an_option_that_does_not_fit_the_file_is_an_error(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        parts(tmp_path, CLEAN, **options)


def test_subtotals_are_checked_and_a_part_named_total_is_counted(tmp_path):
    content = (
        "Group,Part,Rate (FIT)\nA,Total pressure sensor,100\n,Diode,20\nSubtotal A,,120\n"
        "B,Relay,300\n,Fuse,4\nSubtotal B,,304\nGrand total,,424\n"
    )
    table = parts(tmp_path, content.replace("Total pressure sensor", "Sensor of total pressure"))
    assert [len(total.members) for total in table.totals] == [2, 2, 4]
    assert [row.text("group") for row in table.rows] == ["A", "A", "B", "B"]
    assert table.rows[1].cell("group").row == 2
    with pytest.raises(InputError, match="is not a total, rename it|Rename it"):
        parts(tmp_path, content)


def test_the_reading_is_reported(tmp_path):
    content = "Board C\nPart;Rate (FIT);Remark\nRelay;1,5;\nChecked by A\n;;see page 2\nTotal;1,5\n"
    notes = " ".join(parts(tmp_path, content, skip=("checked",)).notes)
    for fact in (
        "separated by semicolons, with decimal commas",
        "The header is row 2",
        'rate from B "Rate (FIT)"',
        'Other columns: "Remark"',
        "Headings and remarks, not counted: row 4",
        "Nothing in the columns that are read, not counted: row 5",
        "Totals, checked against the rows, not counted: row 6",
    ):
        assert fact in notes


def test_a_row_is_placed_on_its_line_after_a_cell_of_several_lines(tmp_path):
    table = parts(tmp_path, 'Part,Rate (FIT)\n"Relay\nK1",1\n\nDiode,tbd\n')
    with pytest.raises(InputError, match=r'^parts.csv:5: Cell B5 \("Rate \(FIT\)"\) is "tbd"'):
        numbers(table)


HEAD = "Part,Note,Rate (FIT),Source\nK1,coil,50,datasheet\n"
SWALLOWED = {
    "in the last column": 'K2,a,5,"\nK3,b,500,"\n',
    "in the middle": 'K2,",5,x\nK3,",500,y\n',
    "in the first column": '",a,5,x\n",b,500,y\n',
    "in different columns": 'K2,",5,x\nK3,b,500,"\n',
    "rows apart": 'K2,a,5,"\n\nK3,b,500,x\nK4,c,1,"\n',
    "in one row": 'K2,",",x\n',
    "an inch mark": 'K2,"big relay,5,x\nK3,cable 3",500,y\n',
    "over the first cell": '"K2,a,5,x\nK3",b,500,y\n',
    "the halves of a remark": 'K2,a,5,"see\nK3,b,500,the manual"\n',
    "typed with spaces": 'K2,a,5,"see\nK3, b, 500, the manual"\n',
    "a rate still to come": 'K2,a,5,"see\nK3,b,500,x\nK4,c,tbd,the manual"\n',
}


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("rows", SWALLOWED.values(), ids=SWALLOWED)
def test_quotation_marks_that_swallow_cells_are_refused(tmp_path, rows, separator):
    content = (HEAD + rows).replace(",", separator).replace("\n", "\r\n")
    with pytest.raises(InputError, match="csv:3: .*quotation mark.*ditto"):
        parts(tmp_path, content)


GENUINE = {
    "prose": 'K2,"opens, sticks, or burns\nin heat, cold, damp, or dust",5,x\n',
    "prose at the end": 'K2,a,5,"Handbook\nparts 1, 2, 3, and 4"\n',
    "designators": '"R1,R2,R3,R4\nR5,R6,R7,R8\nR9",a,5,x\n',
    "a list of numbers": 'K2,"pins\n1,2,3,4,5,6",5,x\n',
    "a break at each end": 'K2,"\nopen, short\n",5,x\n',
    "a quoted separator": 'K2,",",5,x\n',
    "a quoted ditto mark": 'K2,"""",5,""""\n',
}


@pytest.mark.parametrize("row", GENUINE.values(), ids=GENUINE)
def test_a_cell_of_several_lines_is_read(tmp_path, row):
    table = parts(tmp_path, HEAD + row)
    assert numbers(table) == exactly([5e-8, 5e-9])


def test_prose_in_several_lines_is_never_taken_for_rows(tmp_path):
    draw = random.Random(3)
    words = ["door", "opens,", "at", "speed;", "5", "km/h,", "\n", "SIL2,", '"stop"', "3,5", "\n-"]
    for _ in range(300):
        width, text = draw.randint(2, 6), io.StringIO()
        prose = [
            [
                " ".join(["The", *draw.choices(words, k=draw.randint(0, 9)), "end."])
                for _ in range(width)
            ]
            for _ in range(4)
        ]
        rows = [list("ABCDEFG")[: width + 1], *([f"H{n}", *it] for n, it in enumerate(prose))]
        csv.writer(text).writerows(rows)
        assert len(grid_of(tmp_path, text.getvalue()).lines) == 5


def test_two_stray_marks_anywhere_in_two_rows_never_pass(tmp_path):
    draw = random.Random(4)
    for _ in range(300):
        rows = [
            [f"K{n}", draw.choice(["relay", "big diode"]), str(n * 37), draw.choice(["", "p. 3"])]
            for n in range(1, draw.randint(3, 7))
        ]
        opening, closing = (rows[n] for n in sorted(draw.sample(range(len(rows)), 2)))
        first, second = draw.randrange(4), draw.randrange(4)
        opening[first] = '"' + draw.choice(["", opening[first]])
        closing[second] = draw.choice(["", closing[second]]) + '"'
        with pytest.raises(InputError, match="quotation mark"):
            grid_of(tmp_path, "Part,Note,Rate,Source\n" + "\n".join(map(",".join, rows)))
