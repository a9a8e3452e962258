"""Every link and every value taken, turned so that what rests on the other stands above it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.declaration import Rests
from sphinx_safety.case.model.items import may_carry
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.standing import standing_of
from sphinx_safety.diagnostics import listed
from sphinx_safety.language import syntax
from sphinx_safety.relations import grouped

_NAMED_VALUES = 2


class Tie(NamedTuple):
    """``words`` are read from the lower end to the upper if ``upwards``, and otherwise down.

    The upper end rests on the lower by a "link" or a "value". A tie that leads "aside" bears
    nothing, nor does a "broken" one, whose target is missing or of the wrong kind.
    """

    upper: str
    lower: str
    words: str
    upwards: bool
    sort: str

    @property
    def bears(self) -> bool:
        return self.sort in ("link", "value")


def ties_of(case: Assessment, foreign: Iterable[tuple[str, str, str]]) -> list[Tie]:
    """``foreign`` holds the source, words and target of the links that the project declares."""
    uses = {
        key: [used for used in dict.fromkeys(standing_of(case, item).uses()) if used != key]
        for key, item in case.items.items()
    }
    declared = list(_declared(case, {(key, used) for key in uses for used in uses[key]}))
    own = (
        Tie(target, source, words, True, "aside" if target in case.items else "broken")
        for source, words, target in foreign
    )
    held = (
        Tie(key, home, "holds", True, "link")
        for key in case.items
        if "." in key and (home := key.partition(".")[0]) in case.related
    )
    return list(dict.fromkeys([*declared, *_taken(case, uses, declared), *held, *own]))


def _declared(case: Assessment, uses: set[tuple[str, str]]) -> Iterator[Tie]:
    """A link bears what a review covers: by its declaration, or by the standing of its target."""
    for key, item in case.items.items():
        for name, targets in item.links.items():
            link = LINK_TYPES[name]
            for target in targets:
                sort = "link" if link.reviews or (target, key) in uses else "aside"
                if not (may_carry(item, name) and case.graph.accepts(name, target)):
                    sort = "broken"
                if link.reviews == Rests.SOURCE:
                    yield Tie(key, target, link.outgoing, False, sort)
                else:
                    yield Tie(target, key, link.outgoing, True, sort)


def _taken(case: Assessment, uses: dict[str, list[str]], declared: list[Tie]) -> Iterator[Tie]:
    pairs = {(tie.upper, tie.lower) for tie in declared if tie.bears}
    above = grouped((lower, upper) for upper, lower in pairs)
    for key, used in uses.items():
        names = grouped(
            (each.parts[0], ".".join(each.parts[1:])) for each in _references(case, key)
        )
        for other in (other for other in (*used, *names) if other in case.items and other != key):
            if other in names:
                values = listed(dict.fromkeys(names[other]), _NAMED_VALUES)
                yield Tie(key, other, f"gives {values} to", True, "value")
            # A function reaches its THR through its allocation, and needs no second line to it.
            elif all((key, step) not in pairs for step in (other, *above.get(other, ()))):
                yield Tie(key, other, "is used by", True, "value")


def _references(case: Assessment, key: str) -> Iterator[syntax.Reference]:
    outcome = case.evaluated.get(key)
    yield from outcome.references if outcome else ()
    # Evaluation stops at the first fault, and has not met the references after it.
    for statement in outcome.statements if outcome and outcome.fault else ():
        nodes = syntax.walk(statement.expression) if statement.expression else ()
        yield from (node for node in nodes if isinstance(node, syntax.Reference) and node.parts[1:])
