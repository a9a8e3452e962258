"""Method ``and-combination``: independent items that are hazardous only when all have failed."""

from sphinx_safety.methods.channels.voting import MAX_CHANNELS, Architecture, VotingDiagram
from sphinx_safety.methods.framework import Input, InputError, Kind, Method, Output, Rule, Worksheet

_FIRST_ORDER_LIMIT = 0.1


def _compute(sheet: Worksheet) -> None:
    times = sheet.numbers("safe_down_times")
    if not 2 <= len(times) <= MAX_CHANNELS:
        raise InputError(
            f"'safe_down_times' needs a time for each of 2 to {MAX_CHANNELS} items, as in "
            "[12 h, 1 s].",
            line=sheet.line("safe_down_times"),
        )
    sheet.show(VotingDiagram(Architecture(1, len(times)), common_cause=False, member="Item"))
    items = range(1, len(times) + 1)
    sheet.step(
        "mu",
        " + ".join(f"1 / safe_down_times_{item}" for item in items),
        "Rate at which the joint failure ends",
    )
    if sheet.given("target"):
        product = " * ".join(f"safe_down_times_{item}" for item in items)
        sheet.step("thr", f"(target / ({product} * mu))^(1 / {len(times)})")
    else:
        sheet.withhold("thr", "it needs target.")
    if sheet.given("rates") or not sheet.given("target"):
        _combine(sheet, times)
    else:
        sheet.withhold("pfh", "it needs rates.")
    sheet.assume("The items are taken as independent: no common cause is counted.")


def _combine(sheet: Worksheet, times: tuple[float, ...]) -> None:
    rates = sheet.numbers("rates")
    if len(rates) != len(times):
        raise InputError(
            f"There are {len(rates)} rates and {len(times)} safe down times. Give one of each "
            "for every item.",
            line=sheet.line("rates"),
        )
    factors = (f"rates_{item} * safe_down_times_{item}" for item in range(1, len(times) + 1))
    sheet.step("pfh", f"{' * '.join(factors)} * mu")
    exposure = max(rate * time for rate, time in zip(rates, times, strict=True))
    if exposure > _FIRST_ORDER_LIMIT:
        sheet.report(
            Rule.METHOD_CAUTION,
            f"An item's rate times its safe down time is {exposure:.3g}, above "
            f"{_FIRST_ORDER_LIMIT}, where the formula overstates the rate. Use method markov.",
            sheet.line("rates"),
        )


METHOD = Method(
    "and-combination",
    "The hazard rate of independent items that must all fail, or the rate that a THR allows each.",
    _compute,
    (
        Input(
            "rates",
            Kind.FAILURE_RATE,
            "Hazardous failure rate of each item",
            optional=True,
            positive=True,
            many=True,
            symbol=r"\lambda",
        ),
        Input(
            "safe_down_times",
            Kind.TIME,
            "Mean time until each item's failure is detected and negated",
            positive=True,
            many=True,
            symbol="T",
        ),
        Input(
            "target",
            Kind.FAILURE_RATE,
            "THR of the combination",
            optional=True,
            positive=True,
            symbol=r"\mathrm{THR}_{\text{all}}",
        ),
    ),
    (
        Output("pfh", Kind.RATE, "Frequency with which all items are failed together"),
        Output("thr", Kind.RATE, "The rate, the same for each item, that just meets the target"),
    ),
)
