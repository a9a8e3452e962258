"""The manual's list of part models, from the shipped data. Run this module to rewrite it."""

import textwrap

from sphinx_safety.methods.rates.prediction.handbook.factors import Bands, Choice
from sphinx_safety.methods.rates.prediction.handbook.handbooks import shipped
from sphinx_safety.methods.rates.prediction.handbook.part_conditions import STRESSES
from sphinx_safety.methods.rates.prediction.report import symbols
from tests.support.environment import ROOT

PAGE = ROOT / "docs/manual/reference/part-models.rst"
MARK = ".. The rest is written by: python -m tests.support.prediction_reference\n"


def field(name, text):
    return textwrap.fill(f":{name}: {text}", 100, subsequent_indent="   ", break_on_hyphens=False)


def words_of(factor, name):
    if isinstance(factor, Choice):
        yield from factor.spellings if factor.by == name else ()
        for option in factor.options.values():
            yield from words_of(option, name)
    elif isinstance(factor, Bands):
        for _, band in factor.bands:
            yield from words_of(band, name)


def parameter(name, models):
    users = [model for model in models if name in model.detailed.needs]
    # A type may override a table, so the words are those that its formula reaches.
    words = dict.fromkeys(
        word
        for model in users
        for key, factor in model.detailed.factors.items()
        if key in model.detailed.reaches
        for word in words_of(factor, name)
    )
    remarks = [", ".join(words)] if words else []
    if name == "stress":
        remarks.append("or ``{}`` and ``{}``".format(*STRESSES[users[0].stress]))
    if name in users[0].defaults:
        remarks.append(f"default {shipped().parameters[name].show(users[0].defaults[name])}")
    if len(users) < len(models):
        remarks.append("some types")
    return f"``{name}``" + (f" ({'; '.join(remarks)})" if remarks else "")


def family_section(family):
    models = list(family.models.values())
    first = models[0]
    names = dict.fromkeys(name for model in models for name in model.detailed.needs)
    titled = {}
    for model in models:
        titled.setdefault(model.detailed, []).append(model)
    types = "; ".join(
        ", ".join(f"``{model.type}``" for model in alike)
        + (f" ({alike[0].title})" if alike[0].title else "")
        for alike in titled.values()
    )
    counted = [model.type for model in models if model.count]
    count = "yes" if len(counted) == len(models) else ", ".join(counted) or "no"
    lines = [f"``{family.name}``", "~" * (len(family.name) + 4), ""]
    lines += [family.title + (f", section {first.section}." if first.section else "."), ""]
    lines.append(field("Rate", symbols(first.detailed.formula.text)))
    if first.type:
        lines.append(field("Types", types))
    if needs := [parameter(name, models) for name in names if name != "environment"]:
        lines.append(field("Parameters", ", ".join(needs)))
    return "\n".join([*lines, field("Parts count", count), "", ""])


def generated():
    text = "\nFamilies\n--------\n\n" + "".join(map(family_section, shipped().families.values()))
    text += ".. _part-parameters:\n\nParameters\n----------\n\n"
    text += "Units may have the usual prefixes, and a count may end in ``Ki`` or ``Mi``.\n\n"
    text += ".. list-table::\n   :header-rows: 1\n   :widths: 28 12 60\n\n"
    rows = [(f"``{p.name}``", p.unit or "word", p.meaning) for p in shipped().parameters.values()]
    for row in [("Parameter", "Unit", "Meaning"), *rows]:
        text += "   * - {}\n     - {}\n     - {}\n".format(*row)
    return text


if __name__ == "__main__":
    written = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    PAGE.write_text(written + MARK + generated(), encoding="utf-8")
