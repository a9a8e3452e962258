"""CSV and TSV files."""

import csv
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables.formats.text.stray_quotes import is_suspect, refuse_stray_quotes
from sphinx_safety.readers.tables.grid import (
    Candidate,
    Content,
    Grid,
    Line,
    Place,
    Unreadable,
    clean,
    past_limit,
    within_limits,
)
from sphinx_safety.readers.tables.limits import (
    HEADER_SEARCH_ROWS,
    MAX_COLUMNS,
    MAX_LINE_CHARACTERS,
    MAX_LINES,
)

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}

_SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n"])"?[ ]*(?=[\r\n])', re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]++(?:\r\n?|\n)?|\r\n?|\n")
_CODE_FENCE = re.compile(r"```\w*")
_ERROR_VALUE = re.compile(
    r"#(?:N/A|NV|(?:REF|DIV/0|VALUE|NUM|NULL|SPILL|CALC|BEZUG|WERT|ZAHL)!|NAME\?|##+)|Err:5\d\d"
)


def candidates(text: str, file: str) -> list[Candidate]:
    """The file split at each possible separator. The header decides which is right."""
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise past_limit(Place(file), MAX_LINES, "lines")
    separators = [separator for separator in SEPARATORS if separator in text] or [","]
    if declared := _SEPARATOR_LINE.match(text):
        separators = [declared[1]]
        text = text[declared.end() :]
    if _has_endless_line(text):
        raise past_limit(Place(file), MAX_LINE_CHARACTERS, "characters in one line")
    found = []
    for separator in separators:
        head: list[Line] = []
        try:
            for line in islice(_lines(text, separator, file), HEADER_SEARCH_ROWS):
                head.append(line)
        except InputError:
            pass  # Loading meets the fault again, and reports it, if this separator is right.
        found.append(Candidate(head, partial(_grid, text, separator, file), separator=separator))
    return found


def _has_endless_line(text: str) -> bool:
    start = 0
    while (end := start + MAX_LINE_CHARACTERS + 1) <= len(text):
        start = max(text.rfind("\n", start, end), text.rfind("\r", start, end)) + 1
        if not start:
            return True
    return False


def _grid(text: str, separator: str, file: str) -> Grid:
    suspects: dict[int, list[str]] = {}
    lines = within_limits(_lines(text, separator, file, suspects), Place(file))
    refuse_stray_quotes(suspects, lines, separator, file)
    return Grid(lines)


def _lines(
    text: str, separator: str, file: str, suspects: dict[int, list[str]] | None = None
) -> Iterator[Line]:
    """Strictly where ``suspects`` is given, which then gets the rows that may hide others."""
    strict = suspects is not None and '"' in text
    source = (match[0] for match in _LINE.finditer(text))
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=strict)
    number = 1
    try:
        for fields in reader:
            first, number = number, reader.line_num + 1
            if not any(fields):
                continue
            # Some programs pad every row to the width of the sheet.
            if not any(fields[MAX_COLUMNS:]):
                del fields[MAX_COLUMNS:]
            if strict and suspects is not None and is_suspect(fields, separator):
                suspects[first] = fields
            cells = [_content(field) for field in fields[: MAX_COLUMNS + 1]]
            if any(cells) and not (len(cells) == 1 and _CODE_FENCE.fullmatch(fields[0].strip())):
                yield Line(first, cells)
    except csv.Error as error:
        raise Place(file, row=number).error(
            f"the row cannot be split into cells ({error}). Look for a "
            "quotation mark that is not closed, such as a ditto mark; inside a quoted cell, "
            'write it twice ("").'
        ) from None


def _content(field: str) -> Content:
    text = clean(field)
    if text.startswith(("#", "Err:")) and _ERROR_VALUE.fullmatch(text):
        return Unreadable(text, f"holds the spreadsheet error {text}. Mend it, and export again.")
    return text
