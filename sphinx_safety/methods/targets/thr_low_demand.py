"""Method ``thr-low-demand``: what a THR asks of a protection that is seldom called on.

After Tang (2015), section 3.5.2.
"""

from sphinx_safety.methods.framework import Input, InputError, Kind, Method, Output, Worksheet
from sphinx_safety.methods.sil_bands import sil_for_pfd


def _compute(sheet: Worksheet) -> None:
    if sheet.number("target") > sheet.number("demand_rate"):
        raise InputError(
            "Demands are rarer than the target already, so it asks nothing of the protection. "
            "Check 'target' and 'demand_rate'.",
            line=sheet.line("demand_rate"),
        )
    allowed = sheet.step("allowed_unavailability", "target / demand_rate")
    sheet.record("sil", sil_for_pfd(allowed))
    if sheet.given("restore_time"):
        sheet.step("thr", "allowed_unavailability / restore_time")
    else:
        sheet.withhold("thr", "it needs restore_time.")


METHOD = Method(
    "thr-low-demand",
    "The unavailability and the failure rate that a THR allows a low-demand protection.",
    _compute,
    (
        Input(
            "target",
            Kind.FAILURE_RATE,
            "THR of the hazard",
            positive=True,
            symbol=r"\mathrm{THR}_{\text{hazard}}",
        ),
        Input(
            "demand_rate", Kind.RATE, "Rate of demands", positive=True, symbol=r"\lambda_{\text{I}}"
        ),
        Input(
            "restore_time",
            Kind.TIME,
            "Mean time until a dormant failure is found and repaired",
            optional=True,
            positive=True,
            symbol=r"t_{\text{R}}",
        ),
    ),
    (
        Output("allowed_unavailability", Kind.PROBABILITY, "Highest PFD of the protection", "U"),
        Output("sil", Kind.COUNT, "SIL band of that PFD (0 is none)"),
        Output("thr", Kind.RATE, "Tolerable rate of the protection's dormant failures"),
    ),
)
