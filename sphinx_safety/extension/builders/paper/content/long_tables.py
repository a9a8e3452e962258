"""The tables that we generate and that would break up the text: each leaves a pointer to an appendix."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from docutils import nodes

from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.extension.builders.paper.content.making import (
    has_class,
    is_wide,
    page_number,
    row,
    section,
    table,
)
from sphinx_safety.extension.builders.paper.typst.measure import CELL_PADDING, extent
from sphinx_safety.extension.builders.paper.walk import elements
from sphinx_safety.relations import grouped
from sphinx_safety.views.reports import reports

#: A table with more rows than this goes to the appendix.
MAX_ROWS = 25
#: The start of the key of such a table.
POINTER = "safety-long-table-"
_LAST = "safety-last"
#: A wide table with no more rows than this is printed upright, with its rows as columns.
MAX_TRANSPOSED = 4
#: In em: the width of an upright page in small type, and what a column of running text needs.
_UPRIGHT, _PROSE = 59.0, 11.0


def set_aside(home: nodes.Element) -> list[nodes.section]:
    """Move the long tables of reports and brief items to appendices, of which the turned come last."""
    holders = [n for n in elements([home]) if n.get("safety_report") or n.get("safety_brief")]
    found: list[tuple[str, nodes.table]] = []
    for holder in holders:
        if name := holder.get("safety_report"):
            _give_titles(holder, reports()[name].caption)
        for index, each in enumerate(holder.children):
            if not isinstance(each, nodes.table) or not _may_move(each):
                continue
            rows = _rows(each)
            count = len(rows) - 1
            if is_wide(each) and _fits_upright(rows):
                each["classes"].remove("safety-wide")
            if has_class(each, "safety-inputs") and count > 2 * MAX_ROWS:
                each.insert(0, nodes.title("", "Inputs as written"))
            if is_wide(each) and count <= MAX_TRANSPOSED:
                holder[index] = _transposed(each, rows)
            elif (is_wide(each) or count > MAX_ROWS) and isinstance(each[0], nodes.title):
                holder[index] = _pointer(each, holder, f"{POINTER}{len(found)}")
                found.append((_heading(holder), each))
    groups = grouped(sorted(found, key=lambda pair: is_wide(pair[1])))
    appendices = (section(heading, *tables) for heading, tables in groups.items())
    return sorted(appendices, key=lambda appendix: is_wide(appendix[-1]))


def mark_last(content: Sequence[nodes.Node]) -> None:
    """Give the class ``safety-last`` to the tables after which the page turns or the pages end."""
    tables = [node for node in elements(content) if isinstance(node, nodes.table)]
    for each, following in pairwise([*tables, None]):
        assert each is not None
        is_last = following is None or is_wide(each) != is_wide(following)
        each["classes"] = [name for name in each["classes"] if name != _LAST] + [_LAST] * is_last


def _heading(holder: nodes.Element) -> str:
    if name := holder.get("safety_report"):
        return reports()[name].caption
    kind = next(kind for kind in ITEM_TYPES.values() if has_class(holder, f"safety-{kind.name}"))
    return f"{kind.label} tables"


def _may_move(each: nodes.table) -> bool:
    return has_class(each, "safety-table") and not has_class(each, "safety-items")


def _give_titles(report: nodes.Element, caption: str) -> None:
    """A table with no title takes the report's, with the heading right above it."""
    for above, each in list(pairwise([None, *report.children])):
        if isinstance(each, nodes.table) and _may_move(each) and len(each) == 1:
            title = caption
            if isinstance(above, nodes.rubric) and not above["ids"]:
                title = f"{caption}: {above.astext()}"
                report.remove(above)
            each.insert(0, nodes.title("", title))


def _rows(each: nodes.table) -> list[nodes.Node]:
    return [line for part in each[-1].children for line in part.children]


def _columns(rows: list[nodes.Node]) -> Iterator[tuple[nodes.Node, ...]]:
    return zip(*(line.children for line in rows), strict=True)


def _fits_upright(rows: list[nodes.Node]) -> bool:
    sizes = ([extent(entry) for entry in column] for column in _columns(rows))
    needs = (max(max(least, min(whole / 2, _PROSE)) for least, whole in each) for each in sizes)
    return sum(need + CELL_PADDING for need in needs) <= _UPRIGHT


def _transposed(each: nodes.table, rows: list[nodes.Node]) -> nodes.table:
    lines = [row(entry.children for entry in column) for column in _columns(rows)]
    made = table((), lines[1:], widths=(1, *[3] * (len(rows) - 1)))
    next(made.findall(nodes.tgroup)).insert(len(rows), nodes.thead("", lines[0]))
    next(made.findall(nodes.colspec))["stub"] = True
    made[0:0] = each.children[:-1]
    return made


def _pointer(each: nodes.table, holder: nodes.Element, key: str) -> nodes.paragraph:
    """Its reference gets the table's number once there is one."""
    each["ids"].append(key)
    each["classes"].append("safety-long")
    title = each[0]
    assert isinstance(title, nodes.title)
    pointer = nodes.paragraph("", f"{title.astext()}: see ", nodes.reference(key=key))
    pointer += [nodes.Text(", on page "), page_number(key=key), nodes.Text(".")]
    if item := holder.get("safety_item"):
        title[0:0] = [nodes.reference("", item, key=holder["ids"][0]), nodes.Text(": ")]
    return pointer
