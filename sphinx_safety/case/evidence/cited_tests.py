"""The tests of a run that a piece of evidence cites."""

import re
from bisect import bisect_left
from collections.abc import Iterable
from fnmatch import translate
from functools import cached_property
from itertools import product
from typing import NamedTuple

from sphinx_safety.readers.junit import TestResult, TestRun
from sphinx_safety.readers.junit.cases import REPEATED, RETRIED

_WILDCARD = re.compile(r"[*?]")
#: The package, module or class with which a pattern starts.
_SCOPE = re.compile(r"[\w.]+(?=\.|::)")


class Selection(NamedTuple):
    tests: tuple[TestResult, ...] = ()
    doubts: tuple[str, ...] = ()


def _folded(key: str) -> str:
    return key.casefold().replace("-", "_")


def _loosely(written: str) -> list[str]:
    return [_folded(word).strip(".") for word in re.findall(r"[\w.-]+", written)]


class RunIndex:
    """Finds tests by name or by requirement, without a pass over the whole run for each pattern."""

    def __init__(self, run: TestRun) -> None:
        self._run = run
        self._by_requirement: dict[str, list[int]] = {}
        self._unpassed: dict[str, list[int]] = {}
        for place, test in enumerate(run.tests):
            for key in test.requirements:
                self._by_requirement.setdefault(key, []).append(place)
                # A slip in an ID is reported only if the test is cited, so it must hide no failure.
                for word in _loosely(key) if test.outcome != "passed" else ():
                    self._unpassed.setdefault(word, []).append(place)
        self._retried = [test for test in run.tests if test.reason in (RETRIED, REPEATED)]

    def select(self, written: str, supported: Iterable[str]) -> Selection:
        """No pattern hides a fault of the run, or a test of a requirement that is ``supported``."""
        # Commas part the patterns, but not inside the brackets of a test's parameters.
        parts = (part.strip() for part in re.findall(r"(?:\[[^\]]*\]|[^,])+", written))
        patterns = [part for part in parts if part] or ["*"]
        run, absent = self._run, []
        places: set[int] = set()
        for pattern in patterns:
            matches = self._matching(pattern)
            places.update(matches)
            if not matches and not run.faults:
                absent.append(TestResult("", pattern, "absent"))
        named = {key for place in places for key in run.tests[place].requirements}
        for key in named.union(supported):
            places.update(self._by_requirement.get(key, ()), self._unpassed.get(_folded(key), ()))
        # The faults come first, as the cause, and replace any other result of their name.
        faults = {fault.name: fault for fault in run.faults}
        chosen = (run.tests[place] for place in sorted(places))
        tests = (
            *faults.values(),
            *(t for t in chosen if not faults or t.name not in faults),
            *absent,
        )
        if any(test.outcome != "passed" for test in tests):
            return Selection(tests)
        if cut := self._cut_short(patterns):
            return Selection((cut, *tests))
        return Selection(tests, self._doubts(patterns))

    def _cut_short(self, patterns: list[str]) -> TestResult | None:
        """A pattern that may stand for tests behind the failure at which a run ends."""
        for pattern, stop in product(filter(_WILDCARD.search, patterns), self._run.stops):
            scope = _SCOPE.match(pattern)
            if not scope or stop.name.startswith(f"{scope[0]}."):
                reason = (
                    f"the run ends with the failure of {stop.name}, as if stopped there, so tests "
                    "that match may never have run; mend that, or name each test in full"
                )
                return TestResult("", pattern, "absent", reason=reason)
        return None

    def _doubts(self, patterns: list[str]) -> tuple[str, ...]:
        doubts = list(self._run.doubts)
        if (gaps := self._run.gaps) and (wide := next(filter(_WILDCARD.search, patterns), None)):
            verb = "failed" if gaps[0].outcome == "failed" else "was skipped"
            doubts.append(
                f"{gaps[0].name} {verb}, and {gaps[0].reason}, so '{wide}' may stand for tests "
                "that never ran. Mend that, or name each test in full."
            )
        if self._retried:
            doubts.append(
                f"{self._retried[0].name}, which is not cited, ran more than once. Run the tests "
                "without retries."
            )
        return tuple(doubts)

    @cached_property
    def _names(self) -> tuple[list[str], list[int]]:
        """Each way to name each test, in the order of the alphabet, and the place of that test."""
        names = [n for t in self._run.tests for n in (t.test, t.name, f"{t.suite}::{t.test}")]
        order = sorted(range(len(names)), key=names.__getitem__)
        return [names[index] for index in order], [index // 3 for index in order]

    def _matching(self, pattern: str) -> range | list[int]:
        if pattern == "*":
            return range(len(self._run.tests))
        names, places = self._names
        pieces = _WILDCARD.split(pattern)
        beyond = pieces[0] + ("\U0010ffff" if pieces[1:] else "\0")
        start, end = bisect_left(names, pieces[0]), bisect_left(names, beyond)
        piece, fits = max(pieces, key=len), re.compile(translate(pattern.replace("[", "[[]"))).match
        candidates = zip(names[start:end], places[start:end], strict=True)
        return [place for name, place in candidates if piece in name and fits(name)]
