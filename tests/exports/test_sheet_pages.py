"""The page that shows a table file."""

from bs4 import BeautifulSoup
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from sphinx_safety.exports.html import sheets
from tests.support.tables import save, workbook


def page(folder, content):
    path = save(folder / "table", content)
    html = "".join(sheets.sheets_of(path, path.name, lambda sheet, row: f"{sheet}{row}"))
    return BeautifulSoup(html, "html.parser")


def test_a_stray_cell_widens_no_other_row(tmp_path):
    def edit(sheet):
        sheet.cell(3, 901, "stray")

    shown = page(tmp_path, workbook([["a", None, "c"]] * 200, edit))
    assert len(shown.select("td")) == 200 * 4 + 1
    assert shown.select_one("#Data3C901").text == "stray"
    assert {sum(int(td.get("colspan", 1)) for td in row("td")) for row in shown("tr")[1:]} == {901}


def test_what_is_struck_or_hidden_is_marked_and_text_stays_text(tmp_path):
    def edit(sheet):
        sheet["A1"].font = Font(strike=True)
        sheet["B1"] = CellRichText(TextBlock(InlineFont(strike=True), "<i>5"), "3")
        sheet.row_dimensions[1].hidden = sheet.column_dimensions["B"].hidden = True

    shown = page(tmp_path, workbook([["<b>", ""]], edit))
    assert (shown.s.text, shown.find("del").text) == ("<b>", "<i>5")
    assert [th.text for th in shown("th")] == ["", "A", "B (hidden)", "1 (hidden)"]


def test_a_sheet_that_is_too_long_or_too_wide_leaves_the_others_whole(tmp_path, monkeypatch):
    def edit(sheet):
        sheet["XFD1"] = "x"

    monkeypatch.setattr(sheets, "MAX_PAGE_CHARACTERS", 5000)
    shown = page(tmp_path, workbook([], edit, Long=[["x" * 100]] * 500, Short=[["y"]] * 9))
    wide, long = (remark.text for remark in shown("p"))
    assert "more than 1,000 columns" in wide
    assert long.startswith("Shown in part")
    assert shown.select_one("#Short9C1").text == "y"
    assert len(str(shown)) < 6000


def test_an_empty_cell_under_a_header_can_be_linked_to(tmp_path):
    shown = page(tmp_path, workbook([list(range(30)), ["K1"]]))
    assert [td["id"] for td in shown.select("#Data2 td")] == [f"Data2C{n}" for n in range(1, 31)]
