"""Rules on calculations."""

from __future__ import annotations

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import Problem, Rule
from sphinx_safety.language.syntax import Name, walk

_OF_SERVICE = ("availability", "unavailability", "reliability", "mtbf", "mttf")


def check_evaluation(case: Assessment) -> Iterator[Problem]:
    """One finding at the cause; what rests on it shows as not demonstrated."""
    for key, outcome in case.evaluated.items():
        fault = outcome.fault
        if fault and fault.cause not in case.evaluated and fault.cause not in case.related:
            rule = Rule.INVALID_OPTION if key in case.thrs else Rule.CALCULATION_ERROR
            yield Problem(rule, key, fault.location, f"{key}: {fault.message}")
        for caution in outcome.result.cautions if outcome.result else ():
            message = f"{key}: {caution.message}"
            yield case.items[key].problem(caution.rule, message, caution.line, caution.doubt)


def check_conditions(case: Assessment) -> Iterator[Problem]:
    for key, conditions in case.conditions.items():
        for condition in (condition for condition in conditions if not condition.holds):
            why = f"cannot be checked. {condition.fault.message}" if condition.fault else None
            yield case.items[key].problem(
                Rule.REQUIRE_FALSE,
                f"{key}: 'require {condition.statement.text}' "
                + (why or f"is false: {condition.numbers}. Change the design or the condition."),
                condition.statement.line,
            )


def check_pfh_is_used(case: Assessment) -> Iterator[Problem]:
    """A model that serves an availability target has a pfh by the way, and is let be."""
    used = {
        reference.parts[0]
        for outcome in case.evaluated.values()
        for reference in outcome.references
        if reference.parts[1:] == () or reference.parts[-1].startswith(("pfh", *_OF_SERVICE))
    }
    for key, conditions in case.conditions.items():
        for node in (n for condition in conditions for n in walk(condition.statement.expression)):
            parts = (key, node.name) if isinstance(node, Name) else getattr(node, "parts", ("",))
            if parts[-1] in _OF_SERVICE:
                used.add(parts[0] if parts[0] in case.items else key)
    for item in case.graph.of_kind("calculation"):
        result = case.evaluated[item.id].result
        linked = item.links.get("demonstrates") or item.links.get("compares_with")
        if result and "pfh" in result.outputs and not linked and item.id not in used:
            yield item.problem(
                Rule.UNUSED_PFH,
                f"The pfh of {item.id} counts towards no THR. Add :demonstrates:, or "
                ":compares_with: for an alternative.",
            )
