"""What any item's declaration puts on its card: options as written, and computed values."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.views.cards import Field
from sphinx_safety.views.status import computed_cells

ORDER = 20


def lead(case: Assessment, item: Item) -> Iterator[Field]:
    for option in ITEM_TYPES[item.type].options:
        if option.plain:
            yield option.label, item.options.get(option.name)
    for name, text in item.extras.items():
        yield name[:1].upper() + name[1:].replace("_", " "), text


def brief_fields(case: Assessment, item: Item) -> Iterator[Field]:
    yield from computed_cells(case, item).items()


def fields(case: Assessment, item: Item) -> Iterator[Field]:
    yield from lead(case, item)
    yield from brief_fields(case, item)
