"""The settings of a case, each declared once with its default, its reader and its help."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from sphinx_safety.case.model.declaration import ANSWERS, SAFETY_ANSWERS
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.risk_matrix import DEFAULT_MATRIX, RiskMatrix, read_matrix
from sphinx_safety.case.model.role_profiles import RoleProfile, read_profile
from sphinx_safety.case.model.vocabulary import ITEM_TYPES, OPTION_NAMES
from sphinx_safety.diagnostics import InputError, Level, Location, Problem, Rule, Severity, suggest
from sphinx_safety.methods.framework import Method
from sphinx_safety.methods.framework.registry import built_in

CONF = Location("conf.py")
MIN_SAMPLES, MAX_SAMPLES = 1_000, 1_000_000
DETAILS = ("brief", "full")
KINDS = ("generic-product", "generic-application", "specific-application")


@dataclass(frozen=True)
class Setting:
    name: str
    default: Any
    read: Callable[[Any], Any]
    meaning: str


def _declare(name: str, default: Any, read: Callable[[Any], Any], meaning: str) -> Any:
    setting = Setting(name, default, read, meaning)
    return field(default_factory=lambda: read(default), metadata={"setting": setting})


def one_of(*choices: str) -> Callable[[Any], str]:
    def read(value: Any) -> str:
        if value not in choices:
            raise InputError(f"{value!r} is not known. Choose from: {', '.join(choices)}.")
        return str(value)

    return read


def _mapping(value: Any, example: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"Give a dict such as {example}.")
    return value


def _read_rules(value: Any) -> dict[Rule, Severity]:
    rules = {rule.label: rule for rule in Rule}
    overrides = {}
    for label, severity in _mapping(value, '{"thr-not-demonstrated": "warning"}').items():
        if label not in rules:
            raise InputError(f"There is no rule '{label}'.{suggest(str(label), rules)}")
        if rules[label].level is Level.FIXED:
            raise InputError(f"The rule '{label}' is always an error. Remove it from the dict.")
        overrides[rules[label]] = Severity(one_of(*Severity)(severity))
    return overrides


def _read_names(value: Any) -> dict[str, str]:
    known = {*ITEM_TYPES, *LINK_TYPES, *OPTION_NAMES}
    names = dict(_mapping(value, '{"hazard": "rail-hazard"}'))
    if ANSWERS in names.values():
        names.setdefault(ANSWERS, SAFETY_ANSWERS)
    for name, new in names.items():
        if name not in known:
            raise InputError(
                f"'{name}' is no directive, option or link.{suggest(str(name), known)}"
            )
        if not re.fullmatch(r"[a-z][a-z0-9_-]*", str(new)):
            raise InputError(f"{new!r} cannot be a name. Use small letters, digits, _ and -.")
        if new in known - {name, ANSWERS} or list(names.values()).count(new) > 1:
            raise InputError(f"The name '{new}' is taken. Choose another.")
    return names


def _read_methods(value: Any) -> tuple[Method, ...]:
    if not isinstance(value, list | tuple) or not all(isinstance(m, Method) for m in value):
        raise InputError("Give a list of sphinx_safety.methods.framework.Method objects.")
    names = [method.name for method in value]
    for name in names:
        if built_in(name) or names.count(name) > 1:
            raise InputError(f"There is a method '{name}' already. Give yours another name.")
    return tuple(value)


def _read_rule_set(value: Any) -> int:
    if str(value) not in ("1", "2"):
        raise InputError(f"There is no rule set {value!r}. Give 1 or 2.")
    return int(value)


def _read_samples(value: Any) -> int:
    count = int(value) if isinstance(value, str) and re.fullmatch("[0-9]{1,9}", value) else value
    if not isinstance(count, int) or not MIN_SAMPLES <= count <= MAX_SAMPLES:
        raise InputError(f"Give a whole number from {MIN_SAMPLES:,} to {MAX_SAMPLES:,}.")
    return count


def read_strings(value: Any) -> tuple[str, ...]:
    if not isinstance(value, list | tuple) or not all(isinstance(text, str) for text in value):
        raise InputError("Give a list of strings.")
    return tuple(value)


@dataclass(frozen=True)
class Settings:
    stage: str = _declare(
        "safety_stage",
        "draft",
        one_of("draft", "release"),
        'At "release", findings of incompleteness become errors.',
    )
    rule_set: int = _declare(
        "safety_rule_set",
        "1",  # Were it a number, Sphinx would pass over a -D that is none.
        _read_rule_set,
        "Under 2, a doubt that has no answer is an error at release. Under 1 it is a warning.",
    )
    kind: str | None = _declare(
        "safety_kind",
        None,
        lambda value: None if value is None else one_of(*KINDS)(value),
        'The kind of case: "generic-product", "generic-application" or "specific-application".',
    )
    rule_overrides: Mapping[Rule, Severity] = _declare(
        "safety_rules",
        {},
        _read_rules,
        'Severities by rule, "error" or "warning". Every output lists the rules so changed.',
    )
    risk_matrix: RiskMatrix = _declare(
        "safety_risk_matrix",
        DEFAULT_MATRIX,
        read_matrix,
        "The severity classes, and for each frequency class its lowest rate and its risks.",
    )
    role_profile: RoleProfile = _declare(
        "safety_role_profile",
        "en50129",
        read_profile,
        'The independence rules: "en50129", "en50128", "harmonised", or a dict of your own.',
    )
    names: Mapping[str, str] = _declare(
        "safety_names",
        {},
        _read_names,
        "Other names for directives, options and links that clash with the project's own.",
    )
    methods: tuple[Method, ...] = _declare(
        "safety_methods", [], _read_methods, "Calculation methods of your own."
    )
    hazard_columns: tuple[str, ...] = _declare(
        "safety_hazard_columns",
        [],
        read_strings,
        "The columns of the hazard log, in documents and in the workbook.",
    )
    detail: str = _declare(
        "safety_detail",
        "brief",
        one_of(*DETAILS),
        'With "full", the PDF and Word files print all fields and the whole working of every item.',
    )
    data_paths: tuple[str, ...] = _declare(
        "safety_data_paths",
        [],
        read_strings,
        "Folders outside the source root from which data files may be read.",
    )

    samples: int = _declare(
        "safety_samples",
        10_000,
        _read_samples,
        "Draws of each uncertain input. A chain with an iterative method takes a tenth of them.",
    )

    def severity(self, rule: Rule, doubt: bool = False) -> Severity:
        if rule in self.rule_overrides:
            return self.rule_overrides[rule]
        return usual_severity(Level.DOUBT if doubt else rule.level, self.stage, self.rule_set)


def usual_severity(level: Level, stage: str, rule_set: int) -> Severity:
    """Where the project has not changed the rule."""
    lenient = {
        Level.INCOMPLETE: stage == "draft",
        Level.DOUBT: stage == "draft" or rule_set == 1,
        Level.WARNING: True,
    }
    return Severity.WARNING if lenient.get(level) else Severity.ERROR


SETTINGS: dict[str, Setting] = {f.name: f.metadata["setting"] for f in fields(Settings)}


def read_settings(values: Mapping[str, Any]) -> tuple[Settings, list[Problem]]:
    """The settings, and a problem for each one that was unusable and so keeps its default."""
    read, problems = {}, []
    for attribute, setting in SETTINGS.items():
        try:
            read[attribute] = setting.read(values.get(setting.name, setting.default))
        except InputError as error:
            problems.append(Problem(Rule.INVALID_SETTING, None, CONF, f"{setting.name}: {error}"))
    return Settings(**read), problems
