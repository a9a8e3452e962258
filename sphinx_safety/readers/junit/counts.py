"""The counts that a suite states, held against the cases that it shows."""

from __future__ import annotations

from dataclasses import dataclass, fields

from sphinx_safety.readers.junit.cases import FAILURES, RETRIED, RETRIES
from sphinx_safety.readers.junit.elements import Node


@dataclass(slots=True)
class Tally:
    """What a suite shows, with the suites inside it."""

    cases: int = 0
    #: Cases that stand for an earlier one of the same name.
    repeats: int = 0
    failed: int = 0
    failure_marks: int = 0
    retry_marks: int = 0
    skipped: int = 0
    #: pytest marks a case once for each subtest that it skips.
    skip_marks: int = 0
    #: GoogleTest counts these as disabled even when it is told to run them.
    named_disabled: int = 0
    #: Suites whose count of tests is not one of cases.
    uncounted: int = 0
    #: Suites whose counts disagree.
    faults: int = 0

    def count(self, case: Node, outcome: str, reason: str) -> None:
        self.cases += 1
        if outcome != "passed":
            tags = [tag for tag, _ in case.marks]
            failed = outcome == "failed" and reason != RETRIED
            self.failed += failed and "skipped" not in tags
            self.failure_marks += max(failed, sum(tag in FAILURES for tag in tags))
            self.retry_marks += sum(tag in RETRIES for tag in tags)
            self.skipped += outcome == "skipped" or "skipped" in tags
            # A second xfail may be a fixture that failed in its teardown.
            skips = 1 if "xfail" in tags else tags.count("skipped")
            self.skip_marks += max(outcome == "skipped", skips)
        elif "DISABLED_" in case.attributes.get("name", "") + case.attributes.get("classname", ""):
            self.named_disabled += 1

    def add(self, other: Tally) -> None:
        for name in _FIELDS:
            setattr(self, name, getattr(self, name) + getattr(other, name))


_FIELDS = [entry.name for entry in fields(Tally)]
_SKIPS = ("skipped", "skips", "skip", "disabled", "ignored")
#: Either tool lets its user name the suite, so it is known by its attributes in their order.
_PYTEST = ("name", "errors", "failures", "skipped", "tests", "time", "timestamp", "hostname")
_CTEST = ("name", "tests", "failures", "disabled", "skipped", "hostname", "time", "timestamp")


def stated(suite: Node, name: str) -> int | None:
    text = suite.get(name)
    return int(text) if text.isdecimal() and len(text) < 19 else None


def counts_assertions(suite: Node) -> bool:
    """Catch2 and doctest give the number of assertions as that of tests."""
    return suite.get("hostname") == "tbd" or "doctest_version" in suite.attributes


def is_pytest(suite: Node) -> bool:
    names = (suite.get("name"), suite.parent.get("name") if suite.parent else "")
    named = "hostname" in suite.attributes and not {"pytest", "pytest tests"}.isdisjoint(names)
    return named or tuple(suite.attributes) == _PYTEST


def stops_unmarked(suite: Node) -> bool:
    """Whether its tool is known to leave no trace of the tests behind a failure that stopped it."""
    return is_pytest(suite) or tuple(suite.attributes) == _CTEST


def disagreement(suite: Node, shown: Tally, children: int) -> str:
    """How the counts of a suite differ from its cases. ``children`` are its own cases and suites."""
    for name in ("tests", "failures", "errors", *_SKIPS):
        if suite.get(name) and stated(suite, name) is None:
            return f"its count of {name} is '{suite.get(name)[:20]}'"
    failures = (stated(suite, "failures") or 0) + (stated(suite, "errors") or 0)
    understated = bool(suite.get("failures")) and failures < shown.failed - shown.repeats
    if understated or failures > shown.failure_marks + shown.retry_marks:
        return f"it counts {failures:,} failed and shows {shown.failed:,}"
    for name in _SKIPS:
        most = shown.skip_marks + (name == "disabled") * shown.named_disabled
        if (stated(suite, name) or 0) > most:
            return f"it counts {stated(suite, name):,} {name} and shows {shown.skipped:,}"
    tests = stated(suite, "tests")
    ways = (
        shown.cases,
        shown.cases - shown.repeats,  # pytest leaves out retries,
        shown.cases + shown.retry_marks,  # Surefire may add them,
        shown.cases - shown.skipped * (not is_pytest(suite)),  # Boost.Test leaves out skips,
        children,  # and Node counts an inner suite as one.
    )
    if tests is None or shown.uncounted or tests in ways:
        return ""
    return f"it counts {tests:,} {'test' if tests == 1 else 'tests'} and shows {shown.cases:,}"
