"""Lineage in ``safety.json``, from which it travels into the cases that rest on this one."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from sphinx_safety.case.evidence.related_cases import RelatedCase
from sphinx_safety.case.lineage import models
from sphinx_safety.case.lineage.causes import Cause, Flaw, Lineage, Side, Source
from sphinx_safety.diagnostics import Rule

_GENERIC = ("generic-product", "generic-application")
#: The keys for the flaws of what a value rises with, and of what it falls with.
_FLAWS = ("too_low", "too_high")


def as_data(lineages: Mapping[str, Lineage]) -> list[dict[str, Any]]:
    """An entry for each set of an item's values that rest on the same."""
    entries: dict[str, dict[str, Any]] = {}
    for name, lineage in lineages.items():
        if lineage.up.causes or lineage.down.causes:
            entry = {"rises_with": _grouped(lineage.up), "falls_with": _grouped(lineage.down)}
            for key, side in zip(_FLAWS, (lineage.up, lineage.down), strict=True):
                if flaws := [flaw.reason for flaw in side.flaws if not flaw.doubt]:
                    entry[key] = flaws
            entries.setdefault(repr(entry), {"values": [], **entry})["values"].append(name)
    return list(entries.values())


def _grouped(side: Side) -> list[Any]:
    """Causes that count alike stand together. Single faults differ only in their names."""
    groups: dict[Cause, dict[str, str]] = {}
    for name, cause in sorted(side.causes.items()):
        groups.setdefault(replace(cause, single_fault=""), {})[name] = cause.single_fault
    return [
        {"causes": list(names), "item": cause.item, "source": cause.source.value}
        | ({"order": cause.order} if cause.order > 1 else {})
        | ({"conditions": list(cause.conditions)} if cause.conditions else {})
        | ({"level": cause.level} if cause.level is not None else {})
        | ({"mission_time": cause.mission_time} if cause.mission_time else {})
        | ({"single_faults": faults} if (faults := {n: f for n, f in names.items() if f}) else {})
        for cause, names in groups.items()
    ]


def read_lineage(other: RelatedCase, reference: str) -> Lineage:
    """Of ``ID.name`` in a related case, with its causes named as this case knows them."""
    item, _, name = reference.partition(".")
    if other.fault or item not in other.items:
        return Lineage()
    if "rests_on" not in other.items[item]:
        up, down = Side(dict(_by_mention(other, item, name)), whole=True), Side()
    else:
        entries = (entry for entry in other.items[item]["rests_on"] if name in entry["values"])
        entry: dict[str, Any] = next(entries, {"rises_with": [], "falls_with": []})
        up, down = (
            replace(
                _read_side(other, entry[side]),
                flaws=_read_flaws(other, reference, entry.get(key, [])),
            )
            for side, key in zip(("rises_with", "falls_with"), _FLAWS, strict=True)
        )
    if models.output_of(name) in models.CHANCES:
        up = replace(up, chances=frozenset([(other.key, reference)]))
    return Lineage(up, down)


def _read_flaws(other: RelatedCase, reference: str, reasons: list[str]) -> tuple[Flaw, ...]:
    return tuple(
        Flaw(Rule.SHARED_CAUSE, other.key, 0, f"in {reference}, {reason}", "Mend that case first.")
        for reason in reasons
    )


def _read_side(other: RelatedCase, groups: list[Any]) -> Side:
    causes = {}
    for group in groups:
        source, item = Source(group["source"]), group["item"]
        # A calculation of a case further down is known here by that case.
        item = item if item in other.items else item.partition(".")[0]
        if source in (Source.EVENT, Source.MODEL) and other.data.get("kind") in _GENERIC:
            source = Source.PRODUCT
        cause = Cause(
            f"{other.key}.{item}" if item in other.items else other.key,
            source,
            group.get("order", 1),
            tuple(group.get("conditions", ())),
            level=group.get("level"),
            mission_time=group.get("mission_time"),
        )
        for name in group["causes"]:
            fault = group.get("single_faults", {}).get(name, "")
            causes[f"{other.key}.{name}"] = replace(cause, single_fault=fault)
    return Side(causes, whole=bool(causes))


def items_behind(other: RelatedCase, item: str) -> dict[str, bool]:
    """All that an item there mentions, in any number of steps, and whether it plainly adds up."""
    found, queue = {item: True}, [item]
    for key in queue:
        data = other.items[key]
        if data["type"] == "thr":
            calculated = data["options"].get("scope", "").casefold() == "calculated"
            steps = [(part, True) for part in other.sources.get((key, "demonstrates"), ())]
            steps += [(part, not calculated) for part in other.sources.get((key, "apportions"), ())]
        else:
            steps = [(used.partition(".")[0], False) for used in data["uses"]]
        for used, adds in steps:
            if used in other.items and used not in found:
                found[used] = adds and found[key]
                queue.append(used)
    return found


def _by_mention(other: RelatedCase, item: str, name: str) -> Iterator[tuple[str, Cause]]:
    """A file from before lineage was stored names no events, but still shows its units."""
    measures = ("pfh", "achieved", "thr", *models.CHANCES, *models.OF_SERVICE)
    if not models.output_of(name).startswith(measures):
        return
    for key, adds in items_behind(other, item).items():
        data = other.items[key]
        method = data["options"].get("method", "formula")
        if method not in ("formula", "and-combination", "field-data") and "pfh" in data["values"]:
            level, time = (
                data["values"].get("sil_by_architecture"),
                data["inputs"].get("mission_time"),
            )
            yield (
                f"{other.key}.{key}",
                Cause(
                    f"{other.key}.{key}",
                    Source.MODEL if key == item else Source.RATED,
                    conditions=() if adds else (f"what {other.key}.{item} needs",),
                    level=int(level) if isinstance(level, int | float) else None,
                    mission_time=time if isinstance(time, float) else None,
                ),
            )
