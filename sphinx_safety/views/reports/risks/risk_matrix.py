"""The risk matrix, with each hazard in its cell."""

from collections.abc import Callable, Iterable, Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.formatting import format_rate
from sphinx_safety.views.model import (
    Block,
    Cell,
    Paragraph,
    Shaded,
    Strong,
    Table,
    counted,
    joined,
    links,
)
from sphinx_safety.views.reports import Report, Request
from sphinx_safety.views.status import TONES

STAGES = {"initial": "before", "residual": "after"}
_MOST_IN_A_CELL = 4

#: Hazards by their frequency class and severity.
Cells = dict[tuple[str, str], list[str]]


def _stages(request: Request) -> list[str]:
    chosen = request.options.get("risk", "both")
    if chosen not in (*STAGES, "both"):
        raise InputError(f"The :risk: '{chosen}' is not known. Choose initial, residual or both.")
    return list(STAGES) if chosen == "both" else [chosen]


def hazards_by_cell(case: Assessment, request: Request, stage: str) -> Cells:
    cells: Cells = {}
    for item in request.select(case, "hazard"):
        hazard = case.hazards[item.id]
        risk = hazard.initial if stage == "initial" else hazard.residual
        if hazard.live and risk and hazard.severity:
            cells.setdefault((risk.frequency.name, hazard.severity), []).append(item.id)
    return cells


def left_out(case: Assessment, request: Request, stages: Iterable[Cells]) -> list[str]:
    """The hazards that some of these matrices lack."""
    shown = [{key for keys in cells.values() for key in keys} for cells in stages]
    hazards = request.select(case, "hazard")
    return [item.id for item in hazards if any(item.id not in keys for keys in shown)]


def matrix_of(
    case: Assessment, title: str, content: Callable[[str, str], Cell], brief: bool = False
) -> Table:
    """``content`` gives what stands under the risk, by frequency and severity.

    A ``brief`` matrix leaves out the rate at which each class starts.
    """
    matrix = case.settings.risk_matrix
    rows: list[list[Cell]] = []
    for row in matrix.frequencies:
        bound = f"from {format_rate(row.lowest_rate)}" if row.lowest_rate and not brief else None
        shaded = (
            Shaded(joined([risk, content(row.name, severity)], "\n"), TONES[risk])
            for severity, risk in zip(matrix.severities, row.risks, strict=True)
        )
        rows.append([joined([Strong(row.name.capitalize()), bound], "\n"), *shaded])
    columns = ("Frequency", *(name.capitalize() for name in matrix.severities))
    return Table(columns, rows, title, [1] * len(columns), style="matrix")


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    stages = {stage: hazards_by_cell(case, request, stage) for stage in _stages(request)}
    for stage, cells in stages.items():
        yield from _matrix(case, stage, cells)
    if missing := left_out(case, request, stages.values()):
        said = "Not shown where unclassified, transferred or cancelled: "
        yield Paragraph((said, *links(missing)), small=True)


def _matrix(case: Assessment, stage: str, cells: Cells) -> Iterator[Block]:
    """A crowded cell holds a count, and its hazards follow the matrix."""
    crowded: list[Block] = []

    def content(frequency: str, severity: str) -> Cell:
        keys = cells.get((frequency, severity), [])
        if len(keys) <= _MOST_IN_A_CELL:
            return links(keys)
        number = counted(len(keys), "hazard")
        lead = Strong(f"{severity.capitalize()} and {frequency}, {number}: ")
        crowded.append(Paragraph((lead, *links(keys)), small=True))
        return Strong(number)

    yield matrix_of(case, f"Risk {STAGES[stage]} mitigation", content)
    yield from crowded


def _check(_: Assessment, request: Request) -> None:
    _stages(request)


REPORT = Report(
    "risk-matrix",
    "The risk matrix with the live hazards in their cells, before and after mitigation. A "
    "crowded cell holds a count, and its hazards follow the matrix.",
    _build,
    {"risk": "initial, residual, or both (the default)."},
    check=_check,
)
