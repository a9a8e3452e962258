"""The value of an Open-PSA expression: a number, or an event model where it depends on time."""

from __future__ import annotations

import math
import random
import re
from collections.abc import Callable, Iterator
from functools import reduce
from operator import eq, ge, gt, le, lt, ne, sub, truediv

import numpy as np

from sphinx_safety.methods.trees.open_psa.deviates import DEVIATES, deviate
from sphinx_safety.readers.open_psa import Element, Model
from sphinx_safety.solvers.boolean import events
from sphinx_safety.solvers.boolean.events import EventModel, Fixed, Linear
from sphinx_safety.solvers.boolean.tree import CycleError, post_order

#: The mission time is ``Linear(1)``.
_Value = float | EventModel

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
#: The format names other units but defines no conversion, and tools ignore them.
_UNITS = ("bool", "int", "float", "hours", "hours-1", "demands")
#: Each operation's fewest and most arguments.
_ARITHMETIC: dict[str, tuple[int, float, Callable[..., float]]] = {
    "pi": (0, 0, lambda: math.pi),
    "neg": (1, 1, lambda x: -x),
    "abs": (1, 1, abs),
    **{
        name: (1, 1, getattr(math, name))
        for name in "exp log log10 sqrt ceil floor sin cos tan asin acos atan sinh cosh tanh".split()  # noqa: SIM905
    },
    **{
        name: (2, 2, compare)
        for name, compare in {"eq": eq, "df": ne, "lt": lt, "gt": gt, "leq": le, "geq": ge}.items()
    },
    "not": (1, 1, lambda x: not x),
    "and": (1, math.inf, lambda *xs: all(xs)),
    "or": (1, math.inf, lambda *xs: any(xs)),
    "ite": (3, 3, lambda test, then, otherwise: then if test else otherwise),
    "switch": (
        1,
        math.inf,
        lambda *xs: next((x for test, x in zip(xs[::2], xs[1::2], strict=False) if test), xs[-1]),
    ),
    # Tools differ on what is not a whole number, and on negative ones.
    "mod": (2, 2, lambda x, y: x % y if min(x, y) >= 0 == x % 1 == y % 1 else math.nan),
    "pow": (2, 2, math.pow),
    "add": (1, math.inf, lambda *xs: math.fsum(xs)),
    "mul": (1, math.inf, lambda *xs: math.prod(xs)),
    "sub": (2, math.inf, lambda *xs: reduce(sub, xs)),
    "div": (2, math.inf, lambda *xs: reduce(truediv, xs)),
    "min": (1, math.inf, lambda *xs: min(xs)),
    "max": (1, math.inf, lambda *xs: max(xs)),
    "mean": (1, math.inf, lambda *xs: math.fsum(xs) / len(xs)),
}
_LAWS = {"exponential": (2,), "GLM": (4,), "Weibull": (4,), "periodic-test": (4, 5)}


class Expressions:
    """Deviates are their means or, with a ``generator``, one draw each."""

    def __init__(
        self, model: Model, mission_time: float, generator: random.Random | None = None
    ) -> None:
        self._model, self._mission_time, self._generator = model, mission_time, generator
        self._parameters: dict[str, _Value] = {}
        defined = model.defined["parameter"]

        def used_by(key: str) -> Iterator[str]:
            return self._references(defined[key].element, defined[key].scope)

        try:
            order = post_order(defined, used_by)
        except CycleError as cycle:
            circle = [str(key) for key in cycle.circle]
            message = f"The parameters form a cycle: {' → '.join(circle)}. Break it."
            raise defined[circle[0]].element.error(message) from None
        for key in order:
            element = defined[key].element
            _check_unit(element)
            self._parameters[key] = self._value(element.only_child("value"), defined[key].scope)

    def _references(self, element: Element, scope: str) -> Iterator[str]:
        if element.tag == "parameter":
            yield self._model.resolve(element, scope).key
        for child in element.children:
            yield from self._references(child, scope)

    def event_model(self, holder: Element, scope: str, name: str) -> EventModel:
        """The probability in a ``holder`` element, which must lie in [0, 1] all mission long."""
        value = self._value(holder.only_child("probability"), scope)
        model = value if isinstance(value, EventModel) else Fixed(value)
        inner, factor = (
            (model.model, model.factor) if isinstance(model, events.Scaled) else (model, 1)
        )
        highest = factor * (inner.rate * self._mission_time if isinstance(inner, Linear) else 1)
        highest = value if isinstance(value, float) else highest
        if not 0 <= highest <= 1:
            raise holder.error(
                f"The probability of '{name}' can be {highest:g}, but must lie between 0 and 1."
            )
        return model

    def fraction(self, holder: Element, scope: str, name: str) -> float:
        model = self.event_model(holder, scope, name)
        if not isinstance(model, Fixed):
            raise holder.error(f"<{holder.tag}> cannot depend on the mission time.")
        return model.probability

    def _value(self, element: Element, scope: str) -> _Value:
        tag = element.tag
        if tag in ("float", "int"):
            return _literal(element)
        if tag in ("bool", "constant"):
            return float(element.truth())
        if tag in ("parameter", "system-mission-time"):
            _check_unit(element)
            if tag == "parameter":
                return self._parameters[self._model.resolve(element, scope).key]
            return Linear(1.0)
        if tag not in _ARITHMETIC and tag not in _LAWS and tag not in DEVIATES:
            raise element.misplaced("a number")
        if (law := self._spelt_out(element, scope)) is not None:
            return law
        values = [self._value(child, scope) for child in _arguments(element)]
        if tag in _LAWS:
            return _law(element, values)
        numbers = [value for value in values if isinstance(value, float)]
        if len(numbers) < len(values):
            return _times_constant(element, values, numbers)
        if tag in DEVIATES:
            return deviate(element, numbers, self._generator)
        return _arithmetic(element, numbers)

    def _spelt_out(self, element: Element, scope: str) -> _Value | None:
        """1 − exp(−λt), which is how the standard itself first writes the exponential law."""
        match element:
            case Element("sub", children=[one, Element("exp", children=[inner]) as grown]) if (
                one.tag in ("int", "float") and _literal(one) == 1
            ):
                power = self._value(inner, scope)
                if isinstance(power, Linear) and power.rate <= 0:
                    return events.Exponential(-power.rate)
                if isinstance(power, float):
                    return -math.expm1(power) if power < 1 else 1 - _arithmetic(grown, [power])
                raise element.error("In 1 − exp(x), x must be minus a rate times the mission time.")
        return None


def _arguments(element: Element) -> list[Element]:
    """A histogram's are its lower edge, then each bin's upper edge and weight.

    A switch's are each case's condition and value, then the default.
    """
    if element.tag == "switch":
        for part in element.children[:-1]:
            if part.tag != "case" or len(part.children) != 2:
                raise part.misplaced("a <case> with a condition and a value")
        return [c for part in element.children[:-1] for c in part.children] + element.children[-1:]
    if element.tag != "histogram":
        return element.children
    for part in element.children[1:]:
        if part.tag != "bin" or len(part.children) != 2:
            raise part.misplaced("a <bin> with an upper edge and a weight")
    return element.children[:1] + [c for part in element.children[1:] for c in part.children]


def _literal(element: Element) -> float:
    text = element.attributes["value"]
    match = _NUMBER.fullmatch(text)
    value = float(text) if match else math.nan
    if not match or not math.isfinite(value) or (value == 0 and match[1].strip("0.")):
        raise element.error(f"'{text}' is not a usable number. Write it like 0.02 or 1e-9.")
    return value


def _check_unit(element: Element) -> None:
    unit = element.attributes.get("unit", "float")
    if unit not in _UNITS:
        raise element.error(f"The unit '{unit}' is not supported. Convert to hours or hours-1.")


def _arithmetic(element: Element, numbers: list[float]) -> float:
    fewest, most, compute = _ARITHMETIC[element.tag]
    if not fewest <= len(numbers) <= most:
        raise element.error(f"<{element.tag}> cannot take {len(numbers)} argument(s).")
    try:
        value = float(compute(*numbers))
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise element.error(f"<{element.tag}> has no finite value here. Check its arguments.")
    return value


def _times_constant(element: Element, values: list[_Value], numbers: list[float]) -> EventModel:
    if element.tag == "neg" and len(values) == 1 and isinstance(values[0], Linear):
        return Linear(-values[0].rate)
    divides = element.tag == "div" and isinstance(values[0], EventModel) and all(numbers)
    if len(numbers) + 1 != len(values) or not (element.tag == "mul" or divides):
        raise element.error(
            f"<{element.tag}> of a value that depends on the mission time is not supported. "
            "Use <exponential>, <GLM>, <Weibull> or <periodic-test>, or a multiple of one."
        )
    factor = math.prod(1 / number if divides else number for number in numbers)
    model = next(value for value in values if isinstance(value, EventModel))
    if isinstance(model, events.Scaled):
        return events.Scaled(factor * model.factor, model.model)
    return (
        Linear(factor * model.rate) if isinstance(model, Linear) else events.Scaled(factor, model)
    )


def _law(element: Element, values: list[_Value]) -> _Value:
    tag = element.tag
    if len(values) not in _LAWS[tag]:
        counts = " or ".join(map(str, _LAWS[tag]))
        raise element.error(f"<{tag}> is supported with {counts} arguments, not {len(values)}.")
    *parameters, time = values
    numbers = [value for value in parameters if isinstance(value, float) and value >= 0]
    speed = time.rate if isinstance(time, Linear) else time
    if len(numbers) < len(parameters) or not isinstance(speed, float) or speed < 0:
        raise element.error(
            f"No argument of <{tag}> may be negative, and only the last may depend on time."
        )
    if not isinstance(time, Linear):
        return float(_model(element, numbers).at(np.array([speed]))[0][0])
    if tag == "exponential":
        return events.Exponential(numbers[0] * speed)
    if speed != 1:
        raise element.error(f"<{tag}> is not supported over a multiple of the mission time.")
    return _model(element, numbers)


def _model(element: Element, numbers: list[float]) -> EventModel:
    match element.tag, numbers:
        case "exponential", [rate]:
            return events.Exponential(rate)
        case "GLM", [initial, rate, repair_rate] if initial <= 1:
            return events.Repairable(rate, repair_rate, initial)
        case "Weibull", [scale, shape, delay] if scale and shape:
            return events.Weibull(scale, shape, delay)
        case "periodic-test", [rate, interval, first] if interval:
            return events.Tested(rate, interval, first)
        case "periodic-test", [rate, repair_rate, interval, first] if interval and repair_rate:
            return events.Tested(rate, interval, first, 1 / repair_rate)
    raise element.error(
        f"An argument of <{element.tag}> is out of range: a probability must be at most 1, and "
        "an interval, scale, shape or test's repair rate above zero."
    )
