"""The case calculated again, with each Markov model's figure in place of its formula's."""

from collections.abc import Mapping
from dataclasses import replace

from sphinx_safety.case.evaluation.evaluator import Evaluator
from sphinx_safety.case.evaluation.outcomes import Evaluated, downstream, users_of
from sphinx_safety.case.evidence.related_cases import RelatedCase
from sphinx_safety.case.judgement.thr_verdicts import Comparison, combined
from sphinx_safety.case.model.items import Item

_SECOND = {"pfh": "pfh_markov", "pfd": "pfd_markov"}


class _ByModels(Evaluator):
    variant = "second opinion"

    def _attempt(self, item: Item) -> Evaluated:
        return _swapped(super()._attempt(item))


def _swapped(outcome: Evaluated) -> Evaluated:
    result = outcome.result
    if result is None or "pfh_markov" not in result.outputs or result.method == "formula":
        return outcome
    values = tuple(
        replace(value, quantity=result.outputs.get(_SECOND[value.name], value.quantity))
        if value.name in _SECOND
        else value
        for value in result.values
    )
    fingerprint = f"{outcome.fingerprint}, {_ByModels.variant}"
    return replace(outcome, result=replace(result, values=values), fingerprint=fingerprint)


def second_opinions(
    base: Evaluator, related: Mapping[str, RelatedCase], thrs: Mapping[str, Comparison]
) -> dict[str, dict[str, float]]:
    """By item, the outputs and achieved rates that come out differently."""
    known = {key: _swapped(outcome) for key, outcome in base.done.items()}
    moved = {key for key, outcome in known.items() if outcome is not base.done[key]}
    users = users_of({key: outcome for key, outcome in known.items() if key not in thrs})
    again = downstream(users, (user for key in (*moved, *related) for user in users.get(key, ())))
    providers = {key: other.second_opinion for key, other in related.items()}
    kept = {key: outcome for key, outcome in known.items() if key not in again}
    evaluator = _ByModels(base.graph, base.settings, base.files, providers, kept, cache=base.cache)
    second: dict[str, dict[str, float]] = {}
    for key in sorted(moved | again):
        first, other = base.done[key].result, evaluator.evaluate(key).result
        if first and other:
            both = (name for name in first.outputs if name in other.outputs)
            second[key] = {name: other[name] for name in both if other[name] != first[name]}
    ratios: dict[str, float] = {}
    for key, values in second.items():
        if "pfh" in values and (result := base.done[key].result) and result["pfh"] > 0:
            ratios[key] = values["pfh"] / result["pfh"]
    for key in base.graph.ordered_by("apportions")[0] if ratios else ():
        thr = thrs.get(key)
        if thr and thr.achieved and any(part.item in ratios for part in thr.contributions):
            # A spread is taken to keep its proportion.
            rates = [(part.rate or 0, ratios.get(part.item, 1)) for part in thr.contributions]
            now = combined([rate for rate, _ in rates], thr.scope)
            ratios[key] = combined([rate * ratio for rate, ratio in rates], thr.scope) / now
            second[key] = {"achieved": thr.achieved * ratios[key]}
    return {key: values for key, values in second.items() if values}
