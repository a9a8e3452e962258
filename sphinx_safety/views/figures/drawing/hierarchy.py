"""A hierarchy that Graphviz lays out, divided into figures that each fit on a page."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from sphinx_safety.views.figures.drawing.graph import overflow
from sphinx_safety.views.model import Figure

#: The last line of a node whose children stand in a figure of their own.
CONTINUED = "▷ see its own figure"


@dataclass
class Part:
    """What one figure shows. ``depths`` holds its nodes, and ``deferred`` go on in other figures."""

    depths: dict[str, int]
    edges: list[tuple[str, str]] = field(default_factory=list)
    deferred: list[str] = field(default_factory=list)
    leaves: int = 1


@dataclass(frozen=True)
class Hierarchy:
    """``below`` gives a node's children, and is told whether the node heads its figure.

    ``sideways`` says that ``draw`` puts the levels from left to right. ``leaves`` and ``levels`` are
    the most that a figure is tried with.
    """

    below: Callable[[str, bool], Sequence[str]]
    draw: Callable[[Part], str]
    leaves: int
    levels: int
    sideways: bool = False

    def figures(self, roots: Sequence[str], caption: Callable[[str, str], str]) -> Iterator[Figure]:
        """``caption`` is given the node at the head, and which of its parts this is, if any."""
        queue, queued = list(roots), set(roots)
        for root in queue:
            parts = list(self._parts(root))
            for number, (part, svg) in enumerate(parts, 1):
                which = f", part {number} of {len(parts)}" if len(parts) > 1 else ""
                yield Figure(svg, caption(root, which))
                queue += [key for key in part.deferred if key not in queued]
                queued.update(part.deferred)

    def _parts(self, root: str) -> Iterator[tuple[Part, str]]:
        """The root stands in each, with as many of its children as fit."""
        waiting, leaves = self.below(root, True), self.leaves
        while True:
            levels = self.levels
            while True:
                part = self._part(root, waiting[:leaves], leaves, levels)
                wide, high = overflow(svg := self.draw(part))
                across, along = (high, wide) if self.sideways else (wide, high)
                if along > 1 and (deepest := max(part.depths.values())) > 1:
                    levels = deepest - 1
                elif across > 1 and part.leaves > 1:
                    leaves = max(int(part.leaves / across), 1)
                else:
                    break
            yield part, svg
            if not (waiting := waiting[leaves:]):
                return

    def _part(self, root: str, first: Sequence[str], leaves: int, levels: int) -> Part:
        part, order = Part({root: 0}), [root]
        for key in order:
            children, depth = first if key == root else self.below(key, False), part.depths[key]
            new = [child for child in children if child not in part.depths]
            grown = part.leaves + max(len(new) - 1, 0)
            if key != root and new and (grown > leaves or depth >= levels):
                part.deferred.append(key)
                continue
            part.leaves = grown
            part.edges += [(key, child) for child in children]
            part.depths |= dict.fromkeys(new, depth + 1)
            order += new
        return part
