"""The tables of a prediction's card. Rates are in FIT, before the multiplier."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from sphinx_safety.language.formatting import format_number
from sphinx_safety.methods.framework import DataTable
from sphinx_safety.methods.rates.prediction.handbook.models import Estimate
from sphinx_safety.methods.rates.prediction.rating import Rating
from sphinx_safety.methods.rates.prediction.statements import Assembly
from sphinx_safety.methods.rates.prediction.survey import Group, Survey
from sphinx_safety.readers.bill_of_materials import compress_references

_FIT = 1e9
_GREEK = {"pi": "π", "lambda": "λ", "alpha": "α"}


@lru_cache(maxsize=1024)
def symbols(text: str) -> str:
    """``lambda_b * pi_T`` as ``λb · πT``."""
    text = re.sub(r"\b(pi|lambda|alpha)_", lambda match: _GREEK[match[1]], text)
    return text.replace("λstated", "λ stated").replace(" * ", " · ").replace("_", " ")


@lru_cache(maxsize=4096)
def _factor(name: str, value: float) -> str:
    return f"{symbols(name)} {format_number(value, trim=True)}".replace(" ", "\u00a0")


def _factors(estimate: Estimate, duty: float = 1.0) -> str:
    factors = (*estimate.factors, *([("duty", duty)] if duty != 1 else []))
    return ", ".join(_factor(name, value) for name, value in factors)


def _label(group: Group) -> str:
    line = group.listed.line
    references = compress_references(group.references)
    label = f"{line.assembly}: {references}" if line.assembly else references
    what = line.value or line.part_number
    return f"{label} ({what})" if what and what != references else label


def _origin(estimate: Estimate) -> str:
    return estimate.model or f"supplier: {estimate.source}"


def tables(survey: Survey, assemblies: Sequence[Assembly]) -> Iterator[DataTable]:
    candidates = (
        _by_assembly(survey.groups, assemblies),
        _parts(survey.groups),
        _formulas(survey.groups),
        _rivals(survey.groups),
        _omissions(survey),
        _rules(survey),
    )
    return (table for table in candidates if table.rows)


def _parts(groups: Sequence[Group]) -> DataTable:
    described: dict[Rating, tuple[str, str, str]] = {}
    rows = []
    for group in sorted(groups, key=lambda it: it.quantity * it.rating.rate, reverse=True):
        rating = group.rating
        if rating not in described:
            chosen = rating.estimates[0]
            described[rating] = (
                _origin(chosen),
                _factors(chosen, rating.duty),
                "; ".join(chosen.basis),
            )
        rules = ", ".join([str(rule.number) for rule in group.rules])
        each = rating.rate * _FIT
        rows.append(
            (_label(group), group.quantity, *described[rating], rules, each, each * group.quantity)
        )
    return DataTable(
        "Parts",
        ("Parts", "Qty", "Model", "Factors", "Conditions", "Rules", "Each (FIT)", "All (FIT)"),
        tuple(rows),
        note="Highest first. λ and C factors are per million hours. * marks a default.",
    )


def _formulas(groups: Sequence[Group]) -> DataTable:
    used = {
        (estimate.model.split()[0], estimate.formula, estimate.source)
        for rating in {group.rating for group in groups}
        for estimate in rating.estimates
        if estimate.model
    }
    rows = tuple((family, symbols(formula), source) for family, formula, source in sorted(used))
    return DataTable("Models", ("Family", "Failures per million hours", "Source"), rows)


def _rivals(groups: Sequence[Group]) -> DataTable:
    rows = tuple(
        (_label(group), _origin(estimate), _factors(estimate), estimate.rate * _FIT, used)
        for group in groups
        if len(group.rating.estimates) > 1
        for position, estimate in enumerate(group.rating.estimates)
        for used in ["no" if position else "yes"]
    )
    columns = ("Parts", "Source", "Factors", "Each (FIT)", "Used")
    return DataTable("Parts with several sources", columns, rows, note="The highest rate is used.")


def _by_assembly(groups: Sequence[Group], assemblies: Sequence[Assembly]) -> DataTable:
    members = defaultdict(list)
    for group in groups:
        members[group.listed.line.assembly].append(group.quantity * group.rating.rate)
    totals = [(name or "Other parts", 1, math.fsum(rates)) for name, rates in members.items()]
    totals += [(f"{it.name} ({it.calculation})", it.quantity, it.rate) for it in assemblies]
    whole = math.fsum(quantity * rate for _, quantity, rate in totals)
    rows = tuple(
        (name, n, rate * _FIT, n * rate * _FIT, n * rate / whole) for name, n, rate in totals
    )
    return DataTable(
        "Assemblies",
        ("Assembly", "Qty", "Each (FIT)", "All (FIT)", "Share"),
        rows if assemblies or len(rows) > 1 else (),
        percent=("Share",),
    )


def _omissions(survey: Survey) -> DataTable:
    rows = tuple(
        (compress_references(it.references), it.line.value, it.reason or "Not fitted")
        for it in survey.omissions
    )
    return DataTable("Not counted", ("Parts", "Value", "Reason"), rows)


def _rules(survey: Survey) -> DataTable:
    rows = tuple(
        (
            rule.number,
            rule.selects or "every part",
            survey.selected[rule],
            rule.entry.source,
            str(rule.where),
        )
        for rule in survey.book.rules
        if survey.selected[rule]
    )
    idle = [str(rule.where) for rule in survey.book.rules if not survey.selected[rule]]
    listed = "; ".join(idle[:10]) + (f"; and {len(idle) - 10} more" if len(idle) > 10 else "")
    return DataTable(
        "Rules",
        ("Rule", "Selects", "Parts", "Source", "Place"),
        rows,
        note=f"Rules that select no part here: {listed}." if idle else "",
    )
