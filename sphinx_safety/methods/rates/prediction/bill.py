"""The bill of a prediction, with the checks that no column of it goes unread by mistake."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence

from sphinx_safety.methods.framework import InputError, Worksheet
from sphinx_safety.methods.rates.prediction.entries import (
    COLUMN_PARAMETERS,
    EntryReader,
    entry_columns,
)
from sphinx_safety.methods.rates.prediction.handbook.handbooks import Catalogue
from sphinx_safety.methods.rates.prediction.rules import RuleBook
from sphinx_safety.methods.rates.prediction.survey import Listed
from sphinx_safety.methods.rates.table_inputs import use_main_table
from sphinx_safety.readers.bill_of_materials import bill_layout, designator_prefix, read_bill
from sphinx_safety.readers.tables import NO_COLUMN, OPEN, Answer, Table, key

_OTHERWISE = ' If the column means something else, write columns = ["{}: none"].'
_IN_USE = "(applied|actual|operating|working|load|peak)"
#: What in a header, reduced to its letters, points to a column that changes rates.
_SIGNS = {
    "applied_voltage": f"{_IN_USE}volt|voltage{_IN_USE}|^[uv](applied|actual|op)v?$",
    "applied_current": f"{_IN_USE}current|current{_IN_USE}",
    "dissipation": f"dissip|{_IN_USE}power|power{_IN_USE}",
    "junction_temperature": "junction|^tjc?$",
    "temperature_rise": "temp.*rise|selfheat",
    "ambient_temperature": "ambient",
    "stress": "stress",
    "mtbf": "mt[bt]f",
    "rate": "failurerate|hazardrate|ausfallrate|fpmh|^lambda",
}


def read_listed(
    sheet: Worksheet, catalogue: Catalogue, book: RuleBook, parts: Sequence[Listed]
) -> list[Listed]:
    """The lines of the bill, and then the calculation's own ``parts``."""

    def read(table: Table) -> list[Listed]:
        _ask_about_unread_columns(table)
        reader = EntryReader(table.columns, catalogue, _OTHERWISE)
        lines = zip(read_bill(table), table.rows, strict=True)
        listed = table.each(
            lines, lambda pair: Listed(pair[0], pair[1].where, reader.read(pair[1]))
        )
        _refuse_blind_rules(table, book, listed)
        return listed

    listed = use_main_table(sheet, "table", bill_layout(entry_columns()), read)
    names = {it.line.references[0].casefold(): it.line.references[0] for it in parts}
    for it in listed if names else ():
        if twice := next((name for name in it.line.references if name.casefold() in names), None):
            raise InputError(
                f"{twice} is in the bill already ({it.place}). Rename it, or use a rule.",
                line=sheet.line(names[twice.casefold()]),
            )
    return [*listed, *parts]


def _is_settled(table: Table, column: str) -> bool:
    return table.has(column) or column in table.options.columns


def _ask_about_unread_columns(table: Table) -> None:
    """Stresses under an unknown header would leave every part on the milder defaults."""
    known = {key(name): name for name in (*COLUMN_PARAMETERS, "parameters")}
    for index in table.unexplained:
        header = table.header.text(index)
        letters = key(re.sub(r"[(\[][^(\[]*[)\]]", "", header[:200]))
        near = [known[it] for it in difflib.get_close_matches(letters, known, 1, cutoff=0.88)]
        near += [column for column, sign in _SIGNS.items() if re.search(sign, letters)]
        if near and not _is_settled(table, near[0]):
            handle = table.header.handle(index)
            table.ask(
                f'the column "{header}" is not read, but could change the rates. Say what it is: '
                f'"{near[0]}: {handle}", or else "{near[0]}: {NO_COLUMN}".',
                Answer("columns", near[0], handle, f"{OPEN} {handle}"),
            )


def _refuse_blind_rules(table: Table, book: RuleBook, listed: Sequence[Listed]) -> None:
    """Without its footprints, a bill's electrolytic capacitors would pass as ceramic ones."""
    names: set[str] = set()
    for rule in book.rules:
        absent = next((name for name in rule.patterns if not _is_settled(table, name)), None)
        if absent is None:
            continue
        names = names or {
            name.casefold()
            for it in listed
            for reference in it.line.references
            for name in (reference, designator_prefix(reference) or reference)
        }
        if not rule.references or not names.isdisjoint(rule.references):
            raise table.where.error(
                f"the bill has no {absent} column, which the rule in {rule.where} selects by. "
                f'Name it, as in columns = ["{absent}: HEADER"], or say ["{absent}: none"].'
            )
