"""Common-cause groups as a calculation writes them: ``relays = beta_factor(a, b, beta = 2 %)``."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import fmean, geometric_mean

from sphinx_safety.diagnostics import InputError, Rule
from sphinx_safety.language import syntax
from sphinx_safety.methods.framework import Input, Kind, Worksheet
from sphinx_safety.methods.trees.statements.arguments import Arguments
from sphinx_safety.solvers.boolean import groups
from sphinx_safety.solvers.boolean.events import EventModel, Fixed, Tested
from sphinx_safety.solvers.boolean.tree import Described, Event, Tree

#: The named arguments of each model.
GROUP_MODELS = {
    "beta_factor": ("beta", "mean"),
    "c_factor": ("c", "mean"),
    "modified_beta": ("betas",),
    "multiple_greek_letter": ("letters",),
    "alpha_factor": ("alphas",),
    "binomial": ("shocks", "p", "lethal"),
    "basic_parameter": ("common",),
}
_BY_LIST = {
    "modified_beta": groups.modified_beta,
    "multiple_greek_letter": groups.multiple_greek_letter,
    "alpha_factor": groups.alpha_factor,
}
_MEANS: dict[str, Callable[[Sequence[float]], float]] = {
    "arithmetic": fmean,
    "geometric": lambda values: geometric_mean(values) if all(values) else 0.0,
}


def add_group(tree: Tree, given: Arguments, members: list[str], label: str) -> None:
    """Split each member into its independent failure and the causes that it shares."""
    models = _models(tree, given, members)
    try:
        own = [model.intensity for model in models]
    except InputError as error:
        raise given.error(f"cannot take these members: {error.message}.") from None
    template = _template(given, models)
    try:
        independent, shared = _split(given, own, isinstance(template, Fixed))
    except InputError as error:
        raise (error if error.line else given.error(f"cannot be used. {error.message}")) from None
    if max(*independent, *shared.values()) > 1:
        raise given.error("gives a rate or a probability above 1. Check its numbers.")

    def model_of(subset: tuple[str, ...]) -> EventModel:
        if len(subset) > 1:
            return template.with_intensity(shared[len(subset)])
        position = members.index(subset[0])
        return models[position].with_intensity(independent[position])

    place = Described(label=label, line=given.line)
    groups.expand(tree, given.owner, place, members, [1, *shared], model_of)


def doubt_group(sheet: Worksheet, name: str, line: int | None) -> None:
    message = (
        f"A common-cause factor of '{name}' is zero, or the members have under "
        f"{groups.LEAST_COMMON * 100:g} % of their failures in common. No like items are so "
        "independent. Check the factors, the % signs and that no decimal comma splits a list."
    )
    sheet.doubt(Rule.VALUE_IMPLAUSIBLE, name, message, line)


def _models(tree: Tree, given: Arguments, members: list[str]) -> list[EventModel]:
    if len(set(members)) < max(len(members), 2):
        raise given.error("needs two or more different events as members.")
    models = []
    for name in members:
        node = tree.nodes[name]
        if node.origin:
            raise given.error(f"cannot take '{name}'. Define the group in {node.origin}.")
        if other := getattr(node, "group", ""):
            raise given.error(f"cannot take '{name}', which is in '{other}'. Keep it in one group.")
        if not isinstance(node, Event):
            raise given.error(f"cannot take '{name}', which is no basic event. Name events only.")
        models.append(node.model)
    return models


def _template(given: Arguments, models: list[EventModel]) -> EventModel:
    """How a common cause is repaired: like the members, on the schedule of the last tested."""
    blanks = [model.with_intensity(0.0) for model in models]
    if len({replace(b, first_test=0) if isinstance(b, Tested) else b for b in blanks}) > 1:
        raise given.error(
            "needs members that differ only in their rate or first test. Otherwise write the "
            "common cause as an event of its own, under an 'or' with each member."
        )
    return max(blanks, key=lambda model: model.first_test if isinstance(model, Tested) else 0)


def _split(given: Arguments, own: list[float], fixed: bool) -> tuple[list[float], dict[int, float]]:
    """Each member's independent part, and the common cause of each larger set of members."""
    size, function = len(own), given.function
    kind = Kind.PROBABILITY if fixed else Kind.FAILURE_RATE
    if function == "binomial":
        added = groups.binomial_rates(
            size,
            given.number(Input("shocks", kind, "Shocks that may fail members")),
            given.number(Input("p", Kind.FRACTION, "Chance that a shock fails a member")),
            given.number(Input("lethal", kind, "Shocks that fail every member")),
        )
        if not added[size]:
            doubt_group(given.sheet, given.owner, given.line)
        alone = added.pop(1)
        return [value + alone for value in own], added
    if function == "basic_parameter":
        common = given.numbers(Input("common", kind, "Common cause of one set of members"))
        groups.check_count(common, size - 1, size)
        if not all(common):
            doubt_group(given.sheet, given.owner, given.line)
        return own, dict(enumerate(common, 2))
    name = GROUP_MODELS[function][0]
    declared = Input(name, Kind.FRACTION, "Common-cause factor")
    if function in _BY_LIST:
        factors = given.numbers(declared)
        shares = _BY_LIST[function](size, factors)
    else:
        model = groups.beta_factor if function == "beta_factor" else groups.c_factor
        factors = [given.number(declared)]
        shares = model(size, factors[0])
    if groups.claims_perfection(factors, shares):
        doubt_group(given.sheet, given.owner, given.line)
    alone, mean = shares.pop(1), _mean(given, own)
    return [value * alone for value in own], {k: share * mean for k, share in shares.items()}


def _mean(given: Arguments, own: list[float]) -> float:
    if "mean" in given.given:
        word = given.given["mean"]
        if not isinstance(word, syntax.Name) or word.name not in _MEANS:
            raise given.error("takes mean = arithmetic or mean = geometric.")
        return _MEANS[word.name](own)
    if not math.isclose(min(own), max(own), rel_tol=1e-9):
        remedy = (
            "Add mean = arithmetic or mean = geometric, to say what the factor applies to."
            if "mean" in GROUP_MODELS[given.function]
            else "This model is for like members; use beta_factor for diverse ones."
        )
        raise given.error(f"has members with unequal numbers. {remedy}")
    return max(own)
