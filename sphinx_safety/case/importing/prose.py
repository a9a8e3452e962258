"""Plain text in which a run of lines such as ``| a | b |`` is a table."""

import re
from collections.abc import Iterator
from itertools import groupby

#: The ``markup`` of an item whose text holds such tables.
ROWS = "rows"


def is_row(line: str) -> bool:
    return line.startswith("| ") and line.endswith(" |") and len(line) > 3


def blocks_in(text: str) -> Iterator[str | list[list[str]]]:
    """Each paragraph, and each table as its rows, which are of one length."""
    for width, lines in groupby(filter(str.strip, text.splitlines()), lambda x: len(_cells(x))):
        if width:
            yield list(map(_cells, lines))
        else:
            yield from lines


def _cells(line: str) -> list[str]:
    parts = re.split(r"(?<!\\)\|", line)[1:-1] if is_row(line) else []
    return [part.strip().replace("\\|", "|") for part in parts] if len(parts) > 1 else []
