"""A method: what it declares, and the function that fills in its worksheet."""

from collections.abc import Callable
from dataclasses import dataclass

from sphinx_safety.methods.framework.declaration import Input, Output
from sphinx_safety.methods.framework.worksheet import Worksheet


@dataclass(frozen=True)
class Method:
    """A way to calculate, named in a calculation's ``:method:`` option.

    With ``model``, statements other than the declared inputs are allowed and reach ``compute``
    as ``Worksheet.model``; the method must then read or refuse each of them.
    """

    name: str
    summary: str
    compute: Callable[[Worksheet], None]
    inputs: tuple[Input, ...] = ()
    outputs: tuple[Output, ...] = ()
    model: bool = False
