"""The links of any item in both directions, its findings, and where it is written."""

from collections.abc import Collection, Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.diagnostics import Finding, Level, Severity
from sphinx_safety.views.cards import Field
from sphinx_safety.views.model import (
    Block,
    FileLink,
    Link,
    Paragraph,
    Status,
    Text,
    Tone,
    joined,
)
from sphinx_safety.views.status import flagged, status, status_of
from sphinx_safety.views.wording import for_assessor

ORDER = 80


#: A calculation's verdicts name these THRs already.
_JUDGED = ("demonstrates", "compares_with")


def fields(case: Assessment, item: Item) -> Iterator[Field]:
    yield from _links(case, item)
    for finding in case.findings_by_item.get(item.id, ()):
        yield "Finding", _finding(finding)
    if item.location.path in case.files:
        yield "Source", FileLink(item.location.path, item.location.line, sheet=item.location.sheet)


def brief_fields(case: Assessment, item: Item) -> Iterator[Field]:
    judged = (name for name in _JUDGED if name in item.links)
    whole = [n for n in judged if set(item.links[n]) == set(case.graph.targets(item.id, n))]
    return _links(case, item, whole)


def brief_blocks(case: Assessment, item: Item) -> Iterator[Block]:
    """A state such as "open" says that the item is incomplete, and the open points say it again."""
    state = status_of(case, item)
    is_said = state is not None and state.tone in (Tone.OPEN, Tone.BAD)
    for finding in case.findings_by_item.get(item.id, ()):
        is_mild = finding.rule.level is Level.INCOMPLETE and finding.severity is Severity.WARNING
        if finding.doubt or not (is_said and is_mild):
            yield Paragraph(_finding(finding), small=True)


def _links(case: Assessment, item: Item, but: Collection[str] = ()) -> Iterator[Field]:
    for name, targets in item.links.items():
        if name not in but:
            yield _label(LINK_TYPES[name].outgoing), joined(_target(case, key) for key in targets)
    for name, sources in case.graph.incoming(item.id).items():
        yield _label(LINK_TYPES[name].incoming), flagged(case, sources)
    for label, others in item.other_links.items():
        yield _label(label), joined(_target(case, key) for key in others)


def _finding(finding: Finding) -> Text:
    return status(finding.severity), f" {for_assessor(finding)}"


def _label(words: str) -> str:
    return words[:1].upper() + words[1:]


def _target(case: Assessment, key: str) -> Text:
    return Link(key) if key in case.items else (f"{key} ", Status("missing", Tone.BAD))
