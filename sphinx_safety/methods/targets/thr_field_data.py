"""Method ``thr-field-data``: a THR that keeps a new system as safe as those in service.

After Tang (2015), section 3.5.3.
"""

from sphinx_safety.methods.framework import Input, InputError, Kind, Method, Output, Worksheet
from sphinx_safety.methods.rates.field_data import EXPERIENCE, OBSERVED_RATE, observe


def _compute(sheet: Worksheet) -> None:
    if sheet.number("failures") == 0:
        raise InputError(
            "With no failure recorded the THR would be zero, which nothing can meet. Observe for "
            "longer, or derive the THR another way.",
            line=sheet.line("failures"),
        )
    observe(sheet)
    sheet.step("thr", "observed_rate")
    sheet.step("thr_random", "random_share * thr")
    sheet.step("thr_systematic", "(1 - random_share) * thr")


METHOD = Method(
    "thr-field-data",
    "A THR from the hazard rate of systems in service, split into random and systematic failures.",
    _compute,
    (
        *EXPERIENCE,
        Input(
            "random_share",
            Kind.FRACTION,
            "Share of the THR given to random hardware failures",
            positive=True,
            symbol="r",
        ),
    ),
    (
        OBSERVED_RATE,
        Output("thr", Kind.FAILURE_RATE, "Tolerable hazard rate from all causes"),
        Output("thr_random", Kind.RATE, "The part that calculated failure rates must meet"),
        Output("thr_systematic", Kind.RATE, "The part kept for systematic failures"),
    ),
)
