"""What is said of a sampled value."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Spread:
    """``count`` is the number of independent draws behind ``samples``, an array that may repeat them."""

    samples: Any = field(repr=False, compare=False)
    count: int

    @property
    def mean(self) -> float:
        return float(self.samples.mean())

    def percentile(self, percent: float) -> float:
        import numpy as np

        return float(np.percentile(self.samples, percent, method="higher"))

    def chance_at_most(self, limit: float) -> float:
        return float((self.samples <= limit).mean())

    def summary(self) -> dict[str, float]:
        return {"mean": self.mean, **{f"p{p}": self.percentile(p) for p in (5, 50, 95)}}


#: By calculation and output.
Spreads = Mapping[str, Mapping[str, Spread]]


def combine(parts: list[Spread | float], scope: str) -> Spread | None:
    """The sum, or for scope "each" the largest, draw by draw. None where nothing is uncertain."""
    spreads = [part for part in parts if isinstance(part, Spread)]
    if not spreads:
        return None
    import numpy as np

    columns = np.broadcast_arrays(
        *(part.samples if isinstance(part, Spread) else part for part in parts)
    )
    total = np.max(columns, axis=0) if scope == "each" else np.sum(columns, axis=0)
    return Spread(total, min(spread.count for spread in spreads))
