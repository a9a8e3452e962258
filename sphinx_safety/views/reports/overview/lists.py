"""The lists to which the counts of the summary and the conclusion lead."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.thr_verdicts import Comparison, Verdict
from sphinx_safety.diagnostics import Rule
from sphinx_safety.views.figures.drawing.labels import shortened
from sphinx_safety.views.figures.margins import margin_figures
from sphinx_safety.views.model import (
    Block,
    Cell,
    Folded,
    Heading,
    Link,
    ListLink,
    Paragraph,
    Span,
    Table,
    Text,
    joined,
    links,
    rate,
)
from sphinx_safety.views.parts.coverage import Measure, measures
from sphinx_safety.views.reports import Request
from sphinx_safety.views.reports.overview.findings import Part, finding_parts
from sphinx_safety.views.reports.overview.open_points import Kind, count, kinds_of
from sphinx_safety.views.reports.overview.rolls import MOST_NAMED, Roll, rolls
from sphinx_safety.views.reports.risks.risk_matrix import STAGES, hazards_by_cell, left_out
from sphinx_safety.views.status import margin, status
from sphinx_safety.views.verdict import THRS
from sphinx_safety.views.wording import numbered

UNPLACED = "list-outside-the-matrix"
MARGIN = "The margin is the THR divided by the achieved rate. Below 1 it is missed."
_LONGEST_TITLE = 70


def lists(case: Assessment, request: Request | None = None) -> list[Block]:
    """With a filter, they are a report's own, and no link leads to them."""
    request = request or Request()
    return [
        block
        for part in list_parts(case, request)
        for block in (_heading(request, part.title, part.name), *part.blocks)
    ]


def list_parts(case: Assessment, request: Request) -> list[Part]:
    parts = [
        *finding_parts(case, request, named=request.keep is None),
        Part("Hazards by risk", "list-risks", list(_risks(case, request))),
        Part("Coverage", "list-coverage", list(_coverage(case, request))),
        Part("Items by state", "list-states", list(_long_rolls(case, request))),
        Part("THRs by margin", THRS, list(_thrs(case, request))),
    ]
    return [part for part in parts if part.blocks]


def _heading(request: Request, text: str, name: str) -> Heading:
    return Heading(text, name if request.keep is None else "")


def cell_name(case: Assessment, stage: str, frequency: str, severity: str) -> str:
    """By number, since a project may call its classes anything."""
    matrix = case.settings.risk_matrix
    row = [each.name for each in matrix.frequencies].index(frequency)
    return f"list-{stage}-risk-{row + 1}-{matrix.severities.index(severity) + 1}"


def _risks(case: Assessment, request: Request) -> Iterator[Block]:
    matrix = case.settings.risk_matrix
    stages = {stage: hazards_by_cell(case, request, stage) for stage in STAGES}
    for stage, cells in stages.items():
        for row in matrix.frequencies:
            for severity in reversed(matrix.severities):
                if keys := cells.get((row.name, severity)):
                    said = (
                        f"{numbered('{} hazard[s] [is|are]', len(keys))} {severity} and {row.name} "
                        f"{STAGES[stage]} mitigation: {matrix.risk(severity, row)}"
                    )
                    yield _heading(request, said, cell_name(case, stage, row.name, severity))
                    yield Paragraph(links(keys))
    if keys := left_out(case, request, stages.values()):
        yield _heading(request, unplaced(len(keys)), UNPLACED)
        yield Paragraph(links(keys))


def unplaced(number: int) -> str:
    return numbered("{} hazard[s] [is|are] unclassified, transferred or cancelled", number)


def measure_name(name: str) -> str:
    return THRS if name == "met" else f"list-{name}"


def gap_count(request: Request, name: str, measure: Measure, kinds: Sequence[Kind]) -> Span:
    same = _listed_as(measure.rule, measure.gaps, kinds)
    return count(request, same.name if same else measure_name(name), f"{len(measure.gaps):,}")


def _listed_as(rule: Rule, items: Sequence[str], kinds: Sequence[Kind]) -> Kind | None:
    """The open point that lists just these items, so that they need no second list."""
    alike = (kind for kind in kinds if kind.findings[0].rule is rule)
    return next((kind for kind in alike if set(kind.items) == set(items)), None)


def _coverage(case: Assessment, request: Request) -> Iterator[Block]:
    kinds = kinds_of(case, request)
    for name, measure in measures(case, request.keeps).items():
        if name == "met":
            continue
        yield _heading(request, f"{measure.label}: {measure.share}", measure_name(name))
        if same := _listed_as(measure.rule, measure.gaps, kinds):
            yield Paragraph(("Not covered: see “", count(request, same.name, same.heading), "”."))
        else:
            gaps = ("Not covered: ", *links(measure.gaps))
            yield Paragraph(gaps if measure.gaps else "All are covered.")
        if measure.covered:
            title = f"The {len(measure.covered):,} covered"
            yield Folded(title, [Paragraph(links(measure.covered))], on_paper=[])


def roll_count(request: Request, roll: Roll, kinds: Sequence[Kind]) -> Span:
    same = _listed_as(Rule.HAZARD_OPEN, roll.items, kinds) if roll.state == "open" else None
    return count(request, same.name if same else roll.name, f"{len(roll.items):,} {roll.state}")


def _long_rolls(case: Assessment, request: Request) -> Iterator[Block]:
    kinds = kinds_of(case, request)
    for sort, found in rolls(case, Request()).items() if request.keep is None else ():
        for roll in found:
            said = roll_count(request, roll, kinds)
            if len(roll.items) > MOST_NAMED and said == ListLink(roll.name, str(said)):
                yield from (Heading(f"{sort}: {said}", roll.name), Paragraph(links(roll.items)))


def by_margin(case: Assessment, request: Request) -> list[str]:
    """The THRs that are missed, those that are not demonstrated, and then the tightest."""

    def rank(key: str) -> tuple[bool, bool, float]:
        thr = case.thrs[key]
        return thr.verdict is Verdict.MET, thr.margin is None, thr.margin or 0

    return sorted((item.id for item in request.select(case, "thr")), key=rank)


def margins_table(case: Assessment, keys: Sequence[str]) -> Table:
    rows: list[list[Cell]] = []
    for key in keys:
        thr = case.thrs[key]
        parts = [part.item for part in thr.contributions]
        title = shortened(case.items[key].title, _LONGEST_TITLE)
        rows.append(
            [
                (Link(key), f" {title}"),
                rate(thr.thr, thr.digits),
                rate(thr.achieved, thr.digits, parts[0] if len(parts) == 1 else key),
                margin(thr),
                status(thr.verdict),
            ]
        )
    return Table(("THR", "Tolerable", "Achieved", "Margin", "Verdict"), rows)


def _thrs(case: Assessment, request: Request) -> Iterator[Block]:
    if not (keys := by_margin(case, request)):
        return
    yield Paragraph(f"{MARGIN} Those that fail come first.", small=True)
    margins = (joined([Link(key), _margin_in_brackets(case.thrs[key])], "\u00a0") for key in keys)
    yield Paragraph(joined(margins))
    table = replace(margins_table(case, keys), sortable=True)
    yield Folded("With their rates", [table], on_paper=[])
    yield Folded("As a chart", margin_figures({key: case.thrs[key] for key in keys}), on_paper=[])


def _margin_in_brackets(thr: Comparison) -> Text:
    verdict = None if thr.verdict is Verdict.MET else status(thr.verdict)
    return ("(", *joined([margin(thr), verdict]), ")")
