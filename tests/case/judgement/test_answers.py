"""Rule sets, and what an answer covers."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sphinx_safety.case.assess import with_problems
from sphinx_safety.case.judgement.answers import Answer, read_answers
from sphinx_safety.case.queries.changes import compare
from sphinx_safety.case.queries.review_states import Fingerprints
from sphinx_safety.case.queries.snapshot import as_data
from sphinx_safety.diagnostics import InputError, Rule, subject_of
from sphinx_safety.methods.framework import Kind, Method
from sphinx_safety.readers.baseline import parse_baseline
from sphinx_safety.views.terminal import hint
from tests.support.cases import changed, errors, item, judge, rules, thread

LIFE = "times-disagree life: It is replaced every year."
RATE = "value-implausible rate: See the maker's test."


def doubting(*doubts):
    def compute(sheet):
        sheet.record("pfh", sheet.number("x"), kind=Kind.RATE, output=True)
        for rule, about in doubts:
            sheet.doubt(rule, about, f"Look at {about}.")

    return Method("own", "", compute, model=True)


def case_with(answers=None, doubts=((Rule.TIMES_DISAGREE, "life"),), body="x = 5 FIT", **settings):
    items = changed(thread(body=body, method="own"), "C", answers=answers)
    return judge(items, methods=[doubting(*doubts)], **{"rule_set": 2} | settings)


def on_calculation(case):
    return {f.rule.label: f.severity.value for f in case.findings_by_item.get("C", ())}


def unused(case):
    return " ".join(f.message for f in case.findings if f.rule is Rule.ANSWER_UNUSED)


def stored(case):
    return parse_baseline(json.dumps(as_data(case)).encode(), "safety.json")


def relaxed(old, new):
    return [change.what for change in compare(stored(old), stored(new))["relaxed"]]


@pytest.mark.parametrize("rule", [Rule.TIMES_DISAGREE, Rule.UNUSED_PFH, Rule.SECOND_OPINION])
@pytest.mark.parametrize(
    ("rule_set", "stage", "severity"),
    [(1, "draft", "warning"), (1, "release", "warning"), (2, "draft", "warning"), (2, "release", "error")],
)  # fmt: skip
def test_a_doubt_of_any_rule_stops_only_a_release_under_set_2(rule, rule_set, stage, severity):
    case = case_with(doubts=[(rule, "life")], rule_set=rule_set, stage=stage)
    assert on_calculation(case) == {rule.label: severity}


@pytest.mark.parametrize("value", [0, 3, True, 2.5, 2.0, "two", None, [2]])
def test_no_other_rule_set_exists(value):
    assert "invalid-setting" in errors(case_with(rule_set=value))


@pytest.mark.parametrize("changes", [{}, {"times-disagree": "error"}])
def test_an_answered_doubt_is_no_finding(changes):
    case = case_with(LIFE, stage="release", rules=changes)
    assert on_calculation(case) == {}
    assert stored(case)["answered_doubts"] == [
        {
            "rule": "times-disagree",
            "item": "C",
            "doubt": "life",
            "location": "case.rst:1",
            "message": "C: Look at life.",
            "answer": "It is replaced every year.",
        }
    ]


@pytest.mark.parametrize(
    "new", [(Rule.TIMES_DISAGREE, "life2"), (Rule.TIMES_DISAGREE, "Life"), (Rule.MODEL_IN_DOUBT, "life")]
)  # fmt: skip
def test_an_old_answer_never_covers_a_new_doubt(new):
    case = case_with(LIFE, [(Rule.TIMES_DISAGREE, "life"), new])
    assert [(f.rule, f.doubt) for f in case.findings_by_item["C"]] == [new]


@pytest.mark.parametrize("count", [1, 3, 200])
def test_an_answer_to_a_doubt_about_many_does_not_cover_another_of_them(count):
    names = [f"R{number}" for number in range(count)]
    answer = f"value-implausible {subject_of(names)}: They are spare."
    for now, answered in ((names[::-1], 1), ([*names, "S"], 0), ([*names[:-1], "S"], 0)):
        case = case_with(answer, [(Rule.VALUE_IMPLAUSIBLE, subject_of(now))])
        assert len(case.answered) == answered


def test_an_answer_holds_only_on_its_own_item():
    items = changed(thread(body="x = 5 FIT", method="own"), "T", answers=LIFE)
    case = judge(items, methods=[doubting((Rule.TIMES_DISAGREE, "life"))])
    assert "times-disagree" in rules(case)
    assert "T: The answer to 'times-disagree life' fits no doubt" in unused(case)


@pytest.mark.parametrize(
    "reason",
    ["", "…", "...", "?", "-", "TODO", "tbd.", "T.B.D.", "n/a", "xxx", "<reason>", "To be written", "Every TBD years"],
)  # fmt: skip
@pytest.mark.parametrize("then", ["", RATE, "value-implausble rate: Misspelt."])  # fmt: skip
def test_a_placeholder_does_not_count(reason, then):
    case = case_with(f"times-disagree life: {reason} {then}")
    assert not case.answered
    assert "'times-disagree life' is" in unused(case)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("It is replaced every year.", "names no doubt"),
        ("life: It is replaced.", "names no doubt"),
        ("times-disagree life It is replaced.", "names no doubt"),
        ("times-disagree: It is replaced.", "meant for 'times-disagree life'"),
        ("time-disagree life: It is replaced.", "meant for 'times-disagree life'"),
        ("times_disagree life: It is replaced.", "meant for 'times-disagree life'"),
        ("times-disagree *: All is well.", "meant for 'times-disagree life'"),
    ],
)
def test_an_answer_that_names_no_doubt_says_so(text, said):
    case = case_with(text)
    assert on_calculation(case) == {"times-disagree": "warning", "answer-unused": "warning"}
    assert said in unused(case)


def test_an_answer_silences_nothing_that_is_no_doubt():
    items = changed(thread(body="pfh = 2e-7 /h"), "T", answers="thr-unmet T: Near enough.")
    spare = item("calculation", "D", "pfh = 1 FIT", answers="unused-pfh pfh: Only for show.")
    case = judge([*items, spare], rule_set=2, stage="release")
    assert {"thr-unmet", "unused-pfh"} <= errors(case)
    assert unused(case).count("that finding is no doubt") == 2


def test_an_answer_whose_doubt_is_gone_is_a_warning():
    assert on_calculation(case_with(LIFE, (), stage="release")) == {"answer-unused": "warning"}


def test_nobody_is_told_to_remove_the_answers_of_a_broken_calculation():
    assert on_calculation(case_with(LIFE, body="x = ")) == {"calculation-error": "error"}


def test_a_doubt_that_is_found_late_meets_its_answer():
    case = case_with(f"{LIFE} {RATE}")
    late = case.items["C"].problem(Rule.VALUE_IMPLAUSIBLE, "Look.", doubt="rate")
    case = with_problems(case, [late])
    assert (len(case.answered), on_calculation(case)) == (2, {})


def test_a_doubt_that_names_nothing_is_about_its_item():
    case = case_with("model-in-doubt C: It is meant.", [(Rule.MODEL_IN_DOUBT, "")])
    assert (len(case.answered), on_calculation(case)) == (1, {})


def test_prose_with_colons_stays_one_answer():
    reason = (
        "The single-fault analysis shows: see https://example.org/a, at 10:30. Note: fail-safe too."
    )
    assert read_answers(f"times-disagree life: {reason}") == [Answer("times-disagree life", reason)]


SUBJECTS = st.text("abü_.->#:[]1 ", min_size=1, max_size=12) | st.sampled_from(
    ["lost-item", "x:y", "ok -> failed"]
)


@given(st.lists(st.tuples(st.sampled_from([Rule.MODEL_IN_DOUBT, Rule.METHOD_CAUTION]), SUBJECTS), min_size=1, max_size=3))  # fmt: skip
def test_the_line_that_is_offered_answers_its_doubt(doubts):
    written = None
    for _ in doubts:
        case = case_with(written, doubts)
        for doubt in [finding for finding in case.findings if finding.doubt][:1]:
            line = hint(case, doubt).splitlines()[-1].strip()
            assert line.startswith(":answers: ") == (written is None)
            line = line.removeprefix(":answers: ").replace("…", "It is meant so")
            written = f"{written or ''} {line}"
    assert on_calculation(case_with(written, doubts)) == {}


def test_a_diff_lists_a_lower_set_and_a_new_answer_as_relaxations():
    assert relaxed(case_with(), case_with(rule_set=1)) == ["rule set lowered"]
    assert relaxed(case_with(rule_set=1), case_with()) == []
    assert relaxed(case_with(), case_with(LIFE)) == ["doubt about life answered (times-disagree)"]
    changes = compare(stored(case_with(LIFE)), stored(case_with(f"{LIFE} Or sooner.")))
    assert [(kind, c.what) for kind, found in changes.items() for c in found] == [
        ("changed", ":answers:")
    ]


@pytest.mark.parametrize("rule", [Rule.TIMES_DISAGREE, Rule.SECOND_OPINION])
@pytest.mark.parametrize("rule_set", [1, 2])
def test_a_diff_knows_when_a_changed_rule_relaxes_a_doubt(rule, rule_set):
    def state(**changes):
        return case_with(doubts=[(rule, "life")], stage="release", rule_set=rule_set, rules=changes)

    usual, strict, lax = state(), state(**{rule.label: "error"}), state(**{rule.label: "warning"})
    said = [f"rule {rule.label} relaxed"]
    assert relaxed(strict, lax) == said
    assert relaxed(usual, lax) == (said if rule_set == 2 else [])
    assert relaxed(usual, strict) == relaxed(usual, usual) == []


def test_a_review_covers_the_answers():
    texts = (None, LIFE, f"{LIFE} Or sooner.")
    prints = [Fingerprints(case_with(text)) for text in texts]
    assert len({each.of("C").get("its answers") for each in prints}) == 3
    assert len({each.of("H")["item C"] for each in prints}) == 3


@pytest.mark.parametrize(
    "damage",
    [{"rule_set": "2"}, {"rule_set": True}, {"rule_set": 0}, {"answered_doubts": [{"rule": "x"}]}],
)
def test_a_damaged_file_is_refused(damage):
    with pytest.raises(InputError, match=r"not a safety\.json"):
        parse_baseline(json.dumps(as_data(case_with()) | damage).encode(), "safety.json")
