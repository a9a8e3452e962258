"""A THR's rates and its verdict."""

from sphinx_safety.case.evidence.support import Support
from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.case.standing import Values, quantity
from sphinx_safety.case.standing.calculation import Calculated
from sphinx_safety.language.quantities import RATE

_GROUNDS = {Verdict.MET: Support.SUPPORTED, Verdict.UNMET: Support.UNDERMINED}


class Thr(Calculated):
    kinds = ("thr",)

    def values(self) -> Values:
        thr = self.case.thrs[self.key]
        values: Values = {"thr": quantity(thr.thr, RATE), "achieved": quantity(thr.achieved, RATE)}
        values["margin"] = quantity(thr.margin)
        if thr.spread and thr.thr:
            values |= {name: quantity(rate, RATE) for name, rate in thr.spread.summary().items()}
            values["chance_met"] = quantity(thr.spread.chance_at_most(thr.thr))
        return values

    def verdict(self) -> str:
        return self.case.thrs[self.key].verdict.value

    def grounds(self) -> dict[str, Support]:
        return {self.key: _GROUNDS.get(self.case.thrs[self.key].verdict, Support.UNSUPPORTED)}
