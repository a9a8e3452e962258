"""One difference between two states of a case."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sphinx_safety.language.formatting import digits_to_tell_apart, format_number

Data = Mapping[str, Any]


@dataclass(frozen=True)
class Change:
    """``item`` is empty for the case as a whole. ``causes`` are the edits that a value follows from."""

    item: str
    what: str
    old: float | str | None = None
    new: float | str | None = None
    unit: str = ""
    causes: tuple[str, ...] = ()

    def shown(self) -> tuple[str, str]:
        old, new = self.old, self.new
        digits = (
            digits_to_tell_apart(old, new)
            if isinstance(old, int | float) and isinstance(new, int | float)
            else 3
        )

        def text(value: float | str | None) -> str:
            number = (
                isinstance(value, int | float)
                and f"{format_number(value, digits)} {self.unit}".strip()
            )
            return number or str(value or "")

        return text(old), text(new)


def differs(old: object, new: object) -> bool:
    if isinstance(old, int | float) and isinstance(new, int | float):
        return not math.isclose(old, new, rel_tol=1e-12)
    return old != new


def lines_of(item: Data) -> set[str]:
    return {" ".join(line.partition("#")[0].split()) for line in item["content"].splitlines()} - {
        ""
    }
