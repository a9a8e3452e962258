"""Method ``process-grade``: the system model of 217Plus (Doğrugüven 2018, equation 6.2)."""

from sphinx_safety.methods.framework import Input, InputError, Kind, Method, Output, Worksheet

_MULTIPLIER = (
    "pi_parts * pi_infant * pi_environment + pi_design * pi_growth"
    " + pi_manufacturing * pi_infant * pi_environment * pi_growth"
    " + pi_management * pi_growth + pi_induced + pi_no_defect + pi_wear_out"
)


def _compute(sheet: Worksheet) -> None:
    if sheet.step("multiplier", _MULTIPLIER) <= 0:
        raise InputError("The multiplier is zero, which no process earns. Check the grades.")
    if not sheet.given("initial_rate"):
        sheet.withhold("failure_rate", "it gives no initial_rate.")
    elif sheet.given("software_rate"):
        sheet.step("failure_rate", "initial_rate * multiplier + software_rate")
    else:
        sheet.step("failure_rate", "initial_rate * multiplier")


def _grade(name: str, subscript: str, meaning: str, positive: bool = False) -> Input:
    symbol = rf"\Pi_{{\text{{{subscript}}}}}"
    return Input(f"pi_{name}", Kind.NUMBER, meaning, minimum=0, positive=positive, symbol=symbol)


METHOD = Method(
    "process-grade",
    "The 217Plus system multiplier, from the grades of a project's processes.",
    _compute,
    inputs=(
        _grade("parts", "P", "Parts process grade"),
        _grade("design", "D", "Design process grade"),
        _grade("manufacturing", "M", "Manufacturing process grade"),
        _grade("management", "S", "System management process grade"),
        _grade("induced", "I", "Grade for induced failures; 0 for the inherent rate"),
        _grade("no_defect", "N", "Grade for removals with no defect; 0 for the inherent rate"),
        _grade("wear_out", "W", "Wear-out process grade"),
        _grade("infant", "IM", "Infant mortality factor", positive=True),
        _grade("environment", "E", "Environment factor", positive=True),
        _grade("growth", "G", "Reliability growth factor", positive=True),
        Input(
            "initial_rate",
            Kind.FAILURE_RATE,
            "Sum of the parts' failure rates",
            optional=True,
            symbol=r"\lambda_{\text{IA}}",
        ),
        Input(
            "software_rate",
            Kind.FAILURE_RATE,
            "Failure rate put down to software",
            optional=True,
            symbol=r"\lambda_{\text{SW}}",
        ),
    ),
    outputs=(
        Output("multiplier", Kind.NUMBER, "Factor on the sum of the parts' rates", r"\Pi"),
        Output("failure_rate", Kind.FAILURE_RATE, "Failure rate of the system", r"\lambda"),
    ),
)
