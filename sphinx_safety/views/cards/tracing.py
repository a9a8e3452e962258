"""The links of any item in both directions, its findings, and where it is written."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.views.cards import Field
from sphinx_safety.views.model import FileLink, Link, Status, Text, Tone, joined, links
from sphinx_safety.views.status import status

ORDER = 80


def fields(case: Assessment, item: Item) -> Iterator[Field]:
    for name, targets in item.links.items():
        yield _label(LINK_TYPES[name].outgoing), joined(_target(case, key) for key in targets)
    for name, sources in case.graph.incoming(item.id).items():
        yield _label(LINK_TYPES[name].incoming), links(sources)
    for label, others in item.other_links.items():
        yield _label(label), joined(_target(case, key) for key in others)
    for finding in case.findings_by_item.get(item.id, ()):
        yield "Finding", (status(finding.severity), f" {finding.message} [{finding.rule.label}]")
    if item.location.path in case.files:
        yield "Source", FileLink(item.location.path, item.location.line, sheet=item.location.sheet)


def _label(words: str) -> str:
    return words[:1].upper() + words[1:]


def _target(case: Assessment, key: str) -> Text:
    return Link(key) if key in case.items else (f"{key} ", Status("missing", Tone.BAD))
