"""Basic events as a calculation writes them, and as a card describes them."""

from collections.abc import Collection
from dataclasses import replace

from sphinx_safety import diagnostics
from sphinx_safety.diagnostics import InputError, Rule
from sphinx_safety.language.formatting import format_number, format_percent
from sphinx_safety.language.syntax import Call
from sphinx_safety.methods.framework import Input, Kind, Worksheet
from sphinx_safety.methods.trees.statements.arguments import Arguments
from sphinx_safety.solvers.boolean import events
from sphinx_safety.solvers.boolean.events import EventModel

MAX_COUNT = 1_000_000
_DIGITS = 4
_MAX_NAMED = 5

_RATE = Input("rate", Kind.FAILURE_RATE, "Failure rate")
_RECURRENCE = Input("rate", Kind.RATE, "Rate at which it recurs")
_PROBABILITY = Input("probability", Kind.PROBABILITY, "Probability")
_MTTR = Input("mttr", Kind.TIME, "Mean time to restoration", positive=True)
_INTERVAL = Input("interval", Kind.TIME, "Test interval", positive=True)
_FIRST_TEST = Input("first_test", Kind.TIME, "Time of the first test")
_MRT = Input("mrt", Kind.TIME, "Mean repair time after a test")
_COVERAGE = Input("coverage", Kind.FRACTION, "Share of the rate that a test reveals")
_OVERHAUL = Input("overhaul", Kind.TIME, "Interval at which the rest is revealed", positive=True)
_SCALE = Input("scale", Kind.TIME, "Characteristic life", positive=True)
_SHAPE = Input("shape", Kind.NUMBER, "Weibull shape", minimum=0.05, maximum=100)
_DELAY = Input("delay", Kind.TIME, "Failure-free time")
_FAILED = Input("failed", Kind.COUNT, "Items that must fail", minimum=1)
_COUNT = Input("count", Kind.COUNT, "Like items", minimum=1, maximum=MAX_COUNT)
_UNITS = Input("units", Kind.COUNT, "Units in service", minimum=1, maximum=MAX_COUNT)
_SPARES = Input("spares", Kind.COUNT, "Spares in stock", maximum=MAX_COUNT)
_RESTOCK = Input("restock", Kind.TIME, "Interval at which the stock is made good", positive=True)

#: The arguments of each model. The first may be given without its name.
EVENT_MODELS = {
    "fixed": ("probability",),
    "initiator": ("rate",),
    "exponential": ("rate",),
    "repairable": ("rate", "mttr"),
    "tested": ("rate", "interval", "first_test", "mrt", "coverage", "overhaul"),
    "weibull": ("scale", "shape", "delay"),
    "m_of_n": ("failed", "count", "each"),
    "spares": ("rate", "units", "spares", "restock"),
}


def read_event_model(sheet: Worksheet, call: Call, name: str, line: int) -> EventModel:
    known = EVENT_MODELS[call.function]
    if len(call.arguments) > 1 or (call.arguments and known[0] in dict(call.keywords)):
        example = ", ".join(f"{argument} = …" for argument in known[:2])
        raise InputError(
            f"In '{name}': name the arguments, as in {call.function}({example}).", line=line
        )
    keywords = (*((known[0], first) for first in call.arguments), *call.keywords)
    given = Arguments(sheet, replace(call, keywords=keywords), name, line, known)
    match call.function:
        case "fixed":
            return events.Fixed(given.number(_PROBABILITY))
        case "initiator":
            return events.Initiator(given.number(_RECURRENCE))
        case "exponential":
            return events.Exponential(given.number(_RATE))
        case "repairable":
            return events.Repairable(given.number(_RATE), 1 / given.number(_MTTR))
        case "tested":
            return _tested(given)
        case "weibull":
            scale, shape = given.number(_SCALE), given.number(_SHAPE)
            return events.Weibull(scale, shape, given.optional(_DELAY) or 0.0)
        case "m_of_n":
            return _m_of_n(given)
    rate, units, spares = given.number(_RATE), given.number(_UNITS), given.number(_SPARES)
    return events.Spares(rate, int(units), int(spares), given.optional(_RESTOCK))


def _tested(given: Arguments) -> EventModel:
    rate, interval = given.number(_RATE), given.number(_INTERVAL)
    first, mrt = given.optional(_FIRST_TEST), given.optional(_MRT)
    coverage, overhaul = given.optional(_COVERAGE), given.optional(_OVERHAUL)
    if overhaul is not None and coverage is None:
        raise given.error("has an overhaul but no coverage. Say what share each test reveals.")
    if overhaul is not None and overhaul < interval:
        message = (
            f"'{given.owner}' is overhauled more often than it is tested. Are the two swapped?"
        )
        given.sheet.doubt(Rule.MODEL_IN_DOUBT, given.owner, message, given.line)
    first = interval if first is None else first
    coverage = 1.0 if coverage is None else coverage
    return events.Tested(rate, interval, first, mrt or 0.0, coverage, overhaul)


def _m_of_n(given: Arguments) -> EventModel:
    failed, count = int(given.number(_FAILED)), int(given.number(_COUNT))
    if failed > count:
        raise given.error(f"asks for {failed} of {count} items. Give a number from 1 to {count}.")
    each = given.expression("each", "exponential(rate = …), or another event model")
    if not isinstance(each, Call) or each.function not in EVENT_MODELS:
        raise given.error("needs an event model as 'each', such as exponential(rate = 1e-6 /h).")
    if each.function == "initiator":
        raise given.error(
            "cannot count initiators, which have no duration and so never coincide. For any one "
            "of many, write one initiator with the sum of their rates."
        )
    item = read_event_model(given.sheet, each, f"{given.owner}.each", given.line)
    return events.MOfN(failed, count, item)


def describe(model: EventModel) -> str:
    """The model and its numbers, in words."""
    match model:
        case events.Fixed(probability):
            return f"fixed, {_number(probability)}"
        case events.Initiator(rate):
            return f"initiator, recurs at {_rate(rate)}"
        case events.Exponential(rate):
            return f"{_rate(rate)}, never repaired"
        case events.Repairable(rate, repair_rate, initial):
            repair = f"MTTR {hours(1 / repair_rate)}" if repair_rate else "never repaired"
            start = f", failed at the start with {_number(initial)}" if initial else ""
            return f"{_rate(rate)}, {repair}{start}"
        case events.Tested():
            return _describe_tested(model)
        case events.Weibull(scale, shape, delay):
            after = f", from {hours(delay)}" if delay else ""
            return f"Weibull, scale {hours(scale)}, shape {_number(shape)}{after}"
        case events.MOfN(failed, count, item):
            return f"{failed} of {count}, each {describe(item)}"
        case events.Spares(rate, units, spares, restock):
            refill = f"restocked every {hours(restock)}" if restock else "never restocked"
            return f"{units} in service at {_rate(rate)}, {spares} in stock, {refill}"
        case events.Scaled(factor, inner):
            return f"{_number(factor)} of the probability of: {describe(inner)}"
    assert isinstance(model, events.Linear)
    return f"{_rate(model.rate)} times the time"


def _describe_tested(model: events.Tested) -> str:
    parts = [_rate(model.rate), f"tested every {hours(model.interval)}"]
    if model.first_test != model.interval:
        parts.append(f"first at {hours(model.first_test)}")
    if model.mrt:
        parts.append(f"MRT {hours(model.mrt)}")
    if model.coverage < 1:
        parts.append(f"coverage {format_percent(model.coverage, _DIGITS, True)}")
        parts.append(f"overhaul every {hours(model.overhaul)}" if model.overhaul else "no overhaul")
    return ", ".join(parts)


def listed(names: Collection[str]) -> str:
    return diagnostics.listed(names, _MAX_NAMED, quote="'")


def _number(value: float) -> str:
    return format_number(value, _DIGITS, trim=True)


def _rate(value: float) -> str:
    return f"{_number(value)} /h"


def hours(value: float) -> str:
    return f"{_number(value)} h"
