"""The formulas of an xls sheet, of which xlrd gives only the saved results.

The layout of the records is that of Microsoft's specification [MS-XLS].
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

from sphinx_safety.readers.tables.formats.formulas import Formula, Position, Trust
from sphinx_safety.readers.tables.grid import column_letters

_FORMULA, _BEGIN, _END, _SHEET, _SHARED = 0x06, 0x809, 0x0A, 0x85, 0x4BC
_CALCULATION_MODE, _PRECISION, _UNCALCULATED, _CALCULATE_ON_SAVE = 0x0D, 0x0E, 0x5E, 0x5F
_OFF = b"\0\0"
_XLWT = (0x5C, b"None".ljust(112))  # The record that names the author.
_EMPTY_LITERAL = b"\x17\0"
_BINARY = {0x03: "+", 0x04: "-", 0x05: "*", 0x06: "/", 0x07: "^"}
_UNARY = {0x12: "{}", 0x13: "(-{})", 0x14: "({}%)", 0x15: "{}"}
_FUNCTIONS = {4: "SUM", 6: "MIN", 7: "MAX", 183: "PRODUCT"}


@dataclass
class SheetFormulas:
    trust: Trust
    formulas: dict[Position, Formula] = field(default_factory=dict)
    empty: set[Position] = field(default_factory=set)
    """The formulas for which the empty text is saved in place of a result."""
    can_be_empty: bool = False
    """Whether one of them has an empty text of its own to give."""


def read_formulas(stream: bytes, start: int, version: int) -> list[SheetFormulas]:
    """For each worksheet of the workbook that begins at ``start``."""
    shared = list(_records(stream, start))
    trust = Trust.ROUNDED if (_PRECISION, _OFF) in shared else Trust.CALCULATED
    sheets = [
        _sheet(_records(stream, start + int.from_bytes(data[:4], "little")), trust, version)
        for kind, data in shared
        if kind == _SHEET and data[5] == 0
    ]
    # The library xlwt saves the empty text for every formula, but it can be a true result too.
    is_written = all(len(sheet.empty) == len(sheet.formulas) for sheet in sheets) and (
        _XLWT in shared or not any(sheet.can_be_empty for sheet in sheets)
    )
    for sheet in sheets:
        if not is_written and sheet.trust is not Trust.STALE:
            # No arithmetic gives a text.
            sheet.empty = {cell for cell in sheet.empty if "(" in sheet.formulas[cell].text}
    return sheets


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """Those of one part of the workbook, without the charts that lie inside it."""
    depth = 0
    while True:
        kind, length = struct.unpack_from("<HH", stream, position)
        position += 4 + length
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[position - length : position]


def _sheet(records: Iterator[tuple[int, bytes]], trust: Trust, version: int) -> SheetFormulas:
    sheet = SheetFormulas(trust)
    cells: dict[Position, tuple[bytes, bytes]] = {}
    shared: dict[bytes, bytes] = {}
    switched_off = set()
    tokens = b""
    for kind, data in records:
        if kind == _FORMULA:
            row, column, _, result, length = struct.unpack_from("<HHH8s6xH", data)
            tokens = data[22 : 22 + length]
            cells[row + 1, column] = result, tokens
        elif kind == _SHARED:
            # It follows the first cell that refers to it, and all refer to it in the same way.
            shared[tokens] = data[10 : 10 + int.from_bytes(data[8:10], "little")]
        elif kind == _UNCALCULATED:
            sheet.trust = Trust.STALE
        elif kind in (_CALCULATION_MODE, _CALCULATE_ON_SAVE) and data == _OFF:
            switched_off.add(kind)
    if len(switched_off) == 2:
        sheet.trust = Trust.STALE
    for position, (result, reference) in cells.items():
        tokens = shared.get(reference, reference)
        text = _text(tokens, position) if version >= 80 else ""
        sheet.formulas[position] = Formula(text, is_placeholder=not any(result))
        if result[0] == 3 and result[6:] == b"\xff\xff":
            sheet.empty.add(position)
            sheet.can_be_empty |= _EMPTY_LITERAL in tokens
    return sheet


def _text(tokens: bytes, cell: Position) -> str:
    """A formula of plain arithmetic in Excel's notation, and any other as "".

    xlrd's own decompiler drops the brackets of ``A1/(B1*C1)``.
    """
    stack: list[str] = []
    position = 0
    try:
        while position < len(tokens):
            position += 1 + _apply(
                tokens[position], tokens[position + 1 : position + 9], stack, cell
            )
    except (LookupError, struct.error):
        return ""
    return stack[0] if len(stack) == 1 else ""


def _apply(token: int, data: bytes, stack: list[str], cell: Position) -> int:
    """Apply one token of reverse Polish notation, and give the length of its data."""
    kind = token if token < 0x20 else token & 0x1F | 0x20
    if kind in _BINARY:
        stack[-2:] = [f"({stack[-2]}{_BINARY[kind]}{stack[-1]})"]
        return 0
    if kind in _UNARY:
        stack[-1] = _UNARY[kind].format(stack[-1])
        return 0
    if kind == 0x19 and data[0] in (0x01, 0x10, 0x40, 0x41):  # A sum of one term, or a space.
        if data[0] == 0x10:
            stack[-1] = f"SUM({stack[-1]})"
        return 3
    if kind in (0x1E, 0x1F):
        layout = "<H" if kind == 0x1E else "<d"
        stack.append(repr(struct.unpack_from(layout, data)[0]))
        return struct.calcsize(layout)
    if kind == 0x22 and data[0]:
        count, function = struct.unpack_from("<BH", data)
        stack[-count:] = [f"{_FUNCTIONS[function]}({','.join(stack[-count:])})"]
        return 3
    corners = {0x24: 1, 0x25: 2, 0x2C: 1, 0x2D: 2}[kind]
    numbers = struct.unpack_from(f"<{2 * corners}H", data)
    origin = (cell[0] - 1, cell[1]) if kind >= 0x2C else (0, 0)
    ends = zip(numbers[:corners], numbers[corners:], strict=True)
    stack.append(":".join(_address(row, column, origin) for row, column in ends))
    return 4 * corners


def _address(row: int, column: int, origin: Position) -> str:
    row += origin[0] if column & 0x8000 else 0
    column += origin[1] if column & 0x4000 else 0
    return f"{column_letters(column % 256)}{row % 65_536 + 1}"
