"""A calculation's method, its verdicts and all that depends on it; then its working."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evaluation.one_item import method_name
from sphinx_safety.case.evaluation.outcomes import downstream
from sphinx_safety.case.judgement.thr_verdicts import Comparison
from sphinx_safety.case.model.items import Item, natural
from sphinx_safety.views.cards import Field
from sphinx_safety.views.model import Block, Code, Link, Status, Text, Tone, joined, links, rate
from sphinx_safety.views.parts.working import working
from sphinx_safety.views.status import margin, status

KINDS = ("calculation",)
ORDER = 10

_MAX_DEPENDANTS = 40


def fields(case: Assessment, item: Item) -> Iterator[Field]:
    key, graph = item.id, case.graph
    outcome = case.evaluated[key]
    yield "Method", Code(method_name(item))
    if outcome.fault and outcome.fault.cause:
        yield "Result", (Status("none", Tone.BAD), f" {outcome.fault.message}")
    elif outcome.result and outcome.result.has_rate("pfh"):
        thrs = [case.thrs[thr] for thr in graph.targets(key, "demonstrates")]
        yield "PFH", rate(outcome.result["pfh"], max((thr.digits for thr in thrs), default=3))
    for thr in graph.targets(key, "demonstrates"):
        yield "Verdict", _against(thr, case.thrs[thr], len(case.thrs[thr].contributions) > 1)
    for thr in graph.targets(key, "compares_with"):
        yield "As an alternative", _against(thr, case.alternative(key, thr), False)
    yield "Depending on it", _dependants(case, key)


def blocks(case: Assessment, item: Item) -> Iterator[Block]:
    return working(case, item)


def _against(key: str, thr: Comparison, shared: bool) -> Text:
    achieved, tolerable = rate(thr.achieved, thr.digits), rate(thr.thr, thr.digits)
    head = (status(thr.verdict), " ", Link(key))
    if not (achieved and tolerable):
        return (*head, f": {'; '.join(thr.reasons)}")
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
