"""The risk matrix, with each hazard in its cell."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.risk_matrix import FrequencyClass
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.formatting import format_rate
from sphinx_safety.views.model import Block, Cell, Paragraph, Shaded, Strong, Table, joined, links
from sphinx_safety.views.reports import Report, Request
from sphinx_safety.views.status import TONES

_TITLES = {"initial": "Risk before mitigation", "residual": "Risk after mitigation"}


def _stages(request: Request) -> list[str]:
    chosen = request.options.get("risk", "both")
    if chosen not in (*_TITLES, "both"):
        raise InputError(f"The :risk: '{chosen}' is not known. Choose initial, residual or both.")
    return list(_TITLES) if chosen == "both" else [chosen]


def risk_matrices(case: Assessment, request: Request) -> Iterator[Block]:
    matrix = case.settings.risk_matrix
    hazards = {item.id: case.hazards[item.id] for item in request.select(case, "hazard")}
    left_out: dict[str, None] = {}
    for stage in _stages(request):
        cells: dict[tuple[str, str], list[str]] = {}
        for key, hazard in hazards.items():
            risk = hazard.initial if stage == "initial" else hazard.residual
            if hazard.live and risk and hazard.severity:
                cells.setdefault((risk.frequency.name, hazard.severity), []).append(key)
            else:
                left_out[key] = None
        rows = [_row(row, matrix.severities, cells) for row in matrix.frequencies]
        columns = ("Frequency", *(name.capitalize() for name in matrix.severities))
        yield Table(columns, rows, _TITLES[stage], [1] * len(columns), style="matrix")
    if left_out:
        said = "Not shown where unclassified, transferred or cancelled: "
        yield Paragraph((said, *links(left_out)), small=True)


def _row(
    row: FrequencyClass, severities: tuple[str, ...], cells: dict[tuple[str, str], list[str]]
) -> list[Cell]:
    bound = f"from {format_rate(row.lowest_rate)}" if row.lowest_rate else None
    shaded = (
        Shaded(joined([risk, links(cells.get((row.name, severity), ()), "\n")], "\n"), TONES[risk])
        for severity, risk in zip(severities, row.risks, strict=True)
    )
    return [joined([Strong(row.name.capitalize()), bound], "\n"), *shaded]


def _check(_: Assessment, request: Request) -> None:
    _stages(request)


REPORT = Report(
    "risk-matrix",
    "The risk matrix with the live hazards in their cells, before and after mitigation.",
    risk_matrices,
    {"risk": "initial, residual, or both (the default)."},
    check=_check,
)
