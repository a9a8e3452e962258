"""Following each value from item to item, as far as its data flows."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import count

from sphinx_safety.case.evaluation.evaluator import Evaluator
from sphinx_safety.case.evidence.related_cases import RelatedCase
from sphinx_safety.case.lineage import models
from sphinx_safety.case.lineage.causes import Cause, Key, Lineage, Side, Source, either
from sphinx_safety.case.lineage.expressions import Reader
from sphinx_safety.case.lineage.stored import read_lineage
from sphinx_safety.language import syntax
from sphinx_safety.language.evaluation import Lookup
from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.language.syntax import Expression, Name, Reference
from sphinx_safety.methods.framework import Kind, Result, Value
from sphinx_safety.methods.framework.results import Part
from sphinx_safety.relations import reached

#: The names of a THR's values: what is demonstrated, the budget that this backs, and the
#: expression that sets the budget.
ACHIEVED, BUDGET, DERIVATION = "achieved", "thr", ":value:"

#: A long chain of typed rates would otherwise take memory by the square of its length.
_MAX_TYPED = 200
_TOO_LOW = 1.1


class Tracer:
    """The lineage of any value of a case, worked out when it is first asked for."""

    def __init__(self, evaluator: Evaluator, related: Mapping[str, RelatedCase]) -> None:
        self.evaluator, self.related = evaluator, related
        self.graph, self.done = evaluator.graph, evaluator.done
        self._known: dict[Key, Lineage] = {}
        self._models: dict[object, Side] = {}
        self._arguments: dict[str, dict[str, list[str]]] = {}

    def result(self, item: str) -> Result | None:
        return self.done[item].result if item in self.done else None

    def value(self, key: Key) -> Value | None:
        result = self.result(key[0])
        return result.named.get(key[1]) if result else None

    def __getitem__(self, key: Key) -> Lineage:
        """A loop with its own stack, since chains can be long. A circle is cut where it closes."""
        stack, opened = [key], set()
        while key not in self._known:
            current = stack[-1]
            if current in self._known:
                stack.pop()
            elif current in opened:
                self._known[current] = self._trace(current)
            else:
                opened.add(current)
                stack += (needed for needed in self._needs(current) if needed not in opened)
        return self._known[key]

    def of_expression(
        self, item: str, expression: Expression, lookup: Lookup | None = None
    ) -> Lineage:
        """Of an option or a ``require`` line. ``lookup`` knows what no calculation may use."""
        for key in self.keys_in(item, expression):
            self[key]
        return self._read(item, expression, 0, "", lookup)

    def behind(
        self, keys: Iterable[Key], *, derivations: bool = False, ends: Collection[Key] = ()
    ) -> dict[Key, bool]:
        """These values and all that they rest on, each with whether it raises one of them.

        A budget rests on what demonstrates it, or with ``derivations`` on what sets it.
        """

        def step(current: tuple[Key, bool]) -> Iterator[tuple[Key, bool]]:
            key, raises = current
            if derivations and key[1] == BUDGET and self.is_thr(key[0]):
                key = (key[0], DERIVATION)
            lineage = Lineage() if key in ends else self[key]
            yield from ((used, raises) for used in lineage.up.values)
            yield from ((used, not raises) for used in lineage.down.values)

        found = dict.fromkeys(reached(((key, True) for key in keys), step))
        return {key: (key, True) in found for key, _ in found}

    def is_thr(self, item: str) -> bool:
        return item in self.graph.items and self.graph.items[item].kind == "thr"

    def contributors(self, thr: str) -> list[Key]:
        graph = self.graph
        calculated = graph.items[thr].choice("scope") == "calculated"
        children = [] if calculated else graph.sources(thr, "apportions")
        calculations = graph.sources(thr, "demonstrates")
        return [*((key, "pfh") for key in calculations), *((key, ACHIEVED) for key in children)]

    def key_of(self, item: str, node: Name | Reference) -> Key:
        result = self.result(item)
        if isinstance(node, Name):
            return item, node.name
        if result and str(node) in result.named:
            return item, str(node)
        key = node.parts[0], ".".join(node.parts[1:])
        return (key[0], BUDGET) if key[1] == "value" and self.is_thr(key[0]) else key

    def keys_in(self, item: str, expression: Expression) -> Iterator[Key]:
        nodes = (node for node in syntax.walk(expression) if isinstance(node, Name | Reference))
        return (self.key_of(item, node) for node in nodes)

    def _derivation(self, thr: str) -> Expression | None:
        outcome = self.done[thr]
        return None if outcome.fault else outcome.statements[0].expression

    def _needs(self, key: Key) -> Iterable[Key]:
        item, name = key
        if self.is_thr(item):
            if name == DERIVATION:
                expression = self._derivation(item)
                return self.keys_in(item, expression) if expression else ()
            return self.contributors(item) if name == ACHIEVED else [(item, ACHIEVED)]
        result, value = self.result(item), self.value(key)
        if result is None or value is None or value.quantity is None:
            return ()
        if reliance := models.reliance_behind(result, value):
            return (used for part in reliance.parts for used in self._numbers_of(item, part))
        if models.is_measure(result, value):
            return self._inputs(item, result)
        return self.keys_in(item, value.expression) if value.expression else ()

    def _inputs(self, item: str, result: Result) -> list[Key]:
        """Where a calculation refers to nothing, its inputs lead nowhere."""
        refers = self.done[item].references
        return [(item, value.name) for value in models.inputs_of(result)] if refers else []

    def _numbers_of(self, item: str, part: Part) -> list[Key]:
        home = part.home or item
        result = self.result(home)
        if result is None or not self.done[home].references:
            return []
        if home not in self._arguments:
            self._arguments[home] = models.arguments_by_owner(result)
        return [(home, name) for name in self._arguments[home].get(models.owner_of(part), ())]

    def _trace(self, key: Key) -> Lineage:
        item, name = key
        if item in self.related:
            return read_lineage(self.related[item], name)
        if self.is_thr(item):
            if name == DERIVATION:
                expression = self._derivation(item)
                return self._read(item, expression, 0, name) if expression else Lineage()
            return Lineage(either(self.used(used).up for used in self._needs(key)))
        result, value = self.result(item), self.value(key)
        if result is None or value is None or value.quantity is None:
            return Lineage()
        if name in result.reliances or models.is_measure(result, value):
            lineage = Lineage(self._measure(item, result, name))
        elif value.expression is None:
            return Lineage()
        else:
            lineage = self._read(item, value.expression, value.line, name)
        up = lineage.up
        is_typed = result.method == "formula" and name == "pfh" and not up.whole
        if is_typed and len(up.causes) < _MAX_TYPED:
            up = replace(up, causes={**up.causes, item: Cause(item, Source.TYPED)}, whole=True)
        return Lineage(up.excused() if self._justifies(item) else up, lineage.down)

    def _measure(self, item: str, result: Result, name: str) -> Side:
        """In the sense of failure, also for a measure of service."""
        reliance = models.reliance_behind(result, result.named[name])
        kept = (item, id(reliance))
        if kept not in self._models:
            if reliance is None:
                inputs = {key[1]: self.used(key).up for key in self._inputs(item, result)}
                self._models[kept] = models.of_model(item, result, inputs)
            else:
                self._models[kept] = models.of_tree(
                    item,
                    result,
                    reliance,
                    lambda part: self._behind_event(item, part),
                    self._justifies,
                )
        side = self._models[kept]
        is_chance = models.output_of(name) in models.CHANCES
        return replace(side, chances=frozenset([(item, name)])) if is_chance else side

    def _behind_event(self, item: str, part: Part) -> Side:
        sides = [self.used(key).up for key in self._numbers_of(item, part)]
        return replace(either(sides), whole=all(side.whole for side in sides if side.causes))

    def _justifies(self, item: str) -> bool:
        return "single_faults" in self.graph.items[item].options

    def used(self, key: Key) -> Lineage:
        """A value that has been traced, as another one sees it."""
        lineage = self._known.get(key, Lineage())
        up = replace(lineage.up, values=frozenset([key]))
        lineage = Lineage(up, replace(lineage.down, values=frozenset()))
        return -lineage if self.is_of_service(key) else lineage

    def is_of_service(self, key: Key) -> bool:
        if models.output_of(key[1]) not in models.OF_SERVICE:
            return False
        if key[0] in self.related:
            data = self.related[key[0]].items.get(key[1].partition(".")[0], {})
            return bool(data.get("options", {}).get("method", "formula") != "formula")
        result, value = self.result(key[0]), self.value(key)
        return bool(result and value and models.is_measure(result, value))

    def _read(
        self, item: str, expression: Expression, line: int, name: str, lookup: Lookup | None = None
    ) -> Lineage:
        numbers = count(1)
        reader = Reader(_Scope(self, item, lookup), line, lambda: f"{item}.{name} {next(numbers)}")
        return reader.read(expression)

    def numbers(self, key: Key) -> tuple[Mapping[str, object], bool]:
        """The numbers of the model that a value is of, and whether its frequency is objected to."""
        prefix = "".join(key[1].rpartition(".")[:2])
        if key[0] in self.related:
            item, _, prefix = prefix.partition(".")
            data = self.related[key[0]].items.get(item, {"inputs": {}, "values": {}})
            found, objected = {**data["inputs"], **data["values"]}, bool(data.get("objection"))
        else:
            result = self.done[key[0]].result
            assert result is not None
            found = {value.name: value.quantity.value for value in result.values if value.quantity}
            objected = bool(result.objection)
        return found | {n.removeprefix(prefix): v for n, v in found.items()}, objected


class _Scope:
    def __init__(self, tracer: Tracer, item: str, lookup: Lookup | None) -> None:
        self._tracer, self.item, self._lookup = tracer, item, lookup
        result = tracer.result(item)
        self.alike = not result or result.method != "event-tree"
        self._labels = {"rating": "the barriers"} if not self.alike else {}

    def lineage(self, node: Name | Reference) -> Lineage:
        return self._tracer.used(self._tracer.key_of(self.item, node))

    def _own(self, node: Expression) -> Value | None:
        key = self._tracer.key_of(self.item, node) if isinstance(node, Name | Reference) else None
        return self._tracer.value(key) if key and key[0] == self.item else None

    def quantity(self, node: Name | Reference) -> Quantity:
        if (value := self._own(node)) and value.quantity:
            return value.quantity
        assert isinstance(node, Reference)
        return (self._lookup or self._tracer.evaluator.quantity)(node)

    def is_failure_rate(self, node: Expression) -> bool:
        if not isinstance(node, Name | Reference):
            return False
        value = self._tracer.value(self._tracer.key_of(self.item, node))
        if value is None or value.quantity is None or value.quantity.dimension != RATE:
            return False
        named = models.output_of(value.name).startswith(("lambda", "λ"))
        return named or value.kind is Kind.FAILURE_RATE

    def label(self, node: Expression) -> str:
        """A name as the author wrote it."""
        if (
            (value := self._own(node))
            and not value.text
            and isinstance(value.expression, Reference)
        ):
            return str(value.expression)
        if isinstance(node, Name):
            return self._labels.get(node.name, node.name)
        if isinstance(node, Reference | syntax.Number):
            return str(node) if isinstance(node, Reference) else node.text
        names = (part for part in syntax.walk(node) if isinstance(part, Name | Reference))
        return next((f"the factor with {self.label(name)}" for name in names), "a factor")

    def understates(self, chance: Key, time: float) -> bool | None:
        numbers, objected = self._tracer.numbers(chance)
        mission, pfh = numbers.get("mission_time"), numbers.get("pfh")
        probability = numbers.get(models.output_of(chance[1]))
        if isinstance(probability, float) and models.output_of(chance[1]) == "reliability":
            probability = 1 - probability
        if not (isinstance(mission, float) and math.isclose(time, mission, rel_tol=0.05)):
            return False
        if objected:
            return True
        if isinstance(pfh, float) and isinstance(probability, float):
            return None if pfh > _TOO_LOW * probability / time else False
        return False
