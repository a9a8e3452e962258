"""The values that an objection reaches.

A frequency that demonstrates nothing does not come to by taking another name, or by passing through
other calculations. The probabilities of the same model stay usable, as for a weak barrier.
"""

from collections.abc import Collection
from dataclasses import replace

from sphinx_safety.language import syntax
from sphinx_safety.language.syntax import Reference
from sphinx_safety.methods.framework import Result

#: Stored ``safety.json`` files begin an inherited objection with these words too.
_INHERITED = "it uses "


def is_frequency(name: str) -> bool:
    output = name.rpartition(".")[2]
    return output.startswith("pfh") or output == "mtbf"


def is_inherited(objection: str | None) -> bool:
    return objection is not None and objection.startswith(_INHERITED)


def objecting_to_zero(result: Result) -> Result:
    """A sum would hide it, and a product would take its other factors away with it."""
    if result.objection or not result.has_rate("pfh") or result["pfh"]:
        return result
    return replace(result, objection="Its pfh is zero, as no real system's is. Enter its rate.")


def with_objected_values(result: Result, sources: Collection[Reference]) -> Result:
    """``sources`` are the values and models of other items that demonstrate nothing."""
    if not sources and not result.objection:
        return result
    objected = set(filter(is_frequency, result.named)) if result.objection else set()
    for value in result.values:
        if value.expression is None:
            reached = bool(sources)
        else:
            reached = any(
                node.name in objected
                if isinstance(node, syntax.Name)
                else isinstance(node, Reference) and (node in sources or str(node) in objected)
                for node in syntax.walk(value.expression)
            )
        if reached:
            objected.add(value.name)
    if sources:
        objection = f"{_INHERITED}{next(iter(sources))}, which demonstrates nothing"
        result = replace(result, objection=objection)
    return replace(result, objected=frozenset(objected))
