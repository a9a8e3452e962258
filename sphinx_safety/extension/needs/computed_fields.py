"""The computed values as fields of the needs, for ``needtable``, filters and ``needs.json``."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from sphinx_needs.need_item import NeedItem

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.queries.values import values_of, verdict_of
from sphinx_safety.diagnostics import Problem, Rule
from sphinx_safety.language.formatting import format_quantity
from sphinx_safety.language.quantities import Quantity

#: Each field's JSON type and meaning.
COMPUTED = {
    "verdict": ("string", "Whether a THR is met, a claim supported or a role independent."),
    "support": ("string", "Whether an item is supported, unsupported or undermined."),
    "thr": ("number", "A THR's tolerable rate, per hour."),
    "achieved": ("number", "A THR's achieved rate, per hour."),
    "margin": ("number", "The tolerable rate over the achieved rate."),
    "initial_risk": ("string", "A hazard's risk before mitigation."),
    "residual_risk": ("string", "A hazard's risk after mitigation."),
    "required_sil": ("integer", "The SIL that a function's THR needs; 0 is basic integrity."),
    "achieved_sil": ("integer", "The SIL that a function reaches by rate and architecture."),
    "inherited_sil": ("integer", "The SIL that a requirement takes over."),
    "pfh": ("number", "A calculation's output of this name, per hour."),
    "pfd": ("number", "A calculation's output of this name."),
    "sff": ("number", "A calculation's output of this name."),
    "lambda_du": ("number", "A calculation's output of this name, per hour."),
    "outputs": ("string", "All outputs of a calculation, as text."),
}


def stand_in(name: str) -> str:
    """The field for a computed value whose name the project has itself."""
    return f"safety_{name}"


def computed_fields(ours: frozenset[str]) -> dict[str, str]:
    """The field of each computed value."""
    return {name: name if name in ours else stand_in(name) for name in COMPUTED}


def forged(
    needs: Mapping[str, NeedItem], items: Mapping[str, Item], ours: frozenset[str]
) -> Iterator[Problem]:
    """An imported need brings values from its own build. Those are replaced, and no fault."""
    names = sorted(computed_fields(ours).values())
    for key, need in needs.items():
        for name in [name for name in names if need.get(name) is not None]:
            need[name] = None
            if need.modifications or not (need["is_import"] or need["is_external"]):
                message = f"{key}: The :{name}: is computed, and cannot be set. Remove it."
                yield items[key].problem(Rule.FORGED_VALUE, message)


def write_computed(case: Assessment, needs: Mapping[str, NeedItem], ours: frozenset[str]) -> None:
    fields = computed_fields(ours)
    for key, item in case.items.items():
        if not item.safety:
            continue
        values = values_of(case, item)
        if item.kind == "calculation":
            numbers = ((name, v) for name, v in values.items() if isinstance(v, Quantity))
            outputs = "; ".join(f"{name} = {format_quantity(v)}" for name, v in numbers)
            values = {n: values.get(n) for n in ("pfh", "pfd", "sff", "lambda_du", "thr")}
            values["outputs"] = outputs or None
        values["verdict"] = verdict_of(case, item)
        for name, value in values.items():
            if value is not None and name in fields:
                plain = value.value if isinstance(value, Quantity) else value
                needs[key][fields[name]] = int(plain) if COMPUTED[name][0] == "integer" else plain
