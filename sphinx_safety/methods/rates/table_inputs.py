"""The inputs with which any method's table is read."""

from collections.abc import Callable
from typing import TypeVar

from sphinx_safety.methods.framework import Input, InputError, Kind, Rule, Worksheet
from sphinx_safety.readers.tables import (
    Layout,
    Options,
    Spelling,
    Table,
    open_table_file,
    read_options,
    read_table,
)

T = TypeVar("T")

#: Declare these beside the method's main table.
TABLE_INPUTS = (
    Input("sheet", Kind.TEXT, "The sheet to read, where several could be meant.", optional=True),
    Input(
        "columns",
        Kind.WORDS,
        'The column map, for headers that are not recognised: ["rate: Ausfallrate"].',
        optional=True,
    ),
    Input(
        "units",
        Kind.WORDS,
        'Units that neither the header nor the cells give: ["rate: FIT"].',
        optional=True,
    ),
    Input(
        "values",
        Kind.WORDS,
        'What the team\'s own words mean: ["effect: Y = dangerous, N = safe"].',
        optional=True,
    ),
    Input(
        "ignore",
        Kind.WORDS,
        'Columns that change no result, and are left unread on purpose: ["Unit price"].',
        optional=True,
    ),
    Input(
        "decimal",
        Kind.CHOICE,
        "The decimal mark, where the table leaves it in doubt.",
        optional=True,
        choices=("point", "comma"),
    ),
    Input("encoding", Kind.TEXT, 'The code page of a text file, such as "cp1254".', optional=True),
    Input(
        "skip",
        Kind.WORDS,
        'How the headings and footnotes among the rows begin: ["Prepared by"].',
        optional=True,
    ),
)


def use_main_table(sheet: Worksheet, name: str, layout: Layout, use: Callable[[Table], T]) -> T:
    """What ``use`` makes of the table in the file input ``name``, read as ``TABLE_INPUTS`` say."""
    file = sheet.file(name)
    given = {
        option.name: sheet.words(option.name)
        if option.kind is Kind.WORDS
        else [sheet.word(option.name)]
        for option in TABLE_INPUTS
        if sheet.given(option.name)
    }
    for option, entries in given.items():
        try:
            read_options({option: entries}, Spelling.CALCULATION)
        except InputError as error:
            raise error.at(sheet.line(option) or 0) from None
    options = read_options(given, Spelling.CALCULATION)
    opened = open_table_file(file.path, file.label, options.encoding)
    table, result = opened.use(lambda _: layout, options, lambda table: (table, use(table)))
    account_for(sheet, name, table)
    return result


def read_side_table(sheet: Worksheet, name: str, layout: Layout) -> Table:
    """A further table, which may be another sheet of the same workbook. It takes no options."""
    file = sheet.file(name)
    options = Options(spelling=Spelling.NOWHERE)
    return account_for(sheet, name, read_table(file.path, layout, options, name=file.label))


def account_for(sheet: Worksheet, name: str, table: Table) -> Table:
    """Say on the card how the table of input ``name`` was read, and report its warnings."""
    sheet.assume(f"How {table.file} was read: {' '.join(table.notes)}")
    for warning in table.warnings:
        sheet.report(Rule.METHOD_CAUTION, warning, sheet.line(name))
    return table
