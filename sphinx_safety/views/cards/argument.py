"""What checking has found of evidence, a requirement's V&V, a related case, and reviews."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.readers.junit import TestResult
from sphinx_safety.views.cards import Field
from sphinx_safety.views.model import (
    Block,
    Cell,
    Code,
    FileLink,
    Folded,
    Paragraph,
    Table,
    joined,
    links,
)
from sphinx_safety.views.reports.argument.conditions import inherited_conditions, related_results
from sphinx_safety.views.reports.argument.verification import checks_of
from sphinx_safety.views.reports.process.reviews import review_line
from sphinx_safety.views.status import status

ORDER = 30
_MAX_TESTS, _MAX_PRINTED = 500, 100


def fields(case: Assessment, item: Item) -> Iterator[Field]:
    if checked := case.evidence.get(item.id):
        for label in checked.files:
            yield "File", (FileLink(label), "\nSHA-256 ", Code(case.files[label]))
    if item.kind == "safety-requirement":
        yield "Verification", checks_of(case, item.id, validation=False) or "none"
        yield "Validation", checks_of(case, item.id, validation=True) or "none"
    yield from _found(case, item)


def brief_fields(case: Assessment, item: Item) -> Iterator[Field]:
    """The build record has the hashes, and a requirement's links name its evidence."""
    if checked := case.evidence.get(item.id):
        yield "File", joined(map(FileLink, checked.files))
    yield from _found(case, item)


def _found(case: Assessment, item: Item) -> Iterator[Field]:
    key = item.id
    if checked := case.evidence.get(key):
        counts = Counter(test.outcome for test in checked.tests)
        yield "Results", joined((f"{count:,} ", status(word)) for word, count in counts.items())
        if checked.cited and not checked.files and not checked.faults:
            yield "Checked", "No: the document is kept outside the case."
    if (other := case.related.get(key)) and other.file:
        yield "File", FileLink(other.file)
        facts = (other.data.get("project", {}).get("name"), *map(other.data.get, ("kind", "stage")))
        facts += (f"rule set {other.data['rule_set']}",) if other.data else ()
        yield "That case", ", ".join(str(fact).replace("-", " ") for fact in facts if fact)
        yield "Used by", links(case.users.get(key, ()))
    for review, changed in case.review_states.get(key, ()):
        yield "Review", review_line(review, changed)


def _outcome(test: TestResult) -> Cell:
    return (status(test.outcome), f" ({test.reason})") if test.reason else status(test.outcome)


def _tests(tests: Sequence[TestResult]) -> Folded:
    worst_first = sorted(tests, key=lambda test: test.outcome == "passed")[:_MAX_TESTS]
    rows: list[list[Cell]] = [
        [test.name, _outcome(test), links(test.requirements)] for test in worst_first
    ]
    title = "The tests" if len(rows) == len(tests) else f"{_MAX_TESTS} of the tests"
    table = Table(("Test", "Outcome", "Verifies"), rows, sortable=True)
    if len(tests) <= _MAX_PRINTED:
        return Folded(title, [table], [replace(table, title=title)])
    count = sum(test.outcome != "passed" for test in worst_first[:_MAX_PRINTED])
    printed: list[Block] = [
        Paragraph(f"The {len(tests):,} tests are listed in the file of results, not here.")
    ]
    if count:
        printed.append(replace(table, rows=rows[:count], title=f"{count} that did not pass"))
    return Folded(title, [table], printed)


def blocks(case: Assessment, item: Item) -> Iterator[Block]:
    if (checked := case.evidence.get(item.id)) and checked.tests:
        yield _tests(checked.tests)
    if item.id in case.related:
        tables = (related_results(case, item), inherited_conditions(case, [item]))
        yield from (table for table in tables if table.rows)
