"""A Pareto chart: the largest contributors first, with their running share."""

import math
from collections.abc import Iterable
from itertools import accumulate

from sphinx_safety.language.formatting import format_percent
from sphinx_safety.views.figures.drawing.labels import shortened
from sphinx_safety.views.figures.drawing.plot import COLOURS, chart, to_svg

BARS = 12
_LONGEST_LABEL = 44


def ranked(contributions: Iterable[tuple[str, float]], bars: int = BARS) -> list[tuple[str, float]]:
    """The shares of the whole, the largest first, with all beyond ``bars`` as one."""
    ordered = sorted((pair for pair in contributions if pair[1] > 0), key=lambda pair: -pair[1])
    total = math.fsum(value for _, value in ordered)
    if len(ordered) > bars + 1:
        rest = ordered[bars:]
        ordered[bars:] = [(f"{len(rest)} others", math.fsum(value for _, value in rest))]
    return [(label, value / total) for label, value in ordered]


def draw_pareto(shares: list[tuple[str, float]], axis_label: str) -> str:
    labels = [shortened(label, _LONGEST_LABEL) for label, _ in shares]
    percents = [100 * share for _, share in shares]
    positions = range(len(shares))
    with chart(height=0.9 + 0.24 * len(shares)) as axes:
        axes.barh(positions, percents, height=0.65, color=COLOURS[0], label="Share")
        running = list(accumulate(percents))
        axes.plot(running, positions, "o-", color=COLOURS[1], lw=1, ms=3, label="Running total")
        axes.set_yticks(positions, labels)
        axes.set(xlim=(0, 102), ylim=(len(shares) - 0.4, -0.6), xlabel=f"{axis_label} (%)")
        for position, (_, share) in enumerate(shares):
            said, edge = format_percent(share), (102, position)
            axes.annotate(said, edge, (42, 0), textcoords="offset points", ha="right", va="center")
        axes.tick_params(axis="y", length=0)
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
        return to_svg(axes)
