"""Claims, arguments and evidence, as a table."""

from __future__ import annotations

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.views.model import Cell, Link, Table, Text, joined, links
from sphinx_safety.views.reports import Report, Request, or_nothing
from sphinx_safety.views.status import status


def claim_table(case: Assessment, request: Request) -> Table:
    graph = case.graph

    def grounds(keys: list[str]) -> Text:
        return joined(((Link(key), " ", status(case.support[key])) for key in keys), "\n")

    rows: list[list[Cell]] = []
    for claim in request.select(case, "claim"):
        arguments = graph.sources(claim.id, "supports", "argument")
        direct = [key for key in graph.sources(claim.id, "supports") if key not in arguments]
        for key in [*arguments, *([claim.id] if direct or not arguments else [])]:
            item = case.items[key]
            reasoning = (Link(key), f" ({item.options.get('kind')})\n", item.title)
            assumed = [*graph.targets(claim.id, "assumes"), *graph.targets(key, "assumes")]
            rows.append(
                [
                    (Link(claim.id), "\n", claim.title),
                    "none" if item is claim else reasoning,
                    grounds(direct if item is claim else graph.sources(key, "supports")) or "none",
                    links(dict.fromkeys(assumed), "\n"),
                    status(case.support[claim.id]),
                ]
            )
    columns = ("Claim", "Argument", "Evidence and subclaims", "Assumes", "The claim is")
    return Table(columns, rows, wide=True, sortable=True)


REPORT = Report(
    "claim-table",
    "Each claim with its arguments, their evidence and its state.",
    lambda case, request: [or_nothing(claim_table(case, request), "claims")],
)
