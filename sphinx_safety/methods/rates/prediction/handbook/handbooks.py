"""Handbook files, shipped or a team's own, read into models."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, cached_property
from importlib import resources
from typing import Any

from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.methods.framework import DataFile
from sphinx_safety.methods.rates.prediction.handbook.factors import (
    Factor,
    read_factor,
    read_formula,
)
from sphinx_safety.methods.rates.prediction.handbook.markings import MARKED_UNITS
from sphinx_safety.methods.rates.prediction.handbook.models import Analysis, GenericRate, Model
from sphinx_safety.methods.rates.prediction.handbook.parameters import UNITS, Parameter, fold
from sphinx_safety.methods.rates.prediction.handbook.part_conditions import STRESSES
from sphinx_safety.methods.rates.prediction.handbook.validation import check_analysis

MAX_HANDBOOK_BYTES = 2_000_000
SHIPPED = (
    "microcircuits", "semiconductors", "passives", "electromechanical", "wear_out", "mechanical",
)  # fmt: skip
#: Words of a rule's model cell that are no family.
SUPPLIER, EXCLUDED, ASSEMBLY = "supplier", "excluded", "assembly"

_Table = dict[str, Any]
_FAMILY_KEYS = ("title", "section", "formula", "stress", "defaults", "factors", "count", "types")


def shipped_table(name: str) -> _Table:
    path = resources.files(__package__) / "data" / f"{name}.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))


@dataclass(frozen=True)
class _Handbook:
    title: str
    count_section: str

    def cite(self, section: str) -> str:
        return f"{self.title}, {section}" if section else self.title


@dataclass(frozen=True)
class Family:
    """``models`` holds each type under its folded name, or under "" where there are no types."""

    name: str
    title: str
    models: Mapping[str, Model]


@dataclass(frozen=True)
class Catalogue:
    families: Mapping[str, Family]
    parameters: Mapping[str, Parameter]

    @cached_property
    def marked(self) -> tuple[Parameter, ...]:
        """The parameters that a bill's value can give."""
        return tuple(parameter for parameter in self.parameters.values() if parameter.from_value)

    def model(self, name: str) -> Model:
        """The model that text such as ``capacitor CDR`` names."""
        first, *rest = name.split(maxsplit=1) or [""]
        family = self.families.get(fold(first))
        if family is None:
            hint = suggest(first, [*self.families, SUPPLIER, EXCLUDED])
            raise InputError(f"There is no family '{first}'.{hint or ' See the manual for all.'}")
        kind = "".join(rest)
        if fold(kind) in family.models:
            return family.models[fold(kind)]
        types = ", ".join(model.type for model in family.models.values())
        if not types:
            raise InputError(f"The family '{family.name}' has no types. Remove '{kind}'.")
        fault = f"has no type '{kind}'" if kind else "needs a type after its name"
        raise InputError(f"The family '{family.name}' {fault}. Choose from: {types}.")

    def extended(self, table: _Table) -> Catalogue:
        _only(table, ("handbook", "count_section", "parameters", "shared", "family"))
        parameters = dict(self.parameters)
        for name, entry in _section(table, "parameters").items():
            with _inside(f"parameters.{name}"):
                if name in parameters:
                    raise InputError("This parameter exists already. Use it, or rename yours.")
                parameters[name] = _parameter(name, entry)
        families = dict(self.families)
        with _inside("shared"):
            shared = _Layer.read(_table(table.get("shared", {})), parameters)
        for name, entry in _section(table, "family").items():
            handbook = _Handbook(_text(table, "handbook"), _text(table, "count_section", ""))
            with _inside(f"family.{name}"):
                if fold(name) in (*families, SUPPLIER, EXCLUDED, ASSEMBLY):
                    raise InputError("This family exists already. Rename yours.")
                if not re.fullmatch(r"[\w-]+", name):
                    raise InputError("A family's name is one word. Join its parts with hyphens.")
                families[fold(name)] = _family(name, _table(entry), handbook, shared, parameters)
        return Catalogue(families, parameters)


@cache
def shipped() -> Catalogue:
    catalogue = Catalogue({}, {})
    for name in ("parameters", *SHIPPED):
        catalogue = catalogue.extended(shipped_table(name))
    return catalogue


def load(own: Iterable[DataFile]) -> Catalogue:
    catalogue = shipped()
    for file in own:
        try:
            if file.path.stat().st_size > MAX_HANDBOOK_BYTES:
                raise InputError(f"It is larger than {MAX_HANDBOOK_BYTES:,} bytes. Split it.")
            catalogue = catalogue.extended(tomllib.loads(file.path.read_text("utf-8-sig")))
        except (tomllib.TOMLDecodeError, UnicodeDecodeError, RecursionError, ValueError) as error:
            message = f"A handbook is a TOML file in UTF-8, and this is not: {error}."
            raise InputError(message, file=file.label) from None
        except InputError as error:
            raise InputError(error.message, file=file.label) from None
    return catalogue


@contextmanager
def _inside(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        nested = error.message.startswith("In ")
        message = f"In {key}.{error.message[3:]}" if nested else f"In {key}: {error.message}"
        raise InputError(message) from None


def _table(entry: object) -> _Table:
    if not isinstance(entry, dict):
        raise InputError("A table of keys and values belongs here.")
    return entry


def _section(table: _Table, key: str) -> _Table:
    with _inside(key):
        return _table(table.get(key, {}))


def _only(table: _Table, keys: tuple[str, ...]) -> None:
    for key in table:
        if key not in keys:
            raise InputError(f"There is no key '{key}'.{suggest(key, keys)}")


def _text(table: _Table, key: str, default: str | None = None) -> str:
    text = table.get(key, default)
    if not isinstance(text, str):
        raise InputError(f"Give '{key}' as text in \"quotes\".")
    return text


def _texts(table: _Table, key: str) -> tuple[str, ...]:
    texts = table.get(key, [])
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise InputError(f"Give '{key}' as a list of \"texts\".")
    return tuple(texts)


def _parameter(name: str, entry: object) -> Parameter:
    table = _table(entry)
    _only(table, ("meaning", "unit", "positive", "maximum", "from_value"))
    unit, maximum = table.get("unit"), table.get("maximum")
    if unit is not None and unit not in UNITS:
        raise InputError(f"There is no unit '{unit}'. Choose from: {', '.join(UNITS)}.")
    if not isinstance(maximum, int | float | None) or maximum != maximum:
        raise InputError("Give 'maximum' as a number.")
    positive, from_value = (table.get(key, False) for key in ("positive", "from_value"))
    if not isinstance(positive, bool) or not isinstance(from_value, bool):
        raise InputError("Give 'positive' and 'from_value' as true or false, without quotes.")
    if from_value and unit not in MARKED_UNITS:
        raise InputError(f"'from_value' needs the unit {' or '.join(MARKED_UNITS)}. Remove it.")
    return Parameter(name, _text(table, "meaning"), unit, positive, maximum, from_value)


@dataclass(frozen=True)
class _Layer:
    """What a file, a family or a type says. Each adds to and overrides the one before."""

    factors: Mapping[str, Factor]
    defaults: Mapping[str, float | str]
    counted: Mapping[str, Factor]
    words: Mapping[str, str]
    multipliers: tuple[str, ...] | None

    @classmethod
    def read(cls, table: _Table, parameters: Mapping[str, Parameter]) -> _Layer:
        count = _section(table, "count")
        words = {
            name: _text(count, name)
            for name in count
            if name in parameters and parameters[name].unit is None
        }
        defaults = {}
        for name, value in _section(table, "defaults").items():
            if name not in parameters:
                raise InputError(f"There is no parameter '{name}'.{suggest(name, parameters)}")
            defaults[name] = parameters[name].read(str(value))
        return cls(
            _factors(table, skip=("count", "defaults")),
            defaults,
            _factors(count, skip=("multipliers", *words)),
            words,
            _texts(count, "multipliers") if "multipliers" in count else None,
        )

    def then(self, later: _Layer) -> _Layer:
        return _Layer(
            {**self.factors, **later.factors},
            {**self.defaults, **later.defaults},
            {**self.counted, **later.counted},
            {**self.words, **later.words},
            self.multipliers if later.multipliers is None else later.multipliers,
        )


def _factors(table: _Table, skip: tuple[str, ...]) -> dict[str, Factor]:
    factors = {}
    for name, entry in table.items():
        if name not in skip:
            with _inside(name):
                factors[name] = read_factor(entry)
    return factors


def _family(
    name: str,
    table: _Table,
    handbook: _Handbook,
    shared: _Layer,
    parameters: Mapping[str, Parameter],
) -> Family:
    _only(table, _FAMILY_KEYS)
    stress = _text(table, "stress", "") or None
    if stress is not None and stress not in STRESSES:
        raise InputError(f"'stress' cannot be '{stress}'.{suggest(stress, STRESSES)}")
    formula = read_formula(_text(table, "formula"))
    own = _section(table, "factors") | {k: table[k] for k in ("count", "defaults") if k in table}
    general = _Layer.read(own, parameters)
    common, section = shared.then(general), _text(table, "section", "")
    models: dict[str, Model] = {}
    used_by_any: set[str] = set()
    for kind, entry in (_section(table, "types") or {"": {}}).items():
        with _inside(f"types.{kind}" if kind else "formula"):
            row = _table(entry)
            figures = {key: value for key, value in row.items() if key not in ("title", "also")}
            particular = _Layer.read(figures, parameters)
            layer = common.then(particular)
            detailed = Analysis(handbook.cite(section), formula, layer.factors, {})
            used = check_analysis(detailed, parameters)
            count = None
            if "count" in table or "count" in row:
                count = _count(detailed, layer, handbook.cite(handbook.count_section or section))
                used |= check_analysis(count, parameters)
            _refuse_idle(particular, used, parameters)
            used_by_any |= used
            model = Model(
                name,
                kind,
                _text(row, "title", ""),
                handbook.title,
                section,
                stress,
                layer.defaults,
                detailed,
                count,
            )
            for spelling in (kind, *_texts(row, "also")):
                if fold(spelling) in models:
                    raise InputError(f"The type '{spelling}' is defined twice. Keep one.")
                models[fold(spelling)] = replace(model, type=spelling)
    _refuse_idle(general, used_by_any, parameters)
    return Family(name, _text(table, "title", ""), models)


def _refuse_idle(layer: _Layer, used: set[str], parameters: Mapping[str, Parameter]) -> None:
    """A misspelt factor would leave the one that it was to override in force."""
    for idle in sorted((layer.factors.keys() | (layer.counted.keys() - parameters.keys())) - used):
        raise InputError(f"'{idle}' is never used.{suggest(idle, used)}")


def _count(detailed: Analysis, layer: _Layer, source: str) -> Analysis:
    multipliers = layer.multipliers or ()
    generic = {"lambda_g": GenericRate(detailed.formula, multipliers)}
    return Analysis(
        source,
        read_formula(" * ".join(("lambda_g", *multipliers))),
        {**layer.factors, **generic, **layer.counted},
        layer.words,
    )
