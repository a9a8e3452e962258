"""Imported text with its tables, as nodes."""

from docutils import nodes

from sphinx_safety.case.importing.prose import blocks_in


def _paragraph(text: str) -> nodes.paragraph:
    return nodes.paragraph("", text, support_smartquotes=False)


def with_tables(text: str) -> list[nodes.Node]:
    return [_paragraph(b) if isinstance(b, str) else _table(b) for b in blocks_in(text)]


def _table(rows: list[list[str]]) -> nodes.table:
    columns = [nodes.colspec(colwidth=1) for _ in rows[0]]
    body = (nodes.row("", *(nodes.entry("", _paragraph(cell)) for cell in row)) for row in rows)
    group = nodes.tgroup("", *columns, nodes.tbody("", *body), cols=len(columns))
    return nodes.table("", group, classes=["colwidths-auto"])
