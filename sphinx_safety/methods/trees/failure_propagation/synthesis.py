"""From components, ports and connections to one tree (HiP-HOPS, as in Bekele 2015, chapter 2)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.language.syntax import Assignment, Call, Transition
from sphinx_safety.methods.framework import Worksheet
from sphinx_safety.methods.trees.statements.reading import TreeReader, function_of
from sphinx_safety.solvers.boolean.tree import Gate, Node, Operator

DEVIATIONS = ("omission", "commission", "value", "timing")


def is_deviation(name: str) -> bool:
    return name.count(".") > 0 and name.rpartition(".")[2] in DEVIATIONS


class Synthesis(TreeReader):
    """A name is looked for in the component of its statement, then in each enclosing one."""

    def __init__(self, sheet: Worksheet) -> None:
        super().__init__(sheet, {s.name: s for s in sheet.model if isinstance(s, Assignment)})
        self.hazards = [name for name, s in self.statements.items() if function_of(s) == "hazard"]
        self._feeds: dict[str, list[Transition]] = {}
        self._ports_read: set[str] = set()
        for connection in (s for s in sheet.model if isinstance(s, Transition)):
            if connection.expression is not None:
                raise InputError(
                    "A connection takes no rate. Write a.out -> b.in.", line=connection.line
                )
            self._feeds.setdefault(connection.target, []).append(connection)

    def build(self) -> None:
        if not self.hazards:
            raise InputError(
                "There is no hazard. Add one such as 'lost = hazard(unit.out.omission)'."
            )
        for name in filter(is_deviation, self.statements):
            if feeds := self._feeds.get(name.rpartition(".")[0]):
                message = f"'{name}' is defined here, and also fed by {feeds[0].source}. Keep one."
                raise InputError(message, line=self.statements[name].line)
        self.read([*self.hazards, *filter(is_deviation, self.statements)])
        for port, (connection, *_) in self._feeds.items():
            if port not in self._ports_read:
                hint = suggest(port, self._ports_read)
                message = f"No component reads the port '{port}', so this connection has no effect."
                raise InputError(message + (hint or " Remove it."), line=connection.line)

    def node(self, statement: Assignment) -> Node:
        call = statement.expression
        if not (isinstance(call, Call) and call.function == "hazard"):
            return super().node(statement)
        if len(call.arguments) != 1 or call.keywords:
            raise InputError(f"In '{statement.name}': give hazard(…) one expression of deviations.")
        return self.gate(call.arguments[0], statement)

    def find(self, written: str, owner: Assignment) -> str | None:
        for name in _candidates(written, owner.name):
            if name in self.statements or (
                is_deviation(name) and name.rpartition(".")[0] in self._feeds
            ):
                return self._follow(name, owner)
        if is_deviation(written):
            ports = [
                *self._feeds,
                *(n.rpartition(".")[0] for n in self.statements if is_deviation(n)),
            ]
            hint = suggest(next(_candidates(written, owner.name)).rpartition(".")[0], ports)
            raise InputError(
                f"'{owner.name}' uses '{written}', which is neither defined nor connected. Connect "
                f"the port, or define the deviation.{hint if 'mean' in hint else ''}"
            )
        return None

    def _follow(self, start: str, owner: Assignment) -> str:
        """Along the connections to the deviations at the outputs that feed a port."""
        queue = [start]
        for name in queue:
            port, _, deviation = name.rpartition(".")
            if name in self.statements:
                super().find(name, owner)
            elif name not in self.tree.nodes:
                self._ports_read.add(port)
                feeds = self._feeds[port]
                sources = tuple(dict.fromkeys(f"{feed.source}.{deviation}" for feed in feeds))
                for feed in feeds:
                    if (
                        f"{feed.source}.{deviation}" not in self.statements
                        and feed.source not in self._feeds
                    ):
                        raise InputError(
                            f"'{port}' takes the {deviation} of '{feed.source}', which has none. "
                            f"Define {feed.source}.{deviation}, as false if it cannot happen.",
                            line=feed.line,
                        )
                self.tree.nodes[name] = Gate(Operator.OR, sources, line=feeds[0].line)
                queue += sources
        return start

    def without_wires(self) -> None:
        """An input that has one feed is the same event as that feed, and needs no gate."""
        nodes = self.tree.nodes
        wires = {
            name: node.inputs[0]
            for name, node in nodes.items()
            if isinstance(node, Gate) and node.operator is Operator.OR and len(node.inputs) == 1
            if not node.anonymous
            if is_deviation(name.partition("#")[0])
            and name.partition("#")[0] not in self.statements
        }

        def source(name: str) -> str:
            while name in wires:
                name = wires[name]
            return name

        for name, node in nodes.items():
            if isinstance(node, Gate) and node.operator in (Operator.AND, Operator.OR):
                nodes[name] = replace(node, inputs=tuple(dict.fromkeys(map(source, node.inputs))))


def _candidates(written: str, owner: str) -> Iterator[str]:
    scope = owner.split(".")[: -2 if is_deviation(owner) else -1]
    for depth in range(len(scope), -1, -1):
        yield ".".join([*scope[:depth], written])
