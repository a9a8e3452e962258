"""What decides how an item looks, so that an unchanged page need not be written again."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.views.cards import blocks_of, card_of


def appearance_of(case: Assessment, item: Item) -> object:
    """Something whose ``repr`` changes whenever the item's card would."""
    if not item.safety:
        return item.id, item.links, case.graph.incoming(item.id)
    if item.kind != "calculation":
        return card_of(case, item), blocks_of(case, item)
    # A working is costly to draw, and follows from these.
    users = [(user, case.evaluated[user].references) for user in case.users.get(item.id, ())]
    fingerprint = case.evaluated[item.id].fingerprint
    spreads = {name: s.summary() for name, s in case.spreads.get(item.id, {}).items()}
    return card_of(case, item), fingerprint, users, case.conditions[item.id], spreads
