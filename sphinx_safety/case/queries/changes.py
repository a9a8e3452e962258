"""What has changed between two states of a case, each as the data of its ``safety.json``."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from sphinx_safety.case.model.items import natural
from sphinx_safety.case.model.settings import usual_severity
from sphinx_safety.case.model.vocabulary import ANSWERS
from sphinx_safety.diagnostics import Level, Rule
from sphinx_safety.language.formatting import digits_to_tell_apart, format_number

Data = Mapping[str, Any]

_FEEDING = ("demonstrates", "apportions", "limits", "supports", "allocated_to")
_DRAWING_ON = ("derived_from", "allocated_to", "refines", "mitigates")
_GUARDS = ("hazard", "thr", "safety-function", "safety-requirement", "srac", "related-case")
_LIKE = re.compile(r"\blike ?\(")
_MAX_CAUSES = 8
_WORDS = {True: "passed", False: "failed"}


@dataclass(frozen=True)
class Change:
    """``item`` is empty for the case as a whole. ``causes`` are the edits that a value follows from."""

    item: str
    what: str
    old: float | str | None = None
    new: float | str | None = None
    unit: str = ""
    causes: tuple[str, ...] = ()

    def shown(self) -> tuple[str, str]:
        old, new = self.old, self.new
        digits = (
            digits_to_tell_apart(old, new)
            if isinstance(old, int | float) and isinstance(new, int | float)
            else 3
        )

        def text(value: float | str | None) -> str:
            number = (
                isinstance(value, int | float)
                and f"{format_number(value, digits)} {self.unit}".strip()
            )
            return number or str(value or "")

        return text(old), text(new)


def _differs(old: object, new: object) -> bool:
    if isinstance(old, int | float) and isinstance(new, int | float):
        return not math.isclose(old, new, rel_tol=1e-12)
    return old != new


def _lines(item: Data) -> set[str]:
    return {" ".join(line.partition("#")[0].split()) for line in item["content"].splitlines()} - {
        ""
    }


def _likes(item: Data) -> int:
    lines = _lines(item) if item["type"] == "calculation" else ()
    return sum(len(_LIKE.findall(line)) for line in lines)


def _hashes(case: Data, label: str) -> set[str]:
    """A baseline without ``other_line_ends`` has a file's hash with whichever line ends it had."""
    others = case.get("other_line_ends")
    more = others.get(label) if isinstance(others, dict) else None
    return set(map(str, [case["files"].get(label), *(more if isinstance(more, list) else ())]))


def compare(old: Data, new: Data) -> dict[str, list[Change]]:
    """The changes by kind, the gravest kind first."""
    comparison = _Comparison(old, new)
    before, after = old["items"], new["items"]
    verdicts = [
        Change(key, "verdict", before[key]["verdict"], after[key]["verdict"])
        for key in comparison.shared
        if before[key]["verdict"] != after[key]["verdict"]
    ]
    if old["passed"] != new["passed"]:
        verdicts.insert(
            0,
            Change("", "verdict", _WORDS[old["passed"]], _WORDS[new["passed"]]),
        )
    was_suspect = {(r["item"], r["by"]) for r in old["reviews"] if r["changed"]}
    return {
        "relaxed": [
            *comparison.relaxed_settings(),
            *comparison.relaxed_items(),
            *_new_answers(old, new),
        ],
        "verdicts": verdicts,
        "values": list(comparison.values()),
        "suspect_reviews": [
            Change(
                r["item"],
                f"review by {r['by']}",
                "current",
                "suspect",
                causes=tuple(map(str, r["changed"])),
            )
            for r in new["reviews"]
            if r["changed"] and (r["item"], r["by"]) not in was_suspect
        ],
        "added": [
            Change(key, item["type"], None, item["title"])
            for key, item in after.items()
            if key not in before
        ],
        "removed": [
            Change(key, item["type"], item["title"])
            for key, item in before.items()
            if key not in after
        ],
        "changed": [change for key in comparison.shared for change in comparison.edits(key)],
    }


def _relaxed_rules(old: Data, new: Data) -> Iterator[Change]:
    """A rule of any level may raise doubts, whose usual severity is another than its own."""
    doubted = {f["rule"] for f in (*new["findings"], *new["answered_doubts"]) if f["doubt"]}
    for rule in Rule:
        levels = (rule.level, Level.DOUBT) if rule.label in doubted else (rule.level,)
        usual = (usual_severity(level, new["stage"], new["rule_set"]).value for level in levels)
        was, now = (data["changed_rules"].get(rule.label) for data in (old, new))
        if any((was or severity, now or severity) == ("error", "warning") for severity in usual):
            yield Change("", f"rule {rule.label} relaxed", "error", "warning")


def _new_answers(old: Data, new: Data) -> Iterator[Change]:
    was, now = (
        {(a["item"], a["rule"], a["doubt"]): a["answer"] for a in data["answered_doubts"]}
        for data in (old, new)
    )
    for (item, rule, about), answer in now.items():
        if (item, rule, about) not in was:
            yield Change(item, f"doubt about {about} answered ({rule})", None, answer)


class _Comparison:
    def __init__(self, old: Data, new: Data) -> None:
        self.old, self.new = old, new
        self.before, self.after = old["items"], new["items"]
        self.shared = sorted(self.before.keys() & self.after.keys(), key=natural)
        self._feeds: dict[str, dict[str, None]] = {}
        for key, item in (*self.before.items(), *self.after.items()):
            for link in _FEEDING:
                for target in item["links"].get(link, ()):
                    if link != "supports" or self.after.get(target, {}).get("type") not in (
                        "hazard",
                        "safety-function",
                    ):
                        self._feeds.setdefault(target, {})[key] = None
            self._feeds.setdefault(key, {}).update(
                dict.fromkeys(use.partition(".")[0] for use in item["uses"])
            )

    def relaxed_settings(self) -> Iterator[Change]:
        old, new = self.old, self.new
        if (old["stage"], new["stage"]) == ("release", "draft"):
            yield Change("", "stage lowered", "release", "draft")
        if new["rule_set"] < old["rule_set"]:
            yield Change("", "rule set lowered", str(old["rule_set"]), str(new["rule_set"]))
        yield from _relaxed_rules(old, new)
        for name in ("risk_matrix", "role_profile"):
            if name in old["settings"] and old["settings"][name] != new["settings"].get(name):
                yield Change("", f"{name.replace('_', ' ')} changed")
        reviewed = {review["item"] for review in new["reviews"]}
        yield from (
            Change(r["item"], "review removed", r["by"])
            for r in old["reviews"]
            if r["item"] not in reviewed
        )

    def relaxed_items(self) -> Iterator[Change]:
        for key, was in self.before.items():
            now = self.after.get(key)
            if now is None or now["type"] != was["type"]:
                if was["type"] in _GUARDS or was["links"].get("demonstrates"):
                    yield Change(key, f"{was['type']} removed", was["title"])
                continue
            yield from self._relaxed_values(key, was, now)
            for target in was["links"].get("demonstrates", ()):
                if target not in now["links"].get("demonstrates", ()):
                    yield Change(key, f"no longer counts towards {target}")
            for line in sorted(_lines(was) - _lines(now)) if was["type"] == "calculation" else ():
                if line.startswith("require "):
                    yield Change(key, "condition removed or changed", line)
            if _likes(now) > _likes(was):
                added = next(filter(_LIKE.search, sorted(_lines(now) - _lines(was))), None)
                yield Change(key, "a shared cause is taken as a like one", None, added)

    def _relaxed_values(self, key: str, was: Data, now: Data) -> Iterator[Change]:
        old, new = was["values"].get("thr"), now["values"].get("thr")
        if (
            was["type"] == "thr"
            and isinstance(old, int | float)
            and isinstance(new, int | float)
            and new > old
            and _differs(old, new)
        ):
            yield Change(key, "THR loosened", old, new, "/h")
        old, new = was["values"].get("sil"), now["values"].get("sil")
        if (
            was["type"] != "calculation"
            and isinstance(old, int | float)
            and (not isinstance(new, int | float) or new < old)
        ):
            yield Change(key, "SIL lowered", old, new)
        severities = [
            s.casefold() for s in self.new["settings"].get("risk_matrix", {}).get("severities", ())
        ]
        for name in (
            ("status", "severity", "scope", "percentile")
            if was["type"] in ("hazard", "thr")
            else ()
        ):
            old, new = (str(item["options"].get(name, "")).casefold() for item in (was, now))
            relaxed = {
                "status": new in ("cancelled", "transferred"),
                "severity": not {old, new} <= set(severities)
                or severities.index(new) < severities.index(old),
                "scope": new not in ("", "sum"),
                "percentile": new < old,
            }[name]
            if old != new and relaxed:
                yield Change(key, f"{name} changed", old, new)

    def edits(self, key: str) -> Iterator[Change]:
        was, now = self.before[key], self.after[key]
        yield from (
            Change(key, name, was[name], now[name])
            for name in ("type", "title")
            if was[name] != now[name]
        )
        for group in ("options", "extras", "links"):
            for name in sorted({*was[group], *now[group]}):
                old, new = (item[group].get(name, "") for item in (was, now))
                old, new = (", ".join(sorted(v)) if isinstance(v, list) else v for v in (old, new))
                yield from [Change(key, f":{name}:", old, new)] if old != new else []
        if was["content"].split() != now["content"].split():
            yield from list(self._inputs(key)) or [
                Change(key, "text", *_difference(was["content"], now["content"]))
            ]
        for label in now["files"]:
            old, new = self.old["files"].get(label), self.new["files"].get(label)
            if old and _hashes(self.old, label).isdisjoint(_hashes(self.new, label)):
                yield Change(key, f"file {label}", str(old)[:12], str(new)[:12])

    def _inputs(self, key: str) -> Iterator[Change]:
        """The inputs on changed lines, where they explain every changed line."""
        was, now = self.before[key], self.after[key]
        heads = {
            re.sub(r"\s*(->|→)\s*", ".", re.split(r"\s*[=:]", line)[0])
            for line in _lines(was) ^ _lines(now)
        }
        moved = {
            name: next((head for head in heads if f"{name}.".startswith(f"{head}.")), None)
            for name in {**was["inputs"], **now["inputs"]}
            if _differs(was["inputs"].get(name), now["inputs"].get(name))
        }
        for name, head in moved.items() if heads <= set(moved.values()) else ():
            if head:
                yield Change(
                    key,
                    name,
                    was["inputs"].get(name),
                    now["inputs"].get(name),
                    now["units"].get(name, ""),
                )

    def values(self) -> Iterator[Change]:
        for key in self.shared:
            was, now = self.before[key], self.after[key]
            names = [
                n
                for n in {**was["values"], **now["values"]}
                if _differs(was["values"].get(n), now["values"].get(n))
            ]
            causes = self._causes(key) if names else ()
            for name in (name for name in names if name != "support"):
                unit = now["units"].get(name) or was["units"].get(name, "")
                yield Change(
                    key, name, was["values"].get(name), now["values"].get(name), unit, causes
                )

    def _causes(self, start: str) -> tuple[str, ...]:
        queue, seen, causes = [start], {start}, []
        for key in queue:
            if key not in self.before or key not in self.after:
                causes += (
                    [f"{key} {'added' if key in self.after else 'removed'}"]
                    if key in self.before or key in self.after
                    else []
                )
                continue
            item, calculated = self.after[key], self.after[key]["type"] == "calculation"
            for edit in self.edits(key):
                if edit.what not in ("title", f":{ANSWERS}:") and (
                    calculated or edit.what != "text"
                ):
                    values = (
                        " from {} to {}".format(*(t or "nothing" for t in edit.shown()))
                        if not edit.what.startswith(("file ", "text"))
                        else ""
                    )
                    causes.append(f"{key}: {edit.what}{values}")
            drawn = (target for link in _DRAWING_ON for target in item["links"].get(link, ()))
            fresh = [other for other in (*self._feeds.get(key, ()), *drawn) if other not in seen]
            seen.update(fresh)
            queue += dict.fromkeys(fresh)
        return tuple(causes[:_MAX_CAUSES]) or ("a setting, or the tool's version",)


def _difference(old: str, new: str) -> tuple[str, str]:
    """What differs, without the words that both texts begin and end with."""
    was, now = old.split(), new.split()
    for _ in range(2):
        same = next(
            (i for i, pair in enumerate(zip(was, now, strict=False)) if pair[0] != pair[1]),
            min(len(was), len(now)),
        )
        was, now = was[max(same - 2, 0) :][::-1], now[max(same - 2, 0) :][::-1]
    return " ".join(was)[:300], " ".join(now)[:300]
