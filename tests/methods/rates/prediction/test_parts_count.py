"""Generic rates are computed from the stress models; Appendix A's printed rows check them."""

from pathlib import Path

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.rates.prediction.handbook.parameters import ENVIRONMENTS
from tests.support.prediction import estimate, fpmh, generic_rate

# Appendix A as transcribed by Reliafy, RAMSTK and one unnamed public transcription, in the order
# of ENVIRONMENTS. A dash is a cell that the handbook leaves empty. Short rows end where the
# transcription contradicts the section's own environment factors: RAMSTK's optoelectronics from GM
# on, and a toggle switch in CL, given as 32 where 0.10 × 1200 is 120.
PRINTED = Path(__file__).with_name("appendix_a.txt").read_text(encoding="utf-8")
ROWS = [line.split("|") for line in PRINTED.strip().splitlines()]


@pytest.mark.parametrize(("model", "parameters", "rates"), ROWS, ids=lambda text: text[:24])
def test_printed_row(model, parameters, rates):
    for environment, rate in zip(ENVIRONMENTS, rates.split(), strict=False):
        if rate == "-":
            with pytest.raises(InputError, match=f"no factor for environment = {environment}"):
                generic_rate(model, parameters, environment)
        else:
            computed = generic_rate(model, parameters, environment)
            assert computed == pytest.approx(float(rate), rel=0.06, abs=0), environment


@pytest.mark.parametrize(
    ("environment", "swing"), [("GB", 7), ("GF", 21), ("NU", 61), ("AIC", 31), ("AUC", 57)]
)
def test_the_printed_surface_mount_rates_follow_from_the_stress_model(environment, swing):
    example = (
        "joint_distance = 740 mil; joint_height = 5 mil; package = plastic; leads = leadless; "
        "temperature_rise = 10 K; cycle_rate = 0.03 /h; design_life = 20 years"
    )
    modelled = fpmh("smt-board epoxy-glass", example, f"temperature_swing = {swing} K")
    printed = generic_rate("smt-board epoxy-glass", environment=environment)
    assert modelled == pytest.approx(printed, rel=0.02, abs=0)


def test_a_count_multiplies_by_quality_and_learning():
    rest = "analysis = count; bits = 32; quality = commercial; time_in_production = 1 month"
    result = estimate("processor mos", rest)
    generic = generic_rate("processor mos", "bits = 32")
    assert dict(result.factors) == {"lambda_g": generic, "pi_Q": 10, "pi_L": 2}
    assert result.rate == pytest.approx(generic * 20e-6, rel=1e-12, abs=0)


def test_a_count_ignores_the_stresses_of_use():
    count = "analysis = count; quality = M"
    hot = "temperature = 90 °C; stress = 90 %; capacitance = 1 mF"
    assert fpmh("capacitor CDR", count, hot) == fpmh("capacitor CDR", count)


def test_a_count_has_its_own_factor_for_established_reliability():
    assert dict(estimate("coil fixed", "analysis = count; quality = S").factors)["pi_Q"] == 0.25


@pytest.mark.parametrize("model", ["hybrid power", "vhsic logic", "socket relay", "wear"])
def test_a_model_without_a_count_says_so(model):
    with pytest.raises(InputError, match="set analysis = stress"):
        estimate(model, "analysis = count")
