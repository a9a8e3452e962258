"""Every THR against what is achieved."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.views.model import Block, Cell, Link, Table, links, rate
from sphinx_safety.views.reports import Report, Request, or_nothing
from sphinx_safety.views.status import margin, status


def thr_summary(case: Assessment, request: Request) -> Table:
    rows: list[list[Cell]] = []
    for item in request.select(case, "thr"):
        thr = case.thrs[item.id]
        parts = [part.item for part in thr.contributions]
        rows.append(
            [
                (Link(item.id), "\n", item.title),
                rate(thr.thr, thr.digits),
                rate(thr.achieved, thr.digits, parts[0] if len(parts) == 1 else item.id),
                margin(thr),
                status(thr.verdict),
                links(parts, "\n"),
            ]
        )
    columns = ("THR", "Tolerable", "Achieved", "Margin", "Verdict", "From")
    return Table(columns, rows, sortable=True)


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    yield or_nothing(thr_summary(case, request), "THRs")


REPORT = Report("thr-summary", "Every THR with its achieved rate, margin and verdict.", _build)
