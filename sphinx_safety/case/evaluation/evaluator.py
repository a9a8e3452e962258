"""Evaluating every calculation and THR value, each after those that it refers to."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from uuid import uuid4

from sphinx_safety.case.evaluation.cache import Cache
from sphinx_safety.case.evaluation.objections import (
    is_inherited,
    objecting_to_zero,
    with_objected_values,
)
from sphinx_safety.case.model.files import ProjectFiles
from sphinx_safety.case.model.items import Graph, Item, folded
from sphinx_safety.case.model.settings import Settings
from sphinx_safety.diagnostics import InputError, Location, suggest
from sphinx_safety.language import syntax
from sphinx_safety.language.evaluation import evaluate
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.language.statements import parse_statements
from sphinx_safety.language.syntax import Reference, Statement
from sphinx_safety.methods.framework import DataFile, Input, Kind, Result
from sphinx_safety.methods.framework.context import quantity_in
from sphinx_safety.methods.framework.registry import find_method
from sphinx_safety.methods.framework.running import run

#: Gives the values of an item that are not calculated here.
Provider = Callable[[Reference], Quantity]
Basis = dict[tuple[str, Reference | str], object]


@dataclass(frozen=True)
class Fault:
    """``cause`` names the broken item where the fault lies there, and not here."""

    location: Location
    message: str
    cause: str | None = None


@dataclass(frozen=True)
class Evaluated:
    """A calculation's ``result`` or a THR's ``rate``, or the ``fault`` that prevents it.

    ``fingerprint`` changes with anything that the outcome rests on.
    """

    result: Result | None
    rate: float | None
    fault: Fault | None
    statements: tuple[Statement, ...]
    references: tuple[Reference, ...]
    files: tuple[str, ...]
    fingerprint: str

    @property
    def uses(self) -> list[str]:
        return list(dict.fromkeys(reference.parts[0] for reference in self.references))


class UpstreamError(InputError):
    def __init__(self, item: str, cause: str) -> None:
        super().__init__(f"It rests on {item}, which has an error. Mend {cause} first.")
        self.cause = cause


class _Pending(BaseException):
    """Unwinds a calculation that needs another one first. No ``except Exception`` may stop it."""

    def __init__(self, item: str) -> None:
        self.item = item


def method_name(item: Item) -> str:
    return item.options.get("method", "formula").strip()


class Evaluator:
    """``known`` outcomes are taken as they are; ``overrides`` replace inputs by item and name."""

    #: Names a run with other values than the case's own, which is after numbers alone.
    variant = ""

    def __init__(
        self,
        graph: Graph,
        settings: Settings,
        files: ProjectFiles,
        providers: Mapping[str, Provider] | None = None,
        known: Mapping[str, Evaluated] | None = None,
        overrides: Mapping[str, Mapping[str, float]] | None = None,
        cache: Cache | None = None,
    ) -> None:
        self.cache = cache or Cache()
        self.graph = graph
        self.settings = settings
        self.files = files
        self.providers = providers or {}
        self.done = dict(known or {})
        self._overrides = overrides or {}
        self._waiting: dict[str, None] = {}

    def evaluate_all(self) -> dict[str, Evaluated]:
        items = [*self.graph.of_kind("calculation"), *self.graph.of_kind("thr")]
        for index, item in enumerate(items):
            self.cache.show_progress(f"Calculating {item.id}: {index:,} of {len(items):,}")
            self.evaluate(item.id)
        return {item.id: self.done[item.id] for item in items}

    def quantity(self, reference: Reference) -> Quantity:
        key = reference.parts[0]
        if provider := self.providers.get(key):
            return provider(reference)
        if (outcome := self.outcome(key)).result:
            return quantity_in(outcome.result, reference)
        if outcome.rate is not None and reference.parts[1:] in (("thr",), ("value",)):
            return Quantity(outcome.rate, RATE)
        raise InputError(f"Of a THR, a calculation can use only its budget, {key}.thr.")

    def evaluate(self, key: str) -> Evaluated:
        """A loop with its own stack, since chains of calculations can be long."""
        stack = [key]
        while stack:
            current = stack[-1]
            if current in self.done:
                stack.pop()
                continue
            if current not in self._waiting:
                self._waiting[current] = None
                stack += self._likely_needs(self.graph.items[current])
                continue
            try:
                self.done[current] = self._attempt(self.graph.items[current])
                del self._waiting[current]
            except _Pending as pending:
                stack.append(pending.item)
        return self.done[key]

    def _likely_needs(self, item: Item) -> list[str]:
        """What the item's text refers to, so that it seldom has to be started twice."""
        try:
            statements = _statements(item)
        except InputError:
            return []
        heads = (
            node.parts[0]
            for statement in statements
            if statement.expression and not isinstance(statement, syntax.Requirement)
            for node in syntax.walk(statement.expression)
            if isinstance(node, Reference)
        )
        return [head for head in heads if self._evaluable(head) and head not in self._waiting]

    def _evaluable(self, key: str) -> bool:
        return key in self.graph.items and self.graph.items[key].kind in ("calculation", "thr")

    def outcome(self, key: str) -> Evaluated:
        """The outcome of another item, which must be sound."""
        if not self._evaluable(key):
            raise InputError(self._unknown(key))
        if key in self._waiting:
            circle = [*list(self._waiting)[list(self._waiting).index(key) :], key]
            raise InputError(f"Circular reference: {' → '.join(circle)}. Break the circle.")
        if key not in self.done:
            if self._waiting:
                raise _Pending(key)
            self.evaluate(key)
        if fault := self.done[key].fault:
            raise UpstreamError(key, fault.cause or key)
        return self.done[key]

    def _unknown(self, key: str) -> str:
        if key in self.graph.items:
            return f"{key} is a {self.graph.items[key].type}, and has no value to calculate with."
        known = [item.id for item in self.graph.of_kind("calculation")]
        hint = suggest(key, known) or " Check the ID."
        if quoted := next((other for other in known if other.endswith(f"-{key}")), None):
            hint = f' An ID with a hyphen is quoted: "{quoted}".pfh.'
        return f"There is no calculation '{key}'.{hint}"

    def _attempt(self, item: Item) -> Evaluated:
        context = ItemContext(self, item)
        statements: tuple[Statement, ...] = ()
        result = rate = fault = None
        overrides = self._overrides.get(item.id, {})
        try:
            statements = _statements(item)
            if item.kind == "thr":
                rate = overrides.get("thr") or context.rate("value", positive=True)
            else:
                result = self._calculate(item, statements, context, overrides)
        except InputError as error:
            fault = fault_of(item, error)
        written = (item.options, item.content, item.location, item.content_line)
        # A team's own method may change at any time, so its result counts as new in each build.
        unique = uuid4() if result and self._is_own(result.method) else None
        basis = (written, fault, context.basis, unique)
        fingerprint = hashlib.sha256(repr(basis).encode()).hexdigest()
        references, files = tuple(context.references), tuple(context.files)
        return Evaluated(result, rate, fault, statements, references, files, fingerprint)

    def _is_own(self, method: str) -> bool:
        return any(own.name == method for own in self.settings.methods)

    def _calculate(
        self,
        item: Item,
        statements: tuple[Statement, ...],
        context: ItemContext,
        overrides: Mapping[str, float],
    ) -> Result:
        name = method_name(item)
        own = {method.name: method for method in self.settings.methods}
        method = own.get(name) or find_method(folded(name).replace(" ", "-"), self.settings.methods)
        if not statements:
            raise InputError("It has no statements. Indent them under the directive.")
        cache = Cache() if self._is_own(method.name) else self.cache
        key = (item.id, item.options, item.content, item.content_line, item.location.path)
        kept = cache.get((*key, self.variant))
        if kept and context.replays(kept[0]):
            result: Result = kept[1]
            return result
        try:
            numbers_only = bool(self._overrides or self.variant)
            result = run(method, statements, context, overrides, numbers_only)
        except InputError:
            raise
        except Exception as error:
            # A fault in a method must not stop the other findings, nor pass.
            raise InputError(
                f"Method {method.name} failed on these inputs ({type(error).__name__}: {error}). "
                "Check them; if they are sound, report this to the method's authors."
            ) from error
        result = result if self._overrides else objecting_to_zero(result)
        result = with_objected_values(result, context.objected)
        cache.put((*key, self.variant), (context.basis, result))
        return result


def _statements(item: Item) -> tuple[Statement, ...]:
    if item.kind == "calculation":
        return parse_statements(item.content, item.content_line)
    text = item.options.get("value")
    if not text:
        raise InputError("It has no :value:. Add one such as 1e-7 /h.")
    return (syntax.Assignment("thr", parse_expression(text), text, "", item.location.line),)


def fault_of(item: Item, error: InputError) -> Fault:
    if error.file is not None:
        return Fault(Location(error.file, error.line or 0), error.message)
    location = Location(item.location.path, error.line or item.location.line)
    return Fault(location, error.message, error.cause if isinstance(error, UpstreamError) else None)


class ItemContext:
    """What one item sees of the case. It notes all that the item asks for."""

    def __init__(self, evaluator: Evaluator, item: Item) -> None:
        self._evaluator = evaluator
        self._item = item
        self.references: dict[Reference, None] = {}
        self.files: dict[str, None] = {}
        #: Each question, as the method's name and its argument, with what settles its answer.
        self.basis: Basis = {}
        #: Those of the references that demonstrate nothing.
        self.objected: dict[Reference, None] = {}

    def quantity(self, reference: Reference) -> Quantity:
        self.references[reference] = None
        quantity = self._evaluator.quantity(reference)
        outcome = self._evaluator.done.get(reference.parts[0])
        if outcome and outcome.result and ".".join(reference.parts[1:]) in outcome.result.objected:
            self.objected[reference] = None
        self.basis["quantity", reference] = (quantity, reference in self.objected)
        return quantity

    def result(self, calculation: str) -> Result:
        self.references[Reference((calculation,))] = None
        outcome = self._evaluator.outcome(calculation)
        if outcome.result is None:
            raise InputError(f"{calculation} is a THR. Name a calculation here.")
        if is_inherited(outcome.result.objection):
            self.objected[Reference((calculation,))] = None
        self.basis["result", calculation] = outcome.fingerprint
        return outcome.result

    def file(self, name: str) -> DataFile:
        file = self._evaluator.files.open(name, self._item.location.path)
        self.files[file.label] = None
        self.basis["file", name] = self._evaluator.files.digests[file.label]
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


def users_of(evaluated: Mapping[str, Evaluated]) -> dict[str, list[str]]:
    """For each item, the items whose values are calculated from its own."""
    users: dict[str, list[str]] = {}
    for key, outcome in evaluated.items():
        for used in outcome.uses:
            users.setdefault(used, []).append(key)
    return users


def downstream(users: Mapping[str, list[str]], starts: Iterable[str]) -> set[str]:
    """``starts``, and all that is calculated from them."""
    queue = list(starts)
    found = set(queue)
    for key in queue:
        fresh = [user for user in users.get(key, ()) if user not in found]
        found.update(fresh)
        queue += fresh
    return found
