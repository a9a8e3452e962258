"""Open-PSA's random deviates: the mean of each, or one draw from it."""

import math
from collections.abc import Callable
from itertools import pairwise
from random import Random
from statistics import NormalDist

from sphinx_safety.readers.open_psa import Element

DEVIATES = {
    "uniform-deviate": "a lower and a higher bound",
    "normal-deviate": "a mean and a positive standard deviation",
    "lognormal-deviate": "a positive mean, an error factor above 1 and a level between 0.5 and 1, "
    "or the logarithm's mean and standard deviation",
    "gamma-deviate": "a positive shape and scale",
    "beta-deviate": "two positive shapes",
    "histogram": "rising edges and weights that are not negative",
}

_Distribution = tuple[float, Callable[[Random], float]]


def deviate(element: Element, numbers: list[float], generator: Random | None) -> float:
    try:
        distribution = _distribution(element.tag, numbers)
        if distribution is not None:
            return distribution[1](generator) if generator else distribution[0]
    except OverflowError:
        pass
    raise element.error(f"<{element.tag}> needs {DEVIATES[element.tag]}.")


def _distribution(tag: str, numbers: list[float]) -> _Distribution | None:
    match tag, numbers:
        case "uniform-deviate", [low, high] if low < high:
            return (low + high) / 2, lambda r: r.uniform(low, high)
        case "normal-deviate", [mean, sigma] if sigma > 0:
            return mean, lambda r: r.normalvariate(mean, sigma)
        case "lognormal-deviate", [mu, sigma] if sigma > 0:
            return math.exp(mu + sigma**2 / 2), lambda r: r.lognormvariate(mu, sigma)
        case "lognormal-deviate", [mean, factor, level] if mean > 0 and 0.5 < level < 1 < factor:
            sigma = math.log(factor) / NormalDist().inv_cdf(level)
            return mean, lambda r: r.lognormvariate(math.log(mean) - sigma**2 / 2, sigma)
        case "gamma-deviate", [shape, scale] if min(numbers) > 0:
            return shape * scale, lambda r: r.gammavariate(shape, scale)
        case "beta-deviate", [alpha, beta] if min(numbers) > 0:
            return alpha / (alpha + beta), lambda r: r.betavariate(alpha, beta)
        case "histogram", [lowest, *rest] if rest:
            return _histogram(list(pairwise([lowest, *rest[::2]])), rest[1::2])
    return None


def _histogram(bins: list[tuple[float, float]], weights: list[float]) -> _Distribution | None:
    if any(low >= high for low, high in bins) or min(weights) < 0 or not sum(weights):
        return None
    moment = sum(w * (low + high) / 2 for w, (low, high) in zip(weights, bins, strict=True))
    return moment / sum(weights), lambda r: r.uniform(*r.choices(bins, weights)[0])
