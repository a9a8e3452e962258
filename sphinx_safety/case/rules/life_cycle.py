"""Rules on closing hazards, phases, techniques and the structure of the case."""

from collections.abc import Iterator
from itertools import combinations

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evidence.support import Support
from sphinx_safety.case.judgement.sil_levels import thrs_of
from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.case.model.sections import SECTIONS
from sphinx_safety.case.model.settings import CONF
from sphinx_safety.case.queries.life_cycle import (
    ORDERED_REPORTS,
    PHASE_REPORTS,
    date_of,
    phase_reports,
    recommendation_of,
)
from sphinx_safety.diagnostics import Problem, Rule
from sphinx_safety.methods.sil_bands import sil_name


def check_closed_hazards(case: Assessment) -> Iterator[Problem]:
    for key in (key for key, hazard in case.hazards.items() if hazard.status == "closed"):
        thrs = thrs_of(case.graph, [key])
        measures = [m for m in case.graph.sources(key, "mitigates") if case.items[m].kind != "srac"]
        below = {other for measure in measures for other in case.graph.below(measure, "refines")}
        gaps = [
            *(["it has no THR"] if not thrs else []),
            *(f"{thr} is not met" for thr in thrs if case.thrs[thr].verdict is not Verdict.MET),
            *(
                ["it has no requirement"]
                if all(case.items[m].kind == "safety-function" for m in below)
                else []
            ),
            *(
                f"{m} is not verified"
                for m in sorted(below)
                if case.support[m] is not Support.SUPPORTED
            ),
        ]
        if gaps:
            message = (
                f"{key} is closed, but {'; '.join(gaps)}. Set ':status: controlled' till then."
            )
            yield case.items[key].problem(Rule.HAZARD_CLOSURE, message)


def check_transferred_hazards(case: Assessment) -> Iterator[Problem]:
    for key in (key for key, hazard in case.hazards.items() if hazard.status == "transferred"):
        item = case.items[key]
        if not item.options.get("receiver"):
            yield item.problem(
                Rule.HAZARD_TRANSFER, f"{key} is transferred to nobody. Add a :receiver:."
            )
        if not any(
            case.graph.sources(key, link, "srac") for link in ("mitigates", "closes", "supports")
        ):
            message = (
                f"{key} is transferred without a condition. Write an srac with ':mitigates: {key}'."
            )
            yield item.problem(Rule.HAZARD_TRANSFER, message)


def check_phases(case: Assessment) -> Iterator[Problem]:
    for item in case.graph.of_kind("evidence"):
        if "date" in item.options and date_of(item) is None:
            message = (
                f"{item.id}: The :date: '{item.options['date']}' is unclear. Write 2030-01-31."
            )
            yield item.problem(Rule.INVALID_OPTION, message)
    for phase, reports in phase_reports(case).items():
        ordered = [(kind, item) for kind in ORDERED_REPORTS for item in reports.get(kind, ())]
        if missing := [kind for kind in PHASE_REPORTS if kind not in reports]:
            message = f"Phase '{phase}' has no {', '.join(missing)} report. Add each as evidence."
            yield ordered[0][1].problem(Rule.PHASE_INCOMPLETE, message)
        for _, item in ordered:
            if "date" not in item.options:
                message = f"{item.id} has no :date:, so its order cannot be checked. Add one."
                yield item.problem(Rule.PHASE_INCOMPLETE, message)
        for (kind, first), (later_kind, later) in combinations(ordered, 2):
            before, after = date_of(first), date_of(later)
            if kind != later_kind and before and after and after < before:
                yield later.problem(
                    Rule.PHASE_ORDER,
                    f"The {later_kind} report {later.id} ({after}) is older than the {kind} report "
                    f"{first.id} ({before}), on which it must build. Issue it again.",
                )


def check_techniques(case: Assessment) -> Iterator[Problem]:
    for item in case.graph.of_kind("technique"):
        found, used = recommendation_of(case, item), item.choice("used")
        if found is None:
            message = f"{item.id}: Give the :recommendation: for SIL 1 to 4, such as R, R, HR, M."
            yield item.problem(Rule.INVALID_OPTION, message)
            continue
        level, mark = sil_name(found[0]), found[1]
        if (mark, used) == ("M", "no"):
            yield item.problem(
                Rule.TECHNIQUE_MANDATORY, f"{item.id} is mandatory at {level}. Use it."
            )
        elif (mark, used) in (("HR", "no"), ("NR", "yes")) and "rationale" not in item.options:
            said = "highly recommended but not used" if mark == "HR" else "not recommended but used"
            message = f"{item.id} is {said} at {level}. Give a :rationale:."
            yield item.problem(Rule.TECHNIQUE_UNJUSTIFIED, message)


def check_sections(case: Assessment) -> Iterator[Problem]:
    marked = {section.name for section in case.project.sections}
    if not case.empty and (missing := [name for name in SECTIONS if name not in marked]):
        names = "any of the twelve of EN 50129" if not marked else ", ".join(missing)
        message = f"No section is marked as {names}. Mark each with a safety-section directive."
        yield Problem(Rule.SECTION_MISSING, None, CONF, message)
    for section in (section for section in case.project.sections if section.empty):
        message = (
            f"The section '{SECTIONS[section.name]}' is empty. Write it, or why it does not apply."
        )
        yield Problem(Rule.SECTION_MISSING, None, section.location, message)
    for place in case.project.to_do:
        message = "A safety-todo is left here. Do what it says, and remove it."
        yield Problem(Rule.TEMPLATE_TEXT, None, place, message).as_bare()
