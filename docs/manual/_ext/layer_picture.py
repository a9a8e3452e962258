"""The layers as a picture, drawn from the contracts that import-linter checks."""

import tomllib
from collections.abc import Iterator
from pathlib import Path

from docutils import nodes

_PROJECT = Path(__file__).parents[3] / "pyproject.toml"
_WIDTH, _LEFT, _LINE, _LETTER = 760, 185, 30, 7.3


def layers() -> Iterator[nodes.Node]:
    contracts = tomllib.loads(_PROJECT.read_text(encoding="utf-8"))["tool"]["importlinter"]
    order = {c["containers"][0]: c["layers"] for c in contracts["contracts"] if "layers" in c}
    shapes, top = [], 0
    for layer in order["sphinx_safety"]:
        rooms, lines = _rooms(order.get(f"sphinx_safety.{layer}", []), top + 4)
        height = lines * _LINE + 6
        shapes += [
            f'<rect x="22" y="{top}" width="{_WIDTH - 22}" height="{height}" rx="4" fill="#dde6f0"/>',
            f'<text x="32" y="{top + 22}" font-weight="bold">{layer}</text>',
            *rooms,
        ]
        top += height + 5
    arrow = f'<path d="M9 0V{top - 7}m-5-9 5 9 5-9" fill="none" stroke="#5b7794" stroke-width="2"/>'
    svg = (
        f'<svg viewBox="0 0 {_WIDTH} {top}" font-family="monospace" font-size="12" fill="#14202c" '
        f'role="img" aria-label="The layers of the package">{arrow}{"".join(shapes)}</svg>'
    )
    yield nodes.raw("", svg, format="html")


def _rooms(rooms: list[str], top: int) -> tuple[list[str], int]:
    """A box for each, in lines, and the number of lines."""
    shapes, left, line = [], float(_LEFT), 0
    for room in rooms:
        width = len(room) * _LETTER + 14
        if left + width > _WIDTH - 16:
            left, line = _LEFT, line + 1
        y = top + line * _LINE
        shapes += [
            f'<rect x="{left:.0f}" y="{y + 2}" width="{width:.0f}" height="24" rx="3" fill="#fff"/>',
            f'<text x="{left + 7:.0f}" y="{y + 18}">{room}</text>',
            f'<text x="{left + width + 3:.0f}" y="{y + 18}">{"›" * (room != rooms[-1])}</text>',
        ]
        left += width + 14
    return shapes, line + 1
