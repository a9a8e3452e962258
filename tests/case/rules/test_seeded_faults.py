"""The self-test's seeded faults, one a test, so that a dead rule is named."""

import pytest

from sphinx_safety.selftest import checks


def test_the_sound_case_has_no_finding():
    assert checks._findings({}) == {}


@pytest.mark.parametrize("entry", checks._entries("fault"), ids=lambda entry: entry["rule"])
def test_the_rule_fires(entry):
    assert checks._findings(entry).get(entry["rule"]) in ("error", "warning")
