"""The conclusion, which follows from the assessment alone. Long lists are counted, not repeated."""

from collections.abc import Iterator, Sequence

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.views.model import Block, Cell, Fields, Link, Text, joined, links
from sphinx_safety.views.parts.coverage import measures
from sphinx_safety.views.reports import Report, Request
from sphinx_safety.views.reports.overview import lists
from sphinx_safety.views.reports.overview.findings import findings, rules_in_brief
from sphinx_safety.views.reports.overview.open_points import count, in_brief, kinds_of
from sphinx_safety.views.reports.overview.rolls import MOST_NAMED, functions, rolls, top_claims
from sphinx_safety.views.status import level, status
from sphinx_safety.views.verdict import verdict_banner

_SETTLED = ("closed", "transferred", "cancelled")


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    yield verdict_banner(case)
    yield Fields([row for row in _rows(case, request) if row[1]])
    if request.keep is not None:
        yield from findings(case, request)
        return
    if case.findings:
        yield from in_brief(case, request, "Open points")
    yield from rules_in_brief(case)


def _rows(case: Assessment, request: Request) -> Iterator[tuple[str, Cell]]:
    kinds, by_sort = kinds_of(case, request), rolls(case, request)
    covered = measures(case, request.keeps)

    def are_named(keys: Sequence[object]) -> bool:
        """No list holds just what passes a filter."""
        return len(keys) <= MOST_NAMED or request.keep is not None

    def states(sort: str) -> Text:
        said: list[Text] = []
        for roll in by_sort[sort]:
            if not are_named(roll.items):
                said.append(lists.roll_count(request, roll, kinds))
            elif sort in ("Valid only under", "Rests on"):
                said.append(links(roll.items))
            else:
                said.append((f"{len(roll.items):,} {roll.state} (", *links(roll.items), ")"))
        return joined(said, "; ")

    def share(name: str) -> Text:
        if not (measure := covered.get(name)):
            return ()
        said = count(request, lists.measure_name(name), f"{measure.share} {name}")
        number = lists.gap_count(request, name, measure, kinds)
        gaps = links(measure.gaps) if are_named(measure.gaps) else number
        return joined([said, gaps], f". Not {name}: ")

    yield "Kind of case", (case.settings.kind or "").replace("-", " ")
    if are_named(tops := top_claims(case, request)):
        for item in tops:
            yield "Claim", (status(case.support[item.id]), " ", Link(item.id), f": {item.title}")
    else:
        yield "Claims", states("Claims")
    yield "THRs", share("met")
    if are_named(allocated := list(functions(case, request).items())):
        for key, found in (pair for pair in allocated if pair[1].level is not None):
            reached = level(found.by_rate) or "no SIL"
            yield "Function", (Link(key), f": {level(found.level)}; its rate reaches {reached}")
    else:
        yield "Functions", states("Functions")
    if hazards := by_sort["Hazards"]:
        settled = sum(len(roll.items) for roll in hazards if roll.state in _SETTLED)
        said = f"{settled:,} of {sum(len(roll.items) for roll in hazards):,} closed, transferred or cancelled"
        yield "Hazards", joined([said, states("Hazards")], ". By state: ")
    yield "Requirements", share("verified")
    yield "Valid only under", states("Valid only under")
    yield "Rests on", states("Rests on")


REPORT = Report(
    "safety-conclusion",
    "What the case shows and what is open. The section marked as the conclusion has it already.",
    _build,
)
