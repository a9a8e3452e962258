"""Method ``iec61508``: the simplified formulas of IEC 61508-6 Annex B, and Route 1H."""

from sphinx_safety.methods.architectures.iec61508 import formulas, route_1h, second_opinion
from sphinx_safety.methods.channels.inputs import (
    UPKEEP,
    doubt_detected_common_cause,
    read_common_cause,
    read_imperfect_test,
    read_switch_over,
    read_test_interval,
)
from sphinx_safety.methods.channels.voting import (
    ARCHITECTURE,
    Architecture,
    VotingDiagram,
    read_architecture,
)
from sphinx_safety.methods.framework import Input, InputError, Kind, Method, Output, Rule, Worksheet
from sphinx_safety.methods.sil_bands import sil_for_pfd, sil_for_rate

#: Beyond this λDU·T the first-order formulas are noticeably too high.
FIRST_ORDER_LIMIT = 0.1


def _compute(sheet: Worksheet) -> None:
    architecture = read_architecture(sheet)
    edition = _read_edition(sheet, architecture)
    sheet.assume(architecture.in_words())
    sheet.assume(
        "The formulas assume like channels, and that a detected fault of the last working channel "
        "forces the safe state."
    )
    _read_rates(sheet)
    if architecture.hft or any(map(sheet.given, ("t1", "mttr", "mrt"))):
        _with_upkeep(sheet, architecture, edition)
    else:
        sheet.show(VotingDiagram(architecture, common_cause=False))
        formulas.unprotected_pfh(sheet, architecture)
        for output in ("pfd", "sil_by_pfd", "pfh_markov", "pfd_markov"):
            sheet.withhold(output, "it needs t1 and mttr.")
    sheet.record("sil_by_rate", sil_for_rate(sheet.number("pfh")))
    route_1h.assess(sheet, architecture)


def _with_upkeep(sheet: Worksheet, architecture: Architecture, edition: str) -> None:
    betas = read_common_cause(sheet) if architecture.hft else ()
    sheet.show(VotingDiagram(architecture, common_cause=any(betas)))
    read_test_interval(sheet)
    for name in ("mttr", "mrt"):
        sheet.number(name)
    coverage, t2 = read_imperfect_test(sheet)
    if sheet.number("lambda_du") + sheet.number("lambda_dd") == 0:
        raise InputError(
            "The dangerous failure rate is zero, which no real channel has. Check the rates.",
            line=sheet.line("lambda_du") or sheet.line("lambda_d"),
        )
    _check_first_order(sheet, coverage, t2)
    if architecture.switches_over:
        formulas.switch_over(sheet, edition, imperfect=t2 is not None)
        doubt = read_switch_over if edition == "2010" else doubt_detected_common_cause
        doubt(sheet, sheet.number("lambda_dd") > 0)
        pfd = second_opinion.give(sheet, architecture, None)
    else:
        pfd = formulas.voting(sheet, architecture, imperfect=t2 is not None)
        second_opinion.give(sheet, architecture, pfd)
    if pfd is None:
        sheet.withhold("sil_by_pfd", "there is no PFD.")
    else:
        sheet.record("sil_by_pfd", sil_for_pfd(pfd))


def _read_edition(sheet: Worksheet, architecture: Architecture) -> str:
    edition = sheet.word("edition")
    if edition == "2000" and not architecture.switches_over:
        raise InputError(
            f"The formula of the 2000 edition is available for 1oo2D only, not {architecture}. "
            "Remove the line to use the 2010 edition.",
            line=sheet.line("edition"),
        )
    return edition


def _read_rates(sheet: Worksheet) -> None:
    split = [name for name in ("lambda_du", "lambda_dd") if sheet.given(name)]
    whole = [name for name in ("lambda_d", "dc") if sheet.given(name)]
    if split and whole:
        raise InputError(
            f"'{split[0]}' and '{whole[0]}' are both given, and could disagree. Give either "
            "lambda_du and lambda_dd, or lambda_d and dc.",
            line=sheet.line(whole[0]),
        )
    if whole:
        rate = Kind.FAILURE_RATE
        sheet.step("lambda_du", "(1 - dc) * lambda_d", "Dangerous undetected rate", kind=rate)
        sheet.step("lambda_dd", "dc * lambda_d", "Dangerous detected rate", kind=rate)
    if sheet.number("lambda_du") == 0:
        sheet.doubt(
            Rule.METHOD_CAUTION,
            "dc" if whole else "lambda_du",
            "λDU is zero, which claims that the diagnostics miss nothing. Check the rate and the "
            "coverage.",
            sheet.line("lambda_du") or sheet.line("dc"),
        )


def _check_first_order(sheet: Worksheet, coverage: float, t2: float | None) -> None:
    lambda_du = sheet.number("lambda_du")
    exposures = [("λDU·T1", lambda_du * sheet.number("t1"), "t1")]
    if t2 is not None:
        exposures.append(("(1−PTC)·λDU·T2", (1 - coverage) * lambda_du * t2, "t2"))
    for label, exposure, name in exposures:
        if exposure > FIRST_ORDER_LIMIT:
            sheet.report(
                Rule.METHOD_CAUTION,
                f"{label} is {exposure:.3g}, above {FIRST_ORDER_LIMIT}, where the first-order "
                f"formulas lose their accuracy. Shorten '{name}', or use method markov-koon.",
                sheet.line(name),
            )


def _rate(name: str, meaning: str, optional: bool = True) -> Input:
    return Input(name, Kind.FAILURE_RATE, f"{meaning} rate of one channel", optional=optional)


def _level(name: str, meaning: str, subscript: str) -> Output:
    return Output(name, Kind.COUNT, meaning, rf"\mathrm{{SIL}}_{{\text{{{subscript}}}}}")


METHOD = Method(
    "iec61508",
    "PFH, PFD, SFF and Route 1H of any KooN and of 1oo2D, by the formulas of IEC 61508-6.",
    _compute,
    inputs=(
        ARCHITECTURE,
        Input(
            "edition",
            Kind.CHOICE,
            "Edition of the 1oo2D formula",
            default="2010",
            choices=("2010", "2000"),
        ),
        _rate("lambda_du", "Dangerous undetected failure", optional=False),
        _rate("lambda_dd", "Dangerous detected failure", optional=False),
        _rate("lambda_d", "Dangerous failure"),
        Input("dc", Kind.FRACTION, "Diagnostic coverage, which splits lambda_d", optional=True),
        _rate("lambda_sd", "Safe detected failure"),
        _rate("lambda_su", "Safe undetected failure"),
        *UPKEEP,
        Input(
            "element_type",
            Kind.CHOICE,
            "For Route 1H: A where all failure modes are well known, otherwise B",
            optional=True,
            choices=("A", "B"),
        ),
    ),
    outputs=(
        Output("pfh", Kind.RATE, "Average frequency of dangerous failure"),
        Output("pfd", Kind.PROBABILITY, "Average probability of failure on demand"),
        Output("sff", Kind.FRACTION, "Safe failure fraction"),
        Output("hft", Kind.COUNT, "Hardware fault tolerance"),
        _level("sil_by_rate", "SIL band of the PFH (0 is basic integrity)", "rate"),
        _level("sil_by_pfd", "SIL band of the PFD, for low demand (0 is none)", "PFD"),
        _level("sil_by_architecture", "Highest SIL by Route 1H (0 is not allowed)", "1H"),
        Output(
            "pfh_markov",
            Kind.RATE,
            "Second opinion: the PFH by a Markov model",
            r"\mathrm{PFH}_{\text{Markov}}",
        ),
        Output(
            "pfd_markov",
            Kind.PROBABILITY,
            "Second opinion: the PFD by a Markov model",
            r"\mathrm{PFD}_{\text{Markov}}",
        ),
    ),
)
