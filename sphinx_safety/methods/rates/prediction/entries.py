"""What one row says about its parts, whether it is a rule or a line of the bill."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.rates.prediction.handbook.handbooks import (
    EXCLUDED,
    SUPPLIER,
    Catalogue,
    shipped,
)
from sphinx_safety.methods.rates.prediction.handbook.models import Model
from sphinx_safety.methods.rates.prediction.handbook.parameters import (
    SPELLINGS,
    fold,
    read_settings,
)
from sphinx_safety.methods.rates.prediction.supplier import RATE_PARAMETERS, SupplierRate
from sphinx_safety.readers.tables import Column, ColumnKind, Row

#: The parameters that may have a column of their own, as in a stress analysis.
COLUMN_PARAMETERS = (
    "stress", "applied_voltage", "rated_voltage", "dissipation", "rated_power", "applied_current",
    "rated_current", "temperature_rise", "thermal_resistance", "junction_temperature",
    "rated_temperature", "ambient_temperature", "mtbf",
)  # fmt: skip
# A bill's "Temperature" is more often the part's range than its surroundings.
_PARAMETER_OF = {name: name for name in COLUMN_PARAMETERS} | {"ambient_temperature": "temperature"}
_SYNONYMS = {"stress": ("stress ratio",), "mtbf": ("mttf",)}


@dataclass(eq=False, slots=True)
class Entry:
    """``models`` is None where the row names none, and empty for ``supplier`` and ``excluded``."""

    models: tuple[Model, ...] | None = None
    excluded: bool = False
    settings: Mapping[str, float | str] = field(default_factory=dict)
    rate: SupplierRate | None = None
    source: str = ""


def entry_columns() -> tuple[Column, ...]:
    units = {
        column: shipped().parameters[name].unit or "" for column, name in _PARAMETER_OF.items()
    }
    kinds = {"%": ColumnKind.FRACTION, "h": ColumnKind.TIME}
    return (
        Column("model", synonyms=("prediction model",)),
        Column("parameters"),
        Column(
            "rate",
            ColumnKind.RATE,
            synonyms=("failure rate", "lambda", "fit", "fit rate"),
            signs="fit|fpmh",
            decides=True,
        ),
        Column("source", synonyms=("reason", "rate source"), fallbacks=("justification",)),
        *(
            Column(
                name,
                kinds.get(unit, ColumnKind.NUMBER),
                synonyms=_SYNONYMS.get(name, ()),
                units=SPELLINGS.get(unit, {}),
            )
            for name, unit in units.items()
        ),
    )


def make_entry(
    model: str,
    settings: Mapping[str, float | str],
    rate: float | None,
    source: str,
    catalogue: Catalogue,
) -> Entry:
    excluded = fold(model) == EXCLUDED
    models = None
    if model:
        names = [] if fold(model) in (EXCLUDED, SUPPLIER) else model.split("|")
        models = tuple(catalogue.model(name) for name in names)
    stated = {name: value for name, value in settings.items() if name in RATE_PARAMETERS}
    if "mtbf" in stated:
        if rate is not None:
            raise InputError("Both a rate and an mtbf are given. Keep one.")
        rate = 1 / float(stated["mtbf"])
    if stated and rate is None:
        raise InputError(f"'{next(iter(stated))}' describes a rate. Give the rate in the same row.")
    if excluded and (rate is not None or not source):
        raise InputError("An excluded part has no rate, and needs its reason as the source.")
    return Entry(
        models,
        excluded,
        {name: value for name, value in settings.items() if name not in stated},
        None if rate is None else SupplierRate(rate, source, stated),
        source,
    )


class EntryReader:
    """Reads the rows of one table, of which many say the same or nothing.

    ``hint`` ends a message about a column, whose name stands for ``{}`` in it.
    """

    def __init__(self, columns: Mapping[str, int], catalogue: Catalogue, hint: str = "") -> None:
        self._catalogue = catalogue
        self._numeric = [name for name in COLUMN_PARAMETERS if name in columns]
        self._has = columns.keys() & {"model", "parameters", "rate"}
        self._hint = hint

    def read(self, row: Row) -> Entry | None:
        """None for a row that says nothing."""
        if not self._has and not self._numeric:
            return None
        model, settings = self._text(row, "model"), self._settings(row)
        rate = row.optional_number("rate") if "rate" in self._has else None
        if not model and rate is None and not settings:
            return None
        try:
            return make_entry(model.strip(), settings, rate, row.text("source"), self._catalogue)
        except InputError as error:
            raise row.where.error(
                error.message + self._hint.format("model") * bool(model)
            ) from None

    def _text(self, row: Row, column: str) -> str:
        return "" if column not in self._has or row.is_blank(column) else row.lines(column)

    def _settings(self, row: Row) -> dict[str, float | str]:
        text = self._text(row, "parameters")
        try:
            settings = read_settings(text, self._catalogue.parameters)
        except InputError as error:
            raise row.where.error(error.message + self._hint.format("parameters")) from None
        for column in self._numeric:
            if (value := row.optional_number(column)) is None:
                continue
            name = _PARAMETER_OF[column]
            if name in settings:
                raise row.error(column, "is among the row's parameters too. Keep one.")
            if fault := self._catalogue.parameters[name].out_of_range(value):
                raise row.error(column, f'is "{row.text(column)}", but {fault}')
            settings[name] = value
        return settings
