"""What evaluating an item gives, and which items use which."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from sphinx_safety.case.model.items import Item
from sphinx_safety.diagnostics import InputError, Location
from sphinx_safety.language.syntax import Reference, Statement
from sphinx_safety.methods.framework import Result
from sphinx_safety.relations import grouped, reached


@dataclass(frozen=True)
class Fault:
    """``cause`` names the broken item where the fault lies there, and not here."""

    location: Location
    message: str
    cause: str | None = None


@dataclass(frozen=True)
class Evaluated:
    """A calculation's ``result`` or a THR's ``rate``, or the ``fault`` that prevents it.

    ``fingerprint`` changes with anything that the outcome rests on.
    """

    result: Result | None
    rate: float | None
    fault: Fault | None
    statements: tuple[Statement, ...]
    references: tuple[Reference, ...]
    files: tuple[str, ...]
    fingerprint: str

    @property
    def uses(self) -> list[str]:
        return list(dict.fromkeys(reference.parts[0] for reference in self.references))


class UpstreamError(InputError):
    def __init__(self, item: str, cause: str) -> None:
        super().__init__(f"It rests on {item}, which has an error. Mend {cause} first.")
        self.cause = cause


def fault_of(item: Item, error: InputError) -> Fault:
    if error.file is not None:
        return Fault(Location(error.file, error.line or 0), error.message)
    location = Location(item.location.path, error.line or item.location.line)
    return Fault(location, error.message, error.cause if isinstance(error, UpstreamError) else None)


def users_of(evaluated: Mapping[str, Evaluated]) -> dict[str, list[str]]:
    """For each item, the items whose values are calculated from its own."""
    return grouped((used, key) for key, outcome in evaluated.items() for used in outcome.uses)


def downstream(users: Mapping[str, list[str]], starts: Iterable[str]) -> set[str]:
    """``starts``, and all that is calculated from them."""
    return set(reached(starts, lambda key: users.get(key, ())))
