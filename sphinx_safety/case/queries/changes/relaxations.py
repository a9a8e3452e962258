"""The changes by which a case asks less of the design."""

import re
from collections.abc import Iterator

from sphinx_safety.case.model.declaration import ItemType
from sphinx_safety.case.model.settings import usual_severity
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.case.queries.changes.change import Change, Data, differs, lines_of
from sphinx_safety.diagnostics import Level, Rule

_LIKE = re.compile(r"\blike ?\(")


def relaxations(old: Data, new: Data) -> Iterator[Change]:
    yield from _settings(old, new)
    severities = [
        s.casefold() for s in new["settings"].get("risk_matrix", {}).get("severities", ())
    ]
    for key, was in old["items"].items():
        now, kind = new["items"].get(key), ITEM_TYPES.get(was["type"])
        if now is None or now["type"] != was["type"]:
            if (kind and kind.guards) or was["links"].get("demonstrates"):
                yield Change(key, f"{was['type']} removed", was["title"])
            continue
        yield from _declared(key, kind, was, now, severities) if kind else ()
        for target in was["links"].get("demonstrates", ()):
            if target not in now["links"].get("demonstrates", ()):
                yield Change(key, f"no longer counts towards {target}")
        yield from _calculation(key, was, now) if was["type"] == "calculation" else ()
    yield from _new_answers(old, new)


def _declared(
    key: str, kind: ItemType, was: Data, now: Data, severities: list[str]
) -> Iterator[Change]:
    for value in kind.computed:
        before, after = was["values"].get(value.name), now["values"].get(value.name)
        if value.relaxed and isinstance(before, int | float) and differs(before, after):
            # A value that is lost counts as fallen.
            rises = isinstance(after, int | float) and after > before
            if rises == (value.relaxed[0] == "rise"):
                yield Change(key, value.relaxed[1], before, after, now["units"].get(value.name, ""))
    for option in kind.options:
        old, new = (str(item["options"].get(option.name, "")).casefold() for item in (was, now))
        if old != new and option.relaxes and option.relaxes(old, new, severities):
            yield Change(key, f"{option.name} changed", old, new)


def _calculation(key: str, was: Data, now: Data) -> Iterator[Change]:
    before, after = lines_of(was), lines_of(now)
    for line in sorted(before - after):
        if line.startswith("require "):
            yield Change(key, "condition removed or changed", line)
    if len(_LIKE.findall("\n".join(after))) > len(_LIKE.findall("\n".join(before))):
        added = next(filter(_LIKE.search, sorted(after - before)), None)
        yield Change(key, "a shared cause is taken as a like one", None, added)


def _settings(old: Data, new: Data) -> Iterator[Change]:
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
