"""What the reports that vary inputs share: reading their targets."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.queries.values import read_reference, value_of
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.formatting import unit_of
from sphinx_safety.language.quantities import Quantity


def listed(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def read_target(case: Assessment, text: str) -> tuple[tuple[str, str], Quantity]:
    """A THR's achieved rate, a calculation's pfh or ``CALC.output``, and its present value."""
    bare = text.strip()
    name = "achieved" if bare in case.thrs else "pfh"
    reference = read_reference(
        case, f"{bare}.{name}" if bare in case.items or "." not in bare else bare
    )
    value, key, name = value_of(case, reference), reference.parts[0], ".".join(reference.parts[1:])
    if key in case.thrs and name == "achieved" and isinstance(value, Quantity):
        return (key, ""), value
    if case.items[key].kind != "calculation" or not isinstance(value, Quantity):
        raise InputError(f"'{bare}' is neither a THR nor a value of a calculation. Name one.")
    return (key, name), value


def axis_label(name: str, quantity: Quantity) -> str:
    unit = unit_of(quantity.dimension)
    return f"{name} ({unit})" if unit else name
