"""An item's card: a title, fields above the author's text, and blocks below it.

Each module of this folder adds to cards through ``fields(case, item)``, ``blocks(case, item)`` or
both. ``KINDS`` limits it to some kinds of item, and ``ORDER`` places it among the others.

A brief card, for paper, starts with the author's text. Then come what the modules give as ``lead``,
and in small print the fields. There ``brief_fields`` and ``brief_blocks`` replace a module's others.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.discovery import modules_in
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.views.model import Block, Cell, Fields, Status
from sphinx_safety.views.status import status_of

Field = tuple[str, Cell]


@dataclass(frozen=True)
class Card:
    item: str
    type: str
    label: str
    title: str
    status: Status | None
    fields: Fields
    lead: Fields


@cache
def _parts(kind: str, name: str, brief: bool) -> list[Callable[[Assessment, Item], Iterable[Any]]]:
    modules = sorted(modules_in(__name__), key=lambda module: getattr(module, "ORDER", 0))
    chosen = [vars(module) for module in modules if kind in getattr(module, "KINDS", ITEM_TYPES)]
    parts = ((brief and module.get(f"brief_{name}")) or module.get(name) for module in chosen)
    return [part for part in parts if part]


def card_of(case: Assessment, item: Item, brief: bool = False) -> Card:
    def fields(name: str) -> Fields:
        parts = _parts(item.type, name, brief)
        return Fields([row for part in parts for row in part(case, item) if row[1]])

    label, lead = ITEM_TYPES[item.type].label, fields("lead") if brief else Fields(())
    return Card(
        item.id, item.type, label, item.title, status_of(case, item), fields("fields"), lead
    )


def blocks_of(case: Assessment, item: Item, brief: bool = False) -> list[Block]:
    return [block for part in _parts(item.type, "blocks", brief) for block in part(case, item)]


def nothing(case: Assessment, item: Item) -> tuple[()]:
    """The brief form of a part that only the full card has."""
    return ()
