"""Rules on hazards, their mitigation and their risk."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import Problem, Rule
from sphinx_safety.language.formatting import format_rate


def check_classification(case: Assessment) -> Iterator[Problem]:
    for key, hazard in case.hazards.items():
        item = case.items[key]
        for fault in hazard.faults:
            yield item.problem(Rule.INVALID_OPTION, f"{key}: {fault}")
        if hazard.live and "frequency" not in item.options:
            message = f"{key} has no initial risk. Add a :frequency:, as a class or a rate."
            yield item.problem(Rule.HAZARD_UNCLASSIFIED, message).as_bare()
        if hazard.status == "open":
            message = f"{key} is open. Once it is under control, set ':status: controlled'."
            yield item.problem(Rule.HAZARD_OPEN, message).as_bare()


def check_control(case: Assessment) -> Iterator[Problem]:
    for key, hazard in case.hazards.items():
        if not hazard.live:
            continue
        item = case.items[key]
        limited, mitigated = (case.graph.sources(key, link) for link in ("limits", "mitigates"))
        if not limited and not mitigated and hazard.status != "open":
            yield item.problem(
                Rule.HAZARD_NOT_CONTROLLED,
                f"{key} is marked {hazard.status}, but has no THR and no mitigation. Add them, or "
                "set ':status: open'.",
            )
            continue
        if not limited:
            message = f"{key} has no THR. Write a thr with ':limits: {key}'."
            yield item.problem(Rule.HAZARD_WITHOUT_THR, message).as_bare()
        if not mitigated:
            message = f"Nothing mitigates {key}. Give a function ':mitigates: {key}'."
            yield item.problem(Rule.HAZARD_UNMITIGATED, message).as_bare()


def check_residual_risk(case: Assessment) -> Iterator[Problem]:
    for key, hazard in case.hazards.items():
        item, risk = case.items[key], hazard.residual
        if not hazard.live or risk is None:
            continue
        rate = "" if risk.rate is None else f" at {format_rate(risk.rate)}"
        basis = "" if hazard.demonstrated else ", with no lower rate demonstrated"
        said = (
            f"The residual risk of {key} is {risk.category} "
            f"({hazard.severity}, {risk.frequency.name}{rate}{basis})."
        )
        if risk.category == "intolerable":
            yield item.problem(Rule.RISK_INTOLERABLE, f"{said} Reduce it.")
        elif risk.category == "undesirable" and not item.options.get("acceptance"):
            message = f"{said} Reduce it, or record who accepted it in :acceptance:."
            yield item.problem(Rule.RISK_UNDESIRABLE, message)


def check_functions_are_refined(case: Assessment) -> Iterator[Problem]:
    for item in case.graph.of_kind("safety-function"):
        if not case.graph.sources(item.id, "refines"):
            yield item.problem(
                Rule.FUNCTION_WITHOUT_REQUIREMENT,
                f"{item.id} has no requirement. Write one with ':refines: {item.id}'.",
            ).as_bare()
