"""Rules on roles and their independence."""

import re
from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.independence import name_key
from sphinx_safety.case.model.settings import CONF
from sphinx_safety.diagnostics import Problem, Rule, suggest


def check_independence(case: Assessment) -> Iterator[Problem]:
    for breach in case.organisation.breaches:
        yield case.items[breach.role].problem(Rule.ROLE_INDEPENDENCE, breach.message)


def check_names(case: Assessment) -> Iterator[Problem]:
    """A name that matches nobody, or two names in one, would hide a breach."""
    people, superiors = case.organisation.holders, case.organisation.superiors
    for holder in people:
        item = holder.item
        for option in ("reports_to", "reviewer"):
            if (name := item.options.get(option)) and name_key(name) not in superiors:
                yield item.problem(
                    Rule.ROLE_REPORTING,
                    f"{item.id} has ':{option}: {name}', who holds no role. Correct the name, or "
                    f"give them the role 'other'.{suggest(name, (h.name for h in people))}",
                )
        if holder.key("reports_to") and holder.person in superiors[holder.person]:
            message = f"The reporting line of {holder.name} leads in a circle. Correct it."
            yield item.problem(Rule.ROLE_REPORTING, message)
        parts = {name_key(part) for part in re.split(r"[,;/&+(]|\band\b", holder.name)}
        if (parts - {holder.person}) & superiors.keys():
            yield item.problem(
                Rule.INVALID_OPTION,
                f"{item.id}: ':person: {holder.name}' holds the name of another role's holder. "
                "Write one vv-role a person, with the name spelt alike everywhere.",
            )
    for item in case.graph.of_kind("vv-role"):
        if item.options.get("person") and not name_key(item.options["person"]):
            yield item.problem(Rule.INVALID_OPTION, f"{item.id}: Give the :person: a name.")


def check_roles_are_held(case: Assessment) -> Iterator[Problem]:
    if case.empty:
        return
    holders, required = case.organisation.holders, case.settings.role_profile.required
    if vacant := [role for role in required if all(holder.role != role for holder in holders)]:
        message = f"Nobody is {', '.join(vacant)}. Write a vv-role for each."
        yield Problem(Rule.ROLE_MISSING, None, CONF, message)
    for item in case.graph.of_kind("safety-function"):
        held = {holder.role for holder in holders if holder.covers(item.id)}
        if uncovered := [role for role in required if role not in held and role not in vacant]:
            message = f"No {', '.join(uncovered)} covers {item.id}. Add it to a role's :covers:."
            yield item.problem(Rule.ROLE_MISSING, message)


def check_organisations_are_known(case: Assessment) -> Iterator[Problem]:
    holders = case.organisation.holders
    for rule in case.settings.role_profile.separations:
        if rule.by == "organisation" and any(holder.role in rule.roles for holder in holders):
            for holder in holders:
                if holder.role in (*rule.roles, *rule.others) and not holder.key("organisation"):
                    yield holder.item.problem(
                        Rule.ROLE_MISSING,
                        f"{holder.item.id} has no :organisation:, so the independence of the "
                        f"{' and '.join(rule.roles)} cannot be checked. Add it.",
                    )
