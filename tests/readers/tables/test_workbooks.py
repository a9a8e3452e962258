"""What only a workbook has: sheets, formats, formulas, merged cells and hidden rows."""

import datetime
import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables import read_table
from sphinx_safety.readers.tables.formats.number_formats import EPOCH, number_format
from sphinx_safety.readers.tables.grid import Stored, shown
from tests.support.sheets import grid_of
from tests.support.tables import PARTS, exactly, numbers, parts, save, workbook

HEADER = ["Part", "Rate (FIT)", "Coverage"]
ROWS = [HEADER, ["Relay", 1500, 0.99], ["Diode", "10,5", 0.5]]


def test_stored_numbers_text_and_formats_give_their_values(tmp_path):
    def edit(sheet):
        sheet["B1"] = "Rate"
        sheet["B2"].number_format = '#,##0 "FIT"'
        sheet["B3"] = CellRichText(
            "1.05·10", TextBlock(InlineFont(vertAlign="superscript"), "-8"), "/h"
        )
        sheet["C1"] = "Coverage (%)"
        sheet["C2"].number_format = "0%"
        sheet["C3"] = 50

    table = parts(tmp_path, workbook(ROWS, edit))
    assert numbers(table) == exactly([1.5e-6, 1.05e-8])
    assert numbers(table, "coverage") == exactly([0.99, 0.5])


def test_merged_cells_reach_each_of_their_rows(tmp_path):
    def edit(sheet):
        sheet.merge_cells("A2:C2")
        sheet.merge_cells("A3:A4")

    rows = [HEADER, ["Output stage"], ["Relay", 1], [None, 2], [None, 3]]
    table = parts(tmp_path, workbook(rows, edit))
    assert [row.text("part") for row in table.rows] == ["Relay", "Relay", ""]
    assert "Headings and remarks, not counted: row 2." in table.notes


def test_hidden_and_struck_rows_count_and_are_reported(tmp_path):
    def edit(sheet):
        sheet.row_dimensions[2].hidden = True
        sheet["A3"].font = Font(strike=True)

    table = parts(tmp_path, workbook(ROWS, edit))
    assert len(table.rows) == 2
    assert "Hidden or filtered out in the workbook, and counted: row 2." in table.notes
    assert "struck through in row 3" in table.warnings[0]


def test_the_sheet_is_the_only_one_that_fits_or_the_chosen_one(tmp_path):
    assert parts(tmp_path, workbook([["Notes"]], Board=ROWS)).sheet == "Board"
    both = workbook(ROWS, Old=[HEADER, ["Relay", 7]])
    assert numbers(parts(tmp_path, both, sheet="old")) == exactly([7e-9])
    with pytest.raises(InputError, match='"Data", "Old" could each be'):
        parts(tmp_path, both)
    with pytest.raises(InputError, match='no sheet "New". Its sheets are "Data", "Old"'):
        parts(tmp_path, both, sheet="New")


def test_a_hidden_sheet_is_not_read_in_silence(tmp_path):
    def hide(sheet):
        sheet.parent["Old"].sheet_state = "hidden"

    content = workbook([["Part", "Rtae"], ["Relay", 1]], hide, Old=ROWS)
    assert 'sheet "Old" is hidden' in parts(tmp_path, content).warnings[0]
    assert not parts(tmp_path, content, sheet="Old").warnings


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("=1+1", "formula with no saved value"),
        ("#REF!", "spreadsheet error #REF!"),
        (datetime.date(2024, 5, 1), 'is "2024-05-01"'),
        (True, 'is "TRUE"'),
    ],
)
def test_a_cell_without_a_number_names_its_sheet_and_address(tmp_path, cell, message):
    table = parts(tmp_path, workbook([HEADER, ["Relay", cell]]))
    with pytest.raises(InputError, match=f'^parts.xlsx:2: Sheet "Data": Cell B2 .*{message}'):
        numbers(table)


def test_a_truncated_workbook_is_called_damaged(tmp_path):
    with pytest.raises(InputError, match="damaged"):
        parts(tmp_path, workbook(ROWS)[:-200])


def test_a_number_format_makes_the_text_and_leaves_the_number_whole(tmp_path):
    def edit(sheet):
        sheet["A2"].number_format = '"K"00'
        sheet["B2"].number_format = "0.0"
        sheet["B3"].number_format = '0.0,"FIT"'

    table = parts(tmp_path, workbook([HEADER, [7, 0.0449], [8, 2540]], edit))
    assert [row.text("part") for row in table.rows] == ["K07", "8"]
    assert numbers(table) == exactly([4.49e-11, 2.54e-9])


@pytest.mark.parametrize("code", ["#,##0,", '"1E-"0', "0\\.00", "0%%"])
def test_a_format_that_shows_another_number_is_a_doubt(code):
    assert "number format" in number_format(code).number(8, EPOCH).doubt


@pytest.mark.parametrize(
    ("code", "value", "text"),
    [
        ("H\\-0", 3, "H-3"),
        ("HAZ-000", 3, "HAZ-003"),
        ("0.00", 1.1 + 0.1, "1.20"),
        # A quantity keeps its digits, since the text may be a parameter of a model.
        ("0.0", 0.456, "0.456"),
        ("0.00", 1e-8, "1e-08"),
        ("0E+00", 1.4e-8, "1.4e-08"),
        ("#,##0", 1500, "1500"),
        ('0.0" FIT"', 5, "5 FIT"),
        ('000" HAZ"', 5, "005 HAZ"),
        ("0%", 0.995, "99.5 %"),
        ("0;(0)", -5, "-5"),
        ('0;-0;"-"', 0, "0"),
        (";;;", 5, "5"),
        ("[h]:mm", 1.5, "36 h"),
        ("mm:ss.0", 0.25, "06:00:00"),
        ("d/m/yy", 45000, "2023-03-15"),
    ],
)
def test_text_from_a_number(code, value, text):
    assert shown(number_format(code).number(value, EPOCH)) == text


@given(st.text('0#?.,;%@"\\_*[]<=1E+-/ hmsG$', max_size=12), st.floats())
def test_no_format_loses_the_number_or_crashes(code, value):
    content = number_format(code).number(value, EPOCH)
    assert shown(content)
    if isinstance(content, Stored) and 1e-200 < abs(value) < 1e200:
        assert content.value / content.scale == exactly(value)


STRUCK = InlineFont(strike=True)


@pytest.mark.parametrize(
    ("runs", "left", "dropped"),
    [
        (["above ", "~5", " 3 km/h"], "above 3 km/h", "5"),
        (["~50", "5"], "5", "50"),
        (["1", "~ 0 ", "2"], "1 2", "0"),
        (["~H1, ", "H2", "~, H3"], "H2", "H1, , H3"),
        (["one\n", "~two\n", "three"], "one\nthree", "two"),
        (["H1", "~ ", "H2"], "H1 H2", None),
    ],
)
def test_struck_text_is_never_joined_to_its_replacement(tmp_path, runs, left, dropped):
    text = CellRichText([TextBlock(STRUCK, run[1:]) if run[0] == "~" else run for run in runs])
    grid = grid_of(tmp_path, workbook([[text]]))
    assert (grid.lines[0].cells, grid.struck_parts.get((1, 0))) == ([left], dropped)
    assert not grid.struck_cells


def test_a_cell_is_struck_by_its_runs_its_row_or_its_column(tmp_path):
    def edit(sheet):
        sheet["A1"] = CellRichText(TextBlock(STRUCK, "H1"), ", ", TextBlock(STRUCK, "H2"))
        sheet.row_dimensions[2].font = Font(strike=True)
        sheet.column_dimensions["B"].font = Font(strike=True)
        sheet["B2"].font = Font(bold=True)

    grid = grid_of(tmp_path, workbook([["a", "b"], ["c", "d"], ["e"]], edit))
    assert grid.struck_cells == {(1, 0), (1, 1), (2, 0)}
    assert grid.lines[0].cells == ["H1, H2", "b"]


def test_a_stray_cell_stops_only_its_own_sheet(tmp_path):
    def edit(sheet):
        sheet["XFD1"] = "x"

    content = workbook([["Notes"]], edit, Board=ROWS)
    assert len(parts(tmp_path, content).rows) == 2
    with pytest.raises(InputError, match="1,000 columns"):
        grid_of(tmp_path, content)


def zipped(*names, content=b"x"):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in names:
            archive.writestr(name, content)
    return buffer.getvalue()


OTHER_FILES = {
    "web page": '\ufeff<!DOCTYPE html>\n<html xmlns:x="urn:x"><table><tr><td>Part',
    "web page, which": "  <table border=1><tr><td>Part</td></tr></table>",
    "Excel 2003": '<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>\n<Workbook>',
    "flat OpenDocument": '<?xml version="1.0"?>\n<office:document xmlns:office="urn:o">',
    "xlsb": zipped("_rels/.rels", "xl/workbook.bin"),
    "document, but no workbook": zipped("_rels/.rels", "word/document.xml"),
    "zip archive": zipped("parts.csv"),
    "PDF": b"%PDF-1.7",
    "Git LFS": "version https://git-lfs.github.com/spec/v1\n",
}


@pytest.mark.parametrize("message", OTHER_FILES)
def test_a_file_of_another_kind_is_named_for_what_it_is(tmp_path, message):
    with pytest.raises(InputError, match=message):
        read_table(save(tmp_path / "parts.xls", OTHER_FILES[message]), PARTS)


@pytest.mark.parametrize(
    "content", ["Part\tRate (FIT)\nRelay\t1500\n", workbook(ROWS[:2])], ids=["text", "xlsx"]
)
def test_the_content_counts_and_not_the_name(tmp_path, content):
    assert numbers(read_table(save(tmp_path / "parts.xls", content), PARTS)) == exactly([1.5e-6])
