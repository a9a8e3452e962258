"""Whether a mission is long enough for its events. Its end puts everything right, as a test would."""

from collections.abc import Iterator, Mapping, Sequence

from sphinx_safety.diagnostics import Rule
from sphinx_safety.methods.framework import Worksheet
from sphinx_safety.methods.trees.statements.event_models import hours, listed
from sphinx_safety.solvers.boolean import events
from sphinx_safety.solvers.boolean.tree import Event, Gate, Operator, Tree

#: Times that differ by less are the same, as are a year of 365 days and one of 365.25.
_SAME = 1.01
#: No service life is this short in hours, though many are in years.
_NO_LIFE = 100.0


def check_times(sheet: Worksheet, tree: Tree, tops: Sequence[str], mission_time: float) -> None:
    """Raise the doubt ``times-disagree``, once for the mission and once for each subtree's home."""
    if sheet.numbers_only:
        return
    timed = {name: e for name, e in tree.events(*tops).items() if e.model.depends_on_time}
    line, mission = sheet.line("mission_time"), hours(mission_time)
    longer = dict(e.longest_mission for e in timed.values() if e.longest_mission)
    for home, own in longer.items():
        if own > mission_time * _SAME:
            message = (
                f"A subtree of {home} is solved over {mission} here, but over {hours(own)} there. "
                "The shorter mission renews its events early, like a test that nobody carries "
                f"out. Write mission_time = {home}.mission_time."
            )
            sheet.doubt(Rule.TIMES_DISAGREE, home, message, line)
    if fault := _cut_short(timed, mission_time) or _no_life(tree, tops, timed, mission_time):
        message = (
            f"The mission of {mission} {fault}. Its end acts as a test that nobody carries out. "
            "Give the time in service as mission_time."
        )
        sheet.doubt(Rule.TIMES_DISAGREE, "mission_time", message, line)


def _cut_short(timed: Mapping[str, Event], mission_time: float) -> str:
    late = [
        (time, what, name)
        for name, event in timed.items()
        for what, time in _waits(event.model)
        if time > mission_time * _SAME
    ]
    if not late:
        return ""
    time, what, name = max(late, key=lambda found: found[0])
    others = dict.fromkeys(other for _, _, other in late if other != name)
    also = f", and too short for {listed(others)} as well" if others else ""
    return f"is shorter than the {what} of '{name}', {hours(time)}{also}"


def _waits(model: events.EventModel) -> Iterator[tuple[str, float]]:
    """The times that must pass before a model has shown all that it does."""
    match model:
        case events.Tested():
            if model.coverage > 0:
                yield "test interval", model.interval
                yield "time to the first test", model.first_test
                yield "repair time", model.mrt
            if model.coverage < 1 and model.overhaul:
                yield "overhaul interval", model.overhaul
        case events.Repairable(repair_rate=repair_rate) if repair_rate:
            yield "repair time", 1 / repair_rate
        case events.Spares(restock=restock) if restock:
            yield "restock interval", restock
        case events.Weibull(delay=delay):
            yield "failure-free time", delay
        case events.MOfN(item=inner) | events.Scaled(model=inner):
            yield from _waits(inner)


def _no_life(
    tree: Tree, tops: Sequence[str], timed: Mapping[str, Event], mission_time: float
) -> str:
    if mission_time > _NO_LIFE:
        return ""
    lasting = {name: e for name, e in timed.items() if is_never_repaired(e.model)}
    nodes = (tree.nodes[name] for name in tree.under(*tops))
    redundant = any(isinstance(n, Gate) and n.operator is not Operator.OR for n in nodes)
    if lasting and (redundant or not all(e.model.is_one_fault for e in lasting.values())):
        return f"is no service life, and nothing repairs {listed(lasting)}"
    return ""


def is_never_repaired(model: events.EventModel) -> bool:
    match model:
        case events.Tested():
            return model.coverage < 1 and not model.overhaul
        case events.Repairable():
            return not model.repair_rate
        case events.Spares():
            return not model.restock
        case events.MOfN(item=inner) | events.Scaled(model=inner):
            return is_never_repaired(inner)
    return True
