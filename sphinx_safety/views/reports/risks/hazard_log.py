"""The hazard log."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.vocabulary import COLUMN_NAMES, ITEM_TYPES
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.views.model import (
    Block,
    Cell,
    Column,
    Link,
    Table,
    joined,
    links,
    rate,
    without_empty_columns,
)
from sphinx_safety.views.reports import Report, Request, or_nothing
from sphinx_safety.views.status import level, risk, status, status_of

Source = tuple[str, Callable[[Assessment, Item], Cell]]


def _thrs(case: Assessment, item: Item) -> Cell:
    def line(key: str) -> Cell:
        thr = case.thrs[key]
        return joined([Link(key), rate(thr.thr, thr.digits), status(thr.verdict)], " ")

    return joined(map(line, case.graph.sources(item.id, "limits")), "\n")


def _written(name: str) -> Callable[[Assessment, Item], Cell]:
    return lambda _, item: item.options.get(name) or item.extras.get(name)


COLUMNS: dict[str, Source] = {
    **{
        option.name: (option.label, _written(option.name))
        for option in ITEM_TYPES["hazard"].options
        if option.name in COLUMN_NAMES
    },
    "id": ("ID", lambda _, item: Link(item.id)),
    "title": ("Hazard", lambda _, item: item.title),
    "description": ("Description", lambda _, item: item.content),
    "initial_risk": ("Initial risk", lambda case, item: risk(case.hazards[item.id].initial)),
    "residual_risk": ("Residual risk", lambda case, item: risk(case.hazards[item.id].residual)),
    "thr": ("THR", _thrs),
    "sil": ("SIL", lambda case, item: level(case.integrity.levels.get(item.id))),
    "mitigations": (
        "Mitigated by",
        lambda case, item: links(case.graph.sources(item.id, "mitigates"), "\n"),
    ),
    "status": ("Status", status_of),
}
DEFAULT_COLUMNS = (
    *("id", "title", "cause", "consequence", "severity", "initial_risk"),
    *("mitigations", "thr", "residual_risk", "owner", "status"),
)
_FILTERS = ("status", "initial_risk", "residual_risk", "sil")


def _columns(names: Sequence[str]) -> list[Source]:
    """Besides ours, a column may be any field of the project's own that a hazard has."""
    return [COLUMNS.get(name) or (name[:1].upper() + name[1:], _written(name)) for name in names]


def _chosen(case: Assessment, request: Request) -> Sequence[str]:
    written = [name.strip() for name in request.options.get("columns", "").split(",")]
    return list(filter(None, written)) or case.settings.hazard_columns


def hazard_log(case: Assessment, request: Request) -> Table:
    chosen = _chosen(case, request)
    columns = _columns(chosen or DEFAULT_COLUMNS)
    rows = [[cell(case, item) for _, cell in columns] for item in request.select(case, "hazard")]
    table = Table([label for label, _ in columns], rows, wide=len(columns) > 5, sortable=True)
    return table if chosen else without_empty_columns(table)


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    table, hazards = hazard_log(case, request), request.select(case, "hazard")
    every = {
        name: Column(label, [cell(case, item) for item in hazards])
        for name, (label, cell) in COLUMNS.items()
    }
    optional = [it for it in every.values() if it.label not in table.columns and any(it.cells)]
    filters = [every[name] for name in _FILTERS]
    yield or_nothing(replace(table, optional=optional, filters=filters, name="hazards"), "hazards")


def _check(case: Assessment, request: Request) -> None:
    known = {*COLUMNS, *(name for item in case.graph.of_kind("hazard") for name in item.extras)}
    for name in _chosen(case, request) if "columns" in request.options else ():
        if name not in known:
            raise InputError(f"The hazard log has no column '{name}'.{suggest(name, known)}")


REPORT = Report(
    "hazard-log",
    "Every hazard with its risks, mitigations, THRs and status.",
    _build,
    {"columns": f"Names between commas, out of: {', '.join(COLUMNS)}, or a field of your own."},
    check=_check,
)
