"""What a review covers, and what has changed since.

Stored reviews depend on the names and the hashes of these parts. Changing either makes every
review suspect, and so needs a new format of the file.
"""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import replace

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evidence.review_file import Review
from sphinx_safety.case.judgement.independence import name_key
from sphinx_safety.case.model.declaration import ANSWERS, Rests
from sphinx_safety.case.model.digests import digests_of, portable_digest, starts_binary
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.standing import standing_of
from sphinx_safety.relations import reached

#: An item rests on those that point to it with the first links, and those it names in the second.
_BELOW, _NAMED = (
    [link.name for link in LINK_TYPES.values() if end in link.reviews]
    for end in (Rests.TARGET, Rests.SOURCE)
)


def _hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def _own_parts(item: Item) -> dict[str, object]:
    if item.kind == "calculation":
        text = [" ".join(line.split()) for line in item.content.splitlines() if line.strip()]
    else:
        text = item.content.split()
    options = dict(item.options)
    answers = options.pop(ANSWERS, "")
    return {
        "title": [item.type, item.title.split()],
        "text": text,
        "options": {name: value.split() for name, value in {**item.extras, **options}.items()},
        "links": {link: sorted(targets) for link, targets in item.links.items()},
        **({"answers": answers.split()} if answers else {}),
    }


class Fingerprints:
    def __init__(self, case: Assessment, *, former: bool = False) -> None:
        self._case, self._former = case, former
        self._hashes: dict[str, str] = {}

    def of(self, key: str) -> dict[str, str]:
        case = self._case
        parts = {f"its {name}": _hash(part) for name, part in self._own(key).items()}
        if key in case.integrity.rigour:
            parts["its SIL"] = _hash(case.integrity.rigour[key])
        further = standing_of(case, case.items[key]).reviewed()
        parts |= {f"its {name}": _hash(part) for name, part in further.items()}
        for other in reached(
            [key], lambda k: sorted(filter(case.items.__contains__, self._rests_on(k)))
        ):
            parts |= {f"item {other}": self._item_hash(other)} if other != key else {}
            parts |= {f"file {label}": self._file_hash(label) for label in self._files(other)}
        return parts

    def _own(self, key: str) -> dict[str, object]:
        item = self._case.items[key]
        seen = replace(item.former, links=item.links) if self._former and item.former else item
        return _own_parts(seen)

    def changes(self, review: Review) -> list[str]:
        now = self.of(review.item) if review.item in self._case.items else {}
        names = sorted({*now, *review.parts}, key=lambda name: (not name.startswith("its"), name))
        return [
            name for name in names if not self.agree(name, now.get(name), review.parts.get(name))
        ]

    def _item_hash(self, key: str) -> str:
        if key not in self._hashes:
            self._hashes[key] = _hash(self._own(key))
        return self._hashes[key]

    def _file_hash(self, label: str) -> str:
        """A binary file that starts like text has its whole hash, to tell it from the short one."""
        if f"file {label}" not in self._hashes:
            path = self._case.project.root / label
            found = digests_of(path)
            whole = found.binary and not starts_binary(path)
            self._hashes[f"file {label}"] = found.exact if whole else found.lf[:16]
        return self._hashes[f"file {label}"]

    def agree(self, name: str, now: str | None, stored: str | None) -> bool:
        """A record may have the short hash of such a file, taken as if it were text."""
        if name.startswith("file ") and now and stored and len(stored) < len(now):
            now = portable_digest(self._case.project.root / name.removeprefix("file "))[:16]
        return now == stored

    def _files(self, key: str) -> Iterator[str]:
        case = self._case
        yield from standing_of(case, case.items[key]).files()
        if (other := case.related.get(key.partition(".")[0])) and other.file:
            yield other.file

    def _rests_on(self, key: str) -> Iterator[str]:
        case = self._case
        yield from (other for link in _BELOW for other in case.graph.sources(key, link))
        yield from (other for link in _NAMED for other in case.graph.targets(key, link))
        yield from standing_of(case, case.items[key]).uses()


def review_states(case: Assessment) -> dict[str, list[tuple[Review, list[str]]]]:
    fingerprints, former = Fingerprints(case), Fingerprints(case, former=True)
    has_former = any(item.former for item in case.items.values())
    states: dict[str, list[tuple[Review, list[str]]]] = {}
    for review in case.reviews.records:
        changed = fingerprints.changes(review)
        if changed and has_former:
            changed = min(changed, former.changes(review), key=len)
        states.setdefault(review.item, []).append((review, changed))
    return states


def made_by(case: Assessment, item: Item, person: str) -> str | None:
    """Why an item is this person's own work, if it is."""
    if name_key(item.options.get("author", "")) == name_key(person):
        return "its author"
    if "author" not in item.options or item.kind == "safety-requirement":
        for holder in case.organisation.holders:
            makes = holder.role in ("designer", "implementer") and holder.covers(item.id)
            if makes and holder.person == name_key(person):
                return f"its {holder.role} ({holder.item.id})"
    return None
