"""Trees that are built on the gates and events of other calculations."""

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import calculate
from tests.support.calculations import close

AB = "\na = fixed(0.1)\nb = fixed(0.2)"


@pytest.fixture(scope="module")
def others():
    found = {
        "TREE": calculate("fault-tree", f"top = a or b{AB}"),
        "BLOCKS": calculate("rbd", f"system = parallel(a, b){AB}"),
        "PARTS": calculate("failure-propagation", f"x = hazard(a)\ny = hazard(b){AB}"),
        "INNER": calculate("failure-propagation", f"x = hazard(top and b)\ntop = a{AB}"),
        "NOT": calculate("failure-propagation", f"x = hazard(u.out.value and b)\nu.out.value = not a{AB}"),
    }  # fmt: skip
    return found | {"USER": calculate("fault-tree", "top = TREE.a", others=found)}


@pytest.mark.parametrize(
    ("top", "probability"),
    [("BLOCKS.top", 0.02), ("INNER.top", 0.1), ("USER.top and TREE.a", 0.1), ("NOT.x", 0.18)],
)
@pytest.mark.parametrize("form", ["top = {}", "lost = hazard({})"])
def test_a_gate_means_what_it_does_at_home(others, form, top, probability):
    method = "failure-propagation" if "hazard" in form else "fault-tree"
    result = calculate(method, form.format(top), others=others)
    assert result["probability"] == close(probability)


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("top = BLOCKS.sytem", "no gate or event 'sytem'"),
        ("top = PARTS.top", "no gate or event 'top'"),
        ("top = TREE.top\ng = beta_factor(TREE.a, TREE.b, beta = 0.1)", "Define the group in TREE"),
        ('top = TREE.a\nwhy = single_fault(TREE.a, TREE.b, justification = "x")', "each used by a gate"),
    ],
)  # fmt: skip
def test_it_is_refused(others, body, named):
    with pytest.raises(InputError, match=named):
        calculate("fault-tree", body, others=others)


def test_a_diagram_over_a_negation_has_no_mttf():
    body = "mission_time = 1 h\ntop = a or (b and not c)\n"
    other = calculate("fault-tree", body + "\n".join(f"{n} = exponential(1 FIT)" for n in "abc"))
    assert (
        "mttf" in calculate("rbd", "mission_time = 1 h\nsystem = X.top", others={"X": other}).absent
    )
