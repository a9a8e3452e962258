"""The cells of one column as numbers, with every doubt turned into an error."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from sphinx_safety.language.separators import GROUPED, Point, point_in
from sphinx_safety.readers.tables.grid import Content, Stored, Unreadable, shown
from sphinx_safety.readers.tables.layout import Column, ColumnKind
from sphinx_safety.readers.tables.numbers.numerals import Numeral, numeral
from sphinx_safety.readers.tables.numbers.units import unit_factor
from sphinx_safety.readers.tables.options import spoken
from sphinx_safety.readers.tables.questions import Answer

#: The units to choose from. None is proposed, since the wrong one gives a wrong number.
_UNITS = {
    ColumnKind.RATE: ("FIT", "FPMH", "/h", "/year"),
    ColumnKind.TIME: ("h", "min", "s", "d", "year"),
    ColumnKind.FRACTION: ("%", "fraction"),
    ColumnKind.COUNT: ("pcs",),
}
#: The power of time in each kind of column whose numbers run into thousands.
_POWERS = {ColumnKind.RATE: -1, ColumnKind.TIME: 1, ColumnKind.COUNT: 0}
HIGHEST_RANK = 10
_PENDING = r"\btb[acd]\b|todo|[?#]|.{30}"


class CellError(ValueError):
    """Why a cell gives no number. The text continues a sentence that begins with the cell."""

    def __init__(self, problem: str, answer: Answer | None = None) -> None:
        super().__init__(problem)
        self.answer = answer


class Doubt(NamedTuple):
    """Why the bare numbers of a column cannot be read, and whether stating a unit would help."""

    problem: str
    of_unit: bool = True


class Reading(NamedTuple):
    value: float
    rounding: float
    """How far an input may be from what was rounded to give it, taking it to have two digits."""
    slack: float
    """How far a stated result may be from the exact one: half a step of its last digit."""


def decimal_marks(contents: Iterable[Content]) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    numerals = (numeral(content) for content in contents if isinstance(content, str))
    return {found.mark for found in numerals if found and found.mark}


@dataclass
class NumberColumn:
    """Reads the cells of one column."""

    column: Column
    unit: str | None
    """The unit of its bare numbers, where the header or the user gives one."""
    mark: str | None
    """The table's decimal mark, where it is known."""
    lone_point_is_decimal: bool = False
    doubt: Doubt | None = None
    """It does not hold for zero."""
    unit_is_stated: bool = False
    mark_is_stated: bool = False
    point_may_group: bool = False
    """Whether nothing in the column shows that the point in a number such as 8.760 is decimal."""
    ranks: bool = False
    """Whether the table gives it no unit, and only small whole numbers."""
    _known: dict[Content, Reading] = field(default_factory=dict)

    def read(self, content: Content) -> Reading:
        reading = self._known.get(content)
        if reading is None:
            reading = self._known[content] = self._read(content)
        return reading

    def survey(self, contents: Iterable[Content]) -> None:
        """Look over the column for signs that its bare numbers mean something else."""
        distinct = set(contents)
        self.point_may_group = not self.mark_is_stated and self._may_group(distinct)
        if self.column.kind not in (ColumnKind.FRACTION, ColumnKind.RATE):
            return
        bare, marked = [], False
        for content in distinct:
            try:
                value, _, unit = self._written(content)
            except CellError:
                continue
            marked = marked or bool(unit)
            if not unit:
                bare.append(value)
        self.ranks = (
            (self.unit is None or self.unit_is_stated)
            and bool(bare)
            and all(v.is_integer() and v <= HIGHEST_RANK for v in bare)
        )
        if self.column.kind is ColumnKind.RATE:
            return
        if self.unit is None and marked:
            self.doubt = Doubt(
                "has no % sign, though others in its column do. Write it as a percentage.", False
            )
        elif self.unit is None and any(value > 1 for value in bare):
            self.doubt = Doubt("is in a column with numbers above 1 and no unit.")
        elif self._is_percent() and not self.unit_is_stated and all(value <= 1 for value in bare):
            self.doubt = Doubt(
                "could be a percentage or a fraction: the header says %, but no bare number in "
                "the column is above 1."
            )

    def _may_group(self, contents: set[Content]) -> bool:
        """A spreadsheet that pads 1.5 to 1.500 pads the whole column, and 250 to 250.000."""
        texts = [content for content in contents if isinstance(content, str)]
        if (
            self.mark == ","
            or self.column.kind not in _POWERS
            or not any(map(GROUPED.search, texts))
        ):
            return False
        numerals = [found for found in map(numeral, texts) if found and found.digits != "0"]
        if any(found.mark == "." and not found.exponent for found in numerals):
            return False
        if self.column.kind is ColumnKind.TIME or any(found.digits.isdigit() for found in numerals):
            return True
        padded = self.mark or any(not found.digits.endswith("0") for found in numerals)
        return self.column.kind is ColumnKind.RATE and not padded

    def _groups(self, found: Numeral) -> bool:
        """Whether the point is too likely to group thousands, whatever the other columns show."""
        if not (self.point_may_group and found.ambiguous):
            return False
        if self.column.kind is ColumnKind.COUNT:
            return "." in found.digits
        size = unit_factor(self.column, found.unit or self.unit or "") or 1
        return point_in(found.digits, float(size), _POWERS[self.column.kind]) is Point.AMBIGUOUS

    def _is_percent(self) -> bool:
        return self.unit is not None and unit_factor(self.column, self.unit) == Fraction(1, 100)

    def _read(self, content: Content) -> Reading:
        written, last_digit, unit = self._written(content)
        factor = self._factor(written, unit, content)
        value = written * factor.numerator / factor.denominator + 0.0
        if problem := _out_of_range(self.column.kind, value):
            raise CellError(f'is "{shown(content)}", {problem}')
        if self.column.kind is ColumnKind.COUNT:
            return Reading(value, 0.0, 0.0)
        half_step = 0.5 * 10.0 ** min(last_digit, 300) * float(factor)
        # "0.0" FIT may be a small rate rounded away, but "0.0" /h and "1" for 100 % are exact.
        coarse = half_step > (1e-9 if value == 0 and self.column.kind is ColumnKind.RATE else 0.05)
        slack = 0.0 if coarse else half_step
        return Reading(value, min(slack, 0.05 * abs(value)), slack)

    def _written(self, content: Content) -> tuple[float, int, str]:
        """The number, the power of ten of its last digit, and the cell's own unit."""
        if isinstance(content, Unreadable):
            raise CellError(content.problem)
        if isinstance(content, Stored):
            if content.doubt:
                raise CellError(content.doubt)
            exponent = Decimal(f"{content.value:.15g}").as_tuple().exponent
            return content.value, exponent if isinstance(exponent, int) else 0, content.unit
        if not content:
            raise CellError("is empty. Enter the value; write 0 if it is zero.")
        found = numeral(
            re.sub(r"^(?:<=?|[≤⩽≦])\s*", "", content) if self.column.upper_bounds else content
        )
        if found is None:
            raise self._no_number(content)
        settled = self.mark or (self.lone_point_is_decimal and "." in found.digits)
        if (found.ambiguous and not settled) or self._groups(found):
            raise CellError(
                f'is "{content}", whose mark could be a decimal mark or could group thousands. '
                'Write the number without doubt, or set decimal to "point" or "comma".',
                Answer("decimal", trial="point"),
            )
        value, last_digit = found.read(self.mark or ".")
        if value == 0 and found.digits.strip("+-0.,"):
            raise CellError(f'is "{content}", which is too small to compute with. Correct it.')
        return value, last_digit, found.unit

    def _no_number(self, text: str) -> CellError:
        """Teams give fractions as classes, such as "high". A rate in words is a missing rate."""
        problem = f'is "{text[:60]}", which is not a number. Enter the value'
        if self.column.kind is not ColumnKind.FRACTION or re.search(_PENDING, text.casefold()):
            return CellError(f"{problem}.")
        answer = Answer("values", self.column.name, "0 %", word=spoken(text))
        return CellError(f"{problem}, or say in values what it is, with - for a blank.", answer)

    def _factor(self, written: float, unit: str, content: Content) -> Fraction:
        column, text = self.column, shown(content)
        if unit:
            factor = unit_factor(column, unit)
            if factor is None:
                raise CellError(
                    f'is "{text}", and "{unit}" is not a unit of this column. '
                    "Leave only the number and its unit in the cell."
                )
            return factor
        if written == 0 and column.kind is not ColumnKind.NUMBER:
            return unit_factor(column, self.unit or "") or Fraction(1)
        if self.doubt:
            raise self._doubted(text, self.doubt)
        if self.unit is not None and (factor := unit_factor(column, self.unit)):
            return factor
        if column.kind in (ColumnKind.RATE, ColumnKind.TIME) or (
            column.units and "" not in column.units
        ):
            raise self._doubted(text, Doubt("has no unit."))
        return unit_factor(column, "") or Fraction(1)

    def _doubted(self, text: str, doubt: Doubt) -> CellError:
        problem = f'is "{text}", which {doubt.problem}'
        if not doubt.of_unit:
            return CellError(problem)
        if self.ranks:
            problem += " Small whole numbers may be ranks, which no unit turns into values."
        units = _UNITS.get(self.column.kind) or tuple(filter(None, self.column.units))
        trial = "fraction" if self._is_percent() else next(iter(units), None)
        return CellError(
            f"{problem} Give the unit in the header, in the cell or in units: {' or '.join(units[:5])}.",
            Answer("units", self.column.name, trial),
        )


def _out_of_range(kind: ColumnKind, value: float) -> str | None:
    if not math.isfinite(value):
        return "which is too large to compute with. Correct it."
    if value < 0 and kind is not ColumnKind.NUMBER:
        return "but cannot be negative. Correct it."
    if kind is ColumnKind.RATE and value > 1:
        return "which is above 1 /h. Check the unit, and the sign of the exponent."
    if kind is ColumnKind.FRACTION and value > 1:
        return "which is above 100 %. Correct it."
    if kind is ColumnKind.COUNT and not value.is_integer():
        return "which is not a whole number. Correct it."
    return None
