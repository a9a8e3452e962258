"""From items to an assessment."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from sphinx_safety.case.assessment import Assessment, Project
from sphinx_safety.case.evaluation.cache import Cache
from sphinx_safety.case.evaluation.evaluator import Evaluator
from sphinx_safety.case.evaluation.outcomes import Evaluated, Fault, downstream
from sphinx_safety.case.evaluation.sample_statistics import Spreads
from sphinx_safety.case.evidence.checking import read_evidence, with_tested_links
from sphinx_safety.case.evidence.related_cases import read_related, with_related_items
from sphinx_safety.case.evidence.review_file import read_reviews
from sphinx_safety.case.evidence.support import Support, spread_support
from sphinx_safety.case.judgement.answers import settle
from sphinx_safety.case.judgement.hazard_risks import assess_risks
from sphinx_safety.case.judgement.independence import assess_roles
from sphinx_safety.case.judgement.require_lines import Condition, check_conditions, own_faults
from sphinx_safety.case.judgement.sil_levels import assess_integrity
from sphinx_safety.case.judgement.thr_verdicts import judge_thrs
from sphinx_safety.case.lineage.tracing import Tracer
from sphinx_safety.case.model.digests import digest_of
from sphinx_safety.case.model.files import ProjectFiles
from sphinx_safety.case.model.items import Graph, Item, Lost
from sphinx_safety.case.model.settings import CONF, Settings
from sphinx_safety.case.queries.review_states import review_states
from sphinx_safety.case.queries.values import value_of
from sphinx_safety.case.rules import check_rules
from sphinx_safety.case.standing import standing_of
from sphinx_safety.diagnostics import Finding, InputError, Level, Location, Problem, Rule, Severity
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.language.syntax import Reference


def assess(
    items: Iterable[Item],
    settings: Settings | None = None,
    project: Project | None = None,
    lost: Sequence[Lost] = (),
    problems: Iterable[Problem] = (),
) -> Assessment:
    """Evaluate and judge a case. ``problems`` are those met while reading it."""
    settings, project = settings or Settings(), project or Project()
    files, listed = ProjectFiles(project.root, settings.data_paths), list(items)
    cache = Cache(project.cache, project.progress)
    related, evidence = read_related(listed, files), read_evidence(listed, files, cache)
    graph = Graph(with_related_items(with_tested_links(listed, evidence), related))
    reviews = read_reviews(files)

    def evaluate(known: Mapping[str, Evaluated]) -> tuple[Assessment, dict[str, Fault]]:
        providers = {key: other.value for key, other in related.items()}
        evaluator = Evaluator(graph, settings, files, providers, known, cache=cache)
        evaluated = evaluator.evaluate_all()
        spreads, faults = _sample(evaluator)
        lineage = Tracer(evaluator, related)
        thrs = judge_thrs(lineage, lost, spreads)
        integrity = assess_integrity(lineage, thrs)
        case = Assessment(
            project=project,
            settings=settings,
            graph=graph,
            evaluator=evaluator,
            evaluated=evaluated,
            lineage=lineage,
            conditions={},
            thrs=thrs,
            hazards=assess_risks(lineage, thrs),
            integrity=integrity,
            organisation=assess_roles(graph, integrity.rigour, settings.role_profile),
            files=dict(sorted({**project.sources, **files.digests}.items())),
            related=related,
            evidence=evidence,
            reviews=reviews,
            spreads=spreads,
        )
        conditions = _conditions(case)
        return replace(case, conditions=conditions), faults | own_faults(conditions)

    case, faults = evaluate({})
    while faults:
        # An unusable require line or distribution breaks its calculation, and all that rests on it.
        stale = downstream(case.users, faults)
        known = {key: outcome for key, outcome in case.evaluated.items() if key not in stale}
        for key, fault in faults.items():
            known[key] = replace(case.evaluated[key], result=None, fault=fault)
        case, faults = evaluate(known)
    case = replace(case, support=spread_support(graph, dict(_grounds(case, lost))))
    case = replace(case, review_states=review_states(case))
    found = [
        *problems,
        *(Problem(Rule.LOST_ITEM, entry.item, entry.location, entry.message) for entry in lost),
        *check_rules(case),
    ]
    return with_problems(case, found)


def with_problems(case: Assessment, problems: Iterable[Problem]) -> Assessment:
    """The case with further findings, errors first and each in the order of the files."""
    earlier = [finding for finding in case.findings if finding.rule is not Rule.ANSWER_UNUSED]
    earlier += [answered.doubt for answered in case.answered]
    found = list(dict.fromkeys([*earlier, *(_judged(case, problem) for problem in problems)]))
    found.sort(key=lambda f: (f.location, f.rule.label))
    unjudged = {key for key, outcome in case.evaluated.items() if outcome.result is None}
    answered, unused = settle(case.items, found, unjudged)
    settled = {entry.doubt for entry in answered}
    findings = [finding for finding in found if finding not in settled]
    findings += dict.fromkeys(_judged(case, problem) for problem in unused)
    findings.sort(key=lambda f: (f.severity is Severity.WARNING, f.location, f.rule.label))
    return replace(case, findings=tuple(findings), answered=tuple(answered))


def _judged(case: Assessment, problem: Problem) -> Finding:
    rule, key = problem.rule, problem.item
    # A doubt that names nothing is about its item as a whole.
    doubt = problem.doubt or (key if key and rule.level is Level.DOUBT else "")
    location = Location(case.project.conf) if problem.location == CONF else problem.location
    severity = case.settings.severity(rule, bool(doubt))
    return Finding(rule, key, location, problem.message, severity, doubt=doubt, bare=problem.bare)


def with_files(case: Assessment, labels: Iterable[str]) -> Assessment:
    """The case with further input files, which have been read already."""
    added = {label: digest_of(case.project.root / label) for label in labels}
    return replace(case, files=dict(sorted({**case.files, **added}.items()))) if added else case


def _sample(evaluator: Evaluator) -> tuple[Spreads, dict[str, Fault]]:
    results = (outcome.result for outcome in evaluator.done.values() if outcome.result)
    if not any(value.distribution for result in results for value in result.values):
        return {}, {}
    from sphinx_safety.case.evaluation.sampling import sample_case  # numpy is slow to import

    return sample_case(evaluator)


def _grounds(case: Assessment, lost: Sequence[Lost]) -> Iterator[tuple[str, Support]]:
    """What stands or falls by itself."""
    for item in case.items.values():
        yield from standing_of(case, item).grounds().items()
    for entry in lost:
        # What was lost may have been the evidence against it.
        for key in case.items.keys() & re.findall(r"[\w-]+", entry.text):
            yield key, Support.UNDERMINED


def _conditions(case: Assessment) -> Mapping[str, tuple[Condition, ...]]:
    def number(reference: Reference) -> Quantity:
        value = value_of(case, reference)
        if isinstance(value, str):
            raise InputError(f"{reference} is a word, and 'require' compares numbers.")
        return value

    return {
        item.id: check_conditions(item, case.lineage, number)
        for item in case.graph.of_kind("calculation")
    }
