"""What a top event rests on, for the guards that follow its value into other calculations."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from sphinx_safety.methods.boolean.mission import Timeline
from sphinx_safety.methods.boolean.tree import Tree
from sphinx_safety.methods.framework.results import Part


@dataclass(frozen=True)
class TreeReliance:
    parts: tuple[Part, ...]

    def together(self, parts: Collection[Part]) -> tuple[Part, Part] | None:
        return None


def reliance_of(
    tree: Tree, top: str, timeline: Timeline, single_faults: Mapping[str, tuple[str, ...]]
) -> TreeReliance:
    return TreeReliance(
        tuple(
            Part((), event=name, single_fault=single_faults.get(name)) for name in timeline.events
        )
    )
