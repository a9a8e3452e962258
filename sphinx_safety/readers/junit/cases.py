"""What one ``<testcase>`` shows, in the ways that the tools write it."""

import re
from functools import lru_cache

from sphinx_safety.readers.junit.elements import Node

FAILURES = frozenset({"failure", "error"})
RETRIES = frozenset({"flakyFailure", "flakyError", "rerunFailure", "rerunError", "rerun"})
RETRIED = "it passed only on a retry"
REPEATED = "it ran more than once, and pytest does not record an attempt that failed before a retry"
_RAN = frozenset({"", "run", "completed", "passed", "pass", "success", "ok"})
_NOT_RUN = frozenset({"notrun", "skipped", "skip", "suppressed", "disabled", "ignored"})

#: The names under which tools report what failed around the tests.
_AROUND_TESTS = re.compile(
    r"""
      (initializationError|executionError|classMethod|failed\ to\ execute\ tests)$  # JUnit, Gradle
    | @(Before|After)[A-Z]                                                         # TestNG
    | (setUp|tearDown)(Class|Module)\b                                             # unittest
    | \[(build|setup)\ failed\]$ | (Failure|TestMain)$                             # Go
    | \[\w*(Before|After)Suite\]                                                   # Ginkgo
    | .*"(before|after)\ (all|each)"\ hook                                         # Mocha
    | .*(Test\ suite\ failed\ to\ run|Test\ execution\ failure)                    # Jest
    """,
    re.VERBOSE,
)
_AROUND_CLASSES = ("unittest.loader.", "Test suite failed to run")
#: How the messages of pytest and go-junit-report start, and what each means.
_MESSAGES = {
    "collection failure": "its tests could not be collected",
    "failed on setup": "a fixture failed, or the process crashed",
    "failed on teardown": "a fixture failed in its teardown",
    "test setup failure": "a fixture failed",
    "test teardown failure": "a fixture failed in its teardown",
    "internal error": "the test tool broke down",
    "No test result found": "the run ended during it",
}
#: The time 0, in any time zone.
_NEVER = re.compile(r"(1970-01-01|1969-12-31)T\d\d:(00|15|30|45):00(\.000)?")


def outcome_of(case: Node, suite: Node) -> tuple[str, str]:
    """The outcome, and the reason for it where that is not plain."""
    get, tags = case.attributes.get, [tag for tag, _ in case.marks] if case.marks else ()
    if marked := _as_marked(get("status", ""), get("result", ""), get("flaky", ""), *tags):
        return marked
    if "time" not in case.attributes and _only_listed(case, suite):
        return "absent", "the file lists it, and has no result"
    # GoogleTest 1.12 writes 'completed' for the tests behind an environment that skipped them.
    start = get("timestamp", "")
    if _NEVER.fullmatch(start) and suite.parent and start < suite.parent.get("timestamp"):
        return "skipped", "it was never started"
    return "passed", ""


@lru_cache(maxsize=64)
def _as_marked(status: str, result: str, flaky: str, *tags: str) -> tuple[str, str] | None:
    states = {status.strip().lower(), result.strip().lower()}
    if FAILURES.intersection(tags) or states - _RAN - _NOT_RUN:
        return "failed", ""
    if RETRIES.intersection(tags) or flaky.strip().lower() == "true":
        return "failed", RETRIED
    return ("skipped", "") if _NOT_RUN & {*tags, *states} else None


def _only_listed(case: Node, suite: Node) -> bool:
    """``--gtest_list_tests`` writes where each test stands, and nothing that a run would add."""
    return (
        ("line" in case.attributes or bool(suite.parent and suite.parent.get("name") == "AllTests"))
        and case.attributes.keys().isdisjoint(("status", "result"))
        and suite.attributes.keys().isdisjoint(("time", "failures", "errors"))
    )


def failure_around(case: Node, suite: Node) -> str:
    """Why a failed case stands for more than one test, if it does."""
    for tag, message in case.marks:
        for start, meaning in _MESSAGES.items():
            if tag == "error" and message.startswith(start):
                return meaning
    name = case.get("name")
    if (
        name == suite.get("name")
        or _AROUND_TESTS.match(name[:1000])
        or case.get("classname").startswith(_AROUND_CLASSES)
    ):
        return "a suite or a fixture failed"
    return ""


def is_uncollected(case: Node) -> bool:
    """Whether it stands for a module that pytest skipped without looking for its tests."""
    return ("skipped", "collection skipped") in case.marks
