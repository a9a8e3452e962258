"""What Excel accepts. It calls a workbook damaged, or drops content, past any of these."""

import re

#: In UTF-16 units, of 32,767.
MAX_TEXT = 32_000
MAX_ROWS, MAX_COLUMNS, MAX_LINKS, MAX_HEIGHT = 1_048_576, 16_384, 65_000, 409
#: Of a formula: its characters, the bytes of its parsed form, and the arguments of one function.
MAX_LENGTH, MAX_BYTES, MAX_ARGUMENTS = 8_192, 16_384, 255
#: Excel counts only functions, but LibreOffice counts plain brackets too, to about 100.
MAX_NESTING = 64
#: The sizes of a number in a formula.
SMALLEST, LARGEST = 2.3e-308, 9.9e307
#: Names to which Excel gives a meaning of its own, in lower case.
RESERVED_NAMES = frozenset(
    {"print_area", "print_titles", "sheet_title", "consolidate_area", "data_form"}
    | {f"auto_{event}" for event in ("open", "close", "activate", "deactivate")}
)

_TOKEN = re.compile(r"(?P<number>[\d.]+(?:E[-+]?\d+)?)|(?P<word>\w+\(?)|.")
_BYTES = {"number": 9, "word": 5}
#: No formula of this length can break a limit.
_SHORT = 2 * MAX_NESTING - 20


def fits(formula: str) -> bool:
    """Whether it keeps to the limits, with room left for the guards that go around it."""
    if len(formula) <= _SHORT:
        return True
    if len(formula) > MAX_LENGTH - 1000:
        return False
    size, arguments = 0, []
    for match in _TOKEN.finditer(formula):
        token = match[0]
        size += _BYTES.get(match.lastgroup or "", 1)
        if token.endswith("("):
            arguments.append(1)
        elif token == ")":
            arguments.pop()
        elif token == ",":
            arguments[-1] += 1
        if arguments and (len(arguments) > MAX_NESTING - 4 or arguments[-1] > MAX_ARGUMENTS):
            return False
    return size <= MAX_BYTES - 2000


def shortened(text: str) -> str:
    if len(text) <= MAX_TEXT // 2 or len(units := text.encode("utf-16-le")) <= 2 * MAX_TEXT:
        return text
    return units[: 2 * MAX_TEXT].decode("utf-16-le", errors="ignore") + " […]"
