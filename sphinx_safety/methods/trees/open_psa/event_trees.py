"""The paths through an Open-PSA event tree, and the probability of each of its sequences."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from sphinx_safety.diagnostics import suggest
from sphinx_safety.methods.trees.open_psa.fault_trees import FaultTrees
from sphinx_safety.readers.open_psa import Element
from sphinx_safety.solvers.boolean.mission import Mission, Timeline
from sphinx_safety.solvers.boolean.tree import Gate, House, Operator

MAX_PATHS = 4096
#: Forks, branches and rules one inside another. Only a cycle goes this deep.
_MAX_DEPTH = 200
_MAX_STEPS = 500_000


@dataclass(frozen=True)
class Path:
    """``states`` are the functional events met, and ``factor`` the product of the expressions."""

    sequence: str = ""
    states: tuple[tuple[str, str], ...] = ()
    conditions: tuple[str, ...] = ()
    factor: float | None = None
    houses: Mapping[str, bool] = field(default_factory=dict)


class EventTree:
    """The event tree of one initiating event, with the trees that it links to."""

    def __init__(self, trees: FaultTrees, initiating_event: Element) -> None:
        self._trees, self._model = trees, trees.model
        self._steps = 0
        self._copies: dict[object, str] = {}
        name = initiating_event.attributes.get("event-tree")
        if name is None or initiating_event.children:
            raise initiating_event.error(
                f"The initiating event '{initiating_event.name}' must name its event-tree, "
                "and hold nothing else."
            )
        self.paths: list[Path] = []
        for path in self._enter(replace(initiating_event, attributes={"name": name}), Path(), 0):
            self.paths.append(path)
            if len(self.paths) > MAX_PATHS:
                raise initiating_event.error(f"'{name}' has over {MAX_PATHS:,} paths. Split it.")

    def _enter(self, link: Element, path: Path, depth: int) -> Iterator[Path]:
        tree = self._model.resolve(link, kind="event-tree").element
        starts = [child for child in tree.children if child.tag == "initial-state"]
        allowed = ("define-functional-event", "define-sequence", "define-branch", "initial-state")
        seen = set()
        for child in tree.children:
            if child.tag not in allowed:
                raise child.misplaced("a definition or the <initial-state>")
            if child.tag == "define-functional-event" and child.children:
                raise child.children[0].misplaced("a label")
            if (key := (child.tag, child.attributes.get("name"))) in seen:
                raise child.error(f"This <{child.tag}> is given twice. Keep one.")
            seen.add(key)
        if not starts:
            raise tree.error(f"The event tree '{tree.name}' needs an <initial-state>.")
        yield from self._branch(tree, starts[0], path, depth + 1)

    def _branch(self, tree: Element, branch: Element, path: Path, depth: int) -> Iterator[Path]:
        if not branch.children:
            raise branch.error(f"<{branch.tag}> must end in a <fork>, <sequence> or <branch>.")
        *instructions, end = branch.children
        path = self._run(branch, instructions, path, depth)
        if end.tag == "branch":
            named = self._part(tree, "define-branch", end.name, end)
            yield from self._branch(tree, named, path, depth + 1)
        elif end.tag == "sequence":
            steps = self._part(tree, "define-sequence", end.name, end).children
            if steps and steps[-1].tag == "event-tree":
                yield from self._enter(steps[-1], self._run(end, steps[:-1], path, depth), depth)
            else:
                yield replace(self._run(end, steps, path, depth), sequence=end.name)
        elif end.tag == "fork" and end.children:
            event = end.attributes["functional-event"]
            self._part(tree, "define-functional-event", event, end)
            for way in end.children:
                if way.tag != "path":
                    raise way.misplaced("a <path>")
                onward = replace(path, states=(*path.states, (event, way.attributes["state"])))
                yield from self._branch(tree, way, onward, depth + 1)
        else:
            raise end.misplaced("a <fork> with paths, a <sequence> or a <branch>")

    def _part(self, tree: Element, tag: str, name: str, user: Element) -> Element:
        """Sequences are shared between event trees; the other parts are a tree's own."""
        others = [d.element for d in self._model.defined["event-tree"].values()]
        holders = [*others, tree] if tag == "define-sequence" else [tree]
        parts = {c.name: c for holder in holders for c in holder.children if c.tag == tag}
        if name not in parts:
            raise user.error(f"There is no <{tag}> '{name}'.{suggest(name, parts)}")
        return parts[name]

    def _run(self, holder: Element, instructions: list[Element], path: Path, depth: int) -> Path:
        self._steps += 1
        if depth > _MAX_DEPTH or self._steps > _MAX_STEPS:
            raise holder.error("Branches, rules or event trees call each other without end here.")
        for step in instructions:
            if step.tag == "collect-formula":
                formula = self._trees.formula(step.only_child("formula"), "", "collect-formula")
                condition = self._with_houses(formula, path.houses)
                path = replace(path, conditions=(*path.conditions, condition))
            elif step.tag == "collect-expression":
                factor = self._trees.expressions.fraction(step, "", "collect-expression")
                path = replace(path, factor=factor * (1 if path.factor is None else path.factor))
            elif step.tag == "set-house-event":
                if step.attributes.get("direction", "forward") != "forward":
                    raise step.error("<set-house-event> is supported only in direction forward.")
                house = self._model.resolve(step, kind="house-event").key
                state = step.only_child("<constant>").truth()
                path = replace(path, houses={**path.houses, house: state})
            elif step.tag in ("rule", "block"):
                body = self._model.resolve(step).element if step.tag == "rule" else step
                path = self._run(body, body.children, path, depth + 1)
            else:
                raise step.misplaced("an instruction")
        return path

    def _with_houses(self, top: str, houses: Mapping[str, bool]) -> str:
        """A copy of the gates under ``top`` with other house states. Events stay shared."""
        tree, copied = self._trees.tree, dict[str, str]()
        for name in tree.under(top) if houses else ():
            node = tree.nodes[name]
            if isinstance(node, House) and name in houses:
                node = replace(node, state=houses[name])
            elif isinstance(node, Gate):
                node = replace(node, inputs=tuple(copied.get(i, i) for i in node.inputs))
            if node != tree.nodes[name]:
                copied[name] = self._copies.setdefault((name, node), f"{name}#{len(tree.nodes)}")
                tree.nodes[copied[name]] = node
        return copied.get(top, top)

    def condition(self, paths: list[Path]) -> str:
        """A gate that holds when the formulas of any of the paths do."""
        tree, owner = self._trees.tree, paths[0].sequence
        ways = [tree.add_anonymous(owner, Gate(Operator.AND, path.conditions)) for path in paths]
        return tree.add_anonymous(owner, Gate(Operator.OR, tuple(ways)))

    def sequences(self, mission_time: float, budget: int) -> dict[str, Mission]:
        """Paths with only formulas are joined by OR; paths with expressions are added."""
        terms: dict[tuple[str, int], list[Path]] = defaultdict(list)
        for position, path in enumerate(self.paths):
            terms[path.sequence, -1 if path.factor is None else position].append(path)
        totals: dict[str, tuple[float, float]] = defaultdict(lambda: (0.0, 0.0))
        for (sequence, _), paths in terms.items():
            top = self.condition(paths)
            mission = Timeline(self._trees.tree, top, mission_time, budget).mission()
            factor = 1 if paths[0].factor is None else paths[0].factor
            end, mean = totals[sequence]
            totals[sequence] = (end + factor * mission.probability, mean + factor * mission.pfd)
        return {name: Mission(end, mean, None, "", end) for name, (end, mean) in totals.items()}
