"""Method ``field-data``: the rate that operating experience demonstrates, as for proven in use."""

from sphinx_safety.methods.framework import Input, Kind, Method, Output, Rule, Worksheet
from sphinx_safety.methods.sil_bands import sil_for_rate

_LONGEST_SERVICE = 100 * 8760

EXPERIENCE = (
    Input("failures", Kind.COUNT, "Hazardous failures recorded", symbol="N"),
    Input("time", Kind.TIME, "Operating time of each unit", positive=True, symbol="T"),
    Input("units", Kind.COUNT, "Number of units observed", positive=True, symbol="n"),
)
OBSERVED_RATE = Output("observed_rate", Kind.RATE, "Failures over operating time", r"\hat{\lambda}")


def observe(sheet: Worksheet) -> None:
    sheet.number("failures")
    sheet.step(
        "experience",
        "time * units",
        "Operating time of all units",
        kind=Kind.TIME,
        symbol=r"T_{\text{total}}",
    )
    sheet.step("observed_rate", "failures / experience")


def _compute(sheet: Worksheet) -> None:
    observe(sheet)
    if sheet.number("time") > _LONGEST_SERVICE and sheet.number("units") > 1:
        sheet.doubt(
            Rule.VALUE_IMPLAUSIBLE,
            "time",
            "'time' is over 100 years for each unit, and is multiplied by 'units'. If it is the "
            "time of all units together, write 'units = 1'.",
            sheet.line("time"),
        )
    sheet.step(
        "failure_bound",
        "chi2_quantile(confidence, 2 * failures + 2) / 2",
        "Upper bound on the expected number of failures",
        symbol=r"N_{\text{upper}}",
    )
    sheet.record("sil_by_rate", sil_for_rate(sheet.step("pfh", "failure_bound / experience")))
    if sheet.given("target"):
        sheet.step("experience_needed", "failure_bound / target")
    else:
        sheet.withhold("experience_needed", "it needs target.")
    sheet.assume(
        "The bound assumes a constant rate, that every hazardous failure was noticed and recorded, "
        "and that design and conditions of use stay as they were."
    )


METHOD = Method(
    "field-data",
    "The one-sided χ² upper bound on a rate from counted failures, as for a proven-in-use claim.",
    _compute,
    (
        *EXPERIENCE,
        Input(
            "confidence",
            Kind.FRACTION,
            "One-sided confidence of the bound",
            minimum=0.7,
            maximum=0.999999,
            symbol=r"\gamma",
        ),
        Input(
            "target",
            Kind.FAILURE_RATE,
            "The rate to be demonstrated",
            optional=True,
            positive=True,
            symbol=r"\mathrm{THR}",
        ),
    ),
    (
        Output("pfh", Kind.RATE, "Upper confidence bound on the rate"),
        OBSERVED_RATE,
        Output(
            "sil_by_rate",
            Kind.COUNT,
            "SIL band of the bound (0 is basic integrity)",
            r"\mathrm{SIL}_{\text{rate}}",
        ),
        Output(
            "experience_needed",
            Kind.TIME,
            "Operating time that demonstrates the target, with no further failure",
            r"T_{\text{needed}}",
        ),
    ),
)
