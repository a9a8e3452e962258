"""An input, swept through the whole chain of calculations."""

import math
from functools import lru_cache

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evaluation.outcomes import downstream
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.quantities import RATE, Quantity, parse_quantity
from sphinx_safety.methods.framework import Curve, Kind, Origin, Plot
from sphinx_safety.relations import grouped
from sphinx_safety.views.figures.drawing.plot import draw_plot
from sphinx_safety.views.model import Block, Cell, Figure, Folded, Number, Table
from sphinx_safety.views.reports import Report, Request
from sphinx_safety.views.reports.studies.targets import axis_label, listed, read_target

MAX_POINTS = 200
_OPTIONS = {
    "from": "The lowest value, with its unit; a tenth of the present one when left out.",
    "to": "The highest value; ten times the present one when left out.",
    "outputs": "THRs, calculations or CALC.output, between commas: one curve each. "
    "When left out, the THRs that depend on the input.",
    "thr": "THRs to draw as lines, between commas.",
    "points": f"From 2 to {MAX_POINTS}; 21 when left out.",
    "scale": "log or linear; log for a range of ten or more when left out.",
}


def _inputs(
    case: Assessment, text: str
) -> tuple[list[tuple[str, str]], Quantity, tuple[float, float]]:
    found = [read_target(case, word) for word in listed(text)]
    if not found or len({value.dimension for _, value in found}) > 1:
        raise InputError("Name an input as CALC.input after the directive, or several of one unit.")
    for (key, name), _ in found:
        result = case.evaluated[key].result
        value = result.named[name] if result else None
        if (
            value is None
            or value.origin in (Origin.STEP, Origin.COMPUTED)
            or value.kind is Kind.COUNT
        ):
            raise InputError(f"{key}.{name} is computed or a count. Name an input that can vary.")
    assert value is not None
    return [key for key, _ in found], found[0][1], value.limits


def _points(
    options: dict[str, str], now: Quantity, limits: tuple[float, float]
) -> tuple[list[float], bool]:
    defaults = {"from": max(now.value / 10, limits[0]), "to": min(now.value * 10, limits[1])}
    ends = [
        parse_quantity(options[o]) if o in options else now._replace(value=v)
        for o, v in defaults.items()
    ]
    low, high = (end.value for end in ends)
    if any(end.dimension != now.dimension for end in ends) or low >= high:
        raise InputError(f"Give :from: below :to:, each as {now.dimension.describe()}.")
    scale, count = (
        options.get("scale", "log" if 0 < 10 * low <= high else "linear"),
        options.get("points", "21"),
    )
    if scale not in ("log", "linear") or (scale == "log" and low <= 0):
        raise InputError("Give the :scale: as linear, or as log for a range above zero.")
    if not (
        count.isascii() and count.isdigit() and len(count) < 4 and 2 <= int(count) <= MAX_POINTS
    ):
        raise InputError(f"Give :points: as a whole number from 2 to {MAX_POINTS}.")
    shares = [step / (int(count) - 1) for step in range(int(count) - 1)]
    return [
        *(low * (high / low) ** s if scale == "log" else low + (high - low) * s for s in shares),
        high,
    ], scale == "log"


@lru_cache(maxsize=64)
def _sweep(
    case: Assessment, argument: str, given: tuple[tuple[str, str], ...]
) -> tuple[Plot, Table]:
    import numpy as np

    from sphinx_safety.case.queries.what_if import Study

    options = dict(given)
    inputs, now, limits = _inputs(case, argument)
    points, log = _points(options, now, limits)
    reached = sorted(downstream(case.users, (key for key, _ in inputs)))
    thrs = list(
        dict.fromkeys(thr for key in reached for thr in case.graph.targets(key, "demonstrates"))
    )
    names = listed(options.get("outputs", "")) or thrs or [inputs[0][0]]
    targets = [read_target(case, name) for name in names]
    if len({value.dimension for _, value in targets}) > 1:
        raise InputError("The :outputs: have different units. Give each kind a plot of its own.")
    curves = []
    for name, (target, _) in zip(names, targets, strict=True):
        study = Study(case, inputs, target)
        values = (varied := study.at(np.array(points))).values[target].tolist()
        if not study.chain.order:
            raise InputError(f"{name} does not depend on {argument}. Correct :outputs:.")
        if any(map(math.isnan, values)):
            raise InputError(
                f"{name} has no value over all of the range: {varied.complaint} Narrow :from: and :to:."
            )
        curves.append(Curve(name, tuple(points), tuple(values)))
    unit = targets[0][1]
    drawn = listed(options.get("thr", "")) or [key for (key, name), _ in targets if not name]
    budgets = grouped((read_budget(case, key), key) for key in drawn)
    levels = tuple((f"Limit of {', '.join(keys)}", budget) for budget, keys in budgets.items())
    bands = "pfh" if unit.dimension == RATE else "pfd" if targets[0][0][1].endswith("pfd") else None
    labels = axis_label(argument, now), axis_label(targets[0][0][1] or "achieved", unit)
    plot = Plot(f"Sensitivity to {argument}", *labels, tuple(curves), log, True, bands, levels)
    rows: list[list[Cell]] = [
        [
            Number(now._replace(value=x), 4, trim=True),
            *(Number(unit._replace(value=c.y[row])) for c in curves),
        ]
        for row, x in enumerate(points)
        if row % max((len(points) - 1) // 5, 1) == 0 or x == points[-1]
    ]
    return plot, Table((argument, *names), rows)


def read_budget(case: Assessment, key: str) -> float:
    budget = case.thrs[key].thr if key in case.thrs else None
    if budget is None:
        raise InputError(f"'{key}' is no THR with a value. Correct :thr:.")
    return budget


def sweep_of(case: Assessment, request: Request) -> tuple[Plot, Table]:
    return _sweep(case, request.argument, tuple(request.options.items()))


def _build(case: Assessment, request: Request) -> list[Block]:
    plot, table = sweep_of(case, request)
    return [Figure(draw_plot(plot), plot.title), Folded("Values", [table])]


def _check(case: Assessment, request: Request) -> None:
    sweep_of(case, request)


REPORT = Report(
    "sensitivity",
    "Results over a range of one input, against the THR and the SIL bands.",
    _build,
    _OPTIONS,
    argument="CALC.input; several between commas take the same values.",
    check=_check,
)
