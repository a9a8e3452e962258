"""Who has reviewed what, and whether it still stands."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evidence.review_file import Review
from sphinx_safety.views.model import Cell, Link, Table, Text
from sphinx_safety.views.reports import Report, Request, or_nothing
from sphinx_safety.views.status import status


def review_line(review: Review, changed: list[str]) -> Text:
    return (status("suspect" if changed else "current"), f" {review.by}, {review.date}")


def review_table(case: Assessment, request: Request) -> Table:
    rows: list[list[Cell]] = [
        [
            Link(key),
            review.by,
            review.date,
            status("suspect" if changed else "current"),
            ", ".join(changed),
        ]
        for key, states in case.review_states.items()
        for review, changed in states
        if request.keeps(key)
    ]
    return Table(("Item", "Reviewed by", "Date", "State", "Changed since"), rows, sortable=True)


REPORT = Report(
    "review-table",
    "Every recorded review, and what has changed since.",
    lambda case, request: [or_nothing(review_table(case, request), "reviews")],
)
