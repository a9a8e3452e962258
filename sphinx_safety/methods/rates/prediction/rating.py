"""From the rules that select a part to its failure rate."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.rates.prediction.entries import Entry
from sphinx_safety.methods.rates.prediction.handbook.handbooks import Catalogue
from sphinx_safety.methods.rates.prediction.handbook.markings import UnclearMarking, read_marking
from sphinx_safety.methods.rates.prediction.handbook.models import Estimate, Model
from sphinx_safety.methods.rates.prediction.handbook.part_conditions import (
    COMMON,
    SELF_HEATING,
    STRESSES,
    Conditions,
    Load,
    Setting,
)
from sphinx_safety.methods.rates.prediction.supplier import SupplierRate

_ALWAYS_ACCEPTED = COMMON | {rated for _, rated in STRESSES.values()}

#: What a bill's value says of a parameter. None stands for a marking that is unclear.
Markings = tuple[tuple[str, float | None], ...]


@dataclass(eq=False, slots=True)
class Rating:
    """``estimates`` come highest first, and ``model`` is the part's family even where a
    supplier's rate is the highest. ``duty`` is the factor for idle time."""

    model: Model | None
    estimates: tuple[Estimate, ...]
    duty: float
    loads: tuple[Load, ...]

    @property
    def rate(self) -> float:
        return self.estimates[0].rate * self.duty


class Sources(NamedTuple):
    """What a part's rules come to.

    ``accepts`` are the parameters that can matter to it, and ``particular`` those that are given
    for this very part, by its designator or in its own row.
    """

    settings: Mapping[str, Setting]
    models: tuple[Model, ...] = ()
    rates: tuple[SupplierRate, ...] = ()
    exclusion: str | None = None
    accepts: frozenset[str] = _ALWAYS_ACCEPTED
    particular: frozenset[str] = frozenset()
    rank: int = 0

    def then(self, entry: Entry, default: bool = False, particular: bool = False) -> Sources:
        """With an entry that is stronger than all before it. A ``default`` selects every part."""
        settings = dict(self.settings)
        for name, value in entry.settings.items():
            # What the calculation says of the whole bill beats a project's default.
            if not default or name not in settings or settings[name].assumed:
                settings[name] = Setting(value, self.rank, default)
        models, rates, exclusion, accepts = self.models, self.rates, self.exclusion, self.accepts
        if entry.models is not None:
            models, exclusion = entry.models, entry.source if entry.excluded else None
            rates = rates if models else ()
            accepts = accepts.union(*(model.accepts for model in models))
        if entry.rate is not None:
            rates, exclusion, accepts = (*rates, entry.rate), None, accepts | SELF_HEATING
        for applied, rated in STRESSES.values():
            if rated in settings and applied not in accepts:
                accepts |= {applied}
        own = self.particular.union(entry.settings) if particular else self.particular
        return Sources(settings, models, rates, exclusion, accepts, own, self.rank + 1)


def markings(sources: Sources, value: str, catalogue: Catalogue) -> Markings:
    """The parameters that the bill's value gives. They win, so a changed value is never missed."""
    found: list[tuple[str, float | None]] = []
    for parameter in catalogue.marked:
        if parameter.name in sources.accepts:
            try:
                if number := read_marking(parameter, value):
                    found.append((parameter.name, number))
            except UnclearMarking:
                if parameter.name not in sources.particular:
                    found.append((parameter.name, None))
    return tuple(found)


def rate(sources: Sources, marked: Markings, catalogue: Catalogue) -> Rating:
    if not sources.models and not sources.rates:
        raise InputError(
            "No rule gives a model or a rate. Add one; for a line that is no part, use the model "
            "'excluded' with a reason."
        )
    conditions = _conditions(sources, marked, catalogue)
    modelled = [(model.estimate(conditions), model) for model in sources.models]
    model = max(modelled, key=lambda pair: pair[0].rate)[1] if modelled else None
    stress = None
    if model is not None:
        conditions, stress = conditions.with_defaults(model.defaults), model.stress
    estimates = [estimate for estimate, _ in modelled]
    estimates += [supplier.estimate(conditions, stress) for supplier in sources.rates]
    estimates.sort(key=attrgetter("rate"), reverse=True)
    loads = list(conditions.loads(stress, heats=model is None or model.heats))
    # A rival model with the higher rate must not hide what overstresses the part by another.
    for rival in sources.models:
        if rival is not model:
            seen = conditions.with_defaults(rival.defaults).loads(rival.stress, rival.heats)
            loads += [load for load in seen if load.ratio not in [it.ratio for it in loads]]
    return Rating(model, tuple(estimates), _duty_factor(conditions), tuple(loads))


def _conditions(sources: Sources, marked: Markings, catalogue: Catalogue) -> Conditions:
    if not marked:
        return Conditions(sources.settings, catalogue.parameters)
    settings, doubts = dict(sources.settings), {}
    for name, number in marked:
        if number is None:
            settings.pop(name, None)
            doubts[name] = (
                f"the bill's value leaves the {name} in doubt; write it like 4.7uF or 8MHz, "
                "without a thousands separator, or give it in a rule for this designator"
            )
        else:
            settings[name] = Setting(number, sources.rank)
    return Conditions(settings, catalogue.parameters, doubts)


def _duty_factor(conditions: Conditions) -> float:
    duty = conditions.number("duty_cycle") if "duty_cycle" in conditions.settings else 1.0
    if duty == 1:
        return 1.0
    if "dormant_ratio" not in conditions.settings:
        raise InputError(
            "A duty_cycle below 100 % needs a dormant_ratio, since idle parts fail too. Add it."
        )
    return duty + (1 - duty) * conditions.number("dormant_ratio")
