"""The computed values as fields of the needs, for ``needtable``, filters and ``needs.json``."""

from collections.abc import Iterator, Mapping

from sphinx_needs.need_item import NeedItem

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.case.standing import plain, standing_of
from sphinx_safety.diagnostics import Problem, Rule
from sphinx_safety.language.formatting import format_quantity
from sphinx_safety.language.quantities import Quantity

#: Each field's JSON type and meaning.
COMPUTED = {
    "verdict": ("string", "Whether a THR is met, a claim supported or a role independent."),
    "support": ("string", "Whether an item is supported, unsupported or undermined."),
    **{
        v.name: (v.json_type, v.meaning)
        for k in ITEM_TYPES.values()
        for v in k.computed
        if v.meaning
    },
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
        standing, kind = standing_of(case, item), ITEM_TYPES[item.type]
        found = standing.values()
        values = plain({value.name: found.get(value.name) for value in kind.computed})
        values["verdict"] = standing.verdict()
        values["support"] = case.support[key].value if kind.supported else None
        if item.kind == "calculation":
            numbers = ((name, v) for name, v in found.items() if isinstance(v, Quantity))
            values["outputs"] = "; ".join(f"{n} = {format_quantity(v)}" for n, v in numbers) or None
        for name, value in values.items():
            if value is not None and name in fields:
                needs[key][fields[name]] = int(value) if COMPUTED[name][0] == "integer" else value
