"""``safety-case.xlsx``."""

from sphinx_safety import __version__
from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.importing.columns import OWN_SHEET
from sphinx_safety.case.model.declaration import ItemType
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.exports.workbook import calculations, fmeda, tables, verdicts
from sphinx_safety.exports.workbook.book import FILLS, Book, Sheet
from sphinx_safety.exports.workbook.cells import Cells
from sphinx_safety.methods.framework import DataTable
from sphinx_safety.views.model import Block, Folded, Link, Table, plain
from sphinx_safety.views.parts.coverage import coverage
from sphinx_safety.views.parts.details import data_table, detail_blocks
from sphinx_safety.views.reports import Request
from sphinx_safety.views.reports.overview.findings import (
    answers_table,
    changed_rules,
    findings_table,
)
from sphinx_safety.views.reports.process.roles import role_table
from sphinx_safety.views.reports.risks.hazard_log import hazard_log
from sphinx_safety.views.reports.risks.traceability import traceability
from sphinx_safety.views.status import status
from sphinx_safety.views.verdict import verdict_banner

_HOW = (
    "Blue cells are inputs. Change one, and the calculations and the THR verdicts follow.",
    'A value that is not live, as from an iterative method, reads "rebuild" once one of its inputs differs.',
    "The other sheets, and the verdict above, show the case as it was built.",
)
_BOLD = {"bold": True, "font_size": 11}


def as_workbook(case: Assessment) -> bytes:
    book, request, analyses = Book(case), Request(), fmeda.analyses_of(case)
    first = {
        "Hazard log": hazard_log(case, request),
        verdicts.NAME: None,
        "SIL allocations": tables.allocation_table(case),
        "Requirements": tables.requirement_table(case),
        "Traceability": traceability(case, request),
    }
    kinds = [k for k in ITEM_TYPES.values() if not k.sheet and case.graph.of_kind(k.name)]
    last = {_sheet_of(kind): tables.declared_table(case, kind) for kind in kinds}
    last |= {name: table for name, table in tables.argument_tables(case) if table.rows}
    last |= {
        "Roles": role_table(case, request),
        "Findings": findings_table(case, request),
        **({"Answered doubts": answers_table(case, request)} if case.answered else {}),
        OWN_SHEET: tables.item_table(case),
    }
    details = _details(case)
    middle = [
        calculations.NAME,
        *([fmeda.NAME] if analyses else []),
        *(["Calculation tables"] if details else []),
    ]
    sheets = {name: Sheet(book, name) for name in ("Summary", *first, *middle, *last)}
    book.anchors = _anchors(case)
    _summary(sheets["Summary"])
    for name, table in (first | last).items():
        if table and table.columns:
            sheets[name].table(table)
    cells = Cells(book)
    verdicts.write_verdicts(sheets[verdicts.NAME], cells)
    sums = fmeda.write_fmeda(sheets[fmeda.NAME], analyses) if analyses else {}
    calculations.write_calculations(sheets[calculations.NAME], cells, sums)
    for key, table in details:
        sheet = sheets["Calculation tables"]
        sheet.set_widths((34, *[20] * 16))
        sheet.remark(f"{key}: {table.title}", _BOLD)
        sheet.table(table, whole_sheet=False)
        sheet.next()
    return book.finish()


def _sheet_of(kind: ItemType) -> str:
    return kind.sheet or kind.plural or f"{kind.label}s"


def _anchors(case: Assessment) -> dict[str, tuple[str, int]]:
    items = (key for key, item in case.items.items() if item.safety)
    anchors = {key: (OWN_SHEET, row) for row, key in enumerate(items, 1)}
    for kind in ITEM_TYPES.values():
        # These sheets have just one row an item.
        if not kind.sheet or kind.name in ("hazard", "thr", "safety-requirement"):
            rows = enumerate(case.graph.of_kind(kind.name), 1)
            anchors |= {item.id: (_sheet_of(kind), row) for row, item in rows}
    row = 1
    for item in case.graph.of_kind("calculation"):
        anchors[item.id] = (calculations.NAME, row)
        row += calculations.rows_of(case, item.id)
    return anchors


def _details(case: Assessment) -> list[tuple[str, Table]]:
    found: list[tuple[str, Table]] = []
    for key, outcome in case.evaluated.items():
        details = outcome.result.details if outcome.result else ()
        found += [(key, data_table(detail)) for detail in details if isinstance(detail, DataTable)]
        views = (detail for detail in details if getattr(detail, "view", None) == "fmeca")
        blocks: list[Block] = [block for detail in views for block in detail_blocks(detail)]
        for block in blocks:
            blocks += block.blocks if isinstance(block, Folded) else ()
        found += [(key, block) for block in blocks if isinstance(block, Table)]
    return found


def _summary(sheet: Sheet) -> None:
    book, case = sheet.book, sheet.book.case
    banner = verdict_banner(case)
    sheet.remark(
        f"{case.project.name} {case.project.version}".strip(), {"bold": True, "font_size": 15}
    )
    sheet.remark(f"Written by sphinx-safety {__version__}")
    sheet.next()
    for text, style in ((banner.headline, _BOLD), (plain(banner.text), {})):
        fill = {"bg_color": FILLS[banner.tone], "border": 0, "text_wrap": False}
        for column in range(6):
            sheet.text(column, "" if column else text, fill, style)
        sheet.next()
    sheet.next()
    for line in _HOW:
        sheet.remark(line)
    sheet.next()
    sheet.head(
        ("THR", "Title", "Tolerable (/h)", "Achieved (/h)", "Margin", "Verdict"),
        (30, 48, 22, 16, 12, 18),
    )
    for key, thr in case.thrs.items():
        sheet.put(0, Link(key))
        sheet.text(1, case.items[key].title)
        rate = verdicts.rate_format(thr)
        live = (
            ("thr", thr.thr, rate),
            ("achieved", thr.achieved, rate),
            ("margin", thr.margin, verdicts.MARGIN),
        )
        for column, (name, value, look) in enumerate(
            (*live, ("verdict", status(thr.verdict).text, {})), 2
        ):
            if value is not None:
                sheet.formula(column, book.name(key, name), value, look)
        sheet.next()
    sheet.colour_verdicts(5)
    for title, table in (
        ("Coverage", coverage(case)),
        ("Rules changed by this project", changed_rules(case)),
    ):
        if table.rows:
            sheet.next()
            sheet.remark(title, _BOLD)
            sheet.table(table, whole_sheet=False)
