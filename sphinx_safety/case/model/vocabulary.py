"""All the declared types of item, gathered by name."""

from dataclasses import replace

from sphinx_safety.case.model import types
from sphinx_safety.case.model.declaration import ANSWERS, ItemType, Option
from sphinx_safety.case.model.discovery import modules_in
from sphinx_safety.case.model.links import LINK_TYPES

_SIGNED = (
    Option("author", "Author", "Whose work this is."),
    Option(ANSWERS, "Answers", "For each doubt: RULE SUBJECT: why all is well.", plain=False),
)
_DECLARED: list[ItemType] = [module.TYPE for module in modules_in(types.__name__)]

ITEM_TYPES = {
    kind.name: replace(kind, options=(*kind.options, *_SIGNED)) if kind.authored else kind
    for kind in sorted(_DECLARED, key=lambda kind: kind.order)
}
if unknown := {link for kind in _DECLARED for link in kind.links} - LINK_TYPES.keys():
    raise LookupError(f"Declare the link {min(unknown)} in links.py.")
OPTION_NAMES = frozenset().union(*(kind.option_names for kind in ITEM_TYPES.values()))
COLUMN_NAMES = OPTION_NAMES - {ANSWERS}
HAZARD_COLUMNS = (
    *("id", "title", "description", "initial_risk", "residual_risk", "thr", "sil", "mitigations"),
    *(option.name for option in ITEM_TYPES["hazard"].columns),
)
