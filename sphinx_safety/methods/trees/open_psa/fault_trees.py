"""The gates, events and common-cause groups of an Open-PSA model as one ``Tree``."""

from __future__ import annotations

import random
from dataclasses import replace
from typing import TypedDict

from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.methods.trees.open_psa.expressions import Expressions
from sphinx_safety.readers.open_psa import Definition, Element, Model, members_of
from sphinx_safety.solvers.boolean import groups
from sphinx_safety.solvers.boolean.events import scaled
from sphinx_safety.solvers.boolean.tree import Described, Event, Gate, House, Operator, Tree

_REFERENCES = frozenset({"event", "gate", "basic-event", "house-event"})
_PLAIN = {operator.value: operator for operator in Operator}
_NEGATED = {"nand": Operator.AND, "nor": Operator.OR, "iff": Operator.XOR}
_ARGUMENT_COUNTS = {"not": 1, "iff": 2, "imply": 2}
#: The lowest level of each model's factors.
_FIRST_LEVEL = {"MGL": 2, "alpha-factor": 1, "phi-factor": 1}


class _Place(TypedDict):
    label: str
    line: int
    file: str


def _place(element: Element) -> _Place:
    return {"label": element.label, "line": element.line, "file": element.file}


class FaultTrees:
    """With a ``generator``, the tree is one draw from the model's deviates."""

    def __init__(
        self, model: Model, mission_time: float, generator: random.Random | None = None
    ) -> None:
        self.model = model
        self.expressions = Expressions(model, mission_time, generator)
        self.tree = Tree()
        #: The common-cause groups whose members have next to nothing in common.
        self.perfect_groups: list[str] = []
        for definition in model.defined["event"].values():
            self._define(definition)
        for definition in model.defined["CCF-group"].values():
            self._expand(definition)
        self.tree.under(*self.tree.nodes)

    def tops(self) -> list[str]:
        """The gates that no other gate uses."""
        used = {child for name in self.tree.nodes for child in self.tree.inputs(name)}
        defined = self.model.defined["event"].values()
        return [d.key for d in defined if d.kind == "gate" and d.key not in used]

    def top(self, chosen: str | None, how_to_choose: str) -> str:
        tops = self.tops()
        if chosen is not None and chosen not in self.tree.nodes:
            hint = suggest(chosen, self.model.defined["event"])
            raise InputError(f"The model has no gate '{chosen}'.{hint}")
        if chosen is None and not tops:
            raise InputError("The model defines no gate. Add the file that holds its fault tree.")
        if chosen is None and len(tops) > 1:
            listed = ", ".join(tops[:8]) + (", …" if len(tops) > 8 else "")
            raise InputError(f"The model has {len(tops)} top gates ({listed}). {how_to_choose}")
        return chosen or tops[0]

    def _define(self, definition: Definition) -> None:
        key, _, scope, element = definition
        if element.tag == "define-gate":
            gate = self._gate(element.only_child("formula"), scope, key)
            self.tree.nodes[key] = replace(gate, **_place(element))
        elif element.tag == "define-house-event":
            state = element.only_child("<constant>").truth()
            self.tree.nodes[key] = House(state, **_place(element))
        elif element.tag == "define-basic-event":
            model = self.expressions.event_model(element, scope, key)
            self.tree.nodes[key] = Event(model, **_place(element))

    def formula(self, element: Element, scope: str, owner: str) -> str:
        """The name of the node that stands for a formula."""
        if element.tag in _REFERENCES:
            return self.model.resolve(element, scope).key
        return self.tree.add_anonymous(owner, self._gate(element, scope, owner))

    def _gate(self, element: Element, scope: str, owner: str) -> Gate:
        tag = element.tag

        def gate(operator: Operator, *inputs: str, minimum: int = 0) -> Gate:
            return Gate(operator, inputs, minimum, line=element.line, file=element.file)

        def inner(operator: Operator, *inputs: str, minimum: int = 0) -> str:
            return self.tree.add_anonymous(owner, gate(operator, *inputs, minimum=minimum))

        if tag in _REFERENCES:
            return gate(Operator.OR, self.formula(element, scope, owner))
        if tag == "constant":
            return gate(Operator.AND if element.truth() else Operator.OR)
        if tag not in _PLAIN and tag not in _NEGATED and tag not in ("imply", "cardinality"):
            raise element.misplaced("a Boolean formula")
        inputs = [self.formula(child, scope, owner) for child in element.children]
        if not inputs or len(inputs) != _ARGUMENT_COUNTS.get(tag, len(inputs)):
            raise element.error(f"<{tag}> in '{owner}' cannot take {len(inputs)} argument(s).")
        if tag in _NEGATED:
            return gate(Operator.NOT, inner(_NEGATED[tag], *inputs))
        if tag == "imply":
            return gate(Operator.OR, inner(Operator.NOT, inputs[0]), inputs[1])
        minimum = element.whole_number("min") if "min" in element.attributes else 0
        if tag in _PLAIN:
            return gate(_PLAIN[tag], *inputs, minimum=minimum)
        maximum = element.whole_number("max")
        if maximum < minimum:
            raise element.error(f"<cardinality> in '{owner}' has its max below its min.")
        bounds = [inner(Operator.ATLEAST, *inputs, minimum=minimum)] if minimum else []
        if maximum < len(inputs):
            bounds.append(
                inner(Operator.NOT, inner(Operator.ATLEAST, *inputs, minimum=maximum + 1))
            )
        return gate(Operator.AND, *bounds)

    def _expand(self, definition: Definition) -> None:
        key, _, scope, group = definition
        parts = [child for child in group.children if child.tag != "members"]
        if [part.tag.removesuffix("s") for part in parts] != ["distribution", "factor"]:
            raise group.error(
                f"The group '{key}' needs <members>, <distribution>, and <factors> or a <factor>."
            )
        total = self.expressions.event_model(parts[0], scope, key)
        members = {self.model.resolve(member, scope).key: member for member in members_of(group)}
        for name, member in members.items():
            self.tree.nodes[name] = Event(total, **_place(member))
        factors = parts[1].children if parts[1].tag == "factors" else parts[1:]
        try:
            shares = self._shares(definition, factors, len(members))
            groups.expand(
                self.tree,
                key,
                Described(**_place(group)),
                list(members),
                list(shares),
                lambda subset: scaled(shares[len(subset)], total),
            )
        except InputError as error:
            raise (error if error.file else group.error(f"'{key}': {error.message}")) from None

    def _shares(self, definition: Definition, factors: list[Element], size: int) -> groups.Shares:
        key, _, scope, group = definition
        kind = group.attributes["model"]
        if kind != "beta-factor" and kind not in _FIRST_LEVEL:
            known = suggest(kind, ["beta-factor", *_FIRST_LEVEL])
            raise group.error(f"The common-cause model '{kind}' is not supported.{known}")
        first = _FIRST_LEVEL.get(kind, size)
        levels, level = [], first - 1
        for factor in factors:
            if factor.tag != "factor":
                raise factor.misplaced("a <factor>")
            level = factor.whole_number("level") if "level" in factor.attributes else level + 1
            levels.append((level, self.expressions.fraction(factor, scope, key)))
        levels.sort()
        if [level for level, _ in levels] != list(range(first, size + 1)):
            raise group.error(f"'{key}' needs one factor for each level from {first} to {size}.")
        values = [value for _, value in levels]
        if kind == "beta-factor":
            shares = groups.beta_factor(size, values[0])
        elif kind == "MGL":
            shares = groups.multiple_greek_letter(size, values)
        else:
            split = groups.alpha_factor if kind == "alpha-factor" else groups.phi_factor
            shares = split(size, values)
        if groups.claims_perfection(values, shares):
            self.perfect_groups.append(key)
        return shares
