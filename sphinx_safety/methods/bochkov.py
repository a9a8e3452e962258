"""Method ``bochkov``: the significance and risk of a dangerous failure while a train is on a route.

After K. A. Bochkov and D. V. Komnatniy, *Method for Calculating Safety Features of Railway
Automation Devices*, 2020. Their equation 2 multiplies chances of survival and calls the product a
chance of failure; here it is one minus that product.
"""

from sphinx_safety.language.quantities import at_most
from sphinx_safety.methods.framework import Input, InputError, Kind, Method, Output, Rule, Worksheet

_STRESS = tuple(
    Input(name, Kind.NUMBER, meaning, optional=True, minimum=0, symbol=symbol)
    for name, meaning, symbol in (
        ("interference_mean", "Mean level of interference, in any one unit", r"\mu_N"),
        ("interference_sd", "Standard deviation of that level", r"\sigma_N"),
        ("immunity_mean", "Mean level that the equipment withstands", r"\mu_R"),
        ("immunity_sd", "Standard deviation of that level", r"\sigma_R"),
    )
)


def _compute(sheet: Worksheet) -> None:
    causes = {
        "hw": ("hardware", _unparried(sheet, "hw")),
        "sw": ("software", f"software_activity * ({' + '.join(_members(sheet, 'lambda_sw'))})"),
        "op": ("operator", _unparried(sheet, "op")),
    }
    for cause, (who, rate) in causes.items():
        meaning = f"Expected {who} failures on the route"
        sheet.step(f"n_{cause}", f"route_time * ({rate})", meaning)
    sheet.step("n", "n_hw + n_sw + n_op", "All three; exp(−n) is the chance of none")
    _interference(sheet)
    # 1 − exp(−n)·(1 − P), arranged so that tiny probabilities keep their digits
    sheet.step("failure_probability", "p_interference * exp(-n) - expm1(-n)")
    _ratings(sheet)
    _doubt_perfection(sheet)
    if sheet.step("significance", "failure_probability * rating") == 1:
        raise InputError("The accident is certain, so its risk is infinite. Check the inputs.")
    risk = sheet.step("risk", "significance / (1 - significance)")
    if not at_most(1, risk):
        sheet.note("The risk is below 1, the band of limited safety. That is no THR verdict.")
        return
    band = "at 1, the critical state" if at_most(risk, 1) else "above 1, the dangerous state"
    sheet.note(f"The risk is {band}.")
    sheet.report(Rule.METHOD_CAUTION, f"The risk is {band}. Check the inputs and the design.")


def _doubt_perfection(sheet: Worksheet) -> None:
    claims = {
        "nu_hw": (1 in sheet.numbers("nu_hw"), "the self-checks miss nothing"),
        "nu_op": (1 in sheet.numbers("nu_op"), "every operator error is parried"),
        "software_activity": (
            sheet.number("software_activity") == 0 and any(sheet.numbers("lambda_sw")),
            "the software never runs",
        ),
        "sequences": (not any(sheet.numbers("sequences")), "no accident can follow"),
    }
    for name, (perfect, claim) in claims.items():
        if perfect:
            message = f"'{name}' claims that {claim}. Check it."
            sheet.doubt(Rule.VALUE_IMPLAUSIBLE, name, message, sheet.line(name))


def _members(sheet: Worksheet, name: str) -> list[str]:
    count = len(sheet.numbers(name))
    if not count:
        raise InputError(f"'{name}' is empty. Give at least one value.", line=sheet.line(name))
    return [f"{name}_{number}" for number in range(1, count + 1)]


def _unparried(sheet: Worksheet, cause: str) -> str:
    rates, parried = _members(sheet, f"lambda_{cause}"), _members(sheet, f"nu_{cause}")
    if len(parried) not in (1, len(rates)):
        raise InputError(
            f"'nu_{cause}' lists {len(parried)} values for {len(rates)} rates. Give one for each "
            "rate, or a single one for all.",
            line=sheet.line(f"nu_{cause}"),
        )
    pairs = zip(rates, parried * (len(rates) // len(parried)), strict=True)
    return " + ".join(f"{rate} * (1 - {share})" for rate, share in pairs)


def _interference(sheet: Worksheet) -> None:
    levels = [level.name for level in _STRESS if sheet.given(level.name)]
    if not levels:
        return
    if sheet.given("p_interference"):
        raise InputError(
            f"'p_interference' and '{levels[0]}' are both given, and could disagree. Give either "
            "the probability or the four levels.",
            line=sheet.line("p_interference"),
        )
    sheet.step(
        "p_interference",
        "normal_cdf((interference_mean - immunity_mean) / sqrt(interference_sd^2 + immunity_sd^2))",
        "Chance that interference exceeds the immunity",
        kind=Kind.PROBABILITY,
        symbol=r"P_{\text{emd}}",
    )


def _ratings(sheet: Worksheet) -> None:
    sequences = _members(sheet, "sequences")
    total = " + ".join(sequences)
    if not at_most(sum(sheet.numbers("sequences")), 1):
        raise InputError(
            "The accident sequences exclude each other, but add up to more than 1. Check them.",
            line=sheet.line("sequences"),
        )
    sheet.step("rating", total)
    sheet.step("max_rating", f"max({', '.join(sequences)})" if len(sequences) > 1 else total)
    sheet.step("mean_rating", f"rating / {len(sequences)}")


METHOD = Method(
    "bochkov",
    "The chance of a dangerous failure while a train is on a route, its significance and its risk.",
    _compute,
    (
        Input(
            "route_time",
            Kind.TIME,
            "Time that the train is on the route",
            positive=True,
            symbol="T",
        ),
        Input("lambda_hw", Kind.FAILURE_RATE, "Rate of each hardware failure", many=True),
        Input("nu_hw", Kind.FRACTION, "Share of each that self-checks parry", many=True),
        Input("lambda_sw", Kind.FAILURE_RATE, "Rate of each software failure", many=True),
        Input(
            "software_activity",
            Kind.FRACTION,
            "Factor for the time that the software is passive; 1 if it never is",
            symbol="a",
        ),
        Input("lambda_op", Kind.FAILURE_RATE, "Rate of each operator error", many=True),
        Input("nu_op", Kind.FRACTION, "Share of each that the system parries", many=True),
        Input(
            "p_interference",
            Kind.PROBABILITY,
            "Chance of a failure by interference, unless the next four give it",
            symbol=r"P_{\text{emd}}",
        ),
        *_STRESS,
        Input(
            "sequences",
            Kind.PROBABILITY,
            "Chance of each accident sequence, given the failure",
            many=True,
            symbol="Q",
        ),
    ),
    (
        Output("failure_probability", Kind.PROBABILITY, "Chance of a dangerous failure", r"P(I_0)"),
        Output("rating", Kind.PROBABILITY, "Chance that it leads to an accident", "R"),
        Output("max_rating", Kind.PROBABILITY, "The likeliest sequence", r"R_{\text{max}}"),
        Output("mean_rating", Kind.PROBABILITY, "The mean of the sequences", r"R_{\text{mean}}"),
        Output("significance", Kind.PROBABILITY, "Chance of an accident from this failure", "C"),
        Output("risk", Kind.NUMBER, "The odds of that accident", r"\rho"),
    ),
)
