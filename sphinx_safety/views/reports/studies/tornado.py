"""How far each input alone moves a result."""

import math
from functools import lru_cache
from typing import NamedTuple

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.quantities import PLAIN, parse_quantity
from sphinx_safety.methods.framework import Kind
from sphinx_safety.views.figures.drawing.plot import COLOURS, chart, label_numbers, to_svg
from sphinx_safety.views.model import Block, Cell, Code, Figure, Folded, Link, Number, Table
from sphinx_safety.views.reports import Report, Request
from sphinx_safety.views.reports.studies.targets import axis_label, read_target

_MAX_BARS = 12


class Swing(NamedTuple):
    calculation: str
    name: str
    lower: float
    now: float
    higher: float


@lru_cache(maxsize=64)
def swings(case: Assessment, argument: str, written_factor: str) -> list[Swing]:
    import numpy as np

    from sphinx_safety.case.queries.what_if import studies_of

    factor = parse_quantity(written_factor)
    if factor.dimension != PLAIN or not 1 < factor.value <= 1000:
        raise InputError("Give the :factor: as a plain number above 1, up to 1000.")
    found = []
    for key, value, study in studies_of(case, read_target(case, argument)[0])[0]:
        assert value.quantity is not None
        steps, now = np.array([1 / factor.value, 1, factor.value]), value.quantity.value
        # For a coverage or a K, what counts is the part that is missed.
        points = 1 - (1 - now) / steps if value.kind is Kind.FRACTION and now > 0.5 else now * steps
        results = study.values(np.clip(points, *value.limits)).tolist()
        found.append(Swing(key, value.name, *(results[1] if math.isnan(r) else r for r in results)))
    if not found:
        raise InputError(f"{argument} rests on no input that can vary. Name another result.")
    return sorted(found, key=lambda swing: -abs(swing.higher - swing.lower))[:_MAX_BARS]


def _build(case: Assessment, request: Request) -> list[Block]:
    factor, name = request.options.get("factor", "2"), request.argument.strip()
    found, (target, unit) = swings(case, name, factor), read_target(case, name)
    with chart(1.1 + 0.24 * len(found)) as axes:
        rows, now = range(len(found)), found[0].now
        axes.barh(
            rows, [s.lower - now for s in found], 0.6, now, color=COLOURS[0], label="input lower"
        )
        axes.barh(
            rows,
            [s.higher - now for s in found],
            0.6,
            now,
            color=COLOURS[1],
            hatch="//",
            label="input higher",
        )
        axes.axvline(now, color="black", linewidth=0.8)
        if not target[1] and (budget := case.thrs[target[0]].thr):
            axes.axvline(budget, color="#b91c1c", dashes=(6, 2), label="THR")
        axes.set_yticks(rows, [f"{s.calculation}.{s.name}" for s in found])
        axes.set(xlabel=axis_label(name, unit), ylim=(len(found) - 0.4, -0.6))
        axes.locator_params("x", nbins=4)
        label_numbers(axes, "x")
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
        svg = to_svg(axes)
    cells: list[list[Cell]] = [
        [
            Link(s.calculation),
            Code(s.name),
            *(Number(unit._replace(value=v)) for v in (s.lower, s.higher)),
        ]
        for s in found
    ]
    caption = (
        f"{name} with each input lower and higher by a factor of {factor}. For a fraction above "
        "50 %, the factor applies to what it lacks of 100 %."
    )
    return [
        Figure(svg, caption),
        Folded("Values", [Table(("Calculation", "Input", "Lower", "Higher"), cells)]),
    ]


def _check(case: Assessment, request: Request) -> None:
    swings(case, request.argument.strip(), request.options.get("factor", "2"))


REPORT = Report(
    "tornado",
    "The inputs that move a result most, as a tornado chart.",
    _build,
    {"factor": "By how much each input is lowered and raised; 2 when left out."},
    argument="A THR, a calculation or CALC.output.",
    check=_check,
)
