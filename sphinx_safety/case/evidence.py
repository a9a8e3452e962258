"""Evidence, checked against the files that it names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from sphinx_safety.case.cited_tests import RunIndex, Selection
from sphinx_safety.case.files import ProjectFiles
from sphinx_safety.case.items import Item
from sphinx_safety.case.support import Support
from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import DataFile
from sphinx_safety.readers.junit import TestResult, read_junit


@dataclass(frozen=True)
class Checked:
    """``cited`` is whether the evidence names anything at all."""

    files: tuple[str, ...]
    tests: tuple[TestResult, ...]
    faults: tuple[str, ...]
    cited: bool
    doubts: tuple[str, ...] = ()

    @property
    def support(self) -> Support:
        if self.faults or any(test.outcome != "passed" for test in self.tests):
            return Support.UNDERMINED
        return Support.SUPPORTED if self.cited else Support.UNSUPPORTED


def read_evidence(items: Sequence[Item], files: ProjectFiles) -> dict[str, Checked]:
    runs: dict[str, RunIndex | InputError] = {}
    return {item.id: _check(item, files, runs) for item in items if item.kind == "evidence"}


def _check(item: Item, files: ProjectFiles, runs: dict[str, RunIndex | InputError]) -> Checked:
    labels, faults = [], []
    chosen = Selection()
    for option in (option for option in ("file", "junit") if option in item.options):
        try:
            file = files.open(item.options[option].strip('"'), item.location.path)
            labels.append(file.label)
            if not file.path.stat().st_size:
                raise InputError("It is empty. Put the evidence in it.", file=file.label)
            if option == "junit":
                patterns, supported = item.options.get("tests", ""), item.links.get("supports", ())
                chosen = _run_of(file, runs).select(patterns, supported)
        except InputError as error:
            faults.append(str(error))
    if "tests" in item.options and "junit" not in item.options:
        faults.append("It has :tests: but no :junit:. Name the file of results.")
    cited = not item.options.keys().isdisjoint(("file", "junit", "reference"))
    return Checked(tuple(labels), chosen.tests, tuple(faults), cited, chosen.doubts)


def _run_of(file: DataFile, runs: dict[str, RunIndex | InputError]) -> RunIndex:
    """Each file is read once, however many items cite it."""
    if file.label not in runs:
        try:
            runs[file.label] = RunIndex(read_junit(file.path, file.label))
        except InputError as error:
            runs[file.label] = error
    if isinstance(run := runs[file.label], InputError):
        raise run
    return run


def with_tested_links(items: Sequence[Item], evidence: Mapping[str, Checked]) -> Iterator[Item]:
    """Evidence also supports the requirements that its tests name."""
    for item in items:
        tests = evidence[item.id].tests if item.id in evidence else ()
        if named := [key for test in tests for key in test.requirements]:
            targets = tuple(dict.fromkeys([*item.links.get("supports", ()), *named]))
            item = replace(item, links={**item.links, "supports": targets})
        yield item
