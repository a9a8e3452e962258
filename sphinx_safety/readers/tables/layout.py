"""What a caller expects of a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum


class ColumnKind(Enum):
    """What a column holds. Numbers come out per hour, in hours and as plain fractions."""

    TEXT = "text"
    NUMBER = "number"
    """Any finite number, in one of the column's ``units`` if it has any."""
    COUNT = "count"
    """A whole number, 0 or more."""
    FRACTION = "fraction"
    """From 0 to 1, written as a fraction or a percentage."""
    RATE = "rate"
    """From 0 to 1 /h. The header or the cell must give the unit."""
    TIME = "time"
    """0 or more. The header or the cell must give the unit."""


@dataclass(frozen=True)
class Column:
    """A column to look for. Headers match without regard to case, spaces or punctuation.

    ``also``, ``unless``, ``signs`` and ``looks`` are regular expressions over words in lower case.
    """

    name: str
    kind: ColumnKind = ColumnKind.TEXT
    synonyms: tuple[str, ...] = ()
    fallbacks: tuple[str, ...] = ()
    """Vaguer headers, which count only where the table has no synonym. The name may be one."""
    also: str = ""
    """Qualifiers that leave it the same column, such as "dangerous" in "DC (dangerous)"."""
    unless: str = ""
    """What in a header, or in a group heading above it, makes it another column: "residual"."""
    signs: str = ""
    """What in an unknown header suggests this column, so that it cannot be left out unasked."""
    decides: bool = False
    """Whether a number rests on it, so that a rival or a look-alike needs the user's word."""
    matters: bool = False
    """Whether those are worth a warning, where no number rests on it."""
    strict: bool = False
    """Whether a qualifier that we do not know needs the user's word too."""
    looks: str = ""
    """What its cells say, where that tells the column under any header."""
    continues: tuple[str, ...] = ()
    """A blank cell takes the value above it in rows where all the columns named here are blank.

    A column that names only itself is always carried down. One that names ``component`` is
    carried through that component's rows, and never into the next component.
    """
    units: Mapping[str, float] = field(default_factory=dict)
    """For ``ColumnKind.NUMBER``: each unit and its factor. Include "" to allow a bare number."""
    upper_bounds: bool = False
    """Whether "< 1e-8" reads as 1e-8."""
    summed: bool = True
    """Whether a total row states the sum of this column. It applies to rates and counts."""


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table."""

    title: str
    """As messages call it, with its article: "an FMEDA"."""
    columns: tuple[Column, ...]
    required: tuple[tuple[str, ...], ...]
    """Alternative sets of column names. The header is the first row that has a whole set."""
    quantity: str | None = None
    """The column by which a total row may have multiplied each rate."""
    share: str | None = None
    """The column that divides a component among several rows, each of which repeats its rate."""
    keep_other_rows: bool = False
    """Keep rows that have text only in unknown columns, instead of reporting and skipping them."""
    exact: bool = False
    """For a table that we wrote: a column is the first whose header is a synonym, to the letter."""

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)
