"""Predictions for tests: of one part by its model, or of a bill by its rules."""

import pytest

from sphinx_safety.methods.framework import calculate
from sphinx_safety.methods.rates.prediction.handbook.handbooks import shipped
from sphinx_safety.methods.rates.prediction.handbook.parameters import read_settings
from sphinx_safety.methods.rates.prediction.handbook.part_conditions import Conditions, Setting

BASE = "analysis = stress; environment = GB; temperature = 25 °C"


def conditions(*rules, catalogue=None):
    """Each text counts as one rule, later than the one before it."""
    parameters = (catalogue or shipped()).parameters
    settings = {
        name: Setting(value, rank)
        for rank, text in enumerate((BASE, *rules))
        for name, value in read_settings(text, parameters).items()
    }
    return Conditions(settings, parameters)


def estimate(model, *rules, catalogue=None):
    return (catalogue or shipped()).model(model).estimate(conditions(*rules, catalogue=catalogue))


def fpmh(model, *rules, catalogue=None):
    return estimate(model, *rules, catalogue=catalogue).rate * 1e6


def factor(name, model, *rules):
    return dict(estimate(model, *rules).factors)[name]


def generic_rate(model, parameters="", environment="GB"):
    common = "analysis = count; quality = commercial; time_in_production = 2 years"
    return factor("lambda_g", model, common, f"environment = {environment}", parameters)


RULES_HEADER = "Reference,Value,Model,Parameters,Rate (FIT),Source\n"
DEFAULTS = "*,,,quality = commercial; stress = 50 %; temperature_rise = 10 K,,\n"
SETTINGS = "environment = GF\ntemperature = 40 °C"


def predict(folder, bill, rules, extra="", settings=SETTINGS, others=None):
    """A prediction from the text of a bill and of its rules, which follow the usual defaults."""
    (folder / "bill.csv").write_text(bill, encoding="utf-8")
    header = "" if rules.startswith("Reference") else RULES_HEADER + DEFAULTS
    (folder / "rules.csv").write_text(header + rules, encoding="utf-8")
    body = f'table = "bill.csv"\nrules = "rules.csv"\n{settings}\n{extra}'
    return calculate("prediction", body, folder, others)


def rates(result):
    """Each reference's rate in FIT."""
    return {part.reference: part.rate * 1e9 for part in result.model.parts}


def shown(result, title):
    (table,) = [table for table in result.details if table.title == title]
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def exactly(value):
    return pytest.approx(value, rel=1e-12, abs=0)
