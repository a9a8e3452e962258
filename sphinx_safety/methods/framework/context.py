"""What a calculation may see beyond its own statements."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.language.syntax import Reference
from sphinx_safety.methods.framework.results import DataFile, Result


class Context(Protocol):
    def quantity(self, reference: Reference) -> Quantity:
        """The value of ``ID.name``."""

    def result(self, calculation: str) -> Result:
        """Another calculation's result."""

    def file(self, name: str) -> DataFile:
        """An existing data file, from now on watched for changes."""


def quantity_in(result: Result, reference: Reference) -> Quantity:
    """The output, input or intermediate value that ``CALC.name`` names."""
    calculation, name = reference.parts[0], ".".join(reference.parts[1:])
    if name in result.absent:
        raise InputError(f"{calculation} has no '{name}': {result.absent[name]}")
    value = result.named.get(name)
    if value is None or value.quantity is None:
        raise InputError(f"{calculation} has no value '{name}'.{suggest(name, result.outputs)}")
    return value.quantity


@dataclass(frozen=True)
class Standalone:
    """The context of a calculation outside any case, as in a notebook."""

    folder: Path
    others: Mapping[str, Result]

    def quantity(self, reference: Reference) -> Quantity:
        return quantity_in(self.result(reference.parts[0]), reference)

    def result(self, calculation: str) -> Result:
        if calculation not in self.others:
            hint = suggest(calculation, self.others)
            raise InputError(f"There is no calculation '{calculation}'.{hint}")
        return self.others[calculation]

    def file(self, name: str) -> DataFile:
        path = self.folder / name
        if not path.is_file():
            raise InputError(f"The file '{name}' does not exist. Check its name.")
        return DataFile(path, name)
