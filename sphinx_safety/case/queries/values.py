"""The computed values of each item by name, for prose, filters and ``safety.json``."""

from __future__ import annotations

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evaluation.evaluator import UpstreamError
from sphinx_safety.case.evaluation.sample_statistics import Spread
from sphinx_safety.case.evidence.support import closing_of
from sphinx_safety.case.model.items import Item
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import PLAIN, RATE, Dimension, Quantity
from sphinx_safety.language.syntax import Reference
from sphinx_safety.methods.framework.context import quantity_in

_SUPPORTED = ("claim", "argument", "evidence", "assumption", "tool", "related-case")

#: A value is None where the item should have it but does not.
Values = dict[str, Quantity | str | None]


def _quantity(value: float | None, dimension: Dimension = PLAIN) -> Quantity | None:
    return None if value is None else Quantity(value, dimension)


def _spread_values(spread: Spread, budget: float) -> Values:
    rates: Values = {name: Quantity(value, RATE) for name, value in spread.summary().items()}
    return rates | {"chance_met": Quantity(spread.chance_at_most(budget))}


def values_of(case: Assessment, item: Item) -> Values:
    key, integrity = item.id, case.integrity
    match item.kind:
        case "calculation":
            result = case.evaluated[key].result
            return dict(result.outputs) if result else {}
        case "thr":
            thr = case.thrs[key]
            return {
                "thr": _quantity(thr.thr, RATE),
                "achieved": _quantity(thr.achieved, RATE),
                "margin": _quantity(thr.margin),
            } | (_spread_values(thr.spread, thr.thr) if thr.spread and thr.thr else {})
        case "hazard":
            initial, residual = case.hazards[key].initial, case.hazards[key].residual
            return {
                "initial_rate": _quantity(initial.rate if initial else None, RATE),
                "residual_rate": _quantity(residual.rate if residual else None, RATE),
                "initial_risk": initial.category if initial else None,
                "residual_risk": residual.category if residual else None,
            }
        case "sil-allocation" | "safety-function":
            allocation = integrity.allocations.get(key) or integrity.functions[key]
            return {
                "sil": _quantity(allocation.level),
                "required_sil": _quantity(allocation.required),
                "achieved_sil": _quantity(allocation.achieved),
            }
        case "safety-requirement":
            return {
                "sil": _quantity(integrity.levels.get(key)),
                "inherited_sil": _quantity(integrity.inherited.get(key)),
                "support": case.support[key].value,
            }
    return {"support": case.support[key].value} if item.kind in _SUPPORTED else {}


def verdict_of(case: Assessment, item: Item) -> str | None:
    if item.kind == "thr":
        return case.thrs[item.id].verdict.value
    if item.kind == "vv-role":
        return "independent" if case.organisation.independent(item.id) else "not-independent"
    if item.kind == "srac":
        closed = closing_of(case.graph, case.support, item.id) == "closed"
        return "closed" if closed else "exported"
    if item.kind in (*_SUPPORTED, "safety-requirement"):
        return case.support[item.id].value
    return None


def read_reference(case: Assessment, text: str) -> Reference:
    """``ID.name`` as prose writes it, where an ID needs no quotes."""
    key, _, name = text.strip().partition(".")
    if key in case.items and name:
        return Reference((key, *name.split(".")))
    if '"' in text and isinstance(reference := parse_expression(text), Reference):
        return reference
    if not name:
        raise InputError(f"'{text}' names no value. Write the ID, a dot and the value's name.")
    return Reference((key, name))


def value_of(case: Assessment, reference: Reference) -> Quantity | str:
    key, name = reference.parts[0], ".".join(reference.parts[1:])
    if key not in case.items:
        raise InputError(f"There is no item '{key}'.{suggest(key, case.items) or ' Check the ID.'}")
    if provider := case.providers.get(key):
        return provider(reference)
    item = case.items[key]
    outcome = case.evaluated.get(key)
    if outcome and outcome.fault:
        raise UpstreamError(key, outcome.fault.cause or key)
    if outcome and outcome.result:
        return quantity_in(outcome.result, reference)
    if not case.support and item.kind in (*_SUPPORTED, "safety-requirement", "srac"):
        raise InputError(f"{key} is a {item.type}, and has no number to compare.")
    values = values_of(case, item)
    if verdict := verdict_of(case, item):
        values["verdict"] = verdict
    name = "thr" if name == "value" and item.kind == "thr" else name
    if name not in values:
        raise InputError(f"{key} has no value '{name}'.{suggest(name, values)}")
    value = values[name]
    if value is None:
        raise UpstreamError(str(reference), key)
    return value
