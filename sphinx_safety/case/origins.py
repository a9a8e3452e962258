"""The frequencies that a formula takes from other calculations, under whatever name they come."""

from collections.abc import Iterator, Mapping

from sphinx_safety.case.evaluation import Evaluated
from sphinx_safety.case.objections import is_frequency
from sphinx_safety.language import syntax
from sphinx_safety.language.syntax import Reference
from sphinx_safety.methods.framework import Result

#: A calculation, and the name of one of its values.
Key = tuple[str, str]


def frequencies_used(done: Mapping[str, Evaluated], key: str) -> list[Key]:
    """Each ``pfh`` or ``hazard.pfh`` that a THR or a formula uses, also by way of other formulas."""
    own = done[key].result
    if own and own.method != "formula":
        return []
    pending = list(map(_key, done[key].references))
    seen, found = set(pending), {}
    for home, name in pending:
        result = done[home].result if home in done else None
        if result is None or name not in result.named:
            continue
        if result.method == "formula" and name != "pfh":
            fresh = [used for used in _used(home, result, name) if used not in seen]
            seen.update(fresh)
            pending += fresh
        elif is_frequency(name):
            found[home, "".join(name.rpartition(".")[:2]) + "pfh"] = result
    return [(home, name) for (home, name), result in found.items() if name in result.outputs]


def _key(reference: Reference) -> Key:
    return reference.parts[0], ".".join(reference.parts[1:])


def _used(home: str, result: Result, name: str) -> Iterator[Key]:
    expression = result.named[name].expression
    assert expression is not None
    for node in syntax.walk(expression):
        if isinstance(node, syntax.Name):
            yield home, node.name
        elif isinstance(node, Reference):
            yield (home, str(node)) if str(node) in result.named else _key(node)
