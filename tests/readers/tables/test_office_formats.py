"""One workbook reads the same as xlsx, xls and ods, each saved by LibreOffice."""

import csv
import datetime
import json
import random
import re
import struct
import subprocess

import pytest
from bs4 import BeautifulSoup

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables.grid import Merge, Stored, shown
from tests.support.environment import program
from tests.support.projects import cli
from tests.support.sheets import grid_of, ods, ods_row, sheets_in, values, written
from tests.support.tables import exactly, numbers, parts, save, workbook

pytestmark = pytest.mark.xdist_group("office formats")

KINDS = ("xlsx", "xls", "ods")
CSV_AS_SHOWN = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true"
LABELS = [
    *(('"HAZ-"000', 1), ('"HAZ-"000', 1234), ("0000", 12), ("0.00", 1.1), (r"\H\-0", 3)),
    *(('"H"0.0', 2), ('"H"0.0', 2.25), ('"SR"00.0#', 1.5), (r"00\.00", 102), (r"000\-000", 1002)),
    *(('0"a"', 4), ('"SIL "General', 2), ('"R-"@', "x"), ('[=1]"Yes";[=0]"No";0', 1)),
    *(('[=1]"Yes";[=0]"No";0', 0), ('[<100]"A"00;"B"000', 7), ('[<100]"A"00;"B"000', 700)),
    *(('0;-0;"none"', 0), ('[Blue]"F"_-0', 5), ('"No. "#', 17), ('"3."0', 4)),
]
QUANTITIES = [
    ("0.0%", 0.9995, 99.95, "%"),
    ('0" %"', 99, 99, "%"),
    ('#,##0 "FIT"', 1500.25, 1500.25, "FIT"),
    ('0.0, "FPMH"', 1540, 1.54, "FPMH"),
    ('0.0E+00" /h"', 1.234e-8, 1.234e-8, "/h"),
    ('General" h"', 8.5, 8.5, "h"),
    ('0 "FIT";-0;"-"', 0, 0, "FIT"),
    ('[<1]0%;0" FIT"', 2, 2, "FIT"),
    ("[h]:mm", 1.5, 36, "h"),
    ("0.00", 1e-9, 1e-9, ""),
]


def formats(book, sheet):
    for row, (code, value, *_) in enumerate([*LABELS, *QUANTITIES]):
        sheet.write(row, 0, value, book.add_format({"num_format": code}))


def features(book, sheet):
    struck, raised = (book.add_format({name: 1}) for name in ("font_strikeout", "font_script"))
    sheet.merge_range("A1:B2", "Merged", book.add_format())
    sheet.write_rich_string("A3", "🚂 above ", struck, "5", " 3 km/h")
    sheet.write_rich_string("B3", "1·10", raised, "-8", "  /h\nat most")
    sheet.write("A4", "gone", struck)
    sheet.write_comment("A4", "A comment")
    sheet.write("B4", 7, struck)
    sheet.write_rich_string("C4", "old", book.add_format({"bold": 1}), " new", struck)
    sheet.set_row(4, None, None, {"hidden": True})
    sheet.write_row("A5", ["hidden", True, "same", "same", "same"])
    sheet.set_column("D:D", None, None, {"hidden": True})
    sheet.set_column("F:F", None, struck)
    sheet.write("F5", "by its column")
    sheet.set_row(5, None, struck)
    sheet.write("A6", "by its row")
    sheet.write_datetime("A7", datetime.date(2024, 5, 1), book.add_format({"num_format": "d.m.yy"}))
    sheet.write_url("B7", "internal:Data!A1", string="link")
    sheet.write_formula("C7", "=1/0", None, "")
    sheet.write_formula("D7", '=""', None, "")
    sheet.write_comment("E7", "On an empty cell")
    sheet.write("A60000", "far down")
    book.add_worksheet("Old").hide()


def random_formula(draw, row, depth=3):
    if not depth:
        return draw.choice([f"A{row}", "$A$2", f"B{row}", "2", "0.5", "1E-3", "20%", "D1"])
    left, right = (random_formula(draw, row, depth - 1) for _ in range(2))
    shapes = ["{}+{}", "{}-({})", "{}*{}", "({})/(A1*2)+{}", "-A2^2+{}*{}", "SUM(A1:B3,{})*{}"]
    return draw.choice([*shapes, "MAX({},{})", "PRODUCT(D1,A2,{})-{}"]).format(left, right)


DRAW = random.Random(11)
ARITHMETIC = [[row + 0.37, 1 / row, f"={random_formula(DRAW, row)}"] for row in range(1, 101)]
# Filled down, which the formats store as one shared formula.
ARITHMETIC += [[row, 3, f"=A{row}/(B{row}*$A$1)+SUM(A{row}:B{row})"] for row in range(101, 106)]


def rows_of(rows):
    def fill(book, sheet):
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)

    return fill


def case(book, sheet):
    rows_of([["ID", "Hazard", "Severity"], [None, "Barrier rises early", "critical"]])(book, sheet)
    sheet.write("A2", 7, book.add_format({"num_format": '"HAZ-"000'}))
    board = [["Component", "Rate (FIT)", "Effect", "DC"], ["K1", 50, "D"]]
    rows_of(board)(book, sheet := book.add_worksheet("Board"))
    sheet.write("D2", 0.9, book.add_format({"num_format": "0%"}))
    rows_of([["Reference", "Qty"], ["R1, R2, R_PULL1", 3]])(book, book.add_worksheet("Bill"))


SOURCES = {
    "formats": lambda: written(formats),
    "features": lambda: written(features),
    "case": lambda: written(case),
    # LibreOffice calculates what openpyxl leaves empty, and keeps the zeros of XlsxWriter.
    "calculated": lambda: workbook(ARITHMETIC),
    "placeholders": lambda: written(rows_of(ARITHMETIC)),
    "zeros": lambda: workbook(
        [
            ["Part", "Rate (FIT)"],
            *(["Relay", 1500], ["Fuse", "=B2/3"], ["Lamp", "=B2*0"], ["Pin", "=MOD(B2,2)"]),
            ["Total", "=SUM(B2:B5)"],
        ]
    ),
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    sources = [save(folder / f"{name}.xlsx", make()) for name, make in SOURCES.items()]
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for kind in (*KINDS, CSV_AS_SHOWN):
        command = [program("soffice"), profile, "--headless", "--convert-to", kind, "--outdir"]
        files = sources[:1] if kind == CSV_AS_SHOWN else sources
        subprocess.run([*command, folder / "out", *files], check=True, capture_output=True)
    return lambda name, kind: (
        folder / (f"out/{name}.{kind}" if kind else f"{name}.xlsx")
    ).read_bytes()


@pytest.mark.parametrize("kind", [None, *KINDS])
def test_labels_are_as_libreoffice_shows_them_and_quantities_are_whole(tmp_path, saved, kind):
    cells = [line.cells[0] for line in grid_of(tmp_path, saved("formats", kind)).lines]
    expected = [row[0] for row in csv.reader(saved("formats", "csv").decode().splitlines())]
    assert expected[:4] == ["HAZ-001", "HAZ-1234", "0012", "1.10"]
    assert list(map(shown, cells[: len(LABELS)])) == expected[: len(LABELS)]
    assert [(cell.value, cell.unit) for cell in cells[len(LABELS) :]] == [
        (exactly(value), unit) for _, _, value, unit in QUANTITIES
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_what_a_sheet_shows_and_hides(tmp_path, saved, kind):
    sheets = sheets_in(tmp_path, saved("features", kind))
    assert [(sheet.sheet, sheet.hidden) for sheet in sheets] == [("Data", False), ("Old", True)]
    grid = sheets[0].load()
    assert {line.number: list(map(shown, line.cells)) for line in grid.lines} == {
        1: ["Merged"],
        3: ["🚂 above 3 km/h", "1·10⁻⁸  /h\nat most"],
        4: ["gone", "7", "new"],
        5: ["hidden", "TRUE", "same", "same", "same", "by its column"],
        6: ["by its row"],
        7: ["2024-05-01", "link", "#DIV/0!"],
        60000: ["far down"],
    }
    assert sheets[0].head == grid.lines
    assert "spreadsheet error" in grid.lines[5].at(2).problem
    assert grid.merges == [Merge(1, 2, 0, 1)]
    assert (grid.hidden_rows, grid.hidden_columns) == ({5}, {3})
    assert grid.struck_cells == {(4, 0), (4, 1), (5, 5), (6, 0)}
    assert grid.struck_parts == {(3, 0): "5", (4, 2): "old"}


@pytest.mark.parametrize("kind", KINDS)
def test_calculated_formulas_give_their_values_and_their_zeros(tmp_path, saved, kind):
    table = parts(tmp_path, saved("zeros", kind))
    assert numbers(table) == exactly([1.5e-6, 5e-7, 0, 0])
    assert len(table.totals) == 1


@pytest.mark.parametrize("kind", KINDS)
def test_placeholders_that_libreoffice_kept_are_found_and_its_results_believed(
    tmp_path, saved, kind
):
    results = values(grid_of(tmp_path, saved("calculated", kind)), 2)
    assert None not in results
    assert results[-1] == exactly(105 / (3 * 1.37) + 108)
    grid = grid_of(tmp_path, saved("placeholders", kind))
    assert values(grid, 2) == [None if result else 0 for result in results]
    # Each is found by its own arithmetic, and not merely for the company it keeps.
    assert not any("as cell" in getattr(line.at(2), "problem", "") for line in grid.lines)


def test_the_empty_results_that_xlwt_saves_are_no_values(tmp_path, saved):
    content = bytearray(saved("zeros", "xls"))
    for row in range(2, 6):
        record = re.search(b"\x06\0.\0" + re.escape(struct.pack("<HH", row, 1)), content, re.DOTALL)
        content[record.start() + 10 : record.start() + 18] = b"\x03\0\0\0\0\0\xff\xff"
    assert values(grid_of(tmp_path, bytes(content)), 1)[1:] == [1500, None, None, None, None]


def test_a_password_is_named(tmp_path, saved):
    # The record that follows the first one of the workbook says that the rest is encrypted.
    old = saved("zeros", "xls").replace(b"\xe1\0\x02\0\xb0\x04", b"\x2f\0\x02\0\x01\0", 1)
    new = saved("zeros", "xls").replace(
        "Workbook".encode("utf-16-le").ljust(32, b"\0"), "EncryptedPackage".encode("utf-16-le")
    )
    for content in (old, new, ods("", manifest="<encryption-data/>")):
        with pytest.raises(InputError, match="password"):
            sheets_in(tmp_path, content)


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_file_that_was_cut_short_is_called_damaged(tmp_path, saved, kind):
    content = saved("features", kind)
    for length in range(100, len(content) - 1024, 500):
        with pytest.raises(InputError, match="damaged"):
            grid_of(tmp_path, content[:length])


def test_repeated_rows_and_cells_of_an_ods_file_each_count(tmp_path):
    number = 'office:value-type="percentage" office:value="0.5"'
    rows = ods_row("50%", 2, 3, number) + ods_row("", 10**6, 16_384) + ods_row("end")
    grid = grid_of(tmp_path, ods(rows + ods_row("", 10**9, 10**9)))
    assert [line.number for line in grid.lines] == [1, 2, 1_000_003]
    assert grid.lines[1].cells == [Stored(50, "%", scale=100)] * 3


CASE = """
.. safety-import:: case.{kind}
   :sheet: Data

.. calculation:: Board
   :id: BOARD
   :method: fmeda

   table = "case.{kind}"
   sheet = "Board"

.. calculation:: Bill
   :id: BILL
   :method: prediction

   table = "case.{kind}"
   sheet = "Bill"
   rules = "rules.csv"
   environment = GF
   analysis = count
"""


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_case_is_built_on_such_files(project, saved, kind):
    project.write(f"case.{kind}", saved("case", kind))
    project.write("rules.csv", "Reference,Model,Rate (FIT),Source\nR,supplier,10,Estimate\n")
    project.append("index.rst", CASE.format(kind=kind))
    run = project.sphinx()
    items = json.loads((run.folder / "safety.json").read_bytes())["items"]
    assert items["HAZ-007"]["title"] == "Barrier rises early"
    assert items["BOARD"]["values"]["lambda_du"] == exactly(5e-9)
    assert items["BILL"]["values"]["failure_rate"] == exactly(3e-8)
    (page,) = run.folder.glob("_sources/_safety/case*/index.html")
    assert BeautifulSoup(page.read_bytes(), "html.parser").select("td")[3].text == "HAZ-007"
    output = project.root.parent / "log.rst"
    cli("import", project.root / f"case.{kind}", "--sheet", "Data", "-o", output)
    assert ":id: HAZ-007" in output.read_text(encoding="utf-8")
