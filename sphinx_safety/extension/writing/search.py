"""The items as objects of a domain, so that a search for an ID leads straight to its card."""

from collections.abc import Iterator, Set
from typing import Any, ClassVar

from sphinx.application import Sphinx
from sphinx.domains import Domain, ObjType
from sphinx_needs.data import SphinxNeedsData

from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.extension.state import state_of

_FIRST_IN_RESULTS = 0


class ItemDomain(Domain):
    name = "safety-case"
    label = "Safety case:"
    object_types: ClassVar[dict[str, ObjType]] = {
        kind.name: ObjType(kind.label) for kind in ITEM_TYPES.values()
    }

    def get_objects(self) -> Iterator[tuple[str, str, str, str, str, int]]:
        case = state_of(self.env).case
        if case is None:
            return
        needs = SphinxNeedsData(self.env).get_needs_view()
        for key, item in case.items.items():
            need = needs.get(key)
            if item.safety and need and need["docname"] and not need["hide"]:
                yield key, key, item.type, need["docname"], key, _FIRST_IN_RESULTS

    def merge_domaindata(self, docnames: Set[str], otherdata: dict[str, Any]) -> None:
        """The domain keeps no data."""

    def resolve_any_xref(self, *arguments: Any, **options: Any) -> list[Any]:
        return []


def setup(app: Sphinx) -> None:
    app.add_domain(ItemDomain)
