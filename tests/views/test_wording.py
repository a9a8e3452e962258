"""What the assessor reads of a finding."""

import shutil

import pytest

from sphinx_safety.diagnostics import Rule
from sphinx_safety.extension.runner import check, find_project
from sphinx_safety.views.wording import for_assessor, numbered
from tests.support.environment import shared
from tests.support.wording import ADVICE, assert_fit_for_the_assessor

#: A case has at most one finding of these.
ONCE = {Rule.EMPTY_CASE, Rule.CLAIM_MISSING, Rule.REVIEWS_UNREADABLE}


@pytest.mark.parametrize("rule", Rule, ids=lambda rule: rule.label)
def test_every_rule_has_a_heading_for_one_and_for_many(rule):
    for heading in (rule.heading, rule.bare_heading or rule.heading):
        one, many = numbered(heading, 1), numbered(heading, 1200)
        assert not set("[]|{}") & set(one + many)
        assert not ADVICE.search(many) and len(many.split()) > 3
        if rule not in ONCE:
            assert "1 " in one and "1,200 " in many
            assert many.replace("1,200 ", "1 ") != one


def test_a_heading_agrees_with_its_number():
    heading = Rule.REQUIREMENT_UNVERIFIED.bare_heading
    assert numbered(heading, 1) == "1 requirement has no evidence yet"
    assert numbered(heading, 81) == "81 requirements have no evidence yet"


@pytest.mark.parametrize(
    ("message", "facts"),
    [
        ("R is not verified. Give evidence ':supports: R'.", "R is not verified."),
        ("H is open. Once it is under control, set ':status: controlled'.", "H is open."),
        ("There is no 'x'. Did you mean 'y'? If not, list it in 'down'.", "There is no 'x'."),
        ("C: It is no unit; to multiply, write *.", "C: It is no unit."),
        ("A is low. Check the unit. So too in rows 3 to 5.", "A is low. So too in rows 3 to 5."),
        ("A is low. Check 'b', 'c' too.", "A is low. The same doubt holds for 'b', 'c'."),
        ("It is not complete. Answer, if only with no: a, b.", "It is not complete. Unanswered: a, b."),
        ("H: It has no :safe_state:. Add one.", "H: It has no safe state."),
        ("C: Give 'maximum' as a number.", "C: Expected: 'maximum' as a number."),
        ("C demonstrates nothing (It is spent. Add a test(…)).", "C demonstrates nothing (It is spent)."),
        (
            '2 things fail.\n1. B4 is empty. Enter it.\n2. B5 is "?".\nOptions to paste:\n'
            '    ignore = ["? B"]\nConfirm a text by taking off the ? before it.',
            '2 things fail.\n1. B4 is empty.\n2. B5 is "?".',
        ),
    ],
)  # fmt: skip
def test_the_remedy_goes_and_the_facts_stay(message, facts):
    assert for_assessor(message) == facts


@pytest.mark.parametrize(
    "message",
    [
        "Check the wiring.",
        "C: In 'x': name the arguments.",
        "E cites a test that failed: t (failed: It is late. Check the clock; add 5 s).",
        'Cell B2 is "Worn. Change the brake. Use spares".',
        "The line 'a. Add b' was not read.",
        "It is slow. Check valve V1 is not tested. Set A has two members.",
        "It is slow. Model 'relay' lacks a rate. Open circuits dominate. Point machines fail too.",
        "It is slow. RUN fails the test. MAP rests on it.",
        "It is slow. If the test is late, the rate doubles.",
        "It is slow. Überprüfen Sie das.",
        "It is 5 (of 7. It is 'odd.",
        "",
    ],
)
def test_what_may_be_a_fact_or_the_teams_text_stays(message):
    assert for_assessor(message) == message


@pytest.mark.parametrize("folder", ["evidence", "tables", "verdicts"])
def test_the_faults_of_real_projects_are_told_without_advice(folder, tmp_path):
    roots = [conf.parent for conf in sorted(shared(f"faults/{folder}").glob("*/conf.py"))]
    cases = [check(find_project(shutil.copytree(root, tmp_path / root.name))) for root in roots]
    assert any(case.errors for case in cases)
    for case in cases:
        assert_fit_for_the_assessor(case)
