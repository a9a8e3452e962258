"""A method of a team's own, as the guide to adding one shows it."""

from sphinx_safety.methods.framework import Input, Kind, Method, Output, Worksheet


def compute(sheet: Worksheet) -> None:
    sheet.step("cycle_rate", "0.1 * operations / b10", "Failures by wear", kind=Kind.RATE)
    sheet.step("pfh", "dangerous * cycle_rate")
    sheet.assume("The part is replaced before a tenth of its kind have failed.")


WEAR = Method(
    "wear",
    "The dangerous failure rate of a part with a B10 life.",
    compute,
    inputs=(
        Input("operations", Kind.RATE, "Rate of operations", positive=True),
        Input("b10", Kind.COUNT, "Operations until a tenth have failed", positive=True),
        Input("dangerous", Kind.FRACTION, "Share of failures that are dangerous"),
    ),
    outputs=(Output("pfh", Kind.RATE, "Dangerous failure rate"),),
)
