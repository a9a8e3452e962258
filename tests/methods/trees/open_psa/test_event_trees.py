"""Event trees from Open-PSA files."""

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import calculate
from tests.support.calculations import close
from tests.support.open_psa import A, B, events, of

START = '<define-initiating-event name="i" event-tree="e"/>'
EVENT, BAD = '<define-functional-event name="f"/>', '<sequence name="bad"/>'
SWITCH = of('set-house-event name="on"', '<constant value="true"/>')
WAYS = (
    of('path state="one"', of("collect-formula", A), BAD),
    of('path state="other"', of("collect-formula", B), BAD),
)
FORK = of('fork functional-event="f"', *WAYS)
BODY = of("initial-state", FORK)
TREE = of('define-event-tree name="e"', EVENT, '<define-sequence name="bad"/>', BODY)
HOUSES = "".join(
    of(f'define-house-event name="{n}"', '<constant value="false"/>') for n in ("on", "off")
)
MODEL = of("opsa-mef", START, TREE, of("model-data", events(a=0.1, b=0.2), HOUSES))
OTHER = of(
    'define-event-tree name="e2"',
    of('define-branch name="far"', BAD),
    of("initial-state", of("collect-expression", 0.5), BAD),
)
SECOND = f'{START}<define-initiating-event name="i2" event-tree="e2"/>{OTHER}'


@pytest.fixture
def rating(tmp_path):
    def rated(model, body="accidents = [bad]"):
        (tmp_path / "m.xml").write_text(model)
        inputs = f'model = "m.xml"\ninitiating_rate = 1 /h\n{body}'
        return calculate("event-tree", inputs, tmp_path)["rating"]

    return rated


def test_paths_of_formulas_into_one_sequence_may_overlap(rating):
    assert rating(MODEL) == close(0.28)


def test_an_event_stays_the_same_after_a_house_event_is_set(rating):
    again = of("collect-formula", of("or", A, '<house-event name="off"/>'))
    first = of("collect-formula", A)
    assert rating(MODEL.replace(first, first + of("block", SWITCH, again))) == close(0.28)


def test_one_of_several_initiating_events_is_named(rating):
    model = MODEL.replace(START, SECOND)
    assert rating(model, "accidents = [bad]\ninitiating_event = i2") == close(0.5)
    with pytest.raises(InputError, match="'initiating_event' is missing"):
        rating(model)


@pytest.mark.parametrize(
    ("body", "named"),
    [("accidents = [bad, worse]", "no sequence 'worse'"), ("accidents = [bad]\ninitiating_event = j", "no initiating event 'j'")],
)  # fmt: skip
def test_a_name_that_the_model_lacks_is_refused(rating, body, named):
    with pytest.raises(InputError, match=named):
        rating(MODEL, body)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        (' event-tree="e"/>', "/>", "must name its event-tree"),
        (START, of('define-initiating-event name="i" event-tree="e"', 0.5), "hold nothing else"),
        (EVENT, EVENT + BAD, "a definition or"),
        (EVENT, of('define-functional-event name="f"', 0.5), "a label"),
        (EVENT, "", "no <define-functional-event>"),
        (BODY, BODY * 2, "given twice"),
        (BODY, "", "needs an <initial-state>"),
        (FORK, "", "must end in"),
        (FORK, of("block", *WAYS), "a <fork> with paths"),
        (WAYS[1], of('path state="other"', of('fork functional-event="f"')), "a <fork> with paths"),
        (WAYS[1], BAD, "a <path>"),
        (FORK, BAD + FORK, "an instruction"),
        (FORK, SWITCH.replace('"on"', '"on" direction="backward"') + FORK, "direction forward"),
    ],
)
def test_a_misplaced_or_missing_element_is_refused(rating, old, new, named):
    with pytest.raises(InputError, match=named):
        rating(MODEL.replace(old, new))


def test_a_branch_belongs_to_its_own_tree(rating):
    with pytest.raises(InputError, match="no <define-branch>"):
        rating(MODEL.replace(START, START + OTHER).replace(FORK, '<branch name="far"/>'))


def test_an_event_tree_with_a_rule_a_house_event_and_a_factor(tmp_path):
    collected = of("collect-formula", '<gate name="top"/>') + of("collect-expression", 0.5)
    way = of('path state="failure"', '<rule name="r"/>', collected, '<sequence name="bad"/>')
    tree = of(
        'define-event-tree name="e"',
        '<define-functional-event name="f"/><define-sequence name="bad"/>',
        of("initial-state", of('fork functional-event="f"', way)),
    )
    house = of('define-house-event name="on"', '<constant value="false"/>')
    gate = of('define-gate name="top"', of("or", A, of("and", B, '<house-event name="on"/>')))
    faults = of('define-fault-tree name="t"', gate, house, events(a=0.1, b=0.2))
    (tmp_path / "m.xml").write_text(
        of("opsa-mef", START, tree, of('define-rule name="r"', SWITCH), faults)
    )
    body = 'model = "m.xml"\ninitiating_rate = 1 /h\naccidents = [bad]'
    assert calculate("event-tree", body, tmp_path)["pfh"] == close(0.14)
    with pytest.raises(InputError, match="Nothing uses"):
        calculate("event-tree", f"{body}\nx = fixed(0.1)", tmp_path)


def test_a_sequence_may_lead_into_another_event_tree(tmp_path):
    def tree(name, chance, sequence, *inside):
        start = of(
            "initial-state", of("collect-expression", chance), f'<sequence name="{sequence}"/>'
        )
        return of(
            f'define-event-tree name="{name}"',
            of(f'define-sequence name="{sequence}"', *inside),
            start,
        )

    trees = (tree("e", 0.5, "on", '<event-tree name="f"/>'), tree("f", 0.1, "bad"))
    (tmp_path / "m.xml").write_text(of("opsa-mef", START, *trees))
    body = 'model = "m.xml"\ninitiating_rate = 1 /h\naccidents = [bad]'
    assert calculate("event-tree", body, tmp_path)["pfh"] == close(0.05)
