"""Method ``pds``: a voted group's PFH by the PDS method's modified β factor."""

import math

from sphinx_safety.methods.channels.inputs import doubt_beta, read_channels, read_test_interval
from sphinx_safety.methods.channels.voting import Architecture, VotingDiagram, read_architecture
from sphinx_safety.methods.framework import Input, InputError, Kind, Method, Output, Rule, Worksheet

#: C(MooN) of the PDS Data Handbook 2021, second-hand: by N, for M from 1 to N − 1.
FACTORS = {
    2: (1.0,),
    3: (0.5, 2.0),
    4: (0.3, 1.1, 2.8),
    5: (0.2, 0.8, 1.6, 3.6),
    6: (0.15, 0.6, 1.2, 1.9, 4.5),
}


def _compute(sheet: Worksheet) -> None:
    architecture = read_architecture(sheet)
    if not architecture.hft or architecture.switches_over:
        raise InputError(
            f"The PDS factor is for MooN with M below N, not {architecture}. Use method iec61508.",
            line=sheet.line("architecture"),
        )
    sheet.assume(architecture.in_words())
    sheet.show(VotingDiagram(architecture, common_cause=True))
    read_channels(sheet, "lambda_du", architecture.n)
    rates = [f"lambda_du_{number}" for number in range(1, len(sheet.numbers("lambda_du")) + 1)]
    alike = len(rates) == 1
    _factor(sheet, architecture)
    sheet.step("mean_rate", rates[0] if alike else f"({' * '.join(rates)})^(1 / {len(rates)})")
    sheet.step("pfh_ccf", "c_moon * beta * mean_rate")
    doubt_beta(sheet, "beta", sheet.number("beta"))
    if not sheet.given("t1"):
        sheet.step("pfh", "pfh_ccf")
        sheet.report(
            Rule.METHOD_CAUTION,
            "Only common causes are counted, which is too low where the channels are seldom "
            "tested. Give 't1' to count independent failures too.",
        )
        return
    read_test_interval(sheet)
    # The arithmetic mean bounds the sum over every set of failed channels from above.
    mean = rates[0] if alike else f"(({' + '.join(rates)}) / {len(rates)})"
    faults = architecture.hft + 1
    sheet.step(
        "pfh_ind",
        f"{math.comb(architecture.n, faults)} * ({mean} * t1)^{faults} / t1",
        "Independent failures",
    )
    sheet.step("pfh", "pfh_ccf + pfh_ind")


def _factor(sheet: Worksheet, architecture: Architecture) -> None:
    if sheet.given("c_moon"):
        listed = FACTORS[architecture.n][architecture.k - 1] if architecture.n in FACTORS else 0
        if sheet.number("c_moon") < listed / 4:
            sheet.doubt(
                Rule.VALUE_IMPLAUSIBLE,
                "c_moon",
                f"'c_moon' is under a quarter of the handbook's {listed:g} for {architecture}. It "
                "is the factor on β, and does not hold β itself. Check it.",
                sheet.line("c_moon"),
            )
        return
    if architecture.n not in FACTORS:
        raise InputError(
            f"The table of PDS factors ends at six channels. Give 'c_moon' for {architecture}.",
            line=sheet.line("architecture"),
        )
    factor = FACTORS[architecture.n][architecture.k - 1]
    sheet.step("c_moon", str(factor), f"PDS factor of {architecture}", symbol=r"C_{\text{MooN}}")


METHOD = Method(
    "pds",
    "The PFH of a voted group by the PDS method: C(MooN) · β · the channels' geometric mean rate.",
    _compute,
    (
        Input("architecture", Kind.TEXT, "MooN as in IEC 61508, with M below N"),
        Input(
            "lambda_du",
            Kind.FAILURE_RATE,
            "Dangerous undetected failure rate: one for all channels, or one each",
            positive=True,
            many=True,
        ),
        Input("beta", Kind.FRACTION, "β of a pair of channels", positive=True),
        Input(
            "c_moon",
            Kind.NUMBER,
            "A factor to use instead of the handbook's",
            optional=True,
            positive=True,
            symbol=r"C_{\text{MooN}}",
        ),
        Input(
            "t1",
            Kind.TIME,
            "Proof test interval, to count independent failures",
            optional=True,
            positive=True,
            symbol="T_1",
        ),
    ),
    (
        Output("pfh", Kind.RATE, "Average frequency of dangerous failure"),
        Output("pfh_ccf", Kind.RATE, "Common-cause failures", r"\mathrm{PFH}_{\text{CCF}}"),
        Output("mean_rate", Kind.RATE, "Geometric mean of the channels' rates", r"\bar{\lambda}"),
    ),
)
