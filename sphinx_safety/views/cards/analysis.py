"""The spread of an uncertain result, and what would meet an unmet THR."""

from collections.abc import Iterator
from itertools import islice

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evaluation.sample_statistics import Spread
from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.case.model.items import Item
from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.views.cards import Field
from sphinx_safety.views.model import Block, Cell, Code, Number, Paragraph, Table

KINDS = ("thr", "calculation")
ORDER = 15
#: The search takes seconds where models are iterative, so the documents hold only so many.
_MAX_SEARCHED = 10


def fields(case: Assessment, item: Item) -> Iterator[Field]:
    thr = case.thrs.get(item.id)
    if thr and thr.spread and thr.thr:
        yield "Judged on", f"percentile {thr.percentile:g}" if thr.percentile else "the mean"
        chance = Number(Quantity(thr.spread.chance_at_most(thr.thr)), percent=True)
        yield "Chance that it is met", (chance, f" of {thr.spread.count:,} samples")
    else:
        yield "Percentile", item.options.get("percentile")


def _uncertainty(case: Assessment, item: Item) -> Iterator[Block]:
    key = item.id
    thr, result = case.thrs.get(key), case.evaluated[key].result
    if thr and thr.spread:
        yield _spreads([("achieved", Quantity(0, RATE), thr.spread)])
    elif result and key in case.spreads:
        yield _spreads([(name, result.outputs[name], s) for name, s in case.spreads[key].items()])
        yield Paragraph("The other values here take each uncertain input at its mean.", small=True)


def brief_blocks(case: Assessment, item: Item) -> Iterator[Block]:
    """What would meet a THR is advice to the author."""
    yield from _uncertainty(case, item)
    if item.id in case.thrs and case.thrs[item.id].verdict is Verdict.UNMET:
        from sphinx_safety.views.parts.remedies import contributors

        yield contributors(case, item.id)


def blocks(case: Assessment, item: Item) -> Iterator[Block]:
    yield from _uncertainty(case, item)
    key, thr = item.id, case.thrs.get(item.id)
    if thr and thr.verdict is Verdict.UNMET:
        unmet = (other for other, found in case.thrs.items() if found.verdict is Verdict.UNMET)
        if key in islice(unmet, _MAX_SEARCHED):
            from sphinx_safety.views.parts.remedies import remedy_blocks

            yield from remedy_blocks(case, key)
        else:
            said = (
                f"What would meet it is worked out for the first {_MAX_SEARCHED} unmet THRs only."
            )
            yield Paragraph(said, small=True)


def _spreads(entries: list[tuple[str, Quantity, Spread]]) -> Table:
    rows: list[list[Cell]] = [
        [
            Code(name),
            *(Number(unit._replace(value=v)) for v in spread.summary().values()),
            f"{spread.count:,}",
        ]
        for name, unit, spread in entries
    ]
    return Table(("Value", "Mean", "5 %", "Median", "95 %", "Samples"), rows, "Uncertainty")
