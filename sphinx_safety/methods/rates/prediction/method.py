"""The inputs and outputs of method ``prediction``, and the sum over its parts."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from sphinx_safety.diagnostics import subject_of
from sphinx_safety.language import syntax
from sphinx_safety.language.formatting import digits_to_tell_apart, format_percent
from sphinx_safety.language.quantities import at_most
from sphinx_safety.methods.framework import (
    Input,
    InputError,
    Kind,
    Method,
    Output,
    Rule,
    Share,
    Worksheet,
)
from sphinx_safety.methods.framework.plausibility import is_too_small, too_small
from sphinx_safety.methods.rates.prediction import report
from sphinx_safety.methods.rates.prediction.bill import read_listed
from sphinx_safety.methods.rates.prediction.handbook import handbooks
from sphinx_safety.methods.rates.prediction.handbook.handbooks import ASSEMBLY, SUPPLIER
from sphinx_safety.methods.rates.prediction.handbook.parameters import (
    ANALYSES,
    COLDEST,
    ENVIRONMENTS,
    HOTTEST,
)
from sphinx_safety.methods.rates.prediction.handbook.part_conditions import CALCULATION, Setting
from sphinx_safety.methods.rates.prediction.result import PartRate, Prediction
from sphinx_safety.methods.rates.prediction.rules import read_rules
from sphinx_safety.methods.rates.prediction.statements import Assembly, read_statements
from sphinx_safety.methods.rates.prediction.survey import Group, Listed, Survey
from sphinx_safety.methods.rates.table_inputs import TABLE_INPUTS
from sphinx_safety.readers.bill_of_materials import compress_references

_FINDINGS_SHOWN = 50

INPUTS = (
    Input("table", Kind.FILE, "The bill of materials.", optional=True),
    Input("rules", Kind.FILE, "The rules that map parts to models.", optional=True, many=True),
    Input("environment", Kind.CHOICE, "The environment of use.", choices=ENVIRONMENTS),
    Input(
        "temperature",
        Kind.TEMPERATURE,
        "The ambient temperature at the parts. A parts count needs none.",
        optional=True,
        minimum=COLDEST,
        maximum=HOTTEST,
        symbol="T_A",
    ),
    Input("analysis", Kind.CHOICE, "Parts stress or parts count.", "stress", choices=ANALYSES),
    Input(
        "duty_cycle",
        Kind.FRACTION,
        "The share of the time that the parts operate; all of it when left out.",
        optional=True,
        positive=True,
    ),
    Input(
        "dormant_ratio",
        Kind.FRACTION,
        "The rate of an idle part, as a share of its operating rate.",
        optional=True,
    ),
    Input(
        "derating",
        Kind.FRACTION,
        "The share of a rating beyond which a part is reported, short of overstress.",
        optional=True,
        positive=True,
    ),
    Input(
        "multiplier",
        Kind.NUMBER,
        "A factor on every rate, such as that of method process-grade.",
        optional=True,
        positive=True,
        symbol=r"\Pi",
    ),
    Input("handbooks", Kind.FILE, "A team's own handbook files.", optional=True, many=True),
    *TABLE_INPUTS,
)
OUTPUTS = (
    Output("part_count", Kind.COUNT, "The parts counted, without those of other predictions.", "N"),
    Output("failure_rate", Kind.FAILURE_RATE, "The sum over all parts and assemblies.", r"\lambda"),
    Output("mtbf", Kind.TIME, "Mean time between failures."),
)


def _compute(sheet: Worksheet) -> None:
    catalogue = handbooks.load(sheet.files("handbooks") if sheet.given("handbooks") else ())
    parts, assemblies = read_statements(sheet, catalogue, [declared.name for declared in INPUTS])
    book = read_rules(sheet, "rules", catalogue)
    listed = read_listed(sheet, catalogue, book, parts) if sheet.given("table") else parts
    survey = Survey(book, catalogue, _conditions(sheet, listed))
    survey.run(listed)
    if not survey.groups and not assemblies:
        raise InputError(
            "No part counts, and a rate of zero predicts nothing. "
            "Give a table with fitted parts, a part(…) or an assembly(…)."
        )
    multiplier = _total(sheet, survey.groups, assemblies)
    environment = sheet.word("environment") if listed else ""
    sheet.shared = replace(_prediction(survey, assemblies, multiplier), environment=environment)
    _report_loads(sheet, survey.groups)
    _doubt_rates(sheet, survey.groups, multiplier)
    if not sheet.numbers_only:
        sheet.shares("failure_rate", _shares(sheet.shared))
        for table in report.tables(survey, assemblies):
            sheet.show(table)
        sheet.assume("The parts are in series, with constant rates; every failure mode counts.")


def _conditions(sheet: Worksheet, listed: Sequence[Listed]) -> dict[str, Setting]:
    """What the calculation says of every part."""
    if not listed:
        for name in ("environment", "temperature", "duty_cycle", "dormant_ratio"):
            if sheet.given(name):
                raise InputError(
                    f"'{name}' does not reach into an assembly(…), which keeps its own conditions. "
                    f"Set it in the assembly's calculation, and remove it here.",
                    line=sheet.line(name),
                )
        return {}
    values: dict[str, float | str] = {
        name: sheet.word(name) for name in ("environment", "analysis")
    }
    for name in ("temperature", "duty_cycle", "dormant_ratio"):
        if sheet.given(name):
            values[name] = sheet.number(name)
    return {
        name: Setting(value, CALCULATION, not sheet.given(name)) for name, value in values.items()
    }


def _total(sheet: Worksheet, groups: Sequence[Group], assemblies: Sequence[Assembly]) -> float:
    """Write the outputs, and return the multiplier."""
    sheet.record("part_count", sum(group.quantity for group in groups))
    terms: list[syntax.Expression] = []
    if groups:
        sheet.record(
            "lambda_parts",
            math.fsum(group.quantity * group.rating.rate for group in groups),
            "The sum over the table of parts.",
            kind=Kind.FAILURE_RATE,
        )
        terms.append(syntax.Name("lambda_parts"))
    for assembly in assemblies:
        if sheet.given("multiplier") and assembly.multiplier != 1:
            raise InputError(
                f"{assembly.calculation} has a multiplier already. Apply it in one place only.",
                line=assembly.line,
            )
        factors = [f"{assembly.name}.quantity"] * (assembly.quantity != 1) + [
            f"{assembly.name}.rate"
        ]
        terms.append(_product([syntax.Name(name) for name in factors]))
    total = terms[0] if len(terms) == 1 else syntax.Sum(tuple(("+", term) for term in terms))
    scaled = sheet.given("multiplier")
    sheet.step("failure_rate", _product([syntax.Name("multiplier")] * scaled + [total]))
    sheet.step("mtbf", "1 / failure_rate")
    return sheet.number("multiplier") if scaled else 1.0


def _product(factors: Sequence[syntax.Expression]) -> syntax.Expression:
    return factors[0] if len(factors) == 1 else syntax.Product(tuple(("*", it) for it in factors))


def _prediction(survey: Survey, assemblies: Sequence[Assembly], multiplier: float) -> Prediction:
    parts = []
    for group in survey.groups:
        line, model, rate = group.listed.line, group.rating.model, group.rating.rate * multiplier
        kind = (model.family, model.type) if model else (SUPPLIER, "")
        parts += [
            PartRate(reference, line.each, rate, *kind, line.assembly, line.value, line.part_number)
            for reference in group.references
        ]
    parts += [PartRate(it.name, it.quantity, it.rate * multiplier, ASSEMBLY) for it in assemblies]
    left_out: dict[bool, list[str]] = {True: [], False: []}
    for omission in survey.omissions:
        left_out[omission.reason is None] += omission.references
    inherited = next((it.multiplier for it in assemblies if it.multiplier != 1), 1.0)
    return Prediction(
        tuple(parts), tuple(left_out[True]), tuple(left_out[False]), multiplier * inherited
    )


def _shares(prediction: Prediction) -> list[Share]:
    rates = defaultdict(list)
    for part in prediction.parts:
        label = part.reference if part.family == ASSEMBLY else part.family
        rates[label].append(part.quantity * part.rate)
    shares = [Share(label, math.fsum(values)) for label, values in rates.items()]
    return sorted(shares, key=lambda share: share.value, reverse=True)


def _doubt_rates(sheet: Worksheet, groups: Sequence[Group], multiplier: float) -> None:
    """A handbook may rate an idle resistor below the floor, but no supplier does, nor a whole bill.

    A ``part(…)`` is judged with the calculation's other inputs.
    """
    supplied = [group for group in groups if group.rating.model is None]
    tiny = [group for group in supplied if is_too_small(group.rating.rate)]
    total = sheet.number("failure_rate")
    if listed := [group for group in tiny if not isinstance(group.listed.place, str)]:
        first, more = listed[0], len(listed) - 1
        message = (
            f"{compress_references(first.references)} ({first.listed.place}) has a rate of "
            f"{too_small(first.rating.rate)}" + (f" So it is with {more} more." if more else "")
        )
        about = subject_of((name for group in listed for name in group.references), "table")
        sheet.doubt(Rule.VALUE_IMPLAUSIBLE, about, message, sheet.line("table"))
    elif not tiny and is_too_small(total) and (groups or multiplier != 1):
        sheet.doubt(Rule.VALUE_IMPLAUSIBLE, "failure_rate", f"The sum is {too_small(total)}")


def _report_loads(sheet: Worksheet, groups: Sequence[Group]) -> None:
    derating = sheet.number("derating") if sheet.given("derating") else 1.0
    found: dict[Rule, list[str]] = defaultdict(list)
    for group in groups:
        for what, ratio in group.rating.loads:
            if ratio is not None and at_most(ratio, derating):
                continue
            over = ratio is None or not at_most(ratio, 1)
            if ratio is not None:
                digits = digits_to_tell_apart(ratio, derating)
                what = f"{format_percent(ratio, digits, trim=True)} of its {what}"
            limit = format_percent(derating, trim=True)
            found[Rule.PART_OVERSTRESSED if over else Rule.METHOD_CAUTION].append(
                f"{compress_references(group.references)} ({group.listed.place}) runs at {what}, "
                + ("where no predicted rate holds" if over else f"beyond the derating to {limit}")
                + ". Lower the load, or choose a part with a higher rating."
            )
    for rule, messages in found.items():
        if (more := len(messages) - _FINDINGS_SHOWN) > 0:
            messages[_FINDINGS_SHOWN:] = [f"So it is with {more} more. Mend those above first."]
        for message in messages:
            sheet.report(rule, message, sheet.line("table"))


METHOD = Method(
    "prediction",
    "The failure rate of a bill of materials, by MIL-HDBK-217F Notice 2 and suppliers' rates.",
    _compute,
    INPUTS,
    OUTPUTS,
    model=True,
)
