"""Method ``thr-modurban``: a THR from the severity and three risk reduction factors.

The values are MODURBAN's, as given by Tang (2015), section 3.5.1.
"""

import math

from sphinx_safety.methods.framework import Input, InputError, Kind, Method, Output, Worksheet

_BASE_RATES = {
    "catastrophic": "1e-9 /h",
    "critical": "1e-8 /h",
    "marginal": "1e-7 /h",
    "insignificant": "1e-6 /h",
}
_STEPS = (1, 0.1, 0.01)
_FACTORS = tuple(
    Input(name, Kind.FRACTION, f"{meaning}: 1, 0.1 or 0.01", symbol=symbol)
    for name, meaning, symbol in (
        ("exposure", "Chance that people are exposed to the hazard", "E"),
        ("accident_probability", "Chance that no barrier stops the accident", "P"),
        ("consequence_probability", "Chance that people cannot escape the consequences", "C"),
    )
)


def _compute(sheet: Worksheet) -> None:
    severity = sheet.word("severity")
    for factor in _FACTORS:
        if not any(math.isclose(sheet.number(factor.name), step) for step in _STEPS):
            raise InputError(
                f"'{factor.name}' is {sheet.number(factor.name):g}, but MODURBAN knows only 1, 0.1 "
                "and 0.01. Take the next higher one.",
                line=sheet.line(factor.name),
            )
    sheet.step("thr_base", _BASE_RATES[severity], f"Base rate for {severity} consequences")
    sheet.step("thr", "thr_base / (exposure * accident_probability * consequence_probability)")


METHOD = Method(
    "thr-modurban",
    "A THR from the severity and three risk reduction factors, by the MODURBAN method.",
    _compute,
    (
        Input("severity", Kind.CHOICE, "Severity of the consequences", choices=tuple(_BASE_RATES)),
        *_FACTORS,
    ),
    (Output("thr", Kind.RATE, "Tolerable hazard rate"),),
)
