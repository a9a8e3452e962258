"""The formulas of IEC 61508-6:2010 Annex B, generalised to any KooN, as worksheet steps."""

import math

from sphinx_safety.methods.channels.voting import Architecture
from sphinx_safety.methods.framework import Kind, Worksheet

_TOO_HIGH = "the first-order formula gives more than 1. Shorten t1, or use method markov-koon."


def unprotected_pfh(sheet: Worksheet, architecture: Architecture) -> None:
    """NooN, where any one undetected fault defeats the function."""
    sheet.step("pfh", _times(architecture.n, "lambda_du"))


def voting(sheet: Worksheet, architecture: Architecture, imperfect: bool) -> float | None:
    """Write the PFH and PFD of KooN. Returns the PFD, or None where the formula breaks down."""
    if not sheet.given("lambda_d"):
        sheet.step("lambda_d", "lambda_du + lambda_dd", "Dangerous failure rate", kind=Kind.RATE)
    hft = architecture.hft
    down_times = [_down_time(sheet, faults, imperfect) for faults in range(1, hft + 2)]
    if hft == 0:
        unprotected_pfh(sheet, architecture)
        if architecture.n * sheet.number("lambda_d") * sheet.number("t_ce") > 1:
            sheet.withhold("pfd", _TOO_HIGH)
            return None
        return sheet.step("pfd", _times(architecture.n, "lambda_d * t_ce"))
    _independent_rate(sheet)
    # The number of orders in which enough channels can fail: N! / (K − 1)!
    orders = math.perm(architecture.n, hft + 1)
    _pfh_term(
        sheet,
        "ind",
        f"{orders} * {_power(hft)} * (1 - beta) * lambda_du * {' * '.join(down_times[:-1])}",
        "Independent failures",
    )
    _pfh_term(sheet, "ccf", "beta * lambda_du", "Common cause, undetected")
    sheet.step("pfh", "pfh_ind + pfh_ccf")
    independent = sheet.step(
        "pfd_ind",
        f"{orders} * {_power(hft + 1)} * {' * '.join(down_times)}",
        "PFD from independent failures",
    )
    common = sheet.step(
        "pfd_ccf",
        f"beta_d * lambda_dd * mttr + beta * lambda_du * {_hidden_time(2, imperfect)}",
        "PFD from common causes",
    )
    if independent + common > 1:
        sheet.withhold("pfd", _TOO_HIGH)
        return None
    return sheet.step("pfd", "pfd_ind + pfd_ccf")


def switch_over(sheet: Worksheet, edition: str, imperfect: bool) -> None:
    """Write the PFH of 1oo2D. The 2000 edition's form is the one that Macii et al. use."""
    sheet.number("lambda_sd")
    if edition == "2010":
        sheet.number("k")
    sheet.step(
        "t_ce",
        f"(lambda_du * {_hidden_time(2, imperfect)} + (lambda_dd + lambda_sd) * mttr)"
        " / (lambda_du + lambda_dd + lambda_sd)",
        "Mean down time of a channel",
        kind=Kind.TIME,
        symbol=r"t'_{\text{CE}}",
    )
    _independent_rate(sheet)
    _pfh_term(
        sheet,
        "ind",
        "2 * (1 - beta) * lambda_du * (lambda_i + lambda_sd) * t_ce",
        "Independent failures",
    )
    if edition == "2010":
        _pfh_term(sheet, "dd", "2 * (1 - k) * lambda_dd", "Failed switch-over")
    else:
        _pfh_term(sheet, "dd", "beta_d * lambda_dd", "Common cause, detected")
        sheet.assume(
            "The 2000 edition's formula takes the switch-over as perfect. The 2010 edition adds "
            "2·(1−K)·λDD for its failures, which often outweighs every other term."
        )
    _pfh_term(sheet, "ccf", "beta * lambda_du", "Common cause, undetected")
    sheet.step("pfh", "pfh_ind + pfh_dd + pfh_ccf")


def _independent_rate(sheet: Worksheet) -> None:
    sheet.step(
        "lambda_i",
        "(1 - beta_d) * lambda_dd + (1 - beta) * lambda_du",
        "Rate of independent dangerous failures",
        kind=Kind.RATE,
    )


def _pfh_term(sheet: Worksheet, subscript: str, formula: str, meaning: str) -> None:
    shown = subscript if subscript == "ind" else subscript.upper()
    symbol = rf"\mathrm{{PFH}}_{{\text{{{shown}}}}}"
    sheet.step(f"pfh_{subscript}", formula, meaning, kind=Kind.RATE, symbol=symbol)


def _down_time(sheet: Worksheet, faults: int, imperfect: bool) -> str:
    """Write the mean time for which so many channels are down together, and return its name."""
    subscript = {1: "CE", 2: "GE"}.get(faults, f"G{faults - 1}E")
    name = f"t_{subscript.lower()}"
    sheet.step(
        name,
        f"(lambda_du / lambda_d) * {_hidden_time(faults + 1, imperfect)}"
        " + (lambda_dd / lambda_d) * mttr",
        "Mean down time of " + ("a channel" if faults == 1 else f"{faults} channels together"),
        kind=Kind.TIME,
        symbol=rf"t_{{\text{{{subscript}}}}}",
    )
    return name


def _hidden_time(divisor: int, imperfect: bool) -> str:
    tested = f"(t1 / {divisor} + mrt)"
    if not imperfect:
        return tested
    return f"(proof_test_coverage * {tested} + (1 - proof_test_coverage) * (t2 / {divisor} + mrt))"


def _power(exponent: int) -> str:
    return "lambda_i" if exponent == 1 else f"lambda_i^{exponent}"


def _times(count: int, formula: str) -> str:
    return formula if count == 1 else f"{count} * {formula}"
