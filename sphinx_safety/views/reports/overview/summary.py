"""The front page: whether the case passes, and why. Its length does not grow with the case."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.views.model import (
    Block,
    Cell,
    Folded,
    Heading,
    Paragraph,
    Table,
    counted,
    joined,
    without_empty_columns,
)
from sphinx_safety.views.parts.coverage import measures
from sphinx_safety.views.reports import Request
from sphinx_safety.views.reports.overview import lists
from sphinx_safety.views.reports.overview.findings import rules_in_brief
from sphinx_safety.views.reports.overview.open_points import count, in_brief, kinds_of
from sphinx_safety.views.reports.risks.risk_matrix import (
    STAGES,
    hazards_by_cell,
    left_out,
    matrix_of,
)
from sphinx_safety.views.verdict import THRS, verdict_banner

_MOST_THRS = 5


def summary(case: Assessment, request: Request | None = None) -> list[Block]:
    """The verdict is the first block. A filtered summary brings lists of its own."""
    request = request or Request()
    points = [Heading("Open points"), *in_brief(case, request)]
    numbers = [*_margins(case, request), *_risks(case, request)]
    blocks = [verdict_banner(case), *rules_in_brief(case)]
    blocks += [*numbers, *points] if case.passed else [*points, *numbers]
    blocks += _coverage(case, request)
    if request.keep is not None:
        blocks.append(Folded("The lists behind these counts", lists.lists(case, request)))
    return blocks


def _margins(case: Assessment, request: Request) -> Iterator[Block]:
    if keys := lists.by_margin(case, request):
        yield Heading("Tightest margins")
        yield lists.margins_table(case, keys[:_MOST_THRS])
        rest = len(keys) - _MOST_THRS
        more = (count(request, THRS, counted(rest, "more THR")), ".") if rest > 0 else None
        yield Paragraph(joined([lists.MARGIN, more], " See "), small=True)


def _risks(case: Assessment, request: Request) -> Iterator[Block]:
    if not request.select(case, "hazard"):
        return
    stages = {stage: hazards_by_cell(case, request, stage) for stage in STAGES}

    def counts(frequency: str, severity: str) -> Cell:
        return joined(
            count(
                request,
                lists.cell_name(case, stage, frequency, severity),
                f"{len(keys):,}\u00a0{STAGES[stage]}",
            )
            for stage, cells in stages.items()
            if (keys := cells.get((frequency, severity)))
        )

    yield Heading("Hazards before and after mitigation")
    yield matrix_of(case, "", counts, brief=True)
    if keys := left_out(case, request, stages.values()):
        said = count(request, lists.UNPLACED, lists.unplaced(len(keys)))
        yield Paragraph(("Not in both counts: ", said, "."), small=True)


def _coverage(case: Assessment, request: Request) -> Iterator[Block]:
    kinds = kinds_of(case, request)
    rows: list[list[Cell]] = [
        [
            measure.label,
            count(request, lists.measure_name(name), measure.share),
            lists.gap_count(request, name, measure, kinds) if measure.gaps else None,
        ]
        for name, measure in measures(case, request.keeps).items()
        if name != "met"
    ]
    if rows:
        yield Heading("Coverage")
        yield without_empty_columns(Table(("Measure", "Covered", "Not covered"), rows))
