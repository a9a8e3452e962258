"""A computed value by its name, as prose and ``require`` lines ask for it."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evaluation.outcomes import UpstreamError
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.case.standing import standing_of
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.language.syntax import Reference
from sphinx_safety.methods.framework.context import quantity_in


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
    # A require line is checked before the support is known.
    if (
        not case.support
        and item.safety
        and (ITEM_TYPES[item.type].supported or item.kind == "srac")
    ):
        raise InputError(f"{key} is a {item.type}, and has no number to compare.")
    standing = standing_of(case, item)
    values = standing.values() | ({"verdict": word} if (word := standing.verdict()) else {})
    name = "thr" if name == "value" and item.kind == "thr" else name
    if name not in values:
        raise InputError(f"{key} has no value '{name}'.{suggest(name, values)}")
    value = values[name]
    if value is None:
        raise UpstreamError(str(reference), key)
    return value
