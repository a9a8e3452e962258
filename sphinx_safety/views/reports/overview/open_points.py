"""The findings gathered by kind, under headings in the assessor's words."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import Finding, Level, Rule, Severity
from sphinx_safety.relations import grouped
from sphinx_safety.views.model import (
    Block,
    Cell,
    FileLink,
    Heading,
    Link,
    ListLink,
    Paragraph,
    Span,
    Table,
    Text,
    counted,
    joined,
    without_empty_columns,
)
from sphinx_safety.views.reports import Request
from sphinx_safety.views.status import status
from sphinx_safety.views.wording import for_assessor, numbered

_MOST_KINDS = 7
_MOST_NAMED = 3
#: So few errors, each so short, are told in full beside their headings.
_MOST_TOLD, _LONGEST_TOLD = 3, 240
_WORD = re.compile(r"(\w+(?:[.-]\w+)*)")


@dataclass(frozen=True)
class Kind:
    """Findings that share a heading and a severity. ``name`` is that of their list."""

    name: str
    heading: str
    severity: Severity
    findings: Sequence[Finding]

    @property
    def items(self) -> list[str]:
        return list(dict.fromkeys(finding.item for finding in self.findings if finding.item))


def kinds_of(case: Assessment, request: Request) -> list[Kind]:
    """Each finding is of just one kind. Errors come first, and doubts before other warnings."""
    kept = (finding for finding in case.findings if request.keeps(finding.item))
    kinds = [
        Kind(name, numbered(heading, len(found)), found[0].severity, found)
        for (name, heading), found in grouped((_kind(f), f) for f in kept).items()
    ]
    return sorted(kinds, key=_rank)


def _rank(kind: Kind) -> tuple[int, int, str]:
    """Errors keep the order of the rules, which puts a cause before its many consequences."""
    first = kind.findings[0]
    if kind.severity is Severity.ERROR:
        return 0, list(Rule).index(first.rule), kind.name
    return 1 if first.doubt else 2, -len(kind.findings), kind.name


def _kind(finding: Finding) -> tuple[str, str]:
    rule = finding.rule
    name = f"list-{finding.severity}-{rule.label}"
    if finding.doubt and rule.level is not Level.DOUBT:
        return f"{name}-doubt", f"{rule.heading} (in doubt)"
    if finding.bare and rule.bare_heading:
        return f"{name}-bare", rule.bare_heading
    return name, rule.heading


def in_brief(case: Assessment, request: Request, title: str = "") -> Iterator[Block]:
    """A row for each of the first kinds, and the others run on. It does not grow with the case."""
    kinds = kinds_of(case, request)
    shown = kinds if len(kinds) <= _MOST_KINDS + 1 else kinds[:_MOST_KINDS]
    rows: list[list[Cell]] = [
        [status(kind.severity), count(request, kind.name, kind.heading), _sample(case, kind)]
        for kind in shown
    ]
    for severity, rest in grouped((kind.severity, kind) for kind in kinds[len(shown) :]).items():
        number = counted(sum(len(kind.findings) for kind in rest), f"further {severity}")
        said = f"{number}, of {counted(len(rest), 'kind')}"
        headings = joined((count(request, kind.name, kind.heading) for kind in rest), "; ")
        cells: list[Cell] = [count(request, rest[0].name, said), headings]
        rows.append([status(severity), *(cells if rest[1:] else [headings, None])])
    table = Table(("Severity", "Open point", "Concerns"), rows, title)
    yield without_empty_columns(table) if rows else Paragraph("There are no open points.")


def count(request: Request, name: str, text: str) -> Span:
    """A count that leads to its list. The lists are of the whole case, so a filtered one does not."""
    return ListLink(name, text) if request.keep is None else text


def _sample(case: Assessment, kind: Kind) -> Text:
    if kind.severity is Severity.ERROR and len(case.errors) <= _MOST_TOLD:
        facts = [for_assessor(finding) for finding in kind.findings if not finding.bare]
        if len(facts) == len(kind.findings) and max(map(len, facts)) <= _LONGEST_TOLD:
            return joined(_told(case, kind.findings), "\n")
    items = kind.items
    named = [_item(case, key) for key in items[:_MOST_NAMED]]
    return joined([*named, "…" if items[_MOST_NAMED:] else None])


def in_full(case: Assessment, kind: Kind, named: bool) -> Iterator[Block]:
    """Every finding of a kind: IDs where the heading says it all, and otherwise the facts."""
    yield Heading(kind.heading, kind.name if named else "")
    bare = [finding for finding in kind.findings if finding.bare]
    if subjects := joined(_item(case, f.item) if f.item else _source(case, f) for f in bare):
        yield Paragraph(subjects)
    yield from map(Paragraph, _told(case, [f for f in kind.findings if not f.bare]))


def _told(case: Assessment, findings: Sequence[Finding]) -> Iterator[Text]:
    """What is said of several items alike is said once."""

    def of_any_item(finding: Finding) -> tuple[str, bool]:
        fact = for_assessor(finding).removeprefix(f"{finding.item}: ")
        rest = fact.removeprefix(f"{finding.item} ")
        return fact if rest == fact else f"each {rest}", bool(finding.item)

    for (said, _), alike in grouped((of_any_item(f), f) for f in findings).items():
        keys = list(dict.fromkeys(finding.item for finding in alike if finding.item))
        if len(keys) == 1:
            said = for_assessor(alike[0]).removeprefix(f"{keys[0]}: ")
        text = _with_links(case, said, keys)
        if not set(keys) <= set(_WORD.findall(said)):
            text = (*joined(_item(case, key) for key in keys), ": ", *text)
        places = joined(dict.fromkeys(_source(case, finding) for finding in alike))
        yield (*text, " (", *places, ")") if places else text


def _with_links(case: Assessment, text: str, own: Sequence[str]) -> tuple[Span, ...]:
    """IDs become links, except for those of other items that could be plain words."""
    found: list[Span] = []
    for part in _WORD.split(text):
        if part in case.items and (part in own or not (part.isalpha() or part.isdigit())):
            found.append(Link(part))
        elif found and isinstance(found[-1], str):
            found[-1] += part
        elif part:
            found.append(part)
    return tuple(found)


def _item(case: Assessment, key: str) -> Span:
    return Link(key) if key in case.items else key


def _source(case: Assessment, finding: Finding) -> Span | None:
    """Where it is written, unless its item says so or it concerns the project as a whole."""
    place, item = finding.location, case.items.get(finding.item or "")
    if place.path == case.project.conf or (item and item.location == place):
        return None
    if place.path in case.files:
        return FileLink(place.path, place.line, sheet=place.sheet)
    return str(place)
