"""The causes behind a value, and what becomes of them when values are added or multiplied."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import combinations

from sphinx_safety.diagnostics import Rule, listed, subject_of

#: An item, and the name of one of its values.
Key = tuple[str, str]


class Source(StrEnum):
    """What a cause is, which says how sure it is that two values with it fail together."""

    #: A basic event: one thing in the system.
    EVENT = "event"
    #: A unit that is modelled as a whole, or in a file. It may stand for several like ones.
    MODEL = "model"
    #: A part of a generic product, of which there are many.
    PRODUCT = "product"
    #: An event or a unit whose rate is taken out of a sum again, in whole or in part.
    DEDUCTED = "deducted"
    #: A ``pfh`` that is typed into a formula. It may be a unit, or a line of a data sheet.
    TYPED = "typed"
    #: The same, once a model has taken it as the rate of a part.
    RATED = "rated"
    #: A rate from a table or from records. Any number of parts may have it.
    DATA = "data"


TYPED = (Source.TYPED, Source.RATED)
_SURE = (Source.EVENT, Source.MODEL)


@dataclass(frozen=True, slots=True)
class Cause:
    """How one failure counts in a value. ``item`` is the calculation that counts it.

    ``order`` is how many must fail for it to count, itself included; ``conditions`` must hold as
    well, and may or may not be failures. ``single_fault`` is its name in ``item`` while it is a
    single fault with no justification. ``level`` is its SIL by Route 1H.
    """

    item: str
    source: Source
    order: int = 1
    conditions: tuple[str, ...] = ()
    single_fault: str = ""
    level: int | None = None
    mission_time: float | None = None

    def beside(self, others: int, conditions: tuple[str, ...] = ()) -> Cause:
        return replace(
            self,
            order=self.order + others,
            conditions=(*dict.fromkeys(self.conditions + conditions),),
            single_fault="" if others else self.single_fault,
        )

    @property
    def _mildness(self) -> tuple[int, bool, bool]:
        return self.order, not self.single_fault, bool(self.conditions)


@dataclass(frozen=True)
class Flaw:
    """Why a value is too low. With a ``doubt``, which names the subject, it only may be."""

    rule: Rule
    item: str
    line: int
    reason: str
    remedy: str
    doubt: str = ""
    #: The causes that it is about, which may be met in several places of one item.
    shared: tuple[str, ...] = ()


@dataclass(frozen=True)
class Side:
    """What moves a value one way. ``values`` are those that it is directly calculated from.

    It is ``whole`` if it would vanish without its causes. ``chances`` are the models whose
    probability it holds, for as long as it is a probability itself.
    """

    causes: Mapping[str, Cause] = field(default_factory=dict)
    values: frozenset[Key] = frozenset()
    flaws: tuple[Flaw, ...] = ()
    chances: frozenset[Key] = frozenset()
    whole: bool = False

    def __bool__(self) -> bool:
        return bool(self.causes or self.values or self.flaws)

    @property
    def depth(self) -> int:
        """The fewest failures that bring it about, or 0 where none is known."""
        known = (cause.order for cause in self.causes.values() if cause.source not in TYPED)
        return min(known, default=0)

    def beside(self, others: int, conditions: tuple[str, ...] = ()) -> Side:
        if not others and not conditions:
            return self
        causes = {name: cause.beside(others, conditions) for name, cause in self.causes.items()}
        return replace(self, causes=causes)

    def without(self, names: Collection[str]) -> Side:
        return replace(self, causes={n: c for n, c in self.causes.items() if n not in names})

    def is_like(self, other: Side) -> bool:
        """Whether both come from just the same calculations, with nothing added."""
        mine, theirs = ({(n, c.item) for n, c in s.causes.items()} for s in (self, other))
        return self.whole and other.whole and mine == theirs

    def deducting(self, names: Collection[str]) -> Side:
        sure = (n for n in names if n in self.causes and self.causes[n].source in _SURE)
        marked = {name: replace(self.causes[name], source=Source.DEDUCTED) for name in sure}
        return replace(self, causes={**self.causes, **marked})

    def excused(self) -> Side:
        if not any(cause.single_fault for cause in self.causes.values()):
            return self
        causes = {name: replace(cause, single_fault="") for name, cause in self.causes.items()}
        return replace(self, causes=causes)


@dataclass(frozen=True)
class Lineage:
    """What makes a value larger, and what makes it smaller, as a failure does an availability."""

    up: Side = Side()
    down: Side = Side()

    def __neg__(self) -> Lineage:
        return Lineage(self.down, self.up)

    def __bool__(self) -> bool:
        return bool(self.up or self.down)

    @property
    def flaws(self) -> tuple[Flaw, ...]:
        return self.up.flaws + self.down.flaws


def either(sides: Iterable[Side]) -> Side:
    """Values that add up. A cause that is in several counts as in the worst of them."""
    listed = list(sides)
    whole = bool(listed) and all(side.whole for side in listed)
    listed = [side for side in listed if side]
    if len(listed) == 1:
        return listed[0] if listed[0].whole == whole else replace(listed[0], whole=whole)
    causes: dict[str, Cause] = {}
    for side in listed:
        for name in causes.keys() & side.causes.keys():
            if causes[name]._mildness > side.causes[name]._mildness:
                causes[name] = side.causes[name]
        causes.update((name, cause) for name, cause in side.causes.items() if name not in causes)
    return Side(
        causes,
        frozenset[Key]().union(*(side.values for side in listed)),
        tuple(dict.fromkeys(flaw for side in listed for flaw in side.flaws)),
        frozenset[Key]().union(*(side.chances for side in listed)),
        whole,
    )


def added(lineages: Iterable[Lineage]) -> Lineage:
    listed = list(lineages)
    return Lineage(either(each.up for each in listed), either(each.down for each in listed))


def overlaps(
    operands: Sequence[tuple[str, Side]], item: str, line: int, *, alike: bool = True
) -> tuple[Flaw, ...]:
    """The flaw of taking these named operands as independent, if two of them have a cause in common.

    With ``alike``, two that rest on just the same models may be like channels.
    """
    flaws = [
        flaw
        for (first, one), (second, other) in combinations(operands, 2)
        if (flaw := _overlap((first, second), one, other, item, line, alike))
    ]
    return tuple(sorted(flaws, key=lambda flaw: bool(flaw.doubt))[:1])


def _overlap(
    names: tuple[str, str], one: Side, other: Side, item: str, line: int, alike: bool
) -> Flaw | None:
    if one.causes.keys().isdisjoint(other.causes):
        return None

    def of(side: Side, *sources: Source) -> set[str]:
        return {name for name, cause in side.causes.items() if cause.source in sources}

    def shared(*sources: Source) -> set[str]:
        return of(one, *sources) & of(other, *sources)

    units = set(Source) - {Source.DATA}
    twins = alike and one.whole and other.whole and of(one, *units) == of(other, *units)
    events, models = shared(Source.EVENT), shared(Source.MODEL)
    # One tree that is used twice may stand for two channels, but two trees do not share by chance.
    is_one_tree = all(one.causes[name].item == other.causes[name].item for name in events)
    certain = (set() if is_one_tree else events) if twins else events | models
    likely = shared(*(units - set(TYPED))) | (set() if twins else shared(Source.TYPED))
    if of(one, *TYPED) != of(other, *TYPED) or not alike:
        likely |= shared(*TYPED)
    if not (found := sorted(certain or likely)):
        return None
    both = f"{names[0]} and {names[1]}" if names[0] != names[1] else f"two of {names[0]}"
    return Flaw(
        Rule.SHARED_CAUSE,
        item,
        line,
        f"{both} are taken as independent, but both rest on {listed(found)}",
        "If that is one thing, count it once: join the trees themselves, as in 'top = A.top and "
        "B.top'. If each has its own, built alike, write like(…) around one of the rates.",
        "" if certain else subject_of(found),
        tuple(found),
    )
