"""What was edited in each item, and which edits a changed value follows from."""

import re
from collections.abc import Iterator

from sphinx_safety.case.model.declaration import ANSWERS, Rests
from sphinx_safety.case.model.items import natural
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.queries.changes.change import Change, Data, differs, lines_of

_FEEDING = [link.name for link in LINK_TYPES.values() if Rests.TARGET in link.values]
#: Those that lead to one kind of item first, since they lead to the numbers.
_DRAWING_ON = sorted(
    (link.name for link in reversed(LINK_TYPES.values()) if Rests.SOURCE in link.values),
    key=lambda name: LINK_TYPES[name].target is None,
)
_MAX_CAUSES = 8


class Comparison:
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
            for line in lines_of(was) ^ lines_of(now)
        }
        moved = {
            name: next((head for head in heads if f"{name}.".startswith(f"{head}.")), None)
            for name in {**was["inputs"], **now["inputs"]}
            if differs(was["inputs"].get(name), now["inputs"].get(name))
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
                if differs(was["values"].get(n), now["values"].get(n))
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


def _hashes(case: Data, label: str) -> set[str]:
    """A baseline without ``other_line_ends`` has a file's hash with whichever line ends it had."""
    others = case.get("other_line_ends")
    more = others.get(label) if isinstance(others, dict) else None
    return set(map(str, [case["files"].get(label), *(more if isinstance(more, list) else ())]))
