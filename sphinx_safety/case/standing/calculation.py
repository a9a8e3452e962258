"""A calculation's outputs, and whether it is sound."""

from typing import Any

from sphinx_safety.case.evidence.support import Support
from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.case.lineage import stored
from sphinx_safety.case.standing import Standing, Values, plain, units_in
from sphinx_safety.diagnostics import Level, Severity
from sphinx_safety.language import syntax
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.methods.framework import Origin

_GIVEN = (Origin.INPUT, Origin.DEFAULT, Origin.ARGUMENT)


class Calculated(Standing):
    """Of any item that is evaluated, as a THR's value is too."""

    def uses(self) -> list[str]:
        conditions = self.case.conditions.get(self.key, ())
        nodes = (node for each in conditions for node in syntax.walk(each.statement.expression))
        required = (node.parts[0] for node in nodes if isinstance(node, syntax.Reference))
        return [*self.case.evaluated[self.key].uses, *required]

    def files(self) -> tuple[str, ...]:
        return self.case.evaluated[self.key].files

    def stored(self) -> dict[str, Any]:
        case, key = self.case, self.key
        result = case.evaluated[key].result
        given = [v for v in result.values if v.origin in _GIVEN] if result else []
        inputs: Values = {v.name: v.text if v.quantity is None else v.quantity for v in given}
        data: dict[str, Any] = {
            "inputs": plain(inputs),
            "units": units_in(inputs) | units_in(self.values()),
            "uses": list(map(str, case.evaluated[key].references)),
            "files": list(self.files()),
            "objection": result.objection if result else None,
        }
        if result and result.objection:
            data["objected"] = sorted(result.objected)
        numbers = (
            n for n, value in (inputs | self.values()).items() if isinstance(value, Quantity)
        )
        names = (name for name in numbers if name != "margin" or result)
        data["rests_on"] = stored.as_data({name: case.lineage[key, name] for name in names})
        if second := case.second_opinions.get(key):
            data["second_opinion"] = dict(second)
        if spreads := case.spreads.get(key):
            data["uncertainty"] = {
                n: s.summary() | {"samples": s.count} for n, s in spreads.items()
            }
        return data


class Calculation(Calculated):
    kinds = ("calculation",)

    def values(self) -> Values:
        result = self.case.evaluated[self.key].result
        return dict(result.outputs) if result else {}

    def grounds(self) -> dict[str, Support]:
        case, result = self.case, self.case.evaluated[self.key].result
        cautions = (c for c in (result.cautions if result else ()) if not c.doubt)
        rules = (caution.rule for caution in cautions if caution.rule.level is not Level.DOUBT)
        thrs = (case.thrs[key] for key in case.graph.targets(self.key, "demonstrates"))
        sound = (
            result is not None
            and all(condition.holds for condition in case.conditions[self.key])
            and all(case.settings.severity(rule) is Severity.WARNING for rule in rules)
            and all(thr.verdict is not Verdict.UNMET for thr in thrs)
        )
        return {self.key: Support.SUPPORTED if sound else Support.UNDERMINED}
