"""Imported text with its tables, as reStructuredText or MyST."""

from collections.abc import Iterator

from sphinx_safety.case.importing.prose import blocks_in
from sphinx_safety.exports.markup import escape_myst, escape_rst

_WIDEST_LINE = 100


def with_tables(text: str, language: str) -> Iterator[str]:
    """The source of each paragraph and table."""
    escape = escape_rst if language == "rst" else escape_myst
    for block in blocks_in(text):
        if isinstance(block, str):
            yield escape(block)
            continue
        rows = [list(map(escape, row)) for row in block]
        listed = [
            f"{'  ' if column else '* '}- {cell}".rstrip()
            for row in rows
            for column, cell in enumerate(row)
        ]
        if language == "myst":
            yield "\n".join(["```{list-table}", *listed, "```"])
        else:
            yield _simple_table(rows) or "\n   ".join([".. list-table::\n", *listed])


def _simple_table(rows: list[list[str]]) -> str | None:
    """Easier to read, but only for short cells whose width is sure."""
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    is_plain = all(row[0] and "".join(row).isascii() for row in rows)
    if not is_plain or sum(widths) > _WIDEST_LINE:
        return None
    rule = ["=" * width for width in widths]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in (rule, *rows, rule))
