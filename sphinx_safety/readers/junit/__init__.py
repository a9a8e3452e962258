"""Test results in JUnit XML. A pass needs a named test that ran once, in a run that was whole."""

from sphinx_safety.readers.junit.elements import MAX_BYTES
from sphinx_safety.readers.junit.results import TestResult, TestRun, read_junit

__all__ = ["MAX_BYTES", "TestResult", "TestRun", "read_junit"]
