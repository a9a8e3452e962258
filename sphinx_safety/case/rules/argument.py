"""Rules on claims, arguments, evidence and what else needs support."""

import re
from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evidence.support import Support, supporters
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.settings import CONF
from sphinx_safety.diagnostics import Problem, Rule, listed
from sphinx_safety.readers.junit import TestResult


def _lacking(case: Assessment, item: Item, rule: Rule, lack: str) -> Problem:
    key, state, said = item.id, case.support[item.id], f"{item.id} {lack}:"
    below = [*supporters(case.graph, key), *case.graph.targets(key, "assumes")]
    if causes := [other for other in below if case.support[other] is state]:
        verb = "are" if causes[1:] else "is"
        message = f"{said} it rests on {listed(causes)}, which {verb} {state}."
        return item.problem(rule, f"{message} Mend or complete that.")
    if state is Support.UNDERMINED:
        return item.problem(rule, f"{said} something that names it was lost. Mend that.")
    message = f"{said} nothing supports it. Give evidence ':supports: {key}'."
    return item.problem(rule, message).as_bare()


def check_claims(case: Assessment) -> Iterator[Problem]:
    claims = case.graph.of_kind("claim")
    if case.hazards and not claims:
        yield Problem(
            Rule.CLAIM_MISSING, None, CONF, "The case makes no claim. Write what it shows."
        ).as_bare()
    for item in claims:
        state = case.support[item.id]
        if state is not Support.SUPPORTED:
            rule = Rule.CLAIM_UNDERMINED if state is Support.UNDERMINED else Rule.CLAIM_UNSUPPORTED
            yield _lacking(case, item, rule, f"is {state}")
        below = case.graph.sources(item.id, "supports")
        if bare := [key for key in below if case.items[key].kind not in ("argument", "claim")]:
            yield item.problem(
                Rule.ARGUMENT_MISSING,
                f"No argument joins {listed(bare)} to {item.id}. Put one between them that says "
                "why this shows the claim.",
            )


def check_ties(case: Assessment) -> Iterator[Problem]:
    for item in (*case.graph.of_kind("argument"), *case.graph.of_kind("evidence")):
        if not item.links.get("supports") and not item.links.get("closes"):
            yield item.problem(
                Rule.SUPPORT_UNTIED, f"{item.id} supports nothing. Add :supports:."
            ).as_bare()


def _described(test: TestResult) -> str:
    """A name that reads like several sentences is quoted, so that none is taken for ours."""
    name = f"'{test.name}'" if re.search(r"[.:;?] ", test.name) else test.name
    return f"{name} ({test.outcome}{': ' if test.reason else ''}{test.reason})"


def check_evidence(case: Assessment) -> Iterator[Problem]:
    for key, checked in case.evidence.items():
        item = case.items[key]
        for fault in checked.faults:
            yield item.problem(Rule.EVIDENCE_UNREADABLE, f"{key}: {fault}")
        if bad := [_described(test) for test in checked.tests if test.outcome != "passed"]:
            remedy = (
                "Mend the cause, and cite a whole run in which they pass at the first attempt."
                if any(test.reason for test in checked.tests)
                else "Make them pass, or correct :tests:."
            )
            yield item.problem(
                Rule.TEST_NOT_PASSED,
                f"{key} cites tests that did not pass in {item.options['junit']}: {listed(bad)}. "
                f"{remedy}",
            )
        for doubt in checked.doubts:
            yield item.problem(Rule.TESTS_IN_DOUBT, f"{key}: {item.options['junit']}: {doubt}")
        if not checked.cited:
            message = f"{key} is not at hand yet. Give it a :file:, :junit: or :reference:."
            yield item.problem(Rule.EVIDENCE_OPEN, message).as_bare()


def check_needed_support(case: Assessment) -> Iterator[Problem]:
    for kind, rule, lack in (
        ("safety-requirement", Rule.REQUIREMENT_UNVERIFIED, "is not verified"),
        ("assumption", Rule.ASSUMPTION_OPEN, "is neither shown nor closed by an srac"),
        ("tool", Rule.TOOL_UNQUALIFIED, "is not qualified"),
    ):
        for item in case.graph.of_kind(kind):
            if case.support[item.id] is not Support.SUPPORTED:
                yield _lacking(case, item, rule, lack)
