"""Rules on related cases and their application conditions."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evidence.related_cases import published_at
from sphinx_safety.case.evidence.support import closing_of
from sphinx_safety.diagnostics import Problem, Rule


def check_related_cases(case: Assessment) -> Iterator[Problem]:
    for key, other in case.related.items():
        item = case.items[key]
        if other.fault:
            yield item.problem(Rule.RELATED_CASE, f"{key}: {other.fault}")
        elif other.data["stage"] != "release" or "warning" in other.data["changed_rules"].values():
            how = "as a draft" if other.data["stage"] != "release" else "with rules relaxed"
            message = f"{key} passed only {how}. Pin a release of it with no rule relaxed."
            yield item.problem(Rule.RELATED_CASE_DRAFT, message)
        if "published" in item.options and not published_at(item):
            message = f"{key}: Give :published: as an https address or a relative path."
            yield item.problem(Rule.INVALID_OPTION, message)


def check_doubts_left_open(case: Assessment) -> Iterator[Problem]:
    """They are raised under either set, so that they reach the top of a chain of cases."""
    rules = {rule.label: rule for rule in Rule}
    for key, other in case.related.items():
        for found in () if other.fault else other.data["findings"]:
            if found["doubt"]:
                yield case.items[key].problem(
                    rules.get(found["rule"], Rule.MODEL_IN_DOUBT),
                    f"{key}: That case has left a doubt open. {found['message']}",
                    doubt=".".join(filter(None, (found["item"], found["doubt"]))),
                )


def check_conditions_are_closed(case: Assessment) -> Iterator[Problem]:
    for key, other in case.related.items():
        for condition in (f"{key}.{name}" for name in other.conditions):
            if closing_of(case.graph, case.support, condition) == "open":
                yield case.items[key].problem(
                    Rule.CONDITION_OPEN,
                    f"{condition} ({case.items[condition].title}) is open. Give sound evidence "
                    f"':closes: {condition}', or pass it on in an srac with that link.",
                )


def check_what_is_closed(case: Assessment) -> Iterator[Problem]:
    for item in (item for item in case.items.values() if item.safety):
        for key in case.graph.targets(item.id, "closes"):
            target = case.items[key]
            if key == item.id or target.kind not in (None, "srac", "assumption", "hazard"):
                message = f"{item.id} cannot close {key}. Point :closes: to another srac or an assumption."
                yield item.problem(Rule.WRONG_LINK, message)
