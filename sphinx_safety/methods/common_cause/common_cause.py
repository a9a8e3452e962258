"""Method ``common-cause``: how often one cause defeats a voted group (Doğrugüven 2018, 4.3)."""

import math
import re

from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.methods.channels.inputs import doubt_beta
from sphinx_safety.methods.channels.voting import Architecture, VotingDiagram
from sphinx_safety.methods.framework import (
    DataTable,
    Input,
    InputError,
    Kind,
    Method,
    Output,
    Rule,
    Share,
    Worksheet,
)
from sphinx_safety.solvers.boolean import groups

_BY_LIST = {
    "modified-beta": ("betas", groups.modified_beta),
    "multiple-greek-letter": ("letters", groups.multiple_greek_letter),
    "alpha-factor": ("alphas", groups.alpha_factor),
}
_FACTORS = {"c-factor": "c", "binomial": "p", "basic-parameter": "common"}
_MODELS = ("beta-factor", "c-factor", *_BY_LIST, "binomial", "basic-parameter", "counted")


def _vote(sheet: Worksheet) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,2})oo(\d{1,2})", sheet.word("architecture").lower())
    if (
        not match
        or not 1 <= int(match[1]) <= int(match[2])
        or not 2 <= int(match[2]) <= groups.MAX_MEMBERS
    ):
        message = f"Give the architecture as KooN, with N from 2 to {groups.MAX_MEMBERS}."
        raise InputError(message, line=sheet.line("architecture"))
    return int(match[1]), int(match[2])


def _rates(sheet: Worksheet, model: str, size: int) -> dict[int, float]:
    """The rate of the event that fails one particular set of k members, by k."""
    rate = sheet.number("rate")
    if model == "binomial":
        rates = groups.binomial_rates(size, *map(sheet.number, ("shocks", "p", "lethal")))
        return rates | {1: rates[1] + rate}
    if model == "basic-parameter":
        common = sheet.numbers("common")
        groups.check_count(common, size - 1, size)
        return dict(enumerate((rate, *common), 1))
    if model in _BY_LIST:
        shares = _BY_LIST[model][1](size, sheet.numbers(_BY_LIST[model][0]))
    elif model == "c-factor":
        shares = groups.c_factor(size, sheet.number("c"))
    else:
        shares = groups.beta_factor(size, sheet.number("beta"))
    return {k: share * rate for k, share in shares.items()}


def _estimate(sheet: Worksheet) -> None:
    """Equations 4.61 and 4.62."""
    counts = sheet.numbers("events")
    if len(counts) < 2 or not any(counts):
        raise InputError(
            "List the events that failed 1, 2, … members, as [5, 1].", line=sheet.line("events")
        )
    names = [f"events_{k}" for k in range(1, len(counts) + 1)]
    failures = [f"{k} * {name}" for k, name in enumerate(names, 1)]
    for output, terms in (("beta_by_events", names), ("beta_by_failures", failures)):
        sheet.step(output, f"({' + '.join(terms[1:])}) / ({' + '.join(terms)})")


def _compute(sheet: Worksheet) -> None:
    model = sheet.word("model")
    if model == "counted":
        _estimate(sheet)
        return
    needed, size = _vote(sheet)
    rates = _rates(sheet, model, size)
    defeating = {
        k: math.comb(size, k) * rate for k, rate in rates.items() if k >= max(size - needed + 1, 2)
    }
    sheet.record("lambda_independent", rates[1])
    sheet.record("lambda_ccf", math.fsum(defeating.values()))
    _doubt_factor(sheet, model, rates, defeating)
    sheet.shares(
        "lambda_ccf", (Share(f"{k} of {size} fail", rate) for k, rate in defeating.items())
    )
    sheet.show(VotingDiagram(Architecture(needed, size), any(defeating.values()), member="Member"))
    rows = tuple((k, math.comb(size, k), Quantity(rate, RATE)) for k, rate in sorted(rates.items()))
    sheet.show(DataTable("Events", ("Members failed", "Such sets", "Rate of one set"), rows))
    sheet.note(
        f"{needed} of the {size} members suffice, so {size - needed + 1} failures defeat the group."
    )


def _doubt_factor(
    sheet: Worksheet, model: str, rates: dict[int, float], defeating: dict[int, float]
) -> None:
    if model == "beta-factor":
        doubt_beta(sheet, "beta", sheet.number("beta"))
    elif any(rates.values()) and not any(defeating.values()):
        name = _BY_LIST[model][0] if model in _BY_LIST else _FACTORS[model]
        sheet.doubt(
            Rule.VALUE_IMPLAUSIBLE,
            name,
            f"With this '{name}', no common cause ever defeats the group. Check it.",
            sheet.line(name),
        )


def _factor(name: str, meaning: str, many: bool = False) -> Input:
    return Input(name, Kind.FRACTION, meaning, optional=True, many=many)


METHOD = Method(
    "common-cause",
    "The rate at which one cause defeats a KooN group, or β from counted events.",
    _compute,
    (
        Input("model", Kind.CHOICE, "The common-cause model", choices=_MODELS),
        Input("architecture", Kind.TEXT, "KooN: K of the N members suffice", optional=True),
        Input(
            "rate",
            Kind.FAILURE_RATE,
            "A member's total rate; for c-factor, binomial and basic-parameter its independent rate",
            optional=True,
        ),
        _factor("beta", "Share of the rate that fails all members"),
        _factor("c", "Common-cause rate over the independent rate"),
        _factor(
            "betas", "β, β2, …: given k particular failures, the chance of a further one", True
        ),
        _factor("letters", "β, γ, δ, …: given k failures together, the chance of more", True),
        _factor("alphas", "The shares of events that fail 1, 2, … members", True),
        Input("shocks", Kind.FAILURE_RATE, "Shocks that may fail members", optional=True),
        _factor("p", "Chance that a shock fails a member"),
        Input("lethal", Kind.FAILURE_RATE, "Shocks that fail every member", optional=True),
        Input(
            "common",
            Kind.FAILURE_RATE,
            "The rate of one set of 2, 3, … members",
            optional=True,
            many=True,
        ),
        Input(
            "events",
            Kind.COUNT,
            "Counted events that failed 1, 2, … members",
            optional=True,
            many=True,
        ),
    ),
    (
        Output("lambda_independent", Kind.RATE, "Rate at which one member fails alone"),
        Output("lambda_ccf", Kind.RATE, "Rate of the common causes that defeat the group"),
        Output("beta_by_events", Kind.FRACTION, "Common-cause events over all events"),
        Output(
            "beta_by_failures", Kind.FRACTION, "Failures in common-cause events over all failures"
        ),
    ),
)
