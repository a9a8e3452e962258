"""A hazard's risk, and its whole thread."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.views.cards import Field, nothing
from sphinx_safety.views.model import Block, Folded
from sphinx_safety.views.parts.thread import thread_of
from sphinx_safety.views.status import risk

KINDS = ("hazard",)
ORDER = 10
brief_blocks = nothing


def fields(case: Assessment, item: Item) -> Iterator[Field]:
    hazard = case.hazards[item.id]
    limits = case.graph.sources(item.id, "limits")
    yield "Severity", hazard.severity or item.options.get("severity")
    yield "Initial risk", risk(hazard.initial) or item.options.get("frequency")
    if hazard.demonstrated:
        yield "Residual risk", risk(hazard.residual, limits[0] if len(limits) == 1 else None)
    elif hazard.initial:
        yield "Residual risk", "As the initial risk, since no lower rate is demonstrated"


def blocks(case: Assessment, item: Item) -> Iterator[Block]:
    table = thread_of(case, item)
    if table.rows:
        yield Folded("Thread from this hazard down", [table])
