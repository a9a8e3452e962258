"""Quotation marks that were meant as text, and that make one cell of several.

Two ditto marks, or the two halves of a slip, are valid CSV, and the rows between them would vanish.
A cell of several lines is told from them by putting its lines back into rows, and comparing those
with the other rows of the file.
"""

import re
from collections import Counter
from collections.abc import Container, Mapping, Sequence

from sphinx_safety.readers.tables.grid import Line, Place, column_letters, shown

_LINE_END = re.compile(r"\r\n?|\n")
_NUMBER = re.compile(r"[<≤~+-]?\s*[.,]?\d|(?:-|tbd|tbc|n/?a)$", re.IGNORECASE)
_CODE = re.compile(r"([^\W\d][^\s\d]*)\d\S*")
_SAMPLE_ROWS = 500


def is_suspect(fields: list[str], separator: str) -> bool:
    """Whether the row has a cell that :func:`refuse_stray_quotes` must look at."""
    return any("\n" in field or "\r" in field or field.strip(" ") == separator for field in fields)


def refuse_stray_quotes(
    suspects: Mapping[int, list[str]], lines: Sequence[Line], separator: str, file: str
) -> None:
    """``suspects`` holds the fields of some of the lines as they were split, by line number."""
    if not suspects:
        return
    rows = _Rows(lines[:_SAMPLE_ROWS], suspects, separator)
    for first, fields in suspects.items():
        number = first
        for column, field in enumerate(fields):
            where = f"the cell in column {column_letters(column)}"
            breaks = len(_LINE_END.findall(field))
            if field.strip(" ") == separator and len(fields) < rows.width:
                problem = f"two quotation marks make one of {where} and the next"
            elif breaks and rows.swallowed(fields, column):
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

    def __init__(self, lines: Sequence[Line], suspects: Container[int], separator: str) -> None:
        self.separator = separator
        # The header may have a cell of several lines, and so may every row.
        widths = Counter(len(line.cells) for line in lines if line.number not in suspects)
        widths[next((len(line.cells) for line in lines if len(line.cells) > 1), 1)] += 1
        self.width = max(widths, key=lambda width: (width > 1, widths[width], width))
        self.widths = {width for width in widths if width > max(self.width / 2, 1)}
        table = [line for line in lines if len(line.cells) in self.widths]
        self.numeric = [n for n in range(self.width) if _mostly(_NUMBER, table, n)]
        codes = (_CODE.fullmatch(shown(line.at(0))) for line in table)
        #: The letters of the IDs or designators with which the rows begin, if they do.
        self.letters = {code[1] for code in codes if code} if _mostly(_CODE, table, 0) else set()

    def swallowed(self, fields: list[str], column: int) -> bool:
        parts = _LINE_END.split(fields[column])
        opening, closing = parts[0].strip(" "), parts[-1].strip(" ")
        if self.separator not in fields[column]:
            # It would have to join the end of one row to the beginning of the next.
            halves = {column + 1, len(fields) - column}
            return halves <= self.widths and len(fields) > max(self.widths)
        # Each mark stands alone in a cell.
        if opening[:1] in ("", self.separator) and (
            closing.endswith(self.separator) or not (closing or column)
        ):
            return True
        # In prose a space follows the comma. Typed rows may have one too, but must show more.
        for is_spaced in (False, True):
            pattern = re.escape(self.separator) + ("" if is_spaced else "(?! )")
            first, *later = (re.split(pattern, part) for part in parts)
            first, inside = [*fields[:column], *first], list(map(len, later))
            later[-1] += fields[column + 1 :]
            if min(len(first), len(later[-1])) < min(self.widths, default=2):
                continue
            if self._has_its_numbers(first) and any(
                self._is_row([cell.strip() for cell in cells], count, is_spaced=is_spaced)
                for cells, count in zip(later, inside, strict=True)
            ):
                return True
        return False

    def _is_row(self, cells: list[str], inside: int, *, is_spaced: bool) -> bool:
        """Whether cells make a row, of which so many come from inside the quotation marks."""
        if len(cells) not in self.widths or not any(cells) or not self._has_its_numbers(cells):
            return False
        has_number = any(_NUMBER.match(cells[n]) for n in self.numeric if n < inside)
        if not self.letters or not cells[0]:
            return has_number or not is_spaced
        if code := _CODE.fullmatch(cells[0]):
            return has_number or code[1] in self.letters
        return has_number and not is_spaced

    def _has_its_numbers(self, cells: list[str]) -> bool:
        filled = filter(None, (cells[n].strip() for n in self.numeric if n < len(cells)))
        fitting = [_NUMBER.match(cell) is not None for cell in filled]
        return 2 * sum(fitting) >= len(fitting)


def _mostly(pattern: re.Pattern[str], lines: Sequence[Line], column: int) -> bool:
    """Half is enough, since the header is among the lines."""
    texts = [text for line in lines if (text := shown(line.at(column))) and "\n" not in text]
    return bool(texts) and 2 * sum(bool(pattern.match(text)) for text in texts) >= len(texts)
