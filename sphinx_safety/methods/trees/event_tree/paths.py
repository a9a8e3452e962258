"""The sequences of an event tree, as a calculation writes them or as Open-PSA files hold them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations

from sphinx_safety.diagnostics import InputError, Rule, suggest
from sphinx_safety.language import syntax
from sphinx_safety.language.distributions import DISTRIBUTIONS
from sphinx_safety.language.syntax import Assignment, Call, Logic, Name, Reference
from sphinx_safety.language.typesetting import upright
from sphinx_safety.methods.framework import Input, Kind, Worksheet
from sphinx_safety.methods.trees.analysis.doubts import check_tree
from sphinx_safety.methods.trees.analysis.reliance import TreeReliance, reliance_of
from sphinx_safety.methods.trees.analysis.top_event import budget_of, mission_time_of
from sphinx_safety.methods.trees.open_psa.event_trees import MAX_PATHS, EventTree
from sphinx_safety.methods.trees.statements.from_files import read_files
from sphinx_safety.methods.trees.statements.reading import (
    TreeReader,
    assignments_of,
    function_of,
    refuse_unused,
)
from sphinx_safety.methods.trees.statements.sharing import SharedTree
from sphinx_safety.solvers.boolean.events import Fixed
from sphinx_safety.solvers.boolean.mission import Timeline
from sphinx_safety.solvers.boolean.tree import Event, Gate, Node, Operator, Tree

_ENDS = ("accident", "safe")


@dataclass(frozen=True)
class Sequence:
    """Each of ``paths`` lists the barriers met, with the state of each."""

    name: str
    label: str
    accident: bool
    paths: tuple[tuple[tuple[str, str], ...], ...]
    probability: float
    reliance: TreeReliance


class _BarrierReader(TreeReader):
    """A barrier may also be a plain probability."""

    def node(self, statement: Assignment) -> Node:
        if not self._is_number(statement.expression):
            return super().node(statement)
        name = f"{statement.name}.probability"
        declared = Input(name, Kind.PROBABILITY, "Chance that it fails", symbol=upright(name))
        return Event(Fixed(self.sheet.argument(declared, statement.expression, statement.line)))

    def _is_number(self, expression: syntax.Expression) -> bool:
        if not isinstance(expression, Reference):
            if isinstance(expression, Call):
                return expression.function in (*DISTRIBUTIONS, "like")
            return isinstance(
                expression, syntax.Number | syntax.Sum | syntax.Product | syntax.Power
            )
        if len(expression.parts) > 2 and expression.parts[-1] in ("pfd", "probability"):
            return True
        shared = self.sheet.result_of(expression.parts[0]).model
        if isinstance(shared, SharedTree) and expression.parts[-1] in ("pfd", "probability"):
            self.sheet.report(
                Rule.METHOD_CAUTION,
                f"{expression} is a number, so events that it shares with other barriers count as "
                f"independent. Write {expression.parts[0]}.top to take the tree itself.",
            )
            return True
        return not isinstance(shared, SharedTree)


def written_sequences(sheet: Worksheet) -> list[Sequence]:
    statements = assignments_of(sheet)
    ends = {name: s for name, s in statements.items() if function_of(s) in _ENDS}
    if not 0 < len(ends) <= MAX_PATHS // 4:
        raise InputError(
            f"Write from 1 to {MAX_PATHS // 4} sequences such as 'collision = accident(alarm, brake)' "
            "and 'stopped = safe(not alarm)'. A barrier's name stands for its failure."
        )
    paths = {name: dict(_states(statement, statements)) for name, statement in ends.items()}
    _check_partition(paths, ends)
    reader = _BarrierReader(sheet, {n: s for n, s in statements.items() if n not in ends})
    reader.read(dict.fromkeys(barrier for path in paths.values() for barrier in path))
    reader.finish()
    tree, sequences = reader.tree, []
    mission_time = mission_time_of(sheet, tree)
    for name, path in paths.items():
        inputs = (
            barrier if fails else tree.add_anonymous(name, Gate(Operator.NOT, (barrier,)))
            for barrier, fails in path.items()
        )
        tree.nodes[name] = Gate(Operator.AND, tuple(inputs))
        timeline = Timeline(tree, name, mission_time, budget_of(sheet))
        mean, reliance = timeline.mission().pfd, _reliance(tree, name, timeline)
        states = tuple((barrier, "fails" if fails else "works") for barrier, fails in path.items())
        accident = function_of(ends[name]) == "accident"
        sequences.append(Sequence(name, ends[name].comment, accident, (states,), mean, reliance))
    check_tree(sheet, tree, list(paths), mission_time)
    return sequences


def _reliance(tree: Tree, top: str, timeline: Timeline) -> TreeReliance:
    """A barrier that is written here stands for a whole system, and so is no single fault."""
    events = timeline.events
    singles = (
        name
        for name in timeline.solution.single_events()
        if events[name].origin and events[name].model.is_one_fault
        if not (events[name].common_cause or events[name].justification)
    )
    return reliance_of(tree, top, timeline, dict.fromkeys(singles, ()))


def _states(statement: Assignment, known: Mapping[str, Assignment]) -> Iterator[tuple[str, bool]]:
    assert isinstance(statement.expression, Call)
    seen = set()
    for argument in (*statement.expression.arguments, *statement.expression.keywords):
        match argument:
            case Name(name) | Logic("not", (Name(name),)) if name not in seen:
                if name not in known or function_of(known[name]) in _ENDS:
                    raise InputError(
                        f"'{name}' is no barrier.{suggest(name, known)}", line=statement.line
                    )
                seen.add(name)
                yield name, isinstance(argument, Name)
            case _:
                message = f"In '{statement.name}': list each barrier once, as 'name' or 'not name'."
                raise InputError(message, line=statement.line)


def _check_partition(paths: Mapping[str, dict[str, bool]], ends: Mapping[str, Assignment]) -> None:
    """A path that is left out may be an accident, and one that is written twice counts twice."""
    for (first, one), (second, other) in combinations(paths.items(), 2):
        if all(other.get(barrier, fails) == fails for barrier, fails in one.items()):
            message = f"'{first}' and '{second}' can both happen. Let them differ in a barrier."
            raise InputError(message, line=ends[second].line)
    gap: dict[str, bool] = {}

    def is_covered() -> bool:
        fitting: list[dict[str, bool]] = [
            p for p in paths.values() if all(gap.get(b, s) == s for b, s in p.items())
        ]
        depth = max((len(p.keys() - gap.keys()) for p in fitting), default=0)
        return sum(1 << (depth - len(p.keys() - gap.keys())) for p in fitting) == 1 << depth

    if is_covered():
        return
    for barrier in dict.fromkeys(barrier for path in paths.values() for barrier in path):
        gap[barrier] = True
        gap[barrier] = not is_covered()
    missing = ", ".join(barrier if fails else f"not {barrier}" for barrier, fails in gap.items())
    raise InputError(f"No sequence covers ({missing}). Add it as accident(…) or safe(…).")


def filed_sequences(sheet: Worksheet) -> list[Sequence]:
    trees = read_files(sheet)
    starts = trees.model.defined["initiating-event"]
    only = next(iter(starts)) if len(starts) == 1 and not sheet.given("initiating_event") else None
    chosen = only or sheet.word("initiating_event")
    if chosen not in starts:
        raise InputError(f"The model has no initiating event '{chosen}'.{suggest(chosen, starts)}")
    tree = EventTree(trees, starts[chosen].element)
    mission_time = mission_time_of(sheet, trees.tree)
    missions = tree.sequences(mission_time, budget_of(sheet))
    accidents = sheet.words("accidents")
    for name in (name for name in accidents if name not in missions):
        message = f"The tree has no sequence '{name}'.{suggest(name, missions)}"
        raise InputError(message, line=sheet.line("accidents"))
    sheet.number("initiating_rate")
    refuse_unused(sheet, assignments_of(sheet).values())
    sequences, tops = [], []
    for name, mission in missions.items():
        paths = [path for path in tree.paths if path.sequence == name]
        top = tree.condition(paths)
        tops += [top] if name in accidents else []
        reliance = TreeReliance(trees.tree, top, ())
        if not sheet.numbers_only:
            timeline = Timeline(trees.tree, top, mission_time, budget_of(sheet))
            reliance = _reliance(trees.tree, top, timeline)
        states = tuple(path.states for path in paths)
        sequences.append(Sequence(name, "", name in accidents, states, mission.pfd, reliance))
    check_tree(sheet, trees.tree, tops, mission_time)
    return sequences
