"""A calculation's method, its verdicts and all that depends on it; then its working."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evaluation.one_item import method_name
from sphinx_safety.case.evaluation.outcomes import downstream
from sphinx_safety.case.judgement.thr_verdicts import Comparison
from sphinx_safety.case.model.items import Item, natural
from sphinx_safety.language.formatting import DIGITS
from sphinx_safety.views.cards import Field
from sphinx_safety.views.model import Block, Code, Link, Status, Text, Tone, joined, links, rate
from sphinx_safety.views.parts.brief_working import brief_working, results_of
from sphinx_safety.views.parts.methods import pointer_to_method
from sphinx_safety.views.parts.working import working
from sphinx_safety.views.status import margin, status
from sphinx_safety.views.wording import for_assessor

KINDS = ("calculation",)
ORDER = 10

_MAX_DEPENDANTS = 40


def fields(case: Assessment, item: Item) -> Iterator[Field]:
    result = case.evaluated[item.id].result
    yield "Method", Code(method_name(item))
    if result and result.has_rate("pfh"):
        yield "PFH", rate(result["pfh"], _digits(case, item))
    yield from _verdicts(case, item)
    yield "Depending on it", _dependants(case, item.id)


def lead(case: Assessment, item: Item) -> Iterator[Field]:
    yield "Result", results_of(case, item, _digits(case, item))
    yield from _verdicts(case, item)


def brief_fields(case: Assessment, item: Item) -> Iterator[Field]:
    yield "Method", pointer_to_method(case, item)
    yield "Used by", links(case.users.get(item.id, ()))


def blocks(case: Assessment, item: Item) -> Iterator[Block]:
    return working(case, item)


def brief_blocks(case: Assessment, item: Item) -> Iterator[Block]:
    return brief_working(case, item)


def _digits(case: Assessment, item: Item) -> int:
    thrs = case.graph.targets(item.id, "demonstrates")
    return max((case.thrs[thr].digits for thr in thrs), default=DIGITS)


def _verdicts(case: Assessment, item: Item) -> Iterator[Field]:
    key, graph = item.id, case.graph
    if (fault := case.evaluated[key].fault) and fault.cause:
        yield "Result", (Status("none", Tone.BAD), f" {for_assessor(fault.message)}")
    for thr in graph.targets(key, "demonstrates"):
        yield "Verdict", _against(thr, case.thrs[thr], len(case.thrs[thr].contributions) > 1)
    for thr in graph.targets(key, "compares_with"):
        yield "As an alternative", _against(thr, case.alternative(key, thr), False)


def _against(key: str, thr: Comparison, shared: bool) -> Text:
    achieved, tolerable = rate(thr.achieved, thr.digits), rate(thr.thr, thr.digits)
    head = (status(thr.verdict), " ", Link(key))
    if not (achieved and tolerable):
        return (*head, f": {'; '.join(map(for_assessor, thr.reasons))}")
    total = " in all" if shared else ""
    return joined(
        [(*head, ": ", achieved, f"{total} against ", tolerable), margin(thr)], ", margin "
    )


def _dependants(case: Assessment, key: str) -> Text:
    """The calculations, THRs and hazards whose values move with this one's."""
    reached = {
        above
        for user in downstream(case.users, [key])
        for above in case.graph.above(user, "demonstrates", "apportions", "limits")
    }
    found = sorted(reached - {key}, key=natural)
    more = f"{len(found) - _MAX_DEPENDANTS} more" if len(found) > _MAX_DEPENDANTS else None
    return joined([links(found[:_MAX_DEPENDANTS]), more], " and ")
