"""What has changed since a baseline."""

import json
from collections.abc import Container, Iterator, Mapping

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.queries.changes import compare
from sphinx_safety.case.queries.changes.change import Change
from sphinx_safety.case.queries.snapshot import as_data
from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import DataFile
from sphinx_safety.readers.baseline import parse_baseline, read_baseline
from sphinx_safety.views.model import (
    Block,
    Cell,
    FileLink,
    Link,
    Paragraph,
    Table,
    without_empty_columns,
)
from sphinx_safety.views.reports import Report, Request

_TITLES = {
    "relaxed": "Relaxed: look at these first",
    "verdicts": "Verdicts that flipped",
    "values": "Values that moved",
    "suspect_reviews": "Reviews now suspect",
    "added": "Items added",
    "removed": "Items removed",
    "changed": "Items changed",
}


def change_blocks(
    changes: Mapping[str, list[Change]], present: Container[str] = ()
) -> Iterator[Block]:
    if not any(changes.values()):
        yield Paragraph("Nothing has changed.")
    for kind, found in changes.items():
        rows: list[list[Cell]] = []
        for earlier, change in zip([None, *found], found, strict=False):
            repeated = earlier is not None and earlier.item == change.item
            item = Link(change.item) if change.item in present else change.item or "the case"
            rows.append(
                [item, change.what, *change.shown(), None if repeated else "\n".join(change.causes)]
            )
        if rows:
            yield without_empty_columns(
                Table(("Item", "What", "Before", "After", "Because of"), rows, _TITLES[kind])
            )


def _baseline(case: Assessment, request: Request) -> DataFile:
    if not request.argument:
        raise InputError("Name the baseline's safety.json after the directive.")
    return case.evaluator.files.open(request.argument.strip('"'), request.location.path)


def _build(case: Assessment, request: Request) -> Iterator[Block]:
    file = _baseline(case, request)
    old = read_baseline(file.path, file.label)
    version = old["project"].get("version")
    yield Paragraph(
        ("Changes since ", FileLink(file.label), f", version {version}." if version else "."),
        small=True,
    )
    changes = compare(old, parse_baseline(json.dumps(as_data(case)).encode(), "this case"))
    kept = {
        kind: [c for c in found if c.item not in case.items or request.keeps(c.item)]
        for kind, found in changes.items()
    }
    yield from change_blocks(kept, case.items)


def _check(case: Assessment, request: Request) -> list[str]:
    file = _baseline(case, request)
    read_baseline(file.path, file.label)
    return [file.label]


REPORT = Report(
    "safety-changes",
    "What has changed since a baseline, with whatever was relaxed first.",
    _build,
    argument="The baseline: a safety.json that was kept from an earlier build.",
    check=_check,
)
