"""What stands above what, and which items are the root causes."""

import pytest

from sphinx_safety.exports.html.explorer.glance import key_value, opening_words
from sphinx_safety.views.parts.trace.breaks import Grade, breaks_of
from sphinx_safety.views.parts.trace.ties import ties_of
from tests.support.cases import changed, item, judge, thread

SOUND = [
    *thread(body="pfh = 2 * PART.pfh"),
    item("calculation", "PART", "pfh = 10 FIT"),
    item("sil-allocation", "S", allocated_to="F", derived_from="T"),
    item("evidence", "E", reference="Report 1", supports="R"),
    item("claim", "G"),
    item("argument", "A", kind="qualitative", supports="G"),
]
SOUND = changed(changed(SOUND, "R", supports="A"), "T", supports="A")


def breaks(items, **settings):
    case = judge(items, **settings)
    return breaks_of(case, ties_of(case, ()))


def test_what_rests_on_another_stands_above_it_whichever_way_the_link_points():
    more = [
        item("assumption", "U"),
        item("calculation", "ALT", "pfh = 1 FIT", compares_with="T", assumes="U", supports="NONE"),
    ]
    ties = ties_of(judge([*SOUND, *more]), [("E", "links to", "H")])
    assert {(tie.upper, tie.lower, tie.words, tie.sort) for tie in ties} == {
        ("H", "T", "limits", "link"),
        ("H", "F", "mitigates", "link"),
        ("F", "S", "allocated to", "link"),
        ("S", "T", "derived from", "link"),
        ("F", "R", "refines", "link"),
        ("T", "C", "demonstrates", "link"),
        ("C", "PART", "gives pfh to", "value"),
        ("R", "E", "supports", "link"),
        ("A", "R", "supports", "link"),
        ("A", "T", "supports", "link"),
        ("G", "A", "supports", "link"),
        ("ALT", "U", "assumes", "link"),
        ("T", "ALT", "compared with", "aside"),
        ("NONE", "ALT", "supports", "broken"),
        ("H", "E", "links to", "aside"),
    }


def test_a_sound_case_has_none():
    assert breaks(SOUND) == {}


@pytest.mark.parametrize(
    ("key", "edit", "cause", "grade"),
    [
        ("PART", {"content": "pfh = tbd"}, "PART", Grade.FAILS),
        ("PART", {"content": "pfh = 90 FIT"}, "T", Grade.FAILS),
        ("E", {"file": "absent.pdf"}, "E", Grade.FAILS),
        ("E", {"supports": "R, GONE"}, "E", Grade.FAILS),
        ("E", {"supports": "A"}, "R", Grade.OPEN),
        ("E", {"reference": None}, "E", Grade.OPEN),
    ],
)
def test_one_fault_has_one_root_cause(key, edit, cause, grade):
    found = breaks(changed(SOUND, key, **edit))
    assert {k: each.grade for k, each in found.items() if not each.above_another} == {cause: grade}
    assert not found.keys() & {"G", "A", "C"}


def test_an_item_with_a_fault_of_its_own_comes_after_the_one_below_it():
    items = changed(changed(SOUND, "E", file="absent.pdf"), "R", refines="F, GONE")
    assert breaks(items) == {"E": (Grade.FAILS, False), "R": (Grade.FAILS, True)}


def test_an_open_assumption_does_not_hide_that_nothing_supports_an_item():
    items = [*changed(changed(SOUND, "E", supports="A"), "R", assumes="U"), item("assumption", "U")]
    assert breaks(items).keys() == {"R", "U"}


def test_at_release_what_makes_a_claim_fail_fails_too():
    items = [*SOUND, item("argument", "EMPTY", kind="qualitative", supports="G")]
    assert breaks(items)["EMPTY"].grade is Grade.OPEN
    assert breaks(items, stage="release")["EMPTY"].grade is Grade.FAILS


def test_items_that_undermine_each_other_in_a_circle_are_found():
    items = [*changed(SOUND, "R", assumes="U", supports="U"), item("assumption", "U")]
    assert breaks(items).keys() == {"R", "U"}


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("It *shall* stop\nat ``a*b*c``.\n\nMore.", "It shall stop at a*b*c."),
        ("See :ref:`the plan <plan>` and [this](a.md), 2 * 3 * 4.", "See the plan and this, 2 * 3 * 4."),
        (":safety:`C.pfh` or {safety}`T.thr`", "2 × 10⁻⁸ /h or 1 × 10⁻⁷ /h"),
        (".. Not for the assessor\n\nText.", ""),
        ("Text.\n% Not for the assessor", "Text."),
        ("word " * 38 + "1.5 × 10⁻⁸ /h at most", "word " * 38 + "…"),
    ],
)  # fmt: skip
def test_the_start_of_a_text_is_plain(text, shown):
    case = judge(changed(SOUND, "R", text))
    assert opening_words(case, case.items["R"]) == shown


def test_key_values():
    def values(items):
        case = judge(items)
        return [" ".join(key_value(case, case.items[key]).split()) for key in "TCR"]

    assert values(SOUND) == ["2 × 10⁻⁸ /h against 1 × 10⁻⁷ /h", "pfh = 2 × 10⁻⁸ /h", "SIL 2"]
    assert values(changed(SOUND, "PART", "pfh = tbd"))[:2] == ["1 × 10⁻⁷ /h", ""]
