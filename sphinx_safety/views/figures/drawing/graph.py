"""Graphs laid out by Graphviz, with users' text kept as text."""

import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from html import escape
from pathlib import Path

from sphinx_safety.views.figures.drawing.fonts import FONT, font_folder, font_settings
from sphinx_safety.views.figures.drawing.isolation import environment
from sphinx_safety.views.figures.drawing.labels import one_line
from sphinx_safety.views.figures.drawing.lettering import (
    PAGE_HEIGHT,
    PAGE_WIDTH,
    TYPE_SIZE,
    fitted,
    on_screen,
)
from sphinx_safety.views.model import Tone

INK = "#1f2933"
FILLS = {Tone.GOOD: "#d9f0df", Tone.BAD: "#fbdcd9", Tone.OPEN: "#fdf0c9", Tone.NEUTRAL: "#eef1f4"}


@dataclass(frozen=True)
class Node:
    """``attributes`` go to Graphviz as they are, so users' text belongs in ``label`` alone."""

    key: str
    label: str
    attributes: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Edge:
    source: str
    target: str
    label: str = ""
    attributes: Mapping[str, str] = field(default_factory=dict)


def wrapped(text: str, width: float) -> str:
    """In lines of at most ``width`` points."""
    return "\n".join("\n".join(fitted(line, width)) for line in text.splitlines())


def _label(text: str) -> str:
    """Escapes, entities and the <…> of an HTML-like label all stay text."""
    printable = "\n".join(map(one_line, text.split("\n")))
    escaped = printable.replace("\\", "\\\\").replace("&", "&amp;").replace("<", "&lt;")
    return escaped.replace("\n", "\\n")


@contextmanager
def _own_fonts() -> Iterator[None]:
    """Let Graphviz measure text in the font that matplotlib ships, alike on every machine."""
    fonts = font_folder()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, ExitStack() as restore:
        settings = f"<dir>{escape(str(fonts))}</dir><cachedir>{escape(folder)}</cachedir>"
        path = Path(folder, "fonts.conf")
        path.write_text(f"<fontconfig>{settings}</fontconfig>", encoding="utf-8")
        for name, value in font_settings(path).items():
            restore.enter_context(environment(name, value))
        yield


@contextmanager
def _hushed() -> Iterator[None]:
    """The wheel's fontconfig writes to standard error about a newer system's files."""
    with Path(os.devnull).open("wb") as nowhere, ExitStack() as restore:
        with suppress(OSError):
            kept = os.dup(2)
            restore.callback(os.close, kept)
            restore.callback(os.dup2, kept, 2)
            os.dup2(nowhere.fileno(), 2)
        yield


def draw(nodes: Iterable[Node], edges: Iterable[Edge], **graph_attributes: str) -> str:
    import pygraphviz

    graph = pygraphviz.AGraph(
        directed=True, strict=False, bgcolor="white", pad="0.02", **graph_attributes
    )
    look = {
        "fontname": FONT,
        "fontsize": TYPE_SIZE,
        "color": INK,
        "fontcolor": INK,
        "penwidth": 0.7,
    }
    graph.node_attr.update(look, shape="box", style="filled", fillcolor="white")
    graph.node_attr.update(margin="0.06,0.035", width="0.3", height="0.2")
    graph.edge_attr.update(look, arrowsize="0.5")
    names: dict[str, str] = {}
    for node in nodes:
        names[node.key] = f"n{len(names)}"
        graph.add_node(names[node.key], label=_label(node.label), **node.attributes)
    for edge in edges:
        ends = names[edge.source], names[edge.target]
        graph.add_edge(*ends, label=_label(edge.label), **edge.attributes)
    with _own_fonts(), _hushed():
        svg: str = graph.draw(format="svg", prog="dot").decode()
    svg = re.sub(r'<!--.*?-->|<title>.*?</title>| id="[^"<>]*"(?=[^<>]*>)', "", svg, flags=re.S)
    svg = svg[svg.index("<svg") :]
    svg = svg.replace("<svg", f"<svg {on_screen(_size(svg)[0])}", 1)
    return svg.replace(f'"{FONT}"', f'"{FONT},Verdana,sans-serif"')


def _size(svg: str) -> tuple[float, float]:
    width, height = re.findall(r'="([\d.]+)pt"', svg[: svg.index(">")])
    return float(width), float(height)


def overflow(svg: str) -> tuple[float, float]:
    """A drawing's width and height, each as a multiple of what a page has room for."""
    width, height = _size(svg)
    return width / PAGE_WIDTH, height / PAGE_HEIGHT


def draw_to_fit(nodes: Sequence[Node], edges: Sequence[Edge], *layouts: Mapping[str, str]) -> str:
    """In the first of these layouts that fits on a page, or else in the one that comes nearest."""
    tried = []
    for layout in layouts:
        tried.append(draw(nodes, edges, **layout))
        if max(overflow(tried[-1])) <= 1:
            break
    return min(tried, key=lambda svg: max(overflow(svg)))
