"""Component rates from a prediction, with no part of the bill left out."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sphinx_safety.diagnostics import listed
from sphinx_safety.language.formatting import format_rate
from sphinx_safety.methods.framework import InputError, Worksheet
from sphinx_safety.methods.rates.fmeda.rows.components import Component, count_pieces, references_in
from sphinx_safety.methods.rates.fmeda.rows.names import fold
from sphinx_safety.methods.rates.prediction.result import PartRate, Prediction
from sphinx_safety.relations import grouped

_LISTED_PARTS = 12


class PredictedParts:
    """The parts of the calculation that the input ``prediction`` names."""

    def __init__(self, sheet: Worksheet) -> None:
        self._sheet = sheet
        self._line = sheet.line("prediction")
        self._name = sheet.word("prediction")
        prediction = sheet.result_of(self._name, self._line).model
        if not isinstance(prediction, Prediction):
            raise InputError(
                f"{self._name} is not a prediction. Name a calculation with :method: prediction.",
                line=self._line,
            )
        self._all = prediction.parts
        self._parts = grouped((fold(part.reference), part) for part in prediction.parts)
        self._absent = set(map(fold, (*prediction.not_fitted, *prediction.excluded)))

    def as_components(self) -> list[Component]:
        """Every part on its own, for an analysis without a table."""
        return [_with_parts(Component(part.reference, part.assembly), [part]) for part in self._all]

    def rate(self, components: Sequence[Component]) -> list[Component]:
        """The components with their rates. One whose parts differ in type becomes several."""
        covered: dict[tuple[int, frozenset[str]], Component] = {}
        rated: list[Component] = []
        absent: list[str] = []
        for component in components:
            parts = list(self._parts_of(component, absent))
            for part in parts:
                use = id(part), frozenset(map(fold, component.functions))
                if (other := covered.setdefault(use, component)) is not component:
                    raise component.rows[0].where.error(
                        f"{part.reference} is analysed here and in row "
                        f"{other.rows[0].row_number}. Keep one."
                    )
            rated += self._rated(component, parts)
        self._refuse_uncovered({identity for identity, _ in covered})
        if absent:
            self._sheet.note(
                f"Not counted, since {self._name} has them as not fitted or excluded: "
                f"{', '.join(absent)}."
            )
        return rated

    def _parts_of(self, component: Component, absent: list[str]) -> Iterator[PartRate]:
        row = component.rows[0]
        for reference in references_in(row):
            parts = self._parts.get(fold(reference), [])
            # Two boards may each have an R1.
            yield from [p for p in parts if fold(p.assembly) == fold(component.module)] or parts
            if parts or component.rate is not None:
                continue
            if fold(reference) not in self._absent:
                raise row.where.error(
                    f'"{reference}" has no rate here, and {self._name} has no such part. '
                    "Correct the reference, or enter its rate."
                )
            absent.append(reference)

    def _rated(self, component: Component, parts: Sequence[PartRate]) -> list[Component]:
        if component.rate is not None and component.rate_row is not None:
            count_pieces(component)
            predicted = math.fsum(part.quantity * part.rate for part in parts)
            reading = component.rate_row.reading("rate")
            if (reading.value + reading.rounding) * component.quantity < predicted:
                raise component.rate_row.error(
                    "rate",
                    f"gives less than the {format_rate(predicted)} that {self._name} predicts for "
                    f'"{component.name}". Clear the cell, or give the rate in the prediction.',
                )
            types = component.part_types or (_types_of(parts[0]) if parts else ())
            return [replace(component, part_types=types)]
        pieces = sum(part.quantity for part in parts)
        if component.quantity_row is not None and parts:
            listed = len(references_in(component.rows[0]))
            if component.quantity not in (pieces, listed if listed > 1 else pieces):
                raise component.quantity_row.error(
                    "quantity",
                    f"is {component.quantity:g}, but {self._name} has {pieces}. Make them agree.",
                )
        return [
            _with_parts(component, alike, parts) for alike in _by_type(component, parts).values()
        ]

    def _refuse_uncovered(self, covered: set[int]) -> None:
        missed = [part.reference for part in self._all if id(part) not in covered]
        if missed:
            raise InputError(
                f"{self._name} predicts {listed(missed, _LISTED_PARTS)}, which no row "
                "of the table covers. Add a row for each, even if its failures have no effect.",
                line=self._line,
            )


def _types_of(part: PartRate) -> tuple[str, ...]:
    return tuple(dict.fromkeys((f"{part.family} {part.type}".strip(), part.family)))


def _by_type(
    component: Component, parts: Sequence[PartRate]
) -> Mapping[tuple[str, ...], list[PartRate]]:
    return grouped((component.part_types or _types_of(part), part) for part in parts)


def _with_parts(
    component: Component, parts: Sequence[PartRate], of_row: Sequence[PartRate] = ()
) -> Component:
    """The component as these parts, at their mean rate. ``of_row`` is all that its row lists."""
    pieces = sum(part.quantity for part in parts)
    references = tuple(part.reference for part in parts)
    return replace(
        component,
        name=", ".join(references) if len(parts) < len(of_row) else component.name,
        module=component.module or parts[0].assembly,
        quantity=pieces,
        quantity_row=None,
        rate=math.fsum(part.quantity * part.rate for part in parts) / max(pieces, 1),
        part_types=component.part_types or _types_of(parts[0]),
        references=references,
    )
