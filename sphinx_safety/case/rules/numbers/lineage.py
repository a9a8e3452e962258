"""Rules on what lies behind a value: shared causes, missions, and the cautions of related cases."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evaluation.evaluator import Evaluator
from sphinx_safety.case.lineage.causes import Flaw
from sphinx_safety.case.lineage.stored import items_behind
from sphinx_safety.case.lineage.tracing import ACHIEVED
from sphinx_safety.diagnostics import Problem, Rule
from sphinx_safety.language.formatting import format_quantity
from sphinx_safety.language.quantities import TIME, Quantity

#: Missions, and the results over them, that differ by less than this factor agree.
_SAME_MISSION, _SAME_RESULT = 1.01, 1.1
_CAUTIONS = {
    rule.label: rule
    for rule in (Rule.METHOD_CAUTION, Rule.PROPAGATION_LOOP, Rule.PART_OVERSTRESSED)
}


def check_flaws(case: Assessment) -> Iterator[Problem]:
    """A value that is too low is an error where something is decided by it, and else a doubt."""
    lineage = case.lineage
    deciding = [lineage[key, ACHIEVED].up for key in case.thrs]
    deciding += [risk.lineage.up for risk in case.hazards.values()]
    decided = {flaw for side in deciding for flaw in side.flaws}
    decided.update(flaw for thr in case.thrs.values() for flaw in thr.flaws)
    flaws = set(decided)
    for key, outcome in case.evaluated.items():
        if outcome.result and outcome.references:
            for found in (lineage[key, name] for name in outcome.result.outputs):
                # What a sum takes off again errs on the safe side. An availability does not.
                flaws.update(found.up.flaws if found.up.causes else found.flaws)
    told = set()
    for flaw in sorted(flaws, key=lambda f: (bool(f.doubt), f not in decided, f.line, f.reason)):
        about = (flaw.item, flaw.shared or flaw.reason)
        if flaw.rule is not Rule.THR_NOT_DEMONSTRATED and about not in told:
            told.add(about)
            doubt = flaw.doubt or ("" if flaw in decided else "unused value")
            yield case.items[flaw.item].problem(flaw.rule, _message(flaw), flaw.line, doubt)


def _message(flaw: Flaw) -> str:
    return f"{flaw.item}: {flaw.reason}. {flaw.remedy}"


def check_missions(case: Assessment) -> Iterator[Problem]:
    """A model with a shorter mission than the rest is as good as renewed when that mission ends."""
    told = set()
    for thr in case.thrs:
        hazards = case.graph.targets(thr, "limits")
        beside = (other for hazard in hazards for other in case.graph.sources(hazard, "limits"))
        sides = (case.lineage[key, ACHIEVED].up for key in dict.fromkeys((thr, *beside)))
        causes = (cause for side in sides for cause in side.causes.values())
        missions = {cause.item: cause.mission_time for cause in causes if cause.mission_time}
        longest = max(missions, key=missions.__getitem__, default="")
        for key, time in missions.items():
            if time * _SAME_MISSION < missions[longest] and (key, missions[longest]) not in told:
                told.add((key, missions[longest]))
                if _ages(case, key, missions[longest]):
                    item = case.reported_at(key)
                    yield item.problem(
                        Rule.TIMES_DISAGREE,
                        f"{key} is solved over {_hours(time)}, but counts towards one hazard with "
                        f"{longest}, which is in service for {_hours(missions[longest])}. The end "
                        "of the shorter mission acts as a test or a renewal. Solve both over "
                        "one mission_time.",
                        doubt="mission_time" if item.id == key else key,
                    )


def _hours(time: float) -> str:
    return format_quantity(Quantity(time, TIME), trim=True)


def _ages(case: Assessment, key: str, mission_time: float) -> bool:
    """Whether it would come out worse over this mission. That of a related case may."""
    if key not in case.evaluated:
        return True
    base, known = case.evaluator, dict(case.evaluated)
    first = known.pop(key).result
    longer = {key: {"mission_time": mission_time}}
    evaluator = Evaluator(base.graph, base.settings, base.files, base.providers, known, longer)
    second = evaluator.evaluate(key).result
    if first is None or second is None or second.objection:
        return True
    measures = (name for name in ("pfh", "pfd") if name in first.outputs and name in second.outputs)
    return any(second[name] > _SAME_RESULT * first[name] for name in measures)


def check_cautions_of_related_cases(case: Assessment) -> Iterator[Problem]:
    used: dict[str, set[str]] = {}
    for reference in (each for outcome in case.evaluated.values() for each in outcome.references):
        key, item, *_ = (*reference.parts, "")
        if key in case.related and item in case.related[key].items:
            used.setdefault(key, set()).add(item)
    for key, items in used.items():
        other = case.related[key]
        behind = {found for item in items for found in items_behind(other, item)}
        for finding in other.data["findings"]:
            if finding["item"] in behind and finding["rule"] in _CAUTIONS and not finding["doubt"]:
                message = f"In {key}, {finding['message']}"
                yield case.items[key].problem(_CAUTIONS[finding["rule"]], message)
