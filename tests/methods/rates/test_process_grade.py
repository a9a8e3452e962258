import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.framework import calculate

# Doğrugüven 2018, Figure 9.2
GRADES = {
    "parts": 0.243,
    "infant": 1,
    "environment": 0.480198,
    "design": 0.094,
    "growth": 1,
    "manufacturing": 0.142,
    "management": 0.036,
    "induced": 0.141,
    "no_defect": 0.237,
    "wear_out": 0.106,
}


def graded(extra="", **changes):
    lines = [f"pi_{name} = {value}" for name, value in (GRADES | changes).items() if value != ""]
    return calculate("process-grade", "\n".join([*lines, extra]))


def test_published_multiplier():
    result = graded()
    assert f"{result['multiplier']:.6f}" == "0.798876"
    assert "failure_rate" not in result.outputs


def test_infant_mortality_and_growth_reach_only_their_own_terms():
    expected = 0.243 * 3 * 0.5 + (0.094 + 0.036) * 2 + 0.142 * 3 * 0.5 * 2 + 0.484
    multiplier = graded(infant=3, growth=2, environment=0.5)["multiplier"]
    assert multiplier == pytest.approx(expected, rel=1e-12, abs=0)


def test_software_is_added_after_the_multiplier():
    result = graded("initial_rate = 1 fpmh\nsoftware_rate = 100 FIT")
    assert result["failure_rate"] == pytest.approx(0.798876e-6 + 1e-7, rel=1e-6, abs=0)


def test_a_missing_grade_is_an_error():
    with pytest.raises(InputError, match="'pi_design' is missing"):
        graded(design="")


def test_a_multiplier_of_zero_is_an_error():
    zeros = dict.fromkeys(GRADES.keys() - {"infant", "environment", "growth"}, 0)
    with pytest.raises(InputError, match="zero"):
        graded(**zeros)


def test_without_software_the_rate_is_that_of_the_parts():
    result = graded("initial_rate = 1 fpmh")
    assert result["failure_rate"] == pytest.approx(0.798876e-6, rel=1e-6, abs=0)
