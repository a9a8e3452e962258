"""What a calculation with a tree offers to other calculations and to exports."""

from dataclasses import dataclass, replace

from sphinx_safety.solvers.boolean.tree import Event, Gate, Tree


@dataclass(frozen=True)
class SharedTree:
    tree: Tree
    tops: tuple[str, ...]
    mission_time: float | None

    def name_outside(self, calculation: str, name: str) -> str:
        """One name for a node in every tree that uses it, so that it is the same event in all."""
        return name if self.tree.nodes[name].origin else f"{calculation}.{name}"

    def copy_into(self, tree: Tree, calculation: str, top: str) -> str:
        """Add ``top`` and all under it to another tree, and return its name there."""
        for name in self.tree.under(top):
            node = self.tree.nodes[name]
            if isinstance(node, Gate):
                inputs = tuple(self.name_outside(calculation, child) for child in node.inputs)
                node = replace(node, inputs=inputs)
            # A line of another document would mislead, so a fault is placed on the user.
            node = replace(
                node, origin=node.origin or calculation, line=node.line if node.file else None
            )
            outside = self.name_outside(calculation, name)
            present = tree.nodes.setdefault(outside, node)
            if isinstance(node, Event) and isinstance(present, Event):
                own = (calculation, self.mission_time or 0.0)
                missions = filter(None, (present.longest_mission, node.longest_mission, own))
                longest = max(missions, key=lambda mission: mission[1])
                tree.nodes[outside] = replace(present, longest_mission=longest)
        return self.name_outside(calculation, top)
