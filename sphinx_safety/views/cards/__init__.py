"""An item's card: a title, fields above the author's text, and blocks below it.

Each module of this folder adds to cards through ``fields(case, item)``, ``blocks(case, item)`` or
both. ``KINDS`` limits it to some kinds of item, and ``ORDER`` places it among the others.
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


@cache
def _parts(kind: str, name: str) -> list[Callable[[Assessment, Item], Iterable[Any]]]:
    modules = sorted(modules_in(__name__), key=lambda module: getattr(module, "ORDER", 0))
    chosen = [module for module in modules if kind in getattr(module, "KINDS", ITEM_TYPES)]
    return [getattr(module, name) for module in chosen if hasattr(module, name)]


def card_of(case: Assessment, item: Item) -> Card:
    rows = [row for part in _parts(item.type, "fields") for row in part(case, item) if row[1]]
    label = ITEM_TYPES[item.type].label
    return Card(item.id, item.type, label, item.title, status_of(case, item), Fields(rows))


def blocks_of(case: Assessment, item: Item) -> list[Block]:
    return [block for part in _parts(item.type, "blocks") for block in part(case, item)]
