"""Running one item: what it sees of the case, and its result, kept or new."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Protocol

from sphinx_safety.case.evaluation.cache import Cache
from sphinx_safety.case.evaluation.objections import (
    is_inherited,
    objecting_to_zero,
    with_objected_values,
)
from sphinx_safety.case.evaluation.outcomes import Evaluated
from sphinx_safety.case.model.files import ProjectFiles
from sphinx_safety.case.model.items import Item, folded
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language import syntax
from sphinx_safety.language.evaluation import evaluate
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.language.statements import parse_statements
from sphinx_safety.language.syntax import Reference, Statement
from sphinx_safety.methods.framework import DataFile, Input, Kind, Method, Result
from sphinx_safety.methods.framework.registry import find_method
from sphinx_safety.methods.framework.running import run

Basis = dict[tuple[str, Reference | str], object]


class Others(Protocol):
    files: ProjectFiles
    done: dict[str, Evaluated]

    def quantity(self, reference: Reference) -> Quantity: ...

    def outcome(self, key: str) -> Evaluated: ...


class ItemContext:
    """What one item sees of the case. It notes all that the item asks for."""

    def __init__(self, others: Others, item: Item) -> None:
        self._others = others
        self._item = item
        self.references: dict[Reference, None] = {}
        self.files: dict[str, None] = {}
        #: Each question, as the method's name and its argument, with what settles its answer.
        self.basis: Basis = {}
        #: Those of the references that demonstrate nothing.
        self.objected: dict[Reference, None] = {}

    def quantity(self, reference: Reference) -> Quantity:
        self.references[reference] = None
        quantity = self._others.quantity(reference)
        outcome = self._others.done.get(reference.parts[0])
        if outcome and outcome.result and ".".join(reference.parts[1:]) in outcome.result.objected:
            self.objected[reference] = None
        self.basis["quantity", reference] = (quantity, reference in self.objected)
        return quantity

    def result(self, calculation: str) -> Result:
        self.references[Reference((calculation,))] = None
        outcome = self._others.outcome(calculation)
        if outcome.result is None:
            raise InputError(f"{calculation} is a THR. Name a calculation here.")
        if is_inherited(outcome.result.objection):
            self.objected[Reference((calculation,))] = None
        self.basis["result", calculation] = outcome.fingerprint
        return outcome.result

    def file(self, name: str) -> DataFile:
        file = self._others.files.open(name, self._item.location.path)
        self.files[file.label] = None
        self.basis["file", name] = self._others.files.digests[file.label]
        return file

    def replays(self, basis: Basis) -> bool:
        """Whether the questions of an earlier run get the same answers now."""
        try:
            for question, argument in basis:
                getattr(self, question)(argument)
        except InputError:
            pass
        if self.basis == basis:
            return True
        self.references, self.files, self.basis, self.objected = {}, {}, {}, {}
        return False

    def rate(self, option: str, positive: bool = False) -> float:
        """An option that holds a rate, or an expression over other items' values."""

        def lookup(node: syntax.Name | Reference) -> Quantity:
            if isinstance(node, syntax.Name):
                raise InputError(
                    f"'{node.name}' in :{option}: is not a rate. Write 1e-7 /h, or CALC.output."
                )
            return self.quantity(node)

        quantity = evaluate(parse_expression(self._item.options[option]), lookup)
        return Input(option, Kind.FAILURE_RATE, "", positive=positive).check(quantity).value


def method_name(item: Item) -> str:
    return item.options.get("method", "formula").strip()


def statements_of(item: Item) -> tuple[Statement, ...]:
    if item.kind == "calculation":
        return parse_statements(item.content, item.content_line)
    text = item.options.get("value")
    if not text:
        raise InputError("It has no :value:. Add one such as 1e-7 /h.")
    return (syntax.Assignment("thr", parse_expression(text), text, "", item.location.line),)


def calculate(
    item: Item,
    context: ItemContext,
    own: Sequence[Method],
    cache: Cache,
    overrides: Mapping[str, float] | None,
    variant: str,
) -> Result:
    """``overrides`` are None for the case as it is written. ``own`` are the team's methods."""
    name, statements = method_name(item), statements_of(item)
    method = next((m for m in own if m.name == name), None)
    method = method or find_method(folded(name).replace(" ", "-"), own)
    if not statements:
        raise InputError("It has no statements. Indent them under the directive.")
    cache = Cache() if method in own else cache
    key = (item.id, item.options, item.content, item.content_line, item.location.path)
    kept = cache.get((*key, variant))
    if kept and context.replays(kept[0]):
        result: Result = kept[1]
        return result
    try:
        numbers_only = overrides is not None or bool(variant)
        result = run(method, statements, context, overrides, numbers_only)
    except InputError:
        raise
    except Exception as error:
        # A fault in a method must not stop the other findings, nor pass.
        raise InputError(
            f"Method {method.name} failed on these inputs ({type(error).__name__}: {error}). "
            "Check them; if they are sound, report this to the method's authors."
        ) from error
    result = objecting_to_zero(result) if overrides is None else result
    result = with_objected_values(result, context.objected)
    cache.put((*key, variant), (context.basis, result))
    return result
