"""Attributes that are only kept as text, though they could be a value that counts.

Their names are judged as the headers of a table are.
"""

from __future__ import annotations

import contextlib
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from sphinx_safety.case.importing.columns import layout_for
from sphinx_safety.case.importing.from_reqif.attributes import Attributes
from sphinx_safety.case.importing.from_reqif.roles import Entry
from sphinx_safety.case.model.items import folded
from sphinx_safety.case.model.risk_matrix import DEFAULT_MATRIX, read_matrix
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.quantities import RATE, parse_quantity
from sphinx_safety.readers.tables import Column, says
from sphinx_safety.readers.tables.finding.naming import resembles, ruled_out

_REMARKS = (
    "rationale|justification|reasons?|comments?|remarks?|notes?|basis|source|id|ref|reference"
)
#: A class or a level has no more words than this. What is longer is prose.
_MOST_WORDS = 4


@lru_cache(maxsize=64)
def _columns(kind: str) -> list[Column]:
    columns = layout_for(kind, read_matrix(DEFAULT_MATRIX)).columns
    return [column for column in columns if column.decides or column.name == "sil"]


@lru_cache(maxsize=4096)
def _likeness(name: str, kind: str) -> list[tuple[Column, bool]]:
    """The columns that it resembles, each with whether it holds one of their names."""
    return [
        (column, resembles(name, "", replace(column, signs="")))
        for column in _columns(kind)
        if resembles(name, "", column) and not says(_REMARKS, name)
    ]


def _meaning(text: str) -> str:
    """Equal for two spellings of one rate or level. Only a rate ends in /h."""
    with contextlib.suppress(InputError):
        if (quantity := parse_quantity(text.lstrip("<≤"))).dimension == RATE:
            return f"{quantity.value:.9e} /h"
    return re.sub("^sil ?", "", folded(text))


def _look_alikes(entry: Entry, attributes: Attributes) -> Iterator[tuple[Column, str, str]]:
    """Each with its name and what it says. The user's own choice leaves no doubt."""
    for name, text in entry.reading.extras.items():
        is_free = name not in attributes.mapped.values() and not attributes.is_ignored(name)
        if not (text and is_free and name in entry.found.attributes) or attributes.is_ours:
            continue
        for column, is_named in _likeness(name, entry.kind or ""):
            if column.name in attributes.mapped:
                continue
            said = _meaning(attributes.rate(column.name, text, name))
            if column.name in ("thr", "value"):
                fits = said.endswith("/h") or (is_named and bool(re.search(r"\d", text)))
            else:
                fits = said.endswith("/h") or len(text.split()) <= _MOST_WORDS
            if fits:
                yield column, name, said


def doubts_of(entry: Entry, attributes: Attributes) -> Iterator[str]:
    """Where no choice is needed, each as the end of a sentence about several objects."""
    known = entry.reading.known
    for column, name, said in _look_alikes(entry, attributes):
        ours = column.name
        if ours not in entry.reading.sources:
            yield f"have no {ours}, and their '{name}' is only kept as text"
        elif not ruled_out(name, "", column) and said != _meaning(known[ours]):
            source = entry.reading.sources[ours]
            yield (
                f"have their {ours} from '{source}', and their '{name}' differs. To confirm it, "
                f"give {attributes.pasted('columns', f'{ours}: {source}')}"
            )


def _rivals(entry: Entry, attributes: Attributes) -> Iterator[tuple[str, str]]:
    reading, options = entry.reading, (*ITEM_TYPES[entry.kind or ""].option_names, "thr")

    def meaning(ours: str, name: str) -> str:
        return _meaning(attributes.rate(ours, entry.found.attributes[name].strip(), name))

    for ours, source in reading.sources.items():
        for name in reading.namesakes.get(ours, ()) if ours in options else ():
            if reading.extras.get(name) and meaning(ours, name) != meaning(ours, source):
                yield ours, name
    for column, name, said in _look_alikes(entry, attributes):
        ours = column.name
        if column.decides and ours in reading.sources and not ruled_out(name, "", column):
            own = meaning(ours, reading.sources[ours])
            # A rank may well go with a word.
            is_rank = ours not in ("thr", "value") and said.isdigit() != own.isdigit()
            if said != own and not is_rank:
                yield ours, name


def refuse_rivals(kept: Sequence[Entry], attributes: Attributes, label: str) -> None:
    """One error names every choice that is open."""
    names: dict[str, dict[str, None]] = defaultdict(dict)
    first: dict[str, Entry] = {}
    for entry in kept:
        for ours, name in _rivals(entry, attributes):
            names[ours] |= dict.fromkeys((entry.reading.sources[ours], name))
            first.setdefault(ours, entry)
    if first:
        faults = (
            f"The attributes {' and '.join(map(repr, names[ours]))} could each be the {ours}, "
            f"and they differ in {entry.id}."
            for ours, entry in first.items()
        )
        choices = (f"{ours}: {' OR '.join(rivals)}" for ours, rivals in names.items())
        raise InputError(
            f"{' '.join(faults)} Keep one name of each in {attributes.pasted('columns', *choices)}",
            file=label,
            line=next(iter(first.values())).found.line or None,
        )
