"""Running one calculation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from sphinx_safety.language import syntax
from sphinx_safety.language.evaluation import evaluate
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.language.statements import parse_statements
from sphinx_safety.language.typesetting import symbol_for, typeset
from sphinx_safety.methods.framework.context import Context, Standalone
from sphinx_safety.methods.framework.declaration import Signature
from sphinx_safety.methods.framework.method import Method
from sphinx_safety.methods.framework.plausibility import with_doubts
from sphinx_safety.methods.framework.registry import find_method
from sphinx_safety.methods.framework.results import Result, Share
from sphinx_safety.methods.framework.worksheet import Worksheet


def run(
    method: Method,
    statements: Sequence[syntax.Statement],
    context: Context,
    overrides: Mapping[str, float] | None = None,
    numbers_only: bool = False,
) -> Result:
    """The result, or an ``InputError``. ``overrides`` replace the values of named inputs."""
    signature = Signature(method.name, method.inputs, method.outputs, method.model)
    sheet = Worksheet(signature, statements, context, overrides or {}, numbers_only)
    method.compute(sheet)
    result = sheet.finish()
    if numbers_only:
        return result
    result = with_doubts(result, statements, context)
    return result if result.shares else _with_terms_as_shares(result, context)


def calculate(
    method: str | Method,
    body: str,
    folder: str | Path = ".",
    others: Mapping[str, Result] | None = None,
) -> Result:
    """One calculation outside a case. ``require`` lines are checked only in a case."""
    chosen = find_method(method) if isinstance(method, str) else method
    return run(chosen, parse_statements(body), Standalone(Path(folder), others or {}))


def _with_terms_as_shares(result: Result, context: Context) -> Result:
    outputs = [value for value in result.values if value.output]
    main = next((v for v in outputs if v.name == "pfh"), outputs[-1] if outputs else None)
    if main is None or not isinstance(main.expression, syntax.Sum):
        return result
    terms = main.expression.terms
    if len(terms) < 2 or any(sign == "-" for sign, _ in terms):
        return result

    def lookup(node: syntax.Name | syntax.Reference) -> Quantity:
        value = result.named.get(node.name if isinstance(node, syntax.Name) else str(node))
        if value is not None and value.quantity is not None:
            return value.quantity
        assert isinstance(node, syntax.Reference)
        return context.quantity(node)

    def symbol(name: str) -> str:
        return result.named[name].symbol if name in result.named else symbol_for(name)

    def label(position: int, term: syntax.Expression) -> str:
        if isinstance(term, syntax.Name):
            value = result.named[term.name]
            return value.comment or value.meaning or term.name
        return str(term) if isinstance(term, syntax.Reference) else f"term {position}"

    shares = tuple(
        Share(label(position, term), evaluate(term, lookup).value, typeset(term, symbol))
        for position, (_, term) in enumerate(terms, 1)
    )
    return replace(result, shares=shares, shares_of=main.name)
