"""Charts drawn by matplotlib, the same byte for byte on every run."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import TYPE_CHECKING

from sphinx_safety.language.formatting import format_number
from sphinx_safety.methods.framework import Plot
from sphinx_safety.methods.sil_bands import PFD_EDGES, RATE_EDGES
from sphinx_safety.views.figures.drawing.fonts import FONT, font_folder
from sphinx_safety.views.figures.drawing.isolation import default_matplotlib
from sphinx_safety.views.figures.drawing.labels import one_line, width_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS = ("#0b5cad", "#c2410c", "#15803d", "#7e22ce", "#a16207", "#0e7490")
_DASHES = ("-", "--", "-.", ":")
_STYLE = {
    "text.parse_math": False,
    "svg.hashsalt": "safety",
    # Text stays text, so that the browser or the PDF can take a script from another font.
    "svg.fonttype": "none",
    "font.sans-serif": [FONT, "Verdana"],
    "font.size": 8.5,
}
#: The width of a column of text, in em.
_COLUMN = 0.6


@contextmanager
def chart(height: float = 3.4) -> Iterator[Axes]:
    """Axes on which ``$`` is text. Call ``to_svg`` before leaving the block."""
    with default_matplotlib(_STYLE):
        from matplotlib.figure import Figure

        axes = Figure(figsize=(6.4, height), layout="constrained").add_subplot()
        axes.spines[["top", "right"]].set_visible(False)
        yield axes


def to_svg(axes: Axes) -> str:
    buffer, labels = io.StringIO(), _swap_labels(axes)
    axes.figure.savefig(buffer, format="svg")  # type: ignore[union-attr]
    svg = buffer.getvalue()
    # The style element would restyle the whole page that the image is placed in.
    dropped = r"<metadata>.*?</metadata>|<style.*?</style>|<!--.*?-->"
    dropped += r'| id="[a-z0-9.]+_[0-9]+"(?=[^<>]*>)'
    svg = re.sub(dropped, "", svg[svg.index("<svg") :], flags=re.S)
    return re.sub(r"(?<=>)[^<>]+(?=</text>)", lambda text: labels.get(text[0], text[0]), svg)


def _swap_labels(axes: Axes) -> dict[str, str]:
    """matplotlib cannot measure what its font lacks, so dashes of that width take the place.

    Gives each of those labels, escaped, by its stand-in.
    """
    from matplotlib.font_manager import get_font
    from matplotlib.ticker import FixedLocator

    font = get_font(str(font_folder() / "DejaVuSans.ttf"))
    labels: dict[str, str] = {}

    def measurable(label: str) -> str:
        label = one_line(label)
        if all(font.get_char_index(ord(character)) for character in label):
            return label
        stand_in = f"{len(labels)}{'—' * math.ceil(_COLUMN * width_of(label))}"
        labels[stand_in] = escape(label, quote=False)
        return stand_in

    if isinstance(ticks := axes.yaxis.get_major_locator(), FixedLocator):
        names = axes.yaxis.get_major_formatter().format_ticks(list(ticks()))
        axes.set_yticklabels(list(map(measurable, names)))
    legend = axes.get_legend()
    for text in (axes.xaxis.label, axes.yaxis.label, *(legend.get_texts() if legend else ())):
        text.set_text(measurable(text.get_text()))
    return labels


def label_numbers(axes: Axes, which: str) -> None:
    """Write the ticks of axis "x" or "y" as 10⁻⁸, after its scale and limits are set."""
    from matplotlib.ticker import FuncFormatter, NullFormatter

    def tick(value: float, _position: int) -> str:
        return format_number(value, 4, trim=True).removeprefix("1 × ")

    axis = axes.xaxis if which == "x" else axes.yaxis
    low, high = sorted(axis.get_view_interval())
    axis.set_major_formatter(FuncFormatter(tick))
    axis.set_minor_formatter(NullFormatter())
    if axis.get_scale() == "log" and math.floor(math.log10(high)) <= math.ceil(math.log10(low)):
        # At most one power of ten is in view, which gives no scale.
        firsts = "123456789" if high < 10 * low else "25"
        minor = FuncFormatter(lambda value, at: tick(value, at) * (f"{value:e}"[0] in firsts))
        axis.set_minor_formatter(minor)


def draw_plot(plot: Plot) -> str:
    with chart() as axes:
        for index, curve in enumerate(plot.curves):
            colour, dash = COLOURS[index % len(COLOURS)], _DASHES[index % len(_DASHES)]
            axes.plot(curve.x, curve.y, dash, color=colour, linewidth=1.4, label=f" {curve.label}")
        for label, level in plot.levels:
            axes.axhline(level, color="#b91c1c", linewidth=1, dashes=(6, 2), label=f" {label}")
        if plot.log_x:
            axes.set_xscale("log")
        if plot.log_y and any(y > 0 for curve in plot.curves for y in curve.y):
            axes.set_yscale("log", nonpositive="mask")
        if plot.bands:
            _shade_bands(axes, RATE_EDGES if plot.bands == "pfh" else PFD_EDGES)
        axes.set(xlabel=plot.x_label, ylabel=plot.y_label)
        axes.margins(x=0)
        label_numbers(axes, "x")
        label_numbers(axes, "y")
        if len(plot.curves) + len(plot.levels) > 1:
            axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
        return to_svg(axes)


def _shade_bands(axes: Axes, edges: dict[int, float]) -> None:
    low, high = axes.get_ylim()
    if axes.get_yscale() == "log":
        low, high = min(low, high / 20), max(high, min(edges.values()) / 3)
    for level, edge in edges.items():
        bottom, top = max(edge / 10, low), min(edge, high)
        if bottom < top:
            axes.axhspan(bottom, top, color="#e4e9ef" if level % 2 else "#f3f5f8", zorder=0)
            middle = (bottom * top) ** 0.5
            axes.text(1.01, middle, f"SIL {level}", transform=axes.get_yaxis_transform())
    axes.set_ylim(low, high)
