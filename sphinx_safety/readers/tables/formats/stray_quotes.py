"""Quotation marks that were meant as text, and that make one cell of several.

Two ditto marks, or the two halves of a slip, are valid CSV, and the rows between them would vanish.
A cell of several lines is told from them by putting its lines back into rows, and comparing those
with the other rows of the file.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from sphinx_safety.readers.tables.grid import Line, Place, column_letters, shown

_LINE_END = re.compile(r"\r\n?|\n")
_NUMBER = re.compile(r"[<≤~+-]?\s*[.,]?\d")
_CODE = re.compile(r"[^\W\d]\S*\d\S*")
_SAMPLE_ROWS = 500


def is_suspect(fields: list[str], separator: str) -> bool:
    """Whether the row has a cell that :func:`refuse_stray_quotes` must look at."""
    return any(
        separator in field and (field.strip(" ") == separator or _LINE_END.search(field))
        for field in fields
    )


def refuse_stray_quotes(
    suspects: Mapping[int, list[str]], lines: Sequence[Line], separator: str, file: str
) -> None:
    """``suspects`` holds the fields of some of the lines as they were split, by line number."""
    if not suspects:
        return
    others = [line for line in lines if line.number not in suspects][:_SAMPLE_ROWS]
    rows = _Rows(others or lines[:1], separator)
    for first, fields in suspects.items():
        number = first
        for column, field in enumerate(fields):
            where = f"the cell in column {column_letters(column)}"
            breaks = len(_LINE_END.findall(field))
            if field.strip(" ") == separator and len(fields) < rows.width:
                problem = f"two quotation marks make one of {where} and the next"
            elif breaks and separator in field and rows.swallowed(fields, column):
                problem = (
                    f"a quotation mark opens {where}, and the next one closes it in line "
                    f"{number + breaks}. What lies between looks like rows, which would not count"
                )
            else:
                number += breaks
                continue
            raise Place(file, row=number).error(
                f"{problem}. Write out what a ditto mark stands for, and remove a stray mark. "
                "If the cell is meant so, save the table as xlsx or ods."
            )


class _Rows:
    """What the sound rows of a file look like."""

    def __init__(self, lines: Sequence[Line], separator: str) -> None:
        self.separator = separator
        widths = Counter(len(line.cells) for line in lines)
        self.width = max(widths, key=lambda width: (width > 1, widths[width], width))
        self.widths = {width for width in widths if width > max(self.width / 2, 1)}
        table = [line for line in lines if len(line.cells) in self.widths]
        self.numeric = [n for n in range(self.width) if _mostly(_NUMBER, table, n)]
        self.has_codes = _mostly(_CODE, table, 0)

    def swallowed(self, fields: list[str], column: int) -> bool:
        parts = _LINE_END.split(fields[column])
        opening, closing = parts[0].strip(" "), parts[-1].strip(" ")
        # Each mark stands alone in a cell.
        if opening[:1] in ("", self.separator) and (
            closing.endswith(self.separator) or not (closing or column)
        ):
            return True
        # In prose a space follows the comma. Typed rows may have one too, but then need numbers.
        for pattern, evidence in (("(?! )", 0), ("", 1)):
            first, *later = (re.split(re.escape(self.separator) + pattern, part) for part in parts)
            if column + len(first) < min(self.widths, default=2):
                continue
            rests: list[list[str]] = [[]] * (len(later) - 1) + [fields[column + 1 :]]
            if any(self._is_row(*pair, evidence) for pair in zip(later, rests, strict=True)):
                return True
        return False

    def _is_row(self, inside: list[str], rest: list[str], evidence: int) -> bool:
        """Whether these cells from inside the quotation marks, and the rest, make a row."""
        cells = [cell.strip() for cell in (*inside, *rest)]
        if len(cells) not in self.widths or not any(cells[: len(inside)]):
            return False
        numbers = {
            column: _NUMBER.match(cells[column]) is not None
            for column in self.numeric
            if column < len(cells) and cells[column]
        }
        shown_inside = sum(fits for column, fits in numbers.items() if column < len(inside))
        if self.has_codes and _CODE.fullmatch(cells[0]):
            shown_inside += len(inside) > 1
        elif self.has_codes and cells[0] and not shown_inside:
            return False
        return shown_inside >= evidence and 2 * sum(numbers.values()) >= len(numbers)


def _mostly(pattern: re.Pattern[str], lines: Sequence[Line], column: int) -> bool:
    """Half is enough, since the header is among the lines."""
    texts = [shown(line.at(column)) for line in lines if line.at(column)]
    return bool(texts) and 2 * sum(bool(pattern.match(text)) for text in texts) >= len(texts)
