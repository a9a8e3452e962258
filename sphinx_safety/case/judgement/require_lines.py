"""The ``require`` lines. They are checked last, so two calculations may compare with each other."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from sphinx_safety.case.evaluation.outcomes import Fault, fault_of
from sphinx_safety.case.lineage.causes import Lineage
from sphinx_safety.case.lineage.tracing import Tracer
from sphinx_safety.case.model.items import Item
from sphinx_safety.diagnostics import InputError, Location, suggest
from sphinx_safety.language import syntax
from sphinx_safety.language.evaluation import Lookup, evaluate, holds
from sphinx_safety.language.formatting import DIGITS, digits_to_tell_apart, format_quantity
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.methods.framework import Result


@dataclass(frozen=True)
class Condition:
    """``numbers`` is each comparison with its values put in. ``holds`` is None after a fault."""

    statement: syntax.Requirement
    holds: bool | None
    numbers: str = ""
    fault: Fault | None = None


def check_conditions(
    item: Item, lineage: Tracer, others: Callable[[syntax.Reference], Quantity]
) -> tuple[Condition, ...]:
    outcome = lineage.done[item.id]
    result = outcome.result
    if result is None:
        return ()
    lookup = _lookup_in(result, others)
    conditions = []
    for statement in outcome.statements:
        if isinstance(statement, syntax.Requirement):
            try:
                truth = holds(statement.expression, lookup)
                condition = Condition(statement, truth, _numbers(statement, lookup))
                if truth and (fault := _unsound(item, statement, lineage, lookup)):
                    condition = Condition(statement, None, fault=fault)
                conditions.append(condition)
            except InputError as error:
                fault = fault_of(item, error.at(statement.line))
                conditions.append(Condition(statement, None, fault=fault))
    return tuple(conditions)


def _unsound(
    item: Item, statement: syntax.Requirement, lineage: Tracer, lookup: Lookup
) -> Fault | None:
    """Why a line that holds by its numbers shows nothing all the same."""
    location = Location(item.location.path, statement.line)
    for key, name in lineage.keys_in(item.id, statement.expression):
        result = lineage.result(key)
        why = result.objection if result and name in result.objected else None
        if why := why or _flaw_in(lineage[key, name]):
            return Fault(location, f"{key}.{name} demonstrates nothing: {why.rstrip('.')}.", key)
    if why := _flaw_in(lineage.of_expression(item.id, statement.expression, lookup)):
        return Fault(location, f"It demonstrates nothing: {why}.", item.id)
    return None


def _flaw_in(lineage: Lineage) -> str | None:
    return next((f.reason for f in lineage.flaws if not f.doubt), None)


def _lookup_in(result: Result, others: Callable[[syntax.Reference], Quantity]) -> Lookup:
    def lookup(node: syntax.Name | syntax.Reference) -> Quantity:
        name = node.name if isinstance(node, syntax.Name) else str(node)
        if name in result.absent:
            raise InputError(f"There is no '{name}': {result.absent[name]}")
        value = result.named.get(name)
        if value is not None and value.quantity is not None:
            return value.quantity
        if isinstance(node, syntax.Reference):
            return others(node)
        raise InputError(f"There is no value '{name}'.{suggest(name, result.outputs)}")

    return lookup


def _numbers(statement: syntax.Requirement, lookup: Lookup) -> str:
    parts = []
    for node in syntax.walk(statement.expression):
        if isinstance(node, syntax.Comparison):
            left, right = evaluate(node.left, lookup), evaluate(node.right, lookup)
            digits = digits_to_tell_apart(left.value, right.value, DIGITS)
            # Or an availability would read as 1.000.
            digits = max(digits_to_tell_apart(side.value, 1.0, digits) for side in (left, right))
            parts.append(
                f"{format_quantity(left, digits)} against {format_quantity(right, digits)}"
            )
    return "; ".join(parts)


def own_faults(conditions: Mapping[str, tuple[Condition, ...]]) -> dict[str, Fault]:
    """The calculations whose ``require`` line is itself unusable."""
    return {
        key: condition.fault
        for key, checked in conditions.items()
        for condition in reversed(checked)
        if condition.fault and not condition.fault.cause
    }
