"""The self-test's seeded faults, one a test, so that a dead rule is named."""

import pytest

from sphinx_safety.selftest import checks
from tests.support.wording import assert_fit_for_the_assessor


def test_the_sound_case_has_no_finding():
    assert checks._findings({}) == {}


@pytest.mark.parametrize("entry", checks._entries("fault"), ids=lambda entry: entry["rule"])
def test_the_rule_fires_in_words_for_both_readers(entry, monkeypatch):
    cases, check = [], checks.check
    monkeypatch.setattr(checks, "check", lambda layout: cases.append(check(layout)) or cases[-1])
    assert checks._findings(entry).get(entry["rule"]) in ("error", "warning")
    for case in cases:
        assert_fit_for_the_assessor(case)
