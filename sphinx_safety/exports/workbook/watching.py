"""Values that cannot be live. Each stands while what it rests on is as built, then reads "rebuild"."""

from collections.abc import Mapping

from sphinx_safety.exports.workbook.book import Book, Sheet
from sphinx_safety.exports.workbook.formulas import REBUILD, differs

NAME = "Watched cells"


def unless_changed(count: str, formula: str) -> str:
    return f'IF({count}=0,{formula},"{REBUILD}")'


class Watch:
    """Compares named cells with their built values, on a sheet that is added when it is needed."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._sheet: Sheet | None = None
        self._counts: dict[tuple[str, ...], str] = {}

    def changes(self, built: Mapping[str, float | str]) -> str:
        """A formula that counts the cells that differ. It is short however many they are."""
        if not built:
            return "0"
        if (key := tuple(built)) not in self._counts:
            sheet = self._sheet = self._sheet or self._new_sheet()
            first = sheet.row + 1
            for name, value in built.items():
                sheet.text(0, name)
                sheet.formula(1, name, value)
                now, then = (f"{column}{sheet.row + 1}" for column in "BC")
                if isinstance(value, str):
                    sheet.text(2, value)
                    sheet.formula(3, f"IFERROR(IF({now}={then},0,1),1)", 0)
                else:
                    sheet.number(2, value)
                    sheet.formula(3, differs(now, then), 0)
                sheet.next()
            self._counts[key] = f"SUM('{NAME}'!D{first}:D{sheet.row})"
        return self._counts[key]

    def _new_sheet(self) -> Sheet:
        sheet = Sheet(self._book, NAME)
        sheet.head(("Watched cell", "Now", "As built", "Changed"), (50, 16, 16, 10))
        sheet.cells.freeze_panes(1, 1)
        return sheet
