"""The lineage of an expression. A product takes its factors to fail independently."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Protocol

from sphinx_safety.case.lineage.causes import Flaw, Key, Lineage, Side, added, either, overlaps
from sphinx_safety.diagnostics import Rule
from sphinx_safety.language import syntax
from sphinx_safety.language.evaluation import evaluate
from sphinx_safety.language.quantities import PLAIN, RATE, TIME, Quantity
from sphinx_safety.language.syntax import Expression, Name, Reference

#: A typed rate from here up, about once a century, is a demand and gives no fault tolerance.
DEMAND_RATE = 1e-6
#: From here up, so is a rate that failures cause.
CONSTANT_DEMAND_RATE = 1e-3
#: What is failed more of the time than this may be a condition of service, and not a fault.
LIKELY = 0.1
_MAX_POWER = 8


class Scope(Protocol):
    """The item in which an expression stands."""

    item: str
    #: Whether two factors that rest on the same models may be like channels.
    alike: bool

    def lineage(self, node: Name | Reference) -> Lineage: ...

    def quantity(self, node: Name | Reference) -> Quantity: ...

    def is_failure_rate(self, node: Expression) -> bool: ...

    def label(self, node: Expression) -> str: ...

    def understates(self, chance: Key, time: float) -> bool | None:
        """Whether a model's probability over this time is below its frequency; None if it may be."""


@dataclass(frozen=True)
class _Factor:
    expression: Expression
    lineage: Lineage
    divides: bool


class Reader:
    """Reads the expressions of one line. ``tag`` gives each ``like(…)`` a name of its own."""

    def __init__(self, scope: Scope, line: int, tag: Callable[[], str]) -> None:
        self._scope, self._line, self._tag = scope, line, tag

    def read(self, expression: Expression) -> Lineage:
        match expression:
            case Name() | Reference():
                return self._scope.lineage(expression)
            case syntax.Sum(terms):
                return self._sum(terms)
            case syntax.Product():
                return self._product(list(self._factors(expression, divides=False)))
            case syntax.Power(base, exponent):
                return self._power(base, self._quantity(exponent).value, self.read(exponent))
            case syntax.Call("sqrt", (base,)):
                return self._power(base, 0.5, Lineage())
            case syntax.Call("like", (inner,)):
                return self._like(self.read(inner))
            case syntax.Call("abs", (inner,)) if self._quantity(inner).value < 0:
                return -self.read(inner)
        return added(map(self.read, syntax.children(expression)))

    def _factors(self, expression: Expression, *, divides: bool) -> Iterator[_Factor]:
        """Brackets around a product change nothing."""
        if isinstance(expression, syntax.Product):
            for sign, part in expression.factors:
                yield from self._factors(part, divides=divides != (sign == "/"))
        else:
            yield _Factor(expression, self.read(expression), divides)

    def _quantity(self, expression: Expression) -> Quantity:
        return evaluate(expression, self._scope.quantity)

    def _sum(self, terms: tuple[tuple[str, Expression], ...]) -> Lineage:
        read = [(sign, self.read(term)) for sign, term in terms]
        total = added(-lineage if sign == "-" else lineage for sign, lineage in read)
        up, positive = total.up, [lineage.up for sign, lineage in read if sign == "+"]
        whole = all(side.whole for side in positive)
        if len(positive) < len(read) and up.causes:
            if self._quantity(terms[0][1]).dimension == RATE:
                up = up.deducting(total.down.causes)
            else:
                # So is the complement of an availability, or 1 − exp(−λt).
                whole |= not any(side.causes for side in positive)
        return replace(total, up=replace(up, whole=whole and bool(up.causes)))

    def _power(self, base: Expression, exponent: float, of_exponent: Lineage) -> Lineage:
        if 0 < abs(exponent) < 1 and isinstance(base, syntax.Product):
            # The root of a product is a mean of its factors.
            lineage = added(-self.read(f) if s == "/" else self.read(f) for s, f in base.factors)
        else:
            lineage = self.read(base)
        lineage = -lineage if exponent < 0 else lineage
        if lineage.up.causes and abs(exponent) >= 2:
            count = min(math.floor(abs(exponent)), _MAX_POWER)
            # Each factor is built alike, and a like(…) in it stands for another channel each time.
            same = replace(lineage, up=replace(lineage.up, whole=True))
            inner = [n for n in syntax.walk(base) if isinstance(n, syntax.Call | syntax.Power)]
            is_like = inner and all(getattr(node, "function", "") == "like" for node in inner)
            is_like = is_like and all(" (like, " in name for name in lineage.up.causes)
            copies = (self._like(same) if is_like else same for _ in range(count))
            up = self._product([_Factor(base, each, False) for each in copies]).up
            lineage = replace(lineage, up=replace(up, whole=lineage.up.whole))
        if of_exponent:
            return added([lineage, -of_exponent if self._quantity(base).value < 1 else of_exponent])
        return lineage

    def _like(self, lineage: Lineage) -> Lineage:
        tag = self._tag()

        def renamed(side: Side) -> Side:
            causes = {f"{name} (like, {tag})": cause for name, cause in side.causes.items()}
            return replace(side, causes=causes)

        return Lineage(renamed(lineage.up), renamed(lineage.down))

    def _product(self, factors: list[_Factor]) -> Lineage:
        if not any(factor.lineage for factor in factors):
            return Lineage()
        numbers = [self._quantity(factor.expression) for factor in factors]
        if any(number.value == 0 for number in numbers):
            return Lineage()
        signed = [-f.lineage if f.divides else f.lineage for f in factors]
        sides = [lineage.up for lineage in signed]
        down = either(lineage.down for lineage in signed)
        for divisor in (f.lineage.up for f in factors if f.divides and f.lineage.up.whole):
            # A ratio, such as a share or a mean time, is no failure that the others must meet.
            for index, side in enumerate(sides):
                if not side.causes.keys().isdisjoint(divisor.causes):
                    sides[index], down = side.without(divisor.causes), down.without(divisor.causes)
                    break
        if not any(side.causes for side in sides):
            return Lineage(either(sides), down)
        labels = [self._scope.label(factor.expression) for factor in factors]
        roles = [self._role(*each) for each in zip(factors, sides, numbers, labels, strict=True)]
        depth = sum(order for order, _ in roles)
        up = either(
            side.beside(depth - own, tuple(c for _, c in roles if c and c != condition))
            for side, (own, condition) in zip(sides, roles, strict=True)
        )
        # To divide by an availability, or by another share, makes nothing smaller.
        shares = (
            f.divides and n.dimension == PLAIN and n.value <= 1
            for f, n in zip(factors, numbers, strict=True)
        )
        scope = self._scope
        operands = [
            (label, side)
            for label, side, share in zip(labels, sides, shares, strict=True)
            if not share
        ]
        flaws = overlaps(operands, scope.item, self._line, alike=scope.alike)
        dimension = PLAIN
        for factor, number in zip(factors, numbers, strict=True):
            dimension = dimension.times(number.dimension, -1 if factor.divides else 1)
        if dimension == RATE:
            flaws += tuple(self._chances_as_rates(up, factors, numbers))
            up = replace(up, chances=frozenset())
        whole = any(side.whole and side.causes for side in sides)
        return Lineage(replace(up, flaws=up.flaws + flaws, whole=whole), down)

    def _role(self, factor: _Factor, side: Side, number: Quantity, label: str) -> tuple[int, str]:
        """How many failures a factor stands for, or else the condition that it may be."""
        value, dimension = number
        if factor.divides:
            value, dimension = 1 / value, PLAIN.times(dimension, -1)
        if dimension == RATE and value >= CONSTANT_DEMAND_RATE:
            return 0, ""
        if self._scope.is_failure_rate(factor.expression) and not factor.divides:
            return side.depth or 1, ""
        if dimension == RATE and not side.depth:
            may_fail = side.causes or (value < DEMAND_RATE and not factor.divides)
            return 0, label if may_fail else ""
        if dimension == PLAIN and side.depth and value > LIKELY:
            return 0, label if value < 1 else ""
        return side.depth, ""

    def _chances_as_rates(
        self, up: Side, factors: list[_Factor], numbers: list[Quantity]
    ) -> Iterator[Flaw]:
        divisors = [n for factor, n in zip(factors, numbers, strict=True) if factor.divides]
        times = [n.value for n in divisors if n.dimension == TIME]
        for chance in sorted(up.chances) if len(times) == 1 else ():
            low = self._scope.understates(chance, times[0])
            if low is False:
                low = self._scope.understates(chance, math.prod(n.value for n in divisors))
            if low is not False:
                name = ".".join(chance)
                why = "has probably failed already" if low else "fails more often than that"
                yield Flaw(
                    Rule.CALCULATION_ERROR if low else Rule.MODEL_IN_DOUBT,
                    self._scope.item,
                    self._line,
                    f"{name} over its mission is taken as a frequency, but {chance[0]} {why}",
                    "Use its pfh, or multiply its pfd by a rate of demands.",
                    "" if low else name,
                )
