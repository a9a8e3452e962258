"""The data of the trace explorer and of the previews."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.diagnostics import Finding
from sphinx_safety.exports.html.explorer.glance import key_value, opening_words
from sphinx_safety.views.model import Status, Tone
from sphinx_safety.views.parts.trace.breaks import Break, breaks_of, grade_of
from sphinx_safety.views.parts.trace.ties import ties_of
from sphinx_safety.views.status import status, status_of
from sphinx_safety.views.verdict import tally, verdict_banner
from sphinx_safety.views.wording import for_assessor

#: An entry of the data, without the keys that would be empty.
Entry = dict[str, Any]


class Published(NamedTuple):
    """How the HTML shows an item. The ``address`` of its card is from the root of the HTML.

    ``kind`` and ``status`` are the project's words for a need of its own.
    """

    address: str | None
    kind: str = ""
    status: str = ""


def trace_of(
    case: Assessment, published: Mapping[str, Published], foreign: Iterable[tuple[str, str, str]]
) -> dict[str, Any]:
    """A tie names its ends by their places among the items, which are in the order of their types."""
    ties = ties_of(case, foreign)
    breaks = breaks_of(case, ties)
    last = max(kind.order for kind in ITEM_TYPES.values()) + 1
    ordered = sorted(
        case.items.values(), key=lambda it: ITEM_TYPES[it.type].order if it.safety else last
    )
    items = [_item(case, item, published[item.id], breaks.get(item.id)) for item in ordered]
    ends = dict.fromkeys(end for tie in ties for end in (tie.upper, tie.lower))
    missing = Status("missing", Tone.BAD)
    absent = (key for key in ends if key not in case.items)
    items += [_entry(key, "No such item", "", missing, missing=True) for key in absent]
    places = {entry["id"]: place for place, entry in enumerate(items)}
    return {
        "case": _whole(case),
        "items": items,
        "ties": [[places[t.upper], places[t.lower], t.words, int(t.upwards), t.sort] for t in ties],
    }


def _entry(key: str, kind: str, title: str, state: Status | None, **more: object) -> Entry:
    entry = {"kind": kind, "title": title, **more}
    entry |= {"state": state.text, "tone": state.tone} if state else {}
    return {"id": key} | {name: value for name, value in entry.items() if value}


def _told(findings: Iterable[Finding]) -> list[tuple[str, str]]:
    return [(finding.severity, for_assessor(finding)) for finding in findings]


def _state(case: Assessment, item: Item, shown: Published) -> Status | None:
    if (judged := status_of(case, item)) or item.safety:
        return judged
    home, _, name = item.id.partition(".")
    if (other := case.related.get(home)) and name in other.items:
        # What a faulty case says of its items counts for nothing.
        verdict = "undermined" if other.fault else other.items[name].get("verdict")
        return status(verdict) if verdict else None
    return Status(shown.status, Tone.NEUTRAL) if shown.status else None


def _item(case: Assessment, item: Item, shown: Published, broken: Break | None) -> Entry:
    return _entry(
        item.id,
        ITEM_TYPES[item.type].label if item.safety else shown.kind or item.type,
        item.title,
        _state(case, item, shown),
        value=key_value(case, item),
        text=opening_words(case, item) if shown.address else "",
        card=shown.address,
        findings=_told(case.findings_by_item.get(item.id, ())),
        broken=broken and [broken.grade, int(broken.above_another)],
    )


def _whole(case: Assessment) -> Entry:
    """The case itself has the findings that belong to no item, such as that one was lost."""
    findings = [finding for finding in case.findings if finding.item not in case.items]
    state = Status(f"{'passes' if case.passed else 'fails'} its checks", verdict_banner(case).tone)
    return _entry(
        *("", "The whole case", case.project.name, state),
        text=tally(case),
        findings=_told(findings),
        broken=findings and [grade_of(findings), 0],
    )


def as_script(name: str, data: object) -> bytes:
    """A page in a folder may load a script, but fetch nothing. JSON.parse is the quickest reader."""
    text = json.dumps(data, separators=(",", ":")).replace("\\", "\\\\").replace("'", "\\'")
    return f"sphinxSafety.{name} = JSON.parse('{text}');\n".encode()
