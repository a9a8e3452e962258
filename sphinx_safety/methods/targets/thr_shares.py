"""Method ``thr-shares``: a THR apportioned by shares."""

import math

from sphinx_safety.language import syntax
from sphinx_safety.language.formatting import digits_to_tell_apart, format_percent
from sphinx_safety.language.quantities import at_most
from sphinx_safety.methods.framework import (
    Input,
    InputError,
    Kind,
    Method,
    Output,
    Share,
    Worksheet,
)


def _compute(sheet: Worksheet) -> None:
    total = sheet.number("total")
    shares = {}
    for statement in sheet.model:
        if not isinstance(statement, syntax.Assignment) or "." in statement.name:
            raise InputError(
                "Each line names a part and its share, as in 'on_board = 30 %'.",
                line=statement.line,
            )
        share = Input(statement.name, Kind.FRACTION, "", positive=True)
        try:
            shares[statement.name] = share.check(sheet.quantity(statement.name)).value
        except InputError as error:
            raise error.at(statement.line) from None
    if not shares:
        raise InputError("No share is given. Add a line for each part, as in 'on_board = 30 %'.")
    given = math.fsum(shares.values())
    if not at_most(given, 1):
        shown = format_percent(given, digits_to_tell_apart(given, 1))
        raise InputError(f"The shares add up to {shown}. Lower them to 100 % or less.")
    whole = at_most(1, given)
    sheet.step("reserve", "0 * total" if whole else f"(1 - {' - '.join(shares)}) * total")
    for name in shares:
        sheet.step(f"thr_{name}", f"{name} * total", f"Budget of {name}", output=True)
    parts = [Share(name, share * total) for name, share in shares.items()]
    if not whole:
        parts.append(Share("reserve", sheet.number("reserve")))
    sheet.shares("total", parts)


METHOD = Method(
    "thr-shares",
    "A THR apportioned by shares. A line 'part = 30 %' gives the output thr_part.",
    _compute,
    (
        Input(
            "total",
            Kind.FAILURE_RATE,
            "The THR to apportion",
            positive=True,
            symbol=r"\mathrm{THR}",
        ),
    ),
    (Output("reserve", Kind.RATE, "What no part is given", r"\mathrm{THR}_{\text{reserve}}"),),
    model=True,
)
