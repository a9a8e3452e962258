"""What a prediction hands to other calculations."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class PartRate:
    """One designator, or one line of the bill that has none.

    ``rate`` is per hour and for one piece, with the duty cycle and the multiplier in it.
    """

    reference: str
    quantity: int
    rate: float
    family: str
    type: str = ""
    assembly: str = ""
    value: str = ""
    part_number: str = ""


@dataclass(frozen=True)
class Prediction:
    """The parts that count, and the references of those that do not."""

    parts: tuple[PartRate, ...]
    not_fitted: tuple[str, ...] = ()
    excluded: tuple[str, ...] = ()
    multiplier: float = 1.0
    environment: str = ""
