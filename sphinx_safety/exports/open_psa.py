"""Our trees in the Open-PSA Model Exchange Format, so that another tool can check them."""

import re
from collections.abc import Mapping
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.trees.statements.sharing import SharedTree
from sphinx_safety.solvers.boolean import events
from sphinx_safety.solvers.boolean.tree import Event, Gate, House, Node, Operator

#: Open-PSA has no m of n, so each item becomes an event.
MAX_COPIES = 1000


def trees_of(case: Assessment) -> dict[str, SharedTree]:
    results = ((key, outcome.result) for key, outcome in case.evaluated.items())
    return {key: r.model for key, r in results if r and isinstance(r.model, SharedTree)}


def as_open_psa(trees: Mapping[str, SharedTree]) -> bytes:
    """A fault tree for each calculation. Its label gives the mission time, which the format lacks."""
    root, names = Element("opsa-mef"), _Names()
    for key, shared in trees.items():
        holder = SubElement(root, "define-fault-tree", name=names.of(("tree", key), key))
        SubElement(holder, "label").text = f"Mission time {shared.mission_time or 0:g} h"
        nodes = {name: shared.tree.nodes[name] for name in shared.tree.under(*shared.tops)}
        _Writer(holder, key, nodes, names).write()
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"  # type: ignore[no-any-return]


class _Names:
    def __init__(self) -> None:
        self._given: dict[tuple[str, str], str] = {}
        self._taken: set[str] = set()

    def of(self, key: tuple[str, str], wish: str) -> str:
        if key not in self._given:
            name = re.sub(r"^(?=\d)", "_", re.sub(r"[^A-Za-z0-9_]+", "-", wish).strip("-") or "e")
            self._given[key] = name if name not in self._taken else f"{name}-{len(self._given)}"
            self._taken.add(self._given[key])
        return self._given[key]


class _Writer:
    def __init__(self, holder: Element, key: str, nodes: dict[str, Node], names: _Names) -> None:
        self._holder, self._key, self._nodes, self._names = holder, key, nodes, names

    def write(self) -> None:
        queue = list(self._nodes)
        for name in queue:
            queue += self._simplify(name)
        for name, node in self._nodes.items():
            element = SubElement(self._holder, f"define-{self._tag(name)}", name=self._name(name))
            if label := " ".join(
                "".join(c if c.isprintable() else " " for c in node.label).split()
            ):
                SubElement(element, "label").text = label
            if isinstance(node, House):
                SubElement(element, "constant", value=str(node.state).lower())
            elif isinstance(node, Event):
                element.append(self._probability(name, node.model))
            else:
                self._formula(element, node)

    def _simplify(self, name: str) -> list[str]:
        """Rewrite a node in what every reader knows, and return the nodes that this adds."""
        node, label = self._nodes[name], self._nodes[name].label
        parts: list[Node] = []
        match node:
            case Event(events.Tested(coverage=coverage) as model) if coverage < 1:
                parts, gate = [Event(part) for part in model.parts()], Gate(Operator.OR, ())
            case Event(events.MOfN(failed, count, item)) if count <= MAX_COPIES:
                parts, gate = [Event(item)] * count, Gate(Operator.ATLEAST, (), failed)
            case Gate(Operator.XOR, inputs) if len(inputs) > 2:
                parts, gate = [Gate(Operator.XOR, inputs[1:])], Gate(Operator.XOR, inputs[:1])
            case Gate(operator, ()):
                self._nodes[name] = House(operator is Operator.AND)
        added = {f"{name}#part{index}": part for index, part in enumerate(parts, 1)}
        if added:
            self._nodes[name] = Gate(
                gate.operator, (*gate.inputs, *added), gate.minimum, label=label
            )
        self._nodes.update(added)
        return list(added)

    def _name(self, name: str) -> str:
        return self._names.of((self._key, name), f"{self._key}-{name}")

    def _tag(self, name: str) -> str:
        return {Gate: "gate", Event: "basic-event", House: "house-event"}[type(self._nodes[name])]

    def _formula(self, element: Element, gate: Gate) -> None:
        inputs, operator = list(dict.fromkeys(gate.inputs)), gate.operator
        if operator is Operator.ATLEAST and gate.minimum in (1, len(inputs)):
            operator = Operator.OR if gate.minimum == 1 else Operator.AND
        if len(inputs) > 1 or operator is Operator.NOT:
            vote = {"min": str(gate.minimum)} if operator is Operator.ATLEAST else {}
            element = SubElement(element, operator.value, vote)
        for name in inputs:
            SubElement(element, self._tag(name), name=self._name(name))

    def _probability(self, name: str, model: events.EventModel) -> Element:
        match model:
            case events.Fixed(probability):
                return _number(probability)
            case events.Exponential(rate):
                return _law("exponential", rate)
            case events.Linear(rate):
                return _law("mul", rate)
            case events.Repairable(rate, repair_rate, initial):
                return _law("GLM", initial, rate, repair_rate) if rate else _number(initial)
            case events.Weibull(scale, shape, delay):
                return _law("Weibull", scale, shape, delay)
            case events.Tested(rate, interval, first_test, mrt):
                repair = (1 / mrt,) if mrt else ()
                return (
                    _law("periodic-test", rate, *repair, interval, first_test)
                    if rate
                    else _number(0)
                )
            case events.Scaled(factor, inner):
                product = Element("mul")
                product.extend([_number(factor), self._probability(name, inner)])
                return product
        what = (
            "an initiator, which has a frequency but no probability"
            if isinstance(model, events.Initiator)
            else f"a stock of spares, or over {MAX_COPIES} like items"
        )
        raise InputError(
            f"Open-PSA has no form for '{name}' in {self._key}: {what}. Model it otherwise, or "
            "leave this format out."
        )


def _number(value: float) -> Element:
    return Element("float", value=repr(float(value)))


def _law(tag: str, *numbers: float) -> Element:
    element = Element(tag)
    element.extend([*map(_number, numbers), Element("system-mission-time")])
    return element
