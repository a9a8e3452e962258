"""Rules on calculations."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import Problem, Rule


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
