"""A stored ``safety.json``: a related case, or the old side of a comparison."""

import json
import math
from pathlib import Path
from typing import Any

from sphinx_safety.diagnostics import InputError

FORMAT = 1
MAX_BYTES = 200_000_000

_SOURCES = ("event", "model", "product", "deducted", "typed", "rated", "data")
_CASE = {"passed": bool, "items": dict, "findings": list}
_CASE_DEFAULTS: dict[str, Any] = {
    "project": {},
    "stage": "draft",
    "rule_set": 1,
    "answered_doubts": [],
    "changed_rules": {},
    "reviews": [],
    "files": {},
    "settings": {},
}
_ITEM_DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(("title", "location", "content"), ""),
    **{name: {} for name in ("options", "extras", "links", "values", "units", "inputs")},
    "uses": [],
    "files": [],
}


def read_baseline(path: Path, label: str) -> dict[str, Any]:
    """The file's data, with every optional key present and every value of its proper type."""
    if path.stat().st_size > MAX_BYTES:
        raise InputError(
            f"It is over {MAX_BYTES // 10**6} MB, the limit. Split the case.", file=label
        )
    return parse_baseline(path.read_bytes(), label)


def parse_baseline(content: bytes, label: str) -> dict[str, Any]:
    try:
        data = json.loads(content, object_pairs_hook=_without_repeats)
        version = data.get("format") if isinstance(data, dict) else None
        if isinstance(version, int) and version > FORMAT:
            raise InputError(
                f"It has format {version}. Upgrade sphinx-safety to read it.", file=label
            )
        _require(version == FORMAT, "it has no format number")
        _check(data, _CASE, _CASE_DEFAULTS)
        for item in data["items"].values():
            _check_item(item)
        for finding in data["findings"]:
            _check(finding, {"rule": str, "severity": str, "message": str}, {"doubt": ""})
            _require(isinstance(finding.setdefault("item", None), str | None), "an ID is not text")
        for answered in data["answered_doubts"]:
            _check(answered, dict.fromkeys(("rule", "item", "doubt", "message", "answer"), str), {})
        known = type(data["rule_set"]) is int and data["rule_set"] >= 1
        _require(known, "'rule_set' is not the number of a set")
        for review in data["reviews"]:
            _check(review, {"item": str, "by": str, "changed": list}, {})
    except (ValueError, RecursionError, OverflowError) as error:
        raise InputError(
            f"It is not a safety.json as the tool writes it ({error}). Build that case again.",
            file=label,
            line=getattr(error, "lineno", None),
        ) from None
    checked: dict[str, Any] = data
    return checked


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    _require(len(found) == len(pairs), "a key stands twice")
    return found


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise ValueError(fault)


def _check(data: Any, required: dict[str, type], defaults: dict[str, Any]) -> None:
    _require(isinstance(data, dict), "an entry is not an object")
    for name, default in defaults.items():
        data.setdefault(name, default)
    for name, kind in (required | {name: type(v) for name, v in defaults.items()}).items():
        _require(isinstance(data.get(name), kind), f"'{name}' is missing or of the wrong type")


def _check_item(item: Any) -> None:
    _check(item, {"type": str}, _ITEM_DEFAULTS)
    for name, value in (*item["values"].items(), *item["inputs"].items()):
        _require(
            _is_amount(value) or isinstance(value, str | None), f"'{name}' is not a finite number"
        )
    lists = (*item["links"].values(), item["uses"], item["files"])
    _require(all(isinstance(keys, list) for keys in lists), "a link is not a list")
    words = (
        *item["options"].values(),
        *item["units"].values(),
        *(k for keys in lists for k in keys),
    )
    _require(all(isinstance(text, str) for text in words), "an option, unit or link is not text")
    _require(isinstance(item.setdefault("verdict", None), str | None), "a verdict is not text")
    _require(_is_texts(item.get("objected", [])), "'objected' is not a list of names")
    second = item.get("second_opinion", {})
    _require(
        isinstance(second, dict) and all(map(_is_amount, second.values())),
        "a second opinion is not a number",
    )
    _require(isinstance(item.get("rests_on", []), list), "'rests_on' is not a list")
    for entry in item.get("rests_on", []):
        _check(entry, {"values": list, "rises_with": list, "falls_with": list}, {})
        texts = (entry["values"], entry.get("too_low", []), entry.get("too_high", []))
        _require(all(map(_is_texts, texts)), "a name is not text")
        for causes in (*entry["rises_with"], *entry["falls_with"]):
            _check_causes(causes)


def _check_causes(group: Any) -> None:
    _check(group, {"causes": list, "item": str, "source": str}, {})
    faults = group.get("single_faults", {})
    _require(
        group["source"] in _SOURCES
        and _is_texts(group["causes"])
        and _is_texts(group.get("conditions", []))
        and isinstance(faults, dict)
        and _is_texts(list(faults.values()))
        and group.get("level", 0) in range(5)
        and type(group.get("order", 1)) is int
        and _is_amount(group.get("mission_time", 0)),
        "a cause is not in its usual form",
    )


def _is_texts(values: Any) -> bool:
    return isinstance(values, list) and all(isinstance(value, str) for value in values)


def _is_amount(value: Any) -> bool:
    return type(value) in (int, float) and math.isfinite(value)
