"""Evaluating every calculation and THR value, each after those that it refers to."""

import hashlib
from collections.abc import Callable, Mapping
from uuid import uuid4

from sphinx_safety.case.evaluation.cache import Cache
from sphinx_safety.case.evaluation.one_item import ItemContext, calculate, statements_of
from sphinx_safety.case.evaluation.outcomes import Evaluated, UpstreamError, fault_of
from sphinx_safety.case.model.files import ProjectFiles
from sphinx_safety.case.model.items import Graph, Item
from sphinx_safety.case.model.settings import Settings
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.language import syntax
from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.language.syntax import Reference, Statement
from sphinx_safety.methods.framework.context import quantity_in

#: Gives the values of an item that are not calculated here.
Provider = Callable[[Reference], Quantity]


class _Pending(BaseException):
    """Unwinds a calculation that needs another one first. No ``except Exception`` may stop it."""

    def __init__(self, item: str) -> None:
        self.item = item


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
            statements = statements_of(item)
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
        overrides, own = self._overrides.get(item.id, {}), self.settings.methods
        try:
            statements = statements_of(item)
            if item.kind == "thr":
                rate = overrides.get("thr") or context.rate("value", positive=True)
            else:
                given = overrides if self._overrides else None
                result = calculate(item, context, own, self.cache, given, self.variant)
        except InputError as error:
            fault = fault_of(item, error)
        written = (item.options, item.content, item.location, item.content_line)
        # A team's own method may change at any time, so its result counts as new in each build.
        unique = uuid4() if result and any(m.name == result.method for m in own) else None
        basis = (written, fault, context.basis, unique)
        fingerprint = hashlib.sha256(repr(basis).encode()).hexdigest()
        references, files = tuple(context.references), tuple(context.files)
        return Evaluated(result, rate, fault, statements, references, files, fingerprint)
