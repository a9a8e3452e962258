"""Where an item stands. A type with a judgement of its own has a module here, named after it."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, ClassVar

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evidence.support import Support
from sphinx_safety.case.model.discovery import modules_in
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.language.formatting import unit_of
from sphinx_safety.language.quantities import PLAIN, Dimension, Quantity

#: A value is None where the item should have it but does not.
Values = dict[str, Quantity | str | None]


class Standing:
    """What an item's declaration alone says of it. A subclass answers for its ``kinds``."""

    kinds: ClassVar[tuple[str, ...]] = ()

    def __init__(self, case: Assessment, item: Item) -> None:
        self.case, self.item, self.key = case, item, item.id

    def values(self) -> Values:
        """For prose, filters, ``require`` lines, ``diff`` and ``safety.json``."""
        return {"support": word} if (word := Standing.verdict(self)) else {}

    def verdict(self) -> str | None:
        is_supported = self.item.safety and ITEM_TYPES[self.item.type].supported
        return self.case.support[self.key].value if is_supported else None

    def status(self) -> str | None:
        """The word on its card."""
        return self.verdict()

    def grounds(self) -> Mapping[str, Support]:
        """By ID, what stands or falls by itself. The case's ``support`` is worked out from it."""
        return {}

    def uses(self) -> Iterable[str]:
        """The items that it rests on other than by its links, which a review of it covers."""
        return ()

    def files(self) -> Iterable[str]:
        return ()

    def reviewed(self) -> Mapping[str, object]:
        """Further things that a review of it covers. Stored reviews hold their hashes."""
        return {}

    def stored(self) -> Mapping[str, Any]:
        """Further keys of its entry in ``safety.json``."""
        return {}


@cache
def _by_kind() -> dict[str | None, type[Standing]]:
    found = (each for module in modules_in(__name__) for each in vars(module).values())
    classes = (each for each in found if isinstance(each, type) and issubclass(each, Standing))
    return {kind: each for each in classes for kind in each.kinds}


def standing_of(case: Assessment, item: Item) -> Standing:
    return _by_kind().get(item.kind, Standing)(case, item)


def quantity(value: float | None, dimension: Dimension = PLAIN) -> Quantity | None:
    return None if value is None else Quantity(value, dimension)


def plain(values: Values) -> dict[str, float | str | None]:
    return {name: v.value if isinstance(v, Quantity) else v for name, v in values.items()}


def units_in(values: Values) -> dict[str, str]:
    units = {k: unit_of(v.dimension) for k, v in values.items() if isinstance(v, Quantity)}
    return {name: unit for name, unit in units.items() if unit}
