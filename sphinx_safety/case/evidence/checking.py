"""Evidence, checked against the files that it names."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from sphinx_safety.case.evaluation.cache import Cache
from sphinx_safety.case.evidence.cited_tests import RunIndex, Selection
from sphinx_safety.case.evidence.support import Support
from sphinx_safety.case.model.digests import digest_of
from sphinx_safety.case.model.files import ProjectFiles
from sphinx_safety.case.model.items import Item
from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import DataFile
from sphinx_safety.readers.junit import TestResult, TestRun, read_junit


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


class _Runs:
    """Each file of results is read once, however many items cite it."""

    def __init__(self, files: ProjectFiles, cache: Cache) -> None:
        self._files, self._cache = files, cache
        self._known: dict[str, RunIndex | InputError] = {}

    def of(self, file: DataFile) -> RunIndex:
        if file.label not in self._known:
            try:
                self._known[file.label] = RunIndex(self._read(file))
            except InputError as error:
                self._known[file.label] = error
        if isinstance(run := self._known[file.label], InputError):
            raise run
        return run

    def _read(self, file: DataFile) -> TestRun:
        key = ("junit", self._files.digests[file.label])
        run: TestRun | None = self._cache.get(key)
        if run is None:
            run = read_junit(file.path, file.label)
            if digest_of(file.path) != key[1]:
                raise InputError("It changed while it was read. Build again.", file=file.label)
            self._cache.put(key, run)
        return run


def read_evidence(items: Sequence[Item], files: ProjectFiles, cache: Cache) -> dict[str, Checked]:
    runs = _Runs(files, cache)
    return {item.id: _check(item, files, runs) for item in items if item.kind == "evidence"}


def _check(item: Item, files: ProjectFiles, runs: _Runs) -> Checked:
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
                chosen = runs.of(file).select(patterns, supported)
        except InputError as error:
            faults.append(str(error))
    if "tests" in item.options and "junit" not in item.options:
        faults.append("It has :tests: but no :junit:. Name the file of results.")
    cited = not item.options.keys().isdisjoint(("file", "junit", "reference"))
    return Checked(tuple(labels), chosen.tests, tuple(faults), cited, chosen.doubts)


def with_tested_links(items: Sequence[Item], evidence: Mapping[str, Checked]) -> Iterator[Item]:
    """Evidence also supports the requirements that its tests name."""
    for item in items:
        tests = evidence[item.id].tests if item.id in evidence else ()
        if named := [key for test in tests for key in test.requirements]:
            targets = tuple(dict.fromkeys([*item.links.get("supports", ()), *named]))
            item = replace(item, links={**item.links, "supports": targets})
        yield item
