"""A fault tree as its author named it."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TypeVar

from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.solvers.boolean.events import EventModel

Key = TypeVar("Key", bound=Hashable)


class Operator(StrEnum):
    AND = "and"
    OR = "or"
    ATLEAST = "atleast"
    NOT = "not"
    XOR = "xor"


@dataclass(frozen=True, kw_only=True)
class Described:
    """``origin`` is the calculation that defines the node, where that is another one."""

    label: str = ""
    line: int | None = None
    file: str | None = None
    origin: str | None = None

    def error(self, message: str) -> InputError:
        return InputError(message, line=self.line, file=self.file)


@dataclass(frozen=True)
class Gate(Described):
    """An ``anonymous`` gate is a bracket inside another gate's formula.

    A gate with a ``group`` is a member of that common-cause group: the OR of its causes.
    """

    operator: Operator
    inputs: tuple[str, ...]
    minimum: int = 0
    anonymous: bool = False
    group: str = ""

    @property
    def needs_several(self) -> bool:
        return len(self.inputs) > 1 and (self.operator is Operator.AND or self.minimum > 1)


@dataclass(frozen=True)
class Event(Described):
    """A basic event. A ``common_cause`` event fails several members of a group at once.

    ``justification`` says why the event may cause a hazard on its own. ``longest_mission`` is that
    of the calculations through which it was imported, with the ID of the one that has it.
    """

    model: EventModel
    common_cause: bool = False
    justification: str = ""
    longest_mission: tuple[str, float] | None = None


@dataclass(frozen=True)
class House(Described):
    state: bool


Node = Gate | Event | House


def shown(name: str) -> str:
    """A node's name without the ``#…`` that tells brackets and copies of a gate apart."""
    return name.partition("#")[0]


class CycleError(Exception):
    def __init__(self, circle: list[Hashable]) -> None:
        self.circle = circle


def post_order(roots: Iterable[Key], inputs: Callable[[Key], Iterable[Key]]) -> list[Key]:
    """Everything that the roots reach, inputs first. Depth is not limited by Python's stack."""
    done: dict[Key, None] = {}
    path: dict[Key, None] = {}
    pending: list[Iterator[Key]] = [iter(roots)]
    while pending:
        for key in pending[-1]:
            if key in done:
                continue
            if key in path:
                keys: list[Hashable] = list(path)
                raise CycleError([*keys[keys.index(key) :], key])
            path[key] = None
            pending.append(iter(inputs(key)))
            break
        else:
            pending.pop()
            if path:
                done[path.popitem()[0]] = None
    return list(done)


@dataclass
class Tree:
    """Gates and events by name. Several top events may share them."""

    nodes: dict[str, Node] = field(default_factory=dict)

    def inputs(self, name: str) -> tuple[str, ...]:
        node = self.nodes[name]
        return node.inputs if isinstance(node, Gate) else ()

    def add_anonymous(self, owner: str, gate: Gate) -> str:
        name = f"{owner}#{len(self.nodes)}"
        self.nodes[name] = replace(gate, anonymous=True, label="")
        return name

    def under(self, *tops: str) -> list[str]:
        """The names that the tops depend on, inputs first. Refuses a tree that is not whole."""
        try:
            return post_order(tops, self._checked_inputs)
        except CycleError as cycle:
            names = [str(name) for name in cycle.circle[:-1] if "#" not in str(name)]
            raise self.nodes[names[0]].error(
                f"The gates form a cycle: {' → '.join([*names, names[0]])}. "
                "Remove one of these inputs."
            ) from None

    def events(self, *tops: str) -> dict[str, Event]:
        nodes = ((name, self.nodes[name]) for name in self.under(*tops))
        return {name: node for name, node in nodes if isinstance(node, Event)}

    def _checked_inputs(self, name: str) -> tuple[str, ...]:
        gate = self.nodes[name]
        if not isinstance(gate, Gate):
            return ()
        owner = shown(name)
        for child in gate.inputs:
            if child not in self.nodes:
                known = [other for other in self.nodes if "#" not in other]
                raise gate.error(
                    f"'{owner}' uses '{child}', which is not defined."
                    + (suggest(child, known) or " Define it as an event or a gate.")
                )
        count = len(gate.inputs)
        if gate.operator is Operator.ATLEAST and not 1 <= gate.minimum <= count:
            raise gate.error(
                f"'{owner}' asks for at least {gate.minimum} of {count} inputs. "
                f"Give a number from 1 to {count}."
            )
        if len(set(gate.inputs)) < count and gate.operator in (Operator.ATLEAST, Operator.XOR):
            twice = next(child for child in gate.inputs if gate.inputs.count(child) > 1)
            raise gate.error(f"'{owner}' counts '{twice}' twice. Name each input once.")
        return gate.inputs
