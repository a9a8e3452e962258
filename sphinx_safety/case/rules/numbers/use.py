"""A rate counts as used only if the whole of it reaches a verdict."""

import re
from collections.abc import Iterator, Set

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evaluation.outcomes import downstream
from sphinx_safety.case.lineage import models
from sphinx_safety.case.lineage.causes import Key
from sphinx_safety.case.lineage.coverage import Coverage
from sphinx_safety.case.lineage.tracing import ACHIEVED, DERIVATION
from sphinx_safety.case.model.items import Item
from sphinx_safety.diagnostics import Problem, Rule, listed
from sphinx_safety.language import syntax
from sphinx_safety.language.quantities import at_most
from sphinx_safety.methods.framework import Result

_OF_SERVICE = ("unavailability", *models.OF_SERVICE)
#: Budgets, and the rates of safe failures.
_NO_TERM = re.compile(r"thr(?:_.*)?|lambda_s(?:[du]|afe)?(?:_.*)?")


def check_use(case: Assessment) -> Iterator[Problem]:
    use = _Use(case)
    unused = {}
    for item in case.graph.of_kind("calculation"):
        result = case.evaluated[item.id].result
        linked = item.links.get("demonstrates") or item.links.get("compares_with")
        if not result or "pfh" not in result.outputs or linked:
            continue
        # What serves an availability target may reach no THR, but hardly reaches one in part.
        is_service = item.id in use.let_be
        left_out = (use.for_thrs if is_service else use.counted).left_out(item.id)
        if left_out or (left_out is None and not is_service):
            unused[item.id] = left_out
    for key, left_out in unused.items():
        # One finding stands for a chain that leads nowhere, or to something broken.
        users = [user for user in case.users.get(key, ()) if user in case.evaluated]
        if not any(user in unused or case.evaluated[user].fault for user in users):
            yield use.problem(case.items[key], left_out)
    totals = {key for key, name in use.for_thrs.reached if use.is_total(key, name)}
    for item in case.graph.of_kind("calculation"):
        if item.id in totals:
            yield from use.dead_terms(item, unused.keys())


class _Use:
    def __init__(self, case: Assessment) -> None:
        self._case, lineage = case, case.lineage
        self.for_thrs = Coverage(lineage, ((key, ACHIEVED) for key in case.thrs))
        required = {
            key: [used for c in lines for used in lineage.keys_in(key, c.statement.expression)]
            for key, lines in case.conditions.items()
        }
        references = {
            key: [lineage.key_of(key, reference) for reference in outcome.references]
            for key, outcome in case.evaluated.items()
        }
        mentioned = [used for keys in references.values() for used in keys]
        #: Those that something names as a rate or a model, whatever it then does with it.
        self._named = {item for item, name in mentioned if _is_rate_or_model(name)}
        #: What is accounted for in some way, though it reaches no verdict.
        self._heeded = {*mentioned, *(used for keys in required.values() for used in keys)}
        self._heeded.update(
            (quote.reference.strip().replace('"', "").partition(".")[::2])
            for quote in case.project.quotes
        )
        # A model that serves an availability target has a pfh by the way.
        services = [key for keys in required.values() for key in keys if _is_service(key)]
        deciding = {item for item, _ in self.for_thrs.behind}
        for key, found in references.items():
            services += filter(_is_service, found) if key not in deciding else ()
        self.let_be = {item for item, _ in services}
        roots = [(key, name) for key in case.thrs for name in (ACHIEVED, DERIVATION)]
        roots += [key for risk in case.hazards.values() for key in risk.lineage.up.values]
        roots += [(item.id, "pfh") for item in case.items.values() if "compares_with" in item.links]
        roots += [
            used
            for key, keys in required.items()
            for used in keys
            if used[0] == key and key not in deciding and used[1] != "pfh"
        ]
        self.counted = Coverage(lineage, [*roots, *services])

    def problem(self, item: Item, left_out: list[str] | None) -> Problem:
        key, users = item.id, ", ".join(self._case.users.get(item.id, ()))
        if key not in self._named:
            return item.problem(
                Rule.UNUSED_PFH,
                f"The pfh of {key} counts towards no THR. Add :demonstrates:, or :compares_with: "
                "for an alternative.",
            )
        fault = (
            f"Only a part of {key} counts towards a THR, and not {listed(left_out)}"
            if left_out
            else f"The pfh of {key} counts towards no THR: {users} names it, but does not add it"
        )
        message = f"{fault}. Use the whole of it, or add :compares_with: for an alternative."
        is_sure = key not in self.let_be and self._matters(key, bool(left_out))
        return item.problem(Rule.UNUSED_PFH, message, doubt="" if is_sure else "pfh")

    def _matters(self, key: str, in_part: bool) -> bool:
        """Whether it was dropped on the way to a THR that it would make unmet."""
        case, result = self._case, self._case.evaluated[key].result
        assert result is not None
        if not result.has_rate("pfh") or result.method == "failure-propagation":
            return False
        takers = (user for user in case.users[key] if in_part or self._takes_as_rate(user, key))
        return any(
            thr.thr and thr.achieved and not at_most(thr.achieved + result["pfh"], thr.thr)
            for user in downstream(case.users, takers)
            for above in case.graph.above(user, "demonstrates", "apportions")
            if (thr := case.thrs.get(above))
        )

    def _takes_as_rate(self, user: str, key: str) -> bool:
        """Not where a formula only compares with it, or a tree has switched it off."""
        result = self._case.evaluated[user].result
        if result is None or result.method != "formula":
            return False
        ends = ((user, name) for name in self._ends(result) if result.has_rate(name))
        return any(item == key for item, _ in self._case.lineage.behind([*ends, (user, "pfh")]))

    def _ends(self, result: Result) -> list[str]:
        """The values that no other one of the formula is calculated from."""
        used = {
            node.name if isinstance(node, syntax.Name) else str(node)
            for value in result.values
            for node in (syntax.walk(value.expression) if value.expression else ())
            if isinstance(node, syntax.Name | syntax.Reference)
        }
        return [name for name in result.outputs if name not in used]

    def is_total(self, key: str, name: str) -> bool:
        """Whether a value is a pfh, or a rate that is made of others beside it. A data sheet has none."""
        used = (item for item, _ in self._case.lineage[key, name].up.values)
        result = self._case.lineage.result(key)
        return name == "pfh" or bool(result and result.has_rate(name) and key in used)

    def dead_terms(self, item: Item, told: Set[str]) -> Iterator[Problem]:
        """Rates and constants in a formula for a THR that nothing takes any notice of."""
        key, result = item.id, self._case.evaluated[item.id].result
        if result is None or result.method != "formula" or len(result.values) == 1:
            return
        for name in self._ends(result):
            value, own = result.named[name], (key, name)
            if name == "pfh" or own in self._heeded or own in self.counted.behind:
                continue
            behind = self._case.lineage.behind([own])
            is_rate = result.has_rate(name) and not _NO_TERM.fullmatch(name)
            is_term = (len(behind) == 1 and (key, "pfh") in self.for_thrs.reached) or (
                is_rate and (key, "pfh") not in behind
            )
            if is_term and told.isdisjoint(other for other, _ in behind):
                yield item.problem(
                    Rule.UNUSED_PFH,
                    f"{key}: Nothing uses '{name}', so it has no effect on the verdict. Use it, "
                    "or remove it.",
                    value.line,
                    name,
                )


def _is_rate_or_model(name: str) -> bool:
    return not name or models.output_of(name).startswith(("pfh", *_OF_SERVICE))


def _is_service(key: Key) -> bool:
    return models.output_of(key[1]).startswith(_OF_SERVICE)
