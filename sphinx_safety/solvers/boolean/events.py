"""How a basic event behaves over time. Times are in hours and rates per hour.

Each model gives its unavailability q(t), the probability of being failed at t, and its frequency
w(t), the expected number of failures an hour. At a test instant both are the values just before
the test.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sphinx_safety.diagnostics import InputError

Values = NDArray[np.float64]

#: Tests of one event within the mission: one an hour for over 20 years.
MAX_TESTS = 200_000
#: An instant within this relative distance of a test is that test's instant.
SAME_INSTANT = 1e-13
#: Below this, 1 − q has lost its digits.
SURVIVING = 1e-9
#: Multiples of a time constant, after the last of which its transient has died away.
_SETTLING = np.array([1.0, 3.0, 7.0, 14.0, 28.0])
_NO_INSTANTS: Values = np.empty(0)


class EventModel(ABC):
    #: False for a condition that holds with some probability but never *happens*.
    has_frequency = True

    @property
    def depends_on_time(self) -> bool:
        return self.has_frequency

    @property
    def is_one_fault(self) -> bool:
        """False where the event stands for several items that must all have failed."""
        return True

    @abstractmethod
    def at(self, times: Values) -> tuple[Values, Values]:
        """The unavailability and the frequency."""

    def happened(self, times: Values) -> Values:
        """The chance that it cannot happen now, because it has happened before."""
        return self.at(times)[0]

    def recurring(self, times: Values) -> Values:
        """The frequency that it would have if having happened did not keep it from happening."""
        return self.at(times)[1]

    def breaks(self, mission_time: float) -> Values:
        """The instants at which the model jumps, or around which it changes quickly."""
        return _NO_INSTANTS

    @property
    def intensity(self) -> float:
        """The number that a common-cause group shares out: a rate, or a fixed probability."""
        raise InputError("this event model has no constant rate to share out")

    def with_intensity(self, intensity: float) -> EventModel:
        raise NotImplementedError


@dataclass(frozen=True)
class Fixed(EventModel):
    probability: float
    has_frequency = False

    def at(self, times: Values) -> tuple[Values, Values]:
        return np.full_like(times, self.probability), np.zeros_like(times)

    @property
    def intensity(self) -> float:
        return self.probability

    def with_intensity(self, intensity: float) -> EventModel:
        return Fixed(intensity)


@dataclass(frozen=True)
class Initiator(EventModel):
    """Recurs, and is over at once. It brings about what is ready for it, and enables nothing."""

    rate: float

    @property
    def depends_on_time(self) -> bool:
        return False

    def at(self, times: Values) -> tuple[Values, Values]:
        return np.zeros_like(times), np.full_like(times, self.rate)

    @property
    def intensity(self) -> float:
        raise InputError(
            "initiators have no duration, so they never fail together. Write their common cause "
            "as an initiator of its own"
        )


@dataclass(frozen=True)
class _ConstantRate(EventModel):
    rate: float

    def recurring(self, times: Values) -> Values:
        return np.full_like(times, self.rate)

    @property
    def intensity(self) -> float:
        return self.rate

    def with_intensity(self, intensity: float) -> EventModel:
        return replace(self, rate=intensity)


@dataclass(frozen=True)
class Exponential(_ConstantRate):
    """Never repaired."""

    def at(self, times: Values) -> tuple[Values, Values]:
        return -np.expm1(-self.rate * times), self.rate * np.exp(-self.rate * times)

    def breaks(self, mission_time: float) -> Values:
        return _settling(self.rate, mission_time)


@dataclass(frozen=True)
class Repairable(_ConstantRate):
    """Noticed at once and repaired. ``initial`` is the chance of starting out failed."""

    repair_rate: float
    initial: float = 0.0

    def at(self, times: Values) -> tuple[Values, Values]:
        total = self.rate + self.repair_rate
        q = self.rate * _decayed_time(total, times) + self.initial * np.exp(-total * times)
        return q, self.rate * (1 - q)

    def breaks(self, mission_time: float) -> Values:
        return _settling(self.rate + self.repair_rate, mission_time)


@dataclass(frozen=True)
class Tested(_ConstantRate):
    """Dormant until a periodic test, then repaired at once or in a mean time of ``mrt``.

    The share of the rate that the test does not cover stays until an overhaul, or for ever.
    """

    interval: float
    first_test: float
    mrt: float = 0.0
    coverage: float = 1.0
    overhaul: float | None = None

    def parts(self) -> tuple[EventModel, ...]:
        """Independent failure modes, each of which has one kind of test."""
        covered = Tested(self.rate * self.coverage, self.interval, self.first_test, self.mrt)
        missed = self.rate * (1 - self.coverage)
        if self.overhaul is None:
            return covered, Exponential(missed)
        return covered, Tested(missed, self.overhaul, self.overhaul, self.mrt)

    def at(self, times: Values) -> tuple[Values, Values]:
        if self.coverage < 1:
            covered, missed = (part.at(times)[0] for part in self.parts())
            q = covered + missed * (1 - covered)
        else:
            tests, age = _since_test(times, self.first_test, self.interval)
            q = -np.expm1(-self.rate * age)
            if self.mrt > 0:
                found = np.where(tests > 0, self._found_by_test(np.maximum(tests, 1)), 0)
                q = (1 - found) * q + found * self._down_after_repair_began(age)
        return q, self.rate * (1 - q)

    def _down_after_repair_began(self, age: Values) -> Values:
        """Still under repair, or repaired and failed again."""
        repair = 1 / self.mrt
        slower, gap = min(repair, self.rate), abs(repair - self.rate)
        repaired_and_failed = self.rate * (
            _decayed_time(self.rate, age) - np.exp(-slower * age) * _decayed_time(gap, age)
        )
        down: Values = np.exp(-repair * age) + np.maximum(repaired_and_failed, 0)
        return down.clip(max=1)

    def _found_by_test(self, number: Values) -> Values:
        """The chance of being down at a test, a linear recurrence from one test to the next."""
        from_working = -math.expm1(-self.rate * self.interval)
        from_down = float(self._down_after_repair_began(np.array(self.interval)))
        ratio = from_down - from_working
        settled = from_working / (1 - ratio) if ratio < 1 else 0.0
        first = -math.expm1(-self.rate * self.first_test)
        memory: Values = np.power(ratio, number - 1)
        return settled * (1 - memory) + first * memory

    def breaks(self, mission_time: float) -> Values:
        if self.coverage < 1:
            return np.concatenate([part.breaks(mission_time) for part in self.parts()])
        rates = (self.rate, 1 / self.mrt) if self.mrt > 0 else (self.rate,)
        return _renewals(self.first_test, self.interval, rates, mission_time)


@dataclass(frozen=True)
class Weibull(EventModel):
    """Never repaired, and safe from failure until ``delay``."""

    scale: float
    shape: float
    delay: float = 0.0

    @property
    def _onset(self) -> float:
        """With a shape below 1 the frequency starts infinite. Over these first milliseconds it is
        replaced by its mean, which keeps the number of failures and makes it integrable."""
        return max(1e-6, 1e-9 * self.delay) if self.shape < 1 else 0.0

    def at(self, times: Values) -> tuple[Values, Values]:
        elapsed = np.maximum(times - self.delay, 0)
        age = np.maximum(elapsed, max(self._onset, 1e-300))
        with np.errstate(over="ignore"):
            exposure = np.minimum((age / self.scale) ** self.shape, 1e4)
        q = -np.expm1(-exposure)
        w = np.where(elapsed < age, q, self.shape * exposure * np.exp(-exposure)) / age
        return q * (elapsed / age), np.where(elapsed > 0, w, 0)

    def recurring(self, times: Values) -> Values:
        """The hazard rate, which an item that was renewed would not take far past its life."""
        lives = (times - self.delay) / self.scale
        late = self.shape / self.scale * np.maximum(lives, 1) ** min(self.shape - 1, 0)
        return np.where(lives > 1, late, _hazard(*self.at(times), 0.0))

    def breaks(self, mission_time: float) -> Values:
        exposures = 4.0 ** np.arange(-15, 4)
        with np.errstate(over="ignore"):
            ages = self.scale * exposures ** (1 / self.shape)
        if self._onset:
            ages = np.append(ages[ages > self._onset], self._onset * 4.0 ** np.arange(25))
        instants: Values = self.delay + np.append(ages, 0)
        return instants


@dataclass(frozen=True)
class MOfN(EventModel):
    """At least ``failed`` of ``count`` like and independent items are down."""

    failed: int
    count: int
    item: EventModel

    @property
    def has_frequency(self) -> bool:  # type: ignore[override]
        return self.item.has_frequency

    @property
    def is_one_fault(self) -> bool:
        return self.failed == 1

    def at(self, times: Values) -> tuple[Values, Values]:
        from scipy.special import betainc, betaln, xlog1py, xlogy

        q, w = self.item.at(times)
        m, spare = self.failed, self.count - self.failed
        slope = np.exp(xlogy(m - 1, q) + xlog1py(spare, -q) - betaln(m, spare + 1))
        return betainc(m, spare + 1, q), slope * w

    def recurring(self, times: Values) -> Values:
        return _hazard(*self.at(times), (self.count - self.failed + 1) * self.item.recurring(times))

    def breaks(self, mission_time: float) -> Values:
        own = self.item.breaks(mission_time)
        if isinstance(self.item, _ConstantRate):
            faster = self.item.with_intensity(self.item.rate * self.count)
            return np.append(own, faster.breaks(mission_time))
        return own


@dataclass(frozen=True)
class Spares(_ConstantRate):
    """``units`` in service have used up their ``spares``, and one more has failed.

    The stock and the units are made good every ``restock``, or never.
    """

    units: int
    spares: int
    restock: float | None = None

    @property
    def is_one_fault(self) -> bool:
        return self.spares == 0

    @property
    def intensity(self) -> float:
        raise InputError("a stock of spares has no single rate to share out")

    def at(self, times: Values) -> tuple[Values, Values]:
        from scipy.special import gammainc, gammaln, xlogy

        age = times if self.restock is None else _since_test(times, self.restock, self.restock)[1]
        demand = self.units * self.rate
        used = demand * age
        last_one_in_use = np.exp(xlogy(self.spares, used) - used - gammaln(self.spares + 1))
        return gammainc(self.spares + 1, used), demand * last_one_in_use

    def recurring(self, times: Values) -> Values:
        return _hazard(*self.at(times), self.units * self.rate)

    def breaks(self, mission_time: float) -> Values:
        rates = (self.units * self.rate / (self.spares + 1),)
        period = self.restock or mission_time
        return _renewals(period, period, rates, mission_time)


@dataclass(frozen=True)
class Linear(EventModel):
    """The first-order form q = rate · t, which Open-PSA files may spell out."""

    rate: float

    def at(self, times: Values) -> tuple[Values, Values]:
        return self.rate * times, np.full_like(times, self.rate)


@dataclass(frozen=True)
class Scaled(EventModel):
    """A share of another model's probability, as in an Open-PSA common-cause group."""

    factor: float
    model: EventModel

    def at(self, times: Values) -> tuple[Values, Values]:
        q, w = self.model.at(times)
        return self.factor * q, self.factor * w

    def happened(self, times: Values) -> Values:
        return self.model.happened(times)

    def recurring(self, times: Values) -> Values:
        return self.factor * self.model.recurring(times)

    def breaks(self, mission_time: float) -> Values:
        return self.model.breaks(mission_time)


def scaled(factor: float, model: EventModel) -> EventModel:
    return Fixed(factor * model.probability) if isinstance(model, Fixed) else Scaled(factor, model)


def _hazard(q: Values, w: Values, limit: Values | float) -> Values:
    """w / (1 − q), and its ``limit`` where 1 − q has lost its digits."""
    return np.where(1 - q > SURVIVING, w / np.maximum(1 - q, SURVIVING), limit)


def _decayed_time(rate: float, times: Values) -> Values:
    """(1 − e^(−rate·t)) / rate, which is t for a rate of zero."""
    return -np.expm1(-rate * times) / rate if rate > 0 else times


def _since_test(times: Values, first: float, interval: float) -> tuple[Values, Values]:
    """How many tests lie before each instant, and the time since the last of them."""
    tests = np.maximum(np.ceil((times * (1 - SAME_INSTANT) - first) / interval), 0)
    return tests, np.where(tests > 0, times - (first + (tests - 1) * interval), times)


def _settling(rate: float, span: float) -> Values:
    """Instants that resolve a transient too quick for a smooth rule over ``span``."""
    if rate * span <= _SETTLING[1]:
        return _NO_INSTANTS
    instants: Values = _SETTLING / rate
    return instants[instants < span]


def _renewals(first: float, interval: float, rates: tuple[float, ...], end: float) -> Values:
    count = max(0.0, (end - first) / interval)
    if count > MAX_TESTS:
        raise InputError(
            f"it is tested {count:,.0f} times within the mission, and the limit is {MAX_TESTS:,}. "
            "Model so frequent a test as a repairable event whose mttr is half the interval plus "
            "the repair time"
        )
    tests = first + interval * np.arange(math.ceil(count))
    after = np.concatenate([[0.0], *(_settling(rate, interval) for rate in rates)])
    return np.append(np.add.outer(tests, after), _settling(rates[0], first))
