"""Formulas that a library wrote. Those of LibreOffice are in test_office_formats.py."""

import pytest
from openpyxl.worksheet.formula import ArrayFormula

from sphinx_safety.diagnostics import InputError
from sphinx_safety.exports.workbook import as_workbook
from sphinx_safety.extension.runner import check, find_project
from sphinx_safety.readers.tables.grid import Unreadable
from tests.support.sheets import grid_of, ods, ods_row, sheets_in, values, written
from tests.support.tables import numbers, parts, repacked, workbook


def column_of(*formulas, mode="auto"):
    """Beside the numbers 1, 2, 3 and so on. Each formula comes with its saved result."""

    def fill(book, sheet):
        book.set_calc_mode(mode)
        for row, (formula, result) in enumerate(formulas):
            sheet.write(row, 0, row + 1)
            sheet.write_formula(row, 1, formula, None, result)

    return written(fill)


def as_calculated(content):
    return repacked(content, "workbook.xml", lambda xml: xml.replace(b' fullCalcOnLoad="1"', b""))


def test_a_placeholder_is_refused_whatever_other_formulas_have_saved(tmp_path):
    def fill(book, sheet):
        sheet.write_row(0, 0, ["Part", "Rate (FIT)", "Remark"])
        sheet.write_row(1, 0, ["Relay", "=VLOOKUP(A2,Rates!A:B,2,0)"])
        sheet.write_formula(1, 2, '="a"&"b"', None, "ab")

    with pytest.raises(InputError, match="Cell B2 .*without being calculated.*Ctrl.Shift.F9"):
        numbers(parts(tmp_path, written(fill)))


def test_each_cell_of_a_library_is_judged_by_itself(tmp_path):
    content = column_of(
        ("=A1*7", 7),
        ("=A2*7", 0),
        ("=B2*3", 0),  # It agrees with the placeholder above it.
        ("=A4-4", 0),
        ("=ROUND(A5,0)", 5),
        ("=ROUND(A6,0)", 0),
        ("=B6*3", 0),
        ("=MOD(A8,2)", 0.0),
        ("=A9*7", 60),
        ("=A10*7", ""),
    )
    expected = [7, None, None, 0, 5, None, None, 0, None, None]
    assert values(grid_of(tmp_path, content), 1) == expected


def test_the_zero_of_a_calculated_workbook_is_read(tmp_path):
    content = as_calculated(column_of(("=MOD(A1,1)", 0), ("=B1*A2", 0), ("=A3/4", 0.75)))
    assert values(grid_of(tmp_path, content), 1) == [0, 0, 0.75]


def test_one_stale_result_leaves_only_those_that_can_be_checked(tmp_path):
    formulas = ("=A1*7", 14), ("=ROUND(B1,0)", 14), ("=B2*2", 28), ("=A4*2", 8)
    grid = grid_of(tmp_path, as_calculated(column_of(*formulas)))
    assert values(grid, 1) == [None, None, None, 8]
    assert "gives 7, but was saved with the result 14" in grid.lines[0].at(1).problem
    assert "as cell B1 shows" in grid.lines[1].at(1).problem


def test_nothing_is_believed_that_was_saved_in_manual_mode_without_calculating(tmp_path):
    content = as_calculated(column_of(("=ROUND(A1,0)", 1), mode="manual"))
    assert values(grid_of(tmp_path, content), 1) == [None]
    on_saving = repacked(content, "workbook.xml", lambda xml: xml.replace(b' calcOnSave="0"', b""))
    assert values(grid_of(tmp_path, on_saving), 1) == [1]


@pytest.mark.parametrize(("saved", "read"), [(3, 3), (0, None)])
def test_a_shared_formula_moves_with_its_cell(tmp_path, saved, read):
    def share(xml):
        first = b'<f t="shared" ref="B1:B2" si="0">A1+$A$1</f>'
        return xml.replace(b"<f>1</f>", first).replace(b"<f>2</f>", b'<f t="shared" si="0"/>')

    content = repacked(as_calculated(column_of(("=1", 2), ("=2", saved))), "sheet1.xml", share)
    assert values(grid_of(tmp_path, content), 1) == [2, read]


def test_every_cell_of_an_array_formula_is_refused(tmp_path):
    def fill(book, sheet):
        sheet.write_column(0, 0, [1, 2])
        sheet.write_array_formula("B1:B2", "{=A1:A2*2}")

    def edit(sheet):
        sheet["B1"] = ArrayFormula("B1:B2", "=A1:A2*2")

    for content in (written(fill), workbook([[1], [2]], edit)):
        assert values(grid_of(tmp_path, content), 1) == [None, None]


@pytest.mark.parametrize("saved", ["", 'office:value-type="float" office:value="0"'])
def test_a_formula_that_a_library_wrote_into_an_ods_file(tmp_path, saved):
    row = ods_row("", attributes=f'table:formula="of:=ROUND(2.5)" {saved}')
    assert values(grid_of(tmp_path, ods(row)), 0) == [None]


def test_long_chains_and_circles_end(tmp_path):
    chain = [(f"=B{row + 2}+1", 2000 - row) for row in range(2000)]
    circle = [("=B2003", 0), ("=B2002", 0)]
    grid = grid_of(tmp_path, as_calculated(column_of(*chain, ("=0", 0), *circle)))
    assert values(grid, 1) == [*range(2000, -1, -1), 0, 0]


def test_our_own_workbook_reads_back(tmp_path, project):
    project.write("parts.csv", "Component,Rate (FIT),Effect,DC\nK1,50,D,100%\nK2,5,S,0%\n")
    project.append(
        "index.rst",
        '.. calculation:: Board\n   :id: FM\n   :method: fmeda\n\n   table = "parts.csv"',
    )
    sheets = sheets_in(tmp_path, as_workbook(check(find_project(project.root))))
    # The ninth column of the calculations only watches for changes, and holds no value of the case.
    cells = [
        cell
        for sheet in sheets
        for line in sheet.load().lines
        for cell in line.cells[: 8 if sheet.sheet == "Calculations" else None]
    ]
    assert len(cells) > 200
    assert not [cell for cell in cells if isinstance(cell, Unreadable)]
