"""Method ``thr-interval``: a THR from the tolerable time between hazards."""

from sphinx_safety.methods.framework import Input, Kind, Method, Output, Worksheet


def _compute(sheet: Worksheet) -> None:
    sheet.step("thr", "1 / period")


METHOD = Method(
    "thr-interval",
    "A THR of one hazard in a given period.",
    _compute,
    (Input("period", Kind.TIME, "Tolerable mean time between hazards", positive=True, symbol="T"),),
    (Output("thr", Kind.FAILURE_RATE, "Tolerable hazard rate"),),
)
