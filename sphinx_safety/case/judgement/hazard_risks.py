"""The risk of each hazard, before and after mitigation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from sphinx_safety.case.evaluation.one_item import ItemContext
from sphinx_safety.case.judgement.thr_verdicts import Comparison, combined
from sphinx_safety.case.lineage.causes import Lineage
from sphinx_safety.case.lineage.tracing import Tracer
from sphinx_safety.case.model.items import Graph, Item
from sphinx_safety.case.model.risk_matrix import FrequencyClass, RiskMatrix
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.grammar import parse_expression


@dataclass(frozen=True)
class Risk:
    """``rate`` is None where only the class is known, ``category`` where the severity is not."""

    frequency: FrequencyClass
    rate: float | None
    category: str | None


@dataclass(frozen=True)
class HazardRisk:
    """``faults`` say what is wrong with the severity or the frequency as written."""

    status: str
    severity: str | None
    initial: Risk | None
    residual: Risk | None
    demonstrated: bool
    faults: tuple[str, ...]
    uses: tuple[str, ...] = ()
    lineage: Lineage = field(default_factory=Lineage)

    @property
    def live(self) -> bool:
        return self.status not in ("transferred", "cancelled")


def assess_risks(tracer: Tracer, thrs: Mapping[str, Comparison]) -> dict[str, HazardRisk]:
    return {item.id: _assess(item, tracer, thrs) for item in tracer.graph.of_kind("hazard")}


def _assess(item: Item, tracer: Tracer, thrs: Mapping[str, Comparison]) -> HazardRisk:
    evaluator = tracer.evaluator
    matrix = evaluator.settings.risk_matrix
    status = item.choice("status") or "open"
    written = item.options.get("severity", "")
    severity = matrix.severity(written)
    faults = []
    if severity is None and (written or status != "cancelled"):
        fault = f"The :severity: '{written}' is not known." if written else "It has no :severity:."
        faults.append(f"{fault} Choose from: {', '.join(matrix.severities)}.")

    def risk(frequency: FrequencyClass, rate: float | None) -> Risk:
        return Risk(frequency, rate, severity and matrix.risk(severity, frequency))

    initial, context = None, ItemContext(evaluator, item)
    if "frequency" in item.options:
        try:
            initial = risk(*_frequency(item, context, matrix))
        except InputError as error:
            faults.append(str(error))
    achieved = _achieved(item, evaluator.graph, thrs)
    residual = initial if achieved is None else risk(matrix.classify(achieved), achieved)
    uses = tuple(reference.parts[0] for reference in context.references)
    lineage = Lineage()
    if initial and uses:
        lineage = tracer.of_expression(item.id, parse_expression(item.options["frequency"]))
    demonstrated = achieved is not None
    return HazardRisk(status, severity, initial, residual, demonstrated, (*faults,), uses, lineage)


def _frequency(
    item: Item, context: ItemContext, matrix: RiskMatrix
) -> tuple[FrequencyClass, float | None]:
    written = item.options["frequency"]
    if frequency := matrix.frequency(written):
        return frequency, None
    if not any(character.isdigit() or character == "." for character in written):
        names = ", ".join(row.name for row in matrix.frequencies)
        raise InputError(
            f"The :frequency: '{written}' is not known. Give a rate such as 1e-6 /h, or one of: "
            f"{names}."
        )
    rate = context.rate("frequency", positive=True)
    for reference in context.objected:
        raise InputError(
            f"The :frequency: uses {reference}, which demonstrates nothing. Mend that, or give a class."
        )
    return matrix.classify(rate), rate


def _achieved(item: Item, graph: Graph, thrs: Mapping[str, Comparison]) -> float | None:
    """The sum over the hazard's THRs, less those that another of them already contains."""
    limits = graph.sources(item.id, "limits")
    topmost = [key for key in limits if set(graph.above(key, "apportions")[1:]).isdisjoint(limits)]
    rates = [rate for key in topmost if (rate := thrs[key].achieved) is not None]
    return combined(rates, "sum") if rates and len(rates) == len(topmost) else None
