"""From suites and cases to one result a test, and the faults of the run as a whole."""

import sys
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from sphinx_safety.readers.junit import cases, counts
from sphinx_safety.readers.junit.elements import Node, read_nodes

_WORST_FIRST = ("failed", "absent", "skipped", "passed")


class TestResult(NamedTuple):
    """``outcome`` is passed, failed, skipped or absent. A result of a whole ``suite`` has no test."""

    suite: str
    test: str
    outcome: str
    requirements: tuple[str, ...] = ()
    #: Why it has that outcome, where the file does not say so in plain.
    reason: str = ""

    @property
    def name(self) -> str:
        return f"{self.suite}.{self.test}" if self.suite and self.test else self.suite or self.test


@dataclass
class TestRun:
    #: One result for each name, with the worst of its outcomes.
    tests: list[TestResult] = field(default_factory=list)
    #: Failures of the run, a suite, a fixture or collection, which may concern any test.
    faults: list[TestResult] = field(default_factory=list)
    #: Results behind which further tests may be missing.
    gaps: list[TestResult] = field(default_factory=list)
    #: The failures that end a run of a tool which would not say that it stopped there.
    stops: list[TestResult] = field(default_factory=list)
    #: What the file leaves open, as sentences.
    doubts: list[str] = field(default_factory=list)


def read_junit(path: Path, label: str) -> TestRun:
    reading = _Reading()
    for node in read_nodes(path, label):
        if node.tag == "testcase" and node.parent:
            reading.add_case(node, node.parent)
        else:
            reading.close_suite(node)
    return reading.finish()


@dataclass
class _Suite:
    shown: counts.Tally = field(default_factory=counts.Tally)
    children: int = 0
    last: TestResult | None = None
    names: set[tuple[str, str]] = field(default_factory=set)
    repeated: set[tuple[str, str]] = field(default_factory=set)


class _Reading:
    def __init__(self) -> None:
        self._run = TestRun()
        self._tests: dict[tuple[str, str], TestResult] = {}
        self._open: defaultdict[int, _Suite] = defaultdict(_Suite)
        self._last: TestResult | None = None

    def add_case(self, case: Node, suite: Node) -> None:
        outcome, reason = cases.outcome_of(case, suite)
        owner = self._open[id(suite)]
        owner.children += 1
        owner.shown.count(case, outcome, reason)
        self._last = owner.last = None
        if not case.get("name"):
            why = "a suite or a fixture failed" if outcome == "failed" else "it was interrupted"
            self._fail(suite, why)
            owner.shown.faults += 1
            return
        group = case.attributes.get("classname")
        key = (sys.intern(suite.get("name") if group is None else group), case.attributes["name"])
        result = TestResult(*key, outcome, tuple(case.requirements), reason)
        if outcome == "failed" and not reason and (why := cases.failure_around(case, suite)):
            self._run.faults.append(result._replace(reason=why))
            return
        if outcome == "skipped" and cases.is_uncollected(case):
            self._run.gaps.append(result._replace(reason="its tests were not collected"))
        if key in owner.names:
            owner.repeated.add(key)
            owner.shown.repeats += 1
        owner.names.add(key)
        self._tests[key] = _merged(self._tests[key], result) if key in self._tests else result
        self._last = owner.last = result

    def close_suite(self, suite: Node) -> None:
        own = self._open.pop(id(suite), None) or _Suite()
        shown = own.shown
        if suite.requirements:
            for key in own.names:
                named = (*suite.requirements, *self._tests[key].requirements)
                self._tests[key] = self._tests[key]._replace(requirements=named)
        if any(tag in cases.FAILURES or tag in cases.RETRIES for tag, _ in suite.marks):
            self._fail(suite, "a suite or a fixture failed")
            shown.faults += 1
        if own.last and _may_stop(own.last) and counts.stops_unmarked(suite):
            self._run.stops.append(own.last)
        self._check_count_of_tests(suite, own)
        if not shown.faults and (why := counts.disagreement(suite, shown, own.children)):
            self._fail(suite, why)
            shown.faults += 1
        if suite.parent:
            outer = self._open[id(suite.parent)]
            outer.children += 1
            outer.shown.add(shown)

    def _check_count_of_tests(self, suite: Node, own: _Suite) -> None:
        """Tells retries from tests that share a name, and finds counts that are not of cases."""
        stated, shown = counts.stated(suite, "tests"), own.shown
        if counts.counts_assertions(suite):
            shown.uncounted += 1
            return
        if stated is None:
            return
        # pytest has no two tests of one name, and counts each subtest without showing it.
        pytest = counts.is_pytest(suite)
        if stated < shown.cases or pytest:
            reason = cases.RETRIED if stated < shown.cases else cases.REPEATED
            for key in own.repeated:
                retried = TestResult(*key, "failed", reason=reason)
                self._tests[key] = _merged(self._tests[key], retried)
        if pytest and stated > shown.cases - shown.repeats > 0 and stated != shown.cases:
            shown.uncounted += 1
            self._run.doubts.append(
                f"It counts {stated:,} tests and shows {shown.cases:,}. pytest does so for "
                "subtests; if there are none, results are missing."
            )

    def _fail(self, suite: Node, reason: str) -> None:
        name = suite.get("name") or "(the whole run)"
        self._run.faults.append(TestResult(name, "", "failed", reason=reason))

    def finish(self) -> TestRun:
        self._run.tests = list(self._tests.values())
        if self._last and _may_stop(self._last):
            self._run.gaps.append(self._last._replace(reason="the run may have stopped there"))
        return self._run


def _may_stop(result: TestResult) -> bool:
    return result.outcome == "failed" and not result.reason


def _merged(first: TestResult, second: TestResult) -> TestResult:
    worst = min(first, second, key=lambda result: _WORST_FIRST.index(result.outcome))
    named = tuple(dict.fromkeys((*first.requirements, *second.requirements)))
    return worst._replace(requirements=named)
