"""The lineage of what a method computes: its own causes, and those behind its inputs."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

from sphinx_safety.case.lineage.causes import TYPED, Cause, Flaw, Side, Source, either, overlaps
from sphinx_safety.language.quantities import RATE
from sphinx_safety.methods.framework import Origin, Result, Value
from sphinx_safety.methods.framework.results import Part, Reliance
from sphinx_safety.relations import grouped

#: Methods whose outputs are the author's own arithmetic, or a plain product of the inputs.
ARITHMETIC = ("formula", "and-combination", "event-tree")
#: Measures that a failure lowers.
OF_SERVICE = ("availability", "reliability", "mtbf", "mttf")
CHANCES = ("pfd", "probability", "unreliability", "unavailability", "reliability")

_OF_FAILURE = ("pfh", *CHANCES, "failure_probability", "significance", "risk", "q_t1")
_RECORDS = ("field-data",)
_GIVEN = (Origin.INPUT, Origin.ARGUMENT)


def output_of(name: str) -> str:
    return name.rpartition(".")[2]


def is_measure(result: Result, value: Value) -> bool:
    """Whether a value tells how a method's model fails, and not merely what it was given."""
    if result.method in ARITHMETIC or value.origin in (*_GIVEN, Origin.DEFAULT):
        return False
    name = output_of(value.name)
    is_rate = value.output and value.quantity is not None and value.quantity.dimension == RATE
    return name.startswith((*_OF_FAILURE, *OF_SERVICE)) or (is_rate and not is_budget(name))


def reliance_behind(result: Result, value: Value) -> Reliance | None:
    """A tree's further measures, such as a reliability, rest on the events of its top."""
    reliances = result.reliances
    return reliances.get(value.name) or (
        reliances.get("pfd") if is_measure(result, value) else None
    )


def is_budget(name: str) -> bool:
    return output_of(name).partition("_")[0] == "thr" or name == "reserve"


def mission_time_of(result: Result) -> float | None:
    value = result.named.get("mission_time")
    return value.quantity.value if value and value.quantity and value.used else None


def inputs_of(result: Result) -> list[Value]:
    """The numbers that a method was given, and that count in its measures."""
    given = (v for v in result.values if v.origin in _GIVEN and v.quantity is not None and v.used)
    return [value for value in given if value.name != "target"]


def of_model(key: str, result: Result, inputs: Mapping[str, Side]) -> Side:
    """Any measure of a method that names no events. ``inputs`` are those that rest on something."""
    is_unit = result.method not in _RECORDS and not result.outputs.keys().isdisjoint(("pfh", "pfd"))
    level = int(result["sil_by_architecture"]) if "sil_by_architecture" in result.outputs else None
    source = Source.MODEL if is_unit else Source.DATA
    own = Cause(key, source, level=level, mission_time=mission_time_of(result))
    behind = []
    for name, side in inputs.items():
        if is_unit:
            side = _as_data(side, assessed=level is not None)
            tolerance = result.tolerance.get(name, result.tolerance.get(""))
            side = side.beside(
                tolerance or 0, () if tolerance is not None else (f"what {key} needs",)
            )
        behind.append(side)
    flaws = _between_inputs(key, result, inputs) if is_unit else ()
    return replace(either([Side({key: own}, flaws=flaws), *behind]), whole=True)


def _as_data(side: Side, *, assessed: bool = False) -> Side:
    """A part has taken this as its rate. One with a Route 1H level answers for all behind it."""
    dropped = (Source.DATA, *TYPED) if assessed else (Source.DATA,)
    causes = {
        name: replace(
            cause,
            level=None if assessed else cause.level,
            source=Source.RATED if cause.source is Source.TYPED else cause.source,
        )
        for name, cause in side.causes.items()
        if cause.source not in dropped
    }
    return replace(side, causes=causes, chances=frozenset())


def _between_inputs(key: str, result: Result, inputs: Mapping[str, Side]) -> tuple[Flaw, ...]:
    """The members of a list are channels. Other inputs may be, where they differ."""
    redundant = {
        name: side
        for name, side in inputs.items()
        if side.causes and result.tolerance.get(name, result.tolerance.get("")) != 0
    }
    members = [
        (name, side)
        for name, side in redundant.items()
        if (match := re.fullmatch(r"(.+)_[0-9]+", name)) and match[1] in result.named
    ]
    for stem in dict.fromkeys(name.rpartition("_")[0] for name, _ in members):
        channels = [member for member in members if member[0].rpartition("_")[0] == stem]
        # The method's own β stands for what like channels have in common.
        if "beta" in result.named and all(channels[0][1].is_like(side) for _, side in channels):
            continue
        if flaws := overlaps(channels, key, result.named[stem].line):
            return flaws
    # One rate may well stand in several inputs, alone or in a sum.
    distinct: list[tuple[str, Side]] = []
    for name, side in sorted(redundant.items(), key=lambda pair: len(pair[1].causes)):
        if not any(kept.causes.keys() <= side.causes.keys() for _, kept in distinct):
            distinct.append((name, side))
    found = overlaps(distinct, key, 0)
    return tuple(replace(flaw, doubt=flaw.doubt or distinct[0][0]) for flaw in found)


def arguments_by_owner(result: Result) -> dict[str, list[str]]:
    """The names of the numbers in each event's or group's statement."""
    names = (value.name for value in result.values if value.origin is Origin.ARGUMENT)
    return grouped((re.sub(r"(\.each)*\.[^.]+$", "", name), name) for name in names)


def owner_of(part: Part) -> str:
    """The statement behind an event, which a common-cause group may have split."""
    return part.name.partition(" (")[0]


def of_tree(
    key: str,
    result: Result,
    reliance: Reliance,
    behind: Callable[[Part], Side],
    justified: Callable[[str], bool],
) -> Side:
    """``behind`` gives what an event's numbers rest on, ``justified`` who excuses single faults."""
    mission_time = mission_time_of(result)
    own: dict[str, Cause] = {}
    inputs: dict[Part, Side] = {}
    counted = []
    for part in reliance.parts:
        excused = part.single_fault is None or justified(part.home or key)
        conditions = part.single_fault or ()
        cause = Cause(
            key,
            Source.MODEL if part.file else Source.EVENT,
            part.order,
            conditions,
            "" if excused else part.event,
            mission_time=mission_time,
        )
        name = name_of(part, key)
        own[name] = min(cause, own.get(name, cause), key=lambda each: each.order)
        if side := behind(part):
            inputs[part] = side
            side = _as_data(side).beside(part.order - 1, conditions)
            counted.append(side.excused() if excused else side)
    flaws = tuple(_between_events(key, result, reliance, inputs))[:1]
    return replace(either([Side(own, flaws=flaws), *counted]), whole=True)


def name_of(part: Part, key: str) -> str:
    """The same for an event wherever it is used, also where two calculations read one file."""
    name = part.name.removesuffix(" (independent)")
    return f"{name} of {part.file}" if part.file else f"{part.home or key}.{name}"


def _between_events(
    key: str, result: Result, reliance: Reliance, inputs: Mapping[Part, Side]
) -> Iterator[Flaw]:
    """Events that must meet, although they come from the same event elsewhere."""
    holders: dict[str, list[Part]] = {}
    for part in reliance.parts:
        names = _shareable(inputs[part]) if part in inputs else ()
        for name in (name_of(part, key), *names):
            holders.setdefault(name, []).append(part)
    found: list[Flaw] = []
    for parts in dict.fromkeys(tuple(parts) for parts in holders.values() if len(parts) > 1):
        first = inputs.get(parts[0], Side())
        is_like = all(first.is_like(inputs.get(part, Side())) for part in parts)
        apart = {(is_like and part.group) or part.event for part in parts}
        if len(apart) > 1 and (pair := reliance.together(parts)):
            operands = [(part.event, _operand(part, pair, key, reliance, inputs)) for part in pair]
            arguments = (result.named.get(f"{owner_of(part)}.rate") for part in pair)
            line = max((value.line for value in arguments if value), default=0)
            found += overlaps(operands, key, line, alike=not any(p.recurs for p in pair))
    yield from sorted(found, key=lambda flaw: bool(flaw.doubt))


def _shareable(side: Side) -> Iterable[str]:
    return (name for name, cause in side.causes.items() if cause.source is not Source.DATA)


def _operand(
    part: Part, pair: tuple[Part, Part], key: str, reliance: Reliance, inputs: Mapping[Part, Side]
) -> Side:
    if part in inputs and not any(
        name_of(part, key) in inputs[p].causes for p in pair if p in inputs
    ):
        return inputs[part]
    if not part.file:
        return Side({name_of(part, key): Cause(key, Source.EVENT)})
    # Two calculations that take just the same events from a file may be like channels.
    siblings = (each for each in reliance.parts if each.home == part.home and each.file)
    return Side({name_of(each, key): Cause(key, Source.MODEL) for each in siblings}, whole=True)
